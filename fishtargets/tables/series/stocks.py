"""Each stock's series, with the indices chosen. One stock's fault does not stop another."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fishtargets.assessment.fitting.series import TIMINGS, Index, Series
from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, bad_input, check_count, must_be, quote
from fishtargets.base.notices import notice
from fishtargets.base.settings import number
from fishtargets.base.spelling import alike_names
from fishtargets.base.wording import join_words, name_some
from fishtargets.tables.reading.headers import find_header
from fishtargets.tables.reading.numbers import in_common_units, remarks
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.selection import Texts, as_texts, way_to_select
from fishtargets.tables.series.files import (
    MOST_INDICES,
    REMOVALS,
    IndexColumn,
    SeriesFile,
    is_plain_biomass,
)
from fishtargets.tables.series.joining import read_files

_MONTHS = {
    name.lower(): (month - 0.5) / 12
    for month in range(1, 13)
    for name in (calendar.month_name[month], calendar.month_abbr[month])
}
FEWEST_YEARS, MOST_YEARS, MOST_STOCKS = 8, 300, 100
_FEWEST_VALUES, _MOST_YEARS_AHEAD = 3, 3
_FROM_EFFORT = "catch / effort"


def read_timing(text: str) -> float:
    """
    The part of the year that has passed.

    >>> [read_timing(text) for text in ("Middle", "0.25", "February")]
    [0.5, 0.25, 0.125]
    """
    word = tidy(text)
    if word in TIMINGS or word in _MONTHS:
        return (TIMINGS | _MONTHS)[word]
    if word == "1":
        raise bad_input(
            "ambiguous_timing",
            "a timing of 1 may be January or the year's end. Write January, or end",
        )
    try:
        return number("timing", word.replace(",", "."), 0, 1)
    except InputError:
        allowed = "start, middle, end, a month's name, or a part of the year from 0 to 1"
        raise must_be("timing", allowed, text) from None


@dataclass(frozen=True)
class Choices:
    """`timings` are by the index's name, with that of all the others under ""."""

    fitted: list[str]
    absolute: list[str]
    timings: dict[str, float]

    @classmethod
    def of(cls, index: Texts, absolute: Texts, timing: Texts | float) -> "Choices":
        texts = as_texts("timing", str(timing) if isinstance(timing, int | float) else timing)
        pairs = [text.rpartition("=") for text in texts]
        timings = {name.strip(): read_timing(value) for name, _, value in pairs}
        if len(timings) < len(texts):
            example = 'given once for all indices, or once for each, as in "survey=end"'
            raise must_be("timing", example, " ".join(texts))
        return cls(as_texts("index", index), as_texts("absolute", absolute), timings)

    @property
    def headers(self) -> list[str]:
        """Those that are to be read as indices, whatever they look like."""
        return [*self.fitted, *self.absolute]

    def among(self, names: Sequence[str]) -> "Choices":
        """With each name spelt as in the files."""

        def spelt(option: str, wanted: str) -> str:
            if (at := find_header(wanted, names)) is None:
                raise bad_input(
                    "not_listed",
                    f"--{option} names {quote(wanted)}, which is no index here. The indices are "
                    f"{name_some(list(map(quote, names))) or 'none'}",
                )
            return names[at]

        return Choices(
            [spelt("index", name) for name in self.fitted],
            [spelt("absolute", name) for name in self.absolute],
            {name and spelt("timing", name): value for name, value in self.timings.items()},
        )


@dataclass
class SeriesRead:
    """
    Stocks go by name, or by "" if the files name none. `faults` are of those that cannot be fitted.
    `discard_shares` are of the last year's catch. `timed` has the stocks and indices whose timing
    the user gave.
    """

    unit: str
    stocks: list[str]
    series: dict[str, Series] = field(default_factory=dict)
    faults: dict[str, InputError] = field(default_factory=dict)
    discard_shares: dict[str, float] = field(default_factory=dict)
    timed: set[tuple[str, str]] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_series(
    sources: Sequence[Source], errors: Source | None, reading: Reading, choices: Choices
) -> SeriesRead:
    catches, files = read_files(sources, errors, reading, choices.headers)
    stocks = list(dict.fromkeys(catches.stocks.tolist()))
    check_count(catches.source, len(stocks), MOST_STOCKS, "stocks")
    _check_spellings(catches)
    tables = [file.rows for file in files]
    remarks(tables)
    _add_effort(files, choices)
    names = list(dict.fromkeys(index.name for file in files for index in file.indices))
    choices = choices.among(names)
    absolute = {*choices.absolute, *filter(is_plain_biomass, names)}
    weighed = {index.column for file in files for index in file.indices if index.name in absolute}
    read = SeriesRead(in_common_units(tables, (*REMOVALS, *weighed)), stocks)
    total = _total_catch(catches)
    for stock in stocks:
        try:
            own = _Stock(stock, read, catches, total)
            read.series[stock] = own.series(files, choices, absolute)
        except InputError as error:
            read.faults[stock] = error
    read.warnings, read.notes = remarks(tables)
    return read


