"""`solve` with a stock elasticity and a price flexibility, against the equations alone."""

import numpy as np
import pandas as pd
import pytest
from helpers import as_fishery, long, one_stock, random_tables, refusal, says
from scipy.integrate import quad
from scipy.optimize import approx_fprime, brentq, minimize, minimize_scalar

import fishtargets
from fishtargets.model.optimise.path import AugmentedLagrangian, Scenario

SCHAEFER = {"model": "schaefer", "limit": 0}
BOTH = {"stock_elasticity": 0.7, "price_flexibility": -0.3}


def cod(**stock):
    """At B_MSY today, which an effort of 20 holds it at, with landings of 100."""
    tables = one_stock(cost=6.0, effort=20.0)
    tables["stocks"][0] |= stock
    return tables


def held_at(depletion, elasticity, flexibility, base=0.5):
    """The effort that holds that cod at a depletion, and its profit."""
    landed = 400 * depletion * (1 - depletion)
    effort = landed / (10 * base * (depletion / base) ** elasticity)
    return effort, 2 * landed * (landed / (200 * base)) ** flexibility - 6 * effort


def best_depletion(elasticity, flexibility):
    def loss(depletion):
        return -held_at(depletion, elasticity, flexibility)[1]

    return minimize_scalar(loss, bounds=(0.4, 0.999), options={"xatol": 1e-10}).x


def settled(tables, model, efforts):
    """Profit and depletion by small steps from today, for a column of `efforts` at a time."""
    stocks, metiers = tables["stocks"], tables["metiers"]
    q = tables["catchability"].pivot(index="stock", columns="metier", values="catchability")
    q = q.fillna(0).to_numpy()
    names = "growth", "capacity", "biomass", "price", "stock_elasticity", "price_flexibility"
    r, k, today, price, elasticity, flexibility = (stocks[[name]].to_numpy() for name in names)
    biomass, f = today, q @ efforts
    for _ in range(1500):
        growth = r * (np.log(k / biomass) if model == "fox" else 1 - biomass / k)
        fishing = f * (biomass / today) ** (elasticity - 1)
        step = 0.5 * (growth - fishing) / np.maximum(growth + fishing, r)
        biomass = np.maximum(biomass * np.exp(step), 1e-20)
    rate = today * (biomass / today) ** elasticity
    landings = np.maximum(f * rate / (q @ metiers[["effort"]].to_numpy() * today), 1e-30)
    revenue = efforts * (q.T @ (price * landings**flexibility * rate))
    net = 1 - metiers[["revenue_cost_share"]].to_numpy()
    return (revenue * net - metiers[["cost"]].to_numpy() * efforts).sum(axis=0), biomass / k


def responsive(seed, metiers=2):
    tables, random = random_tables(seed, 4, metiers, other=False), np.random.default_rng(seed)
    tables["stocks"]["stock_elasticity"] = random.uniform(0.4, 1.2, 4)
    tables["stocks"]["price_flexibility"] = -random.uniform(0, 0.4, 4)
    return tables


@pytest.mark.parametrize(("elasticity", "flexibility"), [(0.7, 0), (1, -0.3), (1.3, -0.6)])
def test_one_stock_has_the_optimum_of_its_equations(elasticity, flexibility):
    options = {"stock_elasticity": elasticity, "price_flexibility": flexibility}
    solved = fishtargets.solve(cod(), **options, **SCHAEFER)
    depletion = best_depletion(elasticity, flexibility)
    assert solved.stocks.depletion[0] == pytest.approx(depletion, rel=1e-6)
    assert solved.stocks.catch[0] == pytest.approx(400 * depletion * (1 - depletion), rel=1e-5)
    expected = held_at(depletion, elasticity, flexibility)
    assert (solved.metiers.effort[0], solved.profit) == pytest.approx(expected, rel=1e-5)
    assert fishtargets.solve(cod(**options), stock_elasticity=0.2, **SCHAEFER).profit == (
        pytest.approx(solved.profit)
    )


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.parametrize("limit", [0, 0.3])
@pytest.mark.parametrize("seed", [0, *long(*range(1, 8))])
def test_no_efforts_on_a_grid_do_better(seed, model, limit):
    tables = responsive(seed)
    tables["metiers"]["cost"] /= 4
    solved = fishtargets.solve(tables, model=model, limit=limit)
    best, axis = solved.metiers[["effort"]].to_numpy(), np.r_[0, np.geomspace(1, 600, 40)]
    grid = np.array(np.meshgrid(axis, axis)).reshape(2, -1)
    nearby = best * np.random.default_rng(0).uniform(0.9, 1.1, (2, 100))
    profit, depletion = settled(tables, model, np.hstack([best, grid, nearby]))
    assert solved.profit == pytest.approx(profit[0], rel=1e-3)
    assert solved.stocks.depletion.tolist() == pytest.approx(depletion[:, 0], abs=2e-3)
    assert solved.profit >= 0.999 * profit[(depletion >= limit).all(axis=0)].max()


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_low_stock_is_held_short_of_the_effort_that_would_collapse_it(limit):
    # From 0.1 B0 it falls at any effort over 36, though from higher up it could bear 48.7.
    tables = cod(biomass=100.0, stock_elasticity=0.5)
    tables["metiers"][0]["cost"] = 0.0
    solved = fishtargets.solve(tables, model="schaefer", limit=limit)
    assert solved.metiers.effort[0] == pytest.approx(36, rel=2e-4)
    upper = brentq(lambda at: held_at(at, 0.5, 0, base=0.1)[0] - 36, 0.4, 1)
    assert solved.stocks.depletion[0] == pytest.approx(upper, rel=2e-4)
    assert solved.binding.to_numpy().tolist() == [["cod", "collapse", 0]]
    assert any(says(each, "near_collapse", "cod") for each in solved.warnings)


