from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import FOX, PellaTomlinson
from fishtargets.model.profit import catch, total_profit
from fishtargets.model.simulate import simulate

SHAPE = np.array([[0.5, 0.8], [2.0, 3.0]])
GROWTH, PRESSURE = np.array([[0.3], [0.8]]), np.array([[1.5], [0.2]])
START = np.array([[0.1], [1.3]])


def two_stocks(**changes):
    given = {"growth": GROWTH, "depletion": START, "earning": START, "cost": np.array([[0.4]])}
    return Ensemble.one_fleet(PellaTomlinson(SHAPE), PRESSURE, **given | changes)


def run(ensemble, effort, years, steps=1):
    path = list(simulate(replace(ensemble, least_steps=steps), lambda *_: effort, years))
    return path[-1].closing, sum(catch(ensemble, effort, year.fished) for year in path)


def test_short_steps_follow_the_differential_equation():
    def change(_, state):
        b = state[:4].reshape(2, 2)
        catch = GROWTH * PRESSURE * 0.7 * b
        return np.r_[GROWTH * b * (1 - b ** (SHAPE - 1)) / (SHAPE - 1) - catch, catch].ravel()

    end = solve_ivp(change, (0, 5), np.r_[np.repeat(START, 2), np.zeros(4)], rtol=1e-9).y[:, -1]
    assert np.ravel(run(two_stocks(), 0.7, 5, steps=50)) == pytest.approx(end, rel=3e-3)


def solved(productivity, years):
    """The differential equation, in log biomass."""

    def change(_, state):
        b = np.exp(state.reshape(2, 2)) / productivity
        return (GROWTH * ((1 - b ** (SHAPE - 1)) / (SHAPE - 1) - 0.7 * PRESSURE)).ravel()

    start = np.log(np.repeat(START, 2))
    return np.exp(solve_ivp(change, (0, years), start, rtol=1e-10, atol=1e-12).y[:, -1])


def test_continuous_growth_is_exact_in_one_step_a_year_at_any_productivity():
    usual = two_stocks(continuous=True)
    poor = replace(usual, model=usual.model.with_productivity(np.full((2, 2), 0.6)))
    for ensemble, productivity in ((usual, 1), (poor, 0.6)):
        assert run(ensemble, 0.7, 5)[0].ravel() == pytest.approx(solved(productivity, 5), rel=1e-7)
        settled = run(ensemble, 0.7, 400)[0]
        assert settled == pytest.approx(ensemble.equilibrium(0.7))
        earned = 0.7 * ((START * settled).sum(axis=0) - 0.4)
        assert total_profit(ensemble, 0.7) == pytest.approx(earned)
    assert poor.equilibrium(0.7) == pytest.approx(0.6 * usual.equilibrium(0.7))


def test_a_drift_moves_the_first_years_and_leaves_the_equilibrium():
    usual = two_stocks(continuous=True)
    drifting = replace(usual, drift=np.full((2, 1), -0.1))
    assert run(drifting, 0.7, 1)[0] == pytest.approx(np.exp(-0.1) * run(usual, 0.7, 1)[0])
    assert run(drifting, 0.7, 400)[0] == pytest.approx(usual.equilibrium(0.7))


def test_a_cap_on_growth_stops_fox_from_raising_the_dead():
    one = np.ones((1, 1))
    given = {"growth": 0.5 * one, "depletion": 7e-6 * one, "earning": one, "cost": one}
    free = Ensemble.one_fleet(FOX, one, **given, continuous=True)
    assert run(free, 0.0, 11)[0] > 0.6
    yearly = 1 - np.exp(-0.5)
    assert run(replace(free, growth_cap=one), 0.0, 11)[0] == pytest.approx(
        7e-6 * np.exp(11 * yearly)
    )


def test_no_more_is_caught_than_there_was():
    closing, caught = run(two_stocks(), 500.0, 1)
    assert (closing <= 1e-6).all()
    assert caught == pytest.approx(START + GROWTH * PellaTomlinson(SHAPE).surplus(START))


def test_a_part_of_the_ensemble_keeps_its_own_shapes():
    whole = two_stocks()
    part = whole.take_stocks([1]).take_draws([1, 1, 0])
    assert part.equilibrium(1.0)[0] == pytest.approx(whole.equilibrium(1.0)[1, [1, 1, 0]])
    rough = total_profit(whole.in_single_precision(), 0.7)
    assert rough.dtype == np.float32
    assert rough == pytest.approx(total_profit(whole, 0.7), rel=1e-5)
