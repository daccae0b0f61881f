"""Advice that rests on an older biomass, projected through the years between."""

import numpy as np
import pandas as pd
import pytest
from helpers import one_stock, refused

import fishtargets
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.studies.skipjack.biology import PARAMETERS
from fishtargets.studies.skipjack.model import AtDepletion, SkipjackModel
from fishtargets.tables.bundles import DATA

# A Schaefer stock at half of B0, with an r of 0.4. Today's effort gives it an F of 0.2.
COD = {"source": one_stock(cost=6.0, effort=20.0), "model": "schaefer", "limit": 0, "noise": 0}
IDLE = [{"procedure": "constant_effort"}]


def watched(model, orders, **settings):
    """What a rule that gives these orders saw each year, and the table of what happened."""
    seen = {}

    def rule(assessment):
        seen[assessment.elapsed] = assessment.estimate("depletion")[0]
        return orders[assessment.elapsed]

    study = {"model": model, "strategies": IDLE, "replicates": 3, "years": len(orders)}
    table = fishtargets.evaluate(study | settings, rules={"own": rule}).table
    return np.array(list(seen.values())), table[table.strategy == "own"]


def by_year(table, column="depletion"):
    return table.pivot(index="year", columns="replicate", values=column).to_numpy()


def a_year_on(depletion, order):
    grown = depletion + 0.4 * depletion * (1 - depletion)
    if "effort" not in order:
        return grown - next(iter(order.values())) / 1000
    half_f = 0.1 * order["effort"]
    return (grown - half_f * depletion) / (1 + half_f)


@pytest.mark.parametrize("lag", [1, 2])
def test_a_rule_sees_the_old_biomass_projected_under_the_orders_in_force(lag):
    orders = [{"effort": 1.5}, None, {"tac": 60}, {"catch": 80}, {"effort": 0.5}, None]
    seen, table = watched(COD | {"process_cv": 0.1}, orders, lag=lag)
    true, in_force = by_year(table), [orders[0], orders[0], *orders[2:]]
    for year in range(6):
        expected = true[first := max(year - lag, 0)]
        for order in in_force[first:year]:
            expected = a_year_on(expected, order)
        assert seen[year] == pytest.approx(expected, rel=1e-5)
    assert seen[1] == pytest.approx([0.525 / 1.15] * 3)
    assert abs(seen - true)[1:].min() > 1e-4


def test_a_lag_changes_no_random_stream_and_nothing_where_nothing_is_unforeseen():
    def table(lag, procedure, process_cv, **settings):
        study = {
            "model": COD | {"process_cv": process_cv},
            "strategies": [{"procedure": procedure}],
        }
        return fishtargets.evaluate(study | settings, lag=lag, replicates=5, years=8).table

    pd.testing.assert_frame_equal(*(table(lag, "constant_effort", 0.2) for lag in (None, 3)))
    for procedure in ("tac", "hockey_stick"):
        foreseen = (table(lag, procedure, 0, implementation_cv=0) for lag in (0, 3))
        pd.testing.assert_frame_equal(*foreseen, rtol=1e-9)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_a_rule_responds_to_a_surprise_later_by_the_lag(lag):
    def overfishing_once(values, cv, random):
        years.append(None)
        return values * (4 if len(years) % 10 == 3 else 1)

    years, rule = [], {"procedure": "hockey_stick", "cv": 0, "targets": 0.5, "threshold": 1}
    study = {"model": COD | {"process_cv": 0}, "strategies": [rule], "years": 10, "lag": lag}
    effort = fishtargets.evaluate(study, implementation=overfishing_once, replicates=1).table.effort
    assert effort[2] == pytest.approx(4)
    assert np.flatnonzero(effort < 0.99)[0] == 3 + lag


def test_stocks_at_age_are_projected_with_average_recruits():
    tables = {path.stem: pd.read_csv(path) for path in (DATA / "biscay").glob("*.csv")}
    orders = [{"effort": 0.5}] * 6
    seen, table = watched({"source": tables}, orders, lag=5)
    column = f"depletion_{tables['stocks'].stock[0]}"
    tables["stocks"]["recruits_sd"] = 0
    average = by_year(watched({"source": tables}, orders)[1], column)
    assert seen == pytest.approx(average)
    assert by_year(table, column)[-1] != pytest.approx(average[-1], rel=1e-3)


def test_a_model_that_cannot_project_shows_the_old_estimate():
    model, seen = SkipjackModel(AtDepletion(PARAMETERS, {}, 0.58, 2015), False), []

    def rule(assessment):
        seen.append(assessment.estimate("depletion").item())
        return {"catch": 600_000}

    for lag in (0, 2):
        loop = Loop(model, 5, 0, lag=lag)
        loop.run(0, loop.prepare(0, 1), rule)
    assert len(set(seen[:5])) == 5
    assert seen[5:] == [seen[0], seen[0], *seen[:3]]


@pytest.mark.parametrize(
    ("years", "stated", "lag"),
    [
        ({}, None, 0),
        ({"year": 2023}, None, 1),
        ({"year": [2021, 2023], "advice_year": [None, 2025]}, None, 2),
        ({"biomass_year": 2022, "f_year": 2023}, None, 2),
        ({"year": 2023}, 0, 0),
    ],
)
def test_a_sheets_years_set_the_lag_unless_it_is_given(years, stated, lag):
    sheet = {"stock": ["cod", "ling"], "current_ratio": 0.9, "current_f_fmsy": 1.1, "f_msy": 0.2}
    sheet = pd.DataFrame(sheet | {"revenue_share": 0.5, "current_cost_share": 0.6, **years})
    found, as_stated = (
        fishtargets.evaluate(sheet, lag=each, replicates=3, years=4) for each in (stated, lag)
    )
    assert found.provenance["lag"] == lag
    said = [each.facts["lag"] for each in found.notes if each.code == "lag_from_years"]
    assert said == [lag] * bool(lag)
    pd.testing.assert_frame_equal(found.table, as_stated.table)


@pytest.mark.parametrize("lag", [-1, 1.5, 6])
def test_a_lag_is_a_few_whole_years(lag):
    with refused("not_allowed", name="lag"):
        fishtargets.evaluate({"model": COD, "lag": lag})
