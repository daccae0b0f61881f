"""DataFrames as plain values."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def records(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Rows as plain values, with None where one is missing."""
    columns = [
        [
            None if blank else plain(value)
            for value, blank in zip(column.tolist(), column.isna().tolist(), strict=True)
        ]
        if column.hasnans or column.dtype == object
        else column.tolist()
        for _, column in frame.items()
    ]
    names = frame.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def plain(value: Any) -> Any:
    """A NumPy value as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value
