"""Choosing the method for each fishery of a sheet, and putting the answers together."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishtargets.advice.equilibrium.method import advise_fishery
from fishtargets.advice.equilibrium.sheet_checks import AGREEMENT, read_case
from fishtargets.advice.network_method import advise_by_network, beliefs_of
from fishtargets.advice.sheet_advice import SheetAdvice
from fishtargets.advice.status.draws import read_assessed_case
from fishtargets.advice.status.method import advise_assessed
from fishtargets.assessment.case import ROUNDING_OVER, Case, fishery_rows
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import bounds, is_numeric
from fishtargets.base.columns import ASSESSMENT_ONLY, QUANTITIES
from fishtargets.base.errors import InputError, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import CELL_INPUTS, COST_SHARES, DEFAULT_SAFETY, INPUTS, TODAY
from fishtargets.base.wording import join_words
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.rules.cautions import above_unfished
from fishtargets.rules.lookup import ratio_edges
from fishtargets.rules.rules_of_thumb import rule_of_thumb
from fishtargets.surrogates.bundle import Bundle, Surrogate

METHODS = ("auto", "network", "fishery", "assessment")
MOST_FISHERIES = 5000
MOST_PATH_ROWS = 500_000
_WHOLE_MODEL = ("growth", "capacity", "catchability", "price")
_BIOMASS = ("current_depletion", "current_ratio", "biomass")
_FISHING = ("current_f_fmsy", "f")
# `fit` writes an interval for depletion, and its sheets are for the fishery method too.
_STATUS_COLUMNS = tuple(n for n in ASSESSMENT_ONLY if not n.startswith("current_depletion"))
_NO_RULE = "No rule applies: the rules need catchability as a level."


def advise_sheet(bundle: Bundle, sheet: Sheet, method: str, settings: Settings) -> SheetAdvice:
    chosen = choose_methods(sheet, method, settings)
    names = [name for name in METHODS[:0:-1] if (chosen == name).any()]
    unused = [name for name in settings.assessment.changed if name != "exact"]
    if unused and "assessment" not in names:
        raise InputError(
            f"{join_words(unused)} can be used only by the assessment method, which needs a cost "
            "share. Give the stocks' biomass and F, or choose method assessment"
        )
    parts = [
        _by_network(bundle, sheet.only(chosen == name), settings)
        if name == "network"
        else _by_fishery(bundle, sheet.only(chosen == name), settings, name)
        for name in names
    ]
    advice = parts[0]
    if len(parts) > 1:
        order = np.argsort(np.concatenate([np.flatnonzero(chosen == name) for name in names]))
        stocks = pd.concat([part.stocks for part in parts], ignore_index=True)
        advice = replace(
            advice,
            method="mixed",
            stocks=stocks.iloc[order].reset_index(drop=True),
            probabilities=np.vstack([part.probabilities for part in parts])[order],
            fisheries=[fishery for part in parts for fishery in part.fisheries],
        )
    unreadable = [notice("unreadable_unused_column", problem=p) for p in sheet.status_problems]
    return replace(
        advice,
        warnings=[*sheet.warnings, *unreadable, *(t for part in parts for t in part.warnings)],
        notes=[*sheet.notes, *(text for part in parts for text in part.notes)],
    )


def choose_methods(sheet: Sheet, method: str, settings: Settings) -> NDArray[np.str_]:
    """The method for each row. All the rows of a fishery have the same one."""
    chosen = np.full(len(sheet), method)
    if method == "auto":
        groups = _Groups(sheet)
        costed = groups.any(sheet.given(*COST_SHARES)) | bool(settings.cost_shares)
        assessed = costed & _has_status(sheet, settings)
        whole = _supports_fishery_method(sheet, settings)
        chosen = np.where(assessed, "assessment", np.where(whole, "fishery", "network"))
        if costed.any() and sheet.given(*_BIOMASS, *_FISHING).any():
            # Had these columns been readable, they might have changed the method.
            refuse(sheet.status_problems)
    if (chosen == "assessment").any():
        refuse(sheet.status_problems)
    return chosen


def _supports_fishery_method(sheet: Sheet, settings: Settings) -> Flags:
    groups = _Groups(sheet)
    costed = groups.any(sheet.given(*COST_SHARES)) | bool(settings.cost_shares)
    return costed | groups.all(_numeric(sheet, *_WHOLE_MODEL)) & groups.any(_numeric(sheet, "cost"))


def _has_status(sheet: Sheet, settings: Settings) -> Flags:
    """The rows of fisheries whose sheet or settings say more than an equilibrium can hold."""
    groups, model = _Groups(sheet), settings.model
    today = groups.any(sheet.given(*_BIOMASS, *_FISHING, "current_cost_share"))
    today |= bool(settings.current_cost_share)
    if not today.any():
        return today
    beyond = sheet.given(*_BIOMASS) & sheet.given(*_FISHING)
    beyond |= sheet.given(*_STATUS_COLUMNS) | bool(settings.assessment.changed.keys() - {"exact"})
    beyond |= _ends(sheet, "current_depletion")[1] > 1
    beyond |= _ends(sheet, "current_ratio")[1] * model.msy_depletion > 1
    return today & groups.any(beyond | catch_contradicts_equilibrium(sheet, model))


def catch_contradicts_equilibrium(sheet: Sheet, model: GrowthModel) -> Flags:
    """The rows whose catch, growth and capacity would settle them far from today's depletion."""
    if not all(sheet.given(name).any() for name in ("catch", "growth", "capacity")):
        return np.zeros(len(sheet), dtype=bool)
    catch, growth, capacity = (_ends(sheet, name) for name in ("catch", "growth", "capacity"))
    from_f = model.depletion(_ends(sheet, "current_f_fmsy")[::-1] * model.msy_pressure)
    today = np.fmax(
        _ends(sheet, "current_depletion"), _ends(sheet, "current_ratio") * model.msy_depletion
    )
    today = np.where(np.isnan(today), from_f, today)
    with np.errstate(divide="ignore", invalid="ignore"):
        lowest, highest = model.depletion(catch[::-1] / (growth * capacity * today))
    contradicts: Flags = (lowest > today[1] + AGREEMENT) | (highest < today[0] - AGREEMENT)
    return contradicts


