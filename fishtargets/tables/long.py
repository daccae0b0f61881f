"""A long table as whole arrays, with the axes strategy, replicate, year and region."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.conditions import Condition, plain_label
from fishtargets.base.errors import InputError, did_you_mean, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import unknown_keys
from fishtargets.base.spelling import alike_names
from fishtargets.base.wording import join_words
from fishtargets.evaluation.requirements import Requirement
from fishtargets.tables.reading.labels import first_year, is_season
from fishtargets.tables.reading.summary_rows import SUBTOTAL
from fishtargets.tables.simulations import Runs

AXES = ("strategy", "replicate", "year", "region")
MOST_STRATEGIES = 500
_NAMED = 3


class LongTable:
    """Every strategy needs one row for each replicate, year and region that the filters keep."""

    def __init__(
        self, simulation: Runs, columns: Mapping[str, str], filters: Sequence[Condition]
    ) -> None:
        refuse(unknown_keys(columns, AXES, "role for a column"))
        self._simulation, self._columns, self.notes = simulation, columns, list[str]()
        self._kept: Flags | None = None
        kept = [self._meeting(condition) for condition in filters]
        if kept:
            self._kept = np.logical_and.reduce(kept)
            if not np.any(self._kept):
                raise InputError(f"{simulation.source}: no row meets all of the filters")
        self.labels: dict[str, list[str]] = {}
        cell: Any = 0
        for axis in AXES:
            codes, self.labels[axis] = self._axis(axis)
            cell *= len(self.labels[axis])
            cell = codes.astype(np.int64) if axis == AXES[0] else cell + codes
        self.shape = tuple(map(len, self.labels.values()))
        if self.shape[0] > MOST_STRATEGIES:
            raise InputError(
                f"{simulation.source} has more than the limit of {MOST_STRATEGIES} strategies"
            )
        self._check_whole(cell)
        self._cell = cell.astype(np.int32)

    def _only(self, values: Any) -> Any:
        return values if self._kept is None else values[self._kept]

    def _fault(self, where: Flags, column: str, text: str) -> None:
        if where.any():
            rows = np.flatnonzero(where)
            rows = rows if self._kept is None else np.flatnonzero(self._kept)[rows]
            raise InputError(f"{self._simulation.place(rows, column)}: {text}")

    def _meeting(self, condition: Condition) -> Flags:
        column = self._columns.get(condition.column, condition.column)
        if not isinstance(condition.value, str):
            values = self._only(self._numbers_or_seasons(column))
            self._fault(np.isnan(values), column, f"'{condition}' needs a number here")
            return np.asarray(condition.holds(values))
        codes, labels = self._simulation.labels(column)
        codes, same = self._only(codes), np.array(list(map(condition.names, labels)))
        self._fault(
            np.array([not label for label in labels])[codes],
            column,
            f"'{condition}' needs a value here",
        )
        if not same.any():
            hint = did_you_mean(condition.value, labels[:1000])
            raise InputError(
                f"{self._simulation.source}: no row has {column} {quote(condition.value)}. {hint}"
            )
        return np.asarray((same if condition.sign == "=" else ~same)[codes])

    def _numbers_or_seasons(self, column: str) -> Floats:
        if self._simulation.find(column) == self._simulation.find(
            self._columns.get("year", "year")
        ):
            codes, labels = self._simulation.labels(column)
            if any(map(is_season, labels)):
                return np.array([first_year(label) for label in labels], dtype=float)[codes]  # type: ignore[no-any-return]
        return self._simulation.numbers(column)

    def _axis(self, axis: str) -> tuple[Any, list[str]]:
        column = self._columns.get(axis, axis)
        if (
            axis in ("replicate", "region")
            and axis not in self._columns
            and not self._simulation.find(axis)
        ):
            if axis == "replicate":
                self.notes.append(notice("no_replicates"))
            return np.uint8(0), [""]
        codes, labels = self._simulation.labels(column)
        codes = self._only(codes)
        used = np.zeros(len(labels), dtype=bool)
        used[codes] = True
        order = np.flatnonzero(used).tolist()
        if "" in labels:
            self._fault(codes == labels.index(""), column, f"the {axis} is blank")
        if axis in ("replicate", "region"):
            summed = [code for code in order if re.fullmatch(SUBTOTAL, labels[code].lower())]
            if summed and len(order) > 1:
                self._fault(
                    np.isin(codes, summed), column, f"a total or mean is no {axis}. Filter it out"
                )
        if axis == "year":
            years = {code: _year(labels[code]) for code in order}
            odd = [code for code, year in years.items() if isinstance(year, str)]
            self._fault(
                np.isin(codes, odd), column, "a year must be a number, or a season such as 2005/06"
            )
            if len(set(years.values())) < len(years):
                raise InputError(
                    f"{self._simulation.source}, column {column}: a year is written two ways"
                )
            order.sort(key=years.__getitem__)
            steps = np.diff([float(years[code]) for code in order])
            if steps.size and steps.max() > 1.5 * steps.min():
                gap = int(steps.argmax())
                self.notes.append(
                    notice("gap_in_years", first=labels[order[gap]], last=labels[order[gap + 1]])
                )
        position = np.zeros(len(labels), dtype=codes.dtype)
        position[order] = np.arange(len(order))
        return position[codes], [labels[code] for code in order]

    def _name(self, cell: int) -> str:
        places = zip(self.labels.items(), np.unravel_index(cell, self.shape), strict=True)
        return (
            "("
            + ", ".join(f"{axis} {labels[at]}" for (axis, labels), at in places if labels[at])
            + ")"
        )

    def _check_whole(self, cell: Integers) -> None:
        cells, source = math.prod(self.shape), self._simulation.source
        if cells == cell.size:
            present = np.zeros(cells, dtype=bool)
            present[cell] = True
            if present.all():
                return
        if cells >= 2**62:
            raise InputError(
                f"{source}: most of its cells are missing. Check which column is which"
            )
        found, counts = np.unique(cell, return_counts=True)
        problems = []
        if (repeated := found[counts > 1]).size:
            rows = np.flatnonzero(cell == repeated[0])
            rows = rows if self._kept is None else np.flatnonzero(self._kept)[rows]
            problems.append(
                f"{self._simulation.place(rows)}: {self._name(repeated[0])} is repeated, as are "
                f"{repeated.size - 1:,} other cells. If another column tells them apart, filter on "
                "it, or map it to region"
            )
        if found.size < cells:
            absent = np.setdiff1d(np.arange(min(cells, found.size + _NAMED)), found)[:_NAMED]
            problems.append(
                f"{source}: {cells - found.size:,} of {cells:,} cells are missing, among them "
                f"{join_words([self._name(each) for each in absent])}. Every strategy needs the "
                "same replicates, years and regions; add the rows, or filter"
            )
            problems += [
                f"{source}: {quote(one)} and {quote(other)} count as two. If they are one {axis}, "
                "spell it one way"
                for axis in ("strategy", "region")
                for one, other in alike_names(self.labels[axis])
            ]
        refuse(problems)

    def _whole(self, values: Any) -> Any:
        whole = np.empty(values.size, dtype=values.dtype)
        whole[self._cell] = values
        return whole.reshape(self.shape)

    def indicator(self, requirement: Requirement) -> Floats:
        """Signed so that more is better, and infinite where the requirement does not apply."""
        column = requirement.condition.column
        values = self._only(self._simulation.numbers(column))
        unusable = ~np.isfinite(values)
        values *= requirement.direction
        if requirement.scope is not None:
            applies = self._meeting(requirement.scope)
            if not applies.any():
                raise InputError(f"{self._simulation.source}: '{requirement}' applies to no row")
            values[~applies], unusable = np.inf, unusable & applies
        hint = "Fill it in, filter the row out, or say where the requirement applies"
        self._fault(unusable, column, f"blank, or not a finite number. {hint}")
        return np.asarray(self._whole(values))

    def weights(self, column: str) -> Floats:
        values = self._only(self._simulation.numbers(column)).astype(float)
        self._fault(~(np.isfinite(values) & (values >= 0)), column, "a weight must be 0 or more")
        whole: Floats = self._whole(values)
        if (empty := np.flatnonzero(whole.sum(axis=-1) == 0)).size:
            first = self._name(int(empty[0]) * self.shape[-1])
            raise InputError(
                f"{self._simulation.source}, column {column}: every region's weight is 0 in "
                f"the year of {first}"
            )
        return whole


def _year(label: str) -> str | float:
    return float(first_year(label) or 0) if is_season(label) else plain_label(label)
