import numpy as np
import pytest
from helpers import as_fishery, one_stock, random_tables, refusal, refused
from scipy.optimize import approx_fprime, brentq, minimize

import fishtargets
from fishtargets.model.optimise import path as dynamic
from fishtargets.model.optimise.path import Scenario
from fishtargets.tables.bundles import DATA
from fishtargets.tables.formats.toml import read_toml

BOTH = pytest.mark.parametrize("model", ["fox", "schaefer"])


def by_year(table, kind, value):
    return table.pivot(index="year", columns=kind, values=value).to_numpy()


@BOTH
@pytest.mark.parametrize("rate", [0.02, 0.1])
def test_one_stock_meets_the_golden_rule(model, rate):
    """G'(B) + (1 + i/2) c G(B) / (B (pqB - c)) = i: the golden rule, for mid-year catch."""

    def excess(biomass):
        room = np.log(1000 / biomass) if model == "fox" else 1 - biomass / 1000
        slope = 0.4 * (room - 1 if model == "fox" else 2 * room - 1)
        return slope + (1 + rate / 2) * 5 * 0.4 * room / (0.02 * biomass - 5) - rate

    settings = {"discount_rate": rate, "constant_after": 100}
    solved = fishtargets.solve(one_stock(), model=model, limit=0, dynamic=settings)
    assert solved.stock_paths.depletion[40] == pytest.approx(
        brentq(excess, 260, 999) / 1000, abs=1e-4
    )


@pytest.mark.long
def test_the_printed_equations_meet_it_only_without_costs_and_else_pulse():
    settings = {"horizon": 60, "constant_after": 60, "as_published": True}
    free = fishtargets.solve(one_stock(cost=0), model="schaefer", dynamic=settings)
    assert free.stock_paths.depletion[30] == pytest.approx((1 - 0.05 / 0.4) / 2, abs=1e-4)
    costly = fishtargets.solve(one_stock(), model="schaefer", dynamic=settings)
    assert costly.effort_paths.effort[20:40].min() == 0
    assert costly.warnings[0].code == "several_paths"


@BOTH
@pytest.mark.long
def test_a_near_zero_discount_rate_approaches_the_static_answer(model):
    gaps = []
    for rate in (0.1, 0.01, 0.0001):
        settings = {"discount_rate": rate, "horizon": 300, "constant_after": 3}
        stocks = fishtargets.solve(random_tables(2), model=model, dynamic=settings).stocks
        gaps.append((stocks.dynamic_depletion - stocks.depletion).abs().max())
    assert gaps[0] > 4 * gaps[1] > 4 * gaps[2]
    assert gaps[2] < 0.005


@BOTH
@pytest.mark.parametrize("printed", [False, True])
def test_the_adjoint_matches_finite_differences(model, printed):
    scenario = Scenario(horizon=12, constant_after=6, yearly_change=0.2, as_published=printed)
    problem = dynamic.AugmentedLagrangian(as_fishery(random_tables(3), model, 0.5), scenario)
    random = np.random.default_rng(0)
    point = (random.uniform(10, 60, (6, 3)) / problem.scale).ravel()
    prices = [random.random(shape) for shape in ((12, 5), (5, 3), (5, 3))]
    numeric = approx_fprime(point, lambda at: problem.objective(at, prices, 7.0)[0], 1e-8)
    np.testing.assert_allclose(problem.objective(point, prices, 7.0)[1], numeric, atol=1e-5)


