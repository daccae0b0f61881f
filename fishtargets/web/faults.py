"""The library's messages for the app: with the cells at fault, and naming its fields, not flags."""

import re
from collections.abc import Sequence
from typing import Any

from fishtargets.base.errors import Problem
from fishtargets.base.notices import code_of
from fishtargets.base.wording import join_words
from fishtargets.tables.stocks import STOCK_SCHEMA
from fishtargets.web.case import GRID, SURVEY

_FIELDS = {
    "current_cost_share": "Cost share",
    "column": "Headers to rename",
    "where": "Rows to use",
    "worksheet": "Worksheet",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "average_years": "Years to average",
    "costs": "Economic survey",
    "variable_costs_only": "Leave out fixed and capital costs",
    "limit": "Limit reference point",
    "model": "Production model",
    "rebuild_years": "Years allowed to rebuild",
    "yearly_change": "Cap on yearly change in effort",
    "effort": "Effort",
    "safety": "Safety",
    "revenue": "Add revenues or prices",
    "history": "Add earlier years",
}
# Faults that the options for reading a file may mend.
_IN_READING = {
    *("ambiguous_number", "unknown_encoding", "several_worksheets", "missing_column"),
    *("selection_unused", "ambiguous_where", "select_stocks"),
}
_ASK_FOR_COSTS = ("no_cost_share", "todays_shares_unused", "catch_contradicts_equilibrium")


def for_the_page(text: str) -> str:
    """
    >>> for_the_page("Choose one with --worksheet")
    'Choose one with “Worksheet”'
    """

    def named(flag: re.Match[str]) -> str:
        label = _FIELDS.get(flag[1].replace("-", "_"))
        return f"“{label}”" if label else flag[0]

    if code_of(text) in _ASK_FOR_COSTS:
        text = text.replace("current_cost_share", "a cost share")
    return re.sub(r"(?<![\w-])--([a-z][a-z-]+)", named, text)


def fault(problem: Problem, headers: list[str], lines: Sequence[str] = ()) -> dict[str, Any]:
    """
    `cells` are [row, column] from 0, where row 0 has the headers. A null column is the whole row.
    `lines` are those of the survey, which has no rows on the page.
    """
    facts, field = problem.facts, "grid"
    file, name, column = facts.get("file"), facts.get("name", ""), facts.get("column")
    rows = [row - 1 for row in facts.get("rows", [0] if "headers" in facts else [])]
    message: str = problem
    if file == SURVEY and column == "amount" and rows:
        named = join_words([lines[row - 1] for row in rows])
        message = f"{SURVEY}, {named}: {problem.reason.removeprefix(f'{name} ')}"
    elif name in _FIELDS and problem == problem.reason:
        field, rest = name, problem.removeprefix(name)
        message = problem if rest == problem else _FIELDS[name] + rest
    columns: list[int | None] = [
        at
        for at, header in enumerate(headers)
        if header in facts.get("headers", ()) or (column and STOCK_SCHEMA.name_of(header) == column)
    ]
    return problem.to_dict() | {
        "field": "survey" if file == SURVEY else field,
        "message": for_the_page(message),
        "cells": [[row, at] for row in rows for at in columns or [None]] if file == GRID else [],
        "in_reading": problem.code in _IN_READING or bool(facts.get("differ_in")),
    }
