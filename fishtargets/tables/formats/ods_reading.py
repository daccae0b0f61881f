"""The worksheets of an OpenDocument spreadsheet."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from odfdo import Document

from fishtargets.tables.formats.grid import MOST_COLUMNS, UNCALCULATED, as_text
from fishtargets.tables.formats.workbooks import (
    MOST_WORKSHEET_ROWS,
    Cells,
    Worksheet,
    date_text,
    number_text,
    raised,
)

_ROWS = "descendant::table:table-row"
_CELLS = "table:table-cell|table:covered-table-cell"


@contextmanager
def worksheets(content: bytes) -> Iterator[list[Worksheet]]:
    document = Document(io.BytesIO(content))

    def styles(test: str) -> set[str]:
        return set(map(str, document.content.xpath(f"//style:style[{test}]/@style:name")))

    hidden = styles("style:table-properties/@table:display='false'")
    position = "style:text-properties/@style:text-position"
    above = styles(f"starts-with({position}, 'super') or substring-before({position}, '%') > 0")
    yield [
        Worksheet(str(table.name), table.style not in hidden, partial(_cells, table, above))
        for table in document.body.tables
    ]


def _cells(table: Any, superscripts: set[str]) -> Cells:
    merged: dict[int, list[tuple[int, int]]] = {}

    def rows() -> Iterator[list[str]]:
        number = 0
        for row in table.get_elements(_ROWS):
            texts: list[str] = []
            blanks = 0
            for cell in row.get_elements(_CELLS):
                # A run of empty cells often reaches the last column, so is added only when needed.
                count = _count(cell, "columns-repeated", MOST_COLUMNS + 1)
                if not (text := _text(cell, superscripts)):
                    blanks += count
                    continue
                texts += [""] * blanks
                if (span := _count(cell, "rows-spanned", MOST_WORKSHEET_ROWS)) > 1:
                    merged.setdefault(number + 1, []).append((len(texts), number + span))
                texts, blanks = texts + [text] * count, 0
                if len(texts) > MOST_COLUMNS:
                    break
            for _ in range(_count(row, "rows-repeated", MOST_WORKSHEET_ROWS)):
                number += 1
                yield list(texts)

    return Cells(rows(), merged, bool(table.xpath("descendant::*[@table:visibility!='visible']")))


def _count(element: Any, what: str, most: int) -> int:
    return min(int(element.get_attribute_string(f"table:number-{what}") or 1), most)


def _text(cell: Any, superscripts: set[str]) -> str:
    attribute = cell.get_attribute_string
    kind, value = attribute("office:value-type"), attribute("office:value")
    shown = " ".join(_shown(line, superscripts) for line in cell.get_elements("text:p"))
    if kind in ("date", "time"):
        return date_text(shown)
    if kind == "boolean" or shown in ("TRUE", "FALSE"):
        return str(attribute("office:boolean-value") == "true" or shown == "TRUE")
    if kind in ("float", "percentage", "currency") and value and not shown.startswith("#"):
        label = '"%"' if shown.endswith("%") else ""
        return number_text(float(value), "%" if kind == "percentage" else label)
    if attribute("table:formula") and kind is None and not cell.get_elements("text:p"):
        return UNCALCULATED
    return as_text(shown or attribute("office:string-value") or "")


def _shown(element: Any, superscripts: set[str]) -> str:
    if element.tag in ("text:s", "text:tab", "text:line-break"):
        return " "
    text = (element.text or "") + "".join(
        _shown(child, superscripts) + (child.tail or "") for child in element.children
    )
    above = element.get_attribute_string("text:style-name") in superscripts
    return raised(text) if above else text