def missing_years(years: Integers) -> str:
    absent = np.setdiff1d(np.arange(years.min(), years.max() + 1), years).tolist()
    return join_words([*map(str, absent[:10]), *(["later"] if len(absent) > 10 else [])])


def _check_spellings(file: SeriesFile) -> None:
    """A misspelt name takes years out of a series. Two real stocks would share some years."""
    stocks, years = file.stocks, file.years
    for pair in alike_names(list(dict.fromkeys(stocks.tolist()))):
        rare, usual = sorted(pair, key=lambda name: np.count_nonzero(stocks == name))
        own, others = years[stocks == rare], years[stocks == usual]
        if own.size < FEWEST_YEARS and not np.isin(own, others).any():
            fault = f"{quote(rare)} is {quote(usual)} on other rows. Spell it one way"
            file.rows.fault(stocks == rare, "stock", "spelt_two_ways", fault)


def _add_effort(files: Sequence[SeriesFile], choices: Choices) -> None:
    """Effort stands in for a stock with no index. Beside one it is likely the same data again."""
    asked = [name for name in choices.fitted if name.strip().lower() == "effort"]
    for name in asked:
        choices.fitted[choices.fitted.index(name)] = _FROM_EFFORT
    for name in [name for name in choices.timings if name.lower() == "effort"]:
        choices.timings[_FROM_EFFORT] = choices.timings.pop(name)
    indexed = [
        file.stocks[index.at][~np.isnan(index.values[index.at])]
        for file in files
        for index in file.indices
    ]
    for file in files:
        effort = file.rows["effort"]
        wanted = file.rows.given("effort")
        if indexed and not asked:
            wanted &= ~np.isin(file.stocks, np.concatenate(indexed))
        if wanted.any():
            at = np.flatnonzero(np.isin(file.stocks, file.stocks[wanted]))
            file.indices.append(IndexColumn(_FROM_EFFORT, "effort", at, effort, from_effort=True))
        elif file.rows.given("effort").any():
            file.rows.table.note("effort_unused")


def _total_catch(file: SeriesFile) -> Floats:
    """With discards, unless the catch is seen to have them already."""
    rows, table = file.rows, file.rows.table
    catch, discards = rows.filled("catch", rows["landings"]), rows.filled("discards", 0)
    if "catch" not in table.columns and not discards.any():
        table.note("landings_as_catch")
    if not discards.any():
        return catch
    if file.name_column:  # A year's discards may stand on another row than its catch.
        keys = list(zip(file.stocks, file.years, strict=True))
        yearly = {key: value for key, value in zip(keys, discards, strict=True) if value}
        discards = np.array([yearly.get(key, 0) for key in keys])
    has_them = rows.given("catch") & (rows["catch"] > rows["landings"] * 1.001)
    has_them |= rows.given("catch") & ("total" in table.headers.get("catch", "").lower())
    if has_them.any():
        table.note("discards_in_catch")
        return np.where(rows.given("catch"), catch, catch + discards)
    table.note("discards_added")
    if not file.name_column:
        table.warn("blank_discards", ~rows.given("discards") & (catch > 0), "discards")
    return catch + discards


