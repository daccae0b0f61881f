"""Choosing from a table: `column` says which header holds what, and `where` keeps some rows."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Integers
from fishtargets.base.cells import UNKNOWN, tidy
from fishtargets.base.conditions import Condition, parse_condition
from fishtargets.base.errors import (
    InputError,
    Problem,
    bad_input,
    in_column,
    must_be,
    problem,
    quote,
)
from fishtargets.base.numerals import read_number
from fishtargets.base.wording import name_some
from fishtargets.tables.reading.headers import Schema, find_header, plain_header
from fishtargets.tables.reading.table import Table, as_labels, first_year

Texts = str | Sequence[str]
_MOST_HEADERS_NAMED = 30
_TIMES = r"year|season|date|month|quarter|^yr"


def as_texts(option: str, given: Texts) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise must_be(option, "text, or a list of texts", given)
    return list(texts)


def as_pairs(option: str, example: str, given: Texts) -> dict[str, str]:
    texts = as_texts(option, given)
    pairs = {name.strip(): value.strip() for name, _, value in (t.partition("=") for t in texts)}
    if len(pairs) < len(texts) or not all(pairs.values()):
        raise must_be(option, f"like {example}, once for each name", " ".join(texts))
    return pairs


@dataclass
class Selection:
    """
    Each choice applies to every table that has its column, unless it is led by one table's name
    and a colon. `unused` has a message for each that no table has yet taken up.
    """

    columns: dict[str, str] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    _used: set[str | Condition] = field(default_factory=set)
    _dated: dict[Condition, str] = field(default_factory=dict)
    _headers: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, column: Texts, where: Texts) -> "Selection":
        conditions = [parse_condition(text, "where") for text in as_texts("where", where)]
        return cls(as_pairs("column", "catch=Landings", column), conditions)

    def anew(self, source: str = "", headers: Iterable[str] = ()) -> "Selection":
        """The same choices, with none yet taken up."""
        seen = {source: [*headers]} if source else {}
        return Selection(self.columns, self.conditions, _headers=seen)

    def but_for(self, skipped: Callable[[str], bool]) -> "Selection":
        """Without the conditions on these columns that another table has already taken up."""
        kept = [c for c in self.conditions if not (c in self._used and skipped(c.column))]
        return replace(self, conditions=kept)

    def renaming(self, schema: Schema, names: Iterable[str]) -> Schema:
        """The schema, with the headers that the user chose for its columns."""
        own = {_own_part(name, names): header for name, header in self.columns.items()}
        chosen = {
            schema.name_of(name) or name: header
            for name, header in own.items()
            if schema.name_of(name) or (schema.open_ended and ":" not in name)
        }
        return replace(schema, chosen=chosen) if chosen else schema

    def tested(self, names: Iterable[str]) -> list[str]:
        """The columns that the conditions need."""
        return [_own_part(each.column, names) for each in self.conditions]

    def apply(self, table: Table, names: Sequence[str]) -> None:
        """Keep the rows that meet the conditions. `names` are those that the table answers to."""
        written = [*table.headers.values(), *table.unread]
        self.saw(table.source, written)
        for name, header in self.columns.items():
            own = _own_part(name, names)
            taken = (table.headers | table.spare).get(table.schema.usual_name(own) or own)
            if taken is not None and find_header(header, [taken]) is not None:
                self._used.add(name)
        met, before = [], table.rows.size
        for condition, column in zip(self.conditions, self.tested(names), strict=True):
            at = find_header(column, written)
            keys = [*table.headers, *table.unread]
            known = table.schema.name_of(column) or ""
            key = table.spare.get(known, known) if at is None else keys[at]
            if key not in keys:
                continue
            self._used.add(condition)
            self._check_scope(condition, table, names[0])
            met.append(f"{condition._replace(column=column)}")
            table.keep(_meeting_as_typed(table, key, condition._replace(column=column)))
        if met:
            table.note("rows_selected", kept=table.rows.size, rows=before, conditions=met)

    def _check_scope(self, condition: Condition, table: Table, role: str) -> None:
        """A survey's year is seldom meant to turn an assessment back to that year too."""
        if table.schema.export and is_time(condition.column):
            self._dated[condition] = table.source
        elif role in ("costs", "revenue") and condition in self._dated:
            raise bad_input(
                "ambiguous_where",
                f"--where {quote(str(condition))} would apply to both {self._dated[condition]} "
                f'and {table.source}. Say which, as in --where "{role}: {condition}"',
            )

    def saw(self, source: str, headers: Iterable[str]) -> None:
        self._headers[source] = [header for header in headers if header.strip()]

    @property
    def unused(self) -> list[Problem]:
        if not self._headers:
            return []  # Reading failed before any header was seen.
        found = "; ".join(
            f"{source} has {name_some(list(map(quote, headers)), most=_MOST_HEADERS_NAMED)}"
            for source, headers in self._headers.items()
        )
        texts = [
            f"--column {quote(f'{name}={header}')} was not used. It must be a column that is "
            "known here, then a header in the file"
            for name, header in self.columns.items()
            if name not in self._used
        ]
        unmet = [str(each) for each in self.conditions if each not in self._used]
        texts += [f"--where {quote(each)} names no column that was found" for each in unmet]
        return [problem("selection_unused", f"{text}: {found}") for text in texts]


