"""Advising on each of a sheet's fisheries as a whole, by the fishery or the assessment method."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.advice.equilibrium.method import advise_fishery
from fishtargets.advice.equilibrium.sheet_checks import read_case
from fishtargets.advice.network_method import beliefs_of
from fishtargets.advice.results import SheetAdvice
from fishtargets.advice.routing import (
    STATUS_COLUMNS,
    FisheryTotals,
    catch_contradicts_equilibrium,
    cell_ends,
    numeric_rows,
)
from fishtargets.advice.status.draws import read_assessed_case
from fishtargets.advice.status.method import advise_assessed
from fishtargets.assessment.case import Case, fishery_rows
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags, Integers
from fishtargets.base.errors import InputError, Problem, bad_input, refuse
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import CELL_INPUTS, TODAY
from fishtargets.model.growth import GrowthModel
from fishtargets.rules.lookup import edges_for
from fishtargets.rules.questions import above_unfished
from fishtargets.rules.rules_of_thumb import rule_of_thumb
from fishtargets.surrogates.bundle import Bundle, Surrogate

MOST_FISHERIES = 5000
MOST_PATH_ROWS = 500_000
_NO_RULE = "No rule applies: the rules need catchability as a level."


def ratios_as_depletions(sheet: Sheet, model: GrowthModel) -> Sheet:
    """Today's B/B_MSY becomes today's B/B0, by the growth model's B_MSY."""
    ratios, scale = sheet.columns["current_ratio"], model.msy_depletion
    remedy = "For a stock above B0, use the assessment method"
    if (high := cell_ends(sheet, "current_depletion")[1] > 1).any():
        raise bad_input(
            "out_of_range", f"must be at most 1. {remedy}", sheet.place(high, "current_depletion")
        )
    if not ratios.given.any():
        return sheet
    if (twice := ratios.given & sheet.given("current_depletion")).any():
        raise bad_input(
            "conflict", "give current_ratio or current_depletion, not both", sheet.place(twice)
        )
    cells = [
        tuple(term._replace(low=term.low * scale, high=term.high * scale) for term in ratio)
        or other
        for ratio, other in zip(
            ratios.tolist(), sheet.columns["current_depletion"].tolist(), strict=True
        )
    ]
    if (high := cell_ends(sheet, "current_ratio")[1] * scale > 1).any():
        raise bad_input(
            "out_of_range", f"{above_unfished(model)}. {remedy}", sheet.place(high, "current_ratio")
        )
    depletions = Column(np.full(len(sheet), np.nan), np.arange(len(sheet)), cells)
    changed = {"current_depletion": depletions, "current_ratio": Column.blank(len(sheet))}
    return replace(sheet, columns={**sheet.columns, **changed})


def equilibrium_case(
    bundle: Bundle,
    sheet: Sheet,
    rows: Integers,
    name: str | None,
    settings: Settings,
    contradicts: Flags,
) -> Case:
    """
    For the fishery method, from a sheet that `ratios_as_depletions` has been through.

    `contradicts` is the whole sheet's `catch_contradicts_equilibrium`.
    """
    case = read_case(sheet, rows, name, bundle.levels, settings.model, settings.cost_shares)
    if unused := [column for column in STATUS_COLUMNS if any(case.cells[column])]:
        case.warn("columns_not_used", method="fishery", columns=unused)
    case.warn("catch_contradicts_equilibrium", contradicts[case.indices])
    return case


def advise_whole_fisheries(
    bundle: Bundle, sheet: Sheet, settings: Settings, method: str
) -> SheetAdvice:
    groups = fishery_rows(sheet)
    if len(groups) > MOST_FISHERIES:
        raise bad_input(
            "too_many",
            f"{sheet.source} has more than the {method} method's limit of {MOST_FISHERIES:,} "
            "fisheries. Split it, or use the network method",
            file=sheet.source,
            most=MOST_FISHERIES,
        )
    years = settings.assessment.years + 1
    if method == "fishery":
        sheet = ratios_as_depletions(sheet, settings.model)
        contradicts = catch_contradicts_equilibrium(sheet, settings.model)
    elif len(sheet) * years > MOST_PATH_ROWS:
        raise bad_input(
            "too_large",
            f"the paths may have at most {MOST_PATH_ROWS:,} rows, one a stock and "
            "year. Split the sheet, or ask for fewer years",
            sheet.source,
            most=MOST_PATH_ROWS,
        )
    cases, outcomes, problems = [], [], list[Problem]()
    for name, rows in groups.items():
        try:
            if method == "fishery":
                case = equilibrium_case(bundle, sheet, rows, name, settings, contradicts)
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
        ratio_edges=edges_for(settings.model.msy_depletion),
        probabilities=np.vstack([outcome.probabilities for outcome in outcomes])[order],
        fisheries=[outcome.fishery for outcome in outcomes],
        paths=paths,
        **outcomes[0].by_fleet,
        warnings=[text for case in cases for text in case.warnings],
        notes=[text for case in cases for text in case.notes],
    )


def _generic_rules(
    surrogate: Surrogate, sheet: Sheet, limits: list[float]
) -> list[tuple[str, float]]:
    """The trees' rules, for comparison. They take no effort unit, and no shares of today."""
    columns: dict[str, Column] = dict(sheet.columns)
    today = FisheryTotals(sheet).any(sheet.given(*TODAY))
    columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
    columns["cost"] = columns["cost"].replacing(numeric_rows(sheet, "cost"), np.nan)
    read = [beliefs_of(surrogate, name, columns[name]) for name in CELL_INPUTS]
    levelled = sheet.given("catchability") & ~numeric_rows(sheet, "catchability")
    return [
        rule_of_thumb(surrogate, tuple(beliefs[codes[row]] for beliefs, codes in read), limit)
        if levelled[row]
        else (_NO_RULE, np.nan)
        for row, limit in enumerate(limits)
    ]
