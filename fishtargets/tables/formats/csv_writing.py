"""Rows as CSV in which users' text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from fishtargets.base.wording import printable


def inert(value: object) -> object:
    """
    A spreadsheet runs a cell that starts like a formula; an apostrophe makes it text.
    Control characters are spelt out, as the file may be printed in a terminal.

    >>> inert("=1+1"), inert("cod"), inert(-1.5)
    ("'=1+1", 'cod', -1.5)
    """
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text


def csv_text(rows: Sequence[Mapping[str, Any]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows([map(inert, row) for row in rows[:1]])
    writer.writerows([inert(value) for value in row.values()] for row in rows)
    return stream.getvalue()
