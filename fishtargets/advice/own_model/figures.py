"""A solved fishery as tables and warnings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.base.wording import join_words
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.metiers import Optimum, collapse_cap
from fishtargets.model.optimise.path import Path, Scenario
from fishtargets.model.optimise.targets import Compromise, DrawnCompromises
from fishtargets.model.optimise.uncertainty import DrawnOptima
from fishtargets.model.profit import (
    catch,
    equilibrium_derivatives,
    fleet_profit,
    fleet_revenue,
    stock_revenue,
    total_profit,
)

# No fleet multiplies its effort by more than this.
_BEYOND_BELIEF = 3
# The report's measure of a proxy that does as well as the model's own targets.
_ALIKE = 0.02
# A stock is said to be near collapse if this much more pressure would collapse it.
_NEAR_COLLAPSE = 0.05


def with_interval(name: str, value: Floats, draws: Floats | None) -> dict[str, Floats]:
    if draws is None:
        return {name: value}
    lower, upper = np.quantile(draws, INTERVAL, axis=0)
    return {name: value, f"{name}_lower": lower, f"{name}_upper": upper}


def stock_table(fishery: Ensemble, effort: Floats, spread: DrawnOptima | None) -> pd.DataFrame:
    depletion, scale = fishery.equilibrium(effort)[:, 0], fishery.model.msy_depletion
    revenue = fleet_revenue(fishery, effort).sum()
    return pd.DataFrame(
        {
            "stock": fishery.stocks,
            **with_interval(
                "ratio", depletion / scale, spread.depletion / scale if spread else None
            ),
            **with_interval("depletion", depletion, spread.depletion if spread else None),
            "limit": fishery.limit[:, 0],
            "current_depletion": fishery.depletion[:, 0],
            "catch": catch(fishery, effort, depletion[:, None])[:, 0],
            "revenue_share": stock_revenue(fishery, effort)[:, 0] / (revenue or 1),
        }
    )


def metier_table(fishery: Ensemble, effort: Floats, spread: DrawnOptima | None) -> pd.DataFrame:
    today = fishery.effort[:, 0]
    return pd.DataFrame(
        {
            "metier": fishery.metiers,
            **with_interval("effort", effort, spread.effort if spread else None),
            "current_effort": today,
            "effort_change": effort / np.where(today > 0, today, np.nan) - 1,
            "revenue": fleet_revenue(fishery, effort)[:, 0],
            "profit": fleet_profit(fishery, effort)[:, 0] + 0.0,
        }
    )


def on_the_edge(fishery: Ensemble, effort: Floats, within: float = 1e-6) -> Flags:
    """The stocks that survive this effort, but `within` this share of the most that they can."""
    near = fishery.pressure(effort) > (1 - within) * collapse_cap(fishery)
    return (near & (fishery.equilibrium(effort) > 0))[:, 0]


def binding_table(fishery: Ensemble, optimum: Optimum, relative: bool) -> pd.DataFrame:
    """Where effort is `relative`, a whole unit would be all of today's, so a bound moves by 1%."""
    effort, rows = optimum.effort, []
    slope = fishery.settling.slopes(fishery.pressure(effort))[1][:, 0]
    collapsing = on_the_edge(fishery, effort)
    for stock in np.flatnonzero(optimum.limit_value > 0):
        if collapsing[stock]:  # No lower limit would help.
            rows.append((fishery.stocks[stock], "collapse", 0.0))
        else:
            gain = -0.01 * optimum.limit_value[stock] / slope[stock]
            rows.append((fishery.stocks[stock], "biomass limit", gain))
    gradient = equilibrium_derivatives(fishery, effort)[0][0]
    gains = gradient - optimum.limit_value @ fishery.fleet_vulnerability
    gains = np.where(fishery.min_effort == fishery.max_effort, gains, abs(gains))
    gains *= 0.01 if relative else 1
    for index, name in enumerate(fishery.metiers):
        lower, upper = fishery.min_effort[index], fishery.max_effort[index]
        if relative and lower == upper:
            continue
        if effort[index] == upper or effort[index] == lower > 0:
            side = "least" if effort[index] == lower else "greatest"
            rows.append(
                (name, "fixed effort" if lower == upper else f"{side} effort", gains[index])
            )
    return pd.DataFrame(rows, columns=["name", "constraint", "profit_gained"])


def path_tables(
    fishery: Ensemble, solved: Mapping[str, tuple[Scenario, Path]]
) -> dict[str, pd.DataFrame]:
    """Years count from 1, and a stock's depletion is at the start of its year."""
    scenarios, efforts, stocks = [], [], []
    for name, (scenario, path) in solved.items():
        effort, depletion = path.effort, path.depletion[:-1]
        scenarios.append(
            {
                "scenario": name,
                "present_value": path.present_value,
                "metiers_at_the_end": int(np.count_nonzero(effort[-1] > 1e-6 * effort.max())),
                "years_closed": int(np.count_nonzero(~effort.any(axis=1))),
            }
        )
        profit = fleet_profit(scenario.applied(fishery), effort.T, path.fished.T).T
        caught = catch(fishery, effort.T, path.fished.T).T
        efforts.append(_by_year(name, "metier", fishery.metiers, effort=effort, profit=profit))
        stocks.append(_by_year(name, "stock", fishery.stocks, depletion=depletion, catch=caught))
    return {
        "scenarios": pd.DataFrame(scenarios),
        "effort_paths": pd.concat(efforts or [pd.DataFrame()], ignore_index=True),
        "stock_paths": pd.concat(stocks or [pd.DataFrame()], ignore_index=True),
    }


