"""Every way of writing a stock's status gives the one answer, and no slip gives a wrong one."""

import numpy as np
import pytest
from helpers import refusal, refused

from fishtargets import advise

RATIOS = {"current_ratio": 0.8, "current_f_fmsy": 1.5, "msy_depletion": 0.4}


def one(row, **options):
    return advise([{"stock": "Cod", **row}], **{"current_cost_share": 0.5, "years": 1, **options})


def codes(advice):
    return {item["code"]: item["facts"].get("stocks") for item in advice.to_dict()["notices"]}


@pytest.mark.parametrize(
    "row",
    [
        {"current_depletion": 0.32, "current_f_fmsy": 1.5, "msy_depletion": 0.4},
        {"B/B0": "32%", "B/BMSY": 0.8, "F/FMSY": 1.5},
        {"SSB": 3200, "B0": 10_000, "BMSY": 4000, "F": 0.3, "FMSY": 0.2},
        {"biomass": 3200, "b_msy": 4000, "msy_depletion": 0.4, "catch": 960, "f_msy": 0.2},
        {"current_ratio": 0.8, "b0": 10_000, "b_msy": 4000, "f": 0.3, "f_msy": 0.2},
    ],
)
@pytest.mark.parametrize("exact", [True, False])
def test_own_units_give_the_answer_of_the_ratios(row, exact):
    ours, plain = one(row, exact=exact), one(RATIOS, exact=exact)
    assert ours.method == "assessment"
    assert ours.fisheries[0].effort == pytest.approx(
        plain.fisheries[0].effort, rel=1e-6 if exact else 0.02
    )
    [stock] = ours.stocks.to_dict("records")
    assert (stock["current_ratio"], stock["current_f_fmsy"]) == pytest.approx((0.8, 1.5))
    if "b_msy" in row or "BMSY" in row:
        assert stock["target_biomass"] == pytest.approx(4000 * stock["target_ratio"])
        assert stock["target_f"] == pytest.approx(0.3 * ours.fisheries[0].effort)
    else:
        assert np.isnan([stock["target_biomass"], stock["target_f"], stock["catch_advice"]]).all()


@pytest.mark.parametrize("limit", [{"limit": 0.6}, {"limit_ratio": 1.5}, {"b_lim": 6000}])
def test_a_limit_binds_in_any_unit(limit):
    advice = one({**RATIOS, "b_msy": 4000, **limit}, exact=True)
    assert advice.stocks["target_biomass"][0] == pytest.approx(6000)
    assert advice.fisheries[0].binding_stock == "Cod"
    assert advice.stocks["below_limit_today"][0] is True


def test_a_limit_is_compared_in_its_own_unit():
    row = {"biomass": 1010, "b_lim": 1000, "b_trigger": 1400, "f": 0.2, "f_msy": 0.2}
    today = one(row | {"biomass_cv": 0.001}).paths.iloc[0]
    assert today["p_above_limit"] == 1
    assert today["ratio_upper"] > 2 * today["ratio_lower"]
    assert not one({"current_ratio": 0.51, "current_f_fmsy": 1}, limit_ratio=0.5).stocks[
        "below_limit_today"
    ][0]


@pytest.mark.parametrize(
    ("more", "log_sd"),
    [
        ({}, 0.198),
        ({"biomass_cv": "40%"}, 0.385),
        ({"current_ratio_lower": 0.8 / 1.8, "current_ratio_upper": 0.8 * 1.8}, 0.3),
        ({"current_ratio": "0.78..0.82"}, 0.014),
    ],
)
def test_todays_interval_is_the_assessments_own(more, log_sd):
    today = one(RATIOS | more).paths.iloc[0]
    width = np.log(today["ratio_upper"] / today["ratio_lower"])
    assert width / (2 * 1.645) == pytest.approx(log_sd, rel=0.1)


