"""Bringing the columns of one or more tables to common units, by what their headers say."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fishtargets.base.columns import MULTIPLES
from fishtargets.base.errors import bad_input, under
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import Unit
from fishtargets.base.wording import join_words
from fishtargets.tables.reading.measures import (
    FISH,
    FULL_WIDTH,
    TONNE,
    Measure,
    is_money,
    measure_of,
    money_of,
    same_currency,
    split_unit,
)
from fishtargets.tables.reading.table import Table

DAYS = Unit(rf"hour|^hr?s?$|hook|trip|{MULTIPLES}", "days")
# Each currency that is named, with where.
Currencies = tuple[tuple[str, str], ...]
_SIGN = r"([A-Za-z]{0,2}[$€£¥])"


def bracketed(header: str) -> str:
    """
    >>> bracketed("Price ($ per kg)")
    '$perkg'
    """
    inside = re.findall(r"[(\[](.*)[)\]]", header[:200].translate(FULL_WIDTH))
    return "".join(inside).lower().replace(" ", "")


def unit_of(header: str) -> str:
    """
    What is in brackets, less any year, chance or ages.

    >>> [unit_of(text) for text in ("SSB (2022, eggs)", "F (per year)", "F lower (95% CI)")]
    ['eggs', '', '']
    """
    unit = re.sub(r"(19|20)\d\d(/\d+)?|\d+%(ci)?|,", "", bracketed(header)).replace("per", "/")
    return re.sub(r"^(1?/y(ea)?r?|ages?.*)$", "", unit)


def check_own_units(table: Table, units: Mapping[str, tuple[str, str]]) -> None:
    for name, (wrong, right) in units.items():
        if re.search(wrong, bracketed(table.headers.get(name, ""))):
            table.header_fault([name], "wrong_unit", f"{name} must hold {right}")


class Headed(NamedTuple):
    """A column, with the unit in its header. A price's `measure` is what it is the price of."""

    table: Table
    name: str

    @property
    def unit(self) -> str:
        return split_unit(self.table.headers[self.name])[1]

    @property
    def measure(self) -> Measure | None:
        if is_money(self.name):
            return money_of(self.unit).per
        # The weight of other species' catch rate is that of its numerator, as in kg/day.
        return measure_of(
            re.split(r"/|\bper\b", self.unit)[0] if "other_" in self.name else self.unit
        )

    def fault(self, code: str, text: str) -> None:
        self.table.header_fault([self.name], code, text)

    def __str__(self) -> str:
        return str(under(self.table.source, self.table.headers[self.name]))


def headed(tables: Iterable[Table], names: Iterable[str]) -> list[Headed]:
    wanted = list(names)
    return [Headed(table, name) for table in tables for name in wanted if name in table.headers]


def money_columns(table: Table) -> list[Headed]:
    return headed([table], filter(is_money, table.headers))


def check_one_kind(columns: Sequence[Headed]) -> None:
    kinds = {each.measure.kind: each for each in columns if each.measure}
    if len(kinds) > 1:
        raise bad_input(
            "mixed_units",
            "one is in numbers of fish and the other by weight. Give both by weight",
            join_words(list(map(str, kinds.values()))),
        )


