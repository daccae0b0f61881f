from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from helpers import assert_as_pinned, one_stock, random_tables, refusal

import fishtargets
from fishtargets.evaluation import coviability
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.coviability import CoviabilitySettings, EffortSearch
from fishtargets.evaluation.replicates import ReplicateRunner
from fishtargets.studies.biscay.checks import doyen_checks
from fishtargets.tables.age_tables import read_cohorts
from fishtargets.tables.bundles import DATA
from fishtargets.tables.reading.reader import Reading


@pytest.fixture
def biscay():
    return {
        n: pd.read_csv(DATA / "biscay" / f"{n}.csv")
        for n in ("stocks", "ages", "fleets", "fishing")
    }


@pytest.mark.long
def test_the_papers_strategies_match_a_separate_run_and_its_differences_are_listed():
    checks = fishtargets.validate(only="doyen")
    assert_as_pinned(checks, "doyen")
    assert checks.published[checks.name.str.contains("separate")].isna().all()


def test_a_model_with_the_fleets_costs_swapped_fails(biscay):
    model = read_cohorts(biscay, Reading())[0]
    found = islice(doyen_checks(replace(model, cost=model.cost[[1, 0, 2]])), 12)
    assert "failed" in {check.status for check in found}


def test_the_best_efforts_are_low_because_viability_has_no_plateau(biscay):
    """And the rounding of the gill-netters' mortalities closes under half of the gap to 1."""

    def viability(*efforts):
        runner = ReplicateRunner(Loop(read_cohorts(biscay, Reading())[0], 21, seed=0), 1000)
        search = EffortSearch(runner, CoviabilitySettings())
        search.run(efforts)
        return [search.tried[each]["eva"] for each in efforts]

    rising = viability((0.9, 0.2), (0.5, 0.2), (0.1, 0.1), (0.02, 0.02))
    assert 0.77 < rising[0] < rising[1] < rising[2] < rising[3] < 1
    biscay["fishing"].loc[biscay["fishing"].fleet == "Gill-netters", "mortality"] += 0.005
    assert viability((0.9, 0.2)) == pytest.approx([0.88], abs=0.01)


def test_two_years_by_hand(biscay):
    biscay["stocks"]["recruits_sd"] = 0
    strategy = {"procedure": "constant_effort", "effort": {"Trawlers": 0.5}}
    study = {"model": {"source": biscay, "first_year": 2008}, "strategies": [strategy], "years": 2}
    table = fishtargets.evaluate(study, replicates=1).table
    rows = biscay["fishing"].fillna(0).merge(biscay["ages"])
    rows["mortality"] *= np.where(rows.fleet == "Trawlers", 0.5, 1)
    total = rows.groupby(["stock", "age"]).mortality.transform("sum") + rows.natural_mortality
    caught = rows.numbers * rows.mortality / total * (1 - np.exp(-total))
    income = (caught * rows.weight * rows.price * (1 - rows.discard_share))[
        rows.fleet == "Trawlers"
    ].sum()
    assert table.profit_Trawlers[0] == pytest.approx(
        1.52 * income - 0.5 * 116 * (180 * 0.481 + 211.432)
    )
    hake = (
        rows.assign(left=rows.numbers * np.exp(-total))
        .query("stock == 'Hake'")
        .groupby("age")
        .first()
    )
    older = np.r_[241_776, hake.left[:7], hake.left[7:].sum()]
    assert table.biomass_Hake[1] == pytest.approx(older @ (hake.maturity * hake.weight))
    assert table.year.tolist() == [2008, 2009]


def test_chances_equal_viability_on_the_long_table_and_choices_follow_the_grid(biscay):
    result = fishtargets.coviability(
        biscay, replicates=200, step=0.25, max_effort=2, confidence=0.7
    )
    require = ["biomass_Hake>=75784", "profit_Trawlers>0", "profit_Gill-netters>0"]
    counted = fishtargets.viability(result.table, require=require).strategies
    np.testing.assert_allclose(counted.viability, result.strategies.cva)
    np.testing.assert_allclose(counted.standard_error, result.strategies.cva_error)
    grid, chosen = result.grid, result.strategies.set_index("strategy")
    distance = np.hypot(grid["effort_Gill-netters"] - 1, grid.effort_Trawlers - 1)
    assert len(grid) == 81
    assert chosen.present_value["best present value"] == grid.present_value.max()
    assert (
        chosen.cva["nearest viable"]
        in grid.cva[distance == distance[grid.cva >= 0.7].min()].tolist()
    )
    assert result.plots().keys() == {"maps", "trajectories"}


@pytest.mark.long
def test_the_search_finds_what_the_whole_grid_does(monkeypatch):
    options = {"replicates": 10, "years": 5, "step": 0.2, "max_effort": 2, "limit": 0.3}
    tables = random_tables(8)
    tables["metiers"]["effort"] = 60.0
    whole = fishtargets.coviability(tables, **options)
    monkeypatch.setattr(coviability, "MOST_GRID", 10)
    searched = fishtargets.coviability(tables, **options)
    assert len(searched.grid) < len(whole.grid) / 2
    assert not whole.strategies.viable[0]
    for name in ("nearest viable", "best present value"):
        ours, theirs = (r.strategies.set_index("strategy").loc[name] for r in (searched, whole))
        pd.testing.assert_series_equal(ours, theirs)
    assert "maps" in searched.plots()


def test_a_stock_below_its_limit_needs_years_of_grace():
    options = {"replicates": 20, "limit": 0.55, "step": 0.5}
    assert (
        fishtargets.coviability(one_stock(effort=10), **options).warnings[0].code
        == "starts_below_limit"
    )
    assert fishtargets.coviability(one_stock(effort=10), grace_years=8, **options).grid.viable.any()


@pytest.mark.parametrize(
    ("table", "spoil", "expected"),
    [
        ("ages", lambda t: t.drop(3), refusal("missing_age", "Hake", "age 4", column="age")),
        (
            "fishing",
            lambda t: t.replace("Others", "Other"),
            refusal("not_listed", "Others", column="fleet"),
        ),
        (
            "fishing",
            lambda t: t.assign(age=t.age + 1),
            refusal("not_listed", rows=[7, 19], column="age"),
        ),
        ("fleets", lambda t: t.assign(fixed="no"), refusal("needed", rows=[3], column="vessels")),
        (
            "stocks",
            lambda t: t.assign(limit_biomass=1e8),
            refusal("above_unfished", rows=[1, 2], column="limit_biomass"),
        ),
    ],
)
def test_faults_are_named(biscay, table, spoil, expected):
    with expected():
        fishtargets.coviability(biscay | {table: spoil(biscay[table])})
