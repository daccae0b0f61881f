"""Opening batches: ours, or another simulator's Parquet, CSV or workbook."""

import csv
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fishtargets.base.arrays import Integers
from fishtargets.base.errors import InputError, bad_file, bad_input, refuse
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import Quantity
from fishtargets.base.wording import join_words
from fishtargets.generator.fisheries import Solved
from fishtargets.generator.realistic import COLUMNS
from fishtargets.generator.recipe import RealisticRecipe
from fishtargets.model.growth import MODELS
from fishtargets.tables.batch_rows import (
    MOST_TOTAL_SHARE,
    OPTIONAL,
    REQUIRED,
    ROW,
    RealisticStocks,
    SimulatedStocks,
    find_split,
    joined,
)
from fishtargets.tables.batch_writing import BATCH_FORMAT, METADATA_KEY, REALISTIC_BATCH_FORMAT
from fishtargets.tables.formats.files import cannot
from fishtargets.tables.formats.workbooks import is_workbook
from fishtargets.tables.reading.headers import Schema, find_header
from fishtargets.tables.reading.selection import Selection, meeting

_BLOCK_ROWS = 80_000
# A larger text file is streamed, and must be plain: UTF-8, with decimal points.
_SMALL_TEXT_BYTES = 10_000_000
_LETTERS = {"growth": "r", "capacity": "K", "catchability": "q", "price": "p", "cost": "c"}
_NUMBERS = (*REQUIRED, *OPTIONAL)
_SCHEMA = Schema(
    columns={n: (_LETTERS[n],) if n in _LETTERS else () for n in ("fishery", "model", *_NUMBERS)},
    key="fishery",
    labels=("model",),
)
_REALISTIC_SCHEMA = replace(_SCHEMA, columns=dict.fromkeys(("fishery", "model", *COLUMNS), ()))


@dataclass(frozen=True)
class ParquetFile:
    """
    With `content`, it can be read on another machine. A file in a folder has a `partition`: the
    columns that are in the names of its folders, not in it.
    """

    path: Path
    model: str | None
    content: bytes | None = None
    selection: Selection = field(default_factory=Selection)
    partition: dict[str, str] | None = None

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        source = self.path if self.content is None else pa.BufferReader(self.content)
        try:
            with pq.ParquetFile(source, pre_buffer=False, page_checksum_verification=True) as file:
                yield file
        except (OSError, pa.ArrowException) as error:
            raise bad_file("damaged", self.path, f"is damaged: {error}") from None

    def describe(self) -> tuple[int, dict[str, Any]]:
        """Its number of rows, and how it was made, if by us."""
        with self._opened() as file:
            rows, metadata = file.metadata.num_rows, file.schema_arrow.metadata or {}
        try:
            made = dict(json.loads(metadata.get(METADATA_KEY, "{}")))
        except (ValueError, TypeError):
            raise bad_file(
                "damaged", self.path, "is damaged: its description is not valid JSON"
            ) from None
        if made.get("format_version", BATCH_FORMAT) not in (BATCH_FORMAT, REALISTIC_BATCH_FORMAT):
            raise bad_file(
                "newer_format",
                self.path,
                f"has batch format {made['format_version']!r}, and this version of fishtargets "
                f"reads formats {BATCH_FORMAT} and {REALISTIC_BATCH_FORMAT}. Install a newer "
                "fishtargets",
            )
        return rows, made

    def __iter__(self) -> Iterator[Solved]:
        realistic = _is_realistic(self.describe()[1])
        with self._opened() as file:
            own = file.schema_arrow.names
            shared = {k: v for k, v in (self.partition or {}).items() if k not in own}
            chosen = _Chosen(self.path, [*own, *shared], self.selection, realistic)
            wanted = [header for header in chosen.headers if header in own]
            blocks = file.iter_batches(_BLOCK_ROWS, columns=wanted, use_threads=False)
            kind = RealisticStocks if realistic else SimulatedStocks
            stocks = kind(str(self.path), self.model, self.partition is not None)
            yield from stocks.fisheries(chosen.rows(_with_columns(blocks, shared), 1))


def _is_realistic(made: dict[str, Any]) -> bool:
    return made.get("format_version") == REALISTIC_BATCH_FORMAT


def _lost_description(path: Path) -> InputError:
    return bad_file(
        "damaged",
        path,
        "holds realistic fisheries, but not the description that `simulate` wrote with them. "
        "Use the batch as it was written, and choose its rows with --where",
    )


def _with_columns(blocks: Iterable[Any], shared: dict[str, str]) -> Iterator[Any]:
    for block in blocks:
        columns = dict(zip(block.schema.names, block.columns, strict=True))
        yield pa.table(columns | {k: pa.repeat(v, block.num_rows) for k, v in shared.items()})


