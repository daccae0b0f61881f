"""Filling in the HTML templates."""

import base64
import io
import threading
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fishtargets.base.wording import printable
from fishtargets.reports.result import Outline, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWING = threading.Lock()  # matplotlib's settings are global.
ASSETS = Path(__file__).with_name("assets")


def render(template: str, **values: Any) -> str:
    """Every value is escaped, so users' text stays text."""
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(printable=printable)
    return environment.get_template(template).render(**values)


def as_image(figure: "Figure") -> str:
    """An address that holds the figure. As an image, an SVG can neither run nor load anything."""
    from matplotlib import rc_context

    stream = io.BytesIO()
    with (
        _DRAWING,
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "fishtargets"}),
        warnings.catch_warnings(),
    ):
        # The browser draws the text, with fonts for scripts that matplotlib lacks.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(stream.getvalue()).decode()}"


def result_html(result: Result, outline: Outline) -> str:
    parts = [
        (part, part.shown(), {name: as_image(draw()) for name, draw in part.plots.items()})
        for part in outline.parts
        if not part.terminal_only
    ]
    return render(
        "result.html", result=result, outline=outline, parts=parts, made=result.provenance
    )
