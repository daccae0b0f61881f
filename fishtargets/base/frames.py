"""DataFrames and NumPy's values as plain ones."""

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_FEW_ROWS = 50


def records(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Rows as plain values, with None where one is missing."""
    names = frame.columns.tolist()
    if len(frame) <= _FEW_ROWS:
        # Taking each column out would cost more than all the cells.
        cells = frame.to_numpy(dtype=object, copy=True)
        cells[frame.isna().to_numpy(dtype=bool)] = None
        return [dict(zip(names, map(plain, row), strict=True)) for row in cells.tolist()]
    columns = [
        [
            None if blank else plain(value)
            for value, blank in zip(column.tolist(), column.isna().tolist(), strict=True)
        ]
        if column.hasnans or column.dtype == object
        else column.tolist()
        for _, column in frame.items()
    ]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def plain(value: Any) -> Any:
    """A NumPy value as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def as_fact(value: Any) -> Any:
    """Any value as what JSON can hold."""
    value = plain(value)
    if isinstance(value, list | tuple):
        return [as_fact(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)
