"""Advice where biomass or F is missing, and what is said of a stock takes its place."""

import numpy as np
import pandas as pd
import pytest
from helpers import for_any, shared_data
from hypothesis import strategies as st

import fishtargets
from fishtargets.advice.status import method
from fishtargets.base.vocabulary import STATUS_WORDS

TRENDS = ("falling", "steady", "rising")
SNAPPERS = pd.DataFrame(
    {
        "stock": ["ruby", "flame", "goldband", "trout"],
        "catch": [84, 121, 156, 38],
        "price": [9500, 11_000, 8000, 16_000],
        "max_age": [32, 55, 30, 17],
    }
)


@pytest.fixture(autouse=True)
def no_question(request, monkeypatch):
    """It takes most of the time, and changes no figure."""
    if "question" not in request.node.name:
        monkeypatch.setattr(method, "best_question", lambda *_: None)


def advise(sheet=SNAPPERS, cost_share=0.75, history=None, **columns):
    sheet = sheet.assign(**columns)
    return fishtargets.advise(sheet, current_cost_share=cost_share, history=history, years=1)


def effort(*given, **columns):
    return advise(*given, **columns).fisheries[0].next_effort


def codes(advice):
    return [each.code for each in (*advice.warnings, *advice.notes)]


STOCKS = st.lists(
    st.tuples(
        st.integers(5, 500),
        st.sampled_from([5, 12, 25, 60]),
        st.sampled_from(STATUS_WORDS),
        st.sampled_from(TRENDS),
    ),
    min_size=1,
    max_size=5,
)


@for_any(STOCKS, st.floats(0.3, 0.85), st.sampled_from([None, "cut", "risen"]), quick=1, full=20)
def test_a_worse_state_or_trend_never_gets_more_catch(stocks, cost_share, effort_trend):
    """Of all the stocks' states, and of any one's trend. Evidence says what lies beyond that."""
    sheet = pd.DataFrame(stocks, columns=["catch", "max_age", "status", "trend"])
    sheet = sheet.assign(stock=sheet.index, price=1, effort_trend=effort_trend)
    for column, options in (
        ("status", STATUS_WORDS),
        ("trend", TRENDS),
        ("trend", [[word, *sheet["trend"][1:]] for word in TRENDS]),
    ):
        catches = [advise(sheet, cost_share, **{column: v}).stocks.catch_advice for v in options]
        assert (np.diff(catches, axis=0) >= 0).all(), (column, catches)


def test_overfished_stocks_get_a_deep_cut_and_nearly_unfished_ones_none():
    efforts = [effort(current_depletion=each) for each in ("0.1..0.25", 0.4, "0.8..0.9", 0.98)]
    assert efforts[0] < 0.5 < efforts[1] < 0.95 < efforts[2]
    # So high a biomass earns no more, as the F that would hold it there is too small to guess.
    assert efforts[3] == pytest.approx(efforts[2], rel=0.03)


def test_a_steady_stocks_f_is_near_the_one_that_holds_it_there():
    ratios = np.array([0.5, 0.8, 1.2, 1.6])
    found = [advise(current_ratio=each).stocks.current_f_fmsy.median() for each in ratios]
    assert found == pytest.approx(1 - np.log(ratios), rel=0.2)  # Fox's equilibrium.


def test_advice_that_was_followed_is_not_given_again():
    first = advise(current_depletion="0.1..0.25")
    cut, later = first.fisheries[0].next_effort, SNAPPERS.assign(catch=first.stocks.catch_advice)
    history = pd.concat([SNAPPERS.assign(year=2025), later.assign(year=2026)])
    history = history[["stock", "year", "catch"]]
    assert effort(later, current_depletion="0.1..0.25") == pytest.approx(cut, rel=0.02)
    for told in ({"effort_trend": cut}, {"history": history}):
        advice = advise(later, current_depletion="0.1..0.25", **told)
        assert 0.8 < advice.fisheries[0].next_effort <= 1
        assert "history_too_short" not in codes(advice)


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("spr", [0.12, 0.3, 0.6]),
        ("effort_trend", [2.0, 1.0, 0.5]),
        ("fishery_pressure", [2.0, 1.0, 0.5]),
        ("trend", [0.75, 1.0, 1.3]),
    ],
)
def test_each_sign_of_lighter_fishing_allows_more_effort(column, values):
    efforts = [effort(status="fully fished", **{column: value}) for value in values]
    assert (np.diff(np.log(efforts)) > 0.1).all()


def test_a_stock_with_nothing_said_of_it_follows_the_others():
    found = [
        advise(status=[word] * 3 + [None]).stocks.current_f_fmsy[3]
        for word in ("overfished", "lightly fished")
    ]
    assert found[0] > 2 * found[1]


