"""The network method: a lookup for every row of a sheet, with each distinct question asked once."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from fishtargets.advice.routing import (
    BIOMASS_COLUMNS,
    FISHING_COLUMNS,
    FisheryTotals,
    supports_fishery_method,
)
from fishtargets.advice.sheet_advice import SheetAdvice
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Integers
from fishtargets.base.cells import describe, has_numbers
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import CELL_INPUTS, DEFAULT_SAFETY, INPUTS, ROUNDING_OVER, Belief
from fishtargets.networks.inference import pick
from fishtargets.rules import cautions
from fishtargets.rules.lookup import ratio_edges
from fishtargets.rules.rules_of_thumb import rule_of_thumb
from fishtargets.rules.targets import summarise
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels


def advise_by_network(surrogate: Surrogate, sheet: Sheet, limit: float) -> SheetAdvice:
    read = [beliefs_of(surrogate.levels, name, sheet.columns[name]) for name in INPUTS]
    beliefs = [options for options, _ in read]
    limit_of, limits = pd.factorize(np.nan_to_num(sheet.columns["limit"].numbers, nan=limit))
    asked, question_of = _distinct(np.array([limit_of, *(codes for _, codes in read)]))
    probabilities, stocks, thin = surrogate.network.posteriors(beliefs, asked[1:])
    figures = summarise(probabilities, surrogate.model, limits[asked[0]])

    cells, cell_of = _distinct(asked[: 1 + len(CELL_INPUTS)])
    rules = [
        rule_of_thumb(surrogate, pick(beliefs, codes), float(limits[which]))
        for which, *codes in cells.T.tolist()
    ]
    rule_of = cell_of[question_of]
    table = pd.DataFrame(
        {
            **sheet.names(),
            "method": "network",
            **{name: v[question_of] if np.ndim(v) else v for name, v in figures.items()},
            "rule_of_thumb": pd.Categorical([text for text, _ in rules]).take(rule_of),
            "rule_ratio": np.array([ratio for _, ratio in rules])[rule_of],
            "training_stocks": np.rint(stocks).astype(np.int64)[question_of],
            "thin": thin[question_of],
        },
        copy=False,
    )
    warnings, notes = input_cautions(surrogate.levels, sheet)
    if thin.any():
        place = sheet.place(thin[question_of])
        warnings.append(notice("thin_evidence", place=place, stocks="few"))
    return SheetAdvice(
        method="network",
        model=surrogate.model.name,
        stocks=table,
        ratio_edges=ratio_edges(surrogate.model),
        probabilities=probabilities[question_of],
        warnings=warnings,
        notes=notes,
    )


def beliefs_of(levels: Levels, name: str, column: Column) -> tuple[list[Belief], Integers]:
    """The distinct beliefs in a column, and which one each row holds."""
    found: dict[Belief, int] = {((level, 1.0),): level for level in range(len(levels.names(name)))}
    by_cell = [found.setdefault(levels.belief(name, cell), len(found)) for cell in column.cells]
    codes = np.where(
        column.is_number, levels.of(name, column.numbers), np.array(by_cell)[column.codes]
    )
    return list(found), codes


def input_cautions(levels: Levels, sheet: Sheet) -> tuple[list[str], list[str]]:
    """Warnings and notes about the inputs, each naming its rows."""
    warnings, notes = [], []
    for name in INPUTS:
        column, (low, high) = sheet.columns[name], levels.ranges[name]
        in_cells = column.where(partial(cautions.outside_range, levels, name))
        outside = (column.numbers < low) | (column.numbers > high) | in_cells
        if outside.any():
            value = describe(QUANTITIES[name], column.take(np.flatnonzero(outside)[:1]).tolist()[0])
            value += " (for one)" if outside.sum() > 1 else ""
            warnings.append(cautions.range_warning(levels, name, value, sheet.place(outside, name)))
        elif name in cautions.PER_UNIT_OF_EFFORT and (
            column.is_number.any() or column.where(has_numbers).any()
        ):
            notes.append(notice("in_generic_effort", input=name))
    if (sheet.columns["stock_count"].numbers < levels.edges["stock_count"][0]).any():
        notes.append(notice("small_fishery"))
    blank = ~sheet.given(*INPUTS)
    if blank.any():
        warnings.append(notice("no_usable_inputs", place=sheet.place(blank)))
    return warnings, notes


def _distinct(codes: Integers) -> tuple[Integers, Integers]:
    """The distinct columns of `codes`, and which of them each column is."""
    key = np.zeros(codes.shape[1], dtype=np.int64)
    for row in codes:
        if key.max() > 2**40:
            key = pd.factorize(key)[0]
        key = key * (row.max() + 1) + row
    which, keys = pd.factorize(key)
    sample = np.empty(keys.size, dtype=np.int64)
    sample[which] = np.arange(which.size)
    return codes[:, sample], which


def as_the_network_reads(sheet: Sheet) -> tuple[Sheet, list[str], list[str]]:
    """The sheet with shares that the network can use, and any warnings and notes."""
    groups, columns = FisheryTotals(sheet), dict(sheet.columns)
    warnings, notes = [], []
    used = {*INPUTS, "limit"}
    revenue = columns["catch"].numbers * columns["price"].numbers
    revenue *= 1 - np.nan_to_num(columns["discard_share"].numbers)
    priced = groups.all(revenue >= 0) & ~groups.any(sheet.given("revenue_share"))
    if priced.any():
        shares = revenue / np.maximum(groups.sum(revenue), 1e-300)
        columns["revenue_share"] = columns["revenue_share"].replacing(priced, shares)
        columns["price"] = columns["price"].replacing(priced, np.nan)
        notes.append(notice("shares_from_catch"))
        used |= {"catch", "discard_share"}
    today = (
        groups.any(sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS)) & columns["revenue_share"].given
    )
    if today.any():
        columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
        warnings.append(notice("todays_shares_unused", place=sheet.place(today)))
    unused = [name for name, column in columns.items() if name not in used and column.given.any()]
    if unused:
        warnings.append(notice("columns_not_used", method="network", columns=unused))
    return replace(sheet, columns=columns), warnings, notes


def advise_stock_by_stock(bundle: Bundle, sheet: Sheet, settings: Settings) -> SheetAdvice:
    supported = supports_fishery_method(sheet, settings).all()
    sheet, warnings, notes = as_the_network_reads(sheet)
    has_state = sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS).any()
    if has_state and not supported:
        warnings.append(notice("status_needs_costs"))
    groups, columns = FisheryTotals(sheet), sheet.columns
    for name in settings.cost_shares:
        warnings.append(
            notice("columns_not_used", method="network", columns=[f"the {QUANTITIES[name].label}"])
        )
    if settings.safety != DEFAULT_SAFETY:
        warnings.append(notice("columns_not_used", method="network", columns=["safety"]))
    if (
        over := groups.sum(np.nan_to_num(columns["revenue_share"].numbers)) > 1 + ROUNDING_OVER
    ).any():
        warnings.append(notice("shares_above_total", place=sheet.place(over, "revenue_share")))
    stock = sheet.stocks.str.lower().factorize()[0]
    if (repeated := pd.Index(groups.codes * len(sheet) + stock).duplicated(keep=False)).any():
        warnings.append(notice("repeated_stock", place=sheet.place(repeated, "stock")))

    code = "fishery_method_needs_todays_costs" if has_state else "fishery_method_needs_costs"
    everywhere = sheet.place(np.arange(len(sheet)))
    notes.append(notice("fishery_method_supported" if supported else code, place=everywhere))
    advice = advise_by_network(bundle.surrogate(settings.model.name), sheet, settings.limit)
    return replace(advice, warnings=warnings + advice.warnings, notes=advice.notes + notes)