def _by_year(scenario: str, kind: str, names: tuple[str, ...], **values: Floats) -> pd.DataFrame:
    years = range(1, len(next(iter(values.values()))) + 1)
    index = pd.MultiIndex.from_product([[scenario], years, names], names=["scenario", "year", kind])
    return pd.DataFrame({key: array.ravel() for key, array in values.items()}, index).reset_index()


def path_cautions(fishery: Ensemble, solved: Mapping[str, tuple[Scenario, Path]]) -> list[str]:
    def which(names: list[str]) -> str | None:
        return f"Scenario {join_words([repr(name) for name in names])}" if any(names) else None

    warnings = []
    if peaked := [name for name, (_, path) in solved.items() if path.several_peaks]:
        warnings.append(notice("several_paths", place=which(peaked)))
    if breached := [
        name
        for name, (scenario, path) in solved.items()
        if (path.depletion[scenario.rebuild_years :] < fishery.limit.T - 1e-4).any()
    ]:
        warnings.append(notice("path_below_limit", place=which(breached)))
    if mined := [
        name
        for name, (_, path) in solved.items()
        for ended in [replace(fishery, depletion=path.depletion[-1][:, None])]
        if (ended.depletion - ended.equilibrium(path.effort[-1]) > 0.05).any()
    ]:
        warnings.append(notice("path_mines_stocks", place=which(mined)))
    return warnings


def cautions(fishery: Ensemble, optimum: Optimum, spread: DrawnOptima | None) -> list[str]:
    effort, today, warnings = optimum.effort, fishery.effort[:, 0], []
    if optimum.profit <= 0:
        warnings.append(notice("nothing_profitable"))
    elif fishery.knows_today:
        costs = today @ fishery.cost[:, 0]
        net = total_profit(fishery, today, fishery.depletion)[0] + costs
        if net > 0 and not 0.02 < costs / net < 5:
            warnings.append(notice("costs_far_from_revenue", times=costs / net))
    free = today > 0
    closed = free & (effort == 0) & (optimum.profit > 0)
    grown = free & np.isinf(fishery.max_effort) & (effort > _BEYOND_BELIEF * today)
    names = np.array(fishery.metiers)
    if closed.any():
        warnings.append(
            notice(
                "optimum_closes", metiers=names[closed].tolist(), count=closed.sum(), of=free.sum()
            )
        )
    if grown.any():
        times = effort[grown] / today[grown]
        rises = [f"{names[grown][at]} by {times[at]:,.0f}" for at in np.argsort(-times)]
        warnings.append(notice("optimum_multiplies", rises=rises))
    if gone := [fishery.stocks[i] for i in np.flatnonzero(fishery.equilibrium(effort) < 0.01)]:
        warnings.append(notice("fished_out", stocks=gone))
    if near := np.array(fishery.stocks)[on_the_edge(fishery, effort, _NEAR_COLLAPSE)].tolist():
        warnings.append(notice("near_collapse", stocks=near, share=_NEAR_COLLAPSE))
    inner = (effort > fishery.min_effort) & (effort < fishery.max_effort)
    inner &= (fishery.net_share * fishery.other_decline)[:, 0] == 0
    alike = fishery.fleet_vulnerability[:, inner] * effort[inner]
    if inner.sum() > 1 and np.linalg.matrix_rank(alike) < inner.sum():
        warnings.append(notice("metiers_interchangeable"))
    if spread and spread.unmet.any():
        warnings.append(notice("limit_unmet_in_draws", draws=spread.unmet.sum()))
    return warnings


def proxy_tables(
    fishery: Ensemble,
    best: float,
    tested: Mapping[str, tuple[Floats, Compromise]],
    drawn: DrawnCompromises | None,
) -> dict[str, pd.DataFrame]:
    proxies, stocks, draws = [], [], []
    for name, (targets, found) in tested.items():
        each: dict[str, Any] = dict.fromkeys(("profit", "profit_share", *Compromise._fields))
        if drawn:
            each = {figure: drawn.of(name, figure) for figure in Compromise._fields}
            each |= {
                "profit_share": each["profit"] / drawn.best,
                "profit_gap": drawn.profit_gap(name),
            }
            kept = {k: each[k] for k in ("profit", "profit_share", "profit_gap", "mean_miss")}
            draws.append(pd.DataFrame({"targets": name, "draw": drawn.draws + 1, **kept}))
        furthest = int(abs(found.miss).argmax())
        proxies.append(
            {
                "targets": name,
                "profit": found.profit,
                **with_interval(
                    "profit_share", np.array(found.profit / best), each["profit_share"]
                ),
                **with_interval("mean_miss", np.array(found.mean_miss), each["mean_miss"]),
                "largest_miss": abs(found.miss[furthest]),
                "furthest_stock": fishery.stocks[furthest],
                **(
                    {"within_two_percent": np.mean(abs(each["profit_gap"]) <= _ALIKE)}
                    if drawn
                    else {}
                ),
            }
        )
        reached = with_interval("depletion", found.depletion, each["depletion"])
        reached |= with_interval("miss", found.miss, each["miss"])
        aims = {"targets": name, "stock": fishery.stocks, "target_depletion": targets}
        stocks.append(pd.DataFrame(aims | reached))
    table = pd.DataFrame(proxies)
    figures = [name for name in table if name not in ("targets", "furthest_stock")]
    return {
        "proxies": table.astype(dict.fromkeys(figures, float)),
        "proxy_stocks": pd.concat(stocks or [pd.DataFrame()], ignore_index=True),
        "proxy_draws": pd.concat(draws or [pd.DataFrame()], ignore_index=True),
    }
