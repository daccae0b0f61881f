"""
Any simulator's long table: Parquet, CSV, a workbook or a DataFrame.

It is read a column at a time, into arrays with the axes strategy, replicate, year and region.
"""

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
import pyarrow.dataset as datasets

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.conditions import Condition, plain_label
from fishtargets.base.errors import (
    InputError,
    bad_file,
    bad_input,
    check_count,
    did_you_mean,
    in_column,
    problem,
    quote,
    refuse,
)
from fishtargets.base.notices import notice
from fishtargets.base.settings import unknown_keys
from fishtargets.base.sheet import place
from fishtargets.base.spelling import alike_names, slip_for
from fishtargets.base.wording import join_words
from fishtargets.evaluation.viability import Requirement
from fishtargets.tables.formats.files import as_path, cannot, source_name
from fishtargets.tables.formats.workbooks import is_workbook
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.numbers import signed_numbers
from fishtargets.tables.reading.reader import Reading, Source, as_frame, read_table
from fishtargets.tables.reading.summary_rows import SUBTOTAL
from fishtargets.tables.reading.table import clean_label, first_year, is_season

MOST_ROWS = 100_000_000
# A larger text file is streamed, so it must be plain: UTF-8, header first, decimal points.
_SMALL_BYTES = 10_000_000
AXES = ("strategy", "replicate", "year", "region")
MOST_STRATEGIES = 500
_NAMED = 3


class Runs:
    """Columns by name. A number that is blank or unreadable is NaN."""

    source: str
    names: list[str]
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    first_row = 1

    def find(self, name: str) -> str | None:
        if self.names.count(name) > 1:
            raise self.error("repeated_column", f"two columns are named {quote(name)}")
        alike = [column for column in self.names if tidy(column) == tidy(name)]
        return name if name in self.names else alike[0] if len(alike) == 1 else None

    def column(self, name: str) -> str:
        if (found := self.find(name)) is None:
            known = join_words([quote(column) for column in self.names[:30]])
            close = slip_for(name, self.names)
            hint = f"Did you mean {quote(close)}?" if close else f"Its columns are {known}"
            raise bad_file("missing_column", self.source, f"has no column {quote(name)}. {hint}")
        return found

    def error(self, code: str, text: str, column: str = "") -> InputError:
        return bad_input(code, text, in_column(self.source, column))

    def chunks(self, name: str) -> Iterator[Any]:
        raise NotImplementedError

    def place(self, rows: Integers, name: str = "") -> str:
        return place(self.source, rows + self.first_row, name)

    def labels(self, name: str) -> tuple[Any, list[str]]:
        """A code for each row, and the distinct labels in order of appearance. A blank is ""."""
        seen: dict[str, int] = {}
        parts = []
        for chunk in self._read(name):
            coded = pc.dictionary_encode(chunk, null_encoding="encode")
            distinct = map(_label, coded.dictionary.to_pylist())
            codes = [seen.setdefault(label, len(seen)) for label in distinct]
            smallest = np.min_scalar_type(len(seen))
            parts.append(np.array(codes, dtype=smallest)[coded.indices.to_numpy()])
        return np.concatenate(parts), list(seen)

    def numbers(self, name: str) -> Floats:
        return np.concatenate([_numbers(chunk) for chunk in self._read(name)])

    def _read(self, name: str) -> Iterator[Any]:
        rows, column = 0, self.column(name)
        try:
            for chunk in self.chunks(column):
                check_count(self.source, (rows := rows + len(chunk)), MOST_ROWS, "rows")
                yield chunk.dictionary_decode() if pa.types.is_dictionary(chunk.type) else chunk
        except (pa.ArrowException, OSError) as error:
            raise bad_input(
                "unreadable", f"cannot read column {quote(column)} of {self.source}: {error}"
            ) from None
        if not rows:
            raise bad_file("no_rows", self.source, "has no rows")


def _label(value: object) -> str:
    if value is None or value != value:
        return ""
    text = f"{value:.15g}" if isinstance(value, float) else clean_label(str(value))
    return "" if text in ("NA", "#N/A") else text


def _numbers(chunk: Any) -> Any:
    try:
        floats = chunk if pa.types.is_float32(chunk.type) else chunk.cast(pa.float64(), safe=False)
        return floats.to_numpy(zero_copy_only=False)
    except pa.ArrowException:
        return pd.to_numeric(chunk.to_pandas().astype(str), errors="coerce").to_numpy(dtype=float)


class _Frame(Runs):
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame.reset_index() if any(frame.index.names) else frame
        self.source, self.names = source_name("the table"), list(map(str, self._frame.columns))

    def chunks(self, name: str) -> Iterator[Any]:
        column = self._frame.iloc[:, self.names.index(name)]
        array = pa.array(column.astype("string") if column.dtype == object else column)
        yield from array.chunks if isinstance(array, pa.ChunkedArray) else [array]


