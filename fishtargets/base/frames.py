"""DataFrames as plain values."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def records(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Rows as plain values, with None where one is missing."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")
