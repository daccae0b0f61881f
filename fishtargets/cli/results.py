"""Printing a `Result`."""

from collections.abc import Iterable, Iterator

from fishtargets.cli.terminal import columns, emit, paragraph, topics, wrote
from fishtargets.reports.result import Part, Result, main_rows, outline


def show(form: str, result: Result, *written: str | None) -> None:
    whole = result.to_dict() if form == "json" else vars(result)
    emit(form, whole, main_rows(result), lambda: _lines(result))
    wrote(*written)


def _lines(result: Result) -> Iterator[str]:
    yield from topics(result.summary)
    yield from part_lines(outline(result).parts)


def part_lines(parts: Iterable[Part]) -> Iterator[str]:
    for part in parts:
        if not part.report_only and (table := part.shown()):
            yield from ("", paragraph(part.title), "") if part.title else ("",)
            sides = "".join("r" if numeric else " " for numeric in table.numeric)
            yield from columns(table.headings, table.rows, sides)
            if table.left_out:
                yield f"... and {table.left_out:,} more rows, in --format json."
            if part.remark:
                yield paragraph(part.remark)