@pytest.mark.long
def test_constraints_hold_and_another_solver_does_no_better():
    tables = random_tables(4, stocks=3, metiers=2, other=False)
    tables["stocks"]["biomass"] = tables["stocks"].capacity * [0.3, 0.8, 0.8]
    settings = {"horizon": 12, "constant_after": 8, "yearly_change": 0.3, "rebuild_years": 9}
    solved = fishtargets.solve(
        tables, limit=0.65, dynamic={**settings, "effort_floor": 3, "as_published": True}
    )
    stocks, metiers = tables["stocks"], tables["metiers"]
    r, k, price = (stocks[name].to_numpy() for name in ("growth", "capacity", "price"))
    q = tables["catchability"].pivot(index="stock", columns="metier", values="catchability")
    q, net, cost = (
        q.fillna(0).to_numpy(),
        1 - metiers.revenue_cost_share.to_numpy(),
        metiers.cost.to_numpy(),
    )

    def run(free):
        effort = np.vstack([free.reshape(8, 2), *[free[-2:]] * 4])
        biomass, value, room = stocks.biomass.to_numpy(), 0, []
        for year, (before, now) in enumerate(zip([[20, 20], *effort], effort, strict=False)):
            catch = q * now * biomass[:, None]
            value += (price @ catch @ net - cost @ now) / 1.05**year
            biomass = biomass + r * biomass * np.log(k / biomass) - catch.sum(axis=1)
            room += [*(biomass / k - [0.65 if year >= 8 else 0.3, 0.65, 0.65])]
            room += [*(0.3 - (now / before - 1)), *(0.3 + (now / before - 1))] * (year < 8)
        return value, np.array(room)

    value, room = run(by_year(solved.effort_paths, "metier", "effort")[:8].ravel())
    assert value == pytest.approx(solved.present_value)
    assert -1e-4 < room.min() < 1e-4
    rival = minimize(
        lambda free: -run(free)[0] / value,
        np.full(16, 15.0),
        bounds=[(3, 200)] * 16,
        constraints={"type": "ineq", "fun": lambda free: run(free)[1]},
        options={"ftol": 1e-12, "maxiter": 400},
    )
    assert -rival.fun == pytest.approx(1, abs=1e-4)


@pytest.mark.long
def test_the_ten_scenarios_are_a_file_of_settings(tmp_path):
    folder = fishtargets.starter("trawl", out=tmp_path / "trawl")
    text = (folder / "scenarios.toml").read_text().replace("horizon = 100", "horizon = 22")
    (folder / "scenarios.toml").write_text(text)
    solved = fishtargets.solve(folder, dynamic=folder / "scenarios.toml")
    value = solved.scenarios.present_value.set_axis(range(1, 11))
    assert value[8] < value[3] < value[10] < value[2] < value[9] < value[4]
    last = solved.effort_paths[solved.effort_paths.scenario.str.startswith("10")]
    least = last.groupby("metier").effort.min()
    assert least[["Shelf trawl NSW", "Seine Bass Strait"]].tolist() == pytest.approx([1000, 500])


def test_a_scenarios_costs_give_what_the_same_costs_in_the_tables_give():
    shipped = read_toml("", DATA / "trawl" / "scenarios-original-costs.toml")
    assert shipped.pop("cost") == {"Trawl": 526 + 865}
    assert shipped == read_toml("", DATA / "trawl" / "scenarios.toml")
    for settings in ({"horizon": 8}, {"horizon": 8, "static_effort": True}):
        dearer = fishtargets.solve(one_stock(cost=8), dynamic=settings)
        changed = fishtargets.solve(one_stock(), dynamic=settings | {"cost": {"trawl": 8}})
        assert changed.present_value == pytest.approx(dearer.present_value)
        np.testing.assert_allclose(changed.effort_paths.profit, dearer.effort_paths.profit)


def test_an_empty_file_of_settings_is_refused(tmp_path):
    (tmp_path / "empty.toml").write_text("# horizon = 5")
    with refused("empty"):
        fishtargets.solve(one_stock(effort=10), dynamic=tmp_path / "empty.toml")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"effort_floor": 90}, refusal("limit_out_of_reach", stock="cod", limit=0.2)),
        ({"effort_floor": 30, "yearly_change": 0.1}, refusal("impossible_bounds", metier="trawl")),
        ({"effort_floor": {"trawls": 1}}, refusal("unknown_name", "trawl", value="trawls")),
        ({"discount_rate": 5}, refusal("not_allowed", "0 to 0.5", name="discount_rate")),
        ({"horizons": 5}, refusal("unknown_name", "horizon", value="horizons")),
    ],
)
def test_impossible_settings_are_named(settings, expected):
    with expected():
        fishtargets.solve(one_stock(effort=10), dynamic=settings)


def test_a_path_that_did_not_converge_is_no_answer(monkeypatch):
    monkeypatch.setattr(dynamic, "_STATIONARY", 0)
    monkeypatch.setattr(dynamic, "_ROUNDS", 1)
    with refused("not_converged"):
        fishtargets.solve(one_stock(), dynamic={"horizon": 10})