def test_a_missing_biomass_follows_f():
    ratios = [advise(current_f_fmsy=each).stocks.current_ratio.median() for each in (0.4, 1, 2)]
    assert ratios == pytest.approx(np.exp(1 - np.array([0.4, 1, 2])), abs=0.2)


def test_a_word_leaves_a_stock_below_its_limit_only_if_there_is_little_doubt():
    advice = advise(status=["collapsed", "overfished", "healthy", None])
    assert advice.fisheries[0].below_limit_today == ["ruby"]
    named = {each.code: each.facts["stocks"] for each in advice.warnings}
    assert (named["judged"], named["unassessed"]) == (["ruby", "flame", "goldband"], ["trout"])


def test_resilience_sets_a_curve_that_the_sheet_does_not_give():
    low, high = (advise(status="healthy", resilience=each).stocks for each in ("low", "high"))
    assert (low.msy_depletion > high.msy_depletion + 0.1).all()


def test_only_a_catch_that_rests_on_a_guess_is_rounded_and_it_is_the_same_everywhere():
    advice = advise(current_ratio=0.9, current_f_fmsy=[1.2, None, None, None])
    catches, fishery = advice.stocks.catch_advice, advice.fisheries[0]
    assert [float(f"{each:.2g}") == each for each in catches] == [False, True, True, True]
    [option] = [each for each in fishery.options if each.option == "advice"]
    assert list(option.catches.values()) == pytest.approx(list(catches))
    assert list(advice.paths.query("year == 1").catch) == list(catches)


def test_the_question_is_the_one_that_moves_the_advice_and_its_answers_are_true():
    asked = advise(status="overfished").fisheries[0].question
    assert (asked.stock, asked.input) == (None, "effort_trend")
    for each in asked.answers:
        answered = advise(status="overfished", effort_trend=each.answer).fisheries[0]
        assert (answered.effort, answered.question) == (pytest.approx(each.effort), None)


def test_the_next_question_is_of_the_stock_that_matters_most():
    asked = advise(status=["healthy", None, "healthy", None], effort_trend="steady")
    assert (asked.fisheries[0].question.stock, asked.fisheries[0].question.input) == (
        "flame",
        "status",
    )


def test_an_assessed_fishery_gets_no_question_and_says_what_it_did_not_use():
    advice = advise(current_ratio=0.9, current_f_fmsy=1.2, spr=0.3)
    assert advice.fisheries[0].question is None
    assert "nothing_to_infer" in codes(advice)


def test_a_fishery_whose_rows_differ_on_its_effort_is_warned_of():
    advice = advise(status="healthy", effort_trend=["cut", "risen", None, None])
    assert "first_value_used" in codes(advice)
    assert advice.fisheries[0].next_effort == effort(status="healthy", effort_trend="cut")


def test_real_stocks_f_is_covered_from_a_band_of_biomass_and_a_trend():
    from judged import real_years

    years = real_years(shared_data("assessments/ram_legacy_series.csv"))
    assert 0.85 <= years["covered"].mean() <= 0.95


def last_year(catch):
    return SNAPPERS[["stock"]].assign(year=2025, catch=catch)


@pytest.mark.parametrize(
    ("code", "odd", "sound"),
    [
        (
            "spr_disagrees",
            {"status": "collapsed", "spr": 0.7},
            {"status": "collapsed", "spr": 0.15},
        ),
        ("spr_disagrees", {"status": "healthy", "spr": 0.12}, {"status": "healthy", "spr": 0.45}),
        ("no_catch_but_fished", {"catch": [0, 121, 156, 38]}, {}),
        ("past_catches_unused", {"history": last_year(0)}, {"history": last_year(100)}),
        *(
            (
                "effort_disagrees",
                {"history": last_year(3 * SNAPPERS["catch"]), "effort_trend": odd},
                {"history": last_year(3 * SNAPPERS["catch"]), "effort_trend": sound},
            )
            for odd, sound in (("risen", "cut"), (1.2, 0.4))
        ),
    ],
)
def test_what_does_not_hold_together_is_warned_of(code, odd, sound):
    usual = {"status": "overfished", "year": 2026}
    assert code in codes(advise(**usual | odd))
    assert code not in codes(advise(**usual | sound))


def test_a_recent_cut_is_undone_only_by_steps_while_f_is_a_guess():
    advice = advise(status="healthy", trend="rising", effort_trend=0.3)
    assert advice.fisheries[0].best_effort > 1.5
    assert advice.fisheries[0].effort == pytest.approx(1.2)
    assert "rise_held" in codes(advice)
    assert effort(current_ratio=1.5, current_f_fmsy=0.2, effort_trend=0.3) > 1.5


def test_an_answer_to_the_question_that_would_leave_no_profit_means_no_fishing():
    asked = advise(SNAPPERS[:1], cost_share=2.0, effort_trend="steady").fisheries[0].question
    assert asked.answers[0].effort > asked.answers[-1].effort == 0
