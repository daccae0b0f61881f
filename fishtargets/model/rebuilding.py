"""
The way to the long-run effort. Stocks below their limits are rebuilt first.

A stock is rebuilt in the first year that it is at least as likely as not to be above its limit.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from fishtargets.base.arrays import Flags, Floats, median
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.policies import approach, follow

# Unless a time is given, a stock has ten years, or twice what it would need with no fishing.
_USUAL_YEARS, _MULTIPLE_OF_LEAST = 10, 2
MOST_YEARS_WITH_A_DEADLINE = MOST_YEARS // _MULTIPLE_OF_LEAST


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
