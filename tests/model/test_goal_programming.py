import numpy as np
import pandas as pd
import pytest
from helpers import as_fishery, random_tables, refused

import fishtargets
from fishtargets.model.optimise.metiers import solve_static
from fishtargets.model.optimise.targets import pursue, revenue_shares
from fishtargets.model.optimise.uncertainty import draw_factors
from fishtargets.model.profit import total_profit
from fishtargets.tables.bundles import DATA


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.parametrize("weight", [0.6, 1.0])
def test_no_effort_on_a_grid_scores_better_on_equation_23(model, weight):
    fishery = as_fishery(random_tables(1, metiers=2), model)
    optimum, targets = solve_static(fishery), np.array([0.45, 0.8, 0.5, 0.9, 0.6])
    shares = revenue_shares(fishery, optimum.effort)

    def score(effort):
        columns = effort.reshape(-1, 2).T
        depletion = fishery.equilibrium(columns).T
        lost = abs(total_profit(fishery, columns) / optimum.profit - 1)
        total = weight * abs(depletion / targets - 1) @ shares + (1 - weight) * lost
        return np.where((depletion >= 0.2 - 1e-7).all(axis=-1), total, np.inf)

    grid = np.stack(np.meshgrid(*[np.linspace(0, 150, 500)] * 2), axis=-1)
    found = score(pursue(fishery, optimum, targets, weight).effort)
    assert score(grid).min() - 0.003 < found <= score(grid).min() + 1e-9


def test_with_one_metier_the_fishery_method_and_the_true_targets_lose_nothing():
    tables = random_tables(2, metiers=1, other=False)
    tables["stocks"]["proposed_ratio"] = fishtargets.solve(tables).stocks.ratio
    proxies = fishtargets.solve(tables, proxies=True).proxies.set_index("targets")
    assert proxies.index.tolist() == [
        "network",
        "tree",
        "fishery",
        "default",
        "assessment",
        "proposed",
    ]
    assert proxies.profit_share[["fishery", "proposed"]].tolist() == pytest.approx([1, 1])
    assert proxies.mean_miss[["fishery", "proposed"]].max() < 1e-5 < proxies.mean_miss["default"]


def test_a_sheets_own_targets_are_imposed_by_name(tmp_path):
    folder, sheet = fishtargets.starter("trawl", out=tmp_path / "t"), fishtargets.example()
    stocks = fishtargets.solve(folder, proxies=sheet[::-1]).proxy_stocks
    imposed = stocks[stocks.targets == "network"].target_depletion
    np.testing.assert_allclose(imposed, fishtargets.advise(sheet).stocks.target_depletion)
    with refused("unknown_name", stock="Blue warehou"):
        fishtargets.solve(folder, proxies=sheet[1:])


def test_derived_inputs_carry_the_fisherys_costs():
    proxies = fishtargets.solve(DATA / "trawl", proxies=True).proxies.set_index("targets")
    assert proxies.profit_share[["network", "tree", "assessment"]].min() > 0.97
    assert proxies.profit_share["default"] < 0.9


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.long
def test_a_rules_target_is_below_unfished_and_near_the_networks(model):
    stocks = fishtargets.solve(DATA / "trawl", model=model, proxies=True).proxy_stocks
    aims = stocks.pivot(index="stock", columns="targets", values="target_depletion")
    assert aims["tree"].max() < 1
    assert abs(aims["tree"] - aims["network"]).mean() < 0.1


@pytest.mark.long
def test_each_draw_is_a_fishery_in_which_the_targets_are_pursued(run_json, run):
    run("starter", "trawl")
    found = run_json("solve", "trawl", "--proxies", "--draws", 20, "--out", "solved.html")
    draws = pd.DataFrame(found["proxy_draws"]).set_index(["targets", "draw"])
    assert draws.profit_share.max() <= 1 + 1e-6
    assert draws.profit_gap["own model"].abs().max() == 0
    network = found["proxies"][0]
    ends = draws.profit_share["network"].quantile([0.05, 0.95]).tolist()
    assert [network["profit_share_lower"], network["profit_share_upper"]] == pytest.approx(ends)

    tables = {n: pd.read_csv(f"trawl/{n}.csv") for n in ("stocks", "metiers", "catchability")}
    factors = draw_factors(13, 20, 0.1, 0).by_name(tables["stocks"].stock.tolist())
    for name in ("growth", "capacity", "price"):
        tables["stocks"][name] *= getattr(factors, name)[6]
    tables["metiers"]["fuel_cost"] *= factors.fuel_cost[6]
    tables["metiers"]["vessel_cost"] *= factors.other_costs[6]
    aims = pd.DataFrame(found["proxy_stocks"]).query("targets == 'tree'").target_depletion
    tables["stocks"]["proposed_depletion"] = aims.to_numpy()
    alone = fishtargets.solve(tables).proxies.iloc[0]
    assert draws.profit_share["tree", 7] == pytest.approx(alone.profit_share, abs=1e-4)