class _Streamed(Runs):
    def __init__(self, source: str, dataset: Any, first_row: int) -> None:
        self.source, self.first_row = source_name(source), first_row
        self._dataset, self.names = dataset, dataset.schema.names

    def chunks(self, name: str) -> Iterator[Any]:
        for batch in self._dataset.to_batches(columns=[name], use_threads=False, batch_readahead=1):
            yield batch.column(0)


class _Saved(Runs):
    """A file as people save it."""

    def __init__(self, source: Source, key: str, reading: Reading) -> None:
        self._table = table = read_table(source, Schema({key: ()}, key, open_ended=True), reading)
        refuse(table.problems)
        self.source, self.names = table.source, list(table.columns)
        self.warnings, self.notes = table.warnings, table.notes

    def chunks(self, name: str) -> Iterator[Any]:
        texts = self._table.columns[name].str.replace(r"^'([=+@-])", r"\1", regex=True)
        yield pa.array(texts.tolist(), pa.string())

    def place(self, rows: Integers, name: str = "") -> str:
        return self._table.place(rows, name)

    def numbers(self, name: str) -> Floats:
        values = signed_numbers(self._table, self.column(name))
        refuse(self._table.problems)
        return values


def open_simulation(source: Source, key: str, reading: Reading) -> Runs:
    """`key` is a column by which to find the header of a small file."""
    if not isinstance(source, str | PathLike):
        return _Frame(as_frame(source))
    if source == "-":
        return _Saved(source, key, reading)
    path = as_path("the table", source)
    try:
        start = b"PAR1"
        if not path.is_dir():
            with path.open("rb") as file:
                start = file.readline(100_000)
        if start.startswith(b"PAR1"):
            dataset = datasets.dataset(path, format="parquet", partitioning="hive")
            return _Streamed(str(path), dataset, first_row=1)
        if path.stat().st_size <= _SMALL_BYTES or is_workbook(start):
            return _Saved(source, key, reading)
        header = start.decode("utf-8-sig")
        mark = max(",;\t", key=header.count)
        as_text = dict.fromkeys(next(csv.reader([header], delimiter=mark)), pa.string())
        form = datasets.CsvFileFormat(
            arrow_csv.ParseOptions(delimiter=mark),
            convert_options=arrow_csv.ConvertOptions(column_types=as_text),
        )
        return _Streamed(str(path), datasets.dataset(path, format=form), first_row=2)
    except (pa.ArrowException, UnicodeError, csv.Error) as error:
        raise bad_input(
            "unreadable",
            f"cannot read {path} ({error}). It must be Parquet, or if it is text of over "
            f"{_SMALL_BYTES // 10**6} MB, UTF-8 with its header first and decimal points",
        ) from None
    except OSError as error:
        raise cannot("read", path, error) from error


