"""The plots of `fit`."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator
from scipy.stats import norm

from fishtargets.assessment.fitting.diagnostics import PRIOR_NAMES, StockFit
from fishtargets.assessment.fitting.posterior import Posterior
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.base.wording import format_figures
from fishtargets.model.growth import PellaTomlinson
from fishtargets.reports.panels import MOST_PANELS, Line, Panel, banded, panels_figure
from fishtargets.reports.scatter import shade_kobe
from fishtargets.reports.style import (
    COLOURS,
    GREY,
    INK,
    MAIN,
    PALE,
    label,
    legend_below,
    new_plot,
    tidy_axes,
)

Look = dict[str, Any]


def _mark(figure: Figure, height: float) -> Figure:
    for axes in figure.axes:
        axes.axhline(height, color=GREY, linewidth=0.8, zorder=0)
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.1 * height))
    return figure


def best_fit_figure(years: pd.DataFrame) -> Figure:
    panels = []
    for name, own in years.groupby("stock", sort=False):
        lines = [
            Line("Fitted", own.year, own.fitted),
            Line("Data", own.year, own["index"], dots=True),
        ]
        panels.append(Panel(f"{name}: index", lines))
        if years.stock.nunique() == 1:
            panels.append(Panel("Catch", [Line("Data", own.year, own.catch, dots=True)]))
    return panels_figure(panels)


def history_figure(history: pd.DataFrame) -> Figure:
    panels = [
        Panel(title, [banded("Median and 90% interval", history, column)])
        for title, column in (("B/B_MSY", "ratio"), ("F/F_MSY", "f_fmsy"))
    ]
    return _mark(panels_figure(panels), 1)


def indices_figure(observations: pd.DataFrame) -> Figure:
    panels = []
    for name, own in observations.groupby("index", sort=False):
        data = Line("Data", own.year, own.observed, dots=True)
        panels.append(Panel(str(name), [banded("Fitted, with 90% interval", own, "fitted"), data]))
    return panels_figure(panels)


def residuals_figure(observations: pd.DataFrame) -> Figure:
    each = list(observations.groupby("index", sort=False))
    panels = [Panel(str(name), [Line("", own.year, own.residual, dots=True)]) for name, own in each]
    figure, reach = panels_figure(panels, "ln(data / fitted)"), observations.residual.abs().max()
    for axes, (_, own) in zip(figure.axes, each[:MOST_PANELS], strict=True):
        axes.vlines(own.year, 0, own.residual, color=MAIN, linewidth=0.8)
        axes.set_ylim(-1.1 * reach - 0.01, 1.1 * reach + 0.01)
    return _mark(figure, 0)


def kobe_figure(posterior: Posterior) -> Figure:
    figure, axes = new_plot(7.2, 4.6)
    years, ratio, f_fmsy = posterior.series.years, posterior.ratio[:-1], posterior.f_fmsy
    across, up = np.median(ratio, axis=1), np.median(f_fmsy, axis=1)
    cloud: Look = {"color": GREY, "alpha": 0.35, "markersize": 3, "label": f"Draws for {years[-1]}"}
    axes.plot(ratio[-1, :500], f_fmsy[-1, :500], ".", **cloud)
    axes.plot(across, up, ".-", color=INK, linewidth=1, label="Median, year by year")
    look: Look = {"color": "white", "markeredgecolor": INK, "markersize": 9}
    for at, marker in ((0, "s"), (-1, "o")):
        axes.plot(across[at], up[at], marker, label=str(years[at]), **look)
    axes.set_xlim(0, 1.08 * max(across.max(), np.quantile(ratio[-1], 0.99)))
    axes.set_ylim(0, 1.08 * max(up.max(), np.quantile(f_fmsy[-1], 0.98)))
    axes.set(xlabel="B/B_MSY at the start of the year", ylabel="F/F_MSY")
    shade_kobe(axes)
    legend_below(figure, 4)
    return figure


def production_figure(posterior: Posterior) -> Figure:
    figure, axes = new_plot(7.2, 4.0)
    drawn, depletion = posterior.parameters, np.linspace(1e-4, 1, 100)
    surplus = (
        drawn.growth * drawn.capacity * PellaTomlinson(drawn.shape).surplus(depletion[:, None])
    )
    middle, lower, upper = np.quantile(surplus, (0.5, *INTERVAL), axis=1)
    axes.fill_between(depletion, lower, upper, color=PALE, linewidth=0)
    axes.plot(depletion, middle, color=MAIN, label="Surplus production, with 90% interval")
    path, catch = np.median(posterior.biomass / drawn.capacity, axis=1)[:-1], posterior.series.catch
    axes.plot(path, catch, ".-", color=COLOURS[1], linewidth=0.8, label="Catch, year by year")
    for at in (0, -1):
        year = str(posterior.series.years[at])
        axes.annotate(year, (path[at], catch[at]), (4, 4), textcoords="offset points", fontsize=9)
    axes.set(xlabel="B/B0", ylabel="Catch or production in a year", xlim=(0, None), ylim=(0, None))
    axes.yaxis.set_major_formatter(lambda value, _: format_figures(value))
    legend_below(figure, 2)
    return figure


def retrospective_figure(peels: pd.DataFrame, fit: StockFit) -> Figure:
    figure = Figure(figsize=(7.2, 3.4), layout="constrained")
    recent = peels[peels.year > peels.year.max() - 20]
    for at, (title, column) in enumerate((("B/B_MSY", "ratio"), ("F/F_MSY", "f_fmsy")), 1):
        axes = tidy_axes(figure.add_subplot(1, 2, at))
        for removed, own in recent.dropna(subset=column).groupby("years_removed"):
            name = "All years" if removed == 0 else "Without the last 1 to 5"
            look: Look = (
                {"color": MAIN, "linewidth": 0.9} if removed else {"color": INK, "linewidth": 2}
            )
            shown = name if at == 1 and removed in (0, 1) else None
            axes.plot(
                own.year, own[column], marker="o", markevery=[-1], markersize=4, label=shown, **look
            )
        rho = fit.mohns_rho(column)
        axes.set_title(title + ("" if math.isnan(rho) else f": Mohn's rho {rho:+z.2f}"), fontsize=9)
        axes.set_ylim(0, 1.08 * recent[column].max() or None)
        axes.set_xlabel("Year", fontsize=9)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    legend_below(figure, 2)
    return figure


def priors_figure(posterior: Posterior) -> Figure:
    free = {name: prior for name, prior in posterior.priors.items() if prior.log_sd}
    figure = Figure(figsize=(7.2, 2.3), layout="constrained")
    for at, (name, prior) in enumerate(free.items(), 1):
        axes = tidy_axes(figure.add_subplot(1, len(free), at))
        heights, edges = np.histogram(np.log(posterior.figures[name]), 25, density=True)
        bars = axes.stairs(heights, np.exp(edges), fill=True, color=PALE)
        scores = np.linspace(-3, 3, 100)
        values = prior.median * np.exp(prior.log_sd * scores)
        [curve] = axes.plot(values, norm.pdf(scores) / prior.log_sd, "--", color=INK)
        if at == 1:
            bars.set_label("With the series")
            curve.set_label("Prior")
        axes.set(xscale="log", yticks=[])
        axes.spines["left"].set_visible(False)
        ticks = [float(f"{prior.median * math.exp(prior.log_sd * s):.2g}") for s in (-2.2, 0, 2.2)]
        axes.set_xticks(ticks, [_short(tick) for tick in ticks], fontsize=8)
        axes.set_xticks([], minor=True)
        axes.set_title(label(PRIOR_NAMES[name]), fontsize=9)
    legend_below(figure, 2)
    return figure


def _short(value: float) -> str:
    return EngFormatter(sep="")(value) if value >= 1000 else f"{value:g}"
