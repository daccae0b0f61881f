"""Tables of names and plain numbers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.errors import check_count, must_be, nearest, quote, refuse
from fishtargets.base.vocabulary import Quantity, Unit
from fishtargets.base.wording import join_words
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.headers import OTHER_NAMES, Schema
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.selection import way_to_select
from fishtargets.tables.reading.summary_rows import drop_subtotals, warn_of_sums
from fishtargets.tables.reading.table import Table, as_labels, first_year, is_season
from fishtargets.tables.reading.units import (
    Conversion,
    check_own_units,
    fixed_units,
    headed,
    money_columns,
    warn_of_unit_columns,
)

_MINUS = r"^\s*[-\u2212\u2013](?=[0-9.,])"


def amount(name: str, *, above_zero: bool = False, whole: bool = False) -> Quantity:
    return Quantity(name, above_zero=above_zero, whole=whole, single=True)


def share(name: str, maximum: float = 1) -> Quantity:
    return Quantity(name, share=True, maximum=maximum, single=True)


@dataclass(frozen=True)
class Layout:
    """
    One kind of table. Its first label names each row; `needed` columns may have no blanks.

    `units` are checked, and columns are converted to their `measures`. `additive` columns may hold
    a total. A `wide` column may instead be spread out, with a header for each of the second label.
    `ranged` columns may hold ranges, and are left for the caller to read.
    """

    labels: tuple[str, ...]
    numbers: tuple[Quantity, ...]
    needed: tuple[str, ...] = ()
    most_rows: int = 100_000
    refused: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Unit] = field(default_factory=dict)
    measures: Mapping[str, str] = field(default_factory=dict)
    additive: tuple[str, ...] = ()
    wide: str = ""
    other_names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    ranged: tuple[str, ...] = ()

    @property
    def schema(self) -> Schema:
        names = (*self.labels, *(quantity.name for quantity in self.numbers), *self.ranged)
        columns = {n: (*OTHER_NAMES.get(n, ()), *self.other_names.get(n, ())) for n in names}
        return Schema(columns, self.labels[0], self.labels[1:], self.refused)


@dataclass
class Rows:
    """A table once read. A blank is NaN. Faults gather in `table.problems`."""

    table: Table
    numbers: dict[str, Floats]

    def __len__(self) -> int:
        return self.table.rows.size

    def __getitem__(self, name: str) -> Floats:
        return self.numbers[name]

    def given(self, *names: str) -> Flags:
        found: Flags = np.any([~np.isnan(self[name]) for name in names], axis=0)
        return found

    def filled(self, name: str, default: Floats | float) -> Floats:
        return np.where(self.given(name), self[name], default)

    def labels(self, name: str) -> list[str]:
        column = self.table.columns.get(name)
        return [""] * len(self) if column is None else column.tolist()

    def names(self, name: str) -> list[str]:
        """The labels, each spelt as it first was, since case and spacing do not tell two apart."""
        first: dict[str, str] = {}
        return [first.setdefault(tidy(label), label) for label in self.labels(name)]

    def as_read(self) -> pd.DataFrame:
        """The columns that were used, as text."""
        return pd.DataFrame(
            {
                name: ["" if n != n else f"{n:,.7g}" for n in self[name].tolist()]
                if name in self.numbers
                else self.labels(name)
                for name in self.table.columns
            }
        )

    def fault(self, where: Flags | Integers, column: str, code: str, text: str) -> None:
        self.table.fault(where, column, code, text)

    def needs(self, where: Flags | Integers, column: str, text: str = "a value is needed") -> None:
        self.fault(where, column, "needed", text)

    def convert(self, factors: Mapping[str, float]) -> None:
        self.numbers |= {name: self[name] * factor for name, factor in factors.items()}

    def check_unique(self, *names: str) -> None:
        keys = {
            name: self.numbers[name] if name in self.numbers else self.names(name) for name in names
        }
        frame = pd.DataFrame(keys)
        if (repeated := frame.duplicated(keep=False).to_numpy()).any():
            groups = frame.groupby(list(names), dropna=False).ngroup().to_numpy()
            text = f"the same {join_words(list(names))} is given more than once. "
            self.fault(repeated, "", "repeated", text + way_to_select(self.table, groups))

    def positions(self, name: str, known: Sequence[str], home: str) -> Integers:
        """Where each row's label stands among `known`, which are listed in the table `home`."""
        places = {tidy(label): index for index, label in enumerate(known)}
        labels = np.array(self.labels(name), dtype=object)
        found = np.array([places.get(tidy(label), -1) for label in labels], dtype=np.int64)
        for label in list(dict.fromkeys(labels[found < 0]))[:50]:
            match = nearest(label, places, cutoff=0.65) if not label.isdigit() else None
            hint = f". Did you mean {quote(known[places[match]])}?" if match else ""
            self.fault(
                labels == label, name, "not_listed", f"{quote(label)} is not in {home}{hint}"
            )
        return found

    def years(self, name: str = "year") -> Integers:
        """A label column of years or seasons. It is left holding plain years."""
        years = read_years(self.table, name)
        self.table.columns[name] = as_labels(pd.Series(years))
        return years


