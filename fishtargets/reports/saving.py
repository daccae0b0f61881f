"""Advice and other results as files: CSV, a workbook or the report."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from fishtargets._version import __version__
from fishtargets.advice.sheet_advice import Advice, by_fishery
from fishtargets.advice.status.results import AssessedAdvice
from fishtargets.advice.status.summary import details
from fishtargets.advice.status.summary import summary as assessed_summary
from fishtargets.advice.summary import summary
from fishtargets.base.errors import InputError, must_be
from fishtargets.base.frames import records
from fishtargets.base.sheet import Sheet
from fishtargets.reports.result import Result, main_rows, result_html
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.tables.csv_writing import csv_text, inert
from fishtargets.tables.files import FilePath, as_path, check_writable, replacing, source_name
from fishtargets.tables.overwrite_guard import refuse_to_replace_input

MOST_WORKBOOK_ROWS = 50_000


def kind_of(out: FilePath, *kinds: str, name: str = "out") -> str:
    kind = as_path(name, out).suffix.lower()[1:]
    if kind not in kinds:
        raise must_be(name, f"a file ending in .{' or .'.join(kinds)}", str(out))
    return kind


def save_advice(path: Path, kind: str, advice: Advice, sheet: Sheet, surrogate: Surrogate) -> None:
    if kind == "csv":
        # Excel needs the byte-order mark to read a CSV as UTF-8.
        path.write_bytes(csv_text(records(advice.stocks)).encode("utf-8-sig"))
    elif kind == "html":
        from fishtargets.commands.advise.report import report_html

        path.write_bytes(report_html(advice, sheet, surrogate).encode(errors="replace"))
    else:
        from fishtargets.tables.xlsx_writing import write_workbook

        if max(len(sheet), len(advice.paths)) > MOST_WORKBOOK_ROWS:
            raise InputError(
                f"a workbook can hold {MOST_WORKBOOK_ROWS:,} stocks, or rows of paths. Write CSV"
            )
        write_workbook(path, _worksheets(advice, sheet))


def check_out(out: FilePath | None) -> None:
    """Before a long run, not after it."""
    if out is not None:
        kind_of(out, "csv", "xlsx", "html")
        check_writable(out)


def check_table(name: str, file: FilePath | None, others: Sequence[FilePath | None]) -> None:
    """A long `table` or `scores` to write, beside the `others`."""
    if file is None:
        return
    kind_of(file, *(("parquet", "csv") if name == "table" else ("csv",)), name=name)
    if check_writable(file) in [Path(other).resolve() for other in others if other is not None]:
        raise InputError(f"{file} is named for two outputs. Give each its own file")
    refuse_to_replace_input(
        file, ("replicate", "catch") if name == "table" else ("option", "catch")
    )


def save_table(file: FilePath | None, table: pd.DataFrame) -> None:
    if file is None:
        return
    with replacing(file) as path:
        if kind_of(file, "csv", "parquet") == "parquet":
            table.to_parquet(path, index=False)
        else:
            first = table.columns[0]
            safe = table.assign(**{first: table[first].map(inert)})
            safe.to_csv(path, index=False, encoding="utf-8-sig")


def name_of(source: object) -> str:
    return source_name(source) if isinstance(source, str | PathLike) else "the table"


def made_by(**settings: Any) -> dict[str, Any]:
    return {"version": __version__, **settings}


def save_result(out: FilePath | None, result: Result, keep: tuple[object, ...]) -> None:
    if out is None:
        return
    kind, rows = kind_of(out, "csv", "xlsx", "html"), main_rows(result)
    with replacing(out, keep=keep) as path:
        refuse_to_replace_input(out, rows[0])
        if kind == "csv":
            path.write_bytes(csv_text(rows).encode("utf-8-sig"))
        elif kind == "html":
            path.write_bytes(result_html(result).encode(errors="replace"))
        else:
            from fishtargets.tables.xlsx_writing import write_workbook

            whole = result.to_dict()
            tables = {
                k: v for k, v in whole.items() if isinstance(getattr(result, k), pd.DataFrame)
            }
            if sum(map(len, tables.values())) > MOST_WORKBOOK_ROWS:
                raise InputError(f"a workbook can hold {MOST_WORKBOOK_ROWS:,} rows. Write CSV")
            said = [{"topic": topic, "result": text} for topic, text in result.summary.items()]
            titled = {name.replace("_", " "): table for name, table in tables.items()}
            write_workbook(path, {**titled, "summary": said, "notes": _notes(result)})


def _notes(result: Advice | Result) -> list[dict[str, Any]]:
    remarks = [("warning", text) for text in result.warnings] + [("note", t) for t in result.notes]
    made = [(name, str(value)) for name, value in result.provenance.items() if value is not None]
    return [{"item": item, "text": text} for item, text in remarks + made]


def _worksheets(advice: Advice, sheet: Sheet) -> dict[str, list[dict[str, Any]]]:
    said, measure, options, years = [], [], [], []
    stocks = records(advice.stocks)
    for whole in advice.fisheries:
        name = {} if whole.fishery is None else {"fishery": whole.fishery}
        topics = summary(whole)
        if isinstance(whole, AssessedAdvice):
            topics = assessed_summary(whole, by_fishery(stocks)[whole.fishery]) | details(whole)
            options += [{**name, **vars(item)} for item in whole.options]
            years += [{**name, **vars(item)} for item in whole.path]
        said += [{**name, "topic": topic, "advice": text} for topic, text in topics.items()]
        measure += [{**name, **vars(item)} for item in whole.measure_next]
    return {
        "targets": stocks,
        "paths": records(advice.paths),
        "effort and profit": years,
        "other efforts": [{k: v for k, v in row.items() if k != "catches"} for row in options],
        "summary": said,
        "measure next": measure,
        "inputs": sheet.as_read(),
        "notes": _notes(advice),
    }
