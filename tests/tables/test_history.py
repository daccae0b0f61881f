"""A history is read as multiples of the figures on each stock's row, or says why it is not."""

import numpy as np
import pandas as pd
import pytest
from helpers import refusal, refused, says, shared_data

import fishtargets
from fishtargets.advice.routing import choose_methods
from fishtargets.assessment.settings import Settings
from fishtargets.commands.example import example_history
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.revenues import landed_values

NAN = np.nan
ROW = {"biomass (t)": 400, "b_msy": 800, "f": 0.2, "f_msy": 0.25, "catch (t)": 80, "price": 3}
PAST = """\
stock,year,SSB (t),F,catch (t)
cod,2021,500,0.2,80
cod,2018,800,0.4,200
Cod,2022,400,,
cod,2020,600,,120
"""


def sheet_with(history, row=ROW, where=(), **more):
    return gather([[{"stock": "cod", **row, **more}]], Reading.of((), where), history=history).sheet


def past(years=(2020, 2021, 2022), **columns):
    return {"stock": "cod", "year": list(years), **columns}


def years_of(sheet):
    return [sheet.columns[f"{name}_year"].numbers[0] for name in ("biomass", "f", "catch")]


def codes(said):
    return [each.code for each in said]


def close(values):
    return pytest.approx(values, nan_ok=True)


def test_unsorted_rows_with_gaps_become_multiples_by_year(write):
    sheet = sheet_with(write(PAST, "past.csv"))
    [history] = sheet.history
    assert history.years.tolist() == [2018, 2019, 2020, 2021, 2022]
    assert history.biomass.tolist() == close([2, NAN, 1.5, 1.25, 1])
    assert history.f.tolist() == close([2, NAN, NAN, 1, NAN])
    assert history.catch.tolist() == close([2.5, NAN, 1.5, 1, NAN])
    assert years_of(sheet) == [2022, 2021, 2021]
    assert not sheet.warnings
    assert "years_from_history" in codes(sheet.notes)


@pytest.mark.parametrize(
    ("biomass", "year", "warnings"),
    [
        ([800, 600, 404], 2022, []),
        ([800, 600, 420], 2023, []),
        ([800, 400, 500], 2023, ["year_in_doubt"]),
    ],
)
def test_an_undated_row_is_of_the_last_year_only_if_it_repeats_it(biomass, year, warnings):
    sheet = sheet_with(past(biomass=biomass))
    assert years_of(sheet) == close([year, NAN, NAN])
    assert sheet.history[0].years[-1] == year
    assert sheet.history[0].biomass[[0, -1]].tolist() == pytest.approx([2, 1], abs=0.011)
    assert codes(sheet.warnings) == warnings


@pytest.mark.parametrize(
    ("row", "columns"),
    [
        (ROW, {"biomass (kg)": [8e5, 6e5, 4e5]}),
        (ROW, {"biomass": [0.8, 0.6, 0.4], "unit": "kt"}),
        (ROW, {"B/B_MSY": [1, 0.75, 0.5]}),
        (ROW | {"b0": 2000}, {"B/B0 (%)": [40, 30, 20]}),
        (ROW | {"msy_depletion": 0.4}, {"B/B0": [0.4, 0.3, 0.2]}),
        ({"B/B_MSY": 0.5, "b_msy": 800}, {"biomass": [800, 600, 400]}),
        ({"B/B0": 0.2, "msy_depletion": 0.4}, {"B/B_MSY": [1, 0.75, 0.5]}),
        ({"B/B_MSY": "0.4..0.6"}, {"B/B_MSY": [1, 0.75, 0.5]}),
        ({"B/B_MSY": 0.5, "year": 2022}, {"biomass": [80, 60, 40]}),
        (ROW | {"year": 2022}, {"biomass (kg/tow)": [8, 6, 4]}),
    ],
)
def test_any_measure_or_unit_gives_the_same_multiples(row, columns):
    sheet = sheet_with(past(**columns), row)
    assert sheet.history[0].years.tolist() == [2020, 2021, 2022]
    assert sheet.history[0].biomass.tolist() == pytest.approx([2, 1.5, 1])
    assert not sheet.warnings