def _parquet_files(folder: Path) -> list[Path]:
    """Beside files of its own, only a folder named as a partition is looked into."""
    paths = sorted(folder.glob("[!._]*.parquet"))
    files = [path for path in paths if not path.is_dir()]
    inner = sorted(path for path in folder.glob("[!._]*=*" if files else "[!._]*") if path.is_dir())
    return files + [
        path for each in inner if not each.is_symlink() for path in _parquet_files(each)
    ]


def _partition(path: Path, folder: Path) -> dict[str, str] | None:
    """From names such as model=fox. Arrow can also write the value alone."""
    if path == folder:
        return None
    names = [unquote(name) for name in path.relative_to(folder).parts[:-1]]
    pairs = [f"model={name}" if name in MODELS else name for name in names]
    return dict(pair.split("=", 1) for pair in pairs if "=" in pair)


class Batch:
    """
    `provenance` says how it was made, and a realistic batch has its `recipe`. `rows` is an estimate
    for a text file.
    """

    def __init__(
        self, path: Path, model: str | None = None, selection: Selection | None = None
    ) -> None:
        self.path, self._selection = path, selection or Selection()
        self._stocks = SimulatedStocks(str(path), model)
        try:
            paths = _parquet_files(path) if path.is_dir() else [path]
            if not paths:
                raise bad_file("no_rows", path, "is a folder with no Parquet files")
            with paths[0].open("rb") as file:
                self._head = file.read(65_536)
            self.stamp = [(str(p.resolve()), p.stat().st_size, p.stat().st_mtime_ns) for p in paths]
        except OSError as error:
            raise cannot("read", path, error) from error
        parquet = self._head.startswith(b"PAR1") or paths[0].suffix == ".parquet"
        self._files = [
            ParquetFile(each, model, None, self._selection, _partition(each, path))
            for each in paths
            if parquet
        ]
        self._small: list[Solved] | None = None
        described = [file.describe() for file in self._files]
        self.rows = sum(rows for rows, _ in described) or (
            self.stamp[0][1] * self._head.count(b"\n") // max(len(self._head), 1)
        )
        made = self._common([made for _, made in described]) if described else {}
        self._ours, self.recipe = "parts" in made, None
        if any(_is_realistic(own) for _, own in described):
            if not (self._ours and isinstance(made.get("recipe"), dict)):
                raise _lost_description(path)
            try:
                self.recipe = RealisticRecipe.from_dict(made["recipe"])
            except InputError as error:
                raise error.at(path) from None
        first = next((solved for chunks in self._by_file() for solved in chunks), None)
        if first is None:
            raise bad_file("no_rows", path, "has no rows")
        # A hash of the first rows identifies a batch, even after it is cut short or saved as CSV.
        start = " ".join(f"{v:.4g}" for v in (*first.values("growth")[:24], *first.ratio[:24]))
        digest = hashlib.sha256(f"{first.model.name} {start}".encode()).hexdigest()[:16]
        self.provenance = {**made, "name": path.name, "fingerprint": digest}
        if conditions := self._selection.conditions:
            self.provenance["where"] = list(map(str, conditions))
        self.warnings = list(_doubts(str(path), first if len(paths) == 1 else next(iter(self))))

    def _common(self, made: list[dict[str, Any]]) -> dict[str, Any]:
        parts = [each.pop("part", None) for each in made]
        ours = [re.fullmatch(r"part-\d{5}", file.path.stem) for file in self._files]
        is_folder, stated = self.path.is_dir(), made[0].get("parts", len(parts))
        if is_folder and not any(ours) and len(set(parts)) < max(len(parts), 2):
            return {}  # Another program wrote these, and copied the description of its first input.
        if any(each != made[0] for each in made):
            text = "holds files of several batches. Name each batch itself"
            raise bad_file("several_batches", self.path, text)
        in_order = "parts" not in made[0] or parts == list(range(len(parts)))
        if is_folder and not (in_order and len(parts) == stated):
            count = f"it has {len(parts)} of {stated} parts"
            why = count if in_order else "a part is missing or repeated"
            raise bad_file("missing_parts", self.path, f"is not a whole batch: {why}")
        return made[0]

    def __iter__(self) -> Iterator[Solved]:
        chunks = (solved for chunks in self._by_file() for solved in chunks)
        return chunks if self._ours else joined(str(self.path), chunks, self._split)

    @cached_property
    def _split(self) -> Integers:
        return find_split(str(self.path), self._by_file())

    def _by_file(self) -> Iterator[Iterable[Solved]]:
        if self._files:
            yield from self._files
        elif self.stamp[0][1] <= _SMALL_TEXT_BYTES or is_workbook(self._head):
            self._small = self._small or list(self._stocks.fisheries([self._read_whole()]))
            yield self._small
        else:
            yield self._stocks.fisheries(self._stream())

    def rows_in(self, stage: str) -> int:
        return self.rows

    def pieces(self, portable: bool, stage: str) -> Iterator[Iterable[Solved]]:
        """Units of work. Our own files are small enough for a worker to read by itself."""
        if not self._ours:
            yield from ([solved] for solved in self)
        elif portable:
            yield from (replace(file, content=file.path.read_bytes()) for file in self._files)
        else:
            yield from self._files

    def _read_whole(self) -> Any:
        from fishtargets.tables.reading.columns import read_columns
        from fishtargets.tables.reading.reader import Reading, read_table

        table = read_table(self.path, _SCHEMA, Reading(selection=self._selection.anew()))
        _require_columns(self.path, table.columns)
        wanted = [Quantity(n, share="share" in n) for n in _NUMBERS if n in table.columns]
        numbers = {name: column.numbers for name, column in read_columns(table, wanted).items()}
        refuse(table.problems)
        labels = {name: table.columns[name].tolist() for name in table.columns.keys() - numbers}
        return pa.table({**labels, **numbers, ROW: table.rows})

    def _stream(self) -> Iterator[Any]:
        from pyarrow import csv as arrow_csv

        line = self._head.decode("utf-8-sig", errors="replace").splitlines()[0]
        delimiter = max(",;\t", key=line.count)
        headers = next(csv.reader([line], delimiter=delimiter))
        chosen = _Chosen(self.path, headers, self._selection)
        types = {
            header: pa.float64() if chosen.names.get(header) in _NUMBERS else pa.string()
            for header in chosen.headers
        }
        try:
            with self.path.open("rb") as file:
                blocks = arrow_csv.open_csv(
                    file,
                    arrow_csv.ReadOptions(block_size=8_000_000, use_threads=False),
                    arrow_csv.ParseOptions(delimiter=delimiter),
                    arrow_csv.ConvertOptions(column_types=types, include_columns=chosen.headers),
                )
                yield from chosen.rows(blocks, 2)
        except pa.ArrowException as error:
            raise bad_input(
                "unreadable",
                f"{error}. A text batch over {_SMALL_TEXT_BYTES // 10**6} MB must be UTF-8, "
                "with its header first and decimal points",
            ).at(self.path) from None


