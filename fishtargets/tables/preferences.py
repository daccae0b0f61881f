"""Options' scores, and groups' weights: given directly, down a hierarchy, or pair by pair."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.errors import bad_file, bad_input, did_you_mean, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import unknown_keys
from fishtargets.base.vocabulary import Quantity
from fishtargets.decisions.pairwise import MOST_INCONSISTENT, pairwise_weights
from fishtargets.decisions.value_functions import Shape
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.numbers import (
    Layout,
    Rows,
    amount,
    as_rows,
    remarks,
    share,
    signed_numbers,
)
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.summary_rows import drop_subtotals, named_as_totals
from fishtargets.tables.reading.table import Table, as_labels

MOST_OPTIONS, MOST_GROUPS, MOST_OBJECTIVES = 1000, 30, 60
_SCORES = Schema({"option": ("strategy",)}, "option", open_ended=True)
_WEIGHTS = Schema({"group": ("stakeholder", "stakeholder group")}, "group", open_ended=True)


@dataclass
class Matrix:
    """A row for each of `names`, and a column for each of `objectives`."""

    source: str
    names: list[str]
    objectives: list[str]
    values: Floats
    warnings: list[str]
    notes: list[str]
    consistency: list[dict[str, object]] = field(default_factory=list)

    def in_order(self, objectives: Sequence[str], home: str) -> Floats:
        own, wanted = (
            {plain_name(name): name for name in names} for names in (self.objectives, objectives)
        )
        refuse(
            problem(
                "not_listed",
                f"objective {quote(name)} is in {here} but not in {there}. "
                + (
                    did_you_mean(name, [n for k, n in other.items() if k not in names])
                    or "Add it there, or remove it"
                ),
            )
            for names, other, here, there in (
                (own, wanted, self.source, home),
                (wanted, own, home, self.source),
            )
            for key, name in names.items()
            if key not in other
        )
        return self.values[:, [list(own).index(key) for key in wanted]]


def plain_name(name: str) -> str:
    """Case, spacing and a percent sign do not tell objectives apart."""
    return re.sub(r"[\s_]|\(?%\)?", "", tidy(name))


def read_scores(source: Source, reading: Reading, shapes: Mapping[str, Shape]) -> Matrix:
    """A column that has a shape holds the quantity itself, and the shape scores it."""
    table = read_table(source, _SCORES, reading)
    drop_remarks(table, "option")
    table.warn("total_counted_as_option", named_as_totals(table.columns["option"]))
    unknown = unknown_keys(shapes, _objectives(table, "option"), "column")
    refuse(each.at(table.source) for each in unknown)
    return read_wide(table, "option", MOST_OPTIONS, 1, shapes)


def drop_remarks(table: Table, key: str) -> None:
    """A column of words is no objective. If the other file has it as one, that is an error."""
    for name, column in list(table.columns.items()):
        if name != key and not any(re.match(r"\W*\d", as_text(cell)) for cell in column.dropna()):
            del table.columns[name]
            table.notes.append(notice("text_column_unused", column=name))


def _objectives(table: Table, key: str) -> list[str]:
    names = [name for name in table.columns if name != key]
    if not 1 <= len(names) <= MOST_OBJECTIVES:
        raise bad_file(
            "objective_count", table.source, f"needs 1 to {MOST_OBJECTIVES} columns of objectives"
        )
    plain = list(map(plain_name, names))
    refuse(
        problem("repeated_column", f"column {quote(n)} is repeated", table.source)
        for n in names
        if plain.count(plain_name(n)) > 1
    )
    return names


def read_wide(
    table: Table, key: str, most: int, highest: float, shapes: Mapping[str, Shape]
) -> Matrix:
    names = _objectives(table, key)
    numbers = tuple(share(name, highest) for name in names if name not in shapes)
    rows = as_rows(table, Layout((key,), numbers, tuple(q.name for q in numbers), most))
    for name, shape in shapes.items():
        quantity = signed_numbers(table, name)
        rows.needs(np.isnan(quantity), name)
        rows.numbers[name] = scores = shape(quantity)
        if np.ptp(scores) < 0.01 and np.ptp(quantity) > 0.05 * abs(quantity).max():
            corners = [place for place, _ in shape.corners()]
            table.warnings.append(
                notice(
                    "objective_decides_nothing",
                    place=f"{table.source}, column {name}",
                    least=quantity.min(),
                    most=quantity.max(),
                    score=scores[0],
                    start=corners[0],
                    end=corners[-1],
                )
            )
    rows.check_unique(key)
    values = np.column_stack([rows[name] for name in names])
    if key == "group":
        rows.fault(
            (values == 0).all(axis=1), "", "zero_weights", "a group's weights must not all be 0"
        )
    return Matrix(table.source, rows.labels(key), names, values, *remarks([rows]))


def read_weights(source: Source, reading: Reading) -> Matrix:
    """Each group's weights sum to 1."""
    table = read_table(source, _WEIGHTS, reading)
    drop_subtotals(table, ["group"], "mean_left_out")
    plain = {tidy(name): name for name in table.columns}
    if plain.keys() >= {"first", "second", "ratio"}:
        found = _nested(_long(table, plain, ("first", "second"), amount("ratio", above_zero=True)))
    elif plain.keys() >= {"objective", "weight"}:
        found = _nested(_long(table, plain, ("objective",), share("weight", np.inf)))
    else:
        drop_remarks(table, "group")
        signs = [
            np.array(["%" in f"{name}{as_text(cell)}" for cell in column], dtype=bool)
            for name, column in table.columns.items()
            if name != "group"
        ]
        found = read_wide(table, "group", MOST_GROUPS, np.inf, {})
        marked, counted = np.column_stack(signs), found.values > 0
        mixed = (marked & counted).any(axis=1) & (~marked & (found.values > 1)).any(axis=1)
        if mixed.any():
            text = "put % on all of a group's weights, or on none"
            raise table.error(mixed, "", "mixed_units", text)
    found.values = found.values / found.values.sum(axis=1, keepdims=True)
    return found