def test_f_over_f_msy_is_set_against_f():
    history = sheet_with(past(**{"F/F_MSY": [1.6, 0, 0.8]})).history[0]
    assert history.f.tolist() == pytest.approx([2, 0, 1])


@pytest.mark.parametrize(
    ("row", "biomass", "warning", "multiples"),
    [
        (ROW | {"year": 2022}, [880, 660, 440], None, [2.2, 1.65, 1.1]),
        (ROW | {"year": 2022}, [1000, 750, 500], "history_disagrees", [2, 1.5, 1]),
        (ROW | {"year": 2021}, [800, 400, 900], "history_after_row", [2, 1]),
        (ROW | {"year": 2019}, [800, 600, 400], "history_after_row", None),
        (ROW, [800, 0, 400], "zero_as_blank", [2, NAN, 1]),
        (ROW, [80_000, 600, 400], "history_leaps", [200, 1.5, 1]),
        ({"B/B_MSY": 0.5}, [800, 600, 400], "history_not_comparable", None),
        ({"B/B_MSY": 0.5, "year": 2023}, [800, 600, 400], "history_not_comparable", None),
    ],
)
def test_what_does_not_fit_the_row_is_warned_of(row, biomass, warning, multiples):
    sheet = sheet_with(past(biomass=biomass), row)
    assert codes(sheet.warnings) == [warning] * bool(warning)
    assert (sheet.history[0].biomass.tolist() if sheet.history else None) == close(multiples)


def test_a_closed_fishery_has_no_multiples_of_its_catch():
    sheet = sheet_with(past(biomass=[800, 600, 400], catch=[9, 5, 0]), **{"catch (t)": 0})
    assert says(sheet.warnings[0], "history_of_zero", "cod")
    assert np.isnan(sheet.history[0].catch).all()


def test_a_price_is_of_a_tonne_if_the_catch_is_the_historys(write):
    sheet = sheet_with(write(PAST, "past.csv"), {"B/B_MSY": 0.5, "price (€/kg)": 3})
    assert landed_values(sheet) == ([80 * 3000], "€")


def test_a_row_takes_the_latest_of_what_it_lacks(write):
    sheet = sheet_with(write(PAST, "past.csv"), {"b_msy (t)": 800, "f_msy": 0.25})
    assert [sheet.columns[name].numbers[0] for name in ("biomass", "f", "catch")] == [400, 0.2, 80]
    assert years_of(sheet) == [2022, 2021, 2021]
    assert (sheet.units["catch"], sheet.biomass_unit[0], sheet.warnings) == ("t", "t", ())
    with refused("mixed_units", rows=[3], column="biomass"):
        sheet_with(past(**{"biomass (eggs)": [3, 2, 1]}), {"b_msy (t)": 800})


@pytest.mark.parametrize(
    ("old", "new", "refuses"),
    [
        ("2018", "2020", refusal("repeated", "2020", rows=[3, 5], column="year", file="past.csv")),
        ("2018", "18", refusal("out_of_range", rows=[3], column="year")),
        ("2018", "", refusal("not_allowed", rows=[3], column="year")),
        ("0.4", "-0.4", refusal("not_allowed", rows=[3], column="f")),
        ("800", "700..900", refusal("not_allowed", rows=[3], column="biomass")),
        ("year", "when", refusal("missing_column", name="year")),
        ("SSB (t),F,catch (t)", "x,y,z", refusal("missing_column", name="biomass")),
        (
            "SSB (t)",
            "SSB (kg)",
            refusal("history_out_of_scale", "'cod'", rows=[4], column="biomass"),
        ),
        ("SSB (t)", "SSB (over B_MSY)", refusal("wrong_unit")),
        ("od,", "ling,", refusal("no_stock_matched", file="past.csv")),
    ],
)
def test_faults_name_their_file_row_and_column(write, old, new, refuses):
    with refuses():
        sheet_with(write(PAST.replace(old, new), "past.csv"))


def test_a_history_may_not_be_of_any_length(monkeypatch):
    monkeypatch.setattr("fishtargets.tables.history.MOST_ROWS", 2)
    with refused("too_many", most=2):
        sheet_with(past(biomass=[800, 600, 400]))


