"""Rows as CSV in which users' text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any


def inert(value: object) -> object:
    """
    A spreadsheet runs a cell that starts like a formula; an apostrophe makes it text.

    >>> inert("=1+1"), inert("cod"), inert(-1.5)
    ("'=1+1", 'cod', -1.5)
    """
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return f"'{value}"
    return value


def csv_text(rows: Sequence[Mapping[str, Any]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows([list(row) for row in rows[:1]])
    writer.writerows([inert(value) for value in row.values()] for row in rows)
    return stream.getvalue()
