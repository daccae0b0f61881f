"""The closed loop when catchability moves with biomass, and price with landings."""

import numpy as np
import pandas as pd
import pytest
from helpers import one_stock, refused

import fishtargets
from fishtargets.tables.bundles import DATA

BOTH = {"stock_elasticity": 0.6, "price_flexibility": -0.3}
# A Schaefer stock with an F_MSY of 0.2. Today's effort takes 0.2 x 500, at a price of 2.
COD = one_stock(cost=6.0, effort=20.0)
EXACT = {"noise": 0, "process_cv": 0, "model": "schaefer", "limit": 0}
NORTH_SEA = DATA / "north-sea"


def run(strategy, source=COD, model=BOTH, **settings):
    study = {"model": {"source": source, **EXACT, **model}, "strategies": [strategy]}
    settings = {"implementation_cv": 0, "replicates": 1, "years": 120} | settings
    return fishtargets.evaluate(study | settings).table


def test_catch_f_and_profit_follow_the_equations():
    table = run({"procedure": "constant_effort", "effort": 0.7})
    depletion = table.depletion.to_numpy()
    fished, years = (depletion[1:] + depletion[:-1]) / 2, table[:-1]
    catch = 0.7 * 100 * (fished / 0.5) ** 0.6
    assert years.catch.tolist() == pytest.approx(catch)
    assert years.f_fmsy_cod.tolist() == pytest.approx(catch / (1000 * fished) / 0.2)
    assert years.profit.tolist() == pytest.approx(200 * (catch / 100) ** 0.7 - 6 * 14)
    assert catch[-1] == pytest.approx(400 * fished[-1] * (1 - fished[-1]))


@pytest.mark.parametrize("target", [0.45, 0.8])
def test_the_hockey_stick_reaches_its_target(target):
    table = run({"procedure": "hockey_stick", "cv": 0, "targets": target}, years=200)
    assert table.depletion.iloc[-1] == pytest.approx(target, rel=1e-4)


def test_a_tac_is_caught_and_those_of_the_advice_lead_to_the_optimum():
    table = run({"procedure": "tac", "cv": 0})
    best = fishtargets.solve(COD, model="schaefer", limit=0, **BOTH)
    f = best.stocks.catch[0] / best.stocks.depletion[0]
    assert table.catch.tolist() == pytest.approx(f * table.depletion, rel=1e-4)
    assert table.profit.iloc[-1] == pytest.approx(best.profit, rel=1e-4)


def test_a_cap_on_a_tac_counts_from_todays_catch():
    table = run({"procedure": "tac", "cv": 0, "max_change": 0.05}, years=2)
    assert table.catch.tolist() == pytest.approx([95, 90.25], rel=1e-4)


def test_discards_do_not_lower_the_price():
    tables = {name: pd.DataFrame(rows * 2) for name, rows in COD.items()}
    tables["metiers"] = tables["metiers"][:1]
    tables["stocks"] = tables["stocks"].assign(stock=["cod", "dab"], growth=[0.4, 0.8])
    tables["catchability"]["stock"] = ["cod", "dab"]
    rule = {"procedure": "tac", "basis": "f_msy", "cv": 0, "multiplier": 0.6}
    model = {"price_flexibility": 0.3}
    first = run(rule | {"landing_obligation": False}, tables, model, years=2).iloc[0]
    assert first.catch > 60 + 120 + 40
    revenue = 200 * (0.6**0.7 + 1.2**0.7)
    assert first.profit == pytest.approx(revenue - 120 * first.effort, rel=1e-3)


def test_each_replicate_draws_from_a_range():
    model = {"stock_elasticity": "0.5..0.9"}
    table = run({"procedure": "constant_effort", "effort": 0.5}, model=model, replicates=400)
    last = table[table.year == 120]
    elasticity = np.log(last.catch / 50) / np.log(last.depletion / 0.5)
    assert np.quantile(elasticity, [0, 0.5, 1]) == pytest.approx([0.5, 0.7, 0.9], abs=0.03)


def test_a_sheet_of_status_takes_them_as_options_or_columns():
    sheet, short = pd.read_csv(NORTH_SEA / "stocks.csv"), {"replicates": 20, "years": 12}
    study = {"model": {"source": sheet}, "strategies": [{"procedure": "constant_effort"}]}
    study["strategies"][0]["effort"] = 0.5
    plain, by_option, by_column = (
        fishtargets.evaluate(study | {"model": {"source": source}}, **options, **short).table
        for source, options in ((sheet, {}), (sheet, BOTH), (sheet.assign(**BOTH), {}))
    )
    pd.testing.assert_frame_equal(by_option, by_column)
    # Cod rebuilds, so a steady effort takes ever less of it.
    fall = [own.groupby("year").f_fmsy_Cod.mean().iloc[[0, -1]] for own in (plain, by_option)]
    assert fall[0].iloc[1] == pytest.approx(fall[0].iloc[0], rel=0.1)
    assert fall[1].iloc[1] < 0.8 * fall[1].iloc[0]


def test_coviability_finds_that_an_effort_which_was_safe_collapses_the_stock():
    settings = {"replicates": 20, "years": 40, "step": 0.3, "max_effort": 1.2, "model": "schaefer"}
    plain, holding = (
        fishtargets.coviability(COD, **settings, stock_elasticity=each).grid.pva.iloc[-1]
        for each in (None, 0.3)
    )
    assert plain > 0.8
    assert holding < 0.2


@pytest.mark.parametrize("name", BOTH)
def test_they_are_refused_where_they_cannot_apply(name):
    option = {name: BOTH[name]}
    for command in (fishtargets.evaluate, fishtargets.coviability):
        with refused("does_not_apply", name=name):
            command(DATA / "biscay", **option)
        with refused("wrong_method", name=name):
            command(fishtargets.example(), optimum_cost_share=0.5, **option)
    with refused("does_not_apply", name=name):
        fishtargets.evaluate({"model": {"kind": "skipjack"}}, **option)


def test_a_history_is_read_with_a_sheet_and_refused_with_other_tables():
    history = pd.read_csv(NORTH_SEA / "history.csv")
    with refused("missing_column"):
        fishtargets.evaluate(NORTH_SEA / "stocks.csv", history=history.drop(columns="year"))
    with refused("does_not_apply", name="history"):
        fishtargets.coviability(COD, history=history)
