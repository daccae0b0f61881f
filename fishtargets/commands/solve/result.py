"""What `solve` returns, and how it is shown."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.commands.choke import choke_parts
from fishtargets.commands.solve.proxy_results import proxy_parts
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import MODELS
from fishtargets.model.optimise.targets import DrawnCompromises
from fishtargets.model.profit import catch, fleet_profit, fleet_revenue
from fishtargets.reports.result import Outline, Part, Result, as_read_parts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ASSUMPTIONS = (
    "Each stock follows one surplus production curve. No stock eats or competes with another.",
    "Catchabilities, prices and the cost of a unit of effort are constant, and effort moves "
    "freely between métiers within its bounds.",
    "The optimum is a long-run equilibrium with no discounting, and all costs vary with effort. "
    "The model is that of Pascoe et al. (2015), FRDC Project 2011/200.",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Result):
    """
    A fishery at its maximum economic yield.

    `stocks`, `metiers` and `profit` are the static optimum, with `_lower` and `_upper` figures if
    there were draws. `binding` lists the constraints that hold it back. The other tables are
    empty unless they were asked for.
    """

    model: str
    profit: float
    profit_lower: float | None
    profit_upper: float | None
    present_value: float | None
    stocks: pd.DataFrame
    metiers: pd.DataFrame
    binding: pd.DataFrame
    convergence: dict[str, int]
    elasticities: pd.DataFrame
    proxies: pd.DataFrame
    proxy_stocks: pd.DataFrame
    proxy_draws: pd.DataFrame
    scenarios: pd.DataFrame
    effort_paths: pd.DataFrame
    stock_paths: pd.DataFrame
    choked_fleets: pd.DataFrame
    choked_stocks: pd.DataFrame


def solution_outline(
    fishery: Ensemble,
    tables: dict[str, Any],
    inputs: dict[str, pd.DataFrame],
    relative_effort: bool,
    drawn: DrawnCompromises | None,
) -> Outline:
    stocks, model = tables["stocks"], fishery.model.name
    parts = [
        Part(
            "Stocks at the optimum",
            stocks,
            [
                "stock",
                "current_depletion",
                "depletion",
                "ratio",
                "dynamic_depletion",
                "catch",
                "revenue_share",
            ],
            {"targets": lambda: _targets(stocks, model)},
        ),
        Part(
            "Métiers at the optimum",
            tables["metiers"],
            ["metier", "current_effort", "effort", "effort_change", "dynamic_effort", "profit"],
        ),
        Part(
            "The long run, at other efforts",
            plots={"curves": lambda: _curves(fishery, tables["metiers"]["effort"].to_numpy())},
            remark="Every métier that is not fixed changes in proportion. Limits and bounds are "
            "set aside.",
        ),
        Part(
            "What holds the optimum back",
            tables["binding"],
            remark="Profit gained is for a limit 0.01 B0 lower, "
            + (
                "or a bound wider by 1% of today's effort."
                if relative_effort
                else "a bound one unit wider, or one more unit of fixed effort."
            ),
        ),
        Part("What profit depends on", tables["elasticities"], report_only=True),
        *proxy_parts(tables, MODELS[model].msy_depletion, drawn),
        *choke_parts(tables["choked_fleets"], tables["choked_stocks"]),
    ]
    if not tables["scenarios"].empty:
        plots = {
            "effort paths": lambda: _paths(tables["effort_paths"], "metier", "effort", None),
            "stock paths": lambda: _paths(tables["stock_paths"], "stock", "depletion", stocks),
        }
        several = tables["scenarios"] if len(tables["scenarios"]) > 1 else None
        parts.append(Part("The path of greatest present value", several, plots=plots))
    parts += input_parts(inputs)
    return Outline("Maximum economic yield", "stocks", parts, _ASSUMPTIONS)


def input_parts(inputs: dict[str, pd.DataFrame]) -> list[Part]:
    return [
        part
        for name, table in inputs.items()
        for part in as_read_parts(f"Inputs, as read: {name}", table)
    ]


def _targets(stocks: pd.DataFrame, model: str) -> "Figure":
    from fishtargets.reports.advice_plots import targets_figure

    default = DEFAULT_RATIO * MODELS[model].msy_depletion
    table = stocks.assign(target_depletion=stocks["depletion"], default_depletion=default)
    return targets_figure(table, model)


def _curves(fishery: Ensemble, best: Floats) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    scale = np.linspace(0, 3, 61)
    effort = np.where(fishery.max_effort > fishery.min_effort, scale[:, None] * best, best)
    totals = {
        "Profit": fleet_profit(fishery, effort.T),
        "Revenue": fleet_revenue(fishery, effort.T),
        "Total catch": catch(fishery, effort.T, fishery.equilibrium(effort.T)),
    }
    at_best = np.isclose(scale, 1)
    panels = [
        Panel(
            title,
            [Line("", scale, total), Line("Optimum", scale[at_best], total[at_best], dots=True)],
            across="Effort (optimum = 1)",
        )
        for title, values in totals.items()
        for total in [values.sum(axis=0)]
    ]
    return panels_figure(panels)


def _paths(paths: pd.DataFrame, by: str, value: str, stocks: pd.DataFrame | None) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    limits = {} if stocks is None else dict(zip(stocks["stock"], stocks["limit"], strict=True))
    panels = [
        Panel(
            str(name),
            [Line(str(s), p["year"], p[value]) for s, p in own.groupby("scenario", sort=False)],
            limits.get(name),
        )
        for name, own in paths.groupby(by, sort=False)
    ]
    return panels_figure(panels, "Effort" if stocks is None else "B/B0")
