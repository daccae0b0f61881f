"""Names and years in a table, rid of the differences that nobody can see."""

import re
import unicodedata
from typing import Any

import pandas as pd

from fishtargets.base.errors import InputError
from fishtargets.tables.formats.grid import TEXT

# Joiners are kept, as they are part of the spelling in some scripts.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
# Excel's spelling of a line break or a tab, which other programs pass on.
_ESCAPED_BREAK = re.compile("_x000[9AD]_", re.IGNORECASE)
_YEAR = re.compile(r"([0-9]{1,4})(?:\.0+)?|([0-9]{4}) ?[/\u2013-] ?([0-9]{2}|[0-9]{4})")


def clean_label(text: str) -> str:
    r"""
    >>> clean_label(" Status\u00a0quo_x000D_\n")
    'Status quo'
    """
    text = _INVISIBLE.sub("", _ESCAPED_BREAK.sub(" ", text))
    return " ".join(unicodedata.normalize("NFC", text).split())


def as_labels(column: "pd.Series[Any]") -> "pd.Series[str]":
    if pd.api.types.is_float_dtype(column):
        column = column.map(lambda number: f"{number:.15g}", na_action="ignore")
    try:
        labels = column.astype(TEXT).fillna("").str.strip()
    except UnicodeError:
        raise InputError(f"column {column.name} holds text that is not valid Unicode") from None
    if (odd := labels.str.contains(r"[^ -~]|  |_x000")).any():
        cleaned = {label: clean_label(label) for label in labels[odd].unique()}
        labels = labels.mask(odd, labels[odd].map(cleaned)).astype(TEXT)
    # Our own CSV files guard a name like a formula with an apostrophe.
    if labels.str.startswith("'").any():
        labels = labels.str.replace(r"^'([=+@-])", r"\1", regex=True)
    return labels


def first_year(label: str) -> int | None:
    """
    A year, or the year in which a season begins.

    >>> [first_year(text) for text in ("2005", "1999/00", "2005-2006", "2005/09", "2005-10")]
    [2005, 1999, 2005, None, None]
    """
    if not (found := _YEAR.fullmatch(label)):
        return None
    if found[1]:
        return int(found[1])
    return int(found[2]) if str(int(found[2]) + 1).endswith(found[3]) else None


def is_season(label: str) -> bool:
    return first_year(label) is not None and not re.fullmatch(r"[0-9.]+", label)
