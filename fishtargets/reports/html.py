"""Filling in the HTML templates."""

import base64
import io
import threading
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fishtargets.base.wording import printable
from fishtargets.reports.headings import settings_in_words
from fishtargets.reports.result import Outline, Part, Result, TextTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWING = threading.Lock()  # matplotlib's settings are global.
ASSETS = Path(__file__).with_name("assets")


def render(template: str, folder: Path = ASSETS, **values: Any) -> str:
    """Every value is escaped, so users' text stays text."""
    return _templates(folder).get_template(template).render(**values)


@cache
def _templates(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, ASSETS]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(printable=printable)
    return environment


def saved(figure: "Figure", form: str, **options: Any) -> bytes:
    from matplotlib import rc_context

    stream = io.BytesIO()
    with (
        _DRAWING,
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "fishtargets"}),
        warnings.catch_warnings(),
    ):
        # The browser draws the text, with fonts for scripts that matplotlib lacks.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(stream, format=form, **options)
    return stream.getvalue()


def as_image(figure: "Figure") -> str:
    """An address that holds the figure. As an image, an SVG can neither run nor load anything."""
    drawn = saved(figure, "svg", metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(drawn).decode()}"


def _drawn(parts: Iterable[Part]) -> list[tuple[Part, TextTable | None, dict[str, str]]]:
    return [
        (part, part.shown(), {name: as_image(draw()) for name, draw in part.plots.items()})
        for part in parts
        if not part.terminal_only
    ]


def parts_html(parts: Iterable[Part]) -> str:
    return render("parts.html", parts=_drawn(parts))


def result_html(result: Result, outline: Outline) -> str:
    made, parts = settings_in_words(result.provenance), _drawn(outline.parts)
    return render("result.html", result=result, outline=outline, parts=parts, made=made)
