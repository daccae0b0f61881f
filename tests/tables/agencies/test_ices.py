"""Made-up exports with ICES's headers, and the real one where it is at hand."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import refused, says, shared_data

import fishtargets

DOWNLOAD = """\
AssessmentKey,AssessmentYear,FishStock,Purpose,Year,StockDescription,Low_StockSize,StockSize,\
High_StockSize,StockSizeDescription,StockSizeUnits,CatchesLadingsUnits,Landings,Catches,Discards,\
Low_FishingPressure,FishingPressure,High_FishingPressure,FishingPressureDescription,\
FishingPressureUnits,Flim,Blim,FMSY,MSYBtrigger,ConfidenceIntervalDefinition
9,2021,cod.x,Advice,2021,Cod (Gadus morhua),,99000,,SSB,tonnes,t,,,,,,,F,,0.6,50000,0.3,70000,
11,2022,cod.x,Advice,2020,Cod (Gadus morhua),30000,44000,60000,SSB,tonnes,t,18000,20000,2000,\
0.4,0.52,0.6,F,,0.6,60000,0.25,84000,95%
11,2022,cod.x,Advice,2021,Cod (Gadus morhua),30000,42000,56000,SSB,tonnes,t,12000,16000,4000,\
0.3,0.4,0.5,F,,0.6,60000,0.25,84000,95%
11,2022,cod.x,Advice,2022,Cod (Gadus morhua),28000,40000,54000,SSB,tonnes,t,,9000,,\
,0.1,,F,,0.6,60000,0.25,84000,95%
11,2022,cod.x,Advice,2023,Cod (Gadus morhua),,70000,,SSB,tonnes,t,,,,,,,F,,0.6,60000,0.25,84000,95%
12,2022,cod.x,Replaced,2022,Cod (Gadus morhua),,1,,SSB,tonnes,t,,,,,,,F,,0.6,60000,0.25,84000,95%
13,2022,nep.x,Advice,2021,Norway lobster,-20,500,900,UWTV_index,Number of individuals,t,900,,100,\
,1.5,,HR,%,,,2,250,2*sd
14,2022,meg.x,Advice,2021,Megrim,1,1.2,1.44,B/Bmsy,,t,300,,,,0.6,,F/Fmsy,ratio,1.7,0.3,1,0.5,90%
15,2022,ray.x,Advice,2021,Rays,,1.3,,Biomass index,kg/h,t,40,,,,0.9,,Length ratio,,,,,,
"""


def figures(*files, **options):
    sources = fishtargets.sheet(*files, **options).sources
    return {
        stock: dict(zip(own.figure, own.value, strict=True))
        for stock, own in sources.groupby("stock")
    }


def test_the_latest_estimates_are_taken_and_no_forecast(write):
    assert figures(write(DOWNLOAD))["cod.x"] == {
        **{"biomass": 40_000, "biomass_lower": 28_000, "biomass_upper": 54_000},
        **{"b_lim": 60_000, "b_trigger": 84_000, "f_msy": 0.25},
        **{"f": 0.4, "f_lower": 0.3, "f_upper": 0.5, "catch": 16_000, "discard_share": 0.25},
    }
    read = fishtargets.sheet(write(DOWNLOAD))
    assert says(read.warnings[0], "catch_is_landings", "meg.x", "ray.x")
    assert read.sources.source[0].endswith("stocks.csv, StockSize, 2022")
    assert {"older_assessments", "forecast_left_out"} <= {note.code for note in read.notes}


def test_a_mean_over_years_on_request(write):
    cod = figures(write(DOWNLOAD), average_years=2)["cod.x"]
    expected = {"biomass": 41_000, "f": 0.46, "catch": 18_000, "discard_share": 1 / 6}
    assert {name: cod[name] for name in expected} == pytest.approx(expected)
    [warning] = fishtargets.sheet(write(DOWNLOAD), average_years=2).warnings[2:]
    assert says(warning, "fewer_years_averaged", "nep.x", "meg.x", "ray.x", "2")
    with refused("goes_with", "average_years", name="average_years"):
        fishtargets.advise(example=True, average_years=2)


def test_each_kind_of_stock_keeps_its_own_units(write):
    read = figures(write(DOWNLOAD))
    assert read["nep.x"] == pytest.approx(
        {"biomass": 500, "biomass_upper": 900, "b_trigger": 250, "f": 0.015, "f_msy": 0.02}
        | {"catch": 1000, "discard_share": 0.1, "f_is_harvest_rate": "yes"}
    )
    # A 90% interval is 1.645 standard errors each way, and a 95% one 1.960.
    assert read["meg.x"]["biomass_upper"] == pytest.approx(1.2 * 1.2 ** (1.960 / 1.645), rel=1e-4)
    assert read["ray.x"] == {"catch": 40}
    stocks = fishtargets.advise(write(DOWNLOAD), current_cost_share=0.6).stocks.set_index("stock")
    assert list(stocks.current_f_fmsy[:3]) == pytest.approx([1.6, 0.75, 0.6])
    assert stocks.current_ratio["meg.x"] == 1.2
    assert list(stocks.state_source) == ["given", "given", "given", "inferred"]
    assert list(stocks.below_limit_today) == [True, False, False, False]


def test_the_summary_table_and_its_reference_points_give_the_same(write):
    whole = pd.read_csv(io.StringIO(DOWNLOAD))
    spellings = {"StockSize": "SSB", "FishingPressure": "F"}
    summary = whole.drop(columns=["Flim", "Blim", "FMSY", "MSYBtrigger"]).rename(
        columns={
            f"{end}{old}": f"{end.lower()}{new}"
            for old, new in spellings.items()
            for end in ("", "Low_", "High_")
        }
        | {"FishStock": "fishstock", "CatchesLadingsUnits": "units", "Catches": "catches"}
    )
    points = whole[["FishStock", "AssessmentYear", "Flim", "Blim", "FMSY", "MSYBtrigger"]]
    points = points.drop_duplicates().rename(columns={"FishStock": "StockKeyLabel", "Flim": "FLim"})
    assert figures(points, summary) == figures(write(DOWNLOAD))
    assert says(fishtargets.sheet(summary).warnings[1], "no_reference_points")
    with refused("no_status"):
        fishtargets.sheet(points)


def test_with_no_assessment_year_the_catches_show_where_the_data_end():
    export = {"FishStock": "cod", "Year": [2020, 2021, 2022, 2023], "SSB": [5, 6, 7, 8]}
    export |= {"F": [0.3, 0.2, 0.1, 0.1], "Landings": [2, 1, None, None], "FMSY": 0.2}
    assert figures(export)["cod"] == {"biomass": 7, "f": 0.2, "f_msy": 0.2, "catch": 1}


def test_stocks_and_assessments_are_selected(write):
    assert list(figures(write(DOWNLOAD), where="stock=cod*|meg.x")) == ["cod.x", "meg.x"]
    assert figures(write(DOWNLOAD), where="AssessmentYear=2021")["cod.x"]["b_lim"] == 50_000
    twice = write(DOWNLOAD.replace("Replaced", "Advice"))
    with refused("repeated", "'cod.x'", "Key!=11", rows=[5, 7]):
        fishtargets.sheet(twice)


def test_a_column_added_by_hand_is_not_passed_over():
    export = pd.read_csv(io.StringIO(DOWNLOAD)).assign(revenue=5)
    assert says(fishtargets.sheet(export).warnings[0], "added_to_export", "'revenue'")


def test_the_north_sea_export_gives_advice_as_it_is():
    path = shared_data("assessments/ices_sag_north_sea_2022.csv")
    rows = pd.read_csv(path).sort_values("Year")
    latest = rows.dropna(subset="StockSize").groupby("FishStock").tail(1).set_index("FishStock")
    fished = (
        rows.dropna(subset="FishingPressure").groupby("FishStock").tail(1).set_index("FishStock")
    )
    prices = pd.DataFrame({"stock": latest.index, "price": 2000})
    advice = fishtargets.advise(path, revenue=prices, current_cost_share=0.7)
    stocks = advice.stocks.set_index("stock").loc[latest.index]
    said = {warning.code: warning.facts["stocks"] for warning in advice.warnings}
    assert len(stocks) == 14
    # Five assessments are a year older than the rest, and one survey was missed in 2020.
    assert set(said.pop("years_stale")) == set(latest.index[latest.AssessmentYear == 2021])
    assert said == {"catch_of_other_biomass": ["nep.fu.9"], "risk_too_high": ["wit.27.3a47d"]}
    assert list(stocks.below_limit_today) == list(latest.StockSize < latest.Blim)
    assert np.allclose(stocks.biomass, latest.StockSize)
    assert np.allclose(stocks.current_f_fmsy, (fished.FishingPressure / fished.FMSY)[stocks.index])
