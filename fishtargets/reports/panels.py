"""Small plots side by side, each with lines and their intervals."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import ArrayLike

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.reports.style import COLOURS, DANGER, PALE, label, legend_below, tidy_axes

MOST_PANELS, MOST_LINES = 24, 10
# More bands than this merge into grey.
MOST_BANDS = 2
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))


class Line(NamedTuple):
    name: str
    across: ArrayLike
    up: ArrayLike
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    dots: bool = False


def ribbon(name: str, across: ArrayLike, replicates: Floats) -> Line:
    """The median and central 90% of values with a column a replicate."""
    middle, lower, upper = np.quantile(replicates, (0.5, *INTERVAL), axis=1)
    return Line(name, across, middle, lower, upper)


def banded(name: str, rows: pd.DataFrame, column: str, across: str = "year") -> Line:
    """A column, between its `_lower` and `_upper`."""
    return Line(name, rows[across], rows[column], rows[f"{column}_lower"], rows[f"{column}_upper"])


class Panel(NamedTuple):
    title: str
    lines: Sequence[Line]
    limit: float | None = None
    across: str = ""
    target: float | None = None


def _draw_intervals(axes: Axes, lines: Sequence[tuple[Line, str]], over_time: bool) -> None:
    """Bands if there are few. Otherwise, a bar for each line's last year."""
    for place, (line, colour) in enumerate(lines):
        across, up, lower, upper = map(np.asarray, line[1:5])
        if len(lines) <= MOST_BANDS:
            axes.fill_between(across, lower, upper, color=colour, alpha=0.16, lw=0)
        elif over_time:
            beside = across[-1] + (0.06 + 0.04 * place) * np.ptp(across)
            axes.plot([beside, beside], [lower[-1], upper[-1]], color=colour, linewidth=2)
            axes.plot(beside, up[-1], "_", color="white", markersize=3)


def panels_figure(
    panels: Sequence[Panel], up: str = "", across: str = "Year", same_scale: bool = False
) -> Figure:
    """Lines of one name look alike in every panel. Past the limits, the title says so."""
    shown = panels[:MOST_PANELS]
    names = list(dict.fromkeys(line.name for panel in shown for line in panel.lines))
    looks: Mapping[str, tuple[str, object]] = dict(
        zip(names[:MOST_LINES], zip(cycle(COLOURS), cycle(_DASHES)), strict=False)
    )
    wide = min(len(shown), 2 if len(shown) == 4 else 3 if len(shown) < 10 else 4)
    high = math.ceil(len(shown) / wide)
    figure = Figure(figsize=(7.2, 1.1 + high * (0.7 + 2.4 / wide)), layout="constrained")
    handles: dict[str, Artist] = {}
    for index, panel in enumerate(shown, 1):
        axes = tidy_axes(figure.add_subplot(high, wide, index))
        for line in (line for line in panel.lines if line.name in looks):
            colour, dash = looks[line.name]
            style = {"linestyle": "", "marker": "."} if line.dots else {"linestyle": dash}
            [handles[line.name]] = axes.plot(line.across, line.up, color=colour, **style)
        ranged = [
            (line, looks[line.name][0])
            for line in panel.lines
            if line.name in looks and line.lower is not None and line.upper is not None
        ]
        _draw_intervals(axes, ranged, over_time=not panel.across)
        if panel.limit:
            handles["Limit reference point"] = axes.axhline(panel.limit, color=DANGER, linewidth=1)
            axes.axhspan(0, panel.limit, color=DANGER, alpha=0.07, lw=0)
        if panel.target:
            handles["Target"] = axes.axhline(panel.target, color=PALE, linewidth=4, zorder=0)
        axes.set_title(label(panel.title, 96 // wide), fontsize=9)
        axes.set_xlabel(label(panel.across), fontsize=9)
        low, top = axes.dataLim.intervaly
        axes.set_ylim(
            min(1.08 * low, 0), 1.08 * max(top, panel.limit or 0, panel.target or 0) or None
        )
        axes.xaxis.set_major_locator(
            MaxNLocator(12 // wide if wide > 1 else 8, integer=not panel.across)
        )
        if max(top, -low) >= 10_000:
            axes.yaxis.set_major_formatter(EngFormatter(sep=""))
        if abs(axes.dataLim.intervalx).max() >= 10_000 and panel.lines:
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        if index > len(shown) - wide and not panel.across:
            axes.set_xlabel(across, fontsize=9)
    if same_scale:
        ends = np.array([axes.get_ylim() for axes in figure.axes])
        for axes in figure.axes:
            axes.set_ylim(ends.min(), ends.max())
    figure.supylabel(up, fontsize=9)
    if len(panels) > MOST_PANELS or len(names) > MOST_LINES:
        figure.suptitle(
            f"At most {MOST_PANELS} panels and {MOST_LINES} lines are shown", fontsize=9
        )
    handles.pop("", None)
    if handles:
        columns = 2 if max(map(len, handles)) > 22 else 4
        labels = [label(name, 44) for name in handles]
        legend_below(figure, columns, handles=list(handles.values()), labels=labels)
    return figure
