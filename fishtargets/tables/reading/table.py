"""A table once its header and rows are found, and the names and years that label those rows."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Integers
from fishtargets.base.errors import InputError, Place, Problem, bad_input, problem, quote, under
from fishtargets.base.notices import Notice, notice
from fishtargets.base.sheet import place
from fishtargets.base.wording import join_words
from fishtargets.tables.formats.grid import TEXT
from fishtargets.tables.reading.headers import Schema

Which = Flags | Integers | None
# Joiners are kept, as they are part of the spelling in some scripts.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
# Excel's spelling of a line break or a tab, which other programs pass on.
_ESCAPED_BREAK = re.compile("_x000[9AD]_", re.IGNORECASE)
SHORT_COLUMN = 1000
_UNTIDY = re.compile(r"[^ -~]|  |_x000|\|[ ']| \|")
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
        labels = column.astype(TEXT).fillna("")
    except UnicodeError:
        raise bad_input(
            "wrong_encoding", f"column {column.name} holds text that is not valid Unicode"
        ) from None
    # A short column of plain labels is quicker to check in Python than in pandas.
    if len(labels) <= SHORT_COLUMN and not _UNTIDY.search(f"|{'|'.join(labels.tolist())}|"):
        return labels
    labels = labels.str.strip()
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


@dataclass
class Table:
    """
    `columns` holds the known columns under their proper names, and `headers` their headers as
    written. `rows` holds the row numbers that the user sees. `problems` are raised by whoever
    parses the cells, so that all of them come at once.

    `unread` has the other columns by header. Each is fetched only if needed, and from `first_row`.
    `spare` has the headers among them of the schema's spare columns.
    """

    source: str
    schema: Schema
    rows: Integers
    columns: dict[str, "pd.Series[Any]"]
    headers: dict[str, str]
    unread: dict[str, Callable[[], "pd.Series[Any]"]] = field(default_factory=dict)
    spare: dict[str, str] = field(default_factory=dict)
    first_row: int = 1
    stated_decimal: str | None = None
    usual_decimal: str | None = "."
    stores_numbers: bool = True
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, which: Flags | Integers, name: str = "") -> Place:
        return place(self.source, self.rows[which], name)

    def warn(self, code: str, which: Which = None, name: str = "", /, **facts: Any) -> None:
        """Of the whole table, or else of these rows if there are any."""
        self.warnings += self._said(code, which, name, facts)

    def note(self, code: str, which: Which = None, name: str = "", /, **facts: Any) -> None:
        self.notes += self._said(code, which, name, facts)

    def _said(self, code: str, which: Which, name: str, facts: dict[str, Any]) -> list[str]:
        if which is None:
            return [notice(code, place=self.source, **facts)]
        if not self.rows[which].size:
            return []
        return [notice(code, place=self.place(which, name), **facts)]

    def fault(self, which: Flags | Integers, name: str, code: str, text: str) -> None:
        if self.rows[which].size:
            self.problems.append(problem(code, text, self.place(which, name)))

    def error(self, which: Flags | Integers, name: str, code: str, text: str) -> InputError:
        """A fault that cannot wait for the others."""
        return bad_input(code, text, self.place(which, name))

    def header_fault(self, names: Iterable[str], code: str, text: str) -> None:
        where = under(self.source, *(self.headers[name] for name in names))
        self.problems.append(problem(code, text, where))

    def lacks(self, *names: str, hint: str = "") -> None:
        """None of these columns is there, and one is needed."""
        text = f"there is no {join_words(list(map(quote, names)), 'or')} column{hint}"
        self.problems.append(problem("missing_column", text, self.source, name=names[0]))

    def notes_with_source(self) -> list[str]:
        """For where they are shown among another table's."""
        return [
            notice(said.code, place=self.source, **said.facts)
            if isinstance(said, Notice) and "place" not in said.facts
            else said
            for said in self.notes
        ]

    def keep(self, wanted: Flags) -> None:
        if not wanted.all():
            self.rows = self.rows[wanted]
            self.columns = {k: v[wanted].reset_index(drop=True) for k, v in self.columns.items()}

    def cells(self, name: str) -> "pd.Series[Any]":
        """Any column, by its proper name or, if it is unread, its header. Else a blank one."""
        if name in self.columns:
            return self.columns[name]
        if name not in self.unread:
            return pd.Series(np.full(self.rows.size, ""))
        return self.unread[name]().iloc[self.rows - self.first_row].reset_index(drop=True)

    def labels(self, name: str) -> "pd.Series[str]":
        is_blank = name not in self.columns and name not in self.unread
        return self.cells(name).astype(TEXT) if is_blank else as_labels(self.cells(name))
