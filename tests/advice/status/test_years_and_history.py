"""Which year a catch is for, and what a stock's past says of its productivity."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import shared_data

from fishtargets import advise
from fishtargets.advice.status.productivity import CARRIED

BENCHMARKS = Path(__file__).parents[3] / "benchmarks"
# A Fox stock, whose log biomass closes on 1 - F/F_MSY at the rate F_MSY.
COD = {"stock": "cod", "biomass": 500.0, "b_msy": 1000.0, "f": 0.1, "f_msy": 0.2, "catch": 80.0}
COD |= {"msy_depletion": np.exp(-1), "current_cost_share": 0.6, "limit": 0.05}
DATED = COD | {"biomass_year": 2025, "f_year": 2024, "catch_year": 2024}


def fox(start, f_fmsy, years):
    return 1000 * np.exp(1 - f_fmsy + (np.log(start / 1000) - 1 + f_fmsy) * np.exp(-0.2 * years))


def mean_over_year(start, f_fmsy):
    return fox(start, f_fmsy, np.linspace(0.0005, 0.9995, 1000)).mean()


def catch_of(row, **options):
    return advise([row], years=1, **{"effort": 1} | options).stocks.catch_advice[0]


def last_year(biomass):
    return [
        {"stock": "cod", "year": 2024, "biomass": biomass},
        {"stock": "cod", "year": 2025, "biomass": 500},
    ]


def said(advice):
    return {each.code: each.facts for each in (*advice.warnings, *advice.notes)}


def test_with_no_years_the_advice_starts_from_today_and_names_no_year():
    advice = advise([COD], effort=0.5, exact=True)
    assert advice.fisheries[0].advice_year is None
    expected = 0.5 * 80 * mean_over_year(500, 0.25) / 500
    assert advice.stocks.catch_advice[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("stated", "interim"), [({}, 1), ({"advice_year": 2028}, 3)])
def test_the_interim_years_are_fished_at_todays_f(stated, interim):
    advice = advise([COD | {"year": 2025} | stated], effort=0.5, exact=True)
    assert advice.fisheries[0].advice_year == 2025 + interim
    assert advice.paths.calendar_year[2] == 2026 + interim
    assert str(2025 + interim) in advice.summary["Effort"]
    expected = 0.5 * 80 * mean_over_year(fox(500, 0.5, interim), 0.25) / 500
    assert advice.stocks.catch_advice[0] == pytest.approx(expected, rel=1e-4)
    assert ("years_stale" in said(advice)) == (interim > 2)


def test_the_interim_year_takes_its_tac():
    tac = 2 * 80 * mean_over_year(500, 1.0) / 500
    expected = 80 * mean_over_year(fox(500, 1.0, 1), 0.5) / 500
    assert catch_of(COD | {"year": 2025, "tac": tac}, exact=True) == pytest.approx(
        expected, rel=1e-4
    )
    assert catch_of(DATED | {"tac": 150}) < catch_of(DATED | {"tac": 40})


@pytest.mark.parametrize(("is_rate", "power"), [("no", 0.5), ("yes", 1)])
def test_a_catch_is_paired_with_the_biomass_of_its_own_year(is_rate, power):
    row = DATED | {"f_is_harvest_rate": is_rate}
    steady = catch_of(row, history=last_year(500), exact=True)
    for before in (250, 1000):
        changed = catch_of(row, history=last_year(before), exact=True)
        assert changed == pytest.approx(steady * (500 / before) ** power)


@pytest.mark.parametrize("seed", range(3))
def test_the_catch_falls_when_the_latest_biomass_does(seed):
    past = 600 * np.exp(np.random.default_rng(seed).normal(0, 0.15, 10).cumsum())

    def given(latest):
        history = {"stock": "cod", "year": range(2015, 2026), "biomass": [*past, latest]}
        history = pd.DataFrame(history | {"f": [0.1] * 10 + [None]})
        return catch_of(DATED | {"biomass": latest}, history=history)

    assert given(0.6 * past[-1]) < given(past[-1]) < given(1.5 * past[-1])


def test_a_harvest_rate_shows_that_the_last_catch_came_from_a_larger_stock():
    random = np.random.default_rng(0)
    draws = {"stock": "cod", "draw": range(400), "current_ratio": random.lognormal(-0.7, 0.1, 400)}
    draws = pd.DataFrame(draws | {"current_f_fmsy": 1.7, "b_msy": 1e4, "f_msy": 0.12})
    advice = advise(draws, [{"stock": "cod", "catch": 1700.0}], current_cost_share=0.6, effort=1)
    assert advice.stocks.catch_advice[0] == pytest.approx(1.7 * 0.12 * 4966, rel=0.05)


def test_an_older_catch_with_no_biomass_of_its_own_is_warned_of():
    assert said(advise([DATED], years=1))["catch_of_other_biomass"]["stocks"] == ["cod"]


@pytest.mark.parametrize("elasticity", [1, 0.7])
def test_the_agencys_catch_at_f_msy_sets_the_tonnes_and_nothing_else(elasticity):
    row, options = COD | {"f": 0.15, "stock_elasticity": elasticity}, {"effort": 4 / 3}
    ours, theirs = (advise([row | more], **options) for more in ({}, {"catch_at_f_msy": 300}))
    assert theirs.stocks.catch_advice[0] == pytest.approx(300, rel=1e-4)
    assert theirs.paths.catch[0] == 80
    assert theirs.paths.ratio.equals(ours.paths.ratio)
    assert theirs.fisheries[0].gain == ours.fisheries[0].gain


def test_tonnes_that_are_far_from_our_own_are_warned_of():
    def codes(**more):
        return said(advise([COD | {"year": 2025} | more], years=1))

    ours = catch_of(COD | {"year": 2025}, effort=2)
    assert codes(catch_at_f_msy=1.5 * ours)["agency_catch"]["times"] == ["1.50"]
    assert codes(catch_at_f_msy=4 * ours)["agency_catch_far"]["times"] == ["4"]
    assert "tac_taken" in codes(tac=100)
    assert "tac_far_above_catch" in codes(tac=400)
    assert "tac_has_no_year" in codes(tac=100, biomass_year=2026, advice_year=2026)


def test_no_effort_catches_more_than_there_is():
    row = COD | {"catch": 50.0, "biomass_cv": 0, "f_cv": 0}
    advice = advise([row], effort=90, years=1)
    assert 500 < advice.stocks.catch_advice[0] < 500 * 1.5
    assert "effort_may_be_percent" in said(advice)


def test_stale_and_mismatched_years_are_named_by_stock():
    rows = [
        DATED | {"stock": "haddock"},
        COD | {"year": 2012, "catch_year": 2024},
        COD | {"stock": "ling", "year": 2023},
    ]
    advice = advise(rows, years=1)
    assert said(advice)["years_apart"]["stocks"] == ["cod"]
    assert said(advice)["years_stale"]["stocks"] == ["ling"]
    assert [year[-4:] for year in said(advice)["years_apart"]["years"]] == ["2012", "2012", "2024"]
    assert list(advice.stocks.biomass_year) == [2025, 2012, 2023]
    assert advice.fisheries[0].advice_year == 2026


def test_years_alone_leave_the_long_run_effort_as_it_is():
    plain, dated = (advise([row], years=1).fisheries[0] for row in (COD, DATED | {"tac": 90}))
    assert dated.effort == plain.effort


def lived(productivity, column="f"):
    """Ten years of a Fox stock whose unfished biomass is this multiple of that assumed."""
    f_fmsy, biomass = np.linspace(1.4, 0.5, 10), [400.0 * productivity]
    for each in f_fmsy:
        biomass.append(productivity * fox(biomass[-1] / productivity, each, 1))
    fishing = {"f": 0.2 * f_fmsy, "catch": 0.2 * f_fmsy * biomass[:-1]}
    history = {"stock": "cod", "year": range(2015, 2026), "biomass": biomass}
    row = DATED | {
        "biomass": biomass[-1],
        "catch": fishing["catch"][-1],
        "biomass_cv": 0,
        "f_cv": 0,
    }
    return advise(
        [row], history=pd.DataFrame(history | {column: [*fishing[column], None]}), effort=1
    )


@pytest.mark.parametrize("column", ["f", "catch"])
@pytest.mark.parametrize(
    ("truth", "code"), [(0.3, "less_productive"), (1, None), (3, "more_productive")]
)
def test_a_stocks_productivity_is_moved_part_way_to_what_its_history_shows(truth, code, column):
    advice = lived(truth, column)
    assert advice.stocks.productivity[0] == pytest.approx(truth**CARRIED.lasting, rel=0.02)
    assert advice.stocks.target_ratio[0] == pytest.approx(
        truth**CARRIED.lasting * np.exp(0.5), rel=0.03
    )
    assert said(advice).keys() & {"less_productive", "more_productive"} == {code} - {None}
    # Over five years the forecast is far nearer the truth than the reference points' own curve is.
    start = advice.stocks.biomass[0]
    real, assumed = truth * fox(start / truth, 0.5, 5), fox(start, 0.5, 5)
    miss = abs(np.log(advice.paths.biomass[4] / real))
    assert miss < 0.02 + abs(np.log(assumed / real)) / 3


def test_a_short_history_sets_no_productivity():
    advice = advise([DATED], history=last_year(250), years=1)
    assert said(advice)["history_too_short"]["stocks"] == ["cod"]
    assert advice.stocks.productivity.isna().all()


@pytest.mark.long
def test_real_stocks_are_forecast_better_than_by_no_change():
    """With the shipped constants. The benchmark leaves each region out of their calibration."""
    benchmark = runpy.run_path(str(BENCHMARKS / "forecasting.py"))
    series = pd.read_csv(shared_data("assessments/ram_legacy_series.csv"))
    forecasts = benchmark["forecasts_of"](series)
    for years, most in ((10, [1, 0.85, 0.75]), (0, [1, 1, 1])):
        totals = sum(f.score(years, CARRIED, benchmark["SHIPPED_NOISE"]) for f in forecasts)[:3]
        assert (benchmark["errors"](totals) <= most).all()
        assert list(benchmark["coverage"](totals)) == pytest.approx([0.9] * 3, abs=0.05)
