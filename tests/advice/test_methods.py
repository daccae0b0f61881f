import pandas as pd
import pytest
from helpers import refusal, refused

import fishtargets
from fishtargets import advise

BASE = {"stock": ["cod", "ling"], "growth": "low", "catchability": "average"}


def test_auto_says_what_one_more_input_would_allow():
    advice = advise(BASE)
    assert (advice.method, advice.fisheries) == ("network", [])
    assert advice.notes[-1].code == "fishery_method_needs_costs"
    assert advise(BASE, optimum_cost_share=0.5).method == "fishery"
    forced = advise(BASE, optimum_cost_share=0.5, method="network")
    alone = fishtargets.lookup(growth="low", catchability="average", optimum_cost_share=0.5)
    assert list(forced.stocks.ratio_mean) == pytest.approx([alone.ratio_mean] * 2)


def test_each_fishery_of_a_sheet_gets_its_own_method():
    sheet = pd.DataFrame({**BASE, "stock": list("abab"), "fishery": list("xyyx")})
    sheet["optimum_cost_share"] = [None, 0.5, None, None]
    advice = advise(sheet)
    assert list(advice.stocks.method) == ["network", "fishery", "fishery", "network"]
    assert advice.method == "mixed"
    assert advice.stocks.ratio_mean[3] == pytest.approx(advise(BASE).stocks.ratio_mean[0])
    assert advice.to_dict()["stocks"][0]["managed"] is None


def test_generic_costs_are_never_borrowed_silently():
    with refused("no_costs", rows=[1, 2]):
        advise(BASE, method="fishery")
    assert advise({**BASE, "cost": "high"}).method == "network"
    for extra in ({}, {"revenue_share": 0.5}):
        warnings = advise({**BASE, **extra, "cost": "high"}, method="fishery").warnings
        assert "generic_costs" in [warning.code for warning in warnings]


def test_the_network_does_not_take_todays_shares_for_the_optimums():
    advice = advise({**BASE, "revenue_share": [0.9, 0.1], "current_depletion": 0.3})
    assert list(advice.stocks.ratio_mean) == list(advise(BASE).stocks.ratio_mean)
    assert advice.warnings[0].code == "todays_shares_unused"
    assert advice.notes[-1].code == "fishery_method_needs_todays_costs"


def test_the_network_takes_catch_and_price_and_a_limit_a_stock():
    advice = advise({**BASE, "catch": [10, 30], "price": [300, 4900], "limit": [0.6, None]})
    shares = advise({**BASE, "revenue_share": [0.02, 0.98]})
    assert list(advice.stocks.ratio_mean) == list(shares.stocks.ratio_mean)
    assert [each.code for each in advice.warnings] == ["dominant_stock"]
    lookup = fishtargets.lookup(growth=1, catchability=3, revenue_share=0.02, limit=0.6)
    assert advice.stocks.p_below_limit[0] == pytest.approx(lookup.p_below_limit)
    assert (advice.stocks.target_depletion[0], advice.stocks.limit[1]) == (0.6, 0.2)


def test_the_network_warns_of_repeats_and_too_much_revenue():
    warnings = advise({**BASE, "stock": ["cod", "Cod"], "revenue_share": 0.7}).warnings
    assert [(each.code, each.facts["place"]) for each in warnings[:2]] == [
        ("shares_above_total", "the table, rows 1 and 2, column revenue_share"),
        ("repeated_stock", "the table, rows 1 and 2, column stock"),
    ]


