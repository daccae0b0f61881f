"""The adviser's sheet: a row a stock, in tonnes and money a tonne where it gives its units."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Labels
from fishtargets.base.cells import UNKNOWN, tidy
from fishtargets.base.columns import (
    ASSESSMENT_ONLY,
    BIOMASSES,
    JUDGED,
    LABELS,
    LOOKUP_ONLY,
    QUANTITIES,
    SPARE,
)
from fishtargets.base.errors import InputError, bad_input, quote
from fishtargets.base.notices import notice
from fishtargets.base.sheet import UNSTATED, Column, Sheet
from fishtargets.base.wording import join_words
from fishtargets.model.growth import MODELS, GrowthModel
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.measures import TONNE, WEIGHT, measure_of
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.selection import (
    groups_of,
    is_time,
    most_repeated,
    telling_apart,
    way_to_select,
)
from fishtargets.tables.reading.summary_rows import warn_of_subtotals, warn_of_sums
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import (
    Conversion,
    Headed,
    bracketed,
    check_one_kind,
    check_own_units,
    currencies,
    currencies_of_money,
    fixed_units,
    headed,
    is_one_currency,
    refuse_two_currencies,
    unit_of,
    warn_of_unit_columns,
)
from fishtargets.tables.spare_columns import read_spare_columns

_FIELD_TERMS = {*ASSESSMENT_ONLY, *SPARE}
STOCK_SCHEMA = Schema(
    columns=LABELS | {n: q.aliases for n, q in QUANTITIES.items() if n not in _FIELD_TERMS},
    field_terms={
        n: q.aliases + q.short_names if n in _FIELD_TERMS else q.short_names
        for n, q in QUANTITIES.items()
        if q.short_names or n in _FIELD_TERMS
    }
    | {"biomass_unit": ("B unit", "SSB unit")},
    key="stock",
    labels=("fishery", "model", "identified", "biomass_unit"),
    spare=SPARE,
    refused={
        "costshare": (
            "say which cost share this is, as they differ a lot: current_cost_share for today's "
            "(what a survey gives; it needs today's state), or optimum_cost_share for the optimum's"
        ),
        "depletion": (
            "say which this is: current_depletion for today's state, or proposed_depletion for a "
            "target to check"
        ),
    },
)
# The headers that every release has known. In an older sheet, any other may be a spare column.
FIRST_SCHEMA = replace(
    STOCK_SCHEMA,
    columns={n: others for n, others in STOCK_SCHEMA.columns.items() if n not in LOOKUP_ONLY},
    field_terms={},
    refused={**STOCK_SCHEMA.refused, "bb0": "", "bbmsy": ""},  # These were never passed over.
    unit_suffixes=False,
)

MOST_VARIANTS = 3
_FASTEST_LIKELY, _HIGHEST_LIKELY_RATIO = 2, 10
_UNITS = {n: q.unit for n, q in QUANTITIES.items() if q.unit and n not in _FIELD_TERMS}
_STATUS_UNITS = {n: q.unit for n, q in ASSESSMENT_ONLY.items() if q.unit}
_MORTALITIES = ("f", "f_lower", "f_upper", "f_msy")
_PRICES = ("price", "bycatch_cost")


def _check_spellings(table: Table, fisheries: "pd.Series[str]") -> None:
    spellings: dict[str, list[str]] = {}
    for name in fisheries.unique().tolist():
        spellings.setdefault(tidy(name), []).append(name)
    for names in spellings.values():
        if len(names) > 1:
            text = f"{join_words(list(map(quote, names)))} look like one fishery. Spell it one way"
            table.fault(fisheries.isin(names).to_numpy(bool), "fishery", "spelt_two_ways", text)


def check_units(table: Table) -> None:
    """What is in a header's brackets must not give the column another meaning."""
    check_own_units(table, _UNITS)


def _check_status_headers(table: Table) -> None:
    """A reference point and a ratio to it differ by one letter or stroke, so look closely."""
    check_own_units(table, _STATUS_UNITS)
    for name in ("b_msy", "b_lim", "b_trigger", "f_msy"):
        if "/" in re.split(r"[(\[]", table.headers.get(name, ""))[0]:
            text = f"write {name} for the reference point, or B/B_MSY or F/F_MSY for a ratio"
            table.header_fault([name], "vague_column", text)
    units = {unit_of(table.headers[n]): n for n in _MORTALITIES if n in table.headers}
    if len(names := [name for unit, name in units.items() if unit]) > 1:
        table.header_fault(names, "mixed_units", "these must be in the same unit")


