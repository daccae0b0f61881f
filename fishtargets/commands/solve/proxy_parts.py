"""How the test of proxy targets is shown."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.model.optimise.targets import OWN_MODEL, DrawnCompromises
from fishtargets.reports.result import Part, lazy_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def proxy_parts(
    tables: Mapping[str, pd.DataFrame], msy_depletion: float, drawn: DrawnCompromises | None
) -> list[Part]:
    reached, remark = (
        tables["proxy_stocks"],
        "Distances are shares of the target; the mean is weighted by revenue.",
    )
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

    def boxes(panels: Mapping[str, Floats], rows: list[str], *rest: Any) -> Any:
        return lazy_plot("fishtargets.reports.boxes", "boxes_figure", panels, rows, *rest)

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
    figure.axes[0].axline((0, 0), slope=1, color="grey", linewidth=0.8)
    figure.axes[0].set(xlim=(0, 1.02), ylim=(0, 1.02))
    return figure


def _gaps_figure(drawn: DrawnCompromises) -> "Figure":
    from fishtargets.reports.scatter import Points, scatter_figure

    points = Points("A draw", *(100 * drawn.profit_gap(name) for name in ("network", "tree")))
    figure = scatter_figure([points], f"Network's profit against {OWN_MODEL}, %", "Tree's, %")
    figure.axes[0].lines[0].set(markersize=3, alpha=0.4)
    figure.axes[0].axline((0, 0), slope=1, color="grey", linewidth=0.8)
    return figure
