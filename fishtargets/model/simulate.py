"""
An ensemble from year to year, under a policy (equations 14 to 16 of Pascoe et al. 2015).

The printed equations take a year's catch from its opening biomass. Fishing hard every other year
then dodges the fall in catch rates, and is nearly always the optimum. So by default the catch is
taken from the mean of the opening and closing biomass: a `timing` of 0.5, not 0. The equilibria
are the same. Assessed stocks may be fast and have any shape, so they grow continuously instead.
"""

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Effort, Ensemble
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.noise import DRIFT_KEPT

MID_YEAR = 0.5
# The depletion that is left of a stock that was fished out: in an optimiser, and in a simulation.
REMNANT, SIMULATED_REMNANT = 1e-12, 1e-6
_MOST_STEPS_A_YEAR = 50


# From the years that have passed, and the opening depletion, to the coming year's effort.
Policy = Callable[[int, Floats], Effort]


class Year(NamedTuple):
    """Depletion as the year opens, as it closes, and the mean that the catch was taken from."""

    effort: Effort
    opening: Floats
    closing: Floats
    fished: Floats


def simulate(ensemble: Ensemble, policy: Policy, years: int | None = None) -> Iterator[Year]:
    """From today's depletion, with the ensemble's own noise. Each year is run when asked for."""
    opening, noise = ensemble.depletion, ensemble.noise
    errors = iter(noise or ())
    for elapsed in count() if years is None else range(years):
        effort = policy(elapsed, opening)
        closing, mean = fish_one_year(ensemble, opening, effort, elapsed)
        if noise is not None:
            error = next(errors)
            closing = closing * error
            mean = mean * error if noise.moves_catch else mean
        yield Year(effort, opening, closing, mean)
        opening = closing


def project(
    model: PellaTomlinson,
    growth: Floats,
    start: Floats,
    mortality: Floats,
    timing: float = MID_YEAR,
    remnant: float = REMNANT,
) -> Floats:
    """
    Depletion at the start of each step, and after the last. `mortality` has a first axis of steps.

    An entry is negative where the step before took more than there was.
    """
    taken = mortality / (1 + timing * mortality)
    survival, renewal = 1 - taken, growth * (1 - timing * taken)
    shape = np.broadcast_shapes(start.shape, renewal.shape[1:], np.shape(model.shape))
    path = np.empty((len(mortality) + 1, *shape), dtype=renewal.dtype)
    path[0] = start
    for step in range(len(mortality)):
        now = np.maximum(path[step], remnant)
        path[step + 1] = now * (survival[step] + renewal[step] * model.pressure(now))
    return path


def planned_path(ensemble: Ensemble, effort: Floats, timing: float) -> Floats:
    """For a lone draw and no noise, all years at once. `effort` and the path have a row a year."""
    growth, start = ensemble.growth[:, 0], ensemble.depletion[:, 0]
    return project(ensemble.model, growth, start, effort @ ensemble.catchability.T, timing)


def fished(path: Floats, timing: float = MID_YEAR, remnant: float = REMNANT) -> Floats:
    """The depletion that each step's catch is taken from."""
    return (1 - timing) * np.maximum(path[:-1], remnant) + timing * path[1:]


def fish_one_year(
    ensemble: Ensemble, depletion: Floats, effort: Effort, elapsed: int = 0
) -> tuple[Floats, Floats]:
    """The closing depletion and the mean fished, with no noise, after `elapsed` years."""
    steps, step = ensemble.least_steps, _continuous_step
    if not ensemble.continuous:
        # The paper's step overshoots for a fast stock, unless it is shortened.
        steps = math.ceil(min(max(float(ensemble.growth.max()), steps), _MOST_STEPS_A_YEAR))
        step = _papers_step
    growth = ensemble.growth if steps == 1 else ensemble.growth / steps
    at_base, means = ensemble.pressure(effort), []
    for _ in range(steps):
        pressure = at_base
        if ensemble.elasticity is not None:
            pressure = at_base * ensemble.catchability_at(depletion)
        closing, mean = step(ensemble, growth, depletion, pressure)
        # The paper's step keeps account of tonnes, so must remove just the catch that is valued.
        for _ in range(2 * (ensemble.elasticity is not None and not ensemble.continuous)):
            pressure = at_base * ensemble.catchability_at(mean)
            closing, mean = step(ensemble, growth, depletion, pressure)
        depletion = np.maximum(closing, SIMULATED_REMNANT)
        means.append(mean)
    mean = means[0] if steps == 1 else np.mean(means, axis=0)
    if ensemble.drift is None:
        return depletion, mean
    half_year = np.exp(ensemble.drift * (DRIFT_KEPT**elapsed / 2))
    return depletion * half_year * half_year, mean * half_year


def _papers_step(
    ensemble: Ensemble, growth: Floats, opening: Floats, pressure: Floats
) -> tuple[Floats, Floats]:
    mortality = growth * pressure
    path = project(ensemble.model, growth, opening, mortality[None], remnant=SIMULATED_REMNANT)
    mean = fished(path, remnant=SIMULATED_REMNANT)[0]
    if path.min() < 0:
        # No more can be caught than there was.
        mean = np.maximum(mean + np.minimum(path[1], 0) / np.maximum(mortality, 1e-12), 0)
    return path[1], mean


def _continuous_step(
    ensemble: Ensemble, growth: Floats, opening: Floats, pressure: Floats
) -> tuple[Floats, Floats]:
    """
    The exact solution under a steady F, as D^(1-n) then follows a linear equation. It moves towards
    its equilibrium at a `rate` of r - (n-1) F.
    """
    power, per_head = ensemble.model.power, ensemble.model.pressure(opening)
    if ensemble.growth_cap is not None:
        per_head = np.minimum(per_head, ensemble.growth_cap)
    mortality = growth * pressure
    if (heavy := ensemble.heavy_pressure) is not None:
        pressure = np.minimum(pressure, heavy + heavy * np.log(np.maximum(pressure / heavy, 1)))
    # The bounds keep the formula within single precision, and from dividing by zero.
    minus_rate = np.minimum(growth * (power * pressure - 1), 20) + 1e-20
    change = np.expm1(minus_rate) / minus_rate * growth * power * (pressure - per_head)
    closing = opening * np.exp(np.log1p(np.maximum(change, -1 + 1e-7)) / -power)
    mean = (opening + closing) / 2
    if mortality.max() > 1:
        # No more can be caught than there was, with the year's growth.
        there = opening * (1 + growth * np.maximum(per_head, 0))
        mean = np.minimum(mean, there / np.maximum(mortality, 1e-12))
    return closing, mean
