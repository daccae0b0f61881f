"""Catch rates that hold up as a stock falls, and prices that fall as landings rise."""

from dataclasses import replace

import numpy as np
import pytest

from fishtargets.model import profit
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import SCHAEFER, PellaTomlinson
from fishtargets.model.policies import follow


def stocks(count=400, most_elasticity=1.3):
    random = np.random.default_rng(0)
    shape, start, elasticity, pressure = (
        random.uniform(low, high, (count, 1))
        for low, high in ((0.3, 3), (0.03, 1.2), (0.4, most_elasticity), (0, 1.6))
    )
    return Ensemble.one_fleet(
        PellaTomlinson(shape),
        pressure / shape,
        depletion=start,
        base_depletion=start,
        elasticity=elasticity,
        earning=np.ones((count, 1)),
        cost=np.zeros((1, 1)),
    )


def projected(ensemble):
    """Small steps in log biomass, from the equation alone."""
    shape, start = ensemble.model.shape, ensemble.depletion
    depletion = start
    for _ in range(8000):
        growth = (1 - depletion ** (shape - 1)) / (shape - 1)
        fishing = ensemble.vulnerability * (depletion / start) ** (ensemble.elasticity - 1)
        step = 0.2 * (growth - fishing) / np.maximum(growth + fishing, 1)
        depletion = np.maximum(depletion * np.exp(step), 1e-9)
    return depletion


def test_a_stock_settles_where_a_projection_from_today_ends_even_if_that_is_collapse():
    ensemble = stocks()
    settled = ensemble.equilibrium(1.0)
    assert 20 < (settled == 0).sum() < 200
    assert settled == pytest.approx(projected(ensemble), abs=1e-5)
    assert ensemble.in_single_precision().equilibrium(1.0) == pytest.approx(settled, abs=1e-4)


def test_one_effort_rebuilds_a_stock_from_above_and_collapses_it_from_below():
    # Schaefer with an elasticity of 0.5 holds a depletion D at a pressure of (1 - D) √(D / 0.25).
    starts = np.array([[0.3], [0.1]])
    ensemble = replace(
        stocks(2),
        model=SCHAEFER,
        vulnerability=np.full((2, 1), 0.72),
        elasticity=np.full((2, 1), 0.5),
        base_depletion=np.full((2, 1), 0.25),
        depletion=starts,
    )
    upper = np.sort(np.roots([-2, 0, 2, -0.72]))[-1] ** 2
    assert ensemble.equilibrium(1.0)[:, 0] == pytest.approx([upper, 0])
    *_, last = follow(replace(ensemble, least_steps=4), np.ones(150))
    assert last.closing[:, 0] == pytest.approx([upper, 0], abs=1e-5)


def test_the_pressure_for_a_limit_is_the_most_that_keeps_a_stock_above_it():
    settling = stocks().settling
    most = settling.pressure(np.full((400, 1), 0.2))
    assert (settling.depletion(most * 0.999) >= 0.2).all()
    assert (settling.depletion(most * 1.001) < 0.2).all()


def test_slopes_and_curvature_are_those_of_the_equilibrium():
    ensemble = stocks()
    settling, pressure, step = ensemble.settling, 0.05 + ensemble.vulnerability / 4, 1e-4
    lower, at, higher = (settling.depletion(pressure + each) for each in (-step, 0, step))
    slope = settling.slopes(pressure)[1]
    assert slope == pytest.approx((higher - lower) / (2 * step), rel=1e-4)
    curvature = (higher - 2 * at + lower) / step**2
    assert settling.curvature(pressure, slope) == pytest.approx(curvature, rel=1e-3, abs=1e-3)


def test_revenue_goes_as_landings_to_one_plus_the_flexibility_and_bycatch_costs_as_landings():
    ensemble = stocks(5)
    ensemble = replace(ensemble, flexibility=np.full((5, 1), -0.3), bycatch_cost=np.full((5, 1), 2))
    start = ensemble.depletion
    landings = 0.6 * 1.5**ensemble.elasticity
    expected = start * (3 * landings**0.7 - 2 * landings)
    assert profit.stock_revenue(ensemble, 0.6, 1.5 * start) == pytest.approx(expected)
    caught = profit.catch(ensemble, 0.6, 1.5 * start) / profit.catch(ensemble, 1.0, start)
    assert caught == pytest.approx(landings)
