"""Status, trends and the like on a sheet: how they are read, and which method they choose."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import says

import fishtargets
from fishtargets.advice.routing import choose_methods, or_as_older
from fishtargets.assessment.settings import Settings
from fishtargets.base.columns import IN_WORDS, JUDGED, QUANTITIES
from fishtargets.base.errors import bad_input
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.sheet_writing import sheet_rows

STOCKS = ["snapper", "jobfish", "grouper"]


def read(*others, history=None, **columns):
    return gather([{"stock": STOCKS, **columns}, *others], Reading(), history=history).sheet


def cells(sheet, name):
    return [row.get(name, "") for row in sheet.as_read()]


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Stock status"],
        ["Species", "Status", "SPR", "CPUE trend"],
        ["snapper", "Overfished", 0.18, -0.2],
        ["jobfish", "probably fine", None, 0.1],
        ["grouper", "unknown", "34%", "not assessed"],
        ["TOTAL"],
    ):
        book.active.append(row)
    for cell in ("C3", "D3", "D4"):
        book.active[cell].number_format = "0%"
    book.save(tmp_path / "line.xlsx")
    sheet = gather([tmp_path / "line.xlsx"], Reading()).sheet
    doubt = "fully-fished:0.2 healthy:0.6 lightly-fished:0.2"
    assert cells(sheet, "status") == ["overfished", doubt, ""]
    assert cells(sheet, "spr") == ["18%", "", "34%"]
    assert cells(sheet, "trend") == ["0.8", "", ""]
    [warning] = sheet.warnings
    assert says(warning, "values_left_out")
    assert warning.facts["place"].endswith("row 4, column trend")


@pytest.mark.parametrize(
    ("header", "values", "name", "expected", "warning"),
    [
        (
            "Stock status",
            ["depleted", "active", 3],
            "status",
            ["overfished", "", ""],
            "values_left_out",
        ),
        ("Biomass trend", ["up", 0.7, None], "trend", ["rising", "0.7", ""], None),
        ("Trend (catch rate)", ["up", "", ""], "trend", ["rising", "", ""], None),
        ("Trend (% per year)", [-2, -3, -1], "trend", ["", "", ""], "similar_column"),
        ("Effort trend", ["reduced", "", ""], "effort_trend", ["cut", "", ""], None),
        ("Trend (%)", [-20, 0, 5], "trend", ["0.8", "1", ""], "values_left_out"),
        ("Trend", [-0.2, 0.5, "up"], "trend", ["", "", "rising"], "values_left_out"),
        ("Trend", [0.1, 1, 1], "trend", ["0.1", "1", "1"], "ratio_looks_like_change"),
        ("SPR (%)", [18, "20-30", None], "spr", ["18%", "20%..30%", ""], None),
        ("SPR (%)", [0.18, 0.3, None], "spr", ["", "", ""], "values_left_out"),
        (
            "Steepness",
            [0.1, 0.75, "<0.5"],
            "resilience",
            ["", "0.75", "0.2..0.5"],
            "values_left_out",
        ),
        ("Fishery pressure", [2, 1, "high"], "fishery_pressure", ["2", "1", "high"], None),
    ],
)
def test_what_cannot_be_read_is_left_out(header, values, name, expected, warning):
    sheet = read(**{header: values})
    assert cells(sheet, name) == expected
    assert [each.code for each in sheet.warnings] == [warning] * bool(warning)


@pytest.mark.parametrize(
    "header", ["Catch trend", "Trend (catch)", "Trends", "SPR target", "SPR (target)", "F40%SPR"]
)
def test_a_like_header_is_another_column(header):
    assert not read(**{header: [0.4] * 3}).given(*JUDGED).any()


def test_a_status_beside_a_biomass_is_not_warned_of():
    [warning] = read(Status=["a", "b", "ok"], current_ratio=[1, None, None]).warnings
    assert says(warning, "values_left_out")
    assert warning.facts["values"] == ["'b'"]


def test_they_are_kept_when_joined_and_read_back_when_written():
    words = {"stock": STOCKS, "status": ["fully fished?", "ok", None], "trend": ["-20%", "up", ""]}
    found = gather([{"stock": STOCKS, "revenue": [1, 2, 3]}, pd.DataFrame(words)], Reading())
    again = gather([sheet_rows(found.to_write_out())], Reading()).sheet
    assert cells(again, "trend") == ["0.8", "rising", ""]
    assert again.columns["status"].tolist() == read(**words).columns["status"].tolist()


def test_the_starter_workbook_ends_with_lists_of_words(tmp_path):
    fishtargets.template(out=tmp_path / "stocks.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "stocks.xlsx")["stocks"]
    assert next(sheet.values)[-3:] == IN_WORDS
    lists = [each.formula1 for each in sheet.data_validations.dataValidation[-3:]]
    assert lists == [f'"{",".join(QUANTITIES[name].levels)}"' for name in IN_WORDS]


@pytest.mark.parametrize(
    ("first_row", "method"),
    [
        ({"status": "ok"}, "assessment"),
        ({"trend": "up"}, "assessment"),
        ({"effort_trend": "cut"}, "assessment"),
        ({"spr": 0.3}, "assessment"),
        ({"status": "ok", "current_depletion": 0.4}, "fishery"),
        ({"status": "active"}, "fishery"),
        ({"resilience": "low"}, "fishery"),
        ({"fishery_pressure": 1}, "network"),
        ({"fishery_pressure": 1, "trend": "up"}, "network"),
        ({"fishery_pressure": 1, "status": "ok"}, "assessment"),
        ({"fishery_pressure": 1, "spr": 0.3}, "assessment"),
        ({"fishery_pressure": 1, "current_depletion": 0.4}, "fishery"),
        ({"relative_pressure": 1, "status": "ok"}, "network"),
    ],
)
def test_the_method_that_they_choose(first_row, method):
    columns = {name: [value, None, None] for name, value in first_row.items()}
    assert set(choose_methods(read(**columns), "auto", Settings())) == {"network"}
    for name in ("current_cost_share", "optimum_cost_share"):
        sheet = read(**columns, **{name: [0.6] * 3})
        assert set(choose_methods(sheet, "auto", Settings())) == {method}


def test_a_sheet_that_is_refused_with_them_is_answered_without():
    def answer(sheet):
        if "assessment" in choose_methods(sheet, "auto", Settings()):
            raise bad_input("needed", "something is missing")
        return sheet

    # Joined files have no older reading to go back to.
    sheet = read({"stock": STOCKS, "current_cost_share": [0.6] * 3}, trend=["up"] * 3)
    [warning] = or_as_older(answer, sheet, "auto").warnings
    assert says(warning, "judged_columns_left_out")
    assert warning.facts["columns"] == ["trend"]


def test_a_sheet_of_words_is_advised_on():
    words = {"Status": ["overfished", "ok", "good"], "Trend": ["down", "flat", "up"]}
    stocks = {"stock": STOCKS, **words, "max age": [30, 20, 50], "revenue": [5, 3, 1]}
    assert fishtargets.advise(stocks, current_cost_share=0.7).method == "assessment"
    assert fishtargets.advise(stocks).method == "network"


@pytest.mark.parametrize(
    ("year", "past", "years", "multiples"),
    [
        (None, {2024: 100}, [2024, 2025], [1.25, 1]),
        (2025, {2023: 120, 2024: 100}, [2023, 2024, 2025], [1.5, 1.25, 1]),
        (2025, {2024: 80}, [2024, 2025], [1, 1]),
        (None, {2023: 120, 2024: 80}, [2023, 2024], [1.5, 1]),
        (2024, {2023: 120, 2024: 80}, [2023, 2024], [1.5, 1]),
    ],
)
def test_past_catches_alone_are_multiples_of_the_rows(year, past, years, multiples):
    rows = [{"stock": s, "year": y, "catch": c} for s in STOCKS for y, c in past.items()]
    sheet = read(history=rows, catch=[80] * 3, **({"year": [year] * 3} if year else {}))
    assert not sheet.warnings
    for history in sheet.history:
        assert history.years.tolist() == years
        assert history.catch == pytest.approx(multiples)
        assert np.isnan([history.biomass, history.f]).all()


def test_a_catch_that_did_not_change_is_of_the_same_year_as_the_others():
    rows = [{"stock": stock, "year": 2024, "catch": 100} for stock in STOCKS]
    sheet = read(history=rows, catch=[80, 100, 70])
    assert [history.years.tolist() for history in sheet.history] == [[2024, 2025]] * 3
