"""Shares from 0 to 1 over two dimensions. Darker is more, so they survive a greyscale printer."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from fishtargets.base.arrays import Floats
from fishtargets.reports.style import DANGER, INK, PALE, label, legend_below, new_plot

MOST_MAPS = 12


class Map(NamedTuple):
    """`values` has a row for each place across. `marks` are named points."""

    title: str
    values: Floats
    marks: Mapping[str, Sequence[float]]


def maps_figure(
    maps: Sequence[Map], places: Sequence[Floats], labels: Sequence[str], level: float, unit: str
) -> Figure:
    """The dashed line is the contour at `level`."""
    shown = maps[:MOST_MAPS]
    wide = min(len(shown), 3)
    high = math.ceil(len(shown) / wide)
    figure = Figure(figsize=(7.2, 1.3 + high * min(5.6 / wide, 3)), layout="constrained")
    markers = dict(zip(dict.fromkeys(n for each in shown for n in each.marks), cycle("Xo^sD")))
    handles = {}
    for index, each in enumerate(shown):
        axes, values = figure.add_subplot(high, wide, index + 1), each.values.T
        mesh = axes.pcolormesh(*places, values, cmap="Blues", vmin=0, vmax=1, rasterized=True)
        if values.min() < level < values.max() and min(values.shape) > 1:
            axes.contour(*places, values, [level], colors=DANGER, linestyles="--", linewidths=1)
        for name, point in each.marks.items():
            inside = [np.clip(at, on.min(), on.max()) for at, on in zip(point, places, strict=True)]
            beyond = not np.allclose(inside, point)
            [handles[f"{name} (off the map, past this edge)" if beyond else name]] = axes.plot(
                *inside, markers[name], color=PALE if beyond else "white", mec=INK, clip_on=False
            )
        axes.set_title(label(each.title), fontsize=9)
        axes.set_xlabel(label(labels[0]) if index >= len(shown) - wide else "", fontsize=9)
        axes.set_ylabel("" if index % wide else label(labels[1]), fontsize=9)
        axes.tick_params(labelsize=8)
        for axis, ticks in zip((axes.xaxis, axes.yaxis), places, strict=True):
            if abs(ticks).max() >= 10_000:
                axis.set_major_formatter(EngFormatter(sep=""))
    figure.colorbar(mesh, ax=figure.axes, label=f"{unit} (dashed: {level:g})", shrink=0.9)
    if len(maps) > MOST_MAPS:
        figure.suptitle(f"The first {MOST_MAPS} of {len(maps)}", fontsize=9)
    legend_below(figure, 4, handles=list(handles.values()), labels=list(handles))
    return figure


def matrix_figure(values: Floats, rows: Sequence[str], columns: Sequence[str], up: str) -> Figure:
    """A row an option and a column a group. Each cell has its figure in it."""
    figure, axes = new_plot(7.2, 2.0 + 0.28 * len(rows))
    low = min(float(values.min()), 0.99)
    axes.imshow(values, cmap="Blues", vmin=low, vmax=1 + (1 - low), aspect="auto")
    if len(columns) <= 14:
        for (row, column), value in np.ndenumerate(values):
            axes.text(column, row, f"{value:.0%}", ha="center", va="center", fontsize=8, color=INK)
    axes.hlines(np.arange(len(rows) - 1) + 0.5, -0.5, len(columns) - 0.5, color="white")
    axes.vlines(np.arange(len(columns) - 1) + 0.5, -0.5, len(rows) - 0.5, color="white")
    axes.set_xticks(
        range(len(columns)), [label(name, 24) for name in columns], rotation=35, ha="right"
    )
    axes.set_yticks(range(len(rows)), [label(name, 40) for name in rows])
    axes.set(xlabel="Each group's score, as a share of its favourite's", ylabel=up)
    return figure
