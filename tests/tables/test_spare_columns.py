"""A sheet with a spare column is answered as it was before that header had a meaning."""

import pytest
from helpers import refused, says

import fishtargets
from fishtargets import InputError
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
