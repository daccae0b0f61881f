from dataclasses import replace

import numpy as np
import pytest
from helpers import (
    as_fishery,
    fishery_frames,
    fresh,
    long,
    one_stock,
    random_tables,
    refused,
)
from scipy.optimize import differential_evolution

import fishtargets
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import MODELS
from fishtargets.model.optimise import interior_point as climbing
from fishtargets.model.optimise.metiers import solve_static
from fishtargets.model.optimise.uncertainty import draw_factors, solve_draws
from fishtargets.model.profit import (
    equilibrium_derivatives,
)

BOTH = pytest.mark.parametrize("model", ["fox", "schaefer"])


def printed_profit(tables, model, efforts):
    """Equations 6 to 11, a column of `efforts` at a time, with none of the product's code."""
    stocks, metiers = tables["stocks"], tables["metiers"]
    q = tables["catchability"].pivot(index="stock", columns="metier", values="catchability")
    q = q.loc[stocks.stock, metiers.metier].fillna(0).to_numpy()
    x = q @ efforts / stocks[["growth"]].to_numpy()
    depletion = np.exp(-x) if model == "fox" else np.maximum(1 - x, 0)
    value = depletion * (stocks.price * stocks.capacity).to_numpy()[:, None]
    column = {name: metiers[[name]].to_numpy() for name in metiers}
    other = np.maximum(column["other_rate"] * efforts - column["other_decline"] * efforts**2, 0)
    revenue = efforts * (q.T @ value) + other * column["other_price"]
    profit = revenue * (1 - column["revenue_cost_share"]) - column["cost"] * efforts
    return profit.sum(axis=0), depletion


@BOTH
@pytest.mark.parametrize("count", [20, *long(120)])
def test_one_metier_is_the_generators_optimum(model, count):
    for rows in fishery_frames(fresh(model, count)):
        fishery = Ensemble.in_own_units(
            MODELS[model],
            *(rows[name].to_numpy() for name in ("growth", "capacity", "capacity")),
            *(rows[[name]].to_numpy() for name in ("catchability", "price")),
            limit=np.zeros(len(rows)),
            metiers=("trawl",),
            cost=rows.cost.to_numpy()[:1],
            net_share=np.array([0.525]),
            effort=np.ones(1),
            min_effort=np.zeros(1),
            max_effort=np.array([np.inf]),
        )
        assert solve_static(fishery).effort[0] == pytest.approx(rows.effort[0], rel=1e-6)


@BOTH
@pytest.mark.parametrize(("seed", "limit"), [(0, 0), (1, 0), (2, 0.2), (3, 0.6), (4, 0.7)])
@pytest.mark.long
def test_a_global_search_finds_nothing_better(model, seed, limit):
    tables = random_tables(seed)

    def loss(efforts):
        profit, depletion = printed_profit(tables, model, efforts)
        return 1e8 * np.maximum(limit - depletion, 0).sum(axis=0) - profit

    search = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7}
    best = differential_evolution(loss, [(0, 400)] * 3, seed=1, **search)
    solved = fishtargets.solve(tables, model=model, limit=limit)
    assert solved.profit == pytest.approx(-best.fun, rel=1e-5)
    assert solved.profit == pytest.approx(-loss(solved.metiers[["effort"]].to_numpy())[0])
    assert solved.metiers.profit.sum() == pytest.approx(solved.profit)


@BOTH
def test_derivatives_match_finite_differences(model):
    tables, effort, steps = random_tables(5), np.array([9.0, 70, 14]), 0.01 * np.eye(3)

    def slopes_at(effort):
        above, below = (
            printed_profit(tables, model, effort[:, None] + s)[0] for s in (steps, -steps)
        )
        return (above - below) / 0.02

    gradient, hessian = equilibrium_derivatives(as_fishery(tables, model), effort)
    slopes = slopes_at(effort)
    bends = [(slopes_at(effort + step) - slopes_at(effort - step)) / 0.02 for step in steps]
    np.testing.assert_allclose(gradient[0], slopes, rtol=1e-5)
    np.testing.assert_allclose(hessian[0], bends, rtol=1e-5, atol=1e-7)


