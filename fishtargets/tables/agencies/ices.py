"""
Exports of ICES's Stock Assessment Graphs: a row a stock, assessment and year.

The download has StockSize and FishingPressure, and the reference points on every row. The summary
table of the icesSAG package has SSB and F, and its reference points come as a second table.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.errors import bad_file, quote, refuse
from fishtargets.tables.agencies.exports import EXTRAS, read_numbers, start_records, years_text
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.measures import TONNE, WEIGHT, measure_of
from fishtargets.tables.reading.numbers import read_years
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import USUAL_INTERVAL, Records, StockRecord

# Each reference point, with where it came from.
_Points = Mapping[str, tuple[float, str]]
_SIZE, _PRESSURE = ("StockSize", "SSB"), ("FishingPressure", "F")
_POINTS = {"b_lim": ("Blim",), "b_trigger": ("MSYBtrigger",), "f_msy": ("FMSY",)}
_SERIES = {
    "biomass": _SIZE,
    "f": _PRESSURE,
    **{
        f"{name}_{end}": tuple(f"{side} {header}" for header in headers)
        for name, headers in (("biomass", _SIZE), ("f", _PRESSURE))
        for end, side in (("lower", "Low"), ("upper", "High"))
    },
    "catch": ("Catches",),
    "landings": (),
    "official_landings": (),
    "discards": (),
    "industrial_bycatch": ("IBC",),
}
_LABELS = {
    "stock": ("FishStock", "StockKeyLabel"),
    "year": (),
    "assessment_year": (),
    "assessment_key": (),
    "purpose": (),
    "stock_description": (),
    "species_name": (),
    "stock_size_description": (),
    "stock_size_units": (),
    "fishing_pressure_description": (),
    "fishing_pressure_units": (),
    # The download has misspelt this header for years.
    "catch_units": ("CatchesLandingsUnits", "CatchesLadingsUnits", "units"),
    "interval": ("ConfidenceIntervalDefinition",),
}
SCHEMA = Schema(
    _LABELS | _SERIES | _POINTS | EXTRAS,
    "stock",
    tuple(_LABELS)[1:],
    signature=(_LABELS["stock"], (*_SIZE, *_PRESSURE, "FMSY", "Blim", "MSYBtrigger")),
    export="an ICES Stock Assessment Graphs export",
)
_OVER_MSY = r"(/|relative to|\bover)\s*(ssb|b|f|hr)[ _]?\(?msy(?!.*(trig|proxy))"
_A_RATE = r"(f|fbar|(weighted|mean|average) f|fishing (mortality|pressure)|hr|harvest rate)\b[^/]*"


@dataclass(frozen=True)
class _Assessment:
    """One stock's rows, oldest first. `labels` and `points` are those of the whole assessment."""

    table: Table
    years: Integers
    series: Mapping[str, Floats]
    labels: Mapping[str, str]
    points: _Points

    def source(self, what: str, rows: Integers) -> str:
        years = self.years[rows]
        return f"{self.table.source}, {what}{years_text(years) if years.any() else ''}"

    @property
    def year_made(self) -> int | None:
        found = re.match(r"\d{4}", self.labels["assessment_year"])
        return int(found[0]) if found else None

    def give_past(
        self, stock: StockRecord, name: str, values: Floats, estimated: Flags, count: int
    ) -> None:
        series = dict(zip(self.years[estimated].tolist(), values[estimated].tolist(), strict=True))
        stock.set_past(f"{name}_year", series, count, f"{self.table.source}, Year")


def read_ices(tables: Sequence[Table], average_years: int) -> list[Records]:
    """A table with reference points alone serves the others."""
    lists = [table for table in tables if not {"biomass", "f"} & table.columns.keys()]
    if len(lists) == len(tables):
        raise bad_file(
            "no_status",
            lists[0].source,
            "has ICES's reference points, but no stock size or fishing pressure. Give the summary "
            "table too",
        )
    listed = {}
    for table in lists:
        for each in _assessments(table):
            listed[each.labels["stock"], each.labels["assessment_year"]] = each.points
    others = [table for table in tables if not any(table is each for each in lists)]
    read = [_records(table, listed, average_years) for table in others]
    read[0].warnings += [text for table in lists for text in table.warnings]
    return read


def _keep_latest(table: Table) -> None:
    """Each stock's latest assessment, and among those the one that was made for advice."""
    stocks, before = table.columns["stock"], table.rows.size
    purpose = table.labels("purpose").str.lower().isin(("advice", ""))
    table.keep((purpose | ~purpose.groupby(stocks).transform("any")).to_numpy(dtype=bool))
    year = pd.to_numeric(table.labels("assessment_year"), errors="coerce").astype(float).fillna(0)
    table.keep((year == year.groupby(table.columns["stock"]).transform("max")).to_numpy(dtype=bool))
    if table.rows.size < before:
        table.note("older_assessments", rows=before - table.rows.size)


