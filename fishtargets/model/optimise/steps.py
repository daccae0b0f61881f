"""
The years of a planned path, in which the catch that is valued is the catch that is removed.

With a stock elasticity β, a year's catch is f D_base (X / D_base)^β, where f is the F at the base
and X is the depletion that is fished. X itself depends on the catch, so each year solves for it.
Holding catchability at the opening depletion instead would let an optimiser sell fish that it had
not taken from the stock. No year takes more than there is.
"""

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.simulate import REMNANT, fished, planned_path

_MOST_STEPS = 30


def planned_depletion(fishery: Ensemble, effort: Floats, timing: float) -> Floats:
    """At the start of each year, and after the last. It and `effort` have a row a year."""
    if fishery.elasticity is None:
        return planned_path(fishery, effort, timing)
    elasticity, growth = fishery.elasticity[:, 0], fishery.growth[:, 0]
    path = np.empty((len(effort) + 1, growth.size))
    path[0] = fishery.depletion[:, 0]
    for year, unfished in enumerate(_unfished_catch(fishery, effort)):
        now = np.maximum(path[year], REMNANT)
        surplus = growth * fishery.model.surplus(now)
        spared = np.maximum(now + timing * surplus, REMNANT)
        most = unfished * spared**elasticity
        caught = most * _catch_share(timing * most / spared, elasticity)
        path[year + 1] = np.maximum(now + surplus - caught, 0)
    return path


def planned_fished(fishery: Ensemble, effort: Floats, path: Floats, timing: float) -> Floats:
    """The depletion at whose catch rate each year's effort takes that year's catch."""
    usual = fished(path, timing)
    if fishery.elasticity is None or path[1:].all():
        return usual
    now = np.maximum(path[:-1], REMNANT)
    whole = np.maximum(now + fishery.growth.T * fishery.model.surplus(now), 0)
    share = np.where(path[1:] > 0, 0, whole) / np.maximum(_unfished_catch(fishery, effort), 1e-300)
    return np.where(path[1:] > 0, usual, share ** (1 / fishery.elasticity.T))


def _unfished_catch(fishery: Ensemble, effort: Floats) -> Floats:
    """As a share of B0, if the stock stayed at B0 all year."""
    at_b0 = fishery.catchability_at(np.ones_like(fishery.depletion))
    return effort @ (fishery.catchability * at_b0).T


def _catch_share(thinning: Floats, elasticity: Floats) -> Floats:
    """
    x^β, where x + `thinning` x^β = 1: how far the catch is cut by thinning the stock.

    In logarithms the equation is convex and nearly straight, so Newton's method is quick and sure.
    """
    log_left = -np.log1p(thinning)
    for _ in range(_MOST_STEPS):
        left, taken = np.exp(log_left), thinning * np.exp(elasticity * log_left)
        total = left + taken
        step = np.log(total) * total / (left + elasticity * taken)
        log_left -= step
        if abs(step).max() < 1e-7:
            break
    return np.exp(elasticity * log_left)
