"""
What sets effort or TACs each year: a schedule, a ramp, a cap on change, quotas and rebuilding.

A stock is rebuilt in the first year that it is at least as likely as not to be above its limit.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import brentq

from fishtargets.base.arrays import Flags, Floats, median
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import catch, stock_values
from fishtargets.model.simulate import Year, fish_one_year, simulate

# A fleet that may discard fishes until its quota is gone for every stock that earns it this much.
MAIN_STOCK_SHARE = 0.05
_QUOTA_ROUNDS = 4
# Unless a time is given, a stock has ten years, or twice what it would need with no fishing.
_USUAL_YEARS, _MULTIPLE_OF_LEAST = 10, 2
MOST_YEARS_WITH_A_DEADLINE = MOST_YEARS // _MULTIPLE_OF_LEAST


def follow(ensemble: Ensemble, efforts: Floats) -> Iterator[Year]:
    """A simulation under a schedule. `efforts` has an entry, or a row of fleets, for each year."""
    schedule = efforts.astype(ensemble.depletion.dtype) if efforts.ndim > 1 else efforts.tolist()
    return simulate(ensemble, lambda elapsed, _: schedule[elapsed], len(efforts))


def approach(goals: Floats, most_change: float | None) -> Floats:
    """Each year's effort, as near its goal as the cap on change allows. Today's is 1."""
    if most_change is None:
        return goals
    efforts = [1.0]
    for goal in goals.tolist():
        # Effort could never leave zero by a share of itself.
        rise = max(efforts[-1], 0.01) * most_change
        efforts.append(min(max(goal, efforts[-1] * (1 - most_change)), efforts[-1] + rise))
    return np.array(efforts[1:])


def capped_change(last: Floats, wanted: Floats, most_change: float) -> Floats:
    """Within a share of the `last` order. A closure can always reopen."""
    capped = np.clip(wanted, last * (1 - most_change), last * (1 + most_change))
    return np.where(last > 0, capped, wanted)


def ramp(value: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """
    >>> ramp(np.array([0.05, 0.25, 0.5]), 0.1, 0.4).round(2)
    array([0. , 0.5, 1. ])
    """
    return np.clip((value - low) / np.maximum(high - low, 1e-12), 0, 1)


def ramp_to_target(depletion: Floats, limits: Floats, targets: Floats, threshold: float) -> Floats:
    """From each stock's limit to `threshold` of the way to its target."""
    top = limits + threshold * np.maximum(targets - limits, 0)
    return ramp(depletion, limits[:, None], top[:, None])


@dataclass(frozen=True, kw_only=True)
class Conduct:
    """
    How TACs are applied. Each is shared as the catch would be at today's efforts, or else at the
    `advised` ones. Efforts are multiples of those, up to `max_effort`.

    The fleets `on_effort` have no quotas, and keep to a multiple of today's effort.
    """

    landing_obligation: bool = True
    advised: bool = False
    max_effort: float = 2.0
    on_effort: dict[str, float] = field(default_factory=dict)


def fish_to_quotas(
    ensemble: Ensemble,
    opening: Floats,
    tac: Floats,
    usual: Floats,
    membership: Floats,
    conduct: Conduct,
    efforts_at: Callable[[Floats], Floats],
) -> tuple[Floats, Floats]:
    """
    Each fleet's multiple of the `usual` efforts, by which the TACs are shared; and by stock, the
    multiple that uses up its TAC. `membership` has a row a fleet and a column a métier, and
    `efforts_at` turns the fleets' multiples into the métiers' efforts.
    """
    listed, by_fleet = len(tac), (membership * usual.mean(axis=1)).T
    caught = (ensemble.fleet_vulnerability @ by_fleet)[:listed] > 0
    values = stock_values(ensemble, usual, opening).mean(axis=1, keepdims=True)
    revenue = np.maximum(values * (ensemble.fleet_net_earning @ by_fleet), 0)[:listed]
    fished = opening
    # A quota is taken over the year, while the fleets themselves thin the stock.
    for _ in range(_QUOTA_ROUNDS):
        at_usual = catch(ensemble, usual, fished)[:listed]
        reach = np.divide(tac, at_usual, out=np.full(at_usual.shape, np.inf), where=at_usual > 0)
        multiples = effort_reached(reach, revenue, caught, conduct)
        fished = fish_one_year(ensemble, opening, efforts_at(multiples))[1]
    return multiples, reach


