"""Results on standard output, and progress on standard error."""

import json
import re
import sys
import threading
from collections.abc import Sequence
from itertools import takewhile
from typing import Any, Self

import click

from fishtargets.base.notices import as_json
from fishtargets.reports.result import Display
from fishtargets.reports.terminal import paragraph, part_blocks

# The seconds that a run may be silent for.
PATIENCE, _WAITING = 2.0, "working"


def emit(
    form: str, shown: Display, written: Sequence[str | None] = (), details: bool = False
) -> None:
    """Print a result as one JSON object, as the CSV of its main list, or for a person."""
    data = shown.data
    if "warnings" in data and "notices" not in data:
        data = {**data, **as_json(data["warnings"], ())}
    warnings, notes = (
        "\n".join(paragraph(f"{word}: {text}", hang=2) for text in data.get(key, ()))
        for word, key in (("Warning", "warnings"), ("Note", "notes"))
    )
    asides = [paragraph(f"Wrote {file}.") for file in written if file]
    if form == "json":
        click.echo(json.dumps(data, indent=2, allow_nan=False))
    elif form == "csv":
        from fishtargets.tables.formats.csv_writing import csv_text

        flat = [
            {key: value for key, value in row.items() if not isinstance(value, list | tuple | dict)}
            for row in shown.rows
        ]
        click.echo(csv_text(flat).encode("utf-8", "backslashreplace"), nl=False)
        asides = [warnings, notes, *asides]
    else:
        parts = [part for part in shown.parts if not part.report_only]
        # The advice leads. Warnings follow it, where a long table cannot hide them.
        lead = list(takewhile(lambda part: not part.shown() and not part.text, parts))
        lead = lead if sum(bool(part.topics) for part in lead) == 1 else []
        blocks = [*part_blocks(lead), warnings, *part_blocks(parts[len(lead) :], details), notes]
        if not details and (
            more := [p.title for p in parts if p.on_request and (p.shown() or p.text)]
        ):
            names = dict.fromkeys(re.split(r",| \(", title)[0].lower() for title in more)
            blocks.append(paragraph(f"--details adds: {', '.join(names)}."))
        click.echo("\n\n".join(filter(None, blocks)))
    for text in filter(None, asides):
        click.echo(text, err=True)
    if shown.failed:
        raise SystemExit(1)


class Bars:
    """
    Progress on standard error. A run that reports none shows a moving bar once it has lasted a
    while, if someone is watching. Until a bar is needed, rich is not imported.
    """

    def __init__(self) -> None:
        self._bars: Any = None
        self._tasks: dict[str, Any] = {}
        self._lock, self._timer = threading.Lock(), threading.Timer(PATIENCE, self._wait)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._bars is not None:
            self._stop_waiting()
            self._bars.stop()

    def advance(self, stage: str, done: int, total: int) -> None:
        with self._lock:
            self._stop_waiting()
            self._show(stage, done, total)

    def _wait(self) -> None:
        with self._lock:
            if not self._tasks:
                self._show(_WAITING, 0, None)

    def _stop_waiting(self) -> None:
        if _WAITING in self._tasks:
            self._bars.remove_task(self._tasks.pop(_WAITING))

    def _show(self, stage: str, done: int, total: int | None) -> None:
        if self._bars is None:
            from rich.console import Console
            from rich.progress import Progress

            self._bars = Progress(console=Console(stderr=True), redirect_stdout=False)
            self._bars.start()
        if stage not in self._tasks:
            self._tasks[stage] = self._bars.add_task(stage, total=total)
        self._bars.update(self._tasks[stage], completed=done, total=total)
