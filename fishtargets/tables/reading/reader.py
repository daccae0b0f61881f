"""The one reader of people's tables: finds the header and rows, and leaves cells as they are."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice, product
from os import PathLike
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.base.errors import (
    InputError,
    Place,
    Problem,
    bad_file,
    bad_input,
    did_you_mean,
    must_be,
    one_of,
    problem,
    quote,
    refuse,
)
from fishtargets.base.notices import notice
from fishtargets.base.sheet import place
from fishtargets.base.wording import join_words
from fishtargets.tables.formats.files import FilePath, as_path, read_bytes, source_name, too_large
from fishtargets.tables.formats.grid import HEADER_SEARCH_ROWS, UNCALCULATED, Grid, check_size
from fishtargets.tables.formats.text_reading import text_rows
from fishtargets.tables.formats.workbooks import Worksheet, as_shown, is_workbook, open_workbook
from fishtargets.tables.reading.headers import Schema, find_header, plain_header
from fishtargets.tables.reading.selection import Selection, Texts
from fishtargets.tables.reading.summary_rows import drop_other_rows
from fishtargets.tables.reading.table import Table, as_labels

MOST_BYTES, MOST_EXPORT_BYTES = 50_000_000, 400_000_000
_OTHER_FORMATS = {
    rb"PAR1": "a Parquet file",
    rb"%PDF": "a PDF",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)": "a web page or XML, whatever its name",
}


class Loaded(NamedTuple):
    """A file's bytes. Standard input can be read only once, and may have to be looked at twice."""

    name: str
    content: bytes


Source = FilePath | pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a user can say about a file that does not show it. `role` is the table's name."""

    decimal: str | None = None
    encoding: str | None = None
    worksheet: str | None = None
    selection: Selection = field(default_factory=Selection)
    role: str = ""
    among_others: bool = False

    @classmethod
    def of(cls, column: Texts, where: Texts, **options: Any) -> "Reading":
        return cls(selection=Selection.of(column, where), **options)

    @contextmanager
    def together(self) -> Iterator["Reading"]:
        """For several tables, of which one is enough to have a column that the user named."""
        try:
            yield replace(self, among_others=True)
        except InputError as error:
            if self.among_others or not self.selection.unused:
                raise
            raise InputError(*error.problems, *self.selection.unused) from error.__cause__
        if not self.among_others:
            refuse(self.selection.unused)

    def names(self, source: str) -> list[str]:
        """What the user may call a table, to select from it alone."""
        return [self.role, PurePath(source).name, PurePath(source).stem]


def load(path: FilePath, most: int | None = None) -> Loaded:
    as_path("the table", path)
    return Loaded(source_name(path), read_bytes(path, most or MOST_BYTES))


def loaded(source: Source | Loaded, most: int | None = None) -> Source | Loaded:
    """A file's bytes for a path, and any other table as it is."""
    return load(source, most) if isinstance(source, str | PathLike) else source


def read_table(
    source: Source | Loaded,
    schema: Schema,
    reading: Reading | None = None,
    *,
    alternatives: Sequence[Schema] = (),
) -> Table:
    """It is read by the first of the `alternatives` whose columns it has, or else by `schema`."""
    reading = reading or Reading()
    source = loaded(source)
    names = reading.names(source.name if isinstance(source, Loaded) else "")
    schemas = [reading.selection.renaming(each, names) for each in (*alternatives, schema)]
    with reading.together():
        if isinstance(source, Loaded):
            table = _from_file(source, schemas, reading)
        else:
            table = _from_frame(as_frame(source), schemas, reading)
        if reading.decimal is not None:
            word = {".": "point", ",": "comma"}.get(reading.decimal, reading.decimal)
            point = one_of("decimal", word, ("point", "comma")) == "point"
            table.stated_decimal = "." if point else ","
        reading.selection.apply(table, names)
    for name in (table.schema.key, *table.schema.labels):
        if name in table.columns:
            table.columns[name] = as_labels(table.columns[name])
    drop_other_rows(table)
    _check_orientation(table)
    if isinstance(source, Loaded) and table.stores_numbers:
        _check_formulas(table)
    return table


