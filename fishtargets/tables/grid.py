"""The cells of a file as text, before anything is known about what they mean."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from fishtargets.base.errors import InputError

MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
HEADER_SEARCH_ROWS = 50
MAYBE_THOUSANDS = r"[1-9]\d{0,2}\.\d{3}"
TEXT = pd.StringDtype("pyarrow")


def as_text(value: object) -> str:
    if isinstance(value, str):
        # Arrow refuses half of a surrogate pair, which JSON can hold.
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if isinstance(value, dict):
        return " ".join(f"{key}:{weight}" for key, weight in value.items())
    if isinstance(value, float | np.floating) and np.isfinite(value):
        # The exponent keeps a stored 1.234 from being read as thousands.
        text = repr(float(value)).removesuffix(".0")
        return f"{text}e0" if re.fullmatch(MAYBE_THOUSANDS, text) else text
    return str(value)


def check_size(source: str, rows: int, columns: int, cells: int = 0) -> None:
    for size, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, MOST_CELLS, "cells"),
    ):
        if size > most:
            raise InputError(f"{source} has more than the limit of {most:,} {what}")


class Grid:
    """Rows of any length. They are held flat, which is several times faster than a list a row."""

    def __init__(self, rows: Iterable[Sequence[str]], source: str) -> None:
        cells: list[str] = []
        lengths: list[int] = []
        for row in rows:
            cells += row
            lengths.append(len(row))
            if len(row) > MOST_COLUMNS or not len(lengths) % 1024:
                check_size(source, len(lengths) - HEADER_SEARCH_ROWS, len(row), len(cells))
        self.lengths = np.array(lengths, dtype=np.int64)
        self._starts = np.cumsum(self.lengths) - self.lengths
        cells.append("")  # What a short row has in the columns that it does not reach.
        self._cells = cells
        self._array = pd.arrays.ArrowStringArray(pa.array(cells, pa.large_string()))

    def __len__(self) -> int:
        return self.lengths.size

    def row(self, index: int) -> list[str]:
        start = self._starts[index]
        return self._cells[start : start + self.lengths[index]]

    def column(self, position: int, first_row: int) -> "pd.Series[str]":
        index = np.where(self.lengths > position, self._starts + position, len(self._cells) - 1)
        return pd.Series(self._array.take(index[first_row:]))
