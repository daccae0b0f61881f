"""What `solve` returns, and how it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishtargets.advice.own_model.solving import Solved
from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import DEFAULT_RATIO, INTERVAL
from fishtargets.base.wording import format_amount, join_words
from fishtargets.commands.choke import choke_parts
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import MODELS
from fishtargets.model.optimise.responses import gain_from_prices
from fishtargets.model.optimise.targets import OWN_MODEL, DrawnCompromises
from fishtargets.model.profit import catch, fleet_profit, fleet_revenue, total_profit
from fishtargets.reports.result import Outline, Part, Result, as_read_parts, lazy_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Result):
    """
    A fishery at its maximum economic yield.

    `stocks`, `metiers` and `profit` are the static optimum, with `_lower` and `_upper` figures if
    there were draws. `binding` lists the constraints that hold it back. The other tables are
    empty unless they were asked for. With a price flexibility, `gain_from_prices` is the part of
    the yearly gain over today's effort that consumers pay. It is negative if they gain too.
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
    gain_from_prices: float | None = None


def solution_summary(solved: Solved) -> dict[str, str]:
    fishery, optimum, spread, paths = solved.fishery, solved.optimum, solved.spread, solved.paths
    profit = f"{format_amount(optimum.profit)} a year, under the {fishery.model.name.title()} model"
    if spread:
        lower, upper = map(format_amount, np.quantile(spread.profit, INTERVAL))
        profit += f" (90% of {spread.profit.size:,} draws: {lower} to {upper})"
    said = {"Profit": f"{profit}."}
    if not np.isnan(fishery.effort).any():
        settled = total_profit(fishery, fishery.effort)[0]
        said["Profit"] += (
            f" Kept at today's effort, the fishery would in time "
            f"{'lose' if settled < 0 else 'earn'} {format_amount(abs(settled))} a year"
        )
        low = np.array(fishery.stocks)[(fishery.equilibrium(fishery.effort) < fishery.limit)[:, 0]]
        said["Profit"] += f", with {join_words(low.tolist())} below the limit." if low.size else "."
        paid = gain_from_prices(fishery, optimum.effort)
        if paid is not None and (gain := optimum.profit - settled) > 1e-6 * abs(settled):
            said["Prices"] = _who_pays(paid, gain)
    binding = solved.tables["binding"]
    held = binding["name"][binding["constraint"] == "biomass limit"].tolist()
    said["Limit"] = (
        f"The limit on {join_words(held)} holds effort back."
        if held
        else ("No stock's limit holds effort back." if fishery.limit.any() else "None was set.")
    )
    if paths and fishery.limit.any():
        said["Limit"] += " That is for the equilibrium optimum."
    if len(paths) == 1:
        [(scenario, path)] = paths.values()
        said["Dynamic"] = (
            f"The present value is {format_amount(path.present_value)}, at "
            f"{100 * scenario.discount_rate:g}% over {scenario.horizon} years."
        )
        limit = fishery.limit[:, 0]
        touched = (abs(path.depletion[2:] - limit) < 1e-4).any(axis=0) & (limit > 0)
        if names := np.array(fishery.stocks)[touched].tolist():
            said["Dynamic"] += f" The limit on {join_words(names)} holds the path back."
        if closed := np.count_nonzero(~path.effort.any(axis=1)):
            said["Dynamic"] += (
                f" The path closes the fishery for {closed} of them; an effort floor or a limit "
                "on yearly change would prevent that."
            )
    said["Solver"] = (
        f"Converged from {optimum.converged} of {optimum.starts} starts, and {optimum.agreeing} "
        "reached this optimum."
    )
    return said


def _who_pays(paid: float, gain: float) -> str:
    of_gain = f"the gain of {format_amount(gain)} a year over today's effort"
    if paid <= 0:
        return (
            f"None of {of_gain} comes from higher prices. On balance they are lower, which costs "
            f"the fishery {format_amount(abs(paid))} a year and is a gain to consumers."
        )
    share = "All" if paid >= gain else f"{paid / gain:.0%}"
    return (
        f"{share} of {of_gain} comes from higher prices, and so is paid by consumers. Those "
        f"prices bring the fishery {format_amount(paid)} a year."
    )


def _assumptions(fishery: Ensemble) -> list[str]:
    catch_rates = (
        "Catchabilities are constant."
        if fishery.elasticity is None
        else "Catch rates go as biomass to the power of the stock elasticity, and each stock "
        "settles where a steady effort takes it from today."
    )
    prices = (
        "Prices are constant."
        if fishery.flexibility is None
        else "Each stock's price goes as its own landings to the power of the price flexibility."
    )
    return [
        "Each stock follows one surplus production curve. No stock eats or competes with another.",
        f"{catch_rates} {prices}",
        "The cost of a unit of effort is constant, and effort moves freely between métiers within "
        "its bounds.",
        "The optimum is a long-run equilibrium with no discounting, and all costs vary with "
        "effort. The model is that of Pascoe et al. (2015), FRDC Project 2011/200.",
    ]