def _long(
    table: Table, plain: Mapping[str, str], labels: tuple[str, ...], number: Quantity
) -> Rows:
    known = ("group", "parent", *labels, number.name)
    if unused := [quote(name) for key, name in plain.items() if key not in known]:
        table.warn("weights_column_unused", columns=unused, known=list(known))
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
    source, groups = rows.table.source, np.array(rows.names("group"))
    pairwise = "ratio" in rows.numbers
    spelling: dict[str, str] = {}
    named = {
        key: np.array(
            [spelling.setdefault(plain_name(name), name) for name in rows.labels(key)], dtype=object
        )
        for key in (("first", "second", "parent") if pairwise else ("objective", "parent"))
    }
    if len(set(groups)) > MOST_GROUPS or len(spelling) > 2 * MOST_OBJECTIVES:
        text = f"the limits are {MOST_GROUPS} groups and {MOST_OBJECTIVES} objectives"
        raise bad_input("too_many", text, source)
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
        leaves[group] = _multiply_down(shares, f"{source}, group {quote(group)}")
    table = pd.DataFrame.from_dict(leaves, orient="index").loc[list(leaves)]
    refuse(
        problem(
            "needed",
            f"group {quote(group)} gives no weight for {quote(name)}, as others do",
            source,
        )
        for group, own in leaves.items()
        for name in table.columns
        if name not in own
    )
    objectives, weights = list(table.columns), table.to_numpy()
    return Matrix(source, list(leaves), objectives, weights, *remarks([rows]), consistency)


def _stated(rows: Rows, own: Integers, names: Sequence[str] | Floats) -> dict[str, float]:
    weights = rows["weight"][own]
    repeated = own[pd.Index(names).duplicated(keep=False)]
    rows.fault(repeated, "objective", "repeated", "repeated for this group")
    if not weights.any():
        rows.fault(own, "weight", "zero_weights", "weights that share a parent must not all be 0")
    return dict(zip(map(str, names), weights / (weights.sum() or 1), strict=True))


def _compared(
    rows: Rows, own: Integers, firsts: Floats, seconds: Floats
) -> tuple[dict[str, float], float]:
    names = [str(name) for name in dict.fromkeys([*firsts, *seconds])]
    left, right = (np.array([names.index(name) for name in side]) for side in (firsts, seconds))
    pairs = pd.Index(np.minimum(left, right) * len(names) + np.maximum(left, right))
    repeated = own[pairs.duplicated(keep=False) | (left == right)]
    rows.fault(repeated, "", "repeated", "compare each pair of two objectives once")
    given = rows["ratio"][own]
    extreme = own[(given > 100) | (given < 0.01)]
    rows.fault(extreme, "ratio", "out_of_range", "a ratio must be from 1/100 to 100")
    ratios = np.where(np.eye(len(names)), 1, np.nan)
    ratios[left, right], ratios[right, left] = given, 1 / given
    if (absent := np.argwhere(np.isnan(ratios))).size:
        rows.needs(
            own,
            "",
            f"{quote(names[absent[0, 0]])} is not compared with {quote(names[absent[0, 1]])}",
        )
    weights, inconsistency = pairwise_weights(np.nan_to_num(ratios, nan=1))
    if inconsistency > MOST_INCONSISTENT:
        worst = abs(np.log(given * weights[right] / weights[left])).argmax()
        row = rows.table.rows[own[worst]]
        rows.table.warn(
            "comparisons_inconsistent", own, ratio=inconsistency, most=MOST_INCONSISTENT, row=row
        )
    return dict(zip(names, weights.tolist(), strict=True)), inconsistency


def _multiply_down(shares: Mapping[str, Mapping[str, float]], place: str) -> dict[str, float]:
    children = [name for own in shares.values() for name in own]
    refuse(
        problem("two_parents", f"{quote(n)} is under two parents", place)
        for n in dict.fromkeys(children)
        if children.count(n) > 1
    )
    leaves, pending, reached = {}, [("", 1.0)] if "" in shares else [], set()
    while pending:
        name, weight = pending.pop(0)
        reached.add(name)
        pending += [(child, weight * part) for child, part in shares.get(name, {}).items()]
        if name not in shares:
            leaves[name] = weight
    refuse(
        problem(
            "parent_unreached",
            f"parent {quote(name)} is not reached from the top. Give it a weight of its own, with "
            "a blank parent if it is at the top",
        ).at(place)
        for name in shares
        if name not in reached
    )
    return leaves