def _assessments(table: Table) -> list[_Assessment]:
    years = read_years(table, "year") if "year" in table.columns else np.zeros_like(table.rows)
    numbers = read_numbers(table, (*_SERIES, *_POINTS))
    labels = pd.DataFrame({name: table.labels(name) for name in _LABELS})
    groups = labels.groupby(["stock", "assessment_year"], sort=False).ngroup().to_numpy()
    _check_one_row_a_year(table, groups, years)
    described = labels.mask(labels.isin(["", "NA"])).groupby(groups).last().fillna("")
    order = np.lexsort((years, groups))
    found = []
    rows_of_each = np.split(order, np.cumsum(np.bincount(groups))[:-1])
    for rows, own in zip(rows_of_each, described.to_dict("records"), strict=True):
        points = {
            name: (given[-1], f"{table.source}, {table.headers[name]}")
            for name in _POINTS
            if (given := numbers[name][rows][numbers[name][rows] > 0]).size
        }
        series = {name: numbers[name][rows] for name in _SERIES}
        texts = {str(name): str(text) for name, text in own.items()}
        found.append(_Assessment(table, years[rows], series, texts, points))
    return found


def _check_one_row_a_year(table: Table, groups: Any, years: Integers) -> None:
    repeated = pd.Index(groups * 10_000 + years).duplicated(keep=False)
    if repeated.any():
        own = repeated & (groups == groups[repeated][0])
        keys = table.labels("assessment_key")[own].unique()
        way = (
            f'Leave one assessment out, as with --where "AssessmentKey!={keys[0]}"'
            if len(keys) > 1
            else "Keep one row for each year"
        )
        name = quote(table.columns["stock"][own].iloc[0])
        table.fault(own, "", "repeated", f"{name} has the same year more than once. {way}")
    refuse(table.problems)


def _records(table: Table, listed: Mapping[tuple[str, str], _Points], count: int) -> Records:
    _keep_latest(table)
    assessments = _assessments(table)
    records = start_records(table, len(assessments))
    no_points, forecast, short, in_percent, landings_only = [], [], [], [], []
    used: dict[str, set[int]] = {"biomass": set(), "f": set()}
    for each in assessments:
        labels = each.labels
        name, description = labels["stock"], labels["stock_description"]
        others = description, description.partition(" (")[0], labels["species_name"]
        stock = StockRecord(name, f"{table.source}, {name}", other_names=others)
        points = {**listed.get((name, labels["assessment_year"]), {}), **each.points}
        last_biomass, last_fished = _last_estimated(each)
        estimated = {
            "biomass": (each.series["biomass"] > 0) & (each.years <= last_biomass),
            "f": (each.series["f"] >= 0) & (each.years <= last_fished),
        }
        rows = {column: np.flatnonzero(own)[-count:] for column, own in estimated.items()}
        _set_biomass(stock, each, rows["biomass"], points)
        in_percent += [name] * _set_fishing(stock, each, rows["f"], points)
        landings_only += [name] * _set_catch(stock, each, each.years <= last_fished, count)
        for column, own in rows.items():
            used[column].update(each.years[own[-1:]].tolist())
            each.give_past(stock, column, each.series[column], estimated[column], count)
        if made := each.year_made:
            stock.set_year("advice_year", made + 1, f"{table.source}, the year after {made}'s")
        if stock.figures.keys() & {"f", "current_f_fmsy"} and _is_harvest_rate(labels):
            stock.set("f_is_harvest_rate", 1, f"{table.source}, the kind of stock size and F")
        no_points += [name] * (not points and any(own.size for own in rows.values()))
        forecast += [name] * bool((each.years > last_biomass).any())
        short += [name] * any(0 < own.size < count for own in rows.values())
        records.stocks.append(stock)
    if "year" in table.columns:
        biomass, f = (sorted(years - {0}) if years else ["no year"] for years in used.values())
        code = "years_averaged" if count > 1 else "years_used"
        records.note(code, count=count, biomass=biomass, f=f)
    records.note("forecast_left_out", forecast)
    records.note("harvest_rate_as_fraction", in_percent)
    records.warn("catch_is_landings", landings_only)
    records.warn("no_reference_points", no_points)
    records.warn("fewer_years_averaged", short, count=count)
    return records


def _last_estimated(each: _Assessment) -> tuple[float, float]:
    """
    The last years of biomass and of F that rest on data.

    Biomass is known at the start of the assessment's year, but that year's F is an assumption.
    """
    if not each.years.any():
        return 0, 0
    if made := each.year_made:
        return made, made - 1
    caught = np.any([each.series[name] >= 0 for name in ("catch", "landings")], axis=0)
    fished = each.years[caught if caught.any() else each.series["f"] >= 0]
    return (fished[-1] + 1, fished[-1]) if fished.size else (np.inf, np.inf)