class LongTable:
    """Every strategy needs one row for each replicate, year and region that the filters keep."""

    def __init__(
        self, simulation: Runs, columns: Mapping[str, str], filters: Sequence[Condition]
    ) -> None:
        refuse(unknown_keys(columns, AXES, "role for a column"))
        self._runs, self._columns = simulation, columns
        self.notes: list[str] = []
        self._kept: Flags | None = None
        kept = [self._meeting(condition) for condition in filters]
        if kept:
            self._kept = np.logical_and.reduce(kept)
            if not np.any(self._kept):
                raise simulation.error("no_row_selected", "no row meets all of the filters")
        self.labels: dict[str, list[str]] = {}
        cell: Any = 0
        for axis in AXES:
            codes, self.labels[axis] = self._axis(axis)
            cell *= len(self.labels[axis])
            cell = codes.astype(np.int64) if axis == AXES[0] else cell + codes
        self.shape = tuple(map(len, self.labels.values()))
        check_count(simulation.source, self.shape[0], MOST_STRATEGIES, "strategies")
        self._check_whole(cell)
        self._cell = cell.astype(np.int32)

    def _only(self, values: Any) -> Any:
        return values if self._kept is None else values[self._kept]

    def _place(self, where: Flags, column: str = "") -> str:
        rows = np.flatnonzero(where) if self._kept is None else np.flatnonzero(self._kept)[where]
        return self._runs.place(rows, column)

    def _fault(self, where: Flags, column: str, code: str, text: str) -> None:
        if where.any():
            raise bad_input(code, text, self._place(where, column))

    def _meeting(self, condition: Condition) -> Flags:
        column = self._columns.get(condition.column, condition.column)
        if not isinstance(condition.value, str):
            values = self._only(self._numbers_or_seasons(column))
            self._fault(
                np.isnan(values), column, "not_numbers", f"'{condition}' needs a number here"
            )
            return np.asarray(condition.holds(values))
        codes, labels = self._runs.labels(column)
        codes, same = self._only(codes), np.array(list(map(condition.names, labels)))
        blank = np.array([not label for label in labels])[codes]
        self._fault(blank, column, "needed", f"'{condition}' needs a value here")
        if not same.any():
            hint = did_you_mean(condition.value, labels[:1000])
            text = f"no row has {column} {quote(condition.value)}. {hint}"
            raise self._runs.error("no_row_selected", text)
        return np.asarray((same if condition.sign == "=" else ~same)[codes])

    def _numbers_or_seasons(self, column: str) -> Floats:
        if self._runs.find(column) == self._runs.find(self._columns.get("year", "year")):
            codes, labels = self._runs.labels(column)
            if any(map(is_season, labels)):
                return np.array([first_year(label) for label in labels], dtype=float)[codes]  # type: ignore[no-any-return]
        return self._runs.numbers(column)

    def _axis(self, axis: str) -> tuple[Any, list[str]]:
        column = self._columns.get(axis, axis)
        optional = axis in ("replicate", "region")
        if optional and axis not in self._columns and not self._runs.find(axis):
            if axis == "replicate":
                self.notes.append(notice("no_replicates"))
            return np.uint8(0), [""]
        codes, labels = self._runs.labels(column)
        codes = self._only(codes)
        used = np.zeros(len(labels), dtype=bool)
        used[codes] = True
        order = np.flatnonzero(used).tolist()
        if "" in labels:
            self._fault(codes == labels.index(""), column, "needed", f"the {axis} is blank")
        if optional and len(order) > 1:
            summed = [code for code in order if re.fullmatch(SUBTOTAL, labels[code].lower())]
            if summed:
                text = f"a total or mean is no {axis}. Filter it out"
                self._fault(np.isin(codes, summed), column, "total_row", text)
        if axis == "year":
            years = {code: _year(labels[code]) for code in order}
            odd = [code for code, year in years.items() if isinstance(year, str)]
            text = "a year must be a number, or a season such as 2005/06"
            self._fault(np.isin(codes, odd), column, "not_a_year", text)
            if len(set(years.values())) < len(years):
                raise self._runs.error("spelt_two_ways", "a year is written two ways", column)
            order.sort(key=years.__getitem__)
            steps = np.diff([float(years[code]) for code in order])
            if steps.size and steps.max() > 1.5 * steps.min():
                first, last = order[steps.argmax() :][:2]
                self.notes.append(notice("gap_in_years", first=labels[first], last=labels[last]))
        position = np.zeros(len(labels), dtype=codes.dtype)
        position[order] = np.arange(len(order))
        return position[codes], [labels[code] for code in order]

    def _name(self, cell: int) -> str:
        places = zip(self.labels.items(), np.unravel_index(cell, self.shape), strict=True)
        named = [f"{axis} {labels[at]}" for (axis, labels), at in places if labels[at]]
        return f"({', '.join(named)})"

    def _check_whole(self, cell: Integers) -> None:
        cells, source = math.prod(self.shape), self._runs.source
        if cells == cell.size:
            present = np.zeros(cells, dtype=bool)
            present[cell] = True
            if present.all():
                return
        if cells >= 2**62:
            text = "most of its cells are missing. Check which column is which"
            raise self._runs.error("missing_cells", text)
        found, counts = np.unique(cell, return_counts=True)
        problems = []
        if (repeated := found[counts > 1]).size:
            problems.append(
                problem(
                    "repeated",
                    f"{self._name(repeated[0])} is repeated, as are {repeated.size - 1:,} other "
                    "cells. If another column tells them apart, filter on it, or map it to region",
                ).at(self._place(cell == repeated[0]))
            )
        if found.size < cells:
            absent = np.setdiff1d(np.arange(min(cells, found.size + _NAMED)), found)[:_NAMED]
            problems.append(
                problem(
                    "missing_cells",
                    f"{cells - found.size:,} of {cells:,} cells are missing, among them "
                    f"{join_words([self._name(each) for each in absent])}. Every strategy needs "
                    "the same replicates, years and regions; add the rows, or filter",
                ).at(source)
            )
            problems += [
                problem(
                    "spelt_two_ways",
                    f"{quote(one)} and {quote(other)} count as two. If they are one {axis}, spell "
                    "it one way",
                ).at(source)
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
        values = self._only(self._runs.numbers(column))
        unusable = ~np.isfinite(values)
        values *= requirement.direction
        if requirement.scope is not None:
            applies = self._meeting(requirement.scope)
            if not applies.any():
                raise self._runs.error("no_row_selected", f"'{requirement}' applies to no row")
            values[~applies], unusable = np.inf, unusable & applies
        hint = "Fill it in, filter the row out, or say where the requirement applies"
        self._fault(unusable, column, "not_numbers", f"blank, or not a finite number. {hint}")
        return np.asarray(self._whole(values))

    def weights(self, column: str) -> Floats:
        values = self._only(self._runs.numbers(column)).astype(float)
        usable = np.isfinite(values) & (values >= 0)
        self._fault(~usable, column, "out_of_range", "a weight must be 0 or more")
        whole: Floats = self._whole(values)
        if (empty := np.flatnonzero(whole.sum(axis=-1) == 0)).size:
            first = self._name(int(empty[0]) * self.shape[-1])
            text = f"every region's weight is 0 in the year of {first}"
            raise self._runs.error("zero_weights", text, column)
        return whole


def _year(label: str) -> str | float:
    return float(first_year(label) or 0) if is_season(label) else plain_label(label)
