"""Writing sheets of stocks: the starter workbook, and figures that read back as they were."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fishtargets.assessment.costs import Survey
from fishtargets.base.cells import Cell
from fishtargets.base.columns import (
    BIOMASSES,
    IN_WORDS,
    JUDGED,
    LIKE_CATCH,
    QUANTITIES,
    RESPONSES,
    SPARE,
)
from fishtargets.base.sheet import UNSTATED
from fishtargets.base.vocabulary import Quantity
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.formats.xlsx_writing import add_worksheet, new_workbook
from fishtargets.tables.gathering import STOCK_WORKSHEETS
from fishtargets.tables.records import Records
from fishtargets.tables.stocks import STOCK_SCHEMA
from fishtargets.tables.survey import SURVEY_WORKSHEET

# The status first, in the order of an assessment's summary. These are there even if blank.
_ORDER = (*BIOMASSES[:3], *BIOMASSES[4:], "b0", "biomass_unit", "f", "f_lower", "f_upper", "f_msy")
_TO_FILL_IN = ("catch", "revenue", "price", "max_age", "protected")
_ROWS = 500
COLUMN_HELP = {
    "stock": "The stock's name. This is the only column that must be filled in.",
    "fishery": "The fishery's name, on every row, if the sheet holds more than one.",
    "biomass_unit": "The unit of this stock's biomass and reference points, such as t or kg/tow.",
    **{name: quantity.help for name, quantity in QUANTITIES.items()},
}
_IN_TEMPLATE = [name for name, each in QUANTITIES.items() if each.in_template]
_ROUGH = ("stock", *_IN_TEMPLATE, "fishery", *IN_WORDS)
_ASSESSED = (
    *("stock", "biomass", "b_msy", "b_trigger", "b_lim", "b0", "biomass_unit", "f", "f_msy"),
    *("current_ratio", "current_f_fmsy", "limit_ratio", "biomass_cv", "f_cv", "catch"),
    *("discard_share", "revenue", "price", "fishery"),
)
_SURVEY = {
    "revenue": "The value of landings in a year. Give every line in one currency.",
    "crew": "Wages and shares, with the value of unpaid labour.",
    "marketing": "Freight, packing and commission.",
    "fuel": "Fuel and oil.",
    "repairs": "Repairs and maintenance, of boats and gear.",
    "other variable": "Ice, bait, food and other costs of a trip.",
    "fixed": "Insurance, licences, mooring and administration.",
    "depreciation": "The yearly loss in value of boats and gear.",
}
_WORKSHEETS = {
    "stocks": "A row a stock, with whatever is known, however roughly.",
    "assessed stocks": "A row for each stock with an assessment. Both worksheets are read.",
    "survey": "The fleet's yearly revenue and costs. They stand in for a cost share.",
}
_CELLS = {
    "A level": "Pick from the list. The edges of each level are below.",
    "A number": "0.15 or 33%. A bare 1 to 5 is a level, unless its column holds other numbers.",
    "A range": "0.1..0.2 or low..average. Use two dots: Excel turns 5-10 into a date.",
    "Weights": "low:0.3 average:0.7, your probabilities. They must sum to 1.",
    "Blank": "Unknown. The answer is then less certain, and says by how much.",
    "Then": "Save, and run: fishtargets advise stocks.xlsx --out report.html",
}


def cell_value(quantity: Quantity, cell: Cell) -> float | str | None:
    """
    >>> from fishtargets.base.cells import read_cell
    >>> growth = QUANTITIES["growth"]
    >>> [cell_value(growth, read_cell(growth, text)) for text in ("0.123456789", "0.1..0.2", "low")]
    [0.123456789, '0.1..0.2', 'low']
    """
    if not cell:
        return None
    if quantity.yes_or_no:
        return "yes" if cell[0].low else "no"
    if len(cell) == 1 and cell[0].low == cell[0].high:
        return int(cell[0].low) if quantity.calendar else cell[0].low
    words = [
        quantity.levels[term.level]
        if term.level is not None
        else "..".join(dict.fromkeys(map(as_text, (term.low, term.high))))
        for term in cell
    ]
    if len(cell) == 1:
        return words[0]
    return " ".join(f"{word}:{term.weight!r}" for word, term in zip(words, cell, strict=True))


def sheet_rows(records: Records) -> list[dict[str, Any]]:
    given = {name for stock in records.stocks for name in stock.figures} | set(_TO_FILL_IN)
    if any(stock.biomass_unit for stock in records.stocks):
        given.add("biomass_unit")
    names = [name for name in dict.fromkeys((*_ORDER, *QUANTITIES)) if name in given]
    names.sort(key=lambda name: name in (*RESPONSES, *SPARE))
    units = {name: unit for name, unit in records.units.items() if name not in BIOMASSES}
    units |= dict.fromkeys(LIKE_CATCH, units.get("catch", ""))
    currency = records.currencies[0][0] if records.currencies else ""
    units["revenue"] = units.get("revenue") or currency
    if units.get("catch") == "t":
        units["price"] = units.get("price") or f"{currency} per t".strip()
    headers = {
        name: f"{name} ({units[name]})"
        if units.get(name, "").strip("%") not in ("", UNSTATED)
        else name
        for name in names
    }
    rows = []
    for stock in records.stocks:
        row: dict[str, Any] = {"fishery": stock.fishery} if stock.fishery else {}
        row["stock"] = stock.name
        for name, header in headers.items():
            figure = stock.figures.get(name)
            if name == "biomass_unit":
                row[header] = stock.biomass_unit or None
            else:
                row[header] = cell_value(QUANTITIES[name], figure.cell if figure else ())
        rows.append(row)
    return rows


def figure_rows(records: Records) -> list[tuple[str, str, float | str | None, str]]:
    """Years are left out, as each figure's source gives its own."""
    return [
        (stock.name, name, cell_value(QUANTITIES[name], figure.cell), figure.source)
        for stock in records.stocks
        for name, figure in stock.figures.items()
        if not QUANTITIES[name].calendar
    ]


