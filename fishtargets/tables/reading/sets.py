"""A set of named tables: files in a folder, worksheets in a workbook, or a mapping."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.errors import InputError, Problem, bad_file, bad_input, problem, refuse
from fishtargets.base.notices import code_of
from fishtargets.tables.formats.files import FilePath, as_path, cannot
from fishtargets.tables.formats.workbooks import is_workbook, open_workbook
from fishtargets.tables.reading.headers import plain_header
from fishtargets.tables.reading.numbers import Layout, Rows, as_rows
from fishtargets.tables.reading.reader import Reading, Source, load, read_table
from fishtargets.tables.reading.summary_rows import named_as_totals
from fishtargets.tables.reading.table import Table, as_labels
from fishtargets.tables.reading.units import currencies, refuse_two_currencies

Tables = FilePath | Mapping[str, Source]
_WORKBOOKS = (".xlsx", ".xls", ".ods")
_ENDINGS = (".csv", ".tsv", ".txt", *_WORKBOOKS)


def read_set(source: Tables, layouts: Mapping[str, Layout], reading: Reading) -> dict[str, Rows]:
    """Named tables from a folder of files, a workbook of worksheets, or a mapping."""
    found, problems = {}, list[Problem]()
    homes = _homes(source, list(layouts))
    with reading.together() as shared:
        for name, layout in layouts.items():
            if name not in homes:
                place = "the tables" if isinstance(source, Mapping) else source
                wanted = f"a file {name}.csv, or a worksheet or table named {name}"
                problems.append(problem("missing_table", f"{wanted} is needed", place))
                continue
            table, worksheet = homes[name]
            try:
                own = replace(shared, worksheet=worksheet, role=name)
                read = _read_long_or_wide(table, layout, own)
                found[name] = as_rows(read, layout)
                problems += read.problems
            except InputError as error:
                problems += error.problems
        refuse(problems)
    refuse_two_currencies([pair for rows in found.values() for pair in currencies(rows.table)])
    return found


def _homes(source: Tables, names: list[str]) -> dict[str, tuple[Source, str | None]]:
    if isinstance(source, Mapping):
        return {name: (source[name], None) for name in names if name in source}
    path = as_path("the tables", source)
    if path.is_file():
        file = load(path)
        if not is_workbook(file.content):
            raise bad_file(
                "missing_table",
                path,
                "is one table, but several are needed. Give a folder or a workbook",
            )
        with open_workbook(file.content, file.name) as sheets:
            titles = {_plain_name(sheet.title): sheet.title for sheet in sheets}
        return {name: (path, titles[name]) for name in names if name in titles}
    try:
        files = [each for each in sorted(path.iterdir()) if each.suffix.lower() in _ENDINGS]
    except OSError as error:
        raise cannot("read", path, error) from error
    homes: dict[str, tuple[Source, str | None]] = {}
    for each in files:
        if (name := _plain_name(each.stem)) in homes:
            raise bad_input(
                "repeated", f"{homes[name][0]} and {each} both give the {name}. Keep one"
            )
        if name in names:
            homes[name] = each, None
    return homes


def tables_in(source: Any, names: Iterable[str]) -> list[str]:
    """Those of the named tables that a folder, workbook or mapping holds."""
    if not isinstance(source, Mapping):
        path = Path(source) if isinstance(source, str | Path) else None
        if path is None or not (
            path.is_dir() or (path.is_file() and path.suffix.lower() in _WORKBOOKS)
        ):
            return []
    return list(_homes(source, list(names)))


def files_of(source: Tables, names: Iterable[str]) -> list[Source]:
    """Where the named tables come from, so that no result is written over them."""
    return [table for table, _ in _homes(source, list(names)).values()]


def _plain_name(name: str) -> str:
    return plain_header(name).replace("é", "e")


def _read_long_or_wide(source: Source, layout: Layout, reading: Reading) -> Table:
    """Either way, the table has a row for each pair."""
    if not layout.wide:
        return read_table(source, layout.schema, reading)
    down, across = layout.labels
    either_way = [layout.schema, replace(layout.schema, key=across, labels=(down,))]
    table = read_table(source, layout.schema, reading, alternatives=either_way)
    if len(table.columns) > 1 or not table.unread:
        return table
    if table.schema.key == across:
        down, across = across, down
    headers = as_labels(pd.Series(list(table.unread)))
    kept = [h for h, total in zip(table.unread, named_as_totals(headers), strict=True) if not total]
    count = table.rows.size
    cells = pd.concat([table.cells(header).astype(object) for header in kept], ignore_index=True)
    table.columns = {
        down: pd.concat([table.columns[down]] * len(kept), ignore_index=True),
        across: as_labels(pd.Series(np.repeat(kept, count))),
        layout.wide: cells,
    }
    table.rows, table.unread = np.tile(table.rows, len(kept)), {}
    table.headers = {name: name for name in table.columns}
    # What was said of the headers took them for unknown columns.
    table.problems = [each for each in table.problems if each.code != "unknown_column"]
    table.notes = [text for text in table.notes if code_of(text) != "unknown_columns"]
    table.note("wide_table", value=layout.wide, row=down, column=across)
    table.keep((as_labels(cells) != "").to_numpy(dtype=bool))
    return table
