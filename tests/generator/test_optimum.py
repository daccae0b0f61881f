import numpy as np
import pytest
from helpers import count_peaks, dense_efforts, profit_curve
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw

from fishtargets import Recipe
from fishtargets.generator.fisheries import simulate_chunk
from fishtargets.generator.optimum import best_effort, scan_for_best
from fishtargets.model.growth import FOX, MODELS


def assert_unbeaten(model, earning, vulnerability, cost, effort):
    """Returns the number of peaks that brute force saw."""
    curve = profit_curve(model, earning, vulnerability, cost, dense_efforts(vulnerability))
    ours = profit_curve(model, earning, vulnerability, cost, np.array([effort]))[0]
    assert effort >= 0
    assert ours >= curve.max() * (1 - 1e-9) - 1e-12
    return count_peaks(curve)


@pytest.mark.parametrize("cost", [0.0, 0.01, 0.5, 0.999])
def test_one_fox_stock_matches_the_lambert_solution(cost):
    effort = best_effort(FOX, np.ones((1, 1)), np.full((1, 1), 0.2), np.array([cost]))
    assert effort[0] == pytest.approx((1 - lambertw(cost * np.e).real) / 0.2, rel=1e-8)


@pytest.mark.parametrize("model", MODELS)
@given(
    stocks=st.lists(st.tuples(st.floats(-1, 1), st.floats(-3, 3)), min_size=1, max_size=8),
    cost=st.one_of(st.just(-np.inf), st.floats(-7, 0.2)),
)
def test_no_optimum_is_beaten_by_brute_force(model, stocks, cost):
    # Each stock's own peak is about as high as the others', at very different efforts.
    height, vulnerability = 10 ** np.array(stocks).T
    earning = height * vulnerability
    cost = 10**cost * earning.sum()
    effort = best_effort(MODELS[model], earning[:, None], vulnerability[:, None], np.array([cost]))
    assert_unbeaten(model, earning, vulnerability, cost, effort[0])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", [best_effort, scan_for_best])
def test_the_highest_of_several_peaks_is_found(model, solver):
    random = np.random.default_rng(3)
    vulnerability = 10 ** (np.array([[0], [-1.2], [-2.4]]) + random.normal(0, 0.3, (3, 400)))
    earning = vulnerability * random.uniform(0.7, 1.3, (3, 400))
    cost = earning[2] * random.uniform(0, 0.5, 400)
    effort = solver(MODELS[model], earning, vulnerability, cost)
    peaks = [
        assert_unbeaten(model, *fishery)
        for fishery in zip(earning.T, vulnerability.T, cost, effort, strict=True)
    ]
    assert np.mean(np.array(peaks) > 1) > 0.8


@pytest.mark.parametrize("model", MODELS)
def test_costly_bycatch_and_uncaught_stocks_are_solved_too(model):
    random = np.random.default_rng(4)
    vulnerability = random.lognormal(0, 1, (4, 200))
    earning = random.uniform(0.2, 1, (4, 200)) * np.array([[1], [1], [-0.5], [0]])
    vulnerability[3] = 0
    cost = random.uniform(0.05, 0.5, 200)
    effort = best_effort(MODELS[model], earning, vulnerability, cost)
    for fishery in zip(earning.T, vulnerability.T, cost, effort, strict=True):
        assert_unbeaten(model, *fishery)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.long
def test_simulated_fisheries_are_at_their_global_optimum(model, wide):
    settings = {
        "catchability": {"distribution": "loguniform", "low": 1e-4, "high": 0.5},
        "cost": {"low": 1, "high": 50},
    }
    solved = simulate_chunk(Recipe.from_dict(settings if wide else {}), MODELS[model], 400, 5, 0)
    drawn = solved.fisheries
    earning = 0.525 * drawn.price * drawn.catchability * drawn.capacity
    parts = [
        np.split(v, drawn.first_stock[1:]) for v in (earning, drawn.catchability / drawn.growth)
    ]
    peaks = [
        assert_unbeaten(model, *fishery)
        for fishery in zip(*parts, drawn.cost, solved.effort, strict=True)
    ]
    assert max(peaks) > 1 or (model, wide) == ("fox", False)
