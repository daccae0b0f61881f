"""From the bytes of an xlsx workbook to rows of cells."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from fishtargets.base.errors import InputError, did_you_mean, must_be, quote
from fishtargets.base.notices import notice
from fishtargets.base.wording import join_words
from fishtargets.tables.files import read_bytes
from fishtargets.tables.grid import HEADER_SEARCH_ROWS, Grid, as_text, check_size
from fishtargets.tables.headers import Schema
from fishtargets.tables.reader import MOST_BYTES

MOST_UNPACKED_BYTES = 100_000_000
MOST_PARTS = 2000
UNCALCULATED = "(a formula with no saved result: open and save the workbook)"


def read_workbook(
    content: bytes, source: str, schema: Schema, wanted: str | None
) -> tuple[Grid, str, list[str]]:
    """The cells of one worksheet, what to call it in messages, and any warnings."""
    with _unpacked(content, source) as archive:
        return _read(content, archive, source, schema, wanted)


def top_rows(path: Path, count: int) -> dict[str, list[tuple[Any, ...]]]:
    """The first rows of each worksheet, by title."""
    content = read_bytes(path, MOST_BYTES)
    if not content.startswith(b"PK"):
        raise InputError(
            f"{path} is one table, but several are needed. Give a folder or a workbook"
        )
    with (
        _unpacked(content, str(path)),
        closing(load_workbook(io.BytesIO(content), read_only=True, keep_links=False)) as book,
    ):
        return {s.title: list(itertools.islice(s.values, count)) for s in book.worksheets}


@contextmanager
def _unpacked(content: bytes, source: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; only values matter here.
            warnings.simplefilter("ignore", UserWarning)
            _check_archive(archive, source)
            yield archive
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zip, XML or openpyxl.
        raise InputError(
            f"{source} is not a readable xlsx workbook ({error}). Save it again, as xlsx or CSV"
        ) from error


def _check_archive(archive: zipfile.ZipFile, source: str) -> None:
    parts = archive.infolist()
    # zipfile stops at a part's stated size, so the stated sizes can be trusted.
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB or "
            f"{MOST_PARTS:,} parts. Copy the table to a new workbook, or save it as CSV"
        )
    if "[Content_Types].xml" not in archive.namelist():
        raise InputError(f"{source} is a zip or ods file, not a workbook. Save it as xlsx or CSV")


def _read(
    content: bytes, archive: zipfile.ZipFile, source: str, schema: Schema, wanted: str | None
) -> tuple[Grid, str, list[str]]:
    def opened(results: bool) -> Any:
        stream = io.BytesIO(content)
        return closing(load_workbook(stream, read_only=True, data_only=results, keep_links=False))

    with opened(results=True) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state too small a range.
        sheet = _choose(book.worksheets, source, schema, wanted)
        name = f"{source}, worksheet {quote(sheet.title)}" if len(book.worksheets) > 1 else source
        # Read-only worksheets do not tell of merged cells, hidden rows or formulas.
        markup = archive.read(sheet._worksheet_path)
        check_size(name, 0, 0, markup.count(b"<c "))
        pending = set()
        if re.search(rb"<(\w+:)?f[ >/]", markup):
            with opened(results=False) as formulas:
                twin = formulas[sheet.title]
                twin.reset_dimensions()
                pending = {c.coordinate for row in twin.rows for c in row if c.data_type == "f"}
        grid = Grid(_rows(sheet, pending, _merged(markup)), name)
    hidden = re.search(rb'<(\w+:)?(row|col) [^<>]{0,500}hidden="(1|true)"', markup)
    return grid, name, ([notice("hidden_cells", worksheet=name)] if hidden else [])


def _choose(sheets: list[Any], source: str, schema: Schema, wanted: str | None) -> Any:
    titles = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    if wanted is not None:
        if str(wanted).strip().casefold() not in titles:
            names = join_words([quote(sheet.title) for sheet in sheets], "or")
            raise must_be("worksheet", names, wanted, did_you_mean(wanted, titles)).at(source)
        return titles[str(wanted).strip().casefold()]

    def likeness(sheet: Any) -> int:
        """0 with no key column, 1 with it alone, 2 with other known columns too."""
        top = itertools.islice(sheet.values, HEADER_SEARCH_ROWS)
        headers = [row for row in top if any(c and schema.name_of(c) == schema.key for c in row)]
        return min(max(map(schema.score, headers), default=0), 2)

    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    scores = [likeness(sheet) for sheet in shown]
    best = [sheet for sheet, score in zip(shown, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores):
        raise InputError(
            f"{source}: worksheets {join_words([quote(sheet.title) for sheet in best])} each have "
            f"a {schema.key} column. Choose one with --worksheet"
        )
    return best[0]


def _merged(markup: bytes) -> dict[int, list[tuple[int, int]]]:
    """For each row where cells merged downwards begin: their columns and last rows."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', markup):
        column, first, _, last = (int(end or 0) for end in range_boundaries(reference.decode()))
        if last > first:
            starts.setdefault(first, []).append((column - 1, last))
    return starts


def _rows(
    sheet: Any, formulas: set[str], merged: dict[int, list[tuple[int, int]]]
) -> Iterator[list[str]]:
    """A cell merged down a column holds for all its rows. Empty rows at the end are dropped."""
    carried: dict[int, tuple[str, int]] = {}
    blank_rows = 0
    for number, cells in enumerate(sheet.rows, 1):
        row = [_text(cell, formulas) for cell in cells]
        while row and not row[-1]:
            row.pop()
        if not row:
            blank_rows += 1
            if blank_rows > 2**20:  # More than a worksheet can have.
                return
            continue
        carried = {column: held for column, held in carried.items() if held[1] >= number}
        for column, (text, _) in carried.items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        carried |= {at: (row[at], last) for at, last in merged.get(number, ()) if at < len(row)}
        yield from itertools.repeat([], blank_rows)
        yield row
        blank_rows = 0


def _text(cell: Any, formulas: set[str]) -> str:
    value = cell.value
    if value is None:
        # A formula whose saved result is empty text has the type "str".
        unsaved = cell.data_type == "n" and getattr(cell, "coordinate", "") in formulas
        return UNCALCULATED if unsaved else ""
    if isinstance(value, date | time | timedelta):
        return f"(a date or time; Excel makes these of 5-10, so write 5..10) {value}"
    if isinstance(value, int | float) and not isinstance(value, bool) and "%" in cell.number_format:
        # A quoted or escaped sign is only a label, and does not multiply by 100.
        scales = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return f"{value * (100 if scales else 1):.15g}%"
    return as_text(value)
