"""Which method each fishery of a sheet can support."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import bounds, is_numeric
from fishtargets.base.columns import ASSESSMENT_ONLY, JUDGED, LOOKUP_ONLY, SPARE
from fishtargets.base.errors import InputError, bad_input, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import AGREEMENT, COST_SHARES
from fishtargets.model.growth import GrowthModel

_Answer = TypeVar("_Answer")
METHODS = ("auto", "network", "fishery", "assessment")
_WHOLE_MODEL = ("growth", "capacity", "catchability", "price")
BIOMASS_COLUMNS = ("current_depletion", "current_ratio", "biomass")
FISHING_COLUMNS = ("current_f_fmsy", "f")
# `fit` writes an interval for depletion, and its sheets are for the fishery method too.
STATUS_COLUMNS = tuple(
    n for n in ASSESSMENT_ONLY if not n.startswith("current_depletion") and n not in SPARE
)


def choose_methods(sheet: Sheet, method: str, settings: Settings) -> NDArray[np.str_]:
    """The method for each row. All the rows of a fishery have the same one."""
    chosen = np.full(len(sheet), method)
    if sheet.fleets is not None:
        if method not in ("auto", "assessment"):
            raise bad_input(
                "goes_with",
                f"fleets need the assessment method, not the {method} one",
                name="fleets",
            )
        chosen = np.full(len(sheet), "assessment")
    elif method == "auto":
        assessed = _has_cost_share(sheet, settings) & _needs_assessment_method(sheet, settings)
        assessed &= sheet.assessable
        whole = supports_fishery_method(sheet, settings)
        chosen = np.where(assessed, "assessment", np.where(whole, "fishery", "network"))
        if sheet.given(*LOOKUP_ONLY, "fishery_pressure").any():
            groups = FisheryTotals(sheet)
            judged = sheet.given("fishery_pressure") & ~groups.any(sheet.given("status", "spr"))
            judged |= sheet.given(*LOOKUP_ONLY)
            measured = groups.any(sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS))
            chosen[groups.any(judged) & ~measured] = "network"
    if (chosen == "assessment").any():
        refuse(sheet.status_problems)
    return chosen


def or_as_older(answer: Callable[[Sheet], _Answer], sheet: Sheet, method: str) -> _Answer:
    """
    A spare column, such as Blim, can send a sheet to the assessment method, which then cannot use
    it. Such a sheet is answered without those columns, if every stock has enough else. The judged
    columns are the newest, so they are the first to go.
    """
    try:
        return answer(sheet)
    except InputError as error:
        if judged := [name for name in JUDGED if sheet.given(name).any()]:
            columns = {**sheet.columns, **dict.fromkeys(judged, Column.blank(len(sheet)))}
            why = notice("judged_columns_left_out", columns=judged, why=error.problems[0])
            without = replace(sheet, columns=columns, warnings=(*sheet.warnings, why))
            with suppress(InputError):
                return or_as_older(answer, without, method)
        older = sheet.as_older() if sheet.as_older and method == "auto" else None
        if older and (sheet.status_problems or _filled(older) != _filled(sheet)):
            said = (*older.warnings, notice("spare_columns_left_out", why=error.problems[0]))
            with suppress(InputError):
                return answer(replace(older, warnings=said, assessable=False))
        # A column that was left out as unreadable may be why the rest will not do.
        raise InputError(*dict.fromkeys([*error.problems, *sheet.status_problems])) from None


def _filled(sheet: Sheet) -> list[str]:
    return [
        name for name, column in sheet.columns.items() if column.given.any() and name not in SPARE
    ]


def supports_fishery_method(sheet: Sheet, settings: Settings) -> Flags:
    groups = FisheryTotals(sheet)
    whole_model = groups.all(numeric_rows(sheet, *_WHOLE_MODEL)) & groups.any(
        numeric_rows(sheet, "cost")
    )
    return _has_cost_share(sheet, settings) | whole_model


def _has_cost_share(sheet: Sheet, settings: Settings) -> Flags:
    return FisheryTotals(sheet).any(sheet.given(*COST_SHARES)) | bool(settings.cost_shares)


def _needs_assessment_method(sheet: Sheet, settings: Settings) -> Flags:
    """Rows whose fishery gives today's state, and something only the assessment method can use."""
    groups, model = FisheryTotals(sheet), settings.model
    today = groups.any(sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS, "current_cost_share"))
    judged = np.logical_or.reduce(list(judged_today(sheet).values()))
    today = today | groups.any(judged) | bool(settings.current_cost_share)
    if not today.any():
        return today
    needs_assessment = sheet.given(*BIOMASS_COLUMNS) & sheet.given(*FISHING_COLUMNS)
    needs_assessment |= sheet.given(*(name for name in STATUS_COLUMNS if name != "revenue"))
    # Revenue adds nothing beside a share of it.
    needs_assessment |= sheet.given("revenue") & ~sheet.given("revenue_share")
    needs_assessment |= sheet.has_draws | sheet.has_history | judged
    needs_assessment |= bool(settings.assessment.changed.keys() - {"exact"})
    needs_assessment |= cell_ends(sheet, "current_depletion")[1] > 1
    needs_assessment |= cell_ends(sheet, "current_ratio")[1] * model.msy_depletion > 1
    return today & groups.any(needs_assessment | catch_contradicts_equilibrium(sheet, model))


def judged_today(sheet: Sheet) -> dict[str, Flags]:
    """By column, the rows whose judgement of today calls for the assessment method."""
    given = {name: sheet.given(name) for name in ("trend", "effort_trend", "spr")}
    return given | {"status": status_alone(sheet)}


def status_alone(sheet: Sheet) -> Flags:
    """The rows with a status in words, and no figure for biomass."""
    return sheet.given("status") & ~sheet.given(*BIOMASS_COLUMNS)


def catch_contradicts_equilibrium(sheet: Sheet, model: GrowthModel) -> Flags:
    """The rows whose catch, growth and capacity would settle them far from today's depletion."""
    if not all(sheet.given(name).any() for name in ("catch", "growth", "capacity")):
        return np.zeros(len(sheet), dtype=bool)
    catch, growth, capacity = (cell_ends(sheet, name) for name in ("catch", "growth", "capacity"))
    from_f = model.depletion(cell_ends(sheet, "current_f_fmsy")[::-1] * model.msy_pressure)
    today = np.fmax(
        cell_ends(sheet, "current_depletion"),
        cell_ends(sheet, "current_ratio") * model.msy_depletion,
    )
    today = np.where(np.isnan(today), from_f, today)
    with np.errstate(divide="ignore", invalid="ignore"):
        lowest, highest = model.depletion(catch[::-1] / (growth * capacity * today))
    contradicts: Flags = (lowest > today[1] + AGREEMENT) | (highest < today[0] - AGREEMENT)
    return contradicts


def cell_ends(sheet: Sheet, name: str) -> Floats:
    """The least and greatest number in each cell, as two rows. NaN for a level or a blank."""
    column = sheet.columns[name]
    ranges = np.array([bounds(cell) for cell in column.cells])[column.codes].T
    return np.where(column.is_number, column.numbers, ranges)


class FisheryTotals:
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


def numeric_rows(sheet: Sheet, *names: str) -> Flags:
    columns = [sheet.columns[name] for name in names]
    return np.logical_and.reduce([c.is_number | c.where(is_numeric) for c in columns])  # type: ignore[no-any-return]