def test_a_limit_is_kept_and_its_shadow_value_is_what_easing_it_gains():
    solved = fishtargets.solve(cod(), model="schaefer", limit=0.85, **BOTH)
    assert solved.metiers.effort[0] == pytest.approx(held_at(0.85, 0.7, -0.3)[0])
    slope = (held_at(0.85 - 1e-6, 0.7, -0.3)[1] - held_at(0.85 + 1e-6, 0.7, -0.3)[1]) / 2e-6
    assert solved.binding.profit_gained.tolist() == pytest.approx([0.01 * slope], rel=1e-4)


def test_a_range_is_taken_at_its_middle_and_drawn_from():
    solved = fishtargets.solve(cod(stock_elasticity="0.5..0.9"), draws=600, noise=0, **SCHAEFER)
    [row] = solved.stocks.itertuples()
    assert row.depletion == pytest.approx(best_depletion(0.7, 0))
    ends = [best_depletion(elasticity, 0) for elasticity in (0.52, 0.88)]
    assert [row.depletion_lower, row.depletion_upper] == pytest.approx(ends, abs=0.003)
    assert "middle_of_ranges" in [each.code for each in solved.notes]


def test_an_imposed_target_is_reached_by_the_effort_that_holds_it():
    solved = fishtargets.solve(cod(proposed_depletion=0.4), biomass_weight=1, **BOTH, **SCHAEFER)
    assert solved.proxies.profit[0] == pytest.approx(held_at(0.4, 0.7, -0.3)[1], rel=1e-5)


@pytest.mark.long
def test_the_proxies_that_cannot_use_them_say_so_and_the_assessment_method_uses_them():
    plain, solved = (
        fishtargets.solve(cod(), proxies=True, **options, **SCHAEFER)
        for options in ({}, {"price_flexibility": 0.5})
    )
    [said] = [each for each in solved.warnings if each.code == "proxies_unresponsive"]
    assert said.facts["methods"] == ["network", "tree", "fishery", "default"]
    rise = solved.proxy_stocks.target_depletion - plain.proxy_stocks.target_depletion
    assert rise.tolist()[:4] == [0] * 4
    assert rise[4] == pytest.approx(best_depletion(1, -0.5) - 0.65, abs=0.04)


def test_the_gain_from_prices_is_what_consumers_lose():
    solved = fishtargets.solve(cod(), price_flexibility=-0.3, **SCHAEFER)
    price = solved.metiers.revenue[0] / solved.stocks.catch[0]
    surplus = quad(lambda at: 100 * (at / 2) ** (1 / -0.3), 2, price)[0]
    assert solved.gain_from_prices == pytest.approx(surplus)
    assert f"{surplus / (solved.profit - 80):.0%}" in solved.summary["Prices"]
    assert fishtargets.solve(cod(), **SCHAEFER).gain_from_prices is None


@pytest.mark.parametrize("bycatch_cost", [0, 0.5, 2, *long(3)])
def test_from_status_a_bycatch_cost_does_not_move_with_the_price(bycatch_cost):
    status = {"current_ratio": 1.0, "current_f_fmsy": 1.0, "f_msy": 0.2, "catch": 100.0}
    sheet = pd.DataFrame({"stock": ["ling", "cod"], **status, "price": 2.0})
    sheet = sheet.assign(net_revenue_share=1.0, bycatch_cost=[bycatch_cost, 0.0])
    sheet["stock_elasticity"] = [0.7, 1.0]
    fleets = sheet[["stock", "catch", "price"]].assign(fleet="trawl", current_cost_share=0.3)
    solved = fishtargets.solve(sheet, fleets=fleets, price_flexibility=-0.3, **SCHAEFER)
    ling, cod = solved.stocks.catch
    revenue = 200 * ((ling / 100) ** 0.7 + (cod / 100) ** 0.7) - bycatch_cost * ling
    effort = solved.metiers.effort[0]
    assert solved.profit == pytest.approx(revenue - 120 * effort, rel=2e-3)
    assert 20 * effort == pytest.approx(held_at(solved.stocks.depletion[0], 0.7, 0)[0], rel=1e-4)