def effort_reached(reach: Floats, revenue: Floats, caught: Flags, conduct: Conduct) -> Floats:
    """
    By fleet and replicate. `reach` is the effort that uses up each stock's quota, and is infinite
    for one with no TAC. `revenue` and `caught` have a row a stock and a column a fleet.

    >>> reach, both = np.array([[0.5], [1.2]]), np.ones((2, 1))
    >>> for obliged in (True, False):
    ...     effort_reached(reach, both, both > 0, Conduct(landing_obligation=obliged)).item()
    0.5
    1.2
    """
    limited = caught & np.isfinite(reach).any(axis=1, keepdims=True)
    efforts = np.ones((caught.shape[1], reach.shape[1]))
    for fleet in np.flatnonzero(limited.any(axis=0)):
        own = limited[:, fleet]
        if conduct.landing_obligation:
            efforts[fleet] = reach[own].min(axis=0)
        elif (main := own & (revenue[:, fleet] >= _least_for_main(revenue[:, fleet]))).any():
            efforts[fleet] = reach[main].max(axis=0)
    return np.minimum(efforts, conduct.max_effort)


def _least_for_main(revenue: Floats) -> float:
    return float(min(MAIN_STOCK_SHARE * revenue.sum(), revenue.max()))


@dataclass(frozen=True, eq=False)
class RebuildingPlan:
    """
    `efforts` has an entry for each year from the next. The rest have an entry a stock, and are NaN
    for one that is not below its limit, or is not rebuilt within `MOST_YEARS`.
    """

    efforts: Floats
    rebuilding_effort: float | None
    years: Floats
    least_years: Floats
    deadlines: Floats


def plan_efforts(
    forecast: Ensemble,
    weak: Flags,
    long_run: float,
    most_change: float | None,
    years_allowed: int | None,
) -> RebuildingPlan:
    """The most effort that rebuilds the `weak` stocks in time, and then the long-run effort."""
    years, least, deadlines = np.full((3, weak.size), np.nan)
    efforts = approach(np.full(MOST_YEARS, long_run), most_change)
    if not weak.any():
        return RebuildingPlan(efforts, None, years, least, deadlines)
    rows = np.flatnonzero(weak)
    stocks = forecast.take_stocks(rows)
    least[rows] = years_to_rebuild(stocks, np.zeros(MOST_YEARS))
    has_deadline = least <= MOST_YEARS_WITH_A_DEADLINE
    deadlines[has_deadline] = years_allowed or np.maximum(
        _USUAL_YEARS, _MULTIPLE_OF_LEAST * least[has_deadline]
    )
    effort = min(long_run, 1.0)
    if has_deadline.any():
        in_time = forecast.take_stocks(np.flatnonzero(has_deadline))
        effort = _most_effort_in_time(in_time, deadlines[has_deadline], effort, most_change)
    goals = np.full(MOST_YEARS, effort)
    years[rows] = years_to_rebuild(stocks, approach(goals, most_change))
    # A stock with no deadline still bars a rise above today's effort.
    goals[_last(years[has_deadline]) :] = min(long_run, 1.0)
    if (weak & ~has_deadline).any():
        years[rows] = years_to_rebuild(stocks, approach(goals, most_change))
    goals[_last(years[rows]) :] = long_run
    return RebuildingPlan(approach(goals, most_change), effort, years, least, deadlines)


def hold_effort(
    forecast: Ensemble,
    weak: Flags,
    advised: RebuildingPlan,
    effort: float,
    most_change: float | None,
) -> RebuildingPlan:
    """An effort that was asked about is held, whatever it does to the `weak` stocks."""
    efforts, years = approach(np.full(MOST_YEARS, effort), most_change), advised.years.copy()
    if weak.any():
        years[weak] = years_to_rebuild(forecast.take_stocks(np.flatnonzero(weak)), efforts)
    return replace(advised, efforts=efforts, years=years)


def years_to_rebuild(forecast: Ensemble, efforts: Floats) -> Floats:
    """For each stock; NaN if it takes longer than these efforts last."""
    years = np.full(len(forecast.limit), np.nan)
    for year, state in enumerate(follow(forecast, efforts), 1):
        above = np.count_nonzero(state.closing >= forecast.limit, axis=1)
        years[np.isnan(years) & (2 * above >= state.closing.shape[1])] = year
        if not np.isnan(years).any():
            break
    return years


def _last(years: Floats) -> int:
    return int(np.nan_to_num(years, nan=MOST_YEARS).max(initial=0))


def _most_effort_in_time(
    forecast: Ensemble, deadlines: Floats, ceiling: float, most_change: float | None
) -> float:
    """The most, up to `ceiling`, that rebuilds each stock by its deadline; 0 if none does."""

    def margin(effort: float) -> float:
        efforts = approach(np.full(int(deadlines.max()), effort), most_change)
        found = [
            median(state.closing / forecast.limit)[deadlines == year].min()
            for year, state in enumerate(follow(forecast, efforts), 1)
            if year in deadlines
        ]
        # Aim just above the limit, so that the search's tolerance cannot cost a year.
        return float(np.log(min(found))) - 2e-4

    if margin(ceiling) >= 0:
        return ceiling
    return float(brentq(margin, 0, ceiling, xtol=1e-5 * ceiling)) if margin(0) > 0 else 0.0
