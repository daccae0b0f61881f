"""`validate`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import click

import fishtargets
from fishtargets.base.frames import records
from fishtargets.cli import options
from fishtargets.cli.terminal import Row, columns, emit, paragraph


@click.command()
@click.option(
    "--only",
    metavar="[pascoe|sessf|skipjack|doyen|dowling|robustness]",
    help="One paper, or advice from status in an age-structured world.",
)
@click.option("--data", metavar="DIR", help="Outside data, for the checks that need any.")
@options.form
def validate(form: str, **given: Any) -> None:
    """
    Recompute the papers' tables beside the published figures.

    Exits 1 if a check fails.
    """
    checks = records(fishtargets.validate(**given))
    emit(form, {"checks": checks}, checks, lambda: _lines(checks))
    if any(check["status"] == "failed" for check in checks):
        raise SystemExit(1)


def _lines(checks: Sequence[Row]) -> Iterator[str]:
    notes = list(dict.fromkeys(check["note"] for check in checks if check["note"]))
    cells = (
        (
            check["name"],
            _figure(check["published"]),
            _figure(check["measured"]),
            check["status"] + (f" [{notes.index(check['note']) + 1}]" if check["note"] else ""),
        )
        for check in checks
    )
    yield from columns(("check", "published", "measured", "status"), cells, " rr")
    yield ""
    for number, note in enumerate(notes, 1):
        yield paragraph(f"[{number}] {note}", hang="    ")
    tally = Counter(
        "calibrated" if c["calibrated"] and c["status"] == "ok" else c["status"] for c in checks
    )
    yield ""
    yield ", ".join(
        f"{tally[status]} {status}" for status in ("ok", "differs", "failed", "skipped")
    ) + f"; {tally['calibrated']} calibrated, which validate nothing" * bool(tally["calibrated"])


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