def _has_levels(name: str) -> bool:
    return name in QUANTITIES and bool(QUANTITIES[name].coded or QUANTITIES[name].level_words)


def _words(name: str) -> tuple[str, ...]:
    return QUANTITIES[name].level_words or QUANTITIES[name].levels


def write_template(
    path: Path, spans: Mapping[str, Sequence[str]], stocks: Sequence[Mapping[str, Any]] = ()
) -> None:
    """`spans` gives the values that each level of an input covers."""
    edges = [
        (
            f"Levels of {name}",
            "; ".join(map(": ".join, zip(_words(name), spans[name], strict=True))),
        )
        for name in _ROUGH
        if _has_levels(name)
    ]
    columns = [(name, COLUMN_HELP[name]) for name in dict.fromkeys((*_ROUGH, *_ASSESSED))]
    worksheets = [(f"Worksheet {title}", text) for title, text in _WORKSHEETS.items()]
    lines = [*worksheets, (), *columns, (), *_CELLS.items(), (), *edges]
    with new_workbook(path) as book:
        rows = [[stock.get(name) for name in _ROUGH] for stock in stocks]
        _add_stocks(book, STOCK_WORKSHEETS[0], _ROUGH, rows)
        _add_stocks(book, STOCK_WORKSHEETS[1], _ASSESSED, [])
        _add_survey(book, None)
        add_worksheet(book, "help", ("Column or cell", "What to put in it"), lines)


def write_checked_sheet(
    path: Path,
    stocks: Sequence[Mapping[str, Any]],
    survey: Survey | None,
    tables: Mapping[str, Sequence[Mapping[str, Any]]],
) -> None:
    with new_workbook(path) as book:
        _add_stocks(book, STOCK_WORKSHEETS[0], list(stocks[0]), (row.values() for row in stocks))
        _add_survey(book, survey)
        for title, rows in tables.items():
            if rows:
                values = (row.values() for row in rows)
                add_worksheet(book, title, list(rows[0]), values, decimals="General")


def _add_stocks(
    book: Any, title: str, headers: Sequence[str], rows: Iterable[Iterable[Any]]
) -> None:
    sheet = add_worksheet(book, title, headers, rows, decimals="General", narrowest=14)
    sheet.freeze_panes(1, 1)
    for index, header in enumerate(headers):
        name = STOCK_SCHEMA.name_of(header) or ""
        # Numbers, ranges and weights are allowed too, so the list must not refuse them.
        hint = {"validate": "any", "input_message": COLUMN_HELP[name], "show_error": False}
        if _has_levels(name) or (name in JUDGED and _words(name)):
            hint |= {"validate": "list", "source": list(_words(name))}
        sheet.data_validation(1, index, _ROWS - 1, index, hint)


def _add_survey(book: Any, survey: Survey | None) -> None:
    rows: dict[str, tuple[float | None, str]] = {k: (None, text) for k, text in _SURVEY.items()}
    if survey is not None:
        for line, own in survey.accounts.by_line().items():
            items = " + ".join(each.item for each in own)
            rows[line] = sum(each.amount for each in own), f"{survey.source}: {items}"
    lines = ((line, *cells) for line, cells in rows.items())
    headers = ("item", "amount", "what it covers")
    add_worksheet(book, SURVEY_WORKSHEET, headers, lines, decimals="General", narrowest=16)