def test_exact_leaves_out_every_error_and_says_so():
    exact, usual = one(RATIOS, exact=True), one(RATIOS)
    widths = [
        each.stocks.eval("target_ratio_upper - target_ratio_lower")[0] for each in (exact, usual)
    ]
    assert widths[0] == 0 < 0.3 < widths[1]
    assert "exact_assessment" in codes(exact)
    assert exact.stocks["assumes"][0] == "exact numbers"


def test_a_stock_above_b0_falls_back():
    advice = one({"current_ratio": 4.0, "current_f_fmsy": 0.2, "f_msy": 0.6}, years=30, effort=1)
    assert advice.stocks["current_depletion"][0] > 1.4
    assert (np.diff(advice.paths["ratio"][:6]) < 0).all()
    assert advice.paths["ratio_lower"].min() > 0.5


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            {"biomass": 5000, "b_msy": 1.2, "f": 0.2},
            refusal("out_of_range", rows=[1], column="b_msy"),
        ),
        (
            {"biomass": 0.8, "b_msy": 5000, "f": 0.2},
            refusal("out_of_range", rows=[1], column="b_msy"),
        ),
        (
            {"current_ratio": 4000, "current_f_fmsy": 1},
            refusal("not_allowed", "in biomass", rows=[1], column="current_ratio"),
        ),
        (
            {**RATIOS, "biomass": 3200, "b_msy": 2000},
            refusal("contradiction", "biomass / b_msy", rows=[1], column="current_ratio"),
        ),
        (
            {**RATIOS, "f": 0.1, "f_msy": 0.2},
            refusal("contradiction", "f / f_msy", rows=[1], column="current_f_fmsy"),
        ),
        ({"B/B0": 0.8, "B/BMSY": 0.8, "F/FMSY": 1}, refusal("contradiction", "B_MSY/B0", rows=[1])),
        ({**RATIOS, "b_lim": 500}, refusal("limit_without_scale", rows=[1], column="b_lim")),
        (
            {"biomass": 900, "b_lim": 900, "b_trigger": 500, "f": 0.2},
            refusal("out_of_range", "swapped", rows=[1], column="b_lim"),
        ),
        (
            {**RATIOS, "current_ratio_lower": 0.9},
            refusal("misplaced_interval", rows=[1], column="current_ratio"),
        ),
        (
            {"biomass (t)": 3200, "b_msy (eggs)": 4000, "f": 0.2},
            refusal("mixed_units", headers=["biomass (t)", "b_msy (eggs)"]),
        ),
        ({**RATIOS, "protected": "yes", "revenue": 10}, refusal("protected_earns", rows=[1])),
        (
            {**RATIOS, "protected": "maybe"},
            refusal("not_allowed", "yes or no", rows=[1], column="protected"),
        ),
        (
            {"current_ratio": 1.0, "current_f_fmsy": 0, "revenue": 9},
            refusal("caught_without_f", rows=[1]),
        ),
        (
            {"current_ratio": 0.8, "current_f_fmsy": 90},
            refusal("not_allowed", "90%", "0.9", rows=[1], column="current_f_fmsy"),
        ),
        (
            {"biomass (t)": 3000, "b_msy": 4000, "catch (fish)": 800},
            refusal("mixed_units", rows=[1], column="catch"),
        ),
        (
            {"current_ratio": 0, "current_f_fmsy": 1},
            refusal("out_of_range", rows=[1], column="current_ratio"),
        ),
    ],
)
def test_slips_are_refused(row, expected):
    with expected():
        one(row)


def test_a_column_of_f_msy_is_not_f_over_f_msy():
    advice = one({"B/BMSY": 0.8, "FMSY": 0.25})
    assert codes(advice)["f_inferred"] == ["Cod"]
    assert "current_f_fmsy" in advice.stocks["inferred"][0]


