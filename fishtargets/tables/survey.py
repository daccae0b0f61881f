"""An economic survey's lines, in money: a row a line, or a column a line."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fishtargets.assessment.costs import LINES, Accounts, Survey, SurveyLine
from fishtargets.base.arrays import Floats
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, bad_input, problem, quote, refuse
from fishtargets.base.notices import code_of
from fishtargets.base.spelling import slip_for
from fishtargets.base.wording import join_words
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.headers import ANOTHER_HEADER, Schema, plain_header
from fishtargets.tables.reading.measures import money_of, split_unit
from fishtargets.tables.reading.numbers import amount
from fishtargets.tables.reading.reader import Loaded, Reading, Source, read_table
from fishtargets.tables.reading.selection import most_repeated, way_to_select
from fishtargets.tables.reading.table import Table, as_labels
from fishtargets.tables.reading.units import currencies, refuse_two_currencies

SURVEY_WORKSHEET = "survey"
_HIGHEST_LIKELY, _ROUNDING = 1.5, 0.002
# Each line's names. Those that start with "tot" are codes of the EU's Annual Economic Report.
_NAMES = {
    "revenue": "totlandginc, income, gross revenue, fishing income, fishing revenue, landings "
    "income, income from landings, value of landings, gross value of landings, sales, turnover",
    "crew": "totcrewwage, totunpaidlab, crew share, crew wages, wages, labour, labor, personnel, "
    "wages and salaries, wages and salaries of crew, unpaid labour, value of unpaid labour",
    "marketing": "freight, freight and marketing, marketing and freight, packaging, commission",
    "fuel": "totenercost, energy, fuel and oil, fuel and lubricants, oil",
    "repairs": "totrepcost, repair, maintenance, repairs and maintenance, repair and maintenance",
    "other variable": "totvarcost, other running, other operating, ice, bait, provisions, food",
    "fixed": "totnovarcost, other fixed, non variable, other non variable, overheads, insurance, "
    "administration, licences, licenses, licence fees, license fees, mooring",
    "depreciation": "totdepcost, consumption of fixed capital",
    "capital": "opportunity cost of capital, opportunity, cost of capital",
}
# Sums and results, and money that neither comes from the catch nor is spent on taking it.
_NO_COST = re.compile(
    r"^(sub ?|grand )?total|profit|value added|\bgva\b|^net |margin|subsid|other income|interest"
    r"|quota|rights|lease|leasing|^tot[a-z]+$|^(year|vessels|number of|days|employment|fte)\b"
)
_AMOUNT = {"amount": ("value", "money", "total")}
_LONG = Schema(
    {"item": ("line", "variable", "variable name", "category", "cost item"), **_AMOUNT},
    "item",
    field_terms={"unit": ("units",), "what_it_covers": ()},
    labels=("unit",),
    keeps_totals=True,
)
_CODED = replace(
    _LONG, columns={"item": ("variable code",), **_AMOUNT}, signature=(("variable code",),)
)


def _key(name: str) -> str:
    words = tidy(split_unit(name)[0]).replace("&", " and ")
    words = re.sub(r"\b(total|annual|costs?|expenses?|expenditure)\b", " ", words.replace("_", " "))
    return plain_header(words)


_SPELLINGS = {name: line for line in LINES for name in (line, *_NAMES[line].split(", "))}
_LINE_OF = {_key(name): line for name, line in _SPELLINGS.items()}
_WIDE = Schema(
    {"revenue": tuple(_NAMES["revenue"].split(", "))},
    "revenue",
    signature=(
        tuple(
            f"{name}{end}"
            for name in _SPELLINGS
            if _SPELLINGS[name] != "revenue"
            for end in ("", " cost", " costs")
        ),
    ),
)


def is_filled_in(top: Sequence[Sequence[str]]) -> bool:
    """Whether a worksheet has the header of a survey, and any amount."""
    for at, row in enumerate(top):
        names = [_LONG.name_of(cell) for cell in row]
        if "item" in names and "amount" in names:
            column = names.index("amount")
            return any(len(cells) > column and cells[column].strip() for cells in top[at + 1 :])
    return False


def read_survey(source: Source | Loaded, reading: Reading) -> Survey:
    table = read_table(source, _LONG, reading, alternatives=(_CODED, _LONG, _WIDE))
    if table.schema.key == "revenue":
        _to_long(table)
    elif "amount" not in table.columns:
        table.lacks("amount", hint=ANOTHER_HEADER.format("amount=2022"))
        refuse(table.problems)
    lines = _keep_lines(table)
    groups = table.columns["item"].str.lower().factorize()[0]
    if np.bincount(groups).max() > 1:
        rows, text = most_repeated(table, groups, "item", "line")
        raise table.error(rows, "", "repeated", text + way_to_select(table, groups, "costs: "))
    amounts = read_columns(table, [amount("amount")])["amount"].numbers * _multiples(table)
    refuse(table.problems)
    listed = [
        SurveyLine(line, item, float(value))
        for line, item, value in zip(lines, table.columns["item"], amounts, strict=True)
        if not np.isnan(value)
    ]
    accounts = Accounts(tuple(_without_subtotals(table, listed)))
    refuse(each.at(table.source) for each in accounts.problems())
    if (share := accounts.cost_share(fixed=True)) > _HIGHEST_LIKELY:
        table.warn("costs_far_above_revenue", share=share)
    given = {each.line for each in accounts.lines}
    absent = [line for line in LINES if line not in {*given, "marketing", "capital"}]
    if absent:
        table.warn("survey_lines_missing", lines=absent)
    return Survey(table.source, accounts, table.warnings, table.notes_with_source())


def _without_subtotals(table: Table, listed: list[SurveyLine]) -> list[SurveyLine]:
    """Several items of one line are added up, unless one of them is the sum of the rest."""
    kept = list(listed)
    for line in LINES:
        own = [each for each in listed if each.line == line and each.amount]
        if len(own) < 2:
            continue
        largest, total = max(own, key=lambda each: each.amount), sum(each.amount for each in own)
        items = [each.item for each in own]
        if _key(largest.item) == _key(line) and abs(2 * largest.amount / total - 1) <= _ROUNDING:
            kept.remove(largest)
            table.note("survey_lines_left_out", items=[largest.item])
        elif line == "revenue":
            raise bad_input(
                "several_revenues",
                f"{join_words(list(map(quote, items)))} each give revenue, and one may include "
                "another. Keep only the value of landings",
            ).at(table.source)
        else:
            overall = any(_key(item) == _key(line) for item in items)
            (table.warn if overall else table.note)("survey_lines_added", items=items, line=line)
    return kept


def _to_long(table: Table) -> None:
    if table.rows.size > 1:
        lines = [header for header in table.unread if _key(header) in _LINE_OF]
        table.unread = {h: fetch for h, fetch in table.unread.items() if h not in lines}
        way = way_to_select(table, np.zeros_like(table.rows), "costs: ")
        raise table.error(table.rows > 0, "", "repeated", f"a survey needs one row of money. {way}")
    cells = {table.headers["revenue"]: table.columns["revenue"].iloc[0]}
    cells |= {header: table.cells(header).iloc[0] for header in table.unread}
    # A column such as the country is not a line, but one of money that is not known may be.
    cells = {
        header: cell
        for header, cell in cells.items()
        if _key(header) in _LINE_OF or re.match(r"\W*\d[\d.,e+ ]*$", str(cell))
    }
    table.columns = {
        "item": as_labels(pd.Series(list(cells))),
        "amount": pd.Series(list(cells.values()), dtype=object),
    }
    table.headers, table.unread = {name: name for name in table.columns}, {}
    table.rows, table.problems = table.rows.repeat(len(cells)), []
    table.warnings = [t for t in table.warnings if code_of(t) != "similar_column"]
    table.notes = [t for t in table.notes if code_of(t) != "unknown_columns"]


def _keep_lines(table: Table) -> list[str]:
    """The line of each row that counts. A cost that is not known here must not go uncounted."""
    codes, labels = table.columns["item"].factorize()
    items = list(map(str, labels))
    lines = [_LINE_OF.get(_key(item)) for item in items]
    totals = [tidy(item).startswith("total") for item in items]
    parts = {line for line, total in zip(lines, totals, strict=True) if not total}
    # "Total fuel" is the fuel, unless its parts are listed too.
    lines = [
        None if total and line in parts else line for line, total in zip(lines, totals, strict=True)
    ]
    filled = np.bincount(codes, (table.labels("amount") != "").to_numpy(dtype=bool)) > 0
    left_out = []
    for code, item in enumerate(items):
        if lines[code] or not filled[code]:
            continue
        if table.schema.signature == _CODED.signature or _NO_COST.search(tidy(item)):
            left_out.append(item)
        else:
            close = slip_for(split_unit(item)[0], _SPELLINGS)
            table.fault(
                codes == code,
                "item",
                "not_listed",
                f"{quote(item)} is not a line known here. "
                + (f"Did you mean '{close}'? " if close else "")
                + f"Add it to one of {join_words(list(LINES), 'or')}, or remove it",
            )
    if left_out:
        table.note("survey_lines_left_out", items=left_out)
    wanted = np.array([line is not None for line in lines])[codes]
    if not wanted.any():
        text = f"{table.source} has no line of revenue or costs"
        raise InputError(*table.problems, problem("no_rows", text, file=table.source))
    table.keep(wanted)
    return [lines[code] or "" for code in codes[wanted]]


def _multiples(table: Table) -> Floats:
    """A cost share has no unit, so only units that differ between lines matter."""
    usual = money_of(split_unit(table.headers["amount"])[1])
    named = list(currencies(table))
    found = []
    units = table.labels("unit")
    for row, (item, unit) in enumerate(zip(table.columns["item"], units, strict=True)):
        text, rows = unit or split_unit(item)[1], np.array([row])
        if re.search(r"%|percent|(/|\bper\b)(?! ?(y|annum))", text.lower()):
            table.fault(
                rows, "amount", "wrong_unit", f"{quote(item)} must be a sum of money, not in {text}"
            )
        own = money_of(text)
        named += [(own.currency, table.place(rows))] if own.currency else []
        found.append(own.multiple or usual.multiple)
    refuse_two_currencies(named)
    stated = set(found) - {None}
    if len(stated) > 1 or (stated - {1} and None in found):
        table.fault(
            np.array([each is None for each in found]),
            "amount",
            "unit_needed",
            "other lines are in thousands or millions, so give the unit of these too",
        )
        change = ["all lines to whole units of money"]
        table.note("units_converted", conversions=change)
        return np.array([each or 1 for each in found])
    return np.ones(len(found))
