"""What the plots share. Shape and dash carry the meaning, so they survive a greyscale printer."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishtargets.base.wording import printable

INK, MAIN, PALE, DANGER, GREY = "#1b2733", "#12587f", "#c3dbe9", "#a3321f", "#6b7785"
COLOURS = (MAIN, "#c2691d", INK, "#3c8a5b", "#8a4fa3", "#1fa5b8", GREY)


def new_plot(width: float, height: float) -> tuple[Figure, Axes]:
    """Made without pyplot, so it needs no display and leaves no global state."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, tidy_axes(figure.add_subplot())


def tidy_axes(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9, colors=INK)
    return axes


def label(text: str, longest: int = 32) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    text = printable(text)
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def legend_below(figure: Figure, columns: int, **entries: Any) -> None:
    """`entries` are its `handles` and `labels`, if not all that the axes have labelled."""
    figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=9, **entries)
