"""The plots of an evaluation."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.reports.headings import heading
from fishtargets.reports.panels import Panel, panels_figure, ribbon
from fishtargets.reports.scatter import Points, kobe_panels, scatter_panels

_MOST_FLEETS, _MOST_REPLICATES = 6, 100


def _panel(
    spec: FisherySpec, title: str, values: Mapping[str, Floats], **marks: float | None
) -> Panel:
    lines = [
        ribbon(name, spec.first_year + np.arange(len(own)), own) for name, own in values.items()
    ]
    return Panel(title, lines, marks.get("limit"), target=marks.get("target"))


def trajectories(spec: FisherySpec, yearly: Mapping[str, Arrays]) -> Figure:
    """A panel for each stock, and for the fishery's profit and catch."""
    first = next(iter(yearly.values()))
    titles = {
        "profit": "Profit",
        "catch": "Total catch",
        **{f"profit_{fleet}": f"{fleet}: profit" for fleet in spec.fleets[:_MOST_FLEETS]},
    }
    panels = [
        _panel(spec, title, {name: own[key] for name, own in yearly.items()})
        for key, title in titles.items()
        if key in first
    ]
    targets = spec.targets.get("recommended")
    for row, stock in enumerate(spec.stocks):
        values = {n: own.get(f"depletion_{stock}", own["depletion"]) for n, own in yearly.items()}
        target = None if targets is None else targets[row]
        panels.append(_panel(spec, f"{stock}: B/B0", values, limit=spec.limits[row], target=target))
    return panels_figure(panels)


def catches(spec: FisherySpec, yearly: Mapping[str, Arrays]) -> Figure:
    """F/F_MSY times B/B_MSY, which needs no unit."""
    assert spec.growth is not None
    at_msy = np.broadcast_to(spec.growth.msy_depletion, len(spec.stocks))
    panels = []
    for stock, depletion in zip(spec.stocks, at_msy, strict=True):
        caught = {
            name: own[f"f_fmsy_{stock}"] * own[f"depletion_{stock}"] / depletion
            for name, own in yearly.items()
        }
        panels.append(_panel(spec, stock, caught))
    return panels_figure(panels, "Catch, as a multiple of MSY")


def by_strategy(spec: FisherySpec, yearly: Mapping[str, Arrays], key: str) -> Figure:
    """For a sole stock, whose many strategies could not be told apart in one panel."""
    limit = spec.limits[0] if key == "depletion" else None
    panels = [_panel(spec, name, {"": own[key]}, limit=limit) for name, own in yearly.items()]
    return panels_figure(panels, "B/B0" if key == "depletion" else "Catch", same_scale=True)


def trade_offs(means: pd.DataFrame, shown: Sequence[str]) -> Figure:
    reward = "late_profit" if "profit" in means else "catch"
    titles = {key: heading(key).replace("\n", " ") for key in (*shown[:2], shown[-1], reward)}
    against = {title: means[key] for key, title in titles.items() if key != reward}
    return scatter_panels(means["strategy"].tolist(), against, means[reward], titles[reward])


def kobe(
    spec: FisherySpec, yearly: Mapping[str, Arrays], statistics: Mapping[str, Arrays]
) -> Figure:
    if spec.growth is None:
        points = [
            Points(name, own["b_btarget"][:_MOST_REPLICATES], own["f_ftarget"][:_MOST_REPLICATES])
            for name, own in statistics.items()
        ]
        return kobe_panels(points, "B/B_target (a point a replicate)", "F/F_target")
    points = []
    for name, own in yearly.items():
        last = [
            [own[f"{key}_{s}"][-1].mean() for s in spec.stocks] for key in ("depletion", "f_fmsy")
        ]
        points.append(Points(name, np.divide(last[0], spec.growth.msy_depletion), last[1]))
    return kobe_panels(points, "Mean B/B_MSY in the last year", "F/F_MSY", spec.stocks)