def _ends(sheet: Sheet, name: str) -> Floats:
    """The least and greatest number in each cell, as two rows. NaN for a level or a blank."""
    column = sheet.columns[name]
    ranges = np.array([bounds(cell) for cell in column.cells])[column.codes].T
    return np.where(column.is_number, column.numbers, ranges)


def ratios_as_depletions(sheet: Sheet, model: GrowthModel) -> Sheet:
    """Today's B/B_MSY becomes today's B/B0, by the growth model's B_MSY."""
    ratios, scale = sheet.columns["current_ratio"], model.msy_depletion
    remedy = "For a stock above B0, use the assessment method"
    if (high := _ends(sheet, "current_depletion")[1] > 1).any():
        raise InputError(f"{sheet.place(high, 'current_depletion')}: must be at most 1. {remedy}")
    if not ratios.given.any():
        return sheet
    if (twice := ratios.given & sheet.given("current_depletion")).any():
        raise InputError(f"{sheet.place(twice)}: give current_ratio or current_depletion, not both")
    cells = [
        tuple(term._replace(low=term.low * scale, high=term.high * scale) for term in ratio)
        or other
        for ratio, other in zip(
            ratios.tolist(), sheet.columns["current_depletion"].tolist(), strict=True
        )
    ]
    if (high := _ends(sheet, "current_ratio")[1] * scale > 1).any():
        raise InputError(f"{sheet.place(high, 'current_ratio')}: {above_unfished(model)}. {remedy}")
    depletions = Column(np.full(len(sheet), np.nan), np.arange(len(sheet)), cells)
    changed = {"current_depletion": depletions, "current_ratio": Column.blank(len(sheet))}
    return replace(sheet, columns={**sheet.columns, **changed})


class _Groups:
    """Totals by fishery, given back for each row."""

    def __init__(self, sheet: Sheet) -> None:
        self.codes: Integers = np.zeros(len(sheet), dtype=np.int64)
        if sheet.fisheries is not None:
            self.codes = sheet.fisheries.factorize()[0]

    def sum(self, values: Any) -> Any:
        return np.bincount(self.codes, values)[self.codes]

    def any(self, flags: Flags) -> Flags:
        found: Flags = self.sum(flags) > 0 if flags.any() else flags
        return found

    def all(self, flags: Flags) -> Flags:
        return ~self.any(~flags)


def _numeric(sheet: Sheet, *names: str) -> Flags:
    columns = [sheet.columns[name] for name in names]
    return np.logical_and.reduce([c.is_number | c.where(is_numeric) for c in columns])  # type: ignore[no-any-return]


def as_the_network_reads(sheet: Sheet) -> tuple[Sheet, list[str], list[str]]:
    """The sheet with shares that the network can use, and any warnings and notes."""
    groups, columns = _Groups(sheet), dict(sheet.columns)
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
    today = groups.any(sheet.given(*_BIOMASS, *_FISHING)) & columns["revenue_share"].given
    if today.any():
        columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
        warnings.append(notice("todays_shares_unused", place=sheet.place(today)))
    unused = [name for name, column in columns.items() if name not in used and column.given.any()]
    if unused:
        warnings.append(notice("columns_not_used", method="network", columns=unused))
    return replace(sheet, columns=columns), warnings, notes