def test_stocks_in_one_table_alone_are_named_and_fisheries_kept_apart():
    stocks = {"fishery": ["n", "s", "s"], "stock": ["cod", "cod", "pink ling"], "B/B_MSY": 0.5}
    history = {"fishery": ["s", "n", "s"], "stock": ["cod", "cod", "pink lnig"], "year": 2020}
    sheet = gather([stocks], Reading(), history=history | {"B/B_MSY": [1, 2, 3]}).sheet
    assert [each and each.biomass.tolist() for each in sheet.history] == [[4, 1], [2, 1], None]
    assert says(sheet.warnings[0], "history_not_matched", "'pink lnig'", "'pink ling'")
    assert any(says(note, "stocks_without_history", "pink ling") for note in sheet.notes)


def test_choosing_the_sheets_year_does_not_cut_the_history(write):
    path = write(PAST, "past.csv")
    sheet = gather([path], Reading.of((), "year=2021"), history=path).sheet
    assert sheet.history[0].biomass.tolist() == close([1.6, NAN, 1.2, 1])
    assert sheet_with(path, where="history: year>2019").history[0].years[0] == 2020


def test_a_workbook_is_read_with_its_own_history(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame(past(biomass=[800, 600, 400])).to_excel(
            book, sheet_name="History", index=False
        )
        pd.DataFrame([{"stock": "cod", **ROW}]).to_excel(book, sheet_name="fish", index=False)
    assert gather([path], Reading()).sheet.history[0].biomass.tolist() == [2, 1.5, 1]
    chosen = gather([path], Reading(worksheet="fish")).sheet
    assert (chosen.history, codes(chosen.warnings)) == ((), ["history_worksheet_unused"])
    both = gather([path], Reading(worksheet="fish"), history=path).sheet
    assert (both.history[0].biomass.tolist(), both.warnings) == ([2, 1.5, 1], ())


def test_a_history_chooses_the_assessment_method_or_is_named_as_unused():
    history, row = past(**{"B/B0": [0.6, 0.5, 0.4]}), {"B/B0": 0.4, "revenue_share": 1}
    methods = choose_methods(sheet_with(history, row), "auto", Settings.of(current_cost_share=0.6))
    assert methods.tolist() == ["assessment"]
    advice = fishtargets.advise([{"stock": "cod", **row}], history=history, method="network")
    assert "assessment_columns_unused" in codes(advice.warnings)


def test_the_command_records_its_history_and_never_writes_over_it(write, run):
    stocks, path = write("stock,b_msy,f_msy,price\ncod,800,0.25,3\n"), write(PAST, "past.csv")
    options = {"history": path, "current_cost_share": 0.6, "years": 2, "exact": True}
    advice = fishtargets.advise(stocks, **options)
    assert (advice.stocks.current_ratio[0], advice.provenance["history"]) == (0.5, str(path))
    run("advise", stocks, "--history", path, "--out", path, code=2)
    assert path.read_text() == PAST


def test_the_north_sea_example_has_its_last_ten_years():
    stocks, history = fishtargets.example("north-sea"), example_history("north-sea")
    sheet = gather([stocks], Reading(), history=history).sheet
    assert not sheet.warnings + sheet.notes
    for name, own in zip(sheet.stocks, sheet.history, strict=True):
        assert own.years[[0, -1]].tolist() == ([2011, 2021] if name == "Cod" else [2012, 2022])
        assert (own.biomass[-1], own.f[-2], own.catch[-2]) == (1, 1, 1)


def test_the_examples_history_is_that_of_ices():
    export = pd.read_csv(shared_data("assessments/ices_sag_north_sea_2022.csv"))
    ours = example_history("north-sea").set_index("stock").astype(float)
    for name, key in {"Cod": "cod.27.47d20", "Haddock": "had.27.46a20"}.items():
        theirs = export[export.FishStock == key].set_index("Year").loc[ours.year[name]]
        assert ours["biomass (t)"][name].tolist() == pytest.approx(list(theirs.StockSize), abs=0.5)
        assert ours.f[name].tolist()[:-1] == pytest.approx(
            list(theirs.FishingPressure)[:-1], rel=0.005
        )
