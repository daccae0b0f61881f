"""Groups' weights: given directly, down a hierarchy, or pair by pair."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import Quantity
from fishtargets.decisions.pairwise import MOST_INCONSISTENT, pairwise_weights
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.preferences import (
    MOST_GROUPS,
    MOST_OBJECTIVES,
    Matrix,
    drop_remarks,
    plain_name,
    read_wide,
)
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.labels import as_labels
from fishtargets.tables.reading.numbers import Layout, Rows, amount, as_rows, remarks
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.summary_rows import named_as_totals
from fishtargets.tables.reading.table import Table

_WEIGHTS = Schema({"group": ("stakeholder", "stakeholder group")}, "group", open_ended=True)


def read_weights(source: Source, reading: Reading) -> Matrix:
    """Each group's weights sum to 1."""
    table = read_table(source, _WEIGHTS, reading)
    if (summed := named_as_totals(table.columns["group"])).any() and not summed.all():
        table.notes.append(notice("mean_left_out", place=table.place(summed)))
        table.keep(~summed)
    plain = {tidy(name): name for name in table.columns}
    if plain.keys() >= {"first", "second", "ratio"}:
        found = _nested(_long(table, plain, ("first", "second"), amount("ratio", above_zero=True)))
    elif plain.keys() >= {"objective", "weight"}:
        found = _nested(
            _long(table, plain, ("objective",), Quantity("weight", share=True, single=True))
        )
    else:
        drop_remarks(table, "group")
        signs = [
            np.array(["%" in f"{name}{as_text(cell)}" for cell in column], dtype=bool)
            for name, column in table.columns.items()
            if name != "group"
        ]
        found = read_wide(table, "group", MOST_GROUPS, np.inf, {})
        marked, counted = np.column_stack(signs), found.values > 0
        if (
            mixed := (marked & counted).any(axis=1) & (~marked & (found.values > 1)).any(axis=1)
        ).any():
            raise InputError(
                f"{table.place(np.flatnonzero(mixed))}: put % on all of a group's weights, or "
                "on none"
            )
    found.values = found.values / found.values.sum(axis=1, keepdims=True)
    return found


def _long(
    table: Table, plain: Mapping[str, str], labels: tuple[str, ...], number: Quantity
) -> Rows:
    known = ("group", "parent", *labels, number.name)
    if unused := [quote(name) for key, name in plain.items() if key not in known]:
        table.warnings.append(
            notice("weights_column_unused", place=table.source, columns=unused, known=list(known))
        )
    table.headers = {key: table.headers[name] for key, name in plain.items() if key in known}
    columns = {key: table.columns[name] for key, name in plain.items() if key in known}
    table.columns = {key: c if key == number.name else as_labels(c) for key, c in columns.items()}
    table.columns[number.name] = columns[number.name].map(_fraction, na_action="ignore")
    rows = as_rows(
        table, Layout(("group", "parent", *labels), (number,), (*labels, number.name), 20_000)
    )
    remarks([rows])
    return rows


def _fraction(cell: object) -> object:
    """Comparisons are often written like 1/3."""
    found = re.fullmatch(r"\s*([0-9]{1,3})\s*/\s*([1-9][0-9]{0,2})\s*", str(cell))
    return f"{int(found[1]) / int(found[2]):.12e}" if found else cell


