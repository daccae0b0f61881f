"""Writing xlsx workbooks in which users' text stays text."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from fishtargets.base.wording import printable

_WIDEST = 70
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#12405C"}


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """It is made in memory, so that a full disk fails in one place."""
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        yield book
    path.write_bytes(stream.getvalue())


def add_worksheet(
    book: Any,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Iterable[Any]],
    *,
    decimals: str = "0.000",
    narrowest: int = 10,
) -> Any:
    sheet, widths = book.add_worksheet(title), [narrowest] * len(headers)
    heading, rounded = book.add_format(_HEADER), book.add_format({"num_format": decimals})
    # With the quote prefix, editing a cell that starts like a formula does not run it either.
    texts = {
        (long, quoted): book.add_format({"text_wrap": long, "quote_prefix": quoted})
        for long in (False, True)
        for quoted in (False, True)
    }
    for number, row in enumerate([headers, *rows]):
        for index, value in enumerate(row):
            if value is None or value == "":
                continue
            if isinstance(value, str):
                style = texts[len(value) > _WIDEST, value[0] in "=+-@"] if number else heading
                sheet.write_string(number, index, printable(value), style)
                widths[index] = max(widths[index], min(len(value) + 3, _WIDEST))
            else:
                sheet.write(number, index, value, rounded if isinstance(value, float) else None)
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    sheet.freeze_panes(1, 0)
    return sheet


def write_workbook(
    path: Path, tables: Mapping[str, Sequence[Mapping[str, Any]]], opens_on: str = ""
) -> None:
    """A worksheet for each table that has rows."""
    with new_workbook(path) as book:
        for title, rows in tables.items():
            if rows:
                headers = list(dict.fromkeys(key for row in rows for key in row))
                sheet = add_worksheet(book, title, headers, (map(row.get, headers) for row in rows))
                if title == opens_on:
                    sheet.activate()