def _by_network(bundle: Bundle, sheet: Sheet, settings: Settings) -> SheetAdvice:
    supported = _supports_fishery_method(sheet, settings).all()
    sheet, warnings, notes = as_the_network_reads(sheet)
    has_state = sheet.given(*_BIOMASS, *_FISHING).any()
    if has_state and not supported:
        warnings.append(notice("status_needs_costs"))
    groups, columns = _Groups(sheet), sheet.columns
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


def equilibrium_case(
    bundle: Bundle, sheet: Sheet, rows: Integers, name: str | None, settings: Settings
) -> Case:
    """For the fishery method, from a sheet that `ratios_as_depletions` has been through."""
    case = read_case(sheet, rows, name, bundle.levels, settings.model, settings.cost_shares)
    if unused := [column for column in _STATUS_COLUMNS if any(case.cells[column])]:
        case.warn("columns_not_used", method="fishery", columns=unused)
    if case.given("catch").any() and case.knows_today:
        own = sheet.only(np.isin(np.arange(len(sheet)), rows))
        contradicts = catch_contradicts_equilibrium(own, settings.model)
        case.warn("catch_contradicts_equilibrium", contradicts[np.searchsorted(rows, case.indices)])
    return case


def _by_fishery(bundle: Bundle, sheet: Sheet, settings: Settings, method: str) -> SheetAdvice:
    groups = fishery_rows(sheet)
    if len(groups) > MOST_FISHERIES:
        raise InputError(
            f"{sheet.source} has more than the {method} method's limit of {MOST_FISHERIES:,} "
            "fisheries. Split it, or use the network method"
        )
    years = settings.assessment.years + 1
    if method == "fishery":
        sheet = ratios_as_depletions(sheet, settings.model)
    elif len(sheet) * years > MOST_PATH_ROWS:
        raise InputError(
            f"{sheet.source}: the paths may have at most {MOST_PATH_ROWS:,} rows, one a stock and "
            "year. Split the sheet, or ask for fewer years"
        )
    cases, outcomes, problems = [], [], list[str]()
    for name, rows in groups.items():
        try:
            if method == "fishery":
                case = equilibrium_case(bundle, sheet, rows, name, settings)
                outcomes.append(advise_fishery(bundle, case, settings))
            else:
                case = read_assessed_case(sheet, rows, name, settings)
                outcomes.append(advise_assessed(bundle, case, settings))
            cases.append(case)
        except InputError as error:
            problems += error.problems
    refuse(problems)

    order = np.argsort(np.concatenate([case.indices for case in cases]))

    def in_sheet_order(tables: list[Any]) -> dict[str, Any]:
        return {
            name: np.concatenate(
                [
                    table[name] if np.ndim(table[name]) else np.full(case.indices.size, table[name])
                    for case, table in zip(cases, tables, strict=True)
                ]
            )[order]
            for name in tables[0]
        }

    columns = in_sheet_order([outcome.stocks for outcome in outcomes])
    paths = pd.DataFrame()
    if method == "fishery":
        surrogate = bundle.surrogate(settings.model.name)
        rules = _generic_rules(surrogate, sheet, columns["limit"].tolist())
    else:
        rules = [(_NO_RULE, np.nan)] * len(sheet)
        by_year = in_sheet_order([outcome.paths for outcome in outcomes])
        paths = pd.DataFrame(
            {name: labels.to_numpy().repeat(years) for name, labels in sheet.names().items()}
            | {"year": np.tile(np.arange(years), len(sheet))}
            | {name: values.ravel() for name, values in by_year.items()}
        )
    columns["rule_of_thumb"], columns["rule_ratio"] = zip(*rules, strict=True)
    return SheetAdvice(
        method=method,
        model=settings.model.name,
        stocks=pd.DataFrame({**sheet.names(), "method": method, **columns}),
        ratio_edges=ratio_edges(settings.model),
        probabilities=np.vstack([outcome.probabilities for outcome in outcomes])[order],
        fisheries=[outcome.fishery for outcome in outcomes],
        paths=paths,
        warnings=[text for case in cases for text in case.warnings],
        notes=[text for case in cases for text in case.notes],
    )


def _generic_rules(
    surrogate: Surrogate, sheet: Sheet, limits: list[float]
) -> list[tuple[str, float]]:
    """The trees' rules, for comparison. They take no effort unit, and no shares of today."""
    columns: dict[str, Column] = dict(sheet.columns)
    today = _Groups(sheet).any(sheet.given(*TODAY))
    columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
    columns["cost"] = columns["cost"].replacing(_numeric(sheet, "cost"), np.nan)
    read = [beliefs_of(surrogate.levels, name, columns[name]) for name in CELL_INPUTS]
    levelled = sheet.given("catchability") & ~_numeric(sheet, "catchability")
    return [
        rule_of_thumb(surrogate, tuple(beliefs[codes[row]] for beliefs, codes in read), limit)
        if levelled[row]
        else (_NO_RULE, np.nan)
        for row, limit in enumerate(limits)
    ]