def _is_harvest_rate(labels: Mapping[str, str]) -> bool:
    """Whether the catch goes as F times the stock size, which spawners' does not."""
    size = labels["stock_size_description"].lower()
    pressure = f"{labels['fishing_pressure_description']} {labels['fishing_pressure_units']}"
    from_production_model = re.search(_OVER_MSY, size) and not re.search("ssb|spawn", size)
    return bool(
        from_production_model
        or re.search(r"index|survey|tv\b|[cl]pue", size)
        or re.search(r"(?<![a-z])hr|harvest|%|percent", pressure.lower())
    )


def _set_series(
    stock: StockRecord, each: _Assessment, name: str, rows: Integers, scale: float, into: str
) -> None:
    source = each.source(each.table.headers[name], rows)
    estimate, lower, upper = (
        each.series[f"{name}{end}"][rows].mean() * scale for end in ("", "_lower", "_upper")
    )
    stock.set(into, estimate, source)
    stated = re.search(r"\b([5-9]\d)\s*%", each.labels["interval"])
    chance = int(stated[1]) / 100 if stated else USUAL_INTERVAL
    stock.set_interval(into, lower, upper, chance, f"{source}, interval")


def _set_biomass(stock: StockRecord, each: _Assessment, rows: Integers, points: _Points) -> None:
    description, unit = each.labels["stock_size_description"], each.labels["stock_size_units"]
    relative = re.search(_OVER_MSY, description.lower())
    measure = None if relative else measure_of(unit)
    weighed = measure is not None and measure.kind == WEIGHT
    spawners = not unit and re.fullmatch(r"|ssb|spawning.*biomass", description.lower())
    if not rows.size or not (relative or weighed or spawners or points.keys() - {"f_msy"}):
        return
    scale = measure.size if measure and weighed else 1
    stock.biomass_unit = "t" if weighed else "" if spawners else "B/B_MSY" if relative else "index"
    _set_series(stock, each, "biomass", rows, scale, "biomass")
    for name in sorted(points.keys() - {"f_msy"}):
        stock.set(name, points[name][0] * scale, points[name][1])
    if relative:
        stock.set("b_msy", 1, f"{each.table.source}, where stock size is {description}")


def _set_fishing(stock: StockRecord, each: _Assessment, rows: Integers, points: _Points) -> bool:
    """Whether F was a harvest rate in percent."""
    description = each.labels["fishing_pressure_description"].lower()
    unit = each.labels["fishing_pressure_units"].lower()
    f_msy, source = points.get("f_msy", (np.nan, ""))
    in_percent = bool(re.search("%|percent", unit + description))
    is_rate = in_percent or re.fullmatch(f"|{_A_RATE}", description)
    relative = re.search(_OVER_MSY, description) or f_msy == 1
    if not rows.size:
        return False
    if relative:
        _set_series(stock, each, "f", rows, 1, "current_f_fmsy")
    elif not is_rate or re.search("relative|index|ratio", unit + description):
        if f_msy > 0:
            _set_series(stock, each, "f", rows, 1 / f_msy, "current_f_fmsy")
    else:
        scale = 0.01 if in_percent else 1
        _set_series(stock, each, "f", rows, scale, "f")
        stock.set("f_msy", f_msy * scale, source)
    return in_percent and "f" in stock.figures


def _set_catch(stock: StockRecord, each: _Assessment, estimated: Flags, count: int) -> bool:
    """Whether it is the landings alone."""
    series, unit = each.series, each.labels["catch_units"]
    measure = measure_of(unit) if unit else TONNE
    landed = np.where(series["landings"] >= 0, series["landings"], series["official_landings"])
    discards = np.nan_to_num(series["discards"])
    summed = landed + discards + np.nan_to_num(series["industrial_bycatch"])
    catch = np.where(series["catch"] >= 0, series["catch"], summed)
    rows = np.flatnonzero(estimated & (catch >= 0))[-count:]
    if not rows.size or measure is None or measure.kind != WEIGHT:
        return False
    stated = (series["catch"][rows] >= 0).all()
    landings_only = not (stated or (series["discards"][rows] >= 0).any())
    what = "Catches" if stated else "Landings" if landings_only else "Landings and Discards"
    stock.set("catch", catch[rows].mean() * measure.size, each.source(what, rows))
    # Years with the landings alone would understate a catch that now counts discards.
    whole = (series["catch"] >= 0) | (series["discards"] >= 0) | (not discards[rows].any())
    whole[rows] = True
    each.give_past(stock, "catch", catch, estimated & (catch >= 0) & whole, count)
    if catch[rows].sum() > 0:
        share = min(discards[rows].sum() / catch[rows].sum(), 1)
        stock.set("discard_share", share, each.source("Discards over the catch", rows))
    return landings_only
