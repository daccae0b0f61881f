"""A table once its header and rows are found. Its cells are not yet parsed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Integers
from fishtargets.base.notices import notice
from fishtargets.base.sheet import place
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.labels import as_labels


@dataclass
class Table:
    """
    `columns` holds the known columns under their proper names, and `headers` their headers as
    written. `rows` holds the row numbers that the user sees. `problems` are raised by whoever
    parses the cells, so that all of them come at once.

    `unread` has the other columns by header. Each is fetched only if needed, and from `first_row`.
    """

    source: str
    schema: Schema
    rows: Integers
    columns: dict[str, "pd.Series[Any]"]
    headers: dict[str, str]
    unread: dict[str, Callable[[], "pd.Series[Any]"]] = field(default_factory=dict)
    first_row: int = 1
    stated_decimal: str | None = None
    usual_decimal: str | None = "."
    stores_numbers: bool = True
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, which: Flags | Integers, name: str = "") -> str:
        return place(self.source, self.rows[which], name)

    def warn(self, which: Flags | Integers, name: str, code: str, **facts: Any) -> None:
        """Warn of these rows, if there are any."""
        if self.rows[which].size:
            self.warnings.append(notice(code, place=self.place(which, name), **facts))

    def fault(self, which: Flags | Integers, name: str, text: str) -> None:
        if self.rows[which].size:
            self.problems.append(f"{self.place(which, name)}: {text}")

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
        return as_labels(self.cells(name))