def solution_outline(
    solved: Solved, inputs: dict[str, pd.DataFrame], relative_effort: bool
) -> Outline:
    fishery, tables = solved.fishery, solved.tables
    stocks, model = tables["stocks"], fishery.model.name
    gained = "Profit gained is for a limit 0.01 B0 lower, " + (
        "or a bound wider by 1% of today's effort."
        if relative_effort
        else "a bound one unit wider, or one more unit of fixed effort."
    )
    biomass = ("current_depletion", "depletion", "ratio", "dynamic_depletion")
    parts = [
        Part(
            "Stocks at the optimum",
            stocks,
            ["stock", *biomass, "catch", "revenue_share"],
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
        Part("What holds the optimum back", tables["binding"], remark=gained),
        Part("What profit depends on", tables["elasticities"], report_only=True),
        *proxy_parts(tables, MODELS[model].msy_depletion, solved.drawn),
        *choke_parts(tables["choked_fleets"], tables["choked_stocks"]),
    ]
    if not tables["scenarios"].empty:
        plots = {
            "effort paths": lambda: _paths(tables["effort_paths"], "metier", "effort", None),
            "stock paths": lambda: _paths(tables["stock_paths"], "stock", "depletion", stocks),
        }
        several = tables["scenarios"] if len(tables["scenarios"]) > 1 else None
        parts.append(Part("The path of greatest present value", several, plots=plots))
    for name, table in inputs.items():
        parts += as_read_parts(f"Inputs, as read: {name}", table)
    return Outline("Maximum economic yield", "stocks", parts, _assumptions(fishery))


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


def proxy_parts(
    tables: Mapping[str, pd.DataFrame], msy_depletion: float, drawn: DrawnCompromises | None
) -> list[Part]:
    reached = tables["proxy_stocks"]
    remark = "Distances are shares of the target; the mean is weighted by revenue."
    columns: tuple[str, ...] = ()
    if drawn:
        columns = ("targets", "profit_share", "mean_miss", "within_two_percent")
        remark += " The last column compares profit with that under the model's own targets."
    parts = [
        Part("Proxy targets, imposed on this model", tables["proxies"], columns, remark=remark),
        Part(
            "Each stock under the proxy targets",
            reached,
            plots={} if reached.empty else {"proxies": lambda: _reached_figure(reached)},
            report_only=True,
        ),
    ]
    if not drawn:
        return parts
    names, stocks = list(drawn.found), reached["stock"].unique().tolist()
    boxes = partial(lazy_plot, "fishtargets.reports.boxes", "boxes_figure")
    overall = {
        "Distance from targets, %": [100 * drawn.of(n, "mean_miss") for n in names],
        "Profit": [drawn.of(n, "profit") for n in names],
        "Profit against own model, %": [100 * drawn.profit_gap(n) for n in names],
    }
    plots = {
        "proxy ratios": boxes(
            {n: drawn.of(n, "depletion") / msy_depletion for n in names}, stocks, "B/B_MSY reached"
        ),
        "proxy distances": boxes(
            {n: 100 * drawn.of(n, "miss") for n in names}, stocks, "Distance from the target, %"
        ),
        "proxy profits": boxes({k: np.transpose(v) for k, v in overall.items()}, names),
    }
    if {"network", "tree"} <= set(names):
        plots["network against tree"] = lambda: _gaps_figure(drawn)
    return [*parts, Part("The proxy targets over the draws", plots=plots)]


def _reached_figure(reached: pd.DataFrame) -> "Figure":
    from fishtargets.reports.scatter import Points, scatter_figure

    points = [
        Points(str(name), own["target_depletion"], own["depletion"])
        for name, own in reached.groupby("targets", sort=False)
    ]
    figure = scatter_figure(points, "Target B/B0", "B/B0 reached")
    figure.axes[0].set(xlim=(0, 1.02), ylim=(0, 1.02))
    return figure


def _gaps_figure(drawn: DrawnCompromises) -> "Figure":
    from fishtargets.reports.scatter import Points, scatter_figure

    points = Points("A draw", *(100 * drawn.profit_gap(name) for name in ("network", "tree")))
    figure = scatter_figure([points], f"Network's profit against {OWN_MODEL}, %", "Tree's, %")
    figure.axes[0].lines[0].set(markersize=3, alpha=0.4)
    return figure
