"""A made-up summary with NOAA's headers, and the real one where it is at hand."""

import pandas as pd
import pytest
from helpers import refused, shared_data

import fishtargets

COD = {
    **{"Stock Name": "Cod - North", "Assessment Year": 2024, "Assessment Month": 6},
    **{"Assessment ID": 7, "Review Result": "Full acceptance", "Common Name": "Cod"},
    **{"F Year": 2023, "Estimated F": 0.3, "F Unit": "Fully-selected F", "Fmsy": 0.2},
    **{"F/Fmsy": 1.5, "B Year": 2023, "Estimated B": 2, "B Unit": "Thousand Metric Tons"},
    **{"Blimit": 4, "Bmsy": 8, "B/Blimit": 0.5, "B/Bmsy": 0.25, "F Basis": None},
}
BIOMASS = {"biomass": 2000, "b_msy": 8000, "b_lim": 4000}
FISHING = {"f": 0.3, "f_msy": 0.2}


@pytest.mark.parametrize(
    ("change", "expected", "warning"),
    [
        ({}, BIOMASS | FISHING, None),
        ({"Blimit": None}, BIOMASS | FISHING, None),
        (
            {"B Unit": "kg / tow", "F Unit": "Exploitation Rate"},
            {"biomass": 2, "b_msy": 8, "b_lim": 4, "current_f_fmsy": 1.5},
            None,
        ),
        ({"F Unit": "Metric Tons", "Estimated F": 125}, BIOMASS | {"catch": 125}, None),
        (
            {"F Unit": "1-SPR", "Estimated F": 0.75, "Fmsy": 0.6, "F/Fmsy": 1.25},
            BIOMASS | {"current_f_fmsy": 2},
            "f_from_spr",
        ),
        ({"F Unit": "Relative SPR", "Estimated F": 1.2}, BIOMASS, "spr_left_out"),
        (
            {"Bmsy": 8000, "Blimit": 4000},
            {"current_ratio": 0.25, "limit_ratio": 0.5} | FISHING,
            "published_ratio_used",
        ),
        ({"Review Result": "Reject - Data insufficient"}, {}, "assessment_rejected"),
    ],
)
def test_each_unit_is_read_for_what_it_is(change, expected, warning):
    read = fishtargets.sheet([COD | change])
    assert dict(zip(read.sources.figure, read.sources.value, strict=True)) == pytest.approx(
        expected
    )
    assert [each.code for each in read.warnings] == ([warning] if warning else [])
    assert list(read.stocks["stock"]) == ["Cod - North"]


def test_the_latest_assessment_is_taken():
    older = COD | {"Assessment Month": 2, "Assessment ID": 6, "Estimated F": 0.1, "F/Fmsy": 0.5}
    assert list(fishtargets.sheet([COD, older]).stocks["f"]) == [0.3]
    with refused("repeated", '--where "Assessment ID!=7"', rows=[1, 2]):
        fishtargets.sheet([COD, older | {"Assessment Month": 6}])


def test_a_sheet_in_noaas_terms_is_still_a_sheet():
    sheet = {"Stock Name": ["Cod"], "B/Bmsy": 0.5, "F/Fmsy": 1, "Assessment Year": 2024, "price": 3}
    assert list(fishtargets.sheet(sheet).stocks["price"]) == [3]


def test_the_new_england_summary_gives_advice_as_it_is():
    path = shared_data("assessments/noaa_stocksmart_new_england.csv")
    rows = pd.read_csv(path)
    revenue = {"stock": rows["Stock ID"], "revenue": 1e6}
    stocks = fishtargets.advise(path, revenue=revenue, current_cost_share=0.7).stocks
    assert list(stocks["stock"]) == list(rows["Stock Name"])
    assert list(stocks.below_limit_today) == list(rows["B/Blimit"] < 1)
    assert list(stocks.state_source == "given") == list(rows["B/Bmsy"].notna())
    for ours, theirs in (("current_ratio", "B/Bmsy"), ("current_f_fmsy", "F/Fmsy")):
        given = rows[theirs].notna()
        assert list(stocks[ours][given]) == pytest.approx(list(rows[theirs][given]), abs=0.001)