def test_a_harvest_rate_in_percent_gives_only_its_ratio():
    advice = one({"biomass": 345, "b_trigger": 262, "f": 17.7, "f_msy": 11.8})
    assert advice.stocks["current_f_fmsy"][0] == pytest.approx(1.5)
    assert {"f_not_a_rate", "speed_is_a_guess"} <= set(codes(advice))
    assert np.isnan(advice.stocks["catch_advice"][0])


def test_row_order_and_other_fisheries_change_nothing():
    rows = [
        {"fishery": "a", "stock": "Cod", **RATIOS, "catch": 90, "price": 3.5},
        {"fishery": "b", "stock": "Ling", "growth": "low"},
        {"fishery": "a", "stock": "Dab", "max_age": 12, "catch": 40, "price": 1.5},
    ]
    rows[0]["current_cost_share"] = 0.5
    mixed, alone = advise(rows), advise([rows[2], rows[0]])
    assert list(mixed.stocks["method"]) == ["assessment", "network", "assessment"]
    assert mixed.fisheries[0].effort == alone.fisheries[0].effort
    assert list(mixed.stocks["catch_advice"][[2, 0]]) == list(alone.stocks["catch_advice"])
    assert set(mixed.paths["stock"]) == {"Cod", "Dab"}


def test_options_of_this_method_are_not_ignored_by_another():
    with refused("wrong_method", name="effort"):
        advise([{"stock": "Cod", "growth": "low"}], effort=0.5)
    with refused("no_cost_share", rows=[1]):
        advise([{"stock": "Cod", **RATIOS}], method="assessment")
    assert "status_needs_costs" in codes(advise([{"stock": "Cod", **RATIOS}]))


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ({"current_ratio": 0.8, "f": 1.3, "f_msy": 1}, "f_not_a_rate"),
        ({"biomass": 900, "b_msy": 1000, "catch": 200, "f_msy": 0.2}, "catch_rate_beside_f_msy"),
        ({"biomass": 412, "b_lim": 136_000, "f": 0.2, "f_msy": 0.2}, "check_biomass_unit"),
        ({"current_ratio": 1.2, "current_f_fmsy": 0.8, "limit": 0.5}, "limit_above_b_msy"),
        ({**RATIOS, "catch": 10, "price": 1400}, "check_price_unit"),
    ],
)
def test_likely_slips_get_a_warning(row, code):
    other = {"stock": "Dab", **RATIOS, "catch": 50, "price": 1.5}
    advice = advise([{"stock": "Cod", **row}, other], current_cost_share=0.5, years=1)
    assert codes(advice)[code] == ["Cod"]


STEADY = {"stock": ["Cod", "Ling"], "current_depletion": [0.4, 0.5], "revenue_share": [0.5, 0.5]}


@pytest.mark.parametrize(
    "more", [{"revenue": [500, 500]}, {"protected": "partly"}, {"B": "high", "SSB": "low"}]
)
def test_columns_that_add_nothing_leave_an_equilibrium_answer_alone(more):
    plain, advice = (advise(STEADY | extra, current_cost_share=0.7) for extra in ({}, more))
    assert advice.fisheries[0].effort == plain.fisheries[0].effort
    assert {"columns_not_used", "unreadable_unused_column"} & set(codes(advice))


def test_a_column_that_alone_changes_the_method_is_named():
    advice = advise(STEADY | {"M": 0.2}, current_cost_share=0.7)
    assert advice.method == "assessment"
    assert ("columns_chose_method", ["natural_mortality"]) in [
        (w.code, w.facts.get("columns")) for w in advice.warnings
    ]


def test_a_catch_with_one_digit_too_many_is_warned_of():
    def codes(catch):
        cod = {"stock": "cod", "biomass": 38_000, "b_msy": 170_000, "f": 0.45, "f_msy": 0.28}
        advice = advise([cod | {"catch": catch}], current_cost_share=0.7, exact=True)
        return {said.code for said in advice.warnings}

    assert codes(240_000) - codes(24_000) == {"catch_above_biomass"}
