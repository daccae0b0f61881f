"""A sheet of stocks once it has been read: every cell parsed, and where each came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers, Labels
from fishtargets.base.cells import Cell, Term, describe
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import Place, Problem, facts_of, in_column
from fishtargets.base.wording import join_words, name_some

if TYPE_CHECKING:
    import pandas as pd

# Stands for a unit that is not given, where it matters that it may differ from another.
UNSTATED = "unstated"
_MOST_ROWS_NAMED, _MOST_ROWS_IN_FACTS = 12, 1000


@dataclass(frozen=True, eq=False)
class Fleets:
    """
    Arrays have a row for each of `stocks` and a column a fleet. Fleets are sorted by name, so that
    the order of the rows in a file cannot matter.

    `catch_share` is of each stock's whole catch, and what it leaves is that of unlisted fleets. A
    fleet with a blank cost share has the fishery's.
    """

    source: str
    names: tuple[str, ...]
    stocks: tuple[str, ...]
    catch_share: Floats
    revenue: Floats
    cost_shares: tuple[Cell, ...]

    def shares_of(self, stocks: Sequence[str]) -> tuple[Floats, Floats]:
        """Of these stocks' catch and revenue. What earns nothing is shared as it is caught."""
        rows = [self.stocks.index(stock) for stock in stocks]
        catch, revenue = self.catch_share[rows], self.revenue[rows]
        earned = np.where(revenue.any(axis=1, keepdims=True), revenue, catch)
        return catch, earned / np.maximum(earned.sum(axis=1, keepdims=True), 1e-300)


@dataclass(frozen=True, eq=False)
class History:
    """
    One stock's past, with an entry for each of `years`, which rise by one. Each figure is a
    multiple of the one on the stock's row, so has no unit. It is NaN for a year that lacks it.

    The row's own figures are the means of `averaged` years.
    """

    years: Integers
    biomass: Floats
    f: Floats
    catch: Floats
    averaged: int = 1


@dataclass(frozen=True, eq=False)
class Column:
    """
    Plain numbers are in `numbers`, since a long sheet has too many to handle one by one.
    Where that is NaN, `codes` points into `cells`.
    """

    numbers: Floats
    codes: Integers
    cells: Sequence[Cell]

    @classmethod
    def blank(cls, rows: int) -> "Column":
        return cls(np.full(rows, np.nan), np.zeros(rows, dtype=np.int64), [()])

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Column":
        plain = [len(cell) == 1 and cell[0].low == cell[0].high for cell in cells]
        numbers = [cell[0].low if one else np.nan for cell, one in zip(cells, plain, strict=True)]
        distinct: dict[Cell, int] = {(): 0}
        codes = [
            0 if one else distinct.setdefault(cell, len(distinct))
            for cell, one in zip(cells, plain, strict=True)
        ]
        return cls(np.array(numbers), np.array(codes, dtype=np.int64), list(distinct))

    def tolist(self) -> list[Cell]:
        return [
            (Term(1.0, None, number, number),) if number == number else self.cells[code]
            for number, code in zip(self.numbers.tolist(), self.codes.tolist(), strict=True)
        ]

    def take(self, rows: Integers | Flags) -> "Column":
        return Column(self.numbers[rows], self.codes[rows], self.cells)

    def replacing(self, rows: Flags, numbers: Floats | float) -> "Column":
        """With these rows set to numbers, or to blank by NaN."""
        codes = np.where(rows, len(self.cells), self.codes)
        return Column(np.where(rows, numbers, self.numbers), codes, [*self.cells, ()])

    def scaled(self, factor: float, rows: Flags | None = None) -> "Column":
        """In another unit, throughout or in these rows. A level stays as it is."""
        if factor == 1:
            return self
        cells = [scaled_cell(cell, factor) for cell in self.cells]
        if rows is None:
            return Column(self.numbers * factor, self.codes, cells)
        numbers = np.where(rows, self.numbers * factor, self.numbers)
        return Column(numbers, self.codes + rows * len(cells), [*self.cells, *cells])

    @cached_property
    def is_number(self) -> Flags:
        return ~np.isnan(self.numbers)

    @cached_property
    def given(self) -> Flags:
        return self.is_number | self.where(bool)

    def where(self, test: Callable[[Cell], bool]) -> Flags:
        """The rows whose cell passes `test`. Plain numbers count as blank."""
        passed = np.array([test(cell) for cell in self.cells])
        return passed[self.codes] if passed.any() else np.zeros(self.codes.size, dtype=bool)


