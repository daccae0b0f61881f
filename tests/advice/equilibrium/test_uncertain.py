import json

import numpy as np
import pandas as pd
import pytest
from helpers import Truth, fishery_frames, fresh, long
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import r2_score

import fishtargets
from fishtargets import InputError, Recipe, advise
from fishtargets.base.vocabulary import LEVELS
from fishtargets.commands.advise.summary import summary


def as_levels(shipped, rows, *columns):
    names = ("growth", "catchability", "capacity")
    levels = {name: shipped.levels.of(name, rows[name].to_numpy()) + 1 for name in names}
    return rows[["stock", *columns]].assign(**levels)


@pytest.mark.long
@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.parametrize("costly", [False, True])
def test_answers_from_levels_are_accurate_and_honest(shipped, model, costly):
    # benchmarks/accuracy.py has the sample size to hold these to two points.
    recipe = Recipe.from_dict({"cost": {"high": 20_000}} if costly else {})
    frames = fishery_frames(fresh(model, 800, recipe=recipe))
    frames = [f for f in frames if not costly or 0.6 < f.optimum_cost_share[0] < 0.85][:130]
    sheets = [as_levels(shipped, f, "revenue_share", "optimum_cost_share") for f in frames]
    advice = advise(
        pd.concat(sheets, keys=range(130), names=["fishery"]).reset_index(level=0), model=model
    )
    stocks, ratio = advice.stocks, pd.concat(frames).ratio.to_numpy()
    assert r2_score(ratio, stocks.ratio_mean) > 0.92
    assert 0.86 < np.mean((stocks.ratio_lower <= ratio) & (ratio <= stocks.ratio_upper)) < 0.94
    assert (stocks.target_depletion >= 0.2).all()

    safe = []
    for rows, (_, advised) in zip(frames, stocks.groupby("fishery", sort=False), strict=True):
        targets, vulnerability = (
            advised.target_depletion.to_numpy(),
            rows.catchability / rows.growth,
        )
        aims = -np.log(targets) if model == "fox" else 1 - targets
        pressure = (
            vulnerability.max() * (rows.revenue_share @ aims) / (rows.revenue_share @ vulnerability)
        )
        safe.append(pressure <= (np.log(5) if model == "fox" else 0.8))
    promised = [fishery.p_safe for fishery in advice.fisheries]
    assert min(promised) >= 0.9
    assert np.mean(safe) == pytest.approx(np.mean(promised), abs=0.06)


@pytest.mark.long
def test_one_stocks_depletion_places_the_others(shipped):
    truths, found = [], []
    for rows in fishery_frames(fresh(count=60)):
        today = Truth("fox", rows).today(1.3 * rows.effort[0])
        today["current_depletion"][rows.revenue_share.rank(ascending=False) > 2] = np.nan
        found.append(advise(as_levels(shipped, rows).assign(**today)).stocks)
        truths.append(rows.ratio)
    stocks, ratio = pd.concat(found), pd.concat(truths).to_numpy()
    assert r2_score(ratio, stocks.ratio_mean) > 0.9
    assert 0.84 < np.mean((stocks.ratio_lower <= ratio) & (ratio <= stocks.ratio_upper)) < 0.96


def test_a_cost_share_range_has_the_closed_form_answer():
    # One Fox stock sits at exp(cost share - 1), whatever its growth and catchability.
    stock = advise(
        [{"stock": "cod", "revenue_share": 1}], optimum_cost_share="0.2..0.6"
    ).stocks.iloc[0]
    assert stock.depletion_mean == pytest.approx((np.exp(-0.4) - np.exp(-0.8)) / 0.4, abs=1e-4)
    assert (stock.depletion_lower, stock.depletion_upper) == pytest.approx(
        np.exp([-0.78, -0.42]), abs=1e-3
    )


def test_row_order_and_other_fisheries_change_nothing():
    sheet = fishtargets.example().assign(optimum_cost_share="0.3..0.5", fishery="east")
    first = advise(sheet)
    mixed = pd.concat([sheet.head(5).assign(fishery="west"), sheet]).sample(frac=1, random_state=1)
    second = advise(mixed)
    assert list(second.stocks.stock) == list(mixed.stock)
    east = second.stocks[second.stocks.fishery == "east"].set_index("stock").loc[sheet.stock]
    pd.testing.assert_frame_equal(east, first.stocks.set_index("stock"), check_exact=True)
    assert first.fisheries[0] in second.fisheries
    gaps = (advise(sheet, seed=1).stocks.depletion_mean - first.stocks.depletion_mean).abs()
    assert 0 < gaps.max() < 0.03


TODAY = {
    "stock": ["main", "second", "frail"],
    "revenue_share": [0.6, 0.38, 0.02],
    "current_depletion": ["0.49..0.51", 0.6, "0.05..0.3"],
    "current_cost_share": 0.3,
}