def _check_todays_ratios(table: Table) -> None:
    for name in ("current_depletion", "current_ratio"):
        header = table.headers.get(name, "current")
        if re.search("target|propos|limit|optim|mey", bracketed(header)):
            text = (
                "this would be read as today's state. Name a target proposed_depletion or "
                "proposed_ratio, and a limit limit"
            )
            table.header_fault([name], "vague_column", text)
        elif "current" not in header.lower():
            table.notes.append(notice("read_as_today", header=quote(header)))


def check_growth(table: Table, growth: Floats) -> None:
    table.warn("growth_too_fast", growth > _FASTEST_LIKELY, "growth", most=_FASTEST_LIKELY)


def check_model(table: Table, model: GrowthModel) -> None:
    """Growth and capacity from `fit` are for one growth model, and may not be reliable."""
    if "identified" in table.columns:
        doubtful = table.columns["identified"].map(tidy).isin(("false", "no", "0"))
        table.warn("fit_not_identified", doubtful.to_numpy(dtype=bool))
    if "model" in table.columns:
        named = table.columns["model"].map(tidy)
        other = (named.isin(MODELS) & (named != model.name)).to_numpy(dtype=bool)
        if other.any():
            wanted = named[other].iloc[0]
            text = f"these numbers are for the {wanted} model, not {model.name}. "
            text += f"Use --model {wanted}, or fit them again"
            table.fault(other, "model", "other_model", text)
        third = ~named.isin([*MODELS, *UNKNOWN]).to_numpy(dtype=bool)
        if "msy_depletion" in table.columns:
            third &= (table.labels("msy_depletion") == "").to_numpy(dtype=bool)
        if third.any():
            written = quote(named[third].iloc[0])
            table.warn("unknown_model", third, "model", model=written, used=model.name.title())


def _check_one_row_a_stock(table: Table) -> None:
    """A few rows of one name may be variants to compare. A series of years never is."""
    if table.columns["stock"].str.lower().is_unique:
        return
    groups = groups_of(table, "fishery", "stock")
    if (most := np.bincount(groups).max()) == 1:
        return
    differing = list(telling_apart(table, groups))
    if most > MOST_VARIANTS or any(map(is_time, differing)):
        rows, text = most_repeated(table, groups, "stock", "stock")
        text += way_to_select(table, groups)
        raise bad_input("stock_repeated", text, table.place(rows), differ_in=differing)


def lacks_catch(table: Table) -> bool:
    """A history may then give the catch, so the sheet's prices must be brought to a tonne."""
    return bool(table.labels("catch").map(tidy).isin(UNKNOWN).all())


def read_sheet(
    source: Source, reading: Reading | None = None, model: GrowthModel | None = None
) -> Sheet:
    return as_sheet(read_table(source, STOCK_SCHEMA, reading), model)