def _spikes(values: Floats, times: float) -> Flags:
    """The values that are this many times each of the two before and the two after."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2), 5)
    near = windows[:, [0, 1, 3, 4]].max(axis=1)
    return np.asarray((values > times * near) & (near > 0))


class _Stock:
    """One stock's years and catches, to which its indices are then matched."""

    def __init__(self, name: str, read: SeriesRead, file: SeriesFile, total: Floats) -> None:
        self.name, self.read, self.table = name, read, file.rows.table
        self.rows = own = np.flatnonzero(file.stocks == name)
        caught = own[~np.isnan(total[own])]
        if not total[caught].any():
            fault = "with no catch, the series cannot tell the size of the stock"
            raise self.table.error(own, "catch", "no_catch", fault)
        self.years, first = np.unique(file.years[caught], return_index=True)
        self.catch = total[caught[first]]
        differs = total[caught] != self.catch[np.searchsorted(self.years, file.years[caught])]
        if differs.any():
            fault = "a year has more than one catch. Give the stock's whole catch for each year"
            way = way_to_select(self.table, file.years, otherwise="")
            raise self.table.error(
                caught[differs], "catch", "repeated", f"{fault}. {way}" if way else fault
            )
        within = (file.years[own] > self.years[0]) & (file.years[own] < self.years[-1])
        if (blank := own[within & ~np.isin(file.years[own], self.years)]).size:
            raise self.table.error(blank, "catch", "needed", "a value is needed")
        if absent := missing_years(self.years):
            fault = f"there is no row for {absent}. Every year needs its catch"
            raise self.table.error(own, "year", "missing_years", fault)
        self.first_rows = caught[first]
        discards = file.rows["discards"][own[file.years[own] == self.years[-1]]]
        if self.catch[-1] and (discards > 0).any():
            read.discard_shares[name] = min(np.nanmax(discards) / self.catch[-1], 1)
        self.table.warn("value_stands_out", self.first_rows[_spikes(self.catch, 20)], "catch")
        self.table.warn("zero_catch", self.first_rows[self.catch == 0], "catch")

    def series(self, files: Sequence[SeriesFile], choices: Choices, absolute: set[str]) -> Series:
        found = [
            self._index(file, column, choices, column.name in absolute)
            for file in files
            for column in file.indices
            if not choices.fitted or column.name in choices.fitted
        ]
        indices = tuple(index for index in found if index is not None)
        seen = np.unique(np.concatenate([np.empty(0, int), *(index.years for index in indices)]))
        if seen.size < FEWEST_YEARS or self.years.size > MOST_YEARS:
            fault = f"a fit needs {FEWEST_YEARS} to {MOST_YEARS} years of an index, or of effort"
            if not any(file.indices for file in files):
                fault += (
                    ". Headers that begin with cpue, index, survey or biomass are read as indices. "
                    "Name any other with --index"
                )
            raise self.table.error(self.rows, "", "too_few_years", fault)
        if len(indices) > MOST_INDICES:
            fault = f"there are more than the limit of {MOST_INDICES} indices"
            raise self.table.error(self.rows, "", "too_many", fault)
        if len(files) == len(indices) == len(files[0].indices) == 1:
            unseen = self.first_rows[~np.isin(self.years, seen)]
            self.table.warn("blank_index", unseen, files[0].indices[0].column)
        series = Series(self.years, self.catch, indices)
        if (more := series.removals.size - self.years.size) > 0:
            years = [int(self.years[-1]) + 1 + ahead for ahead in range(more)]
            said = notice("catch_carried_on", place=self.name or self.table.source, years=years)
            self.table.warnings.append(said)
        return series

    def _index(
        self, file: SeriesFile, column: IndexColumn, choices: Choices, absolute: bool
    ) -> Index | None:
        table = file.rows.table
        values = column.values if column.from_effort else file.rows[column.column]
        at = column.at[(file.stocks[column.at] == self.name) & ~np.isnan(values[column.at])]
        at = at[np.argsort(file.years[at], kind="stable")]
        if column.from_effort:
            at = at[np.unique(file.years[at], return_index=True)[1]]
            at = at[np.isin(file.years[at], self.years[self.catch > 0])]
        if (zero := at[values[at] == 0]).size:
            fault = "a zero cannot be fitted. Leave a year with no index blank"
            raise table.error(zero, column.column, "zero_index", fault)
        outside = file.years[at] < self.years[0]
        outside |= file.years[at] > self.years[-1] + _MOST_YEARS_AHEAD
        table.warn("index_without_catches", at[outside], column.column, most=_MOST_YEARS_AHEAD)
        at = at[~outside]
        if at.size < (1 if absolute else _FEWEST_VALUES):
            table.warn(
                "index_too_short", at, column.column, index=column.name, least=_FEWEST_VALUES
            )
            return None
        years, values = file.years[at], values[at]
        if column.from_effort:
            values = self.catch[years - self.years[0]] / values
        table.warn(
            "value_stands_out", at[_spikes(values, 5) | _spikes(1 / values, 5)], column.column
        )
        errors = np.zeros(at.size) if column.errors is None else column.errors[at]
        if (blank := np.isnan(errors)).any():
            errors = np.where(blank, 0 if blank.all() else np.nanmedian(errors), errors)
        timing = self._timing(file, column, at, choices)
        return Index(column.name, years, values, errors, timing, absolute)

    def _timing(self, file: SeriesFile, column: IndexColumn, at: Integers, said: Choices) -> float:
        """An option that names the index, else its rows, else the option for all, else assumed."""
        table, stated = file.rows.table, said.timings.get(column.name)
        if stated is None and (written := set(table.labels("timing").iloc[at]) - {""}):
            where = table.place(at, "timing")
            try:
                stated, *others = set(map(read_timing, sorted(written)))
            except InputError as error:
                raise error.at(where) from None
            if others:
                raise bad_input("values_differ", "an index has one timing, but these differ", where)
        stated = said.timings.get("") if stated is None else stated
        if stated is None:
            # Catch and effort are both summed over the year.
            return TIMINGS["middle" if column.from_effort else "start"]
        self.read.timed.add((self.name, column.name))
        return stated