def test_binding_constraints_are_named_and_priced():
    free = fishtargets.solve(one_stock(), model="schaefer")
    assert free.binding.empty
    held = fishtargets.solve(one_stock(), model="schaefer", limit=0.8)
    # Profit is 15 E - E²/2, and depletion 1 - E/40.
    assert held.metiers.effort[0] == pytest.approx(8)
    assert held.binding.iloc[0].tolist() == ["cod", "biomass limit", pytest.approx(7 * 0.4)]
    for metier, options, effort, kind in [
        ({"effort": 5}, {"max_increase": "100%"}, 10, "greatest effort"),
        ({"effort": 40}, {"max_decrease": "50%"}, 20, "least effort"),
        ({"effort": 12, "fixed": "Yes"}, {}, 12, "fixed effort"),
    ]:
        solved = fishtargets.solve(one_stock(**metier), model="schaefer", **options)
        assert solved.metiers.effort[0] == effort
        assert solved.binding.iloc[0].tolist() == ["trawl", kind, pytest.approx(abs(15 - effort))]


def test_no_profit_means_no_effort_and_a_warning():
    solved = fishtargets.solve(one_stock(cost=30), draws=20, noise=0.01, dynamic=True)
    assert (solved.profit, solved.metiers.effort[0], solved.stocks.depletion[0]) == (0, 0, 1)
    assert solved.warnings[0].code == "nothing_profitable"


def test_a_solve_that_did_not_converge_is_no_answer(monkeypatch):
    monkeypatch.setattr(climbing, "_MOST_STEPS", 2)
    with refused("not_converged"):
        fishtargets.solve(random_tables(0))


@BOTH
def test_each_draw_is_the_optimum_of_its_own_fishery(model):
    tables = random_tables(6)
    fishery = as_fishery(tables, model, 0.55)
    fishery = replace(fishery, fuel_cost=fishery.cost[:, 0] / 4)
    factors = draw_factors(5, 12, 0.1, seed=3)
    spread = solve_draws(fishery, solve_static(fishery), factors)
    stocks, metiers = tables["stocks"].drop(columns="biomass"), tables["metiers"]
    for draw, profit in enumerate(spread.profit):
        scaled = {n: stocks[n] * getattr(factors, n)[draw] for n in ("growth", "capacity", "price")}
        cost = metiers.cost * (factors.fuel_cost[draw] + 3 * factors.other_costs[draw]) / 4
        own = tables | {"stocks": stocks.assign(**scaled), "metiers": metiers.assign(cost=cost)}
        assert solve_static(as_fishery(own, model, 0.55)).profit == pytest.approx(profit)


def test_noise_is_the_reports():
    factors = draw_factors(2, 20_000, 0.1, seed=0)
    names = "growth", "capacity", "price", "fuel_cost", "other_costs"
    assert [round(getattr(factors, name).std(), 2) for name in names] == [0.1] * 3 + [0.2, 0.1]


@pytest.mark.parametrize("limit", [0, 0.7])
def test_elasticities_match_solving_again(limit):
    tables = random_tables(7)
    base = fishtargets.solve(tables, limit=limit)
    assert base.binding.empty == (limit == 0)
    stated = base.elasticities.set_index("parameter").elasticity
    for name in ("growth", "capacity", "price", "other_costs"):
        table, column = ("metiers", "cost") if name == "other_costs" else ("stocks", name)
        changed = tables[table].assign(**{column: tables[table][column] * 1.0001})
        profit = fishtargets.solve({**tables, table: changed}, limit=limit).profit
        assert stated[name] == pytest.approx((profit / base.profit - 1) * 1e4, rel=1e-3)
