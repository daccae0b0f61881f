"""TACs by stock in the closed loop, in fisheries with no error where the answer is known."""

import numpy as np
import pandas as pd
import pytest
from helpers import refused

import fishtargets
from fishtargets.evaluation.statistics import mean_change
from fishtargets.tables.bundles import DATA

# Both stocks are steady today. Cod is at twice F_MSY, and only Otter catches it.
TABLES = {
    "stocks": {
        "stock": ["cod", "dab"],
        "growth": [0.2, 0.4],
        "capacity": 1000,
        "price": 1,
        "biomass": [1000 * np.exp(-2), 1000 * np.exp(-0.8)],
    },
    "metiers": {
        "metier": ["Otter", "Beam", "Pots"],
        "cost": [40, 20, 5],
        "effort": 1,
        "fixed": ["", "", "yes"],
    },
    "catchability": {
        "stock": ["cod", "dab", "dab", "dab"],
        "metier": ["Otter", "Otter", "Beam", "Pots"],
        "catchability": [0.4, 0.16, 0.12, 0.04],
    },
}


def run(*strategies, model=(), **settings):
    exact = {"source": TABLES, "noise": 0, "process_cv": 0, "limit": 0, **dict(model)}
    study = {"model": exact, "strategies": list(strategies), "implementation_cv": 0}
    return fishtargets.evaluate(study | {"replicates": 1, "years": 150} | settings)


def tac(**settings):
    return {"procedure": "tac", "basis": "f_msy", "cv": 0, **settings}


def test_under_a_landing_obligation_each_fleet_stops_at_its_first_quota():
    last = run(tac()).table.iloc[-1]
    # Otter is halved by cod. Beam takes its share of dab's TAC, which is 1.25 times today's F.
    assert last.f_fmsy_cod == pytest.approx(1, rel=1e-3)
    assert last.f_fmsy_dab == pytest.approx((0.16 * 0.5 + 0.12 * 1.25 + 0.04) / 0.4, rel=1e-3)
    assert last.profit_Pots == pytest.approx(0.04 * 1000 * last.depletion_dab - 5, rel=1e-3)
    assert last.profit == pytest.approx(last.profit_Otter + last.profit_Beam + last.profit_Pots)


def test_a_fleet_that_fishes_on_kills_what_it_discards_and_earns_nothing_from_it():
    found = run(tac(landing_obligation=False))
    last = found.table.iloc[-1]
    assert last.f_fmsy_cod == pytest.approx(2 * 1.25, rel=1e-3)
    landed = 1000 * (0.2 * last.depletion_cod + 0.16 * 1.25 * last.depletion_dab)
    assert last.profit_Otter == pytest.approx(landed - 40 * 1.25, rel=1e-3)
    assert found.strategies.over_quota_discards[0] > 0.1


def test_some_fleets_can_be_on_effort():
    last = run(tac(effort={"Otter": 0.8})).table.iloc[-1]
    assert last.f_fmsy_cod == pytest.approx(1.6)
    assert last.f_fmsy_dab == pytest.approx((0.16 * 0.8 + 0.12 * 1.25 + 0.04) / 0.4, rel=1e-3)
    with refused("unknown_name", "Otter", place="strategy 'tac'", value="Oter"):
        run(tac(effort={"Oter": 0.8}))


def test_advised_tacs_and_shares_lead_to_the_optimum():
    last = run(tac(basis="advice", shares="advice")).table.iloc[-1]
    assert last.profit == pytest.approx(fishtargets.solve(TABLES, limit=0).profit, rel=1e-3)


def test_a_cap_holds_a_tac_and_an_effort_to_it():
    table = run(tac(max_change=0.1), years=4).table
    # In the first year, cod's catch is nine tenths of today's and not a half.
    fished = table.depletion_cod[:2].mean()
    assert table.f_fmsy_cod[0] * fished == pytest.approx(0.9 * 2 * np.exp(-2), rel=0.01)
    stick = {"procedure": "hockey_stick", "cv": 0, "targets": 0.9, "max_change": 0.1}
    effort = run(stick, years=4).table.effort
    assert list(effort[1:] / effort[:-1].to_numpy()) == pytest.approx([0.9] * 3)


def test_a_fleet_ties_up_at_a_loss():
    heavy = {"procedure": "constant_effort", "effort": 3}
    on, tied = (run(heavy, model={"tie_up": flag}, years=60).table[30:] for flag in (False, True))
    assert on.profit_Otter.max() < 0
    assert (tied.profit_Otter == 0).any()
    assert tied.profit_Otter.mean() > on.profit_Otter.mean() / 10


@pytest.mark.parametrize("persistence", [0, 0.8])
def test_assessment_errors_persist_as_asked(persistence):
    errors = []

    def watch(seen):
        errors.append(np.log(seen.estimate("depletion", 0.3) / seen.estimate("depletion")).ravel())

    model = {"source": TABLES, "limit": 0}
    study = {"model": model, "observation_persistence": persistence, "years": 6}
    fishtargets.evaluate(study | {"strategies": [tac()]}, rules={"watch": watch})
    earlier, later = errors[-2:]
    assert np.corrcoef(earlier, later)[0, 1] == pytest.approx(persistence, abs=0.07)
    assert (np.exp(later).mean(), np.exp(later).std()) == pytest.approx((1, 0.3), abs=0.03)


def test_results_do_not_depend_on_the_order_of_rows():
    stocks, fleets = (pd.read_csv(DATA / f"north-sea/{name}.csv") for name in ("stocks", "fleets"))
    tables = {name: pd.DataFrame(table) for name, table in TABLES.items()}
    short = {"replicates": 20, "years": 5}
    for result in (
        lambda step: fishtargets.evaluate(stocks[::step], fleets=fleets[::step], **short),
        lambda step: fishtargets.evaluate({n: t[::step] for n, t in tables.items()}, **short),
    ):
        pd.testing.assert_frame_equal(result(1).strategies, result(-1).strategies, rtol=1e-5)


def test_one_reopening_cannot_make_the_yearly_change_huge():
    efforts = np.array([[1.0], [0.001], [1], [1], [1]])
    assert mean_change(efforts).item() == pytest.approx(2 * 0.999 / 3.001)