def read_years(table: Table, name: str) -> Integers:
    codes, labels = table.columns[name].factorize()
    years = [first_year(label) for label in labels]
    if odd := [code for code, year in enumerate(years) if year is None]:
        error = must_be(name, "a whole year, or a season such as 2005/06", labels[odd[0]])
        refuse([*table.problems, *error.at(table.place(np.isin(codes, odd), name)).problems])
    if season := next(filter(is_season, labels), None):
        table.note("seasons_as_years", season=season, year=first_year(season))
    found: Integers = np.array(years, dtype=np.int64)[codes]
    return found


def read_rows(source: Source, layout: Layout, reading: Reading | None = None) -> Rows:
    return as_rows(read_table(source, layout.schema, reading), layout)


def as_rows(table: Table, layout: Layout) -> Rows:
    check_count(table.source, table.rows.size, layout.most_rows, "rows")
    drop_subtotals(table, layout.labels[1:])
    for each in layout.numbers:
        if "%" in table.headers.get(each.name, "") and not (each.share or each.ratio):
            text = f"{each.name} is an amount, not a percentage"
            table.header_fault([each.name], "wrong_unit", text)
    check_own_units(table, layout.units)
    warn_of_unit_columns(table)
    columns = read_columns(table, layout.numbers)
    rows = Rows(table, {name: column.numbers for name, column in columns.items()})
    rows.convert(fixed_units(table, layout.measures))
    for label in layout.labels:
        within = [other for other in (*layout.labels, "quarter") if other != label]
        if label != "year":
            warn_of_sums(table, label, within, {name: rows[name] for name in layout.additive})
    unreadable = bool(table.problems)
    for name, column in columns.items():
        rows.fault(column.given & ~column.is_number, name, "not_one_number", "give one number")
    for name in layout.needed:
        if name not in table.columns:
            table.lacks(name)
        elif not unreadable:
            blank = ~rows.given(name) if name in columns else np.array(rows.labels(name)) == ""
            rows.needs(blank, name)
    return rows


def in_common_units(read: Collection[Rows], weighed: Sequence[str]) -> str:
    """Convert these weights and prices, and money, where they differ. Gives the weights' unit."""
    tables, conversion = [rows.table for rows in read], Conversion()
    measure = conversion.to_one_measure(headed(tables, weighed))
    money = [column for table in tables for column in money_columns(table)]
    conversion.to_one_multiple(money, measure is not None)
    for rows in read:
        rows.convert(conversion.finish(rows.table))
    return str(measure or "")


def signed_numbers(table: Table, name: str) -> Floats:
    """A column that may hold negative numbers, and true or false."""
    cells = table.columns[name].astype(object)
    texts = cells.map(as_text, na_action="ignore").fillna("").astype(object)
    unsigned = texts.str.replace(_MINUS, "", regex=True)
    unsigned = unsigned.replace({r"(?i)^true$": "1", r"(?i)^false$": "0"}, regex=True)
    plain = replace(table, columns={**table.columns, name: unsigned})
    quantity = Quantity(name, single=True, signed=True)
    values = read_columns(plain, [quantity], decimals_from=table.columns)[name].numbers
    return np.where(texts.str.contains(_MINUS).to_numpy(dtype=bool), -values, values)


def remarks(tables: Iterable[Rows]) -> tuple[list[str], list[str]]:
    """Raise the tables' problems, or else give their warnings and notes."""
    read = [rows.table for rows in tables]
    refuse(each for table in read for each in table.problems)
    notes = [note for table in read for note in table.notes_with_source()]
    return [warning for table in read for warning in table.warnings], notes


def is_yes(rows: Rows, name: str) -> Flags:
    words = [tidy(label) for label in rows.labels(name)]
    yes = np.isin(words, ("yes", "y", "true", "1", "x"))
    odd = ~yes & ~np.isin(words, ("no", "n", "false", "0", ""))
    rows.fault(odd, name, "not_yes_or_no", "write yes or no")
    return yes
