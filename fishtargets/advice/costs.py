"""Advice with the costs of an economic survey, with and without its fixed costs."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fishtargets.advice.results import SheetAdvice
from fishtargets.assessment.costs import FIXED, LINES, REVENUE, Survey
from fishtargets.assessment.settings import Settings
from fishtargets.base.errors import InputError, bad_input
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Fleets, Sheet
from fishtargets.base.vocabulary import COST_SHARES


def with_survey(sheet: Sheet, survey: Survey, fixed: bool) -> Sheet:
    """The sheet with the survey's cost share, in place of any of its own."""
    accounts, rows = survey.accounts, len(sheet)
    notes = [*sheet.notes, *survey.notes]
    if sheet.given(*COST_SHARES).any():
        notes.append(notice("cost_share_replaced", place=survey.source))
    blank, kept = Column.blank(rows), sheet.columns["net_revenue_share"]
    everywhere = np.ones(rows, dtype=bool)
    changed = {
        "optimum_cost_share": blank,
        "current_cost_share": blank.replacing(everywhere, accounts.cost_share(fixed)),
    }
    if sheet.given("bycatch_cost").any():
        share = accounts.net_revenue / accounts.total(REVENUE)
        changed["net_revenue_share"] = kept.replacing(~kept.given, share)
    return replace(
        sheet,
        columns={**sheet.columns, **changed},
        units={name: unit for name, unit in sheet.units.items() if name not in COST_SHARES},
        notes=tuple(notes),
        warnings=(*sheet.warnings, *survey.warnings),
    )


def advise_with_survey(
    advise: Callable[[Sheet], SheetAdvice], sheet: Sheet, survey: Survey, fixed: bool
) -> tuple[SheetAdvice, dict[str, Any]]:
    """The advice, and the costs behind it, with the advice that the other choice would give."""
    accounts = survey.accounts
    found = {fixed: advise(with_survey(sheet, survey, fixed))}
    if accounts.total(FIXED):
        try:
            found[not fixed] = advise(with_survey(sheet, survey, not fixed))
        except InputError as error:
            found[fixed].warnings.append(notice("no_advice_at_other_costs", why=error.problems[0]))
    costs = {
        "lines": [each._asdict() | {"counts_as": LINES[each.line]} for each in accounts.lines],
        "net_revenue": accounts.net_revenue,
        "effort_costs": accounts.effort_costs(fixed),
        "fixed_costs_counted": fixed,
        "cost_share_with_fixed_costs": accounts.cost_share(True),
        "cost_share_without_fixed_costs": accounts.cost_share(False),
        "advice": [
            {
                "fishery": advised.fishery,
                "fixed_costs_counted": counted,
                "current_cost_share": accounts.cost_share(counted),
                "effort": advised.effort,
                "next_effort": getattr(advised, "next_effort", None),
                "catch_advice": _of_stocks(advice, advised.fishery, "catch_advice", "sum"),
                "p_safe": advised.p_safe,
                "risk": _of_stocks(advice, advised.fishery, "risk", "max"),
            }
            for counted, advice in found.items()
            for advised in advice.fisheries
        ],
    }
    return found[fixed], costs


def _of_stocks(advice: SheetAdvice, fishery: str | None, column: str, how: str) -> float | None:
    stocks = advice.stocks
    if column not in stocks:
        return None
    values = (stocks if fishery is None else stocks[stocks["fishery"] == fishery])[column]
    return float(values.agg(how)) if values.notna().any() else None


def check_no_other_costs(settings: Settings, survey: Survey, fleets: Fleets | None = None) -> None:
    others = [
        *settings.cost_shares,
        *([fleets.source] if fleets and all(fleets.cost_shares) else []),
    ]
    if others:
        text = f"{survey.source} gives the costs, and so does {others[0]}. Give one or the other"
        raise bad_input("costs_given_twice", text, file=survey.source, other=others[0])


def with_any_survey(sheet: Sheet, survey: Survey | None, settings: Settings) -> Sheet:
    """For the commands that always count fixed costs."""
    if survey is None:
        return sheet
    check_no_other_costs(settings, survey)
    return with_survey(sheet, survey, fixed=True)