@dataclass(frozen=True, eq=False)
class Sheet:
    """
    `rows` holds the row numbers that the user sees. `columns` has every quantity, and `units` what
    its header had in brackets. `interval` is the chance that lies between a `_lower` and `_upper`.
    `status_problems` are faults in columns that matter to the assessment method alone. That
    method is not chosen for a sheet that is not `assessable`. `as_older` reads its file again, with
    only the headers that every release has known.

    `biomass_unit` has each row's unit of biomass, or a blank. If the rows are not those of one
    file, `places` says where each came from. `currencies` are those named, each with where.
    `draws` has each row's joint draws, if any: by column, as multiples of the number in its cell.
    `history` has each row's past, if any row has one.
    """

    source: str
    rows: Integers
    stocks: "pd.Series[str]"
    fisheries: "pd.Series[str] | None"
    columns: Mapping[str, Column]
    biomass_unit: Labels
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    interval: float = 0.95
    status_problems: tuple[Problem, ...] = ()
    places: Labels | None = None
    currencies: tuple[tuple[str, str], ...] = ()
    fleets: Fleets | None = None
    draws: Sequence[Mapping[str, Floats]] = ()
    history: Sequence[History | None] = ()
    assessable: bool = True
    as_older: "Callable[[], Sheet | None] | None" = None

    def __len__(self) -> int:
        return self.rows.size

    def names(self) -> dict[str, "pd.Series[str]"]:
        """The columns that lead a table of results."""
        return {
            **({} if self.fisheries is None else {"fishery": self.fisheries}),
            "stock": self.stocks,
        }

    def as_read(self) -> list[dict[str, Any]]:
        """Each row in words, with the columns that hold anything."""
        table = {name: labels.tolist() for name, labels in self.names().items()}
        if any(self.biomass_unit):
            table["biomass_unit"] = self.biomass_unit.tolist()
        for name, column in self.columns.items():
            if column.given.any():
                table[name] = [describe(QUANTITIES[name], c) if c else "" for c in column.tolist()]
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    @property
    def has_draws(self) -> Flags:
        return np.array(list(map(bool, self.draws))) if self.draws else np.zeros(len(self), bool)

    @property
    def has_history(self) -> Flags:
        return np.array([each is not None for each in self.history or [None] * len(self)], bool)

    def given(self, *names: str) -> Flags:
        """The rows with something in any of these columns."""
        found: Flags = np.logical_or.reduce([self.columns[name].given for name in names])
        return found

    def only(self, wanted: Flags) -> "Sheet":
        if wanted.all():
            return self
        names = {key: labels[wanted].reset_index(drop=True) for key, labels in self.names().items()}
        return replace(
            self,
            rows=self.rows[wanted],
            stocks=names["stock"],
            fisheries=names.get("fishery"),
            columns={name: column.take(wanted) for name, column in self.columns.items()},
            biomass_unit=self.biomass_unit[wanted],
            places=None if self.places is None else self.places[wanted],
            draws=list(compress(self.draws, wanted)),
            history=list(compress(self.history, wanted)),
        )

    def place(self, which: Integers | Flags | Sequence[int], column: str = "") -> Place:
        if self.places is None:
            return place(self.source, self.rows[which], column)
        named = list(dict.fromkeys(self.places[which]))
        where = self.source if len(named) == len(self) > 1 else name_some(named, most=4)
        # A stock's rows are facts only beside their file, so those of the first file are given.
        first, facts = facts_of(named[0]) if named else {}, list(map(facts_of, named))
        rows = [n for f in facts if f.get("file") == first.get("file") for n in f.get("rows", ())]
        return in_column(Place(where, **first | {"rows": sorted(rows)}), column)


def scaled_cell(cell: Cell, factor: float) -> Cell:
    return tuple(term._replace(low=term.low * factor, high=term.high * factor) for term in cell)


def place(source: str, rows: Integers | Sequence[int], column: str = "") -> Place:
    """
    >>> place("stocks.csv", [2, 3, 4, 7], "growth")
    'stocks.csv, rows 2 to 4 and 7, column growth'
    """
    numbers = np.sort(rows)
    numbers = numbers[np.r_[True, np.diff(numbers) > 0]]
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    starts, ends = numbers[np.r_[0, breaks + 1]], numbers[np.r_[breaks, -1]]
    words: list[str] = []
    for start, end in zip(starts[:_MOST_ROWS_NAMED], ends, strict=False):
        words += [f"{start} to {end}"] if end > start + 1 else map(str, range(start, end + 1))
    if starts.size > _MOST_ROWS_NAMED:
        words.append(f"{np.count_nonzero(numbers >= starts[_MOST_ROWS_NAMED]):,} more")
    where = f"{source}, {'rows' if numbers.size > 1 else 'row'} {join_words(words)}"
    listed = numbers[:_MOST_ROWS_IN_FACTS].tolist()
    return in_column(Place(where, **facts_of(source), rows=listed), column)