HALF = {"optimum_cost_share": 0.5}
NOW = {"current_cost_share": 0.5, "revenue_share": 0.5}
NUMBERS = {"growth": 0.2, "catchability": 0.01, "capacity": 1000, "price": 2}


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (
            {**HALF, "revenue_share": [0.7, 0.5]},
            refusal("shares_above_one", "120.0%", rows=[1, 2], column="revenue_share"),
        ),
        ({**HALF, "stock": ["cod", "Cod"]}, refusal("repeated", rows=[1, 2], column="stock")),
        (
            {"optimum_cost_share": [0.5, 0.6]},
            refusal("values_differ", "50% and 60%", rows=[1, 2], column="optimum_cost_share"),
        ),
        ({**HALF, "current_cost_share": 0.5}, refusal("conflict", rows=[1, 2])),
        ({"cost_share": 0.5}, refusal("vague_column", headers=["cost_share"])),
        (
            {**HALF, "depletion": 0.5},
            refusal("vague_column", "current_depletion", headers=["depletion"]),
        ),
        (NOW, refusal("needed", "current_depletion", rows=[1, 2])),
        (
            {"optimum_cost_share": 1},
            refusal("unprofitable", rows=[1, 2], column="optimum_cost_share"),
        ),
        ({**NUMBERS, "cost": 900}, refusal("no_profit", rows=[1, 2])),
        (
            {**NOW, "current_cost_share": 2, "current_depletion": 0.8},
            refusal("no_profit", rows=[1, 2]),
        ),
        (
            {**NOW, "current_depletion": 0.5, "current_f_fmsy": [0.7, 3]},
            refusal("contradiction", "equilibrium", rows=[2]),
        ),
        ({**NOW, "current_depletion": [0.5, 1]}, refusal("contradiction", "unfished", rows=[2])),
        ({**NOW, "current_depletion": [0, 0.5]}, refusal("out_of_range", "zero", rows=[1])),
        (
            {**HALF, "revenue_share": 0.5, "discard_share": [1, 0]},
            refusal("contradiction", "share", rows=[1]),
        ),
        (
            {**HALF, "catchability": [2e-6, "low"]},
            refusal("mixed_units", rows=[1], column="catchability"),
        ),
        ({**HALF, "catch": [10, None], "price": 2}, refusal("needed", "catch and price", rows=[2])),
        (
            {**HALF, "revenue_share": 0.5, "bycatch_cost": [None, 3]},
            refusal("needed", rows=[2], column="bycatch_cost"),
        ),
        (
            {**NOW, "current_depletion (B/BMSY)": 0.8},
            refusal("wrong_unit", "B/B0", headers=["current_depletion (B/BMSY)"]),
        ),
        (
            {**NOW, "current_ratio": [1, 3]},
            refusal("out_of_range", "2.72", rows=[2], column="current_ratio"),
        ),
        ({"limit [B/B_MSY]": 0.5}, refusal("wrong_unit", "B/B0", headers=["limit [B/B_MSY]"])),
        (
            {"capacity (thousand fish)": 20},
            refusal("wrong_unit", "weight", headers=["capacity (thousand fish)"]),
        ),
        (
            {"price ($/t)": 900, "bycatch cost ($/fish)": 1},
            refusal("mixed_units", "price ($/t)", "bycatch cost ($/fish)"),
        ),
        (
            {**HALF, "proposed_ratio": [1, 3]},
            refusal("out_of_range", "2.72", rows=[2], column="proposed_ratio"),
        ),
        ({**HALF, "limit": ["0.1..0.2", None]}, refusal("not_allowed", rows=[1], column="limit")),
        (
            {
                **NUMBERS,
                "catchability": [0.05, 0.0005],
                "revenue_share": [0.8, 0.2],
                "optimum_cost_share": 0.05,
            },
            refusal("inputs_contradict", rows=[1, 2]),
        ),
    ],
)
def test_faults_name_the_rows(columns, expected):
    with expected():
        advise({**BASE, **columns}, method="fishery")
    # Left to choose, `advise` answers these by the assessment method.
    if not {"equilibrium", "2.72"} & set(expected.args):
        with expected():
            advise({**BASE, **columns})


def test_an_option_that_contradicts_the_sheet_is_refused():
    with refused("values_differ", "option", rows=[1, 2], column="optimum_cost_share"):
        advise({**BASE, **HALF}, optimum_cost_share=0.7)


def first_warning(advice):
    return advice.warnings[0].code, advice.warnings[0].facts["stocks"]


def test_states_that_contradict_the_levels_are_pointed_out():
    sheet = {**BASE, **NOW, **NUMBERS, "current_depletion": [0.2, 0.8]}
    assert first_warning(advise(sheet)) == ("states_disagree", ["cod", "ling"])


SKATE = {
    "stock": ["cod", "haddock", "skate"],
    "current_depletion": [0.3, 0.5, None],
    "revenue_share": [0.5, 0.3, 0.2],
}


def test_a_few_wild_draws_of_a_blank_depletion_do_not_decide_the_advice():
    ranged = {**SKATE, "current_depletion": [0.3, 0.5, "0.05..0.95"]}
    expected = advise(ranged, current_cost_share=0.7).fisheries[0].effort
    for seed in range(4):
        advice = advise(SKATE, current_cost_share=0.7, seed=seed)
        assert advice.fisheries[0].effort == pytest.approx(expected, abs=0.05)
        assert first_warning(advice) == ("state_guessed", ["skate"])


def test_levels_that_put_an_earning_stock_near_zero_are_pointed_out():
    levels = {"growth": ["average", "high", "low"], "catchability": ["low", "low", "average"]}
    advice = advise({**SKATE, **levels}, current_cost_share=0.7)
    assert first_warning(advice) == ("levels_imply_collapse", ["skate"])
    assert advice.fisheries[0].effort > 0.2


def test_todays_state_can_be_a_ratio_to_b_msy():
    sheet = {"stock": ["cod", "ling"], **NOW}
    by_ratio = advise({**sheet, "current_ratio": [0.8, "0.8..1.2"]}, model="schaefer")
    same = advise({**sheet, "current_depletion": [0.4, "0.4..0.6"]}, model="schaefer")
    assert by_ratio.fisheries == same.fisheries
