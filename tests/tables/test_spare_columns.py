"""A sheet with a spare column is answered as it was before that header had a meaning."""

import pandas as pd
import pytest
from helpers import refused, says

import fishtargets
from fishtargets import InputError
from fishtargets.advice.routing import choose_methods
from fishtargets.assessment.settings import Settings
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.revenues import landed_values

SHEET = ["stock,current_depletion,revenue_share", "cod,0.3,0.7", "ling,0.5,0.3"]
COSTS = {"current_cost_share": 0.7}


@pytest.fixture
def with_column(tmp_path):
    def written(*cells, sheet=SHEET):
        path = tmp_path / "stocks.csv"
        path.write_text("".join(f"{row},{cell}\n" for row, cell in zip(sheet, cells, strict=True)))
        return path

    return written


def codes(said):
    return [each.code for each in said]


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        (("Blim", 500, 900), "spare_columns_left_out"),
        (("draw", 1, 2), None),
        (("iter", "a", "a"), None),
        (("F lower", 0.1, 0.2), "spare_columns_left_out"),
        (("longevity (months)", 200, 300), "spare_columns_left_out"),
        (("SSB,biomass", "5,6", "7,8"), "spare_columns_left_out"),
        (("SSB/SSBmsy", 0.8, 1.4), "spare_columns_left_out"),
        (("Biomass (Mt)", 5, 9), "unreadable_unused_column"),
        (("SSB/SSB0", 0.3, 0.5), "unreadable_unused_column"),
        (("relative_pressure", "see p. 3", ""), "unreadable_unused_column"),
        (("price_per_kg", "ask", "ask"), "unreadable_unused_column"),
        (("StockKeyLabel,Blim", "cod.27,500", "lin.27,900"), "unreadable_unused_column"),
    ],
)
def test_the_advice_is_the_first_releases_and_says_what_was_left_out(with_column, cells, warning):
    advice = fishtargets.advise(with_column(*cells), **COSTS)
    assert advice.method == "fishery"
    assert advice.fisheries[0].effort_change == pytest.approx(-0.47, abs=0.005)
    assert advice.stocks.target_depletion.tolist() == pytest.approx([0.53, 0.69], abs=0.005)
    assert warning in codes(advice.warnings) if warning else not advice.warnings
    assert {"unknown_columns", "similar_column"} & {*codes(advice.notes), *codes(advice.warnings)}


@pytest.mark.parametrize("cells", [("Blim", 500, 900), ("draw", 1, 2), ("Biomass (Mt)", 5, 9)])
def test_other_commands_read_it_as_they_do_the_sheet_without_it(with_column, cells):
    def results(path):
        study = {"model": {"source": path, **COSTS}}
        tested = fishtargets.evaluate(study, replicates=4, years=5)
        assert "unknown_columns" in codes(tested.notes)
        recipe = fishtargets.recipe(around=path, optimum_cost_share=0.4)
        return tested.strategies.to_csv(), recipe

    assert results(with_column(*cells)) == results(with_column("remark", "a", "b"))


@pytest.mark.parametrize(
    ("sheet", "cells", "options", "code"),
    [
        (SHEET, ("Blim", 500, 900), {"method": "assessment"}, "limit_without_scale"),
        (["stock,F,F_MSY,Bmsy", "cod,0.3,0.2,4"], ("SSB (Mt)", 5), {}, "ambiguous_unit"),
        (["stock,SSB,Bmsy,revenue_share", "cod,5,4,1"], ("F", "high"), {}, "not_allowed"),
        (["stock,F,Bmsy,revenue_share", "cod,0.3,4,1"], ("SSB (Mt)", 5), {}, "ambiguous_unit"),
        (["stock,B/B_MSY,revenue_share", "cod,0.5,1"], ("Blim", 5), {}, "limit_without_scale"),
        (["stock,current_ratio,F/FMSY", "cod,0.5,0.5"], ("Blim", 5), {}, "limit_without_scale"),
    ],
)
def test_a_sheet_that_needs_the_column_is_still_refused(with_column, sheet, cells, options, code):
    with pytest.raises(InputError) as caught:
        fishtargets.advise(with_column(*cells, sheet=sheet), **COSTS, **options)
    assert code in caught.value.codes


