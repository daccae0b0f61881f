"""Results on standard output, and progress on standard error."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

from fishtargets.base.notices import as_json
from fishtargets.reports.result import Display
from fishtargets.reports.terminal import paragraph, part_blocks


def emit(form: str, shown: Display, written: Sequence[str | None] = ()) -> None:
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
        from fishtargets.tables.csv_writing import csv_text

        flat = [
            {key: value for key, value in row.items() if not isinstance(value, list | tuple | dict)}
            for row in shown.rows
        ]
        click.echo(csv_text(flat).encode("utf-8", "backslashreplace"), nl=False)
        asides = [warnings, notes, *asides]
    else:
        # Warnings come first, where a long table cannot hide them.
        click.echo("\n\n".join(filter(None, [warnings, *part_blocks(shown.parts), notes])))
    for text in filter(None, asides):
        click.echo(text, err=True)
    if shown.failed:
        raise SystemExit(1)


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
