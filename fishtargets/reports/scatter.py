"""Groups of points, told apart by shape."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fishtargets.base.arrays import Floats
from fishtargets.reports.style import COLOURS, GREY, INK, label, legend_below, new_plot, tidy_axes

MOST_GROUPS, MOST_NAMED = 12, 30
# By each quadrant's lower left corner.
_KOBE_COLOURS = {(1, 0): "#d9ecd9", (0, 1): "#f2cfc9", (0, 0): "#faf3d2", (1, 1): "#fbe3c8"}


class Points(NamedTuple):
    name: str
    across: ArrayLike
    up: ArrayLike


def _looks() -> Iterator[dict[str, Any]]:
    for colour, marker in zip(cycle(COLOURS), cycle("os^Dv<>PX*hp")):
        yield {"color": colour, "marker": marker, "linestyle": "", "alpha": 0.8}


def _legend(figure: Figure, names: Sequence[str]) -> None:
    legend_below(figure, 2 if max(map(len, names)) > 18 else 4)
    if len(names) > MOST_GROUPS:
        figure.suptitle(f"Only the first {MOST_GROUPS} are named", fontsize=9)


def scatter_figure(groups: Sequence[Points], across: str, up: str) -> Figure:
    """With the line on which the two are equal."""
    figure, axes = new_plot(7.2, 4.4)
    for group, look in zip(groups[:MOST_GROUPS], _looks(), strict=False):
        axes.plot(group.across, group.up, label=" " + label(group.name, 44), **look)
    axes.axline((0, 0), slope=1, color="grey", linewidth=0.8)
    axes.set(xlabel=label(across, 80), ylabel=label(up, 60))
    _legend(figure, [group.name for group in groups])
    return figure


def kobe_panels(
    groups: Sequence[Points], across: str, up: str, names: Sequence[str] = ()
) -> Figure:
    """A panel a group, on one scale. `names` are those of each group's points."""
    shown = groups[:MOST_GROUPS]
    wide = min(len(shown), 2 if names else 3)
    high = math.ceil(len(shown) / wide)
    figure = Figure(figsize=(7.2, 0.6 + high * min(5.2 / wide, 3.4)), layout="constrained")
    points = [np.column_stack([group.across, group.up]) for group in shown]
    everything = np.vstack(points)
    right, top = 1.1 * np.max(everything, axis=0, initial=1.8, where=np.isfinite(everything))
    for index, (group, own) in enumerate(zip(shown, points, strict=True), 1):
        axes = tidy_axes(figure.add_subplot(high, wide, index))
        axes.plot(*own.T, "o", color=INK, markersize=4 if names else 2.5, alpha=0.8)
        axes.set(xlim=(0, right), ylim=(0, top))
        shade_kobe(axes)
        axes.set_title(label(group.name, 96 // wide), fontsize=9)
        if names:
            name_points(axes, own, names[:MOST_NAMED], (high, wide))
    figure.supxlabel(across, fontsize=9)
    figure.supylabel(up, fontsize=9)
    if len(groups) > MOST_GROUPS or len(names) > MOST_NAMED:
        figure.suptitle(
            f"At most {MOST_GROUPS} panels and {MOST_NAMED} names are shown", fontsize=9
        )
    return figure


def shade_kobe(axes: Axes) -> None:
    right, top = (max(limits[1], 2) for limits in (axes.get_xlim(), axes.get_ylim()))
    for (left, bottom), colour in _KOBE_COLOURS.items():
        axes.fill_between(
            [left, right if left else 1], bottom, top if bottom else 1, color=colour, zorder=0
        )
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.axvline(1, color=GREY, linewidth=0.8)
    axes.set(xlim=(0, right), ylim=(0, top))


def name_points(
    axes: Axes, points: Floats, names: Sequence[str], panels: tuple[int, int] = (1, 1)
) -> None:
    """Each name goes on the side of its point where it covers least. Set the limits first."""
    assert isinstance(axes.figure, Figure)
    # Sizes are in printer's points, and estimated, as laying the figure out would take far longer.
    size = axes.figure.get_size_inches() * 72 * (0.88, 0.7) / panels[::-1]
    spots = axes.transLimits.transform(points[:MOST_NAMED]) * size
    taken = [(*(spot - 3), *(spot + 3)) for spot in spots]
    for point, spot, name in zip(points, spots, names, strict=False):
        text = label(name, 22)
        wide, high = 4.7 * len(text), 9.0
        offsets = [
            (across, up)
            for gap in (3, 13)
            for up in (gap - 1, -gap - high, -high / 2)
            for across in (4, -4 - wide, -wide / 2)
        ]
        boxes = np.array([(*(spot + each), *(spot + each + (wide, high))) for each in offsets])
        shared = np.minimum(boxes[:, None, 2:], np.array(taken)[:, 2:])
        shared -= np.maximum(boxes[:, None, :2], np.array(taken)[:, :2])
        outside = (boxes[:, :2] < 0).any(axis=1) | (boxes[:, 2:] > size).any(axis=1)
        best = int(np.argmin(shared.clip(0).prod(axis=2).sum(axis=1) + 1000 * outside))
        taken.append(tuple(boxes[best]))
        look: dict[str, Any] = {"fontsize": 8, "va": "bottom", "in_layout": False}
        axes.annotate(text, tuple(point), offsets[best], textcoords="offset points", **look)
    if len(names) > MOST_NAMED:
        axes.set_title(f"Only the first {MOST_NAMED} are named", fontsize=9)


def scatter_panels(
    names: Sequence[str], against: Mapping[str, ArrayLike], values: ArrayLike, up: str
) -> Figure:
    """One point for each name in each panel, on a shared vertical axis."""
    figure = Figure(figsize=(7.2, 3.0 + 0.09 * min(len(names), MOST_GROUPS)), layout="constrained")
    panels = figure.subplots(1, len(against), sharey=True, squeeze=False)[0]
    heights = np.asarray(values)
    for axes, (title, column) in zip(panels, against.items(), strict=True):
        places = np.asarray(column)
        tidy_axes(axes).set_xlabel(label(title), fontsize=9)
        axes.plot(places[MOST_GROUPS:], heights[MOST_GROUPS:], ".", color=GREY)
        named = zip(names[:MOST_GROUPS], places, heights, _looks(), strict=False)
        for name, place, height, look in named:
            in_legend = " " + label(name, 44) if axes is panels[0] else None
            axes.plot(place, height, label=in_legend, **look)
    panels[0].set_ylabel(label(up), fontsize=9)
    _legend(figure, names)
    return figure