PRICED = ["stock,current_depletion,catch (t),price", "cod,0.3,100,3000", "ling,0.5,900,2500"]
CURRENCIES = ("Currency", "EUR", "DKK")


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        (SHEET, COSTS),
        (PRICED, COSTS),
        (["stock,catch,price (€/t)", "cod,100,3000", "ling,900,2500"], {}),
        ([f"{SHEET[0]},Blim", f"{SHEET[1]},500", f"{SHEET[2]},900"], COSTS),
    ],
)
def test_currencies_that_differ_are_taken_as_one_with_a_warning(with_column, sheet, options):
    advice = fishtargets.advise(with_column(*CURRENCIES, sheet=sheet), **options)
    without = fishtargets.advise(with_column("remark", "a", "b", sheet=sheet), **options)
    assert advice.stocks.equals(without.stocks)
    assert any(says(each, "taken_as_one_currency", "€", "DKK") for each in advice.warnings)


def test_one_currency_needs_no_warning(with_column):
    advice = fishtargets.advise(with_column("currency", "EUR", "€", sheet=PRICED), **COSTS)
    assert "taken_as_one_currency" not in codes(advice.warnings)


def test_landings_are_not_valued_in_the_first_of_several_currencies(with_column):
    mixed = gather([with_column(*CURRENCIES, sheet=PRICED)], Reading())
    assert landed_values(mixed.sheet) == ([None, None], "")


def test_currencies_that_differ_are_not_joined_or_written_out(with_column, tmp_path):
    path = with_column(*CURRENCIES, sheet=PRICED)
    with refused("mixed_currencies"):
        fishtargets.advise(path, revenue={"stock": ["cod", "ling"], "revenue": [7, 3]}, **COSTS)
    with refused("mixed_currencies"):
        fishtargets.sheet(path, out=tmp_path / "checked.xlsx")


ASSESSED = ["stock,B/B_MSY,F/F_MSY,catch (kg),price", "cod,0.6,1.5,9000,3", "ling,1.2,0.8,4000,2"]


def numbers(sheet, name):
    return [None if each != each else each for each in sheet.columns[name].numbers.tolist()]


@pytest.mark.parametrize(
    "cells",
    [
        ("Year", 2022, "2023/24"),
        ("catch_year,advice_year", "2022,2024", "2021,"),
        ("TAC (t),OFL (t)", "5,6", "7,8"),
        ("f_is_harvest_rate", "yes", "no"),
        ("Year,TAC", "last,n/a", "3,yes"),
        ("TAC (2023),TAC (2024)", "5,6", "7,8"),
    ],
)
def test_years_and_tacs_change_neither_the_method_nor_the_answer(with_column, cells):
    advice = fishtargets.advise(with_column(*cells), **COSTS)
    assert advice.method == "fishery"
    assert advice.fisheries[0].effort_change == pytest.approx(-0.47, abs=0.005)
    assert "spare_columns_left_out" not in codes(advice.warnings)