def as_frame(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    try:
        if isinstance(source, Mapping | Sequence):
            return pd.DataFrame(source)
    except (ValueError, TypeError, OverflowError):
        pass
    allowed = "a path, a DataFrame, a list of rows or a mapping of equally long columns"
    raise must_be("the table", allowed, source)


def _from_frame(frame: pd.DataFrame, schemas: Sequence[Schema], reading: Reading) -> Table:
    source = source_name(f"the {reading.role} table" if reading.role else "the table")
    if not any(each.fits(list(frame.columns)) for each in schemas) and any(
        each.name_of(name) for each in schemas for name in frame.index.names
    ):
        frame = frame.reset_index()
    check_size(source, *frame.shape)
    headers = list(frame.columns)
    schema = _recognised(schemas, [headers])

    def column(at: int) -> "pd.Series[Any]":
        return frame.iloc[:, at].reset_index(drop=True)

    return _table(source, source, schema, headers, column, np.arange(len(frame)) + 1, reading)


def _from_file(file: Loaded, schemas: Sequence[Schema], reading: Reading) -> Table:
    source, content = source_name(file.name), file.content
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, content[:200]):
            raise bad_file("wrong_format", source, f"is {kind}. Save it as xlsx or CSV")
    if is_workbook(content):
        with open_workbook(content, source) as sheets:
            sheet = choose_worksheet(sheets, source, schemas, reading.worksheet)
            named = f"{source}, worksheet {quote(sheet.title)}"
            name = Place(named, file=source, worksheet=sheet.title) if len(sheets) > 1 else source
            cells = sheet.cells()
            table = _from_rows(file, name, as_shown(cells), schemas, reading)
        if cells.hides_some:
            table.warnings.append(notice("hidden_cells", worksheet=name))
        return table
    if reading.worksheet is not None:
        raise bad_file("no_worksheets", source, "is a text file, so it has no worksheet to choose")

    def score(row: Sequence[object]) -> int:
        return max(schema.score(row) for schema in schemas)

    rows, delimiter, warnings = text_rows(content, source, reading.encoding, score)
    table = _from_rows(file, source, rows, schemas, reading)
    table.warnings += warnings
    # Semicolons are the mark of a country where 1.234 may be a thousand and more.
    table.usual_decimal = None if delimiter == ";" else "."
    table.stores_numbers = False
    return table


def likeness(sheet: Worksheet, schemas: Sequence[Schema]) -> int:
    """0 with no key column, 1 with it alone, 2 with other known columns, 3 with rows too."""
    top, best = sheet.top(), 0
    for schema, (at, row) in product(schemas, enumerate(top[:HEADER_SEARCH_ROWS])):
        if schema.fits(row):
            known = min(schema.score(row), 2)
            best = max(best, known + (known == 2 and any(top[at + 1 :])))
    return best