def _nested(rows: Rows) -> Matrix:
    """Weights are shared out at each parent, and multiplied down to the last objectives."""
    pairwise, groups = "ratio" in rows.numbers, np.array(rows.names("group"))
    spelling: dict[str, str] = {}
    named = {
        key: np.array(
            [spelling.setdefault(plain_name(name), name) for name in rows.labels(key)], dtype=object
        )
        for key in (("first", "second", "parent") if pairwise else ("objective", "parent"))
    }
    if len(set(groups)) > MOST_GROUPS or len(spelling) > 2 * MOST_OBJECTIVES:
        raise InputError(
            f"{rows.table.source}: the limits are {MOST_GROUPS} groups and {MOST_OBJECTIVES} "
            "objectives"
        )
    leaves, consistency = {}, list[dict[str, object]]()
    for group in dict.fromkeys(groups.tolist()):
        shares = {}
        for parent in dict.fromkeys(named["parent"][groups == group]):
            own = np.flatnonzero((groups == group) & (named["parent"] == parent))
            if pairwise:
                shares[parent], ratio = _compared(
                    rows, own, named["first"][own], named["second"][own]
                )
                consistency.append(
                    {"group": group, "parent": parent or None, "consistency_ratio": ratio}
                )
            else:
                shares[parent] = _stated(rows, own, named["objective"][own])
        remarks([rows])
        leaves[group] = _multiply_down(shares, f"{rows.table.source}, group {quote(group)}")
    table = pd.DataFrame.from_dict(leaves, orient="index").loc[list(leaves)]
    refuse(
        f"{rows.table.source}: group {quote(group)} gives no weight for {quote(name)}, as others do"
        for group, own in leaves.items()
        for name in table.columns
        if name not in own
    )
    return Matrix(
        rows.table.source,
        list(leaves),
        list(table.columns),
        table.to_numpy(),
        *remarks([rows]),
        consistency,
    )


def _stated(rows: Rows, own: Integers, names: Sequence[str] | Floats) -> dict[str, float]:
    weights = rows["weight"][own]
    rows.fault(own[pd.Index(names).duplicated(keep=False)], "objective", "repeated for this group")
    if not weights.any():
        rows.fault(own, "weight", "weights that share a parent must not all be 0")
    return dict(zip(map(str, names), weights / (weights.sum() or 1), strict=True))


def _compared(
    rows: Rows, own: Integers, firsts: Floats, seconds: Floats
) -> tuple[dict[str, float], float]:
    names = [str(name) for name in dict.fromkeys([*firsts, *seconds])]
    left, right = (np.array([names.index(name) for name in side]) for side in (firsts, seconds))
    pairs = pd.Index(np.minimum(left, right) * len(names) + np.maximum(left, right))
    rows.fault(
        own[pairs.duplicated(keep=False) | (left == right)],
        "",
        "compare each pair of two objectives once",
    )
    given = rows["ratio"][own]
    rows.fault(own[(given > 100) | (given < 0.01)], "ratio", "a ratio must be from 1/100 to 100")
    ratios = np.where(np.eye(len(names)), 1, np.nan)
    ratios[left, right], ratios[right, left] = given, 1 / given
    if (absent := np.argwhere(np.isnan(ratios))).size:
        rows.fault(
            own,
            "",
            f"{quote(names[absent[0, 0]])} is not compared with {quote(names[absent[0, 1]])}",
        )
    weights, inconsistency = pairwise_weights(np.nan_to_num(ratios, nan=1))
    if inconsistency > MOST_INCONSISTENT:
        worst = abs(np.log(given * weights[right] / weights[left])).argmax()
        rows.table.warnings.append(
            notice(
                "comparisons_inconsistent",
                place=rows.table.place(own),
                ratio=inconsistency,
                most=MOST_INCONSISTENT,
                row=rows.table.rows[own[worst]],
            )
        )
    return dict(zip(names, weights.tolist(), strict=True)), inconsistency


def _multiply_down(shares: Mapping[str, Mapping[str, float]], place: str) -> dict[str, float]:
    children = [name for own in shares.values() for name in own]
    refuse(
        f"{place}: {quote(n)} is under two parents"
        for n in dict.fromkeys(children)
        if children.count(n) > 1
    )
    leaves, pending, reached = {}, [("", 1.0)] if "" in shares else [], set()
    while pending:
        name, weight = pending.pop(0)
        reached.add(name)
        pending += [(child, weight * share) for child, share in shares.get(name, {}).items()]
        if name not in shares:
            leaves[name] = weight
    refuse(
        f"{place}: parent {quote(name)} is not reached from the top. Give it a weight of its own, "
        "with a blank parent if it is at the top"
        for name in shares
        if name not in reached
    )
    return leaves
