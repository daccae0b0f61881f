"""A sheet's rows, shared out between the two networks and in the terms that each one takes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishtargets.advice.routing import BIOMASS_COLUMNS, FISHING_COLUMNS, FisheryTotals, cell_ends
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags
from fishtargets.base.cells import Cell
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import PLAIN_EDGES, PLAIN_INPUTS, SOLE_SHARE
from fishtargets.networks.structure import REALISTIC
from fishtargets.rules.life_history import growth_from_max_age
from fishtargets.rules.questions import DOMINANT_SHARE, Networks
from fishtargets.surrogates.bundle import Surrogate


class Share(NamedTuple):
    """The `rows` that one network answers, and those rows as it reads them."""

    surrogate: Surrogate
    rows: Flags
    sheet: Sheet


def share_out(
    networks: Networks, sheet: Sheet, settings: Settings
) -> tuple[list[Share], list[str], list[str]]:
    """The report's network comes first. Also warnings and notes."""
    groups, columns = FisheryTotals(sheet), dict(sheet.columns)
    warnings, notes, used = list[str](), list[str](), {"limit"}
    revenue = columns["catch"].numbers * columns["price"].numbers
    revenue *= 1 - np.nan_to_num(columns["discard_share"].numbers)
    priced = groups.all(revenue >= 0) & ~groups.any(sheet.given("revenue_share"))
    if priced.any():
        shares = revenue / np.maximum(groups.sum(revenue), 1e-300)
        columns["revenue_share"] = columns["revenue_share"].replacing(priced, shares)
        columns["price"] = columns["price"].replacing(priced, np.nan)
        notes.append(notice("shares_from_catch"))
        used |= {"catch", "discard_share"}
    for name in PLAIN_INPUTS[1:]:
        if name not in settings.cost_shares and (differ := _differ(columns[name], groups)).any():
            warnings.append(notice("fishery_values_differ", place=sheet.place(differ), column=name))
        columns[name] = _throughout(columns[name], groups, settings.cost_shares.get(name, ()))
    sheet = replace(sheet, columns=columns)
    sole = _earns_at_least(sheet, SOLE_SHARE, among=1)
    plain = groups.any(sheet.given(*PLAIN_INPUTS))
    if sole.any():
        columns["revenue_share"] = columns["revenue_share"].replacing(sole, 1.0)
        columns["stock_count"] = columns["stock_count"].replacing(sole, np.nan)
    realistic = sole | (plain & networks.shipped) | (networks.named.structure is REALISTIC)
    if (alone := sole & ~plain).any() and networks.named.structure is not REALISTIC:
        notes.append(notice("sole_stock", place=sheet.place(alone)))
    if (one_sided := _one_sided(sheet, groups)).any():
        warnings.append(notice("pressures_one_sided", place=sheet.place(one_sided)))
    measured = groups.any(sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS))
    if (today := measured & columns["revenue_share"].given & ~realistic).any():
        columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
        warnings.append(notice("todays_shares_unused", place=sheet.place(today)))

    found = []
    for rows, bundle in ((~realistic, networks.named), (realistic, None)):
        if not rows.any():
            continue
        surrogate = (bundle or networks.answering(True, True)).surrogate(settings.model.name)
        own = replace(sheet, columns=columns).only(rows)
        taken = {*used, *surrogate.structure.inputs}
        if (aged := own.given("max_age") & ~own.given("growth")).any():
            notes.append(notice("growth_from_ages", place=own.place(aged)))
            own, taken = _with_growth(own, surrogate, aged), taken | {"max_age", "elasmobranch"}
        if unused := [name for name in columns if name not in taken and own.given(name).any()]:
            warnings.append(
                notice("inputs_unused", inputs=unused, network="the realistic network")
                if surrogate.structure is REALISTIC
                else notice("columns_not_used", method="network", columns=unused)
            )
        found.append(Share(surrogate, rows, own))
    return found, warnings, notes


def dominant_stocks(sheet: Sheet) -> Flags:
    return _earns_at_least(sheet, DOMINANT_SHARE, among=2)


def _earns_at_least(sheet: Sheet, share: float, among: int) -> Flags:
    """Or else is one of so few stocks."""
    least, most = cell_ends(sheet, "revenue_share")[0], cell_ends(sheet, "stock_count")[1]
    found: Flags = (least >= share) | (most <= among)
    return found


def _differ(column: Column, groups: FisheryTotals) -> Flags:
    """The rows that give a value, in fisheries whose rows do not all give the same."""
    given = np.flatnonzero(column.given)
    values = pd.DataFrame({"number": column.numbers[given], "cell": column.codes[given]})
    values.loc[values["number"].notna(), "cell"] = -1
    distinct = values.assign(fishery=groups.codes[given]).drop_duplicates()["fishery"]
    return column.given & np.isin(groups.codes, distinct[distinct.duplicated()])


def _one_sided(sheet: Sheet, groups: FisheryTotals) -> Flags:
    """Weighted by revenue, a whole fishery's relative pressures average 1."""
    pressure = sheet.columns["relative_pressure"]
    if not pressure.given.any():
        return pressure.given
    edges = np.array([0, *PLAIN_EDGES["relative_pressure"], 1000])
    levels = [[term.level for term in cell if term.level is not None] for cell in pressure.cells]
    named = np.array([(edges[min(a)], edges[max(a) + 1]) if a else (np.nan,) * 2 for a in levels])
    ends = cell_ends(sheet, "relative_pressure")
    least, most = np.where(np.isnan(ends), named[pressure.codes].T, ends)
    shares = np.nan_to_num(cell_ends(sheet, "revenue_share")[0]) * pressure.given
    total, lowest, highest = (groups.sum(shares * np.nan_to_num(v)) for v in (1, least, most))
    same = PLAIN_EDGES["relative_pressure"][1:3]
    apart = (highest <= same[0] * total) | (lowest >= same[1] * total)
    found: Flags = (shares > 0) & (abs(total - 1) <= 0.1) & apart
    return found


def _throughout(column: Column, groups: FisheryTotals, option: Cell) -> Column:
    """What is true of a fishery may be given as an option, or on one of its rows."""
    if option:
        return Column.of([option]).take(np.zeros_like(groups.codes))
    if not column.given.any():
        return column
    rows, given = np.arange(groups.codes.size), np.flatnonzero(column.given)[::-1]
    first = np.full(groups.codes.max() + 1, -1)
    first[groups.codes[given]] = given
    from_row = first[groups.codes]
    return column.take(np.where(column.given | (from_row < 0), rows, from_row))


def _with_growth(sheet: Sheet, surrogate: Surrogate, aged: Flags) -> Sheet:
    growth, ages = sheet.columns["growth"].tolist(), sheet.columns["max_age"].tolist()
    sharks = (sheet.columns["elasmobranch"].numbers == 1).tolist()
    inferred: dict[tuple[Cell, bool], Cell] = {}
    for row in np.flatnonzero(aged).tolist():
        if (key := (ages[row], sharks[row])) not in inferred:
            inferred[key] = growth_from_max_age(surrogate, *key)
        growth[row] = inferred[key]
    return replace(sheet, columns={**sheet.columns, "growth": Column.of(growth)})
