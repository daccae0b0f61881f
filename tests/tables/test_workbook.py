"""Workbooks are written with XlsxWriter, so that the reader is not tested against its own kind."""

import datetime
import re
import zipfile
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from helpers import refused, says

import fishtargets
from fishtargets import InputError
from fishtargets.base.vocabulary import LEVELS, PRESSURE_WORDS, STATUS_WORDS
from fishtargets.tables.reading.reader import Reading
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
    with refused("several_worksheets", "'Stocks'", "'Last year'", "--worksheet"):
        read_sheet(workbook.path)
    assert list(read_sheet(workbook.path, Reading(worksheet="last year")).stocks) == ["ling"]
    with refused("not_allowed", "'stocks'", name="worksheet"):
        read_sheet(workbook.path, Reading(worksheet="stoks"))


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        (
            lambda b, s: s.write("B2", datetime.date(2026, 5, 10), styled(b, "d-mmm")),
            refused("not_allowed", "a date or time", rows=[2], column="growth"),
        ),
        (
            lambda b, s: s.write_formula("B2", "=1/0", None, "#DIV/0!"),
            refused("not_allowed", "#DIV/0!", rows=[2], column="growth"),
        ),
        (
            lambda b, s: s.write_formula("B2", "=1/5", None, ""),
            refused("uncalculated", rows=[2], column="growth"),
        ),
        (
            lambda b, s: s.write("B2", True),
            refused("not_allowed", "'True'", rows=[2], column="growth"),
        ),
        (
            lambda b, s: s.write_string("B2", "1,234"),
            refused("ambiguous_number", "--decimal", rows=[2], column="growth"),
        ),
    ],
)
def test_a_cell_that_is_not_what_it_seems_is_named(workbook, change, refusal):
    with workbook() as opened:
        change(*opened)
    with refusal:
        read_sheet(workbook.path)


def test_hidden_rows_are_read_with_a_warning(workbook):
    with workbook() as (_, sheet):
        sheet.set_row(2, options={"hidden": True})
    read = read_sheet(workbook.path)
    assert len(read) == 2
    assert says(read.warnings[0], "hidden_cells")


def test_damaged_and_oversized_workbooks_are_refused(workbook, write):
    with workbook():
        pass
    with refused("damaged", "not a readable xlsx"):
        read_sheet(write(workbook.path.read_bytes()[:2000], "cut.xlsx"))
    with zipfile.ZipFile(workbook.path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(101_000_000))
    with refused("too_large", "100"):
        read_sheet(workbook.path)


@pytest.mark.parametrize("cell", ["E2", "A2", "B1"])
def test_a_formula_that_was_never_calculated_is_not_read_as_zero(workbook, cell):
    with workbook() as (_, sheet):
        sheet.write_formula(cell, "=1-0.67")
    with refused("uncalculated", rows=[int(cell[1])]):
        read_sheet(workbook.path)


def rewritten(path, *changes):
    """The workbook, with these pieces of its XML replaced."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            for old, new in changes:
                content = re.sub(old, new, content)
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("stored", "share"),
    [
        (b'<c r="E2" t="str"><f>1-1</f></c>', None),  # As R's openxlsx writes it.
        (b'<c r="E2"><f>1-1</f><v/></c>', None),  # As openpyxl does.
        (b'<c r="E2"><f t="shared" si="0"/></c>', None),
        (b'<c r="E2"><f>1-1</f><v>0</v></c>', "0%"),
        (b'<c r="E2" t="str"><f>""</f><v></v></c>', ""),
    ],
)
def test_a_result_of_zero_or_blank_is_told_from_no_result(workbook, stored, share):
    with workbook():
        pass
    path = rewritten(workbook.path, (b' fullCalcOnLoad="1"', b""), (rb'<c r="E2".*?</c>', stored))
    if share is None:
        with refused("uncalculated", rows=[2], column="revenue_share"):
            read_sheet(path)
    else:
        assert read_sheet(path).as_read()[0]["revenue_share"] == share


def test_a_footnote_set_as_a_superscript_is_no_digit(workbook):
    with workbook() as (book, sheet):
        sheet.write_rich_string("D2", "16086", book.add_format({"font_script": 1}), "2")
    read = read_sheet(workbook.path)
    assert read.columns["capacity"].numbers[0] == 16086
    assert says(read.warnings[0], "footnote_left_out")


def test_a_superscript_within_the_worksheet_is_no_digit_either(workbook):
    with workbook():
        pass
    runs = (
        '<r><t>16086</t></r><r><rPr><vertAlign val="superscript"/><sz val="9"/></rPr><t>2</t></r>'
    )
    cell = f'<c r="D2" t="inlineStr"><is>{runs}</is></c>'.encode()
    path = rewritten(workbook.path, (rb'<c r="D2".*?</c>', cell))
    assert read_sheet(path).columns["capacity"].numbers[0] == 16086


def test_a_line_break_in_a_name_is_a_space(workbook):
    with workbook() as (_, sheet):
        sheet.write("A2", "Pink\r\nling\r")
    assert read_sheet(workbook.path).stocks[0] == "Pink ling"


def test_strict_open_xml_is_read(workbook, write):
    with workbook():
        pass
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    path = rewritten(workbook.path, (usual, rb"http://purl.oclc.org/ooxml/\1/"))
    assert read_sheet(path).as_read() == read_sheet(write(CLEAN)).as_read()


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_xls_and_ods_are_read_as_xlsx_is(write, kind):
    """
    LibreOffice saved these. Stocks has a title, percent formats, formulas, merged cells, a
    superscript, a comment, a hidden row and a total.
    """
    path = Path(__file__).parent / "workbooks" / f"stocks.{kind}"
    read = read_sheet(path, Reading(worksheet="Stocks"))
    assert read.as_read() == read_sheet(write(CLEAN)).as_read()
    assert list(read.rows) == [4, 5]
    assert [said.code for said in read.warnings] == ["hidden_cells", "footnote_left_out"]
    with pytest.raises(InputError) as caught:
        read_sheet(path, Reading(worksheet="Faults"))
    assert re.search(r"(?s)row 2.*a date or time.*row 3.*#DIV/0!.*row 4.*'True'", str(caught.value))
    with refused("several_worksheets", "'Stocks'", "'Faults'"):
        read_sheet(path)
    with refused("damaged", "not a readable"):
        read_sheet(write(path.read_bytes()[:1500], f"cut.{kind}"))


def test_the_template_offers_levels_and_reads_back(run, tmp_path):
    run("template")
    assert "no rows" in run("advise", "stocks.xlsx", code=2).stderr
    assert "already exists" in run("template", code=2).stderr
    book = openpyxl.load_workbook("stocks.xlsx")
    lists = [rule for rule in book["stocks"].data_validations.dataValidation if rule.type == "list"]
    offered = [tuple(rule.formula1.strip('"').split(",")) for rule in lists]
    in_words = [STATUS_WORDS, ("falling", "steady", "rising"), ("cut", "steady", "risen")]
    assert offered == [*[LEVELS] * 4, PRESSURE_WORDS, LEVELS, *in_words]
    assert any("under 0.12" in str(text) for _, text in book["help"].values)

    fishtargets.template(out=tmp_path / "filled.xlsx", example=True)
    assert (
        read_sheet(tmp_path / "filled.xlsx").as_read()
        == read_sheet(fishtargets.example()).as_read()
    )
