"""Tables with a column an objective, such as options' scores."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, did_you_mean, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import unknown_keys
from fishtargets.base.vocabulary import Quantity
from fishtargets.decisions.value_functions import Shape
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.numbers import Layout, as_rows, remarks, signed_numbers
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.summary_rows import named_as_totals
from fishtargets.tables.reading.table import Table

MOST_OPTIONS, MOST_GROUPS, MOST_OBJECTIVES = 1000, 30, 60
_SCORES = Schema({"option": ("strategy",)}, "option", open_ended=True)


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
            f"objective {quote(name)} is in {here} but not in {there}. "
            + (
                did_you_mean(name, [n for k, n in other.items() if k not in names])
                or "Add it there, or remove it"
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
    table.warn(named_as_totals(table.columns["option"]), "", "total_counted_as_option")
    refuse(
        f"{table.source}: {text}"
        for text in unknown_keys(shapes, _objectives(table, "option"), "column")
    )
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
        raise InputError(f"{table.source} needs 1 to {MOST_OBJECTIVES} columns of objectives")
    plain = list(map(plain_name, names))
    refuse(
        f"{table.source}: column {quote(n)} is repeated"
        for n in names
        if plain.count(plain_name(n)) > 1
    )
    return names


def read_wide(
    table: Table, key: str, most: int, highest: float, shapes: Mapping[str, Shape]
) -> Matrix:
    names = _objectives(table, key)
    numbers = tuple(
        Quantity(n, share=True, maximum=highest, single=True) for n in names if n not in shapes
    )
    rows = as_rows(table, Layout((key,), numbers, tuple(q.name for q in numbers), most))
    for name, shape in shapes.items():
        quantity = signed_numbers(table, name)
        rows.fault(np.isnan(quantity), name, "a value is needed")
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
        rows.fault((values == 0).all(axis=1), "", "a group's weights must not all be 0")
    return Matrix(table.source, rows.labels(key), names, values, *remarks([rows]))
