"""The worksheets of an xls workbook, from Excel 97 to 2003."""

import io
import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import xlrd

from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.formats.workbooks import Cells, Worksheet, date_text, number_text, raised

_SUPERSCRIPT = 1


@contextmanager
def worksheets(content: bytes) -> Iterator[list[Worksheet]]:
    with xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    ) as book:
        yield [Worksheet(s.name, not s.visibility, partial(_cells, book, s)) for s in book.sheets()]


def _cells(book: Any, sheet: Any) -> Cells:
    merged: dict[int, list[tuple[int, int]]] = {}
    for first, last, column, _ in sheet.merged_cells:
        if last > first + 1:
            merged.setdefault(first + 1, []).append((column, last))
    rows = (
        [_text(book, sheet, row, column) for column in range(sheet.row_len(row))]
        for row in range(sheet.nrows)
    )
    lines = itertools.chain(sheet.rowinfo_map.values(), sheet.colinfo_map.values())
    return Cells(rows, merged, any(line.hidden for line in lines))


def _text(book: Any, sheet: Any, row: int, column: int) -> str:
    cell = sheet.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return number_text(cell.value, form.format_str if form else "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return date_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    text, runs = as_text(cell.value), sheet.rich_text_runlist_map.get((row, column), [])
    for (start, font), (end, _) in itertools.pairwise([*runs, (len(text), None)]):
        if book.font_list[font].escapement == _SUPERSCRIPT:
            text = text[:start] + raised(text[start:end]) + text[end:]
    return text
