"""The cells of a file as text, before anything is known about what they mean."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

import numpy as np
import pandas as pd
import pyarrow as pa

from fishtargets.base.errors import check_count

MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
HEADER_SEARCH_ROWS = 50
MAYBE_THOUSANDS = r"[1-9]\d{0,2}\.\d{3}"
UNCALCULATED = (
    "(a formula with no saved result: open the workbook and save it. In LibreOffice, first press "
    "Ctrl+Shift+F9)"
)
# Many more lists at once would keep waking the garbage collector.
_BLOCK_ROWS = 500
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
    check_count(source, rows, MOST_ROWS, "rows")
    check_count(source, columns, MOST_COLUMNS, "columns")
    check_count(source, cells, MOST_CELLS, "cells")


class Grid:
    """
    The columns `held` of the rows under a header. `spilled` are the rows with more cells than it.

    Rows are turned into arrays a block at a time, which takes a tenth of the memory.
    """

    def __init__(
        self,
        rows: Iterator[list[str]],
        source: str,
        width: int,
        held: Sequence[int],
        limits_cells: bool,
    ) -> None:
        self.spilled: list[int] = []
        self._count, cells, blocks = 0, 0, []
        pick = itemgetter(*held) if 1 < len(held) < width else None
        while block := list(islice(rows, _BLOCK_ROWS)):
            for at, row in enumerate(block):
                if len(row) != width:
                    check_size(source, 0, len(row))
                    if any(cell.strip() for cell in row[width:]):
                        self.spilled.append(self._count + at)
                    block[at] = (row + [""] * (width - len(row)))[:width]
            self._count, cells = self._count + len(block), cells + len(block) * width
            check_size(source, self._count, width, cells if limits_cells else 0)
            flat = list(chain.from_iterable(map(pick, block) if pick else block))
            blocks.append(pa.array(flat, pa.large_string()))
        self._blocks, self._held = blocks, list(held) if pick else list(range(width))

    def __len__(self) -> int:
        return self._count

    def column(self, position: int) -> "pd.Series[str]":
        at, step = self._held.index(position), len(self._held)
        parts = [block.take(np.arange(at, len(block), step)) for block in self._blocks]
        whole = pa.chunked_array(parts, pa.large_string()).combine_chunks()
        return pd.Series(pd.arrays.ArrowStringArray(whole))