@pytest.mark.parametrize(
    ("cells", "name", "read", "warning"),
    [
        (("Year", "2023/24", "2021.0"), "year", [2023, 2021], None),
        (("F year", 23, 2021), "f_year", [None, 2021], "values_left_out"),
        (("year", 20233, "2020-2023"), "year", [None, None], "values_left_out"),
        (("Catch/year", 2000, 1900), "catch_year", [None, None], "similar_column"),
        (("Year,year", "2020,2021", "2020,2021"), "year", [None, None], "spare_column_twice"),
        (("TAC", 8000, 0), "tac", [8, 0], None),
        (("TAC (t)", 8, 5), "tac", [8, 5], None),
        (("tac_kg", 8000, ""), "tac", [8, None], None),
        (("OFL (kt)", 0.008, 0.005), "catch_at_f_msy", [8, 5], None),
        (("TAC", "n/a", 5000), "tac", [None, 5], "values_left_out"),
        (("TAC", "yes", "4000..5000"), "tac", [None, None], "values_left_out"),
        (("TAC (%)", 80, 50), "tac", [None, None], "spare_unit_unknown"),
        (("TAC (Mt)", 8, 5), "tac", [None, None], "spare_unit_unknown"),
        (("TAC (fish)", 8, 5), "tac", [None, None], "spare_unit_unknown"),
        (("TAC (t)", 8000, 5), "tac", [8000, 5], "far_from_catch"),
        (("f_is_harvest_rate", "Yes", "partly"), "f_is_harvest_rate", [1, None], "values_left_out"),
    ],
)
def test_what_can_be_read_of_them_is_and_the_rest_is_named(with_column, cells, name, read, warning):
    sheet = gather([with_column(*cells, sheet=ASSESSED)], Reading()).sheet
    assert numbers(sheet, name) == pytest.approx(read)
    assert numbers(sheet, "catch") == [9, 4]
    assert codes(sheet.warnings) == [warning] * bool(warning)
    assert not sheet.status_problems


def test_a_tac_leaves_a_catch_with_no_unit_as_it_is():
    sheet = gather([{"stock": ["cod"], "catch": [900], "TAC (kg)": [800]}], Reading()).sheet
    assert (numbers(sheet, "catch"), numbers(sheet, "tac")) == ([900], [800])
    assert "unit_assumed" in codes(sheet.notes)


def test_a_year_under_another_header_is_chosen_and_selected():
    rows = {"stock": "cod", "Yr": [2021, 2022], "catch": [5, 6]}
    sheet = gather([rows], Reading.of("year=Yr", "year=2022")).sheet
    assert (numbers(sheet, "year"), numbers(sheet, "catch")) == ([2022], [6])
    with refused("stock_repeated", differ_in=["Year"]):
        gather([{"stock": "cod", "Year": [2021, 2022], "catch": [5, 6]}], Reading())


def test_a_worksheet_of_tacs_is_not_taken_for_the_stocks(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for title, column in (("quotas", "TAC"), ("fish", "catch")):
            table = pd.DataFrame({"stock": ["cod"], "Year": 2022, column: 5})
            table.to_excel(book, sheet_name=title, index=False)
    assert numbers(gather([path], Reading()).sheet, "catch") == [5]


def test_each_files_year_dates_its_own_figures():
    status = {"stock": ["cod"], "year": 2021, "B/B_MSY": 0.6, "F/F_MSY": 1.5, "TAC": 5}
    caught = {"stock": ["cod"], "year": 2023, "catch": 4, "TAC": 6}
    sheet = gather([status, caught], Reading()).sheet
    names = ("year", "biomass_year", "f_year", "catch_year", "tac")
    assert [numbers(sheet, name)[0] for name in names] == [None, 2021, 2021, 2023, 5]
    assert codes(sheet.warnings) == ["first_table_used"]


@pytest.mark.parametrize("name", ["stock_elasticity", "price_flexibility"])
def test_a_response_chooses_the_assessment_method_or_is_named_as_unused(with_column, name):
    sheet = gather([with_column(name, 0.7, "")], Reading()).sheet
    assert set(choose_methods(sheet, "auto", Settings.of(**COSTS))) == {"assessment"}
    levels = {"stock": ["cod", "ling"], "catchability": "low", "revenue_share": 0.5, name: 0.7}
    for options, code in (
        ({}, "assessment_columns_unused"),
        ({"optimum_cost_share": 0.5}, "columns_not_used"),
    ):
        assert any(says(w, code, name) for w in fishtargets.advise(levels, **options).warnings)
