"""`choke`."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fishtargets.base.errors import problem
from fishtargets.base.notices import notice
from fishtargets.base.spelling import alike_names
from fishtargets.base.wording import format_amount, name_some
from fishtargets.commands.docstrings import documented
from fishtargets.model.chokes import find_chokes
from fishtargets.reports.result import Outline, Part, Result
from fishtargets.reports.saving import check_out, made_by, save_result
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.reading.numbers import (
    Layout,
    Rows,
    amount,
    in_common_units,
    read_rows,
    remarks,
)
from fishtargets.tables.reading.reader import Reading, Source

_WEIGHTS = ("catch", "catch_limit")
_FAR = 100
_LAYOUT = Layout(
    ("fleet", "stock"),
    tuple(map(amount, (*_WEIGHTS, "effort"))),
    ("stock", "catch"),
    additive=_WEIGHTS,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Chokes(Result):
    """The stock that stops each of the `fleets`, and the catch left, by `stocks` and by `pairs`."""

    fleets: pd.DataFrame
    stocks: pd.DataFrame
    pairs: pd.DataFrame


@documented()
def choke(
    table: Source,
    *,
    out: FilePath | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Chokes:
    """
    Find the catch limit that stops each fleet first, and the catch left untaken.

    Parameters
    ----------
    table : table
        A row for each `fleet` and `stock`, with its `catch` at today's `effort` and the fleet's
        `catch_limit`, blank if there is none.

    Returns
    -------
    Chokes
        What stops each fleet, and what is left of each stock.

    Examples
    --------
    >>> rows = {"fleet": "otter", "stock": ["cod", "sole"], "catch": 100, "catch_limit": [50, 90]}
    >>> choke(rows).summary["Choke"]
    'cod stops 1 of 1 fleets first.'
    """
    check_out(out)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding, worksheet=worksheet)
    rows = read_rows(table, _LAYOUT, reading)
    in_common_units([rows], _WEIGHTS)
    rows.check_unique("fleet", "stock")
    frame = pd.DataFrame(
        {"fleet": rows.names("fleet"), "stock": rows.names("stock"), **rows.numbers}
    )
    varies = frame.groupby("fleet")["effort"].transform("nunique").to_numpy() > 1
    rows.fault(varies, "effort", "values_differ", "a fleet has one effort, but these differ")
    if not rows.given("catch_limit").any():
        rows.table.problems.append(
            problem("no_limits", "no row has a catch_limit", rows.table.source)
        )
    partly = frame.groupby("stock")["catch_limit"].transform("count").to_numpy() > 0
    free = partly & ~rows.given("catch_limit") & (rows["catch"] > 0)
    rows.table.warn("blank_catch_limit", free, "catch_limit")
    _warn_of_slips(rows)
    warnings, notes = remarks([rows])
    fleets, stocks, pairs = find_chokes(frame)
    most = stocks["fleets_stopped"].max()
    first = sorted(stocks["stock"][stocks["fleets_stopped"] == most])
    verb = "stops" if len(first) == 1 else "each stop"
    limits, left = stocks["catch_limit"].sum(), stocks["untaken"].sum()
    summary = {
        "Choke": f"{name_some(first)} {verb} {most} of {len(fleets)} fleets first."
        if stocks["fleets_stopped"].any()
        else "No limit stops any fleet.",
        "Untaken": f"{format_amount(left)} of the {format_amount(limits)} allowed.",
    }
    assumption = (
        "Catch is in proportion to effort, limits are not traded, and nothing is discarded."
    )
    result = Chokes(
        fleets=fleets,
        stocks=stocks,
        pairs=pairs,
        summary=summary,
        warnings=warnings,
        notes=notes,
        provenance=made_by(table=rows.table.source),
        _outline=Outline("Choke stocks", "fleets", choke_parts(fleets, stocks), [assumption]),
    )
    save_result(out, result, keep=(table,))
    return result


def _warn_of_slips(rows: Rows) -> None:
    catch, limit, table = rows["catch"], rows["catch_limit"], rows.table
    far = (catch * limit > 0) & ((limit > _FAR * catch) | (catch > _FAR * limit))
    table.warn("limit_far_from_catch", far, times=_FAR)
    for column in ("fleet", "stock"):
        table.warnings += [
            notice("similar_names", place=table.source, name=name, other=other, column=column)
            for name, other in alike_names(list(dict.fromkeys(rows.names(column))))
        ]


def choke_parts(fleets: pd.DataFrame, stocks: pd.DataFrame) -> list[Part]:
    return [
        Part(
            "The catch limit that stops each fleet first",
            fleets,
            ("fleet", "choke_stocks", "effort_share", "effort"),
            remark="A fleet that no limit stops keeps today's effort.",
        ),
        Part("Catch taken, and left untaken", stocks),
    ]
