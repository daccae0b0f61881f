"""The starter workbook."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from fishtargets.base.vocabulary import LEVELS, QUANTITIES
from fishtargets.tables.xlsx_writing import add_worksheet, new_workbook

_ROWS = 500
_COLUMNS = {
    "stock": "The stock's name. This is the only column that must be filled in.",
    "growth": "How fast the stock grows: a level, or the rate r a year.",
    "catchability": (
        "How easily it is caught, compared with the other stocks. This matters most. Give a level, "
        "as a number depends on the unit of effort."
    ),
    "capacity": "Unfished biomass: a level, or tonnes.",
    "revenue_share": (
        "Its share of revenue, such as 33%. It is today's share if current_depletion is given, and "
        "otherwise the share at the optimum."
    ),
    "optimum_cost_share": (
        "Effort costs over net revenue at the optimum, such as 0.5..0.8. One row is enough. With a "
        "cost share, the stocks are advised on together."
    ),
    "current_cost_share": (
        "The same share today, from an economic survey. It needs current_depletion for at least "
        "one stock. Give this or optimum_cost_share, not both."
    ),
    "current_depletion": "Today's biomass as a share of unfished biomass, such as 0.4.",
    "current_ratio": "Or today's B/B_MSY.",
    "current_f_fmsy": "Today's F/F_MSY. With biomass too, you get next year's catch and a path.",
    "f_msy": "F_MSY itself, a year. It sets how fast the stock responds.",
    "catch": "Today's catch, discards included. Next year's is given in the same unit.",
    "price": "The price of a unit of catch. With catch, it stands in for revenue_share.",
    "max_age": "For a stock with no assessment: its maximum age in years.",
    "protected": "yes, for a species that earns nothing but must stay above its limit.",
    "cost": "The cost of a unit of effort, as a level. Used only if there is no cost share.",
    "limit": "This stock's lowest allowed share of unfished biomass, if not 0.2.",
    "fishery": "The fishery's name, on every row, if the sheet holds more than one.",
}
_CELLS = {
    "A level": "Pick from the list. The edges of each level are below.",
    "A number": "0.15 or 33%. A bare 1 to 5 is a level, unless its column holds other numbers.",
    "A range": "0.1..0.2 or low..average. Use two dots: Excel turns 5-10 into a date.",
    "Weights": "low:0.3 average:0.7, your probabilities. They must sum to 1.",
    "Blank": "Unknown. The answer is then less certain, and says by how much.",
    "Then": "Save, and run: fishtargets advise stocks.xlsx --out report.html",
}


def write_template(
    path: Path, spans: Mapping[str, Sequence[str]], stocks: Sequence[Mapping[str, Any]] = ()
) -> None:
    """`spans` gives the values that each level of an input covers."""
    book = new_workbook()
    rows = [[stock.get(name) for name in _COLUMNS] for stock in stocks]
    sheet = add_worksheet(book, "stocks", list(_COLUMNS), rows)
    for index, (name, text) in enumerate(_COLUMNS.items(), 1):
        letter = get_column_letter(index)
        sheet.column_dimensions[letter].width = max(sheet.column_dimensions[letter].width, 18)
        # Numbers, ranges and weights are allowed too, so the list must not refuse them.
        hint = DataValidation(allow_blank=True, showInputMessage=True, prompt=text)
        if name in QUANTITIES and QUANTITIES[name].levels == LEVELS and name != "price":
            hint.type, hint.formula1 = "list", f'"{",".join(LEVELS)}"'
        hint.add(f"{letter}2:{letter}{_ROWS}")
        sheet.add_data_validation(hint)
    edges = [
        (f"Levels of {name}", "; ".join(map(": ".join, zip(LEVELS, spans[name], strict=True))))
        for name in _COLUMNS
        if name in QUANTITIES and QUANTITIES[name].levels == LEVELS and name != "price"
    ]
    lines = [*_COLUMNS.items(), (), *_CELLS.items(), (), *edges]
    add_worksheet(book, "help", ("Column or cell", "What to put in it"), lines)
    book.save(path)