def as_sheet(
    table: Table, model: GrowthModel | None, joined: bool = False, spare_currency: bool = False
) -> Sheet:
    """
    A sheet that is to be `joined` to other files has its money in whole units, and a tonne.

    With `spare_currency`, a currency column at odds with itself or the money is only warned of.
    """
    _check_one_row_a_stock(table)
    check_units(table)
    warn_of_unit_columns(table)
    if model is not None:
        check_model(table, model)
    columns = read_columns(table, QUANTITIES.values())
    check_growth(table, columns["growth"].numbers)
    for name in ("current_ratio", "current_f_fmsy"):
        high = columns[name].numbers > _HIGHEST_LIKELY_RATIO
        table.warn("ratio_looks_like_percentage", high, name, most=_HIGHEST_LIKELY_RATIO)
    _check_todays_ratios(table)
    fisheries = table.columns.get("fishery")
    if fisheries is not None:
        blank = (fisheries == "").to_numpy(dtype=bool)
        if blank.all():
            fisheries = None
        elif blank.any():
            table.fault(blank, "fishery", "no_fishery", "name the fishery on every row, or on none")
        else:
            _check_spellings(table, fisheries)
    # A fault in a column that only the assessment method reads waits until that method is chosen.
    faults = [each for each in table.problems if each.facts.get("column") not in ASSESSMENT_ONLY]
    _check_status_headers(table)
    waiting = len(table.problems)
    columns, units, biomass_units = in_tonnes(table, columns, joined)
    if faults or len(table.problems) > waiting:
        raise InputError(*table.problems)
    named = currencies(table)
    if not is_one_currency(named):
        refuse_two_currencies(currencies_of_money(table) if spare_currency else named)
        table.warn("taken_as_one_currency", currencies=list(dict(named)))
    amounts = {name: columns[name].numbers for name in ("catch", "revenue", "capacity", "biomass")}
    warn_of_sums(table, "stock", ["fishery"], amounts)
    spare = read_spare_columns(table, columns)
    known = columns | {name: spare[name] for name in JUDGED if name in spare}
    described = [c.given for name, c in known.items() if name not in amounts and c.given.any()]
    if described:
        summed = np.where(np.isnan(amounts["catch"]), amounts["revenue"], amounts["catch"])
        warn_of_subtotals(table, "stock", summed, ~np.any(described, axis=0))
    columns |= spare
    return Sheet(
        table.source,
        table.rows,
        table.columns["stock"],
        fisheries,
        columns,
        biomass_units,
        tuple(table.notes),
        tuple(table.warnings),
        units=units,
        currencies=named,
        # Assessments publish 95% intervals. Those of `fit` are 90%.
        interval=0.9 if "identified" in table.columns else 0.95,
        status_problems=tuple(table.problems),
    )


def in_tonnes(
    table: Table, columns: Mapping[str, Column], joined: bool
) -> tuple[dict[str, Column], dict[str, str], Labels]:
    """The columns, their units after conversion, and each row's of biomass. Some are blank."""

    def filled(*names: str) -> list[str]:
        return [name for name in names if columns[name].given.any()]

    def own(*names: str) -> list[Headed]:
        return headed([table], filled(*names))

    conversion = Conversion()
    factors = fixed_units(table, dict.fromkeys(filled("capacity"), "t"))
    biomass = conversion.to_one_measure(own(*BIOMASSES), always=True)
    catch = conversion.to_one_measure(own("catch", *_PRICES), always=True)
    if columns["capacity"].is_number.any() and catch and catch.kind != WEIGHT:
        own("catch")[0].fault("wrong_unit", "capacity (B0) is in tonnes, so this must be too")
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
                each.fault("price_without_catch", "give the catch that this is the price of")
    money = own("revenue", *_PRICES, *(["cost"] if columns["cost"].is_number.any() else []))
    if joined:
        conversion.to_whole_money(money)
    else:
        conversion.to_one_multiple(money, bool(catch) or weighed)
    factors |= conversion.finish(table)
    converted = {name: column.scaled(factors.get(name, 1)) for name, column in columns.items()}

    others = {unit_of(table.headers[each.name]) for each in own(*BIOMASSES) if not each.measure}
    if len((others - {""}) | ({biomass} - {None})) > 1:
        table.header_fault(filled(*BIOMASSES), "mixed_units", "these must be in the same unit")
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
    return converted, written | {"catch": catch_unit, "biomass": biomass_unit}, units


def _by_row(table: Table, columns: dict[str, Column], units: Labels) -> None:
    """Stocks that are assessed in different ways each have a unit of their own."""
    written = table.columns["biomass_unit"].to_numpy(dtype=object)
    for text in dict.fromkeys(written[written != ""]):
        rows, measure = written == text, measure_of(text)
        if units[rows][0] and (measure != TONNE or units[rows][0] != "t"):
            table.fault(
                rows, "biomass_unit", "conflict", "give the unit here or in the headers, not both"
            )
        weight = measure is not None and measure.kind == WEIGHT
        units[rows] = "t" if weight else text
        if measure and weight and measure != TONNE:
            with_capacity = not any(each.measure for each in headed([table], ["capacity"]))
            for name in (*BIOMASSES, *["capacity"] * with_capacity):
                columns[name] = columns[name].scaled(measure.size, rows)
            change = [f"biomass from {measure} to t"]
            table.note("units_converted", rows, conversions=change)
