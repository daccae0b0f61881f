"""All that `solve` is asked about one fishery."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishtargets.advice.own_model import figures
from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, quote
from fishtargets.base.notices import notice
from fishtargets.model.chokes import find_chokes, share_limits
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise import targets as goals
from fishtargets.model.optimise.metiers import Optimum, for_owners, solve_static
from fishtargets.model.optimise.path import Path, Scenario, solve_dynamic
from fishtargets.model.optimise.responses import Responses
from fishtargets.model.optimise.uncertainty import (
    DEFAULT_NOISE,
    DrawnOptima,
    draw_factors,
    elasticities,
    solve_draws,
)
from fishtargets.parallel.workers import Progress

# From a fishery and its best efforts: each method's targets as depletions, warnings and notes.
Proxies = Callable[[Ensemble, Floats], tuple[dict[str, Floats], list[str], list[str]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Questions:
    """
    The options of `solve`. `proposed` targets and each `catch_limit` are NaN where blank. Effort is
    `relative` if it is a multiple of today's, and `bounded` if its change from today's is limited.
    """

    proposed: Floats
    catch_limit: Floats
    responses: Responses
    profit_of: Sequence[str]
    draws: int
    noise: float
    scenarios: Mapping[str, Scenario]
    proxies: Proxies | None
    biomass_weight: float
    relative: bool
    bounded: bool
    seed: int


@dataclass(frozen=True, eq=False)
class Solved:
    """`fishery` is the one that was solved, in which only the profit asked about counts."""

    fishery: Ensemble
    optimum: Optimum
    spread: DrawnOptima | None
    paths: dict[str, tuple[Scenario, Path]]
    drawn: goals.DrawnCompromises | None
    tables: dict[str, pd.DataFrame]
    warnings: list[str]
    notes: list[str]


def solve_own_model(whole: Ensemble, asked: Questions, progress: Progress | None) -> Solved:
    seed, draws, weight = asked.seed, asked.draws, asked.biomass_weight
    fishery = for_owners(whole, asked.profit_of) if asked.profit_of else whole
    notes = [notice("profit_of", fleets=list(asked.profit_of))] if asked.profit_of else []
    if any(np.ptp(values, axis=1).any() for values in asked.responses.values()):
        notes.append(notice("middle_of_ranges"))
    optimum = solve_static(fishery, seed)
    noise, ranges = (asked.noise, asked.responses) if draws else (0, {})
    factors = draw_factors(len(fishery.stocks), draws or 1, noise, seed, ranges)
    factors = factors.by_name(fishery.stocks)
    spread = solve_draws(fishery, optimum, factors) if draws else None
    best = spread or optimum
    on_profit = elasticities(fishery, factors, best.effort, best.limit_value)
    paths = _paths(fishery, optimum, asked, progress)

    targets: dict[str, Floats] = {}
    warnings: list[str] = []
    if asked.proxies is not None:
        goals.require_profit(fishery, optimum)
        targets, warnings, on_proxies = asked.proxies(fishery, optimum.effort)
        notes += on_proxies
    if not np.isnan(asked.proposed).any():
        targets["proposed"] = asked.proposed
    if targets and spread:
        targets[goals.OWN_MODEL] = np.maximum(spread.depletion.mean(axis=0), 0.01)
    tested = {
        name: (aim, goals.pursue(fishery, optimum, aim, weight, seed))
        for name, aim in targets.items()
    }
    drawn = None
    if tested and spread:
        drawn = goals.pursue_draws(fishery, optimum, factors, spread, tested, weight, progress)
        if (count := len(drawn.draws)) < draws:
            notes.append(
                notice("proxy_draws_fewer", tested=count, draws=draws, most=goals.MOST_TESTED)
            )

    if asked.noise != DEFAULT_NOISE and not draws:
        warnings.append(notice("setting_unused", setting="noise", needs="draws"))
    if weight != goals.DEFAULT_BIOMASS_WEIGHT and not tested:
        warnings.append(notice("setting_unused", setting="biomass_weight", needs="targets to test"))
    if asked.bounded and not all(each.effort_bounds for each in asked.scenarios.values()):
        warnings.append(notice("path_not_bounded"))
    warnings += figures.cautions(fishery, optimum, spread) + figures.path_cautions(fishery, paths)

    choked_fleets = choked_stocks = pd.DataFrame()
    if not np.isnan(asked.catch_limit).all():
        choked_fleets, choked_stocks, _ = find_chokes(share_limits(fishery, asked.catch_limit))
    tables = {
        "stocks": figures.stock_table(fishery, optimum.effort, spread),
        "metiers": figures.metier_table(whole, optimum.effort, spread),
        "binding": figures.binding_table(fishery, optimum, asked.relative),
        "elasticities": pd.DataFrame(list(on_profit.items()), columns=["parameter", "elasticity"]),
        **figures.proxy_tables(fishery, optimum.profit, tested, drawn),
        **figures.path_tables(fishery, paths),
        "choked_fleets": choked_fleets,
        "choked_stocks": choked_stocks,
    }
    if len(paths) == 1:
        [(_, path)] = paths.values()
        tables["stocks"]["dynamic_depletion"] = path.depletion[-1]
        tables["metiers"]["dynamic_effort"] = path.effort[-1]
    return Solved(fishery, optimum, spread, paths, drawn, tables, warnings, notes)


def _paths(
    fishery: Ensemble, optimum: Optimum, asked: Questions, progress: Progress | None
) -> dict[str, tuple[Scenario, Path]]:
    paths = {}
    for name, scenario in asked.scenarios.items():
        try:
            paths[name] = scenario, solve_dynamic(fishery, scenario, optimum, asked.seed)
        except InputError as error:
            raise (error.at(f"scenario {quote(name)}") if name else error) from None
        if progress is not None and len(asked.scenarios) > 1:
            progress("solving scenarios", len(paths), len(asked.scenarios))
    return paths