def _doubts(place: str, solved: Solved) -> Iterator[str]:
    """Signs, in a batch's first rows, that a column is on the wrong scale."""
    if solved.ratio.size >= 100 and solved.ratio.max() <= 1:
        yield notice("ratios_look_like_depletions", place=place)
    total = float(np.median(solved.fisheries.total(solved.values("revenue_share"))))
    if not 0.5 <= total <= MOST_TOTAL_SHARE:
        yield notice("shares_do_not_sum", place=place, total=total)


class _Chosen:
    """The columns and rows to take from a batch that is read a block at a time."""

    def __init__(
        self, path: Path, headers: list[str], selection: Selection, realistic: bool = False
    ) -> None:
        own, known = [path.name, path.stem], _REALISTIC_SCHEMA if realistic else _SCHEMA
        if not realistic and "cost" not in headers and set(COLUMNS) <= set(headers):
            raise _lost_description(path)
        schema = selection.renaming(known, own)
        found = {name: find_header(header, headers) for name, header in schema.chosen.items()}
        positions = {name: headers[at] for name, at in found.items() if at is not None}
        if len(positions) < len(selection.columns):
            raise InputError(*selection.anew(str(path), headers).unused)
        for header in (each for each in headers if each not in positions.values()):
            if (name := known.name_of(header)) in positions and name not in found:
                raise bad_input("repeated_column", f"two columns give {name}; keep one", path)
            if name:
                positions.setdefault(name, header)
        _require_columns(path, positions, COLUMNS if realistic else REQUIRED)
        self.names = {header: name for name, header in positions.items()}
        self._tests = []
        for condition, column in zip(selection.conditions, selection.tested(own), strict=True):
            at = find_header(column, headers)
            header = positions.get(known.name_of(column) or "", "") if at is None else headers[at]
            if not header:
                raise InputError(*Selection({}, [condition]).anew(str(path), headers).unused)
            self._tests.append((header, condition))
        self.headers = list(dict.fromkeys([*self.names, *(header for header, _ in self._tests)]))

    def rows(self, blocks: Iterable[Any], first_row: int) -> Iterator[Any]:
        for block in blocks:
            columns = {name: block[header] for header, name in self.names.items()}
            table = pa.table({**columns, ROW: np.arange(first_row, first_row + block.num_rows)})
            first_row += block.num_rows
            if self._tests:
                met = [meeting(block[header].to_pandas(), test) for header, test in self._tests]
                table = table.filter(np.logical_and.reduce(met))
            if table.num_rows:
                yield table


def _require_columns(path: Path, names: Iterable[str], needed: Iterable[str] = REQUIRED) -> None:
    if missing := [name for name in ("fishery", *needed) if name not in names]:
        raise bad_file(
            "missing_column", path, f"is not a batch: it has no {join_words(missing, 'or')} column"
        )
