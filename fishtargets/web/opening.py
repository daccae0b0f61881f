"""From the files that an adviser opens to the cells of the app's sheet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pydantic import Field

from fishtargets.assessment.costs import Survey
from fishtargets.base.errors import InputError, bad_file
from fishtargets.base.notices import code_of, notice
from fishtargets.base.settings import whole_number
from fishtargets.commands.example import EXAMPLE_TITLES, EXAMPLES, HISTORIES, example
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.csv_writing import csv_text
from fishtargets.tables.formats.grid import HEADER_SEARCH_ROWS, as_text
from fishtargets.tables.formats.text_reading import text_rows
from fishtargets.tables.formats.workbooks import as_shown, is_workbook, open_workbook
from fishtargets.tables.gathering import MOST_AVERAGED, OTHER_KINDS, gather, template_worksheets
from fishtargets.tables.history import history_rows
from fishtargets.tables.reading.reader import Loaded, Reading, choose_worksheet
from fishtargets.tables.sheet_writing import sheet_rows
from fishtargets.tables.stocks import STOCK_SCHEMA
from fishtargets.tables.survey import read_survey
from fishtargets.web.case import GRID, LONGEST_CELL, MOST_COLUMNS, AdviceCase, Strict, Text, Upload
from fishtargets.web.schemas import MOST_STOCKS


class Opening(Strict):
    """Files of stocks. Or a table of revenues, for those files or else for the `case` as edited."""

    files: list[Upload] = Field([], max_length=100)
    revenue: Upload | None = None
    survey: Upload | None = None
    case: AdviceCase | None = None
    column: list[Text] = Field([], max_length=50)
    where: list[Text] = Field([], max_length=50)
    worksheet: Text = ""
    decimal: Text = ""
    encoding: Text = ""
    average_years: int = 1


def opened_example() -> dict[str, Any]:
    stocks = example("north-sea")
    return {
        "grid": [list(stocks.columns), *stocks.to_numpy().tolist()],
        "decimal": "point",
        "history": _history("the example's", HISTORIES["north-sea"].read_bytes()),
        "title": EXAMPLE_TITLES["north-sea"],
        "remarks": _remarks([], example_notes(EXAMPLES["north-sea"].parent)),
    }


def opened(given: Opening) -> dict[str, Any]:
    """The parts of the case that the files replace."""
    reading = Reading.of(
        given.column,
        given.where,
        decimal=given.decimal or None,
        encoding=given.encoding or None,
        worksheet=given.worksheet or None,
    )
    if given.survey is not None:
        return _survey(read_survey(given.survey.loaded(), replace(reading, role="costs")))
    files = [each.loaded() for each in given.files]
    revenue = given.revenue.loaded() if given.revenue else None
    years = whole_number("average_years", given.average_years, 1, MOST_AVERAGED)
    if not files and given.case is not None:
        # The case keeps its history apart from its cells.
        cells_alone = given.case.model_copy(update={"history": None})
        files, years = [cells_alone.sheet(joined=True)], 1
    try:
        found = gather(files, reading, revenue=revenue, average_years=years)
        if len(found.sheet) > MOST_STOCKS:
            raise bad_file(
                "select_stocks",
                found.sheet.source,
                f"has {len(found.sheet):,} stocks, and the app takes at most {MOST_STOCKS}. "
                "Choose some with --where",
            )
        records = found.to_write_out()
    except InputError as error:
        alone = len(given.files) == 1 and not (revenue or given.where or given.column)
        cells = _as_written(files[0], reading) if alone and _names_cells(error) else None
        if cells is None:
            raise
        return cells | {"history": None}
    rows = sheet_rows(records)
    cells = {
        "grid": [list(rows[0]), *(list(map(_written, row.values())) for row in rows)],
        "decimal": "point",
        "remarks": _remarks(records.warnings, records.notes),
    }
    if given.files:
        past = history_rows(records)
        cells["history"] = _history("the files'", csv_text(past).encode()) if past else None
    return cells | (_survey(found.survey) if found.survey else {})


def _history(whose: str, content: bytes) -> dict[str, str]:
    return Upload.of(f"{whose} history", content).model_dump()


def _written(cell: float | str | None) -> str:
    """Fifteen figures leave out the noise of converted units."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell or "")


def _remarks(warnings: Sequence[str], notes: Sequence[str]) -> list[dict[str, str]]:
    return [
        {"level": level, "code": code_of(said), "text": str(said)}
        for level, group in (("warning", warnings), ("note", notes))
        for said in group
        # The sheet's own remarks are made afresh from its cells.
        if getattr(said, "file", None) != GRID
    ]


def _survey(survey: Survey) -> dict[str, Any]:
    lines = survey.accounts.by_line()
    return {
        "costs_from": "survey",
        "survey": {line: as_text(sum(each.amount for each in own)) for line, own in lines.items()},
        "survey_remarks": _remarks(survey.warnings, survey.notes),
    }


def _names_cells(error: InputError) -> bool:
    """Faults that can be put right in the cells, and not those of a file's layout."""
    layouts = ("select_stocks", "several_worksheets", "too_many_cells", "transposed")
    return not any(each.code in layouts or each.facts.get("differ_in") for each in error.problems)


def _as_written(file: Loaded, reading: Reading) -> dict[str, Any] | None:
    """A faulty sheet's own cells, to be put right in the page. None if the file holds more."""
    most, said = MOST_STOCKS + HEADER_SEARCH_ROWS, list[str]()
    try:
        if not is_workbook(file.content):
            lines, _, said = text_rows(
                file.content, file.name, reading.encoding, STOCK_SCHEMA.score
            )
            rows, decimal = list(islice(lines, most + 1)), reading.decimal or ""
        elif any(template_worksheets(file)):
            return None
        else:
            with open_workbook(file.content, file.name) as sheets:
                cells = choose_worksheet(
                    sheets, file.name, [STOCK_SCHEMA], reading.worksheet
                ).cells()
                rows, decimal = list(islice(as_shown(cells), most + 1)), "point"
            said = [notice("hidden_cells", worksheet=file.name)] if cells.hides_some else []
    except InputError:
        return None
    top = rows[:HEADER_SEARCH_ROWS]
    at = max(range(len(top)), key=lambda row: STOCK_SCHEMA.score(top[row]), default=None)
    if at is None or not STOCK_SCHEMA.score(top[at]) or len(rows) - at > MOST_STOCKS + 1:
        return None
    if any(each.fits(top[at]) for each in OTHER_KINDS):
        return None
    if any(len(row) > MOST_COLUMNS or any(len(c) > LONGEST_CELL for c in row) for row in rows):
        return None
    return {"grid": rows[at:], "decimal": decimal, "remarks": _remarks(said, [])}