@pytest.mark.parametrize("safety", [0.5, 0.9, 0.99])
def test_the_safe_effort_has_the_closed_form_answer(safety):
    advice = advise(TODAY, safety=safety)
    (whole,) = advice.fisheries
    worst = 0.05 + 0.25 * (1 - safety)
    assert whole.effort == pytest.approx(np.log(0.2) / np.log(worst), rel=5e-3)
    assert (whole.binding_stock, whole.p_safe) == ("frail", pytest.approx(safety, abs=0.01))
    assert advice.stocks.target_depletion[1] == pytest.approx(0.6**whole.effort)
    assert advice.stocks.target_depletion.min() >= 0.2
    assert "Below the limit now: frail." in summary(whole)["Today"]


def test_the_cell_worth_most_is_ranked_first_with_its_true_gain():
    (whole,) = advise(TODAY).fisheries
    top, rest = whole.measure_next
    assert (top.stock, top.input, rest.profit_gain) == ("frail", "current_depletion", 0)

    def profit(effort, frail):
        return effort * (
            np.array([0.6, 0.38, 0.02]) @ np.array([0.5, 0.6, frail]) ** (effort - 1) - 0.3
        )

    frail = np.linspace(0.05, 0.3, 501)
    knowing = np.mean([profit(np.log(0.2) / np.log(d), d) for d in frail])
    now, best = (np.mean([profit(e, d) for d in frail]) for e in (whole.effort, whole.best_effort))
    # Fifths of the draws are a little less than full knowledge.
    assert 0.7 < top.profit_gain / ((knowing - now) / best) < 1


def test_more_stocks_are_managed_when_each_says_little():
    vague = {"stock": list("abcdef"), "revenue_share": 1 / 6, "optimum_cost_share": 0.6}
    (whole,) = advise(vague, limit=0).fisheries
    assert 1 < len(whole.manage) < 6
    assert whole.managed_profit_share >= 0.95


def test_shares_below_100_percent_leave_other_species():
    sheet = {"stock": ["a", "b"], "current_depletion": [0.3, 0.5], "current_cost_share": 0.6}
    whole, part = (advise({**sheet, "revenue_share": s}) for s in ([0.5, 0.5], [0.3, 0.3]))
    assert (part.notes[0].code, part.notes[0].facts) == (
        "shares_scaled",
        {"share": pytest.approx(0.4)},
    )
    assert part.stocks.ratio_sd.min() > whole.stocks.ratio_sd.max() == 0


CELLS = {
    "growth": [*LEVELS, 0.05, "0.1..0.6", "low:0.5 high:0.5"],
    "catchability": [*LEVELS, 0.02, "0..0.01", 0],
    "capacity": [*LEVELS, 300, "1000..9000"],
    "price": ["low", "high", 0, 2.5, "1..4"],
    "revenue_share": [0, 0.01, 0.2, "0..0.5", "low", "high"],
    "catch": [0, 100, "50..900"],
    "current_depletion": [0.05, 0.5, 0.99, 1, "0..0.4", "0.5..1"],
    "current_f_fmsy": [0, 0.7, "0.5..2.5"],
    "discard_share": [0, 0.5, 1, "0..1"],
    "bycatch_cost": [0, 0.5, "0..9"],
    "net_revenue_share": [0.4, "0.3..1"],
    "limit": [0, 0.6],
    "proposed_depletion": [0.1, 1],
}
COSTS = [
    *({"optimum_cost_share": value} for value in (0, 0.3, 0.99, "0..1")),
    *({"current_cost_share": value} for value in (0, 0.7, "0.5..2")),
    *({"cost": value} for value in ("low", 0, 40.5, "100..900")),
]


@st.composite
def sheets(draw):
    size = draw(st.integers(1, 4))
    sheet = {"stock": list("abcd")[:size], **draw(st.sampled_from(COSTS))}
    names = draw(st.sets(st.sampled_from(sorted(CELLS)), max_size=6))
    for name in sorted(names | ({"current_depletion"} if "current_cost_share" in sheet else set())):
        sheet[name] = draw(
            st.lists(st.sampled_from([*CELLS[name], None]), min_size=size, max_size=size)
        )
    return sheet


@pytest.mark.parametrize("examples", [40, *long(300)])
def test_any_sheet_gives_sound_advice_or_a_problem_that_names_rows(examples):
    answered = []

    @settings(max_examples=examples)
    @given(sheets(), st.sampled_from(["fox", "schaefer"]))
    def check(sheet, model):
        answered.append(check_advice(sheet, model))

    check()
    # Many of these sheets contradict themselves, but refusing them all is no pass.
    assert np.mean(answered) > 0.3


def check_advice(sheet, model):
    try:
        advice, problems = advise(sheet, model=model, method="fishery"), ()
    except InputError as error:
        advice, problems = None, error.problems
    assert all(problem.facts["rows"] for problem in problems)
    if advice:
        json.dumps(advice.to_dict(), allow_nan=False)
        stocks, (whole,) = advice.stocks, advice.fisheries
        assert stocks.target_depletion.between(stocks.limit, 1).all()
        assert stocks.depletion_mean.between(0, 1).all()
        assert whole.p_safe >= 0.9
        assert 0 < whole.effort <= whole.best_effort
        assert "nan" not in " ".join(summary(whole).values())
    return advice is not None
