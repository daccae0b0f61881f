"""NOAA's Stock SMART assessment summary: a row a stock and assessment."""

import math
import re
from collections.abc import Mapping

import pandas as pd

from fishtargets.base.columns import DATED
from fishtargets.base.errors import quote, refuse
from fishtargets.tables.agencies.exports import EXTRAS, read_numbers, start_records
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.measures import WEIGHT, measure_of
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import Records, StockRecord

_NUMBERS = {
    "assessment_year": (),
    "assessment_month": (),
    "biomass": ("Estimated B",),
    "b_msy": (),
    "b_lim": ("Blimit",),
    "current_ratio": ("B/Bmsy",),
    "over_limit": ("B/Blimit",),
    "b_year": (),
    "f": ("Estimated F",),
    "f_msy": (),
    "f_limit": (),
    "current_f_fmsy": ("F/Fmsy",),
    "f_year": (),
}
_LABELS = {
    "stock": ("Stock Name",),
    **dict.fromkeys(("stock_id", "assessment_id", "common_name", "scientific_name"), ()),
    **dict.fromkeys(("review_result", "b_unit", "f_unit", "f_basis", "f_limit_basis"), ()),
}
SCHEMA = Schema(
    _LABELS | _NUMBERS | EXTRAS,
    "stock",
    tuple(_LABELS)[1:],
    signature=(
        ("Stock Name",),
        ("Assessment Year", "Assessment ID", "Stock ID"),
        ("Estimated B", "Estimated F", "B/Blimit", "F/Flimit"),
    ),
    export="a NOAA Stock SMART summary",
)
# A published ratio has three decimals.
_AGREEMENT, _ROUNDING = 0.02, 0.001


class _Row:
    def __init__(
        self, table: Table, labels: Mapping[str, str], numbers: Mapping[str, float]
    ) -> None:
        self.labels, self._numbers, self._table = labels, numbers, table

    def __getitem__(self, name: str) -> float:
        return self._numbers[name]

    def source(self, name: str, year: str = "") -> str:
        when = f", {self[year]:.0f}" if year and self[year] > 0 else ""
        return f"{self._table.source}, {self._table.headers.get(name, name)}{when}"


def read_stock_smart(table: Table, average_years: int) -> Records:
    numbers = pd.DataFrame(read_numbers(table, _NUMBERS))
    labels = pd.DataFrame({name: table.labels(name).replace("NA", "") for name in _LABELS})
    made = (12 * numbers["assessment_year"] + numbers["assessment_month"].fillna(0)).fillna(0)
    latest = (made == made.groupby(labels["stock"]).transform("max")).to_numpy(dtype=bool)
    tied = latest & labels["stock"].where(latest).duplicated(keep=False).to_numpy()
    if tied.any():
        name, key = labels.loc[tied, ["stock", "assessment_id"]].iloc[0]
        table.fault(
            tied & (labels["stock"] == name).to_numpy(dtype=bool),
            "",
            "repeated",
            f"{quote(name)} has several assessments of the same date. Leave one out"
            + (f', as with --where "Assessment ID!={key}"' if key else ""),
        )
    refuse(table.problems)
    records = start_records(table, int(latest.sum()))
    if not latest.all():
        records.note("older_assessments", rows=int((~latest).sum()))
    if average_years > 1:
        records.warn("no_years_to_average")
    said: dict[str, list[str]] = {}
    for texts, values in zip(
        labels[latest].to_dict("records"), numbers[latest].to_dict("records"), strict=True
    ):
        row = _Row(table, texts, values)  # type: ignore[arg-type]
        name = row.labels["stock"]
        others = tuple(row.labels[key] for key in ("stock_id", "common_name", "scientific_name"))
        stock = StockRecord(name, f"{table.source}, {name}", other_names=others)
        if row.labels["review_result"].lower().startswith("reject"):
            codes = ["assessment_rejected"]
        else:
            codes = [_set_biomass(stock, row), _set_fishing(stock, row)]
            for dated, year in zip(DATED, ("b_year", "f_year", "f_year"), strict=True):
                stock.set_year(dated, row[year], row.source(year))
        for code in filter(None, codes):
            said.setdefault(code, []).append(name)
        records.stocks.append(stock)
    for code, names in said.items():
        records.warn(code, names)
    return records


