"""What one or more files say of a stock, with where each figure came from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import NormalDist, fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Cell, Term, bounds
from fishtargets.base.columns import DATED, QUANTITIES, SPARE, is_calendar_year
from fishtargets.base.errors import Place, Problem, facts_of
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, History, Sheet
from fishtargets.tables.formats.grid import TEXT
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import currencies

USUAL_INTERVAL = 0.95
# A table of revenues or of fleets takes the place of all of these.
MONEY = ("revenue", "price", "revenue_share")


class Figure(NamedTuple):
    cell: Cell
    source: str

    @classmethod
    def exactly(cls, value: float, source: str) -> "Figure":
        return cls((Term(1.0, None, value, value),), source)


@dataclass
class StockRecord:
    """
    `figures` are by the names of a sheet's columns. `other_names` help to find the stock in another
    file. A `made_up_name` is only that of a file, so may be a part of the real one. `draws` are as
    on a `Sheet`. `past` has each year's multiple of the row's biomass, F and catch, under the
    column for that figure's year. The row's own are the means of `averaged` years.
    """

    name: str
    place: str
    figures: dict[str, Figure] = field(default_factory=dict)
    other_names: tuple[str, ...] = ()
    made_up_name: bool = False
    biomass_unit: str = ""
    fishery: str | None = None
    draws: dict[str, Floats] = field(default_factory=dict)
    past: dict[str, dict[int, float]] = field(default_factory=dict)
    averaged: int = 1

    def set(self, name: str, value: float, source: str) -> None:
        """A blank is left out, as is a 0 that stands for one."""
        if value > 0 or (value == 0 and name in ("f", "current_f_fmsy", "catch")):
            self.figures[name] = Figure.exactly(float(value), source)

    def __getitem__(self, name: str) -> float:
        return self.figures[name].cell[0].low if name in self.figures else math.nan

    def midpoint(self, name: str) -> float:
        """NaN for a blank or a level."""
        return sum(bounds(self.figures[name].cell)) / 2 if name in self.figures else math.nan

    def set_year(self, name: str, year: float, source: str) -> None:
        """A model's own count of years, from 1, is no year here. Nor has a missing figure one."""
        if is_calendar_year(year) and (name not in DATED or self.figures.keys() & set(DATED[name])):
            self.set(name, int(year), source)

    def set_past(self, dated: str, series: Mapping[int, float], count: int, source: str) -> None:
        """From a series in any unit, oldest first, whose last `count` figures are the row's."""
        self.set_year(dated, max(series, default=0), source)
        own = list(series.values())[-count:]
        if dated in self.figures and len(series) > 1 and sum(own) > 0:
            mean, self.averaged = fmean(own), max(self.averaged, len(own))
            self.past[dated] = {y: v / mean for y, v in series.items() if is_calendar_year(y)}
        # Exports have 0 for some figures that they lack, as where there is a catch but no F.
        f, catch = (self.past.get(name, {}) for name in ("f_year", "catch_year"))
        for year in f.keys() & catch.keys():
            if (f[year] == 0) != (catch[year] == 0):
                (f if f[year] == 0 else catch).pop(year)

    def year_of(self, dated: str) -> int | None:
        return next((int(self[name]) for name in (dated, "year") if name in self.figures), None)

    def history(self) -> History | None:
        if not (known := [year for multiples in self.past.values() for year in multiples]):
            return None
        years = range(min(known), max(known) + 1)
        biomass, f, catch = (
            np.array([self.past.get(dated, {}).get(year, np.nan) for year in years])
            for dated in DATED
        )
        return History(np.array(years), biomass, f, catch, self.averaged)

    def date_each_figure(self) -> None:
        """Before another file's figures join these, as this one's `year` is not theirs."""
        if self.figures.keys() - set(SPARE) and (year := self.figures.pop("year", None)):
            for name, columns in DATED.items():
                if self.figures.keys() & set(columns):
                    self.figures.setdefault(name, year)

    def set_interval(
        self, name: str, lower: float, upper: float, chance: float, source: str
    ) -> None:
        """An interval for another `chance` than 95% is rescaled, as if it were lognormal."""
        estimate, score = self[name], NormalDist().inv_cdf
        power = score((1 + USUAL_INTERVAL) / 2) / score((1 + chance) / 2)
        if chance != USUAL_INTERVAL:
            source += f", rescaled from {chance:.0%} to 95%"
        for end, value in (("lower", lower), ("upper", upper)):
            beyond = value < estimate if end == "lower" else value > estimate
            if beyond and value > 0 and estimate > 0:
                rescaled = value if power == 1 else estimate * (value / estimate) ** power
                self.set(f"{name}_{end}", rescaled, source)