def _own_part(text: str, names: Iterable[str]) -> str:
    scope, colon, rest = text.partition(":")
    return rest.strip() if colon and tidy(scope) in map(tidy, names) else text


def meeting(cells: "pd.Series[Any]", condition: Condition) -> Flags:
    """For a plain column, as a program writes it."""
    if not isinstance(condition.value, str):
        return np.asarray(condition.holds(pd.to_numeric(cells, errors="coerce")), dtype=bool)
    codes, labels = as_labels(cells).factorize()
    found: Flags = np.array(list(map(condition.names, labels)))[codes] == (condition.sign == "=")
    return found


def _meeting_as_typed(table: Table, name: str, condition: Condition) -> Flags:
    codes, labels = table.labels(name).factorize()
    if isinstance(condition.value, str):
        same = [condition.names(text) or _same_year(condition, text) for text in labels]
        met = np.array(same, dtype=bool) == (condition.sign == "=")
        if condition.sign == "!=" and met.all():
            table.warn("nothing_left_out", condition=str(condition))
    else:
        values = [_number(table, name, text) for text in labels]
        odd = [code for code, value in enumerate(values) if value is None]
        # A line of text under the table, such as its source, is no row of it.
        others = [table.labels(n) != "" for n in table.columns if n != name] if odd else []
        rows = np.isin(codes, odd) & np.any(others, axis=0)
        table.fault(rows, name, "not_numbers", f"'{condition}' needs a number here")
        met = np.asarray(condition.holds(np.array(values, dtype=float)))
    if not met.any():
        held = name_some([quote(text) for text in labels if text], most=12) or "nothing"
        raise bad_input(
            "no_row_selected", f"no row has {condition}. The column holds {held}", table.source
        )
    found: Flags = met[codes]
    return found


def _same_year(condition: Condition, label: str) -> bool:
    return (year := first_year(label)) is not None and condition.names(str(year))


def _number(table: Table, name: str, text: str) -> float | None:
    if tidy(text) in UNKNOWN or text == table.headers.get(name, name):
        return np.nan
    if (year := first_year(text)) is not None:
        return year
    try:
        return read_number(
            text, table.stated_decimal or (None if "," in text else table.usual_decimal)
        )
    except InputError as error:
        raise error.at(in_column(table.source, name)) from None


def telling_apart(table: Table, groups: Any) -> dict[str, "pd.Series[str]"]:
    """
    The unread columns whose values differ among the rows of a group, by header.

    A column of years comes first, then those with the fewest values, as likeliest to be a choice.
    """
    found = {}
    for header in list(table.unread)[: 3 * _MOST_HEADERS_NAMED]:
        labels = table.labels(header)
        if labels.groupby(groups).nunique().max() > 1:
            found[header] = labels
    order = sorted(found, key=lambda header: (not is_time(header), found[header].nunique()))
    return {header: found[header] for header in order}


def is_time(header: str) -> bool:
    return bool(re.search(_TIMES, plain_header(header)))


def groups_of(table: Table, *names: str) -> Integers:
    """A number for each row, which it shares with those that have its labels in any case."""
    keys = [table.columns[name].str.lower() for name in names if name in table.columns]
    return np.asarray(keys[0].groupby(keys).ngroup())


def most_repeated(table: Table, groups: Integers, name: str, noun: str) -> tuple[Flags, str]:
    """The rows of the largest group, and a sentence to say that it should have only one."""
    rows = groups == np.bincount(groups).argmax()
    label = quote(table.columns[name][rows].iloc[0])
    return rows, f"{label} has {rows.sum():,} rows, but a {noun} needs one. "


def way_to_select(
    table: Table, groups: Any, scope: str = "", otherwise: str = "Keep one row of each"
) -> str:
    """How to be left with one row in each group, as a sentence."""
    differing = telling_apart(table, groups)
    keys, options = [pd.Series(groups)], list[str]()
    for header, labels in list(differing.items())[:_MOST_HEADERS_NAMED]:
        before = pd.concat(keys, axis=1).duplicated().sum()
        if pd.concat([*keys, labels], axis=1).duplicated().sum() < before and len(options) < 4:
            keys.append(labels)
            filled = labels[labels != ""]
            value = filled.max() if is_time(header) else filled.iloc[0]
            options.append(f'--where "{scope}{header[:60]}={value[:60]}"')
    if not options:
        return otherwise
    return f"Choose one row of each, as with {' '.join(options)}"