def _agrees(ratio: float, published: float) -> bool:
    return not abs(ratio - published) > _AGREEMENT * published + _ROUNDING


def _over(value: float, point: float) -> float:
    return value / point if point > 0 else math.nan


def _set_biomass(stock: StockRecord, row: _Row) -> str:
    """The code of any warning."""
    biomass, unit = row["biomass"], row.labels["b_unit"]
    ratios = {"b_msy": "current_ratio", "b_lim": "over_limit"}
    agrees = all(_agrees(_over(biomass, row[point]), row[ratio]) for point, ratio in ratios.items())
    measure = measure_of(unit)
    scale = measure.size if measure and measure.kind == WEIGHT else None
    if biomass > 0 and agrees:
        # A reference point that is not listed follows from the ratio to it.
        for point, ratio in ratios.items():
            listed = row[point] > 0
            value = row[point] if listed else _over(biomass, row[ratio])
            stock.set(point, value * (scale or 1), row.source(point if listed else ratio))
        if scale or stock.figures:
            stock.set("biomass", biomass * (scale or 1), row.source("biomass", "b_year"))
            stock.biomass_unit = "t" if scale else unit or "index"
        return ""
    stock.set("current_ratio", row["current_ratio"], row.source("current_ratio", "b_year"))
    limit = _over(row["current_ratio"], row["over_limit"])
    if math.isnan(limit) and stock.figures:
        limit = _over(row["b_lim"], row["b_msy"])
    stock.set("limit_ratio", limit, f"{row.source('current_ratio')} over B/Blimit")
    return "" if agrees else "published_ratio_used"


def _set_fishing(stock: StockRecord, row: _Row) -> str:
    """The code of any warning. NOAA's "F" may be a rate, an index, a catch or 1 - SPR."""
    f, published, unit = row["f"], row["current_f_fmsy"], row.labels["f_unit"].lower()
    proxy = not row["f_msy"] > 0 and re.match(r"(?i)f_?msy", row.labels["f_limit_basis"])
    point = "f_limit" if proxy else "f_msy"
    f_msy, source, basis = row[point], row.source("f", "f_year"), row.labels["f_basis"].lower()
    measure = measure_of(unit)
    if measure and measure.kind == WEIGHT:
        stock.set("catch", f * measure.size, f"{source}, which is a catch")
        return ""
    if "spr" in unit or re.search(r"1\s*-\s*spr", basis):
        if not (re.search(r"1\s*-\s*spr", unit + basis) and 0 <= f < 1 and 0 < f_msy < 1):
            return "spr_left_out" if f > 0 or published > 0 else ""
        # Spawners a recruit fall about as 1 / (1 + kF), so these odds are in proportion to F.
        odds = (f / (1 - f)) / (f_msy / (1 - f_msy))
        stock.set("current_f_fmsy", odds, f"{source}, and Fmsy, each as (1 - SPR) / SPR")
        return "f_from_spr"
    ratio = _over(f, f_msy)
    is_rate = re.search(r"\bf\b|mortality|exploitation", unit) and not re.search(
        r"relative|index|100|/\s*fmsy", f"{unit} {basis}"
    )
    is_rate = is_rate and (stock.biomass_unit in ("", "t") or "exploitation" not in unit)
    if is_rate and f >= 0 and _agrees(ratio, published) and (f_msy > 0 or math.isnan(published)):
        stock.set("f", f, source)
        stock.set("f_msy", f_msy, row.source(point))
        return ""
    if published >= 0:
        stock.set("current_f_fmsy", published, row.source("current_f_fmsy", "f_year"))
    else:
        stock.set("current_f_fmsy", ratio, f"{source}, over Fmsy")
    return "" if _agrees(ratio, published) else "published_ratio_used"
