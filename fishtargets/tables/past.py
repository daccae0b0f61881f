"""Setting a stock's past figures against those on its row: their year, and their scale."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import bounds
from fishtargets.base.columns import BIOMASSES, DATED
from fishtargets.base.errors import quote
from fishtargets.base.sheet import UNSTATED
from fishtargets.base.wording import format_number
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import Figure, StockRecord

# Two figures for one year may differ by this factor, as successive assessments often do.
_AGREEMENT = 1.15
# A change by this factor from one figure to the next is more likely one of unit.
_ANOTHER_UNIT = 10
_WORDS = {"biomass_year": "biomass", "f_year": "F", "catch_year": "catch"}
_DATING = {"year", *DATED, *(name for names in DATED.values() for name in names)}
# What is said once for all the stocks that it is true of.
_NOTES = ("years_from_history", "figures_from_history", "history_scaled_by_year")


class Past(NamedTuple):
    """One column's figures for one stock, oldest first. `rows` are their places in the table."""

    column: str
    unit: str
    rows: Integers
    years: Integers
    values: Floats


class PastJoiner:
    """Gives stocks their past. Faults go to the table at once, and remarks with `report`."""

    def __init__(self, table: Table, catch_unit: str) -> None:
        self._table, self._catch_unit = table, catch_unit
        self._said: dict[str, list[str]] = {}

    def date_catches(self, pasts: Sequence[tuple[StockRecord, Sequence[Past]]]) -> None:
        """
        Where only catches date the rows, and most differ from their history's last, all are of the
        next year. Otherwise a catch that happened not to change would be a year behind the rest.
        """
        undated = [
            (stock, series[0])
            for stock, series in pasts
            if [past.column for past in series] == ["catch"]
            and stock.figures.keys() & _DATING == {"catch"}
            and self._factor(stock, series[0], "catch") > 0
        ]
        same = [(stock, past) for stock, past in undated if _repeats(stock, past, "catch", 1)[-1]]
        if 2 * len(same) < len(undated) and len({past.years[-1] for _, past in undated}) == 1:
            for stock, past in same:
                year = int(past.years[-1]) + 1
                self._say("years_from_history", stock, "catch_year", f" to be of {year}")
                stock.figures["catch_year"] = Figure.exactly(year, self._table.source)

    def join(self, stock: StockRecord, series: Sequence[Past]) -> None:
        for dated, columns in DATED.items():
            if own := [past for past in series if past.column in columns]:
                if not stock.figures.keys() & set(columns):
                    self._take_latest(stock, dated, own)
                self._join_one(stock, dated, own)

    def report(self) -> None:
        for code, cases in self._said.items():
            say = self._table.note if code in _NOTES else self._table.warn
            say(code, cases=list(dict.fromkeys(cases)))

    def _say(self, code: str, stock: StockRecord, dated: str, more: str = "") -> None:
        self._said.setdefault(code, []).append(f"{stock.name}'s {_WORDS[dated]}{more}")

    def _unit_on_row(self, stock: StockRecord, column: str) -> str:
        return {"biomass": stock.biomass_unit, "catch": self._catch_unit}.get(column, "")

    def _take_latest(self, stock: StockRecord, dated: str, series: Sequence[Past]) -> None:
        year = max(int(past.years[-1]) for past in series)
        for past in (past for past in series if past.years[-1] == year):
            unit, name = self._unit_on_row(stock, past.column), past.column
            place = self._table.place(past.rows[-1:], name)
            if name == "biomass" and not stock.figures.keys() & set(BIOMASSES):
                stock.biomass_unit = past.unit or unit
            elif _differ(unit, past.unit):
                text = f"this is in {past.unit}, but the sheet is in {unit}. Give both in one unit"
                self._table.fault(past.rows[-1:], name, "mixed_units", text)
            elif unit != past.unit:
                self._say("history_unit_assumed", stock, dated)
            stock.set(name, past.values[-1], place)
            stock.figures[dated] = Figure.exactly(year, place)
        self._say("figures_from_history", stock, dated, f" of {year}")

    def _join_one(self, stock: StockRecord, dated: str, series: Sequence[Past]) -> None:
        # Take the longest series that can be put in the row's measure, or best, is in it.
        past, name, factor = max(
            (
                (past, name, self._factor(stock, past, name))
                for past in series
                for name in DATED[dated]
                if name in stock.figures
            ),
            key=lambda each: (each[2] > 0, each[0].years.size, each[0].column == each[1]),
        )
        stock.past.pop(dated, None)
        values = past.values * (factor if factor > 0 else 1)
        year = stock.year_of(dated)
        if year is None and factor > 0:
            year = self._infer_year(stock, dated, past, name, factor)
        shared = values[past.years <= (year or 0)][-stock.averaged :]
        shared = shared if year in past.years else shared[:0]
        if year is None or not (factor > 0 or shared.size):
            return self._say("history_not_comparable", stock, dated)
        if (later := past.years > year).any():
            self._say("history_after_row", stock, dated, f" after {year}")
        if later.all():
            return None
        own, (low, high) = stock.midpoint(name), bounds(stock.figures[name].cell)
        if own == 0 or (shared.size and not shared.any()):
            return self._say("history_of_zero", stock, dated)
        years, values, rows = past.years[~later], values[~later], past.rows[~later]
        if not shared.size:
            self._check_scale(stock, past.column, rows, values / own)
        elif not factor > 0:
            own = shared.mean()
            self._say("history_scaled_by_year", stock, dated, f" in {year}")
        elif not low / _AGREEMENT <= shared.mean() <= high * _AGREEMENT:
            both = f"{format_number(shared.mean())} against {format_number(own)}"
            self._say("history_disagrees", stock, dated, f" in {year} ({both})")
            own = shared.mean()
        if dated == "biomass_year" and (jumps := _is_leap(values[1:] / values[:-1])).any():
            self._table.warn("history_leaps", rows[1:][jumps], past.column, times=_ANOTHER_UNIT)
        multiples = dict(zip(years.tolist(), (values / own).tolist(), strict=True))
        stock.past[dated] = multiples if stock.averaged > 1 else {year: 1.0} | multiples
        return None

    def _factor(self, stock: StockRecord, past: Past, name: str) -> float:
        """What turns the history's figures into the row's measure `name`. NaN if nothing does."""
        if _differ(self._unit_on_row(stock, past.column), past.unit):
            return math.nan
        if past.column == name:
            return 1
        b_msy, b0, shape, f_msy = map(stock.midpoint, ("b_msy", "b0", "msy_depletion", "f_msy"))
        factors = {
            ("current_ratio", "biomass"): b_msy if b_msy > 0 else shape * b0,
            ("current_depletion", "biomass"): b0 if b0 > 0 else b_msy / shape,
            ("current_ratio", "current_depletion"): shape if shape > 0 else b_msy / b0,
            ("current_f_fmsy", "f"): f_msy,
        }
        return factors.get((past.column, name)) or 1 / factors[name, past.column]

    def _infer_year(
        self, stock: StockRecord, dated: str, past: Past, name: str, factor: float
    ) -> int:
        """The history's last if the row repeats its figure, and otherwise the next."""
        *earlier, last = _repeats(stock, past, name, factor)
        year = int(past.years[-1]) + (not last)
        if any(earlier) and not last:
            self._say("year_in_doubt", stock, dated, f" to be of {year}")
        else:
            self._say("years_from_history", stock, dated, f" to be of {year}")
        stock.figures[dated] = Figure.exactly(year, self._table.source)
        return year

    def _check_scale(
        self, stock: StockRecord, column: str, rows: Integers, multiples: Floats
    ) -> None:
        """With no year in common, only its size can show that a history is in another unit."""
        last = np.flatnonzero(multiples > 0)[-1:]
        if _is_leap(multiples[last]).any():
            text = (
                f"this is {format_number(multiples[last[0]])} times the figure on the row of "
                f"{quote(stock.name)}, so seems to be in another unit. Put the units in both "
                "tables' headers. If the change is real, add the row's own year to the history"
            )
            self._table.fault(rows[last], column, "history_out_of_scale", text)


def _repeats(stock: StockRecord, past: Past, name: str, factor: float) -> list[bool]:
    """Whether the row's figure is each of the history's last three."""
    low, high = bounds(stock.figures[name].cell)
    *earlier, last = (
        _same_if_rounded(value * factor, low) or _same_if_rounded(value, low / factor)
        for value in past.values[-3:].tolist()
    )
    return [*earlier, last or low <= past.values[-1] * factor <= high]


def _is_leap(ratios: Floats) -> Flags:
    return (ratios > _ANOTHER_UNIT) | (ratios < 1 / _ANOTHER_UNIT)


def _differ(unit: str, other: str) -> bool:
    return len({unit, other} - {"", UNSTATED}) > 1


def _same_if_rounded(one: float, other: float) -> bool:
    """
    Whether either is the other, to two significant figures or more.

    >>> tuple(_same_if_rounded(*pair) for pair in [(0.2134, 0.21), (38_000, 37_912), (0.2, 0.23)])
    (True, True, False)
    """
    return any(
        math.isclose(float(f"{full:.{figures}g}"), rounded)
        for full, rounded in ((one, other), (other, one))
        for figures in range(2, 11)
    )