@pytest.mark.parametrize(
    ("stock", "effort", "expected"),
    [
        ({"stock_elasticity": 0.7, "biomass": None}, 20, refusal("needed", column="biomass")),
        ({"price_flexibility": -0.3}, None, refusal("needed", column="effort")),
        ({"price_flexibility": -0.3}, 0, refusal("no_landings_today")),
        ({"stock_elasticity": 7}, 20, refusal("not_allowed", name="stock_elasticity")),
    ],
)
def test_what_they_are_measured_from_must_be_known(stock, effort, expected):
    tables = cod(**stock)
    tables["metiers"][0]["effort"] = effort
    with expected():
        fishtargets.solve(tables)


def test_a_price_that_can_only_be_approximate_is_warned_of():
    tables = random_tables(0, other=False)
    pairs = tables["catchability"]
    pairs["discard_share"] = np.where(pairs.index == pairs.stock.duplicated().idxmax(), 0.5, 0.1)
    tables["stocks"].loc[5] = {"stock": "crab"}
    tables["stocks"]["revenue"] = [None] * 5 + [100.0]
    codes = [each.code for each in fishtargets.solve(tables, price_flexibility=0.2).warnings]
    assert {"price_follows_catch", "response_needs_dynamics"} <= set(codes)


@pytest.mark.parametrize("printed", [False, True])
@pytest.mark.parametrize(("most", "collapses"), [(40, False), (260, True)])
def test_the_adjoint_matches_finite_differences(printed, most, collapses):
    scenario = Scenario(horizon=12, constant_after=6, as_published=printed)
    problem = AugmentedLagrangian(as_fishery(responsive(3, 3), "schaefer", 0.5), scenario)
    random = np.random.default_rng(0)
    point = (random.uniform(10, most, (6, 3)) / problem.scale).ravel()
    assert (problem._violations(point)[1] == 0).any() == collapses
    prices = [random.random((12, 4))]
    numeric = approx_fprime(point, lambda at: problem.objective(at, prices, 7.0)[0], 1e-8)
    np.testing.assert_allclose(problem.objective(point, prices, 7.0)[1], numeric, atol=2e-5)


def present_value(efforts, elasticity=0.7, flexibility=-0.3):
    """Of that cod. Each year's catch is the one that the mean of its biomass gives."""
    biomass, value = 500, 0
    for year, effort in enumerate(efforts):
        grown = biomass + 0.4 * biomass * (1 - biomass / 1000)

        def excess(landed, before=biomass + grown, effort=effort):
            return 5 * effort * ((before - landed) / 1000) ** elasticity - landed

        landed = brentq(excess, 0, grown, xtol=1e-13) if excess(grown) < 0 else grown
        value += (200 * (landed / 100) ** (1 + flexibility) - 6 * effort) / 1.05**year
        biomass = grown - landed
    return value


def test_the_path_has_the_greatest_present_value_of_the_equations():
    settings = {"horizon": 15, "constant_after": 4}
    solved = fishtargets.solve(cod(), dynamic=settings, **BOTH, **SCHAEFER)
    rival = minimize(
        lambda free: -present_value([*free, *[free[-1]] * 11]), [10] * 4, bounds=[(0, 60)] * 4
    )
    assert solved.present_value == pytest.approx(-rival.fun)
    assert solved.effort_paths.effort[:4].tolist() == pytest.approx(rival.x, rel=2e-3)


@pytest.mark.parametrize("printed", [False, True])
def test_the_catch_that_is_valued_is_the_catch_that_is_removed_even_in_a_collapse(printed):
    tables = cod(stock_elasticity=0.4)
    tables["metiers"][0]["min_effort"] = 40.0
    settings = {"horizon": 12, "constant_after": 1, "as_published": printed}
    solved = fishtargets.solve(tables, dynamic=settings, **SCHAEFER)
    biomass, catch = 1000 * solved.stock_paths.depletion.to_numpy(), solved.stock_paths.catch
    assert biomass[-1] == 0
    removed = 0.4 * biomass[:-1] * (1 - biomass[:-1] / 1000) - np.diff(biomass)
    assert catch[:-1].tolist() == pytest.approx(removed, abs=1e-6)
    profit = 2 * catch - 6 * solved.effort_paths.effort
    assert solved.present_value == pytest.approx(profit @ 1.05 ** -np.arange(12.0))
