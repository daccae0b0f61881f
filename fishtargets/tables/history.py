"""A table of the stocks' past, a row a stock and year, joined to stocks from other files."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.columns import DATED, FIRST_YEAR, LAST_YEAR, QUANTITIES, is_calendar_year
from fishtargets.base.errors import check_count, quote, refuse
from fishtargets.base.sheet import UNSTATED, Column
from fishtargets.tables.formats.workbooks import Worksheet, is_workbook, open_workbook
from fishtargets.tables.matching import STOCK_HEADERS, match_rows
from fishtargets.tables.past import Past, PastJoiner
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.headers import ANOTHER_HEADER, Schema
from fishtargets.tables.reading.numbers import amount, read_years
from fishtargets.tables.reading.reader import Loaded, Reading, Source, likeness, loaded, read_table
from fishtargets.tables.reading.selection import groups_of, way_to_select
from fishtargets.tables.reading.summary_rows import drop_subtotals
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import check_own_units, headed, warn_of_unit_columns
from fishtargets.tables.records import Records
from fishtargets.tables.stocks import in_tonnes

HISTORY_WORKSHEET = "history"
MOST_ROWS = 200_000
# A biomass of 0 is read, to be taken as a blank.
_FIGURES = {
    name: QUANTITIES[name]._replace(single=True, above_zero=False)
    for names in DATED.values()
    for name in names
}
_AVERAGED = amount("years_averaged", above_zero=True, whole=True)._replace(maximum=100)
# In a sheet these would not say when, but here the year does.
_SHORT = {"current_ratio": ("ratio",), "current_depletion": ("depletion",)}
_SCHEMA = Schema(
    {"stock": STOCK_HEADERS, "fishery": (), "year": ("yr", "season", "fishing year")},
    "stock",
    ("fishery", "year", "biomass_unit", "unit"),
    field_terms={n: (*q.aliases, *q.short_names, *_SHORT.get(n, ())) for n, q in _FIGURES.items()}
    | dict.fromkeys(("biomass_unit", "unit", _AVERAGED.name), ()),
)
_IN_FULL = replace(
    _SCHEMA,
    signature=(
        ("year", *_SCHEMA.columns["year"]),
        tuple(header for name in _FIGURES for header in (name, *_SCHEMA.field_terms[name])),
    ),
)


def is_history(sheet: Worksheet) -> bool:
    """Whether a worksheet is named as a history, and is one."""
    return sheet.title.strip().lower() == HISTORY_WORKSHEET and likeness(sheet, [_IN_FULL]) == 3


def join_history(records: Records, source: Source | Loaded, reading: Reading) -> None:
    """It takes the place of any past that the stocks had, figure by figure."""
    table = _table(source, reading)
    years, groups = _years(table)
    numbers, catch_unit, biomass_units = _figures(table)
    order = np.lexsort((years, groups))
    rows_of = {int(r[0]): r for r in np.split(order, np.cumsum(np.bincount(groups))[:-1])}
    matches = match_rows(table, records.stocks, rows_of)
    # Where the user chose among the stocks, the history is bound to have others.
    chosen = bool(reading.selection.conditions)
    if not matches.stocks and not chosen:
        raise matches.none_found(table)
    if matches.strays:
        say = table.note if chosen else table.warn
        say("history_not_matched", np.array(matches.strays), names=matches.stray_names)
    if left := [stock.name for stock in matches.left if not stock.past]:
        table.note("stocks_without_history", stocks=left)
    if not any("catch" in stock.figures for stock in records.stocks) and "catch" in numbers:
        records.units["catch"] = records.units.get("catch") or catch_unit
    averaged = numbers.pop(_AVERAGED.name, np.full(years.size, np.nan))
    joiner = PastJoiner(table, records.units.get("catch", ""))
    pasts = []
    for first, stocks in matches.stocks.items():
        rows = rows_of[first]
        if len(own_units := set(biomass_units[rows]) - {""}) > 1:
            table.fault(rows, "biomass_unit", "mixed_units", "give a stock's biomass in one unit")
        units = {"biomass": max(own_units, default=""), "catch": catch_unit}
        series = [
            Past(name, units.get(name, ""), rows[given], years[rows][given], values[rows][given])
            for name, values in numbers.items()
            if (given := ~np.isnan(values[rows])).any()
        ]
        for stock in stocks:
            stock.averaged = int(np.fmax.reduce(averaged[rows], initial=stock.averaged))
            pasts.append((stock, series))
    joiner.date_catches(pasts)
    for stock, series in pasts:
        joiner.join(stock, series)
    refuse(table.problems)
    joiner.report()
    records.take_remarks(table)


def _table(source: Source | Loaded, reading: Reading) -> Table:
    file, title = loaded(source), None
    if isinstance(file, Loaded) and is_workbook(file.content):
        with open_workbook(file.content, file.name) as sheets:
            title = next((sheet.title for sheet in sheets if is_history(sheet)), None)
    # What chose a sheet's rows by their name, year or figures is not meant to cut their past.
    selection = reading.selection.but_for(lambda c: _SCHEMA.name_of(c) not in (None, "fishery"))
    table = read_table(file, _SCHEMA, replace(reading, selection=selection, worksheet=title))
    check_count(table.source, table.rows.size, MOST_ROWS, "rows")
    if "year" not in table.columns:
        table.lacks("year", hint=". A history has a row for each stock and year")
    elif not table.columns.keys() & _FIGURES.keys():
        table.lacks(*_FIGURES, hint=ANOTHER_HEADER.format("biomass=StockSize"))
    refuse(table.problems)
    drop_subtotals(table, ["year"])
    return table


def _years(table: Table) -> tuple[Integers, Integers]:
    """Each row's year, and the number of its stock."""
    years, groups = read_years(table, "year"), groups_of(table, "fishery", "stock")
    text = f"give the year in full, from {FIRST_YEAR} to {LAST_YEAR}"
    table.fault(~is_calendar_year(years), "year", "out_of_range", text)
    _, pairs, counts = np.unique(groups * 10_000 + years, return_inverse=True, return_counts=True)
    if counts.max() > 1:
        rows = pairs == np.argmax(counts > 1)
        text = f"{quote(table.columns['stock'][rows].iloc[0])} has {years[rows][0]} more than once"
        table.fault(rows, "year", "repeated", f"{text}. {way_to_select(table, pairs, 'history: ')}")
    return years, groups


