"""Results as files: CSV, a workbook or the report."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from fishtargets._version import __version__
from fishtargets.base.columns import FITTED_DRAWS
from fishtargets.base.errors import bad_file, bad_input, must_be
from fishtargets.base.frames import records
from fishtargets.reports.headings import in_words
from fishtargets.reports.result import Outline, Result, outline
from fishtargets.tables.formats.csv_writing import csv_text, inert
from fishtargets.tables.formats.files import (
    FilePath,
    as_path,
    check_writable,
    replacing,
    source_name,
)
from fishtargets.tables.overwrite_guard import refuse_to_replace_input
from fishtargets.tables.reading.reader import Loaded

MOST_WORKBOOK_ROWS = 50_000
REPORTS = ("html", "docx")
KINDS = ("csv", "xlsx", *REPORTS)
# A worksheet of this name is for people, and is the one that a workbook opens on.
FOR_READING = "at a glance"
# The columns of each long table that an input might have too.
_OWN_COLUMNS = {
    "table": ("replicate", "catch"),
    "scores": ("option", "catch"),
    "draws_out": ("stock", *FITTED_DRAWS, "discard_share", "biomass_unit"),
}


def kind_of(out: FilePath, *kinds: str, name: str = "out") -> str:
    kind = as_path(name, out).suffix.lower()[1:]
    if kind not in kinds:
        raise must_be(name, f"a file ending in .{' or .'.join(kinds)}", str(out))
    return kind


def check_out(
    out: FilePath | None, inputs: Sequence[object] = (), **tables: FilePath | None
) -> None:
    """Before a long run, not after it. `tables` are the files for long tables, by option."""
    if out is not None:
        kind_of(out, *KINDS)
        check_writable(out)
    others = [other for other in (out, *inputs) if isinstance(other, str | PathLike)]
    for name, file in tables.items():
        if file is None:
            continue
        kind_of(file, *(("parquet", "csv") if name == "table" else ("csv",)), name=name)
        if check_writable(file) in [Path(other).resolve() for other in others]:
            text = "is named for two things. Give each output its own file"
            raise bad_file("conflict", file, text)
        refuse_to_replace_input(file, _OWN_COLUMNS[name])
        others.append(file)


def save_table(file: FilePath | None, table: pd.DataFrame) -> None:
    if file is None:
        return
    with replacing(file) as path:
        if kind_of(file, "csv", "parquet") == "parquet":
            table.to_parquet(path, index=False)
        else:
            texts = table.select_dtypes(exclude=["number", "bool"])
            safe = table.assign(
                **{str(name): cells.astype("category").map(inert) for name, cells in texts.items()}
            ).rename(columns=inert)
            safe.to_csv(path, index=False, encoding="utf-8-sig")


def name_of(source: object) -> str:
    if isinstance(source, Loaded):
        return source.name
    return source_name(source) if isinstance(source, str | PathLike) else "the table"


def made_by(**settings: Any) -> dict[str, Any]:
    return {"version": __version__, **settings}


def save_result(
    out: FilePath | None,
    result: Result,
    keep: tuple[object, ...],
    full_outline: Outline | None = None,
) -> None:
    """`keep` are the inputs, which are never replaced. `full_outline` stands in for its own."""
    if out is None:
        return
    kind, described = kind_of(out, *KINDS), full_outline or outline(result)
    main = getattr(result, described.main)
    with replacing(out, keep=keep) as path:
        refuse_to_replace_input(out, main.columns)
        if kind == "csv":
            # Excel needs the byte-order mark to read a CSV as UTF-8.
            path.write_bytes(csv_text(records(main)).encode("utf-8-sig"))
        elif kind == "html":
            from fishtargets.reports.html import result_html

            path.write_bytes(result_html(result, described).encode(errors="replace"))
        elif kind == "docx":
            from fishtargets.reports.word import refuse_to_replace_edited, result_docx

            refuse_to_replace_edited(as_path("out", out))
            path.write_bytes(result_docx(result, described))
        else:
            from fishtargets.tables.formats.xlsx_writing import write_workbook

            sheets = described.worksheets or _worksheets(result)
            if max(map(len, sheets.values())) > MOST_WORKBOOK_ROWS:
                raise bad_input(
                    "too_many", f"a worksheet can hold {MOST_WORKBOOK_ROWS:,} rows. Write CSV"
                )
            more = {"notes": remark_rows(result), "headings": _heading_rows(sheets)}
            write_workbook(path, {**sheets, **more}, opens_on=FOR_READING)


def _worksheets(result: Result) -> dict[str, list[dict[str, Any]]]:
    tables = {
        name.replace("_", " "): rows
        for name, rows in result.to_dict().items()
        if isinstance(getattr(result, name, None), pd.DataFrame)
    }
    return tables | {"summary": [{"topic": k, "result": v} for k, v in result.summary.items()]}


def _heading_rows(sheets: Mapping[str, Sequence[Mapping[str, Any]]]) -> list[dict[str, str]]:
    """The headers stay as programs know them. This gives each in words."""
    return [
        {"worksheet": title, "header": key, "in words": in_words(key, rows[0])}
        for title, rows in sheets.items()
        if rows and title != FOR_READING
        for key in rows[0]
    ]


def remark_rows(result: Result) -> list[dict[str, Any]]:
    remarks = [("warning", text) for text in result.warnings] + [("note", t) for t in result.notes]
    made = [(name, str(value)) for name, value in result.provenance.items() if value is not None]
    return [{"item": item, "text": text} for item, text in remarks + made]
