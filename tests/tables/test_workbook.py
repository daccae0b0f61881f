"""Workbooks are written with XlsxWriter, so that the reader is not tested against its own kind."""

import datetime
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest
import xlsxwriter

import fishtargets
from fishtargets import InputError
from fishtargets.base.vocabulary import LEVELS
from fishtargets.tables.reader import Reading
from fishtargets.tables.stocks import read_sheet

ROWS = [
    ["Stock", "Growth", "Catchability", "Capacity (t)", "Revenue share"],
    ["Églefin", 1.234, 2, 16086, 0.33],
    ["鱈", 0.15, 2, "N/A", 0.075],
]
CLEAN = (
    "stock,growth,catchability,capacity,revenue_share\nÉglefin,1.234,2,16086,33%\n鱈,0.15,2,,7.5%"
)


@pytest.fixture
def workbook(tmp_path):
    @contextmanager
    def make(top=0, left=0):
        with xlsxwriter.Workbook(make.path) as book:
            sheet = book.add_worksheet("Stocks")
            for number, row in enumerate(ROWS):
                sheet.write_row(top + number, left, row)
            yield book, sheet

    make.path = tmp_path / "book.xlsx"
    return make


def styled(book, pattern):
    return book.add_format({"num_format": pattern})


CHANGES = {
    "plain": lambda book, sheet: None,
    "percent format": lambda book, sheet: sheet.write("E3", 0.075, styled(book, "0%")),
    "percent label": lambda book, sheet: sheet.write("E2", 33, styled(book, '0"%"')),
    "numbers as text": lambda book, sheet: sheet.write_string("B3", " 0,15 "),
    "formula": lambda book, sheet: sheet.write_formula("E2", "=1-0.67", None, 0.33),
    "not available": lambda book, sheet: sheet.write_formula("D3", "=NA()", None, "#N/A"),
    "merged down": lambda book, sheet: sheet.merge_range("C2:C3", 2, book.add_format()),
    "totals": lambda book, sheet: sheet.write_row(
        "A5", ["TOTAL", None, None, 16086, "=SUM(E2:E3)"]
    ),
    "far empty cell": lambda book, sheet: sheet.write_blank("XFD900000", None, styled(book, "0")),
    "cover sheet": lambda book, sheet: book.add_worksheet("Cover").write("A1", "Stock"),
}


@pytest.mark.parametrize("kind", CHANGES)
def test_an_ordinary_workbook_gives_the_clean_result(workbook, write, kind):
    with workbook() as opened:
        CHANGES[kind](*opened)
    assert read_sheet(workbook.path).as_read() == read_sheet(write(CLEAN)).as_read()


def test_titles_margins_and_standard_input(workbook, write, run_json):
    with workbook(top=3, left=1) as (book, sheet):
        sheet.merge_range("A1:F2", "Stock review", book.add_format())
    assert list(read_sheet(workbook.path).rows) == [5, 6]
    piped = run_json("advise", "-", stdin=workbook.path.read_bytes())
    assert piped["stocks"] == run_json("advise", write(CLEAN))["stocks"]


def test_a_choice_of_worksheets_is_the_users(workbook):
    with workbook() as (book, _):
        other = book.add_worksheet("Last year")
        other.write_row("A1", ["stock", "growth"])
        other.write_row("A2", ["ling", "low"])
    with pytest.raises(InputError, match=r"'Stocks' and 'Last year'.*--worksheet"):
        read_sheet(workbook.path)
    assert list(read_sheet(workbook.path, Reading(worksheet="last year")).stocks) == ["ling"]
    with pytest.raises(InputError, match="Did you mean 'stocks'"):
        read_sheet(workbook.path, Reading(worksheet="stoks"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda b, s: s.write("B2", datetime.date(2026, 5, 10), styled(b, "d-mmm")),
            "a date or time",
        ),
        (lambda b, s: s.write_formula("B2", "=1/0", None, "#DIV/0!"), "#DIV/0!"),
        (lambda b, s: s.write_formula("B2", "=1/5", None, ""), "no saved result"),
        (lambda b, s: s.write("B2", True), "'True'"),
        (lambda b, s: s.write_string("B2", "1,234"), "--decimal"),
    ],
)
def test_a_cell_that_is_not_what_it_seems_is_named(workbook, change, message):
    with workbook() as opened:
        change(*opened)
    with pytest.raises(InputError, match=f"row 2, column growth.*{message}"):
        read_sheet(workbook.path)


def test_hidden_rows_are_read_with_a_warning(workbook):
    with workbook() as (_, sheet):
        sheet.set_row(2, options={"hidden": True})
    read = read_sheet(workbook.path)
    assert len(read) == 2
    assert "hidden rows" in read.warnings[0]


def test_damaged_and_oversized_workbooks_are_refused(workbook, write):
    with workbook():
        pass
    with pytest.raises(InputError, match="not a readable xlsx"):
        read_sheet(write(workbook.path.read_bytes()[:2000], "cut.xlsx"))
    with zipfile.ZipFile(workbook.path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(101_000_000))
    with pytest.raises(InputError, match="unpacks to more than the limit of 100 MB"):
        read_sheet(workbook.path)


def test_the_template_offers_levels_and_reads_back(run, tmp_path):
    run("template")
    assert "no rows" in run("advise", "stocks.xlsx", code=2).stderr
    assert "already exists" in run("template", code=2).stderr
    book = openpyxl.load_workbook("stocks.xlsx")
    lists = [rule for rule in book["stocks"].data_validations.dataValidation if rule.type == "list"]
    assert [rule.formula1.strip('"').split(",") for rule in lists] == [list(LEVELS)] * 4
    assert any("under 0.12" in str(text) for _, text in book["help"].values)

    fishtargets.template(out=tmp_path / "filled.xlsx", example=True)
    assert (
        read_sheet(tmp_path / "filled.xlsx").as_read()
        == read_sheet(fishtargets.example()).as_read()
    )
