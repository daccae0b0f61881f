"""Any simulator's output, a column at a time: Parquet, CSV, a workbook or a DataFrame."""

import csv
from collections.abc import Iterator, Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
import pyarrow.dataset as datasets

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.sheet import place
from fishtargets.base.spelling import slip_for
from fishtargets.base.wording import join_words
from fishtargets.tables.formats.files import as_path, cannot
from fishtargets.tables.formats.workbooks import is_workbook
from fishtargets.tables.reading.headers import Schema
from fishtargets.tables.reading.labels import clean_label
from fishtargets.tables.reading.numbers import signed_numbers
from fishtargets.tables.reading.reader import Reading, Source, as_frame, read_table

MOST_ROWS = 100_000_000
# A larger text file is streamed, so it must be plain: UTF-8, header first, decimal points.
_SMALL_BYTES = 10_000_000


class Runs:
    """Columns by name. A number that is blank or unreadable is NaN."""

    source: str
    names: list[str]
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    def find(self, name: str) -> str | None:
        if self.names.count(name) > 1:
            raise InputError(f"{self.source}: two columns are named {quote(name)}")
        alike = [column for column in self.names if tidy(column) == tidy(name)]
        return name if name in self.names else alike[0] if len(alike) == 1 else None

    def column(self, name: str) -> str:
        if (found := self.find(name)) is None:
            known = join_words([quote(column) for column in self.names[:30]])
            close = slip_for(name, self.names)
            hint = f"Did you mean {quote(close)}?" if close else f"Its columns are {known}"
            raise InputError(f"{self.source} has no column {quote(name)}. {hint}")
        return found

    def chunks(self, name: str) -> Iterator[Any]:
        raise NotImplementedError

    def place(self, rows: Integers, name: str = "") -> str:
        return place(self.source, rows + 1, name)

    def labels(self, name: str) -> tuple[Any, list[str]]:
        """A code for each row, and the distinct labels in order of appearance. A blank is ""."""
        seen: dict[str, int] = {}
        parts = []
        for chunk in self._read(name):
            coded = pc.dictionary_encode(chunk, null_encoding="encode")
            codes = [
                seen.setdefault(_label(value), len(seen)) for value in coded.dictionary.to_pylist()
            ]
            parts.append(
                np.array(codes, dtype=np.min_scalar_type(len(seen)))[coded.indices.to_numpy()]
            )
        return np.concatenate(parts), list(seen)

    def numbers(self, name: str) -> Floats:
        return np.concatenate([_numbers(chunk) for chunk in self._read(name)])

    def _read(self, name: str) -> Iterator[Any]:
        rows, column = 0, self.column(name)
        try:
            for chunk in self.chunks(column):
                if (rows := rows + len(chunk)) > MOST_ROWS:
                    raise InputError(f"{self.source} has more than the limit of {MOST_ROWS:,} rows")
                yield chunk.dictionary_decode() if pa.types.is_dictionary(chunk.type) else chunk
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"cannot read column {quote(column)} of {self.source}: {error}"
            ) from None
        if not rows:
            raise InputError(f"{self.source} has no rows")


def _label(value: object) -> str:
    if value is None or value != value:
        return ""
    text = f"{value:.15g}" if isinstance(value, float) else clean_label(str(value))
    return "" if text in ("NA", "#N/A") else text


def _numbers(chunk: Any) -> Any:
    try:
        return (
            chunk if pa.types.is_float32(chunk.type) else chunk.cast(pa.float64(), safe=False)
        ).to_numpy(zero_copy_only=False)
    except pa.ArrowException:
        return pd.to_numeric(chunk.to_pandas().astype(str), errors="coerce").to_numpy(dtype=float)


class _Frame(Runs):
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame.reset_index() if any(frame.index.names) else frame
        self.source, self.names = "the table", list(map(str, self._frame.columns))

    def chunks(self, name: str) -> Iterator[Any]:
        column = self._frame.iloc[:, self.names.index(name)]
        array = pa.array(column.astype("string") if column.dtype == object else column)
        yield from array.chunks if isinstance(array, pa.ChunkedArray) else [array]


class _Streamed(Runs):
    def __init__(self, source: str, dataset: Any, header_rows: int) -> None:
        self.source, self._dataset, self._header_rows = source, dataset, header_rows
        self.names = dataset.schema.names

    def chunks(self, name: str) -> Iterator[Any]:
        for batch in self._dataset.to_batches(columns=[name], use_threads=False, batch_readahead=1):
            yield batch.column(0)

    def place(self, rows: Integers, name: str = "") -> str:
        return super().place(rows + self._header_rows, name)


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
            return _Streamed(
                str(path), datasets.dataset(path, format="parquet", partitioning="hive"), 0
            )
        if path.stat().st_size <= _SMALL_BYTES or is_workbook(start):
            return _Saved(source, key, reading)
        header = start.decode("utf-8-sig")
        mark = max(",;\t", key=header.count)
        as_text = dict.fromkeys(next(csv.reader([header], delimiter=mark)), pa.string())
        form = datasets.CsvFileFormat(
            arrow_csv.ParseOptions(delimiter=mark),
            convert_options=arrow_csv.ConvertOptions(column_types=as_text),
        )
        return _Streamed(str(path), datasets.dataset(path, format=form), 1)
    except (pa.ArrowException, UnicodeError, csv.Error) as error:
        raise InputError(
            f"cannot read {path} ({error}). It must be Parquet, or if it is text of over "
            f"{_SMALL_BYTES // 10**6} MB, UTF-8 with its header first and decimal points"
        ) from None
    except OSError as error:
        raise cannot("read", path, error) from error