class Conversion:
    """The factors that change some columns' units, and the notes that say so."""

    def __init__(self) -> None:
        self._factors: dict[int, dict[str, float]] = {}
        self._changes: dict[int, list[str]] = {}

    def finish(self, table: Table) -> dict[str, float]:
        """Note the changes in a table, and give the factor of each column that has one."""
        if id(table) in self._changes:
            table.note("units_converted", conversions=self._changes[id(table)])
        return self._factors.get(id(table), {})

    def _scale(self, column: Headed, factor: float, change: str) -> None:
        if factor != 1:
            own = self._factors.setdefault(id(column.table), {})
            own[column.name] = own.get(column.name, 1) * factor
            self._changes.setdefault(id(column.table), []).append(f"{column.name} {change}")

    def change(self, column: Headed, written: Measure, wanted: Measure) -> None:
        if is_money(column.name):
            self._scale(column, wanted.size / written.size, f"from per {written} to per {wanted}")
        else:
            self._scale(column, written.size / wanted.size, f"from {written} to {wanted}")

    def to_one_measure(self, columns: Sequence[Headed], always: bool = False) -> Measure | None:
        """
        The unit that these weights and prices end in, if any weight has one.

        It is tonnes, or single fish, if they differ or `always`. A column with no unit is in that
        of the weights, so they must then agree.
        """
        check_one_kind(columns)
        stated = [each.measure for each in columns if each.measure]
        weights = {each.measure for each in columns if each.measure and not is_money(each.name)}
        if not weights and len(set(stated)) < 2:
            return None
        first = min(weights) if weights else stated[0]
        if len(set(stated)) == 1 and (not always or first.kind == FISH):
            return first
        wanted = Measure(first.kind, 1.0) if weights else first
        bare = [each for each in columns if not each.measure]
        if bare and len(weights) > 1:
            raise bad_input(
                "unit_needed",
                f"the other weights are in {join_words(sorted(map(str, weights)))}, so give the "
                f"unit of this too, as in {bare[0].name} "
                f"({'per t' if is_money(bare[0].name) else 't'})",
            ).at(join_words(list(map(str, bare))))
        for each in columns:
            self.change(each, each.measure or first, wanted)
        if bare and weights and set(stated) != {wanted}:
            names = list(dict.fromkeys(each.name for each in bare))
            bare[0].table.note("unit_assumed", columns=names, unit=str(first))
        return wanted if weights else None

    def to_one_multiple(self, columns: Sequence[Headed], weighed: bool) -> None:
        """
        Money in thousands, millions or cents beside money that is not.

        Unless the catch is `weighed` in a known unit, thousands and a price per kg may well agree.
        """
        stated = [(each, money_of(each.unit).multiple) for each in columns]
        stated = [(each, multiple) for each, multiple in stated if multiple]
        if len({multiple for _, multiple in stated}) < 2:
            return
        if not weighed and any(each.measure for each in columns):
            where = join_words([str(each) for each, _ in stated])
            columns[0].table.warnings.append(notice("money_multiples_differ", place=where))
            return
        self.to_whole_money(columns)

    def to_whole_money(self, columns: Sequence[Headed]) -> None:
        for each in columns:
            multiple = money_of(each.unit).multiple or 1
            self._scale(each, multiple, f"from {each.unit} to whole units of money")


def fixed_units(table: Table, units: Mapping[str, str]) -> dict[str, float]:
    """The factors that bring columns to the units that a model is written in."""
    conversion = Conversion()
    for column in headed([table], units):
        written, wanted = column.measure, measure_of(units[column.name]) or TONNE
        if written and written.kind != wanted.kind:
            kind = "a number of fish" if wanted.kind == FISH else f"by weight, such as {wanted}"
            column.fault("wrong_unit", f"{column.name} must be {kind}, not in {written}")
        elif written:
            conversion.change(column, written, wanted)
    return conversion.finish(table)


def currencies(table: Table) -> Currencies:
    """Each currency that a table's headers, money or currency column name, with where."""
    found = dict(currencies_of_money(table))
    for header in table.unread:
        if header.strip().lower() == "currency":
            for row, text in table.labels(header).drop_duplicates().items():
                where = table.place(np.array([row]), header)
                found.setdefault(money_of(text).currency or text, where)
    return tuple((currency, where) for currency, where in found.items() if currency)


def currencies_of_money(table: Table) -> Currencies:
    """Those that the columns of money name themselves, in their headers or cells."""
    found: dict[str, str] = {}
    for column in money_columns(table):
        found.setdefault(money_of(column.unit).currency, str(column))
        if table.columns[column.name].dtype.kind not in "iuf":
            cells = table.labels(column.name)
            signs = cells[cells.str.contains("[$€£¥]")].str.extract(_SIGN)[0].drop_duplicates()
            for row, sign in signs.items():
                where = table.place(np.array([row]), column.name)
                found.setdefault(money_of(sign).currency or sign[-1], where)
    return tuple((currency, where) for currency, where in found.items() if currency)


def is_one_currency(found: Sequence[tuple[str, str]]) -> bool:
    return all(same_currency(one, other) for (one, _), (other, _) in combinations(found[:100], 2))


def refuse_two_currencies(found: Sequence[tuple[str, str]]) -> None:
    for (one, here), (other, there) in combinations(found[:100], 2):
        if not same_currency(one, other):
            raise bad_input(
                "mixed_currencies",
                f"{here} is in {one}, but {there} is in {other}. Give all money in one currency",
            )


def warn_of_unit_columns(table: Table) -> None:
    for header in table.unread:
        if re.search(r"(?i)(^|[ _])units?$", header.strip()):
            texts = table.labels(header).unique()[:100]
            if len({(measure_of(text), money_of(text)) for text in texts if text}) > 1:
                table.warn("unit_column_unused", header=header)
