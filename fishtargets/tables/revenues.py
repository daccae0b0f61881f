"""A table of revenues or prices, joined to stocks that were read from other files."""

from dataclasses import replace

import numpy as np

from fishtargets.advice.routing import cell_ends
from fishtargets.base.cells import bounds
from fishtargets.base.columns import ASSESSMENT_ONLY, QUANTITIES, RESPONSES, SPARE
from fishtargets.base.errors import check_count, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet, scaled_cell
from fishtargets.base.vocabulary import TODAY
from fishtargets.tables.matching import STOCK_HEADERS, match_rows
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.headers import ANOTHER_HEADER, Schema
from fishtargets.tables.reading.measures import FISH, TONNE, money_of
from fishtargets.tables.reading.numbers import amount
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.selection import groups_of, is_time, most_repeated, way_to_select
from fishtargets.tables.reading.summary_rows import warn_of_sums
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import (
    Conversion,
    check_own_units,
    headed,
    is_one_currency,
    warn_of_unit_columns,
)
from fishtargets.tables.records import MONEY, Figure, Records, StockRecord
from fishtargets.tables.stocks import check_units

MOST_ROWS = 5000
_QUANTITIES = (
    *(QUANTITIES[name]._replace(levels=()) for name in (*MONEY, "catch")),
    amount("landings"),
)
_SCHEMA = Schema(
    {
        "stock": STOCK_HEADERS,
        "fishery": (),
        "revenue": ("revenues", "value", "landed value", "value of landings", "ex-vessel value"),
        "price": ("prices", "average price", "mean price", "ex-vessel price"),
        "revenue_share": ("share of revenue",),
        "catch": ("catches",),
        "landings": ("landed weight",),
    },
    "stock",
    ("fishery",),
)


def join_revenues(records: Records, source: Source, reading: Reading) -> None:
    """They take the place of any revenues that the stocks had."""
    # Stocks that were selected by their codes may go by other names here.
    selection = reading.selection.but_for(lambda column: _SCHEMA.name_of(column) == "stock")
    table = read_table(source, _SCHEMA, replace(reading, selection=selection))
    columns = _read(table, records.units.get("catch", ""))
    cells = {name: column.tolist() for name, column in columns.items()}
    matches = _matches(table, records, columns)
    if any(stock.figures.keys() & set(MONEY) for stock in records.stocks):
        records.notes.append(notice("revenue_replaced", place=table.source))
    records.forget_money()
    for row, stocks in matches.items():
        place: str = table.place(np.array([row]))
        own = {name: cells[name][row] for name in cells if cells[name][row]}
        landed = bounds(own.pop("landings", ()))[0]
        if landed >= 0 and "price" in own and "revenue" not in own:
            own["revenue"] = scaled_cell(own.pop("price"), landed)
            place = f"{place}, price x landings"
        figures = {name: Figure(cell, place) for name, cell in own.items()}
        for stock in stocks:
            # The assessment's own catch goes with its F, so it is kept.
            stock.figures = figures | stock.figures
    _as_shares_for_levels(records)
    records.take_remarks(table)


