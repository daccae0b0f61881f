"""Stocks as the rows of a sheet, which read back as the same figures."""

from typing import Any

from fishtargets.base.cells import Cell
from fishtargets.base.columns import BIOMASSES, QUANTITIES
from fishtargets.base.sheet import UNSTATED
from fishtargets.base.vocabulary import Quantity
from fishtargets.tables.formats.grid import as_text
from fishtargets.tables.records import Records

# The status first, in the order of an assessment's summary. These are there even if blank.
_ORDER = (*BIOMASSES[:3], *BIOMASSES[4:], "b0", "biomass_unit", "f", "f_lower", "f_upper", "f_msy")
_TO_FILL_IN = ("catch", "revenue", "price", "max_age", "protected")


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
        return cell[0].low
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
    units = {name: unit for name, unit in records.units.items() if name not in BIOMASSES}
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
    return [
        (stock.name, name, cell_value(QUANTITIES[name], figure.cell), figure.source)
        for stock in records.stocks
        for name, figure in stock.figures.items()
    ]
