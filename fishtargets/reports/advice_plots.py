"""Plots of answers and advice."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fishtargets.advice.results import AssessedAdvice, FisheryAdvice
from fishtargets.base.wording import format_figures
from fishtargets.model.growth import MODELS
from fishtargets.networks.distribution import EDGES
from fishtargets.reports.panels import Line, Panel, banded, panels_figure
from fishtargets.reports.scatter import name_points, shade_kobe
from fishtargets.reports.style import DANGER, GREY, INK, MAIN, PALE, label, legend_below, new_plot
from fishtargets.rules.lookup import Answer

_ADVICE, _UNCHANGED, _YEARS = "Median and 90% interval", "At today's effort", "Years from today"


def _depletion_axes(axes: Axes, model: str, default: float, realistic: bool) -> None:
    scale = MODELS[model].msy_depletion
    axes.set(xlim=(0, 1), xlabel="Biomass as a share of unfished (B/B0)")
    axes.axvline(default, color=GREY, linestyle=":", linewidth=1.6, label="Default (1.2 B_MSY)")
    if realistic:  # Its stocks' shapes differ, so a depletion is not one ratio.
        return
    ratios = axes.secondary_xaxis(
        "top", functions=(lambda d: np.divide(d, scale), lambda r: np.multiply(r, scale))
    )
    ratios.set_xlabel("B/B_MSY", fontsize=9)
    ratios.tick_params(labelsize=9)


def targets_figure(stocks: pd.DataFrame, model: str) -> Figure:
    figure, axes = new_plot(7.2, 1.9 + 0.26 * len(stocks))
    rows = np.arange(len(stocks))
    if "depletion_lower" in stocks:
        lower, upper = stocks["depletion_lower"], stocks["depletion_upper"]
        axes.barh(rows, upper - lower, 0.5, lower, color=PALE, label="Optimum: 90% interval")
    if "depletion_mean" in stocks:
        axes.plot(stocks["depletion_mean"], rows, "|", color=INK, ms=12, label="Optimum: mean")
    axes.plot(stocks["target_depletion"], rows, "o", color=MAIN, label="Target", clip_on=False)
    if "current_depletion" in stocks and stocks["current_depletion"].notna().any():
        axes.plot(stocks["current_depletion"], rows, "x", color=INK, label="Today")
    steps = np.repeat(rows, 2) + np.tile([-0.5, 0.5], rows.size)
    axes.plot(np.repeat(stocks["limit"].to_numpy(), 2), steps, "--", color=DANGER, label="Limit")
    if "msy_depletion" in stocks and stocks["msy_depletion"].notna().any():
        # Each stock has its own B_MSY, so no second axis can show it.
        defaults = np.repeat(stocks["default_depletion"].to_numpy(), 2)
        axes.plot(defaults, steps, ":", color=GREY, linewidth=1.6, label="Default (1.2 B_MSY)")
        most = max(1, 1.03 * stocks["current_depletion"].max())
        axes.set(xlim=(0, most), xlabel="Biomass as a share of unfished (B/B0)")
    else:
        realistic = "realistic" in set(stocks.get("network", ()))
        _depletion_axes(axes, model, stocks["default_depletion"].iloc[0], realistic)
    inferred = stocks.get("state_source", pd.Series("", stocks.index)) == "inferred"
    names = zip(stocks["stock"], inferred, strict=True)
    axes.set_yticks(
        rows, [label(name) + (" (today inferred)" if guess else "") for name, guess in names]
    )
    axes.set_ylim(rows.size - 0.5, -0.5)
    axes.grid(axis="y", color="#e6eaee")
    axes.set_axisbelow(True)
    legend_below(figure, 3)
    return figure


def profit_figure(fishery: FisheryAdvice) -> Figure:
    figure, axes = new_plot(7.2, 3.7)
    today = fishery.effort_unit == "today"
    base, curve = 1.0 if today else fishery.best_effort, fishery.curve
    effort = np.array(curve.effort) / base
    chosen = getattr(fishery, "recommended_effort", fishery.effort) / base
    end = min(effort[-1], max(2.2 * fishery.best_effort / base, 1.1 * today))
    good = fishery.good_effort_lower / base, fishery.good_effort_upper / base
    axes.plot(effort, curve.profit, color=MAIN, linewidth=2, label="Expected profit")
    if fishery.draws > 1:
        axes.fill_between(
            effort, curve.profit_lower, curve.profit_upper, color=PALE, label="90% interval"
        )
    axes.plot(
        effort, curve.p_safe, "--", color=DANGER, label="Chance all settle above their limits"
    )
    axes.plot(
        good,
        [0.03, 0.03],
        color=GREY,
        linewidth=5,
        solid_capstyle="butt",
        label="Keeps 95% of the best profit",
    )
    binding = f", limited by {label(fishery.binding_stock)}" if fishery.binding_stock else ""
    axes.axvline(chosen, color=INK, linewidth=1)
    axes.plot(
        chosen, np.interp(chosen, effort, curve.profit), "o", color=INK, label=f"Advised{binding}"
    )
    if today and end >= 1:
        axes.axvline(1, color=GREY, linestyle=":", linewidth=1.6, label="Today")
    against = "today's" if today else "the most profitable"
    axes.set(xlim=(0, end), ylim=(0, 1.2), xlabel=f"Effort, as a share of {against}")
    axes.set_ylabel("Share of the best profit; chance")
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(figure, 2)
    return figure


def yield_figure(fishery: AssessedAdvice, unit: str | None) -> Figure:
    figure, axes = new_plot(7.2, 2.7)
    effort, catch = np.array(fishery.curve.effort), np.array(fishery.long_run_catch)
    end, chosen = min(effort[-1], max(2.2 * fishery.best_effort, 1.1)), fishery.recommended_effort
    axes.plot(effort, catch, color=MAIN, linewidth=2, label="Total catch: median")
    axes.plot(chosen, np.interp(chosen, effort, catch), "o", color=INK, label="Advised")
    axes.axvline(1, color=GREY, linestyle=":", linewidth=1.6, label="Today")
    axes.set(xlim=(0, end), ylim=(0, None), xlabel="Effort, as a share of today's")
    axes.set_ylabel(label(f"Catch a year, {unit}" if unit else "Catch a year"))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_formatter(lambda value, _: format_figures(value))
    legend_below(figure, 3)
    return figure


def kobe_arrows_figure(stocks: pd.DataFrame) -> Figure:
    """Shorter as the table above it grows, so that both keep to one page."""
    figure, axes = new_plot(7.2, float(np.clip(4.4 - 0.2 * len(stocks), 2.4, 3.6)))
    today = stocks[["current_ratio", "current_f_fmsy"]].to_numpy(dtype=float)
    target = stocks[["target_ratio", "target_f_fmsy"]].to_numpy(dtype=float)
    guessed = (stocks["state_source"] == "inferred").to_numpy()
    for start, end, guess in zip(today, target, guessed, strict=True):
        arrow = {"arrowstyle": "-|>", "color": GREY, "linewidth": 0.8, "shrinkA": 3, "shrinkB": 1}
        arrow["linestyle"] = ":" if guess else "-"
        axes.annotate("", tuple(end), tuple(start), arrowprops=arrow)
    for rows, fill, name in ((~guessed, INK, "Today"), (guessed, "white", "Today, not assessed")):
        if rows.any():
            axes.plot(
                *today[rows].T, "o", color=fill, markeredgecolor=INK, markersize=5, label=name
            )
    axes.plot(*target.T, "D", color=MAIN, markersize=4, label="Target")
    right, top = 1.12 * np.maximum(today, target).max(axis=0)
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Biomass, B/B_MSY", ylabel="Fishing, F/F_MSY")
    shade_kobe(axes)
    legend_below(figure, 3)
    name_points(axes, today, stocks["stock"].tolist())
    return figure


def distribution_figure(answer: Answer) -> Figure:
    figure, axes = new_plot(7.2, 3.4)
    edges = EDGES[1:]
    lost, *heights = answer.depletion_probabilities or answer.probabilities
    heights[0] += lost
    axes.stairs(heights, edges, fill=True, color=PALE)
    axes.stairs(heights, edges, color=MAIN)
    level = 1.08 * max(heights)
    interval = [answer.depletion_lower, answer.depletion_upper]
    axes.plot(interval, [level] * 2, "|-", color=INK, label="90% interval")
    axes.plot(answer.target_depletion, level, "o", color=MAIN, label="Target")
    axes.axvline(answer.limit, color=DANGER, linestyle="--", label="Limit")
    _depletion_axes(axes, answer.model, answer.default_depletion, answer.network != "report")
    if answer.network != "report":
        said = f"The target is {answer.target_ratio:.2f} B_MSY."
        if answer.effort_mean is not None:
            said += (
                f" At the optimum, F is {answer.f_ratio_mean:.2f} F_MSY and effort is "
                f"{answer.effort_mean:.0%} of today's."
            )
        axes.set_title(said, fontsize=9, loc="left")
    axes.set_ylabel("Chance")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 4)
    return figure


def _lines(path: pd.DataFrame, name: str) -> list[Line]:
    unchanged = Line(_UNCHANGED, path["year"], path[f"{name}_at_todays_effort"])
    return [banded(_ADVICE, path, name), unchanged]


def stock_paths_figure(
    stocks: Sequence[Mapping[str, Any]], paths: pd.DataFrame, name: str
) -> Figure:
    """`name` is "ratio" or "catch". A ~ marks a stock whose status is inferred."""
    panels = [
        Panel(
            f"{'~ ' if stock['state_source'] == 'inferred' else ''}{stock['stock']}",
            _lines(paths[paths["stock"] == stock["stock"]], name),
            stock["limit_ratio"] if name == "ratio" else None,
        )
        for stock in stocks
    ]
    return panels_figure(panels, "B/B_MSY" if name == "ratio" else "Catch", _YEARS)


def fishery_path_figure(advice: AssessedAdvice) -> Figure:
    path = pd.DataFrame(map(vars, advice.path))
    years = path["year"]
    efforts = [Line(_ADVICE, years, path["effort"]), Line(_UNCHANGED, years, [1] * len(path))]
    panels = [
        Panel("Effort, as a multiple of today's", efforts),
        Panel("Profit, as a share of today's net revenue", _lines(path, "profit")),
    ]
    return panels_figure(panels, across=_YEARS)
