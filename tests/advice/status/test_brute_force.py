"""With `exact`, against the equations written out afresh."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from fishtargets import advise

STOCK = st.tuples(
    st.floats(0.3, 5).filter(lambda shape: abs(shape - 1) > 1e-3),
    st.floats(0.25, 3),
    st.floats(0.1, 2.5),
    st.floats(0.05, 1),
)


def settled(shape, f_fmsy):
    return np.maximum(shape - (shape - 1) * f_fmsy, 0) ** (1 / (shape - 1))


def sheet_of(shape, ratio, f_fmsy, **more):
    return {
        "stock": [f"s{row}" for row in range(len(shape))],
        "msy_depletion": shape ** (-1 / (shape - 1)),
        "current_ratio": ratio,
        "current_f_fmsy": f_fmsy,
        **more,
    }


def brute_force(profit, efforts):
    top = profit(efforts).argmax()
    fine = np.linspace(efforts[max(top - 1, 0)], efforts[min(top + 1, efforts.size - 1)], 2001)
    return fine[profit(fine).argmax()]


@settings(max_examples=40)
@given(st.lists(STOCK, min_size=1, max_size=6), st.floats(0.05, 0.4), st.floats(0.02, 0.22))
def test_effort_and_targets_match_brute_force(stocks, cost_share, limit):
    shape, ratio, f_fmsy, revenue = np.array(stocks).T
    sheet = sheet_of(shape, ratio, f_fmsy, revenue=revenue)
    advice = advise(sheet, exact=True, current_cost_share=cost_share, limit=limit, years=1)

    def profit(efforts):
        ratios = settled(shape, f_fmsy * efforts[:, None])
        return efforts * ((ratios / ratio) @ (revenue / revenue.sum()) - cost_share)

    limits = limit / sheet["msy_depletion"]
    safe = ((shape - limits ** (shape - 1)) / (shape - 1) / f_fmsy).min()
    best = brute_force(profit, np.geomspace(1e-4, 3000, 50_000))
    effort = brute_force(profit, np.linspace(0, safe, 20_000))
    [whole] = advice.fisheries
    assert whole.best_effort == pytest.approx(best, rel=1e-4)
    assert whole.effort == pytest.approx(effort, rel=1e-4)
    targets = settled(shape, f_fmsy * effort)
    assert advice.stocks["target_ratio"].to_numpy() == pytest.approx(targets, abs=1e-4)
    assert advice.stocks["target_f_fmsy"].to_numpy() == pytest.approx(f_fmsy * effort, rel=1e-4)


def test_paths_and_catches_follow_the_differential_equation():
    shape, ratio, f_fmsy = np.array([[0.6, 1.4, 2.5], [0.4, 2.9, 1.0], [1.5, 0.4, 0.9]])
    f_msy, catch = np.array([0.3, 0.15, 0.5]), np.array([100, 2000, 30])
    sheet = sheet_of(shape, ratio, f_fmsy, f_msy=f_msy, catch=catch, price=[2.5, 1.5, 9])
    advice = advise(sheet, exact=True, current_cost_share=0.5, effort=0.7, years=12)

    def change(_, state):
        now = state[:3]
        growth = (shape - now ** (shape - 1)) / (shape - 1)
        return np.r_[f_msy * now * (growth - 0.7 * f_fmsy), 0.7 * catch * now / ratio]

    solved = solve_ivp(change, (0, 12), np.r_[ratio, 0, 0, 0], t_eval=range(13), rtol=1e-9).y
    paths = advice.paths
    assert paths["ratio"].to_numpy() == pytest.approx(solved[:3].ravel(), rel=0.005)
    caught = np.c_[catch, np.diff(solved[3:])]
    assert paths["catch"].to_numpy() == pytest.approx(caught.ravel(), rel=0.005)
    assert advice.stocks["catch_advice"].to_numpy() == pytest.approx(caught[:, 1], rel=0.005)
    prices = np.array(sheet["price"])
    profit = prices @ caught[:, 1:] / (prices @ catch) - 0.7 * 0.5
    assert [year.profit for year in advice.fisheries[0].path[1:]] == pytest.approx(
        profit, abs=0.003
    )


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.parametrize("costs", [{"current_cost_share": 0.6}, {"optimum_cost_share": 0.4}])
def test_at_equilibrium_it_is_the_fishery_method(model, costs):
    depletion = np.array([0.3, 0.55, 0.7])
    sheet = {"stock": list("abc"), "current_depletion": depletion, "revenue_share": [0.5, 0.3, 0.2]}
    f_fmsy = -np.log(depletion) if model == "fox" else 2 * (1 - depletion)
    steady = advise(sheet, model=model, **costs)
    assessed = advise(sheet | {"current_f_fmsy": f_fmsy}, model=model, exact=True, **costs)
    assert (steady.method, assessed.method) == ("fishery", "assessment")
    assert assessed.fisheries[0].effort == pytest.approx(steady.fisheries[0].effort, rel=1e-4)
    targets = steady.stocks["target_depletion"].to_numpy()
    assert assessed.stocks["target_depletion"].to_numpy() == pytest.approx(targets, rel=1e-4)


def test_a_cost_of_bycatch_is_taken_from_net_revenue():
    sheet = {
        "stock": ["Hake", "Skate"],
        "current_ratio": [1.0, 1.2],
        "current_f_fmsy": [1.0, 0.5],
        "catch": [1000, 100],
        "price": [10, None],
        "protected": ["no", "yes"],
        "bycatch_cost": [None, 20],
        "net_revenue_share": [0.8, None],
    }

    def profit(efforts):
        hake, skate = np.exp(1 - efforts), np.exp(1 - efforts / 2) / 1.2
        return efforts * (8000 * (hake - 0.3) - 2000 * skate)

    found = advise(sheet, exact=True, current_cost_share=0.3).fisheries[0].effort
    assert found == pytest.approx(brute_force(profit, np.linspace(0, 2, 2000)), rel=1e-4)
