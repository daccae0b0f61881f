"""The years ahead, under the advice and under other efforts."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from fishtargets.advice.results import EffortOption, FisheryYear
from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.advice.status.interim import median_catches
from fishtargets.advice.status.risk import risk_of_one
from fishtargets.assessment.cell_draws import known
from fishtargets.base.arrays import Floats, interval, median
from fishtargets.base.vocabulary import INTERVAL, MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.one_effort import Decision
from fishtargets.model.policies import follow, years_to_rebuild
from fishtargets.model.profit import catch, total_profit
from fishtargets.model.simulate import Year

_MEDIAN_AND_INTERVAL = (0.5, *INTERVAL)
_ENDS = ("", "_lower", "_upper")
_USUAL_OPTIONS = {0.0: "no fishing", 0.5: "", 0.75: "", 1.0: "today's", 1.25: ""}


@dataclass(frozen=True)
class Paths:
    """`stocks` holds arrays with a row a stock and a column a year. Year 0 is today."""

    stocks: dict[str, Any]
    fishery: list[FisheryYear]


def trace_paths(
    assessed: AssessedFishery, forecast: Ensemble, efforts: Floats, gains: Floats
) -> Paths:
    """Several fleets' efforts are reported as their mean by today's revenue."""
    stocks, profit = _trace(assessed, forecast, efforts)
    unchanged, usual_profit = _trace(assessed, forecast, np.ones_like(efforts))
    for name in ("ratio", "p_above_limit", "biomass", "catch"):
        stocks[f"{name}_at_todays_effort"] = unchanged[name]
    # Today's figures are of several years, so only later rows have one.
    calendar = np.r_[np.nan, np.arange(len(efforts)) + (assessed.timing.advice_year or np.nan)]
    stocks["calendar_year"] = np.tile(calendar, (assessed.draws.listed, 1))
    if efforts.ndim > 1:
        sizes = assessed.fleet_sizes(forecast)
        efforts = efforts[..., 0] @ sizes / sizes.sum()
    fishery = [
        FisheryYear(
            year=year,
            effort=effort,
            **{f"profit{end}": float(profit[at, year]) for at, end in enumerate(_ENDS)},
            profit_at_todays_effort=float(usual_profit[0, year]),
            gain=float(gains[year - 1]) if year else 0.0,
        )
        for year, effort in enumerate([1.0, *efforts.tolist()])
    ]
    return Paths(stocks, fishery)


def next_catches(assessed: AssessedFishery, forecast: Ensemble, multiples: Floats) -> Floats:
    """Each stock's median catch next year, with its F multiplied by its own entry."""
    return assessed.as_advised(assessed.catch_unit * median_catches(forecast, multiples), multiples)


