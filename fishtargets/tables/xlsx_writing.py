"""Writing xlsx workbooks in which users' text stays text."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from fishtargets.base.wording import printable

_WIDEST = 70


def new_workbook() -> Any:
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def add_worksheet(
    book: Any, title: str, headers: Sequence[str], rows: Iterable[Iterable[Any]]
) -> Any:
    sheet = book.create_sheet(title)
    widths = [10] * len(headers)
    wrapped = Alignment(wrap_text=True, vertical="top")
    for number, row in enumerate([headers, *rows], 1):
        for index, value in enumerate(row):
            if value is None or value == "":
                continue
            cell = sheet.cell(
                number, index + 1, printable(value) if isinstance(value, str) else value
            )
            if isinstance(value, str):
                cell.data_type = "s"
                if value[0] in "=+-@":
                    cell.quotePrefix = True  # So that editing the cell does not run it either.
                if len(value) > _WIDEST:
                    cell.alignment = wrapped
                widths[index] = max(widths[index], min(len(value) + 3, _WIDEST))
            elif isinstance(value, float):
                cell.number_format = "0.000"
    for index, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.cell(1, index).font = Font(bold=True, color="FFFFFF")
        sheet.cell(1, index).fill = PatternFill("solid", fgColor="12405C")
    sheet.freeze_panes = "A2"
    return sheet


def write_workbook(path: Path, tables: Mapping[str, Sequence[Mapping[str, Any]]]) -> None:
    """A worksheet for each table that has rows."""
    book = new_workbook()
    for title, rows in tables.items():
        if rows:
            add_worksheet(book, title, list(rows[0]), (row.values() for row in rows))
    book.save(path)
