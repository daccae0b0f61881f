"""Rebuilding, caps on change, weak stocks, and what to measure."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from fishtargets import advise


def sheet(**weak):
    return [
        {"stock": "Hake", "current_ratio": 2.2, "current_f_fmsy": 0.3, "f_msy": 0.3, "revenue": 95},
        {
            "stock": "Ling",
            "current_ratio": 0.3,
            "current_f_fmsy": 0.9,
            "f_msy": 0.08,
            "revenue": 5.5,
        }
        | weak,
    ]


def advised(rows, **options):
    advice = advise(rows, **{"current_cost_share": 0.4, **options})
    return advice, advice.fisheries[0], advice.stocks.iloc[-1]


def codes(advice):
    return {item["code"]: item["facts"].get("stocks") for item in advice.to_dict()["notices"]}


def fox_years(start, limit, f_msy, f_fmsy):
    """ln D approaches -F/F_MSY at the rate F_MSY."""
    return math.log((math.log(start) + f_fmsy) / (math.log(limit) + f_fmsy)) / f_msy


def test_rebuilding_times_match_the_closed_form():
    _, whole, ling = advised(sheet(), exact=True, rebuild_years=6)
    start = 0.3 / math.e
    assert ling["least_rebuild_years"] == math.ceil(fox_years(start, 0.2, 0.08, 0)) == 4
    assert fox_years(start, 0.2, 0.08, 0.9 * whole.next_effort) == pytest.approx(6, abs=0.03)
    assert ling["rebuild_years"] == 6
    efforts = [year.effort for year in whole.path]
    assert efforts[1:8] == [whole.next_effort] * 6 + [whole.effort]
    assert whole.next_effort < 1 < whole.effort


@pytest.mark.parametrize("exact", [True, False])
def test_the_stated_year_is_the_first_likely_to_be_above_the_limit(exact):
    advice, whole, ling = advised(sheet(), exact=exact, years=60)
    path = advice.paths[advice.paths["stock"] == "Ling"]
    assert path["year"][path["p_above_limit"] >= 0.5].min() == ling["rebuild_years"]
    assert ling["least_rebuild_years"] <= ling["rebuild_years"] <= ling["rebuild_deadline"]
    assert max(year.effort for year in whole.path[: int(ling["rebuild_years"]) + 1]) <= 1
    assert advised(sheet(), exact=exact, years=2)[2]["rebuild_years"] == ling["rebuild_years"]


def test_a_cap_holds_every_change_and_a_missed_date_is_said():
    advice, whole, ling = advised(
        sheet(), exact=True, rebuild_years=5, yearly_change="10%", years=60
    )
    efforts = np.array([year.effort for year in whole.path])
    assert np.abs(efforts[1:] / efforts[:-1] - 1).max() == pytest.approx(0.1)
    assert efforts[-1] == whole.effort
    assert ling["rebuild_years"] > 5
    assert codes(advice)["rebuilding_too_slow"] == ["Ling"]


def test_an_effort_that_is_asked_about_is_held_and_judged():
    advice, whole, ling = advised(sheet(), effort=2.5)
    assert {year.effort for year in whole.path[1:]} == {whole.effort} == {2.5}
    assert whole.recommended_effort == advised(sheet())[1].effort
    assert ling["target_f_fmsy"] == pytest.approx(2.25)
    assert not whole.safety_met
    assert "effort_unsafe" in codes(advice)
    closed = advised(sheet(catch=50), effort=0)[2]
    assert (closed["catch_advice"], closed["target_depletion"]) == (0, 1)


def test_each_option_is_what_asking_about_it_gives():
    rows = [row | {"catch": 100} for row in sheet()]
    for option in advised(rows)[1].options:
        advice, whole, ling = advised(rows, effort=option.effort, years=1)
        assert option.p_safe == whole.p_safe
        assert option.catch == pytest.approx(advice.stocks["catch_advice"].sum(), rel=1e-5)
        assert option.rebuild_years in (ling["rebuild_years"], None)


@pytest.mark.parametrize("exact", [True, False])
def test_the_stated_fall_in_catchability_is_just_enough(exact):
    rows = sheet(revenue=0, current_ratio=1.0, current_f_fmsy=2.0)
    whole = advised(rows, exact=exact)[1]
    [cut] = whole.catchability_cuts
    assert cut.stock == whole.binding_stock == "Ling"

    def safe_at_best(share):
        rows[1]["current_f_fmsy"] = 2.0 * (1 - cut.cut) * share
        return advised(rows, exact=exact)[1].p_safe_at_best

    assert safe_at_best(0.9999) >= 0.9 > safe_at_best(1.03)


def test_safety_out_of_reach_gives_the_nearest_effort():
    advice, whole, _ = advised(sheet(limit_ratio=2.3))
    closed = whole.options[0]
    assert closed.effort == 0 < whole.effort
    assert closed.p_safe - 0.011 <= whole.p_safe < 0.9
    assert not whole.safety_met
    assert codes(advice)["safety_out_of_reach"] == ["Ling"]
    assert advised(sheet(limit_ratio=2.9), exact=True)[1].effort == 0


def test_a_collapse_that_fishing_did_not_cause_is_no_windfall():
    rows = sheet(current_ratio=0.03, current_f_fmsy=0.1, revenue=30, f_msy=0.3)
    advice, whole, ling = advised(rows)
    assert codes(advice)["held_down"] == ["Ling"]
    assert whole.effort <= 1
    assert max(year.profit for year in whole.path) < 1
    assert np.isnan(ling["rebuild_years"])
    assert whole.next_effort == whole.effort
    assert "Ling" not in whole.manage
    rows[1]["recovering"] = "yes"
    assert advised(rows)[1].path[-1].profit > 5


def test_a_stock_that_is_nearly_gone_does_not_spring_back():
    rows = sheet(current_ratio=0.001, current_f_fmsy=0.5, f_msy=0.3, revenue=0)
    path = advised(rows, exact=True, effort=0)[0].paths.query("stock == 'Ling'")["ratio"]
    assert np.diff(np.log(path)).max() <= 4 * 0.3


@pytest.mark.long
def test_knowing_a_guessed_state_is_worth_what_entering_it_shows():
    hake = {"stock": "Hake", "current_ratio": 2.4, "current_f_fmsy": 0.1, "revenue": 9.5}
    skate = {"stock": "Skate", "protected": "yes", "msy_depletion": 0.5}

    def profit(row):
        return 1 - advised([hake, skate | row], years=1)[1].limit_cost

    advice, whole, *_ = advised([hake, skate])
    first = whole.measure_next[0]
    assert (whole.binding_stock, first.stock, first.input) == ("Skate", "Skate", "status")
    # The twentieths of the skate's F/F_MSY as it is guessed, from its middle and 90% interval.
    scores = norm.ppf((np.arange(20) + 0.5) / 20)
    middle, lower, upper = (
        math.log(advice.stocks[f"current_f_fmsy{end}"][1]) for end in ("", "_lower", "_upper")
    )
    sides = np.where(scores > 0, upper - middle, middle - lower)
    entered = np.exp(middle + scores * sides / norm.ppf(0.95))
    shown = np.mean([profit({"current_f_fmsy": f, "f_cv": 0.05}) for f in entered]) - profit({})
    assert shown > 0.05
    assert first.profit_gain == pytest.approx(shown, abs=0.02)


def test_doubt_about_recovery_does_not_slow_a_hard_fished_stock():
    low, high = (
        advised(sheet(current_ratio=ratio, revenue=0), current_cost_share=0.9)
        for ratio in (0.195, 0.205)
    )
    assert codes(low[0])["recovery_not_banked"] == ["Ling"]
    assert low[1].next_effort == pytest.approx(high[1].next_effort, abs=0.06)
    assert abs(low[2]["rebuild_years"] - high[2]["rebuild_years"]) <= 2


def test_asking_about_an_effort_does_not_hide_the_advised_cut():
    advice, whole, _ = advised(sheet(), effort=1, rebuild_years=11)
    assert whole.recommended_next_effort == advised(sheet(), rebuild_years=11)[1].next_effort < 1
    assert codes(advice)["effort_too_slow"] == ["Ling"]