def _figures(table: Table) -> tuple[dict[str, Floats], str, Any]:
    """The columns that there are, in tonnes; the unit of catch; and each row's of biomass."""
    if len(units := set(table.labels("unit")) - {""}) > 1:
        text = "give one unit for the whole table, or put each in its header, as in catch (t)"
        table.header_fault(["unit"], "mixed_units", text)
    for each in headed([table], ("biomass", "catch")) if len(units) == 1 else ():
        table.headers[each.name] += "" if each.unit else f" ({min(units)})"
    check_own_units(table, {name: q.unit for name, q in _FIGURES.items() if q.unit})
    warn_of_unit_columns(table)
    read = read_columns(table, (*_FIGURES.values(), _AVERAGED))
    blank = dict.fromkeys(QUANTITIES, Column.blank(table.rows.size))
    columns, written, biomass_units = in_tonnes(table, blank | read, joined=False)
    refuse(table.problems)
    numbers = {name: columns[name].numbers for name in read}
    fished = (numbers["f"] > 0) | (numbers["current_f_fmsy"] > 0) | (numbers["catch"] > 0)
    for name in _FIGURES:
        # No stock has no biomass, and no year has a catch without an F, or an F without a catch.
        false = (numbers[name] == 0) & (fished | (name in DATED["biomass_year"]))
        table.warn("zero_as_blank", false, name)
        numbers[name] = np.where(false, np.nan, numbers[name])
    given = {name: values for name, values in numbers.items() if name in table.columns}
    return given, written["catch"], biomass_units


def history_rows(records: Records) -> list[dict[str, Any]]:
    """A table that reads back as these stocks' past, in the measures and units of their rows."""
    unit = records.units.get("catch", "")
    headers = {name: name for name in _FIGURES}
    headers["catch"] = "catch" if unit in ("", UNSTATED) else f"catch ({unit})"
    rows: list[dict[str, Any]] = []
    for stock in records.stocks:
        by_year: dict[int, dict[str, float]] = {}
        for dated, multiples in stock.past.items():
            for name in [name for name in DATED[dated] if name in stock.figures][:1]:
                for year, multiple in multiples.items():
                    # Twelve figures leave out the noise of dividing and multiplying again.
                    value = float(f"{multiple * stock.midpoint(name):.12g}")
                    by_year.setdefault(year, {})[headers[name]] = value
        names = {"fishery": stock.fishery} if stock.fishery else {}
        averaged = {_AVERAGED.name: stock.averaged} if stock.averaged > 1 else {}
        rows += [
            {**names, "stock": stock.name, "year": year, **by_year[year], **averaged}
            for year in sorted(by_year)
        ]
    used = {header for row in rows for header in row}
    order = ("fishery", "stock", "year", *headers.values(), _AVERAGED.name)
    return [{header: row.get(header) for header in order if header in used} for row in rows]
