"""Results on standard output, and progress on standard error."""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import click

from fishtargets.base.wording import printable

Row = Mapping[str, Any]


def emit(form: str, whole: Row, rows: Sequence[Row], table: Callable[[], Iterable[str]]) -> None:
    """Print a result as one JSON object, as the CSV of its main list, or for a person."""
    warnings, notes = (
        [paragraph(f"{word}: {text}", hang="  ") for text in whole.get(key, ())]
        for word, key in (("Warning", "warnings"), ("Note", "notes"))
    )
    if form == "json":
        click.echo(json.dumps(whole, indent=2, allow_nan=False))
    elif form == "csv":
        from fishtargets.tables.csv_writing import csv_text

        flat = [
            {k: v for k, v in r.items() if not isinstance(v, list | tuple | dict)} for r in rows
        ]
        click.echo(csv_text(flat).encode("utf-8", "backslashreplace"), nl=False)
        for line in [*warnings, *notes]:
            click.echo(line, err=True)
    else:
        # Warnings come first, where a long table cannot hide them.
        click.echo(
            "\n\n".join("\n".join(part) for part in (warnings, list(table()), notes) if part)
        )


def paragraph(text: str, indent: str = "", hang: str = "") -> str:
    width = min(max(shutil.get_terminal_size((100, 24)).columns, 40), 100)
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=indent,
        subsequent_indent=indent + hang,
        break_on_hyphens=False,
        break_long_words=False,
    )


def topics(summary: Mapping[str, str]) -> Iterator[str]:
    return (paragraph(f"{topic:13} {text}", hang=" " * 14) for topic, text in summary.items())


def wrote(*files: str | None) -> None:
    for file in filter(None, files):
        click.echo(paragraph(f"Wrote {file}."), err=True)


def columns(headers: Sequence[str], rows: Iterable[Sequence[str]], right: str = "") -> list[str]:
    """Aligned columns. `right` has an `r` for each that is aligned to the right."""
    from rich.cells import cell_len

    heads = [list(map(printable, header.split("\n"))) for header in headers]
    depth = max(map(len, heads))
    top = list(zip(*([""] * (depth - len(head)) + head for head in heads), strict=True))
    body = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*top, *body, strict=True)]
    sides = right.ljust(len(widths))

    def line(row: Sequence[str]) -> str:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        parts = zip(row, gaps, sides, strict=True)
        return "  ".join(g + c if side == "r" else c + g for c, g, side in parts).rstrip()

    return [*map(line, top), line(["-" * width for width in widths]), *map(line, body)]


def _has_blocks() -> bool:
    return (getattr(sys.stdout, "encoding", None) or "").lower().startswith("utf")


def bar(share: float, width: int) -> str:
    if not _has_blocks():
        return "#" * round(share * width)
    whole, eighths = divmod(round(share * width * 8), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()


def sparkline(heights: Sequence[float]) -> str:
    marks = " ▁▂▃▄▅▆▇█" if _has_blocks() else " ..::++##"
    top = max(heights)
    return "".join(marks[max(round(8 * height / top), height >= 0.01)] for height in heights)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(console=Console(stderr=True), redirect_stdout=False) as bars:

        def advance(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield advance