@dataclass
class Records:
    """The stocks of one or more files. `units` and `status_problems` are as on a `Sheet`."""

    source: str
    stocks: list[StockRecord]
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=lambda: {"catch": "t"})
    status_problems: tuple[Problem, ...] = ()
    currencies: tuple[tuple[str, str], ...] = ()

    def warn(self, code: str, stocks: list[str] | None = None, **facts: Any) -> None:
        """Of the whole file, or else of these stocks if there are any."""
        if stocks is None or stocks:
            self.warnings.append(notice(code, place=self.source, stocks=stocks, **facts))

    def note(self, code: str, stocks: list[str] | None = None, **facts: Any) -> None:
        if stocks is None or stocks:
            self.notes.append(notice(code, place=self.source, stocks=stocks, **facts))

    def forget_money(self) -> None:
        self.units = {name: unit for name, unit in self.units.items() if name not in MONEY}
        for stock in self.stocks:
            stock.figures = {name: f for name, f in stock.figures.items() if name not in MONEY}

    def take_remarks(self, table: Table) -> None:
        """Of a table that was joined to these stocks, with the currencies that it names."""
        self.warnings += table.warnings
        self.notes += table.notes_with_source()
        self.currencies += currencies(table)


def records_of(sheet: Sheet) -> Records:
    fisheries = [None] * len(sheet) if sheet.fisheries is None else sheet.fisheries.tolist()
    file = facts_of(sheet.source)
    places = [
        Place(f"{sheet.source}, row {row}", **file, rows=[row]) for row in sheet.rows.tolist()
    ]
    places = places if sheet.places is None else sheet.places.tolist()
    described = zip(sheet.stocks, places, sheet.biomass_unit, fisheries, strict=True)
    stocks = [
        StockRecord(name, place, biomass_unit=unit, fishery=fishery)
        for name, place, unit, fishery in described
    ]
    for name, column in sheet.columns.items():
        for stock, cell in zip(stocks, column.tolist() if column.given.any() else (), strict=False):
            if cell:
                stock.figures[name] = Figure(cell, stock.place)
    for stock, history in zip(stocks, sheet.history, strict=False):
        if history is not None:
            stock.averaged = history.averaged
            for dated, values in zip(
                DATED, (history.biomass, history.f, history.catch), strict=True
            ):
                pairs = zip(history.years.tolist(), values.tolist(), strict=True)
                if known := {year: value for year, value in pairs if value == value}:
                    stock.past[dated] = known
    if sheet.interval != USUAL_INTERVAL:
        for stock in stocks:
            for name in [n[:-6] for n in stock.figures if n.endswith("_lower")]:
                ends = stock[f"{name}_lower"], stock[f"{name}_upper"]
                stock.set_interval(name, *ends, sheet.interval, stock.place)
    said = list(sheet.warnings), list(sheet.notes)
    return Records(
        sheet.source, stocks, *said, dict(sheet.units), sheet.status_problems, sheet.currencies
    )


def sheet_of(records: Records) -> Sheet:
    stocks = records.stocks
    given = {name for stock in stocks for name in stock.figures}
    columns = {
        name: Column.of([s.figures[name].cell if name in s.figures else () for s in stocks])
        if name in given
        else Column.blank(len(stocks))
        for name in QUANTITIES
    }
    fisheries = [stock.fishery for stock in stocks]
    return Sheet(
        records.source,
        np.arange(len(stocks)) + 1,
        pd.Series([stock.name for stock in stocks], dtype=TEXT),
        pd.Series(fisheries, dtype=TEXT) if any(fisheries) else None,
        columns,
        np.array([stock.biomass_unit for stock in stocks], dtype=object),
        tuple(records.notes),
        tuple(records.warnings),
        units=records.units,
        currencies=records.currencies,
        status_problems=records.status_problems,
        places=np.array([stock.place for stock in stocks], dtype=object),
        draws=[stock.draws for stock in stocks],
        history=[stock.history() for stock in stocks] if any(s.past for s in stocks) else (),
    )
