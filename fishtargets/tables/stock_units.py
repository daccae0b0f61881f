"""A sheet of stocks in tonnes, and in money a tonne, wherever it says what its units are."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Labels
from fishtargets.base.columns import BIOMASSES
from fishtargets.base.errors import quote
from fishtargets.base.notices import notice
from fishtargets.base.sheet import UNSTATED, Column
from fishtargets.base.wording import join_words
from fishtargets.tables.reading.measures import TONNE, WEIGHT, measure_of
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import (
    Conversion,
    Headed,
    check_one_kind,
    fixed_units,
    headed,
    unit_of,
)

_PRICES = ("price", "bycatch_cost")


class Converted(NamedTuple):
    """`units` are the columns' after conversion, and `biomass_units` the rows'. Some are blank."""

    columns: dict[str, Column]
    units: dict[str, str]
    biomass_units: Labels


def in_tonnes(table: Table, columns: Mapping[str, Column], joined: bool) -> Converted:
    def filled(*names: str) -> list[str]:
        return [name for name in names if columns[name].given.any()]

    def own(*names: str) -> list[Headed]:
        return headed([table], filled(*names))

    conversion = Conversion()
    factors = fixed_units(table, dict.fromkeys(filled("capacity"), "t"))
    biomass = conversion.to_one_measure(own(*BIOMASSES), always=True)
    catch = conversion.to_one_measure(own("catch", *_PRICES), always=True)
    if columns["capacity"].is_number.any() and catch and catch.kind != WEIGHT:
        table.problems.append(f"{own('catch')[0]}: capacity (B0) is in tonnes, so this must be too")
    # With no catch, a price meets the biomass. A lookup takes it on a scale of its own.
    weights = own(*BIOMASSES) or (own("capacity") if columns["cost"].is_number.any() else [])
    weighed = any(each.measure and each.measure.kind == WEIGHT for each in weights)
    if (weighed or joined) and not filled("catch"):
        check_one_kind([*weights, *own(*_PRICES)])
        prices = [each.measure for each in own(*_PRICES) if each.measure]
        for each in own(*_PRICES) if prices else ():
            if prices[0].kind == WEIGHT:
                conversion.change(each, prices[0], TONNE)
            else:
                table.problems.append(f"{each}: give the catch that this is the price of")
    money = own("revenue", *_PRICES, *(["cost"] if columns["cost"].is_number.any() else []))
    if joined:
        conversion.to_whole_money(money)
    else:
        conversion.to_one_multiple(money, bool(catch) or weighed)
    conversion.note()
    factors |= conversion.factors(table)
    converted = {name: column.scaled(factors.get(name, 1)) for name, column in columns.items()}

    others = {
        unit_of(each.table.headers[each.name]) for each in own(*BIOMASSES) if not each.measure
    }
    if len((others - {""}) | ({biomass} - {None})) > 1:
        headers = [quote(table.headers[name]) for name in filled(*BIOMASSES)]
        table.problems.append(
            f"{table.source}, columns {join_words(headers)}: these must be in the same unit"
        )
    biomass_unit = str(biomass) if biomass else max(others, default="")
    catch_unit = str(catch) if catch else unit_of(table.headers.get("catch", ""))
    # A column with no unit was perhaps in the unit that the other has just left.
    if "catch" in factors and filled(*BIOMASSES) and "biomass_unit" not in table.columns:
        biomass_unit = biomass_unit or UNSTATED
    if set(factors) & set(BIOMASSES) and filled("catch"):
        catch_unit = catch_unit or UNSTATED
    units = np.full(table.rows.size, biomass_unit, dtype=object)
    if "biomass_unit" in table.columns:
        _by_row(table, converted, units)
    written = {name: "" if name in factors else unit_of(h) for name, h in table.headers.items()}
    written |= {e.name: e.unit for e in own("revenue", "price") if e.name not in factors}
    return Converted(converted, written | {"catch": catch_unit, "biomass": biomass_unit}, units)


def _by_row(table: Table, columns: dict[str, Column], units: Labels) -> None:
    """Stocks that are assessed in different ways each have a unit of their own."""
    written = table.columns["biomass_unit"].to_numpy(dtype=object)
    for text in dict.fromkeys(written[written != ""]):
        rows, measure = written == text, measure_of(text)
        if units[rows][0] and (measure != TONNE or units[rows][0] != "t"):
            table.fault(rows, "biomass_unit", "give the unit here or in the headers, not both")
        weight = measure is not None and measure.kind == WEIGHT
        units[rows] = "t" if weight else text
        if measure and weight and measure != TONNE:
            with_capacity = not any(each.measure for each in headed([table], ["capacity"]))
            for name in (*BIOMASSES, *["capacity"] * with_capacity):
                columns[name] = columns[name].scaled(measure.size, rows)
            change = [f"biomass from {measure} to t"]
            table.notes.append(
                notice("units_converted", place=table.place(rows), conversions=change)
            )
