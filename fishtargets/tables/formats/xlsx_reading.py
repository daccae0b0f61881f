"""The worksheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time, timedelta
from functools import partial
from html import escape, unescape
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from fishtargets.tables.formats.grid import UNCALCULATED, as_text, check_size
from fishtargets.tables.formats.workbooks import Cells, Worksheet, date_text, number_text, raised

# Strict Open XML differs from the usual kind in the names of its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_SUPERSCRIPT = re.compile(
    rb'(vertAlign val="superscript"\s*/>(?:\s*<[^<>]*/>){0,20}\s*</(?:\w+:)?rPr>\s*<[^<>]*>)([^<]*)'
)
_FORMULA = re.compile(
    rb"<(?:\w+:)?c(?: ([^<>]*))?>\s*<(?:\w+:)?f(?: [^<>]*)?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?(?:v|is)\b[^<>]*>([^<]*))?"
)


@contextmanager
def worksheets(content: bytes) -> Iterator[list[Worksheet]]:
    stream = _made_plain(content)
    with zipfile.ZipFile(stream) as archive, warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it drops; only values matter here.
        warnings.simplefilter("ignore", UserWarning)
        stale = any(
            re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name))
            for name in archive.namelist()
            if name.endswith("workbook.xml")
        )
        book = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            yield [
                Worksheet(s.title, s.sheet_state == "visible", partial(_cells, s, archive, stale))
                for s in book.worksheets
            ]


def _made_plain(content: bytes) -> io.BytesIO:
    """In the usual namespaces, and with raised digits kept apart, as openpyxl drops all fonts."""

    def raise_digits(run: re.Match[bytes]) -> bytes:
        return run[1] + escape(raised(unescape(run[2].decode()))).encode()

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = map(archive.read, archive.namelist())
        if not any(b"purl.oclc.org" in part or b'"superscript"' in part for part in parts):
            return io.BytesIO(content)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as copy:
            for name in archive.namelist():
                part = _STRICT.sub(_USUAL, archive.read(name))
                copy.writestr(name, _SUPERSCRIPT.sub(raise_digits, part))
    return stream


def _cells(sheet: Any, archive: zipfile.ZipFile, stale: bool) -> Cells:
    sheet.reset_dimensions()  # Some programs state too small a range.
    # Read-only worksheets do not tell of merged cells, hidden rows or formulas.
    markup = archive.read(sheet._worksheet_path)
    check_size(f"worksheet {sheet.title}", 0, 0, markup.count(b"<c "))
    pending = set(_uncalculated(markup, stale))
    hidden = re.search(rb'<(\w+:)?(row|col) [^<>]{0,500}hidden="(1|true)"', markup)
    rows = ([_text(cell, pending) for cell in row] for row in sheet.rows)
    return Cells(rows, _merged(markup), bool(hidden))


def _uncalculated(markup: bytes, stale: bool) -> Iterator[str]:
    """
    The cells whose formula has no result. Programs that cannot calculate leave it out, or store 0
    and mark the workbook as `stale`, to be calculated when it opens.
    """
    for attributes, saved, value in _FORMULA.findall(markup):
        empty_text = saved and b't="str"' in attributes and not stale
        if (not value and not empty_text and b"inlineStr" not in attributes) or (
            stale and value == b"0"
        ):
            if not (reference := re.search(rb'\br="(\w+)"', attributes)):
                raise ValueError("it has formulas with no saved result")
            yield reference[1].decode()


def _merged(markup: bytes) -> dict[int, list[tuple[int, int]]]:
    starts: dict[int, list[tuple[int, int]]] = {}
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', markup):
        column, first, _, last = (int(end or 0) for end in range_boundaries(reference.decode()))
        if last > first:
            starts.setdefault(first, []).append((column - 1, last))
    return starts


def _text(cell: Any, uncalculated: set[str]) -> str:
    if uncalculated and getattr(cell, "coordinate", "") in uncalculated:
        return UNCALCULATED
    if (value := cell.value) is None:
        return ""
    if isinstance(value, date | time | timedelta):
        return date_text(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_text(value, cell.number_format)
    return as_text(value)
