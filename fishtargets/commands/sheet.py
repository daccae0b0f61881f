"""`sheet`."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fishtargets.base.cells import describe
from fishtargets.base.columns import QUANTITIES, YEAR_COLUMNS
from fishtargets.base.errors import bad_input, check_count
from fishtargets.base.frames import records
from fishtargets.base.settings import whole_number
from fishtargets.commands.docstrings import documented
from fishtargets.reports.result import Outline, Part, Result, TextTable
from fishtargets.reports.saving import kind_of, made_by, remark_rows
from fishtargets.tables.formats.csv_writing import csv_text
from fishtargets.tables.formats.files import FilePath, already_exists, as_path, replacing
from fishtargets.tables.gathering import MOST_AVERAGED, as_sources, gather
from fishtargets.tables.history import HISTORY_WORKSHEET, history_rows
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.sheet_writing import figure_rows, sheet_rows, write_checked_sheet

MOST_STOCKS = 20_000
_SHOWN = {
    "biomass": "biomass",
    "b_msy": "B_MSY",
    "b_trigger": "MSY\nBtrigger",
    "b_lim": "B_lim",
    "current_ratio": "B/B_MSY",
    "current_depletion": "B/B0",
    "f": "F",
    "f_msy": "F_MSY",
    "current_f_fmsy": "F/F_MSY",
    "catch": "catch",
    "revenue": "revenue",
    "price": "price",
}
_STATUS = {"b_msy", "b_trigger", "b_lim", "b0", "current_ratio", "current_depletion"}


@dataclass(frozen=True, kw_only=True, eq=False)
class StockSheet(Result):
    """`stocks` is a sheet that `advise` reads, and `sources` says where each figure came from."""

    stocks: pd.DataFrame
    sources: pd.DataFrame


@documented()
def sheet(
    *files: Source,
    revenue: Source | None = None,
    costs: Source | None = None,
    average_years: int = 1,
    out: FilePath | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> StockSheet:
    """
    Show what is understood from assessments and sheets, and write it as one sheet to check.

    Parameters
    ----------
    *files : table
        ICES or NOAA Stock SMART exports, Stock Synthesis output, or sheets of stocks.
    revenue : table, optional
        A row a stock, with its `revenue` or `price`.
    costs : table, optional
        An economic survey, as `item` and `amount`. It becomes the workbook's survey.
    average_years : int
        Take the mean of this many of the latest estimated years.
    out : path, optional
        A new .xlsx workbook, or a .csv of the stocks alone. An existing file is never replaced.
    where : str or list of str
        Use only the rows that meet this, such as "stock=cod*|had*". Repeatable.

    Returns
    -------
    StockSheet
        A row a stock, and the source of each figure.

    Examples
    --------
    >>> export = {"FishStock": "cod", "Year": [2020, 2021], "SSB": [39, 38], "F": [0.45, None]}
    >>> sheet(export).sources[["figure", "value", "source"]]
        figure  value                source
    0  biomass  38.00  the table, SSB, 2021
    1        f   0.45    the table, F, 2020
    """
    whole_number("average_years", average_years, 1, MOST_AVERAGED)
    kind = None if out is None else kind_of(out, "xlsx", "csv")
    if out is not None and as_path("out", out).exists():
        raise already_exists(out)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding, worksheet=worksheet)
    found = gather(
        as_sources(files), reading, revenue=revenue, costs=costs, average_years=average_years
    )
    check_count(found.sheet.source, len(found.sheet), MOST_STOCKS, "stocks")
    read, survey = found.to_write_out(), found.survey
    if survey and kind == "csv":
        raise bad_input(
            "conflict", "a .csv has no room for the survey. Write an .xlsx, or leave out costs"
        )
    if kind == "csv":
        read.warn("history_not_kept", [stock.name for stock in read.stocks if stock.past])
    assessed = sum(bool(stock.figures.keys() & _STATUS) for stock in read.stocks)
    summary = {"Stocks": f"{len(read.stocks):,}, of which {assessed:,} have a known status."}
    if survey:
        full, variable = (survey.accounts.cost_share(fixed) for fixed in (True, False))
        summary["Cost share"] = f"{full:.0%} with fixed and capital costs, {variable:.0%} without."
    shown = {
        heading: [
            describe(QUANTITIES[name], stock.figures[name].cell) if name in stock.figures else ""
            for stock in read.stocks
        ]
        for name, heading in _SHOWN.items()
    }
    shown = {"stock": [stock.name for stock in read.stocks]} | shown
    shown["unit of\nbiomass"] = [stock.biomass_unit for stock in read.stocks]
    table = TextTable.filled(shown, ("stock", "unit of\nbiomass"))
    remark = "The main figures. --out writes all of them, with the source of each."
    stocks = pd.DataFrame(sheet_rows(read))
    result = StockSheet(
        stocks=stocks.astype({name: "Int64" for name in YEAR_COLUMNS if name in stocks}),
        sources=pd.DataFrame(figure_rows(read), columns=["stock", "figure", "value", "source"]),
        summary=summary,
        warnings=[*read.warnings, *(survey.warnings if survey else ())],
        notes=[*read.notes, *(survey.notes if survey else ())],
        provenance=made_by(files=read.source, average_years=average_years),
        _outline=Outline("Stocks", "stocks", [Part("", table, remark=remark)]),
    )
    if out is not None:
        with replacing(out) as path:
            if kind == "csv":
                path.write_bytes(csv_text(records(result.stocks)).encode("utf-8-sig"))
            else:
                tables = {
                    HISTORY_WORKSHEET: history_rows(read),
                    "sources": records(result.sources),
                    "notes": remark_rows(result),
                }
                write_checked_sheet(path, records(result.stocks), survey, tables)
    return result