def _trace(
    assessed: AssessedFishery, forecast: Ensemble, efforts: Floats
) -> tuple[dict[str, Floats], Floats]:
    status, today = assessed.status, assessed.status.today

    def like_forecast(values: Floats) -> Floats:
        return values[:, : forecast.draws].astype(forecast.depletion.dtype)

    # Biomass is scaled to today's, as single precision may not hold the user's unit.
    unfished = like_forecast(status.unfished / today["biomass"][:, None])
    msy_depletion = like_forecast(status.model.msy_depletion)
    as_today = assessed.valued_as_today(forecast)
    has_catch, has_biomass = known(forecast.capacity), known(unfished)

    ratio, caught = np.full((2, 3, len(unfished), len(efforts) + 1), np.nan)
    biomass, above = np.full((2, *ratio.shape[1:]), np.nan)
    profit = np.empty((3, len(efforts) + 1))
    unit, start = (
        np.ones_like(efforts[0]) if efforts.ndim > 1 else 1.0,
        like_forecast(status.depletion),
    )
    years = chain([Year(unit, start, start, forecast.base_depletion)], follow(forecast, efforts))
    for year, (effort, _, at_year_end, during_year) in enumerate(years):
        ratio[..., year] = interval(at_year_end / msy_depletion, _MEDIAN_AND_INTERVAL)
        above[:, year] = (
            np.count_nonzero(at_year_end >= forecast.limit, axis=1) / at_year_end.shape[1]
        )
        if has_catch.any():
            caught[..., year] = interval(catch(forecast, effort, during_year), _MEDIAN_AND_INTERVAL)
        if has_biomass.any():
            biomass[:, year] = median(at_year_end * unfished)
        profit[:, year] = interval(
            total_profit(as_today, effort, during_year), _MEDIAN_AND_INTERVAL
        )
    caught *= assessed.catch_unit[:, None]
    advised = assessed.as_advised(caught[0, :, 1], forecast.f_multiple(efforts[0])[:, 0])
    lower, upper = map(assessed.rounded, caught[1:, :, 1])
    caught[..., 1] = advised, np.minimum(lower, advised), np.maximum(upper, advised)
    # Today's figures are the sheet's, not the median of their draws.
    caught[..., 0] = today["catch"], *interval(status.catch)
    ratio[0, :, 0], biomass[:, 0] = today["current_ratio"], 1
    stocks = {
        **{f"ratio{end}": ratio[at] for at, end in enumerate(_ENDS)},
        "p_above_limit": above,
        "biomass": biomass * today["biomass"][:, None],
        **{f"catch{end}": caught[at] for at, end in enumerate(_ENDS)},
    }
    return stocks, profit


def effort_options(
    assessed: AssessedFishery,
    forecast: Ensemble,
    decision: Decision,
    named: dict[float, str],
    riskiest: int,
) -> list[EffortOption]:
    """The usual multiples of today's effort and those `named`, with the `riskiest` stock's risk."""
    case, status, draws = assessed.case, assessed.status, assessed.draws
    usual = {
        u: name
        for u, name in _USUAL_OPTIONS.items()
        if all(abs(u - other) > 0.005 for other in named)
    }
    labels = dict(sorted((usual | named).items()))
    efforts = np.array(list(labels))
    rebuilt = _slowest_rebuilding(assessed, forecast, efforts)
    weighed = np.flatnonzero(known(status.catch))
    weighed = weighed[np.argsort(case.indices[weighed])]
    options = []
    risks = risk_of_one(forecast, riskiest, efforts).tolist()
    for (effort, label), years, risk in zip(labels.items(), rebuilt.tolist(), risks, strict=True):
        multiples = draws.ensemble.f_multiple(effort)[:, 0]
        catches = next_catches(assessed, forecast, multiples)[weighed]
        options.append(
            EffortOption(
                option=label,
                effort=effort,
                catch=float(catches.sum())
                if known(status.catch)[draws.weights > 0].all()
                else None,
                catches=dict(
                    zip((case.stocks[row] for row in weighed), catches.tolist(), strict=True)
                ),
                profit_share=float(draws.profit(effort).mean()) / decision.best_profit + 0.0,
                p_safe=decision.chance_safe(effort),
                rebuild_years=None if np.isnan(years) else int(years),
                risk=risk,
            )
        )
    return options


def _slowest_rebuilding(assessed: AssessedFishery, forecast: Ensemble, efforts: Floats) -> Floats:
    """NaN for an effort at which some weak stock would settle below its limit."""
    weak, slowest = np.flatnonzero(assessed.to_rebuild), np.full(efforts.size, np.nan)
    stocks = forecast.take_stocks(weak)
    possible = np.array(
        [(median(stocks.equilibrium(u) / stocks.limit) > 1).all() for u in efforts.tolist()]
    )
    if weak.size and possible.any():
        # Each effort gets its own copy of the weak stocks, on which it counts as 1.
        tried = forecast.take_stocks(np.tile(weak, possible.sum()))
        own = efforts[possible].repeat(weak.size)[:, None].astype(tried.depletion.dtype)
        tried = replace(tried, fleet_vulnerability=tried.fleet_vulnerability * own)
        slowest[possible] = (
            years_to_rebuild(tried, np.ones(MOST_YEARS)).reshape(-1, weak.size).max(axis=1)
        )
    return slowest