def choose_worksheet(
    sheets: list[Worksheet], source: str, schemas: Sequence[Schema], wanted: str | None
) -> Worksheet:
    titles = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    if wanted is not None:
        if str(wanted).strip().casefold() not in titles:
            names = join_words([quote(sheet.title) for sheet in sheets], "or")
            raise must_be("worksheet", names, wanted, did_you_mean(wanted, titles)).at(source)
        return titles[str(wanted).strip().casefold()]
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if len(shown) == 1:
        return shown[0]
    scores = [likeness(sheet, schemas) for sheet in shown]
    best = [sheet for sheet, score in zip(shown, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores) in (1, 3):
        raise bad_input(
            "several_worksheets",
            f"worksheets {join_words([quote(sheet.title) for sheet in best])} each have a "
            f"{schemas[-1].key} column. Choose one with --worksheet",
        ).at(source)
    return best[0]


def _recognised(schemas: Sequence[Schema], top: Sequence[Sequence[object]]) -> Schema:
    return next((each for each in schemas if any(map(each.fits, top))), schemas[-1])


def _from_rows(
    file: Loaded,
    source: str,
    rows: Iterator[list[str]],
    schemas: Sequence[Schema],
    reading: Reading,
) -> Table:
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    filled = [any(cell.strip() for cell in row) for row in top]
    if not any(filled):
        raise bad_file("no_rows", source, "is empty")
    check_size(source, 0, max(map(len, top)))
    schema = _recognised(schemas, top)
    if len(file.content) > MOST_BYTES and not schema.export:
        raise too_large(file.name, MOST_BYTES)
    at = max(range(len(top)), key=lambda i: (schema.score(top[i]), filled[i]))
    headers, held = top[at], list(range(len(top[at])))
    if schema.export:
        # An export has over a hundred columns, and the few that matter can be held for many rows.
        named = reading.selection.tested(reading.names(file.name))
        tested = [find_header(name, headers) for name in named]
        held = [i for i, header in enumerate(headers) if schema.name_of(header) or i in tested]
    grid = Grid(chain(top[at + 1 :], rows), source, len(headers), held, not schema.export)
    numbers = np.arange(len(grid)) + at + 2
    if grid.spilled:
        raise bad_input(
            "too_many_cells",
            f"more cells than the header's {len(headers)}. Put quotation marks around a name or "
            "number that holds a comma",
        ).at(place(source, numbers[grid.spilled]))
    if UNCALCULATED in headers:
        raise bad_input("uncalculated", UNCALCULATED[1:-1], place(source, [at + 1]))
    table = _table(source, place(source, [at + 1]), schema, headers, grid.column, numbers, reading)
    table.first_row = at + 2
    table.unread = {h: fetch for h, fetch in table.unread.items() if headers.index(h) in held}
    unnamed = [
        str(position + 1)
        for position in held
        if not headers[position].strip() and (grid.column(position).str.strip() != "").any()
    ]
    if unnamed:
        table.warn("column_without_header", columns=", ".join(unnamed))
    return table


def _table(
    source: str,
    header_place: str,
    schema: Schema,
    headers: Sequence[object],
    column: Callable[[int], "pd.Series[Any]"],
    rows: Any,
    reading: Reading,
) -> Table:
    reading.selection.saw(source, map(str, headers))
    header = schema.match(headers, header_place)
    if schema.key not in header.positions:
        first = as_labels(column(0)) if len(headers) and not schema.export else pd.Series([])
        raise InputError(*(_transposed(source, schema, first) or header.problems))
    return Table(
        source,
        schema,
        rows,
        {name: column(at) for name, at in header.positions.items()},
        {name: str(headers[at]) for name, at in header.positions.items()},
        {
            str(text): partial(column, at)
            for at, text in enumerate(headers)
            if at not in header.positions.values() and str(text).strip()
        },
        spare=header.spare,
        problems=header.problems,
        warnings=header.warnings,
        notes=header.notes,
    )


def _check_orientation(table: Table) -> None:
    # A stock may be called B or M, so a single letter shows nothing.
    if not any(len(plain_header(h)) > 1 for n, h in table.headers.items() if n != table.schema.key):
        refuse(_transposed(table.source, table.schema, table.columns[table.schema.key]))


def _transposed(source: str, schema: Schema, first_column: "pd.Series[str]") -> list[Problem]:
    names = [
        quote(label)
        for label in first_column.iloc[:HEADER_SEARCH_ROWS]
        if len(plain_header(label)) > 1
        and schema.name_of(label) not in (None, schema.key, *schema.spare)
    ]
    if not names or schema.open_ended:
        return []
    text = (
        f"{source} is transposed: {', '.join(names[:4])} should head columns, not rows. It needs a "
        f"row for each {schema.key}. In Excel, copy it and use Paste Special, Transpose"
    )
    return [problem("transposed", text, file=source)]


def _check_formulas(table: Table) -> None:
    for name, column in table.columns.items():
        pending = (column == UNCALCULATED).to_numpy(dtype=bool)
        table.fault(pending, name, "uncalculated", UNCALCULATED[1:-1])
    if any(each.code == "uncalculated" for each in table.problems):
        raise InputError(*table.problems)
