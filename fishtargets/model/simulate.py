"""
An ensemble from year to year, under a policy (equations 14 to 16 of Pascoe et al. 2015).

The printed equations take a year's catch from its opening biomass. Fishing hard every other year
then dodges the fall in catch rates, and is nearly always the optimum. So by default the catch is
taken from the mean of the opening and closing biomass: a `timing` of 0.5, not 0. The equilibria
are the same.
"""

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Effort, Ensemble
from fishtargets.model.growth import PellaTomlinson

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
        closing, mean = fish_one_year(ensemble, opening, effort)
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
    growth_cap: Floats | None = None,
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
    # Far above B0 a steep curve would lose more than the whole stock in one step.
    steepest_fall = None if growth_cap is None else -0.5 / growth
    for step in range(len(mortality)):
        now = np.maximum(path[step], remnant)
        per_head = model.pressure(now)
        if growth_cap is not None and steepest_fall is not None:
            per_head = np.maximum(np.minimum(per_head, growth_cap), steepest_fall)
        path[step + 1] = now * (survival[step] + renewal[step] * per_head)
    return path


def planned_path(ensemble: Ensemble, effort: Floats, timing: float) -> Floats:
    """For a lone draw and no noise, all years at once. `effort` and the path have a row a year."""
    growth, start = ensemble.growth[:, 0], ensemble.depletion[:, 0]
    return project(ensemble.model, growth, start, effort @ ensemble.catchability.T, timing)


def fished(path: Floats, timing: float = MID_YEAR, remnant: float = REMNANT) -> Floats:
    """The depletion that each step's catch is taken from."""
    return (1 - timing) * np.maximum(path[:-1], remnant) + timing * path[1:]


def fish_one_year(ensemble: Ensemble, depletion: Floats, effort: Effort) -> tuple[Floats, Floats]:
    """The closing depletion and the mean fished, with no noise. Fast stocks take shorter steps."""
    fastest = float(ensemble.growth.max()) * ensemble.speed
    steps = math.ceil(min(max(fastest, ensemble.least_steps), _MOST_STEPS_A_YEAR))
    growth = ensemble.growth * (ensemble.speed / steps)
    at_base, means = growth * ensemble.pressure(effort), []
    for _ in range(steps):
        mortality = at_base * ensemble.catchability_at(depletion)
        path = project(
            ensemble.model,
            growth,
            depletion,
            mortality[None],
            remnant=SIMULATED_REMNANT,
            growth_cap=ensemble.growth_cap,
        )
        mean = fished(path, remnant=SIMULATED_REMNANT)[0]
        if path.min() < 0:
            # No more can be caught than there was.
            mean = np.maximum(mean + np.minimum(path[1], 0) / np.maximum(mortality, 1e-12), 0)
        depletion = np.maximum(path[1], SIMULATED_REMNANT)
        means.append(mean)
    return depletion, means[0] if steps == 1 else np.mean(means, axis=0)
