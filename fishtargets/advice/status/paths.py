"""The years ahead, under the advice and under other efforts."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from fishtargets.advice.results import EffortOption, FisheryYear
from fishtargets.advice.status.draws import AssessedFishery
from fishtargets.assessment.cell_draws import known
from fishtargets.base.arrays import Floats, interval, median
from fishtargets.base.vocabulary import INTERVAL, MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.one_effort import Decision
from fishtargets.model.policies import follow, years_to_rebuild
from fishtargets.model.profit import total_profit
from fishtargets.model.simulate import Year

_MEDIAN_AND_INTERVAL = (0.5, *INTERVAL)
_ENDS = ("", "_lower", "_upper")
_USUAL_OPTIONS = {0.0: "no fishing", 0.5: "", 0.75: "", 1.0: "today's", 1.25: ""}


@dataclass(frozen=True)
class Paths:
    """`stocks` holds arrays with a row a stock and a column a year. Year 0 is today."""

    stocks: dict[str, Any]
    fishery: list[FisheryYear]


def trace_paths(assessed: AssessedFishery, forecast: Ensemble, efforts: Floats) -> Paths:
    """Several fleets' efforts are reported as their mean by today's revenue."""
    stocks, profit = _trace(assessed, forecast, efforts)
    unchanged, usual_profit = _trace(assessed, forecast, np.ones_like(efforts))
    for name in ("ratio", "p_above_limit", "biomass", "catch"):
        stocks[f"{name}_at_todays_effort"] = unchanged[name]
    if efforts.ndim > 1:
        sizes = assessed.revenue.kept.mean(axis=1) @ forecast.fleet_earning
        efforts = efforts[..., 0] @ sizes / sizes.sum()
    fishery = [
        FisheryYear(
            year=year,
            effort=effort,
            **{f"profit{end}": float(profit[at, year]) for at, end in enumerate(_ENDS)},
            profit_at_todays_effort=float(usual_profit[0, year]),
        )
        for year, effort in enumerate([1.0, *efforts.tolist()])
    ]
    return Paths(stocks, fishery)


def valued_as_today(assessed: AssessedFishery, ensemble: Ensemble) -> Ensemble:
    """The curve's own error is one of the long run: today each stock earns just its share."""
    start = ensemble.depletion
    net = assessed.revenue.net[:, : start.shape[1]].astype(start.dtype)
    kept = assessed.revenue.kept[:, : start.shape[1]].astype(start.dtype)
    return replace(ensemble, earning=net / start, bycatch_cost=(kept - net) / start)


def next_catches(assessed: AssessedFishery, forecast: Ensemble, multiples: Floats) -> Floats:
    """Each stock's median catch next year, with its F multiplied by its own entry."""
    ensemble = forecast.at_multiples(multiples)
    during_year = next(follow(ensemble, np.ones(1))).fished
    today = assessed.status.catch[:, : ensemble.draws] / ensemble.depletion
    catches: Floats = multiples * interval(today * during_year, [0.5])[0]
    return catches


def _trace(
    assessed: AssessedFishery, ensemble: Ensemble, efforts: Floats
) -> tuple[dict[str, Floats], Floats]:
    status, today = assessed.status, assessed.status.today
    start = ensemble.depletion

    def like_start(values: Floats) -> Floats:
        return values[:, : start.shape[1]].astype(start.dtype)

    # Catch and biomass are scaled to today's, as single precision may not hold the user's unit.
    caught = like_start(status.catch / np.maximum(today["catch"], 1e-300)[:, None]) / start
    unfished = like_start(status.unfished / today["biomass"][:, None])
    msy_depletion = like_start(status.model.msy_depletion)
    as_today = valued_as_today(assessed, ensemble)
    has_catch, has_biomass = known(caught), known(unfished)

    ratio, catch = np.full((2, 3, len(start), len(efforts) + 1), np.nan)
    biomass, above = np.full((2, *ratio.shape[1:]), np.nan)
    profit = np.empty((3, len(efforts) + 1))
    unit = np.ones_like(efforts[0]) if efforts.ndim > 1 else 1.0
    years = chain([Year(unit, start, start, start)], follow(ensemble, efforts))
    for year, (effort, _, at_year_end, during_year) in enumerate(years):
        ratio[..., year] = interval(at_year_end / msy_depletion, _MEDIAN_AND_INTERVAL)
        above[:, year] = (
            np.count_nonzero(at_year_end >= ensemble.limit, axis=1) / at_year_end.shape[1]
        )
        if has_catch.any():
            multiple = ensemble.f_multiple(effort)[:, 0]
            catch[..., year] = multiple * interval(during_year * caught, _MEDIAN_AND_INTERVAL)
        if has_biomass.any():
            biomass[:, year] = median(at_year_end * unfished)
        profit[:, year] = interval(
            total_profit(as_today, effort, during_year), _MEDIAN_AND_INTERVAL
        )
    # Today's figures are the sheet's, not the median of their draws.
    ratio[0, :, 0], catch[0, :, 0], biomass[:, 0] = today["current_ratio"], 1, 1
    stocks = {
        **{f"ratio{end}": ratio[at] for at, end in enumerate(_ENDS)},
        "p_above_limit": above,
        "biomass": biomass * today["biomass"][:, None],
        **{f"catch{end}": catch[at] * today["catch"][:, None] for at, end in enumerate(_ENDS)},
    }
    return stocks, profit


def effort_options(
    assessed: AssessedFishery, forecast: Ensemble, decision: Decision, named: dict[float, str]
) -> list[EffortOption]:
    """The usual multiples of today's effort, and those `named`."""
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
    for (effort, label), years in zip(labels.items(), rebuilt.tolist(), strict=True):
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
