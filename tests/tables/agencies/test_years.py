"""Exports keep each figure's year, and their past, through to a checked sheet."""

import numpy as np
import pandas as pd
import pytest
from helpers import says, shared_data

import fishtargets
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading

NAN = np.nan
ICES = """\
FishStock,AssessmentYear,Year,StockSize,StockSizeUnits,FishingPressure,Landings,Discards,Blim,FMSY
had.x,2025,2022,50,kt,0.4,9000,,30,0.24
had.x,2025,2023,80,kt,0.3,6000,2000,30,0.24
had.x,2025,2024,90,kt,0.2,3000,1000,30,0.24
had.x,2025,2025,100,kt,0.25,5000,,30,0.24
had.x,2025,2026,300,kt,,,,30,0.24
cod.x,2024,2012,90,kt,0.2,20000,,60,0.25
cod.x,2024,2023,,kt,,900,,60,0.25
"""
SYNTHESIS = """\
#V3.30.22;_safe
ling_data.ss #_DataFile
#_Derived_Quantities
#_F Basis= _abs_F;_with_F=Exploit(bio)
SSB_Virgin 1000 50
SSB_2021 600 30
SSB_2022 450 30
SSB_2023 300 30
SSB_2024 500 90
F_2021 0.1 0.01
F_2022 0.2 0.04
F_2023 0.05 0.01
F_2024 0.08 0.01
#_Mgmt_Quantity
annF_SPR 0.12 0.01
SSB_MSY 250 20
annF_MSY 0.16 0.01
ForeCatch_2023 30 1
ForeCatch_2024 40 1
OFLCatch_2023 95 1
OFLCatch_2024 80 1
TotCatch_2021 35 0.0
TotCatch_2022 70 0.0
TotCatch_2023 30 0.0
"""
YEARS = ("biomass_year", "f_year", "catch_year", "advice_year")


def read(*files, **options):
    return gather(files, Reading(), **options).sheet


def years(sheet, row=0):
    return pytest.approx([sheet.columns[name].numbers[row] for name in YEARS], nan_ok=True)


def table(history):
    rows = np.array([history.years, history.biomass, history.f, history.catch])
    return pytest.approx(rows, nan_ok=True)


def test_an_ices_export_has_its_years_and_no_forecast(write):
    sheet = read(write(ICES))
    assert years(sheet) == [2025, 2024, 2024, 2026]
    assert years(sheet, 1) == [2012, 2012, 2023, 2025]
    # The catch of 2022 lacks its discards.
    expected = [[2022, 2023, 2024, 2025], [0.5, 0.8, 0.9, 1], [2, 1.5, 1, NAN], [NAN, 2, 1, NAN]]
    assert np.array(expected) == table(sheet.history[0])
    assert not sheet.given("f_is_harvest_rate").any()


def test_a_mean_is_dated_by_its_last_year(write):
    sheet = read(write(ICES), average_years=2)
    assert years(sheet) == [2025, 2024, 2024, 2026]
    assert sheet.history[0].averaged == 2
    assert sheet.history[0].f[:3].tolist() == pytest.approx([1.6, 1.2, 0.8])


@pytest.mark.parametrize(
    ("size", "pressure", "is_rate"),
    [
        ("SSB", "F", False),
        ("SSB/SSBmsy", "F/Fmsy", False),
        ("B/Bmsy", "F/Fmsy", True),
        ("UWTV_index", "HR", True),
        ("Biomass index", "F", True),
        ("SSB", "Harvest rate", True),
    ],
)
def test_ices_says_when_f_is_a_harvest_rate(size, pressure, is_rate):
    export = {"FishStock": "x", "Year": [2020], "StockSize": 5, "FishingPressure": 0.1, "FMSY": 0.2}
    sheet = read(export | {"StockSizeDescription": size, "FishingPressureDescription": pressure})
    assert sheet.given("f_is_harvest_rate")[0] == is_rate


def test_stock_synthesis_has_its_years_and_no_forecast(write):
    sheet = read(write(SYNTHESIS, "ss_summary.sso"))
    assert years(sheet) == [2023, 2022, 2022, 2024]
    expected = [[2021, 2022, 2023], [2, 1.5, 1], [0.5, 1, NAN], [0.5, 1, NAN]]
    assert np.array(expected) == table(sheet.history[0])
    counted = read(write(SYNTHESIS.replace("_202", "_2"), "ss_summary.sso"))
    assert (years(counted), counted.history) == ([NAN] * 4, ())


@pytest.mark.parametrize(
    ("old", "new", "catch"),
    [
        ("", "", 80),
        ("OFLCatch_2024 80", "OFLCatch_2024 60", NAN),
        ("annF_MSY 0.16 ", "annF_MSY 0.163 ", 80),
        ("annF_SPR 0.12 0.01\nSSB_MSY 250 20\nannF_MSY 0.16", "annF_SPR 0.16\nannF_MSY 0.163", NAN),
        ("F_2024 0.08 0.01\n", "", NAN),
    ],
)
def test_the_ofl_is_taken_only_if_it_is_the_catch_at_f_msy(write, old, new, catch):
    sheet = read(write(SYNTHESIS.replace(old, new), "ss_summary.sso"))
    assert sheet.columns["catch_at_f_msy"].numbers[0] == pytest.approx(catch, nan_ok=True)


def test_a_real_report_and_its_summary_have_the_same_past():
    folder = shared_data("assessments/petrale")
    report, summary = (read(folder / name) for name in ("Report.sso", "ss_summary.sso"))
    assert years(report) == [2023, 2022, 2022, 2024]
    assert report.history[0].catch == pytest.approx(summary.history[0].catch, 1e-3, nan_ok=True)


def test_stock_smart_has_the_years_that_it_gives():
    row = {"Stock Name": "Cod", "Assessment Year": 2024, "B Year": 2023, "F Year": 2022}
    row |= {"Estimated B": 2, "B Unit": "Metric Tons", "Estimated F": 0.3, "F Unit": "Average F"}
    assert years(read([row])) == [2023, 2022, NAN, NAN]
    assert years(read([row | {"F Unit": "Metric Tons"}])) == [2023, NAN, 2022, NAN]


def test_a_sheet_beside_an_export_leaves_its_years_and_past(write):
    sheet = read({"stock": ["had.x"], "year": 2019, "price": 2}, write(ICES))
    assert years(sheet) == [2025, 2024, 2024, 2026]
    assert (sheet.history[0].biomass[0], sheet.given("year").any()) == (0.5, False)


@pytest.mark.parametrize("count", [1, 2])
def test_a_checked_workbook_reads_back_with_its_history(write, tmp_path, count):
    path, out = write(ICES), tmp_path / "checked.xlsx"
    written = fishtargets.sheet(path, average_years=count, out=out)
    assert tuple(written.stocks.columns[-4:]) == YEARS
    first, again = read(path, average_years=count), read(out)
    assert years(again) == [2025, 2024, 2024, 2026]
    own = again.history[0]
    assert np.array([own.years, own.biomass, own.f, own.catch]) == table(first.history[0])
    assert (own.averaged, again.warnings) == (count, ())


def test_a_checked_csv_has_the_years_and_says_what_it_lacks(write, tmp_path):
    written = fishtargets.sheet(write(ICES), out=tmp_path / "checked.csv")
    assert says(written.warnings[-1], "history_not_kept", "had.x")
    assert pd.read_csv(tmp_path / "checked.csv", dtype=str).f_year.tolist() == ["2024", "2012"]