def _read(table: Table, catch_unit: str) -> dict[str, Column]:
    """In whole units of money, and tonnes."""
    if not table.columns.keys() & set(MONEY):
        table.lacks("revenue", "price", hint=ANOTHER_HEADER.format("revenue=Dollars"))
        refuse(table.problems)
    groups = groups_of(table, "fishery", "stock")
    if np.bincount(groups).max() > 1:
        rows, text = most_repeated(table, groups, "stock", "stock")
        table.unread = {header: each for header, each in table.unread.items() if is_time(header)}
        otherwise = "Add up its fleets' revenues, or choose among the rows with --where"
        text += way_to_select(table, groups, "revenue: ", otherwise)
        raise table.error(rows, "", "repeated", text)
    check_count(table.source, table.rows.size, MOST_ROWS, "stocks")
    check_units(table)
    check_own_units(table, {"revenue": ("%|share", "money. Put shares in a revenue_share column")})
    warn_of_unit_columns(table)
    columns, conversion = read_columns(table, _QUANTITIES), Conversion()
    weights, prices = headed([table], ("catch", "landings")), headed([table], ("price",))
    if weighed := any(each.measure for each in weights):
        conversion.to_one_measure([*weights, *prices], always=True)
    elif weights:
        names = [each.name for each in weights]
        table.warn("unit_assumed", columns=names, unit="t")
    for each in (*weights, *prices):
        measure = each.measure
        if measure and catch_unit and (measure.kind == FISH) != catch_unit.endswith("fish"):
            each.fault("mixed_units", f"the stocks' catch is in {catch_unit}, not {measure}")
        elif measure and not weighed and measure.kind != FISH:
            conversion.change(each, measure, TONNE)
    conversion.to_whole_money(headed([table], ("revenue", "price")))
    refuse(table.problems)
    factors = conversion.finish(table)
    amounts = {name: columns[name].numbers for name in ("revenue", "catch", "landings")}
    warn_of_sums(table, "stock", ["fishery"], amounts)
    return {name: column.scaled(factors.get(name, 1)) for name, column in columns.items()}


def _matches(
    table: Table, records: Records, columns: dict[str, Column]
) -> dict[int, list[StockRecord]]:
    """The stocks of each row that has any. Whatever is left on either side is named."""
    matches = match_rows(table, records.stocks, range(table.rows.size))
    if not matches.stocks:
        raise matches.none_found(table)
    if strays := matches.strays:
        revenue = np.nan_to_num(columns["revenue"].numbers)
        share = ""
        if revenue.any():
            share = f", with {revenue[strays].sum() / revenue.sum():.0%} of its revenue"
        table.warn("revenue_not_matched", np.array(strays), names=matches.stray_names, share=share)
    if left := [stock.name for stock in matches.left if stock["protected"] != 1]:
        table.warn("stocks_without_revenue", names="; ".join(left))
    return matches.stocks


def _as_shares_for_levels(records: Records) -> None:
    """Only advice from status takes revenue in money. The other methods take its shares."""
    status = {*TODAY, "current_ratio", *ASSESSMENT_ONLY} - {"revenue", *SPARE, *RESPONSES}
    fisheries: dict[str | None, list[StockRecord]] = {}
    for stock in records.stocks:
        fisheries.setdefault(stock.fishery, []).append(stock)
    for stocks in fisheries.values():
        if any(s.figures.keys() & status or "revenue" not in s.figures for s in stocks):
            continue
        middles = [stock.midpoint("revenue") for stock in stocks]
        for stock, middle in zip(stocks, middles, strict=True):
            share = middle / (sum(middles) or 1)
            source = f"{stock.figures.pop('revenue').source}, over the total"
            stock.figures["revenue_share"] = Figure.exactly(share, source)


def landed_values(sheet: Sheet) -> tuple[list[float | None], str]:
    """
    What each stock's landings are worth today, in whole units of money; and the currency.

    A price with no currency may as well be for a kg as for a tonne, so gives no value.
    """
    revenue, price, catch, discarded = (
        cell_ends(sheet, name).mean(axis=0)
        for name in ("revenue", "price", "catch", "discard_share")
    )
    multiples = [money_of(sheet.units.get(name, "")).multiple or 1 for name in ("revenue", "price")]
    named = sheet.currencies
    currency = named[0][0] if named and is_one_currency(named) else ""
    priced = bool(currency) and sheet.units.get("catch") == "t"
    from_price = (
        catch * (1 - np.nan_to_num(discarded)) * price * (multiples[1] if priced else np.nan)
    )
    values = np.where(np.isnan(revenue), from_price, revenue * multiples[0])
    return [None if value != value else value for value in values.tolist()], currency
