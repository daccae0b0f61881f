"""Revenue is changed in the one function that values a catch, and every optimiser must follow."""

import numpy as np
import pandas as pd
import pytest
from helpers import one_stock
from scipy.optimize import minimize_scalar

import fishtargets
from fishtargets.model import profit

# One Schaefer stock, whose profit is 20 E (1 - E/40) - 6 E. Today's effort of 20 holds it at B_MSY.
COD = {"stock": "cod", "growth": 0.4, "capacity": 1000.0, "price": 2.0, "catchability": 0.01}
STATUS = {"stock": "cod", "current_ratio": 1.0, "current_f_fmsy": 1.0, "f_msy": 0.2, "catch": 100.0}
STATUS |= {"price": 2.0, "current_cost_share": 0.6}
SCHAEFER = {"model": "schaefer", "limit": 0}


def landings(ensemble, f_multiple, depletion):
    """Over MSY, in any ensemble's units."""
    return 4 * ensemble.vulnerability * f_multiple * depletion


# Each is a factor on revenue, from depletion and landings over MSY.
CHANGES = {
    "none": lambda depletion, landed: 1,
    "halved": lambda depletion, landed: 0.5,
    "catch rates fall faster": lambda depletion, landed: (1 + depletion) / 2,
    "price falls with landings": lambda depletion, landed: 1 / (1 + landed / 2),
}


@pytest.fixture(params=CHANGES)
def change(request, monkeypatch):
    factor, usual = CHANGES[request.param], profit.catch_values

    def changed(ensemble, f_multiple, depletion):
        landed = landings(ensemble, f_multiple, depletion)
        return usual(ensemble, f_multiple, depletion) * factor(depletion, landed)

    monkeypatch.setattr(profit, "catch_values", changed)
    return factor


def yearly_profit(change, effort, depletion):
    return 20 * effort * depletion * change(depletion, effort * depletion / 10) - 6 * effort


@pytest.fixture
def best(change):
    """By SciPy, from the equation alone."""
    found = minimize_scalar(
        lambda effort: -yearly_profit(change, effort, 1 - effort / 40),
        bounds=(0, 20),
        options={"xatol": 1e-9},
    )
    closed_form = {CHANGES["none"]: 14, CHANGES["halved"]: 8}.get(change, found.x)
    assert found.x == pytest.approx(closed_form)
    return found.x


def test_the_fishery_method_follows(best):
    numbers = COD | {"cost": 6.0, "net_revenue_share": 1.0}
    [exact] = fishtargets.advise([numbers], **SCHAEFER).fisheries
    assert exact.effort == pytest.approx(best, rel=1e-6)
    drawn = fishtargets.advise([numbers | {"price": "1.9999..2.0001"}], **SCHAEFER)
    assert drawn.fisheries[0].draws > 1
    assert drawn.fisheries[0].effort == pytest.approx(best, rel=1e-3)
    assert drawn.stocks.depletion_mean[0] == pytest.approx(1 - best / 40, rel=1e-4)


def test_the_assessment_method_follows(best):
    [advised] = fishtargets.advise([STATUS], exact=True, **SCHAEFER).fisheries
    assert advised.effort == pytest.approx(best / 20, rel=1e-5)


def test_the_allocation_among_fleets_follows(change):
    fleets = {"fleet": ["a", "b"], "stock": "cod", "catch": 50.0, "current_cost_share": [0.5, 0.7]}
    sheet = {name: value for name, value in STATUS.items() if name != "current_cost_share"}
    advice = fishtargets.advise([sheet], fleets=pd.DataFrame(fleets), exact=True, **SCHAEFER)
    [advised] = advice.fisheries
    a, b = np.meshgrid(*[np.linspace(advised.lowest_effort, advised.highest_effort, 1001)] * 2)
    effort = 10 * (a + b)
    total = yearly_profit(change, effort, 1 - effort / 40) + 10 * (a - b)
    at_best = [each.flat[total.argmax()] for each in (a, b)]
    assert advice.fleets.effort.tolist() == pytest.approx(at_best, abs=2e-3)


def test_solve_follows_with_its_draws_and_its_imposed_targets(best):
    tables = one_stock(cost=6.0)
    tables["stocks"][0]["proposed_depletion"] = 0.3
    solved = fishtargets.solve(tables, draws=20, noise=0, biomass_weight=0, **SCHAEFER)
    [row] = solved.metiers.itertuples()
    assert [row.effort, row.effort_lower, row.effort_upper] == pytest.approx([best] * 3, rel=1e-6)
    assert solved.proxy_stocks.depletion[0] == pytest.approx(1 - best / 40, rel=1e-4)


def test_the_path_of_greatest_present_value_follows(change):
    def present_value(effort):
        opening, value = 0.5, 0
        for year in range(30):
            fished = (opening + 0.2 * opening * (1 - opening)) / (1 + 0.005 * effort)
            value += yearly_profit(change, effort, fished) / 1.05**year
            opening = 2 * fished - opening
        return value

    rival = minimize_scalar(lambda e: -present_value(e), bounds=(0, 30), options={"xatol": 1e-9})
    settings = {"horizon": 30, "constant_after": 1}
    solved = fishtargets.solve(one_stock(cost=6.0), dynamic=settings, **SCHAEFER)
    assert solved.present_value == pytest.approx(-rival.fun)
    assert solved.effort_paths.effort[0] == pytest.approx(rival.x, rel=1e-4)


def test_evaluate_follows(change, best):
    model = {"source": one_stock(cost=6.0, effort=20.0), "noise": 0, "process_cv": 0, **SCHAEFER}
    study = {"model": model, "strategies": [{"procedure": "hockey_stick", "cv": 0}]}
    last = fishtargets.evaluate(study | {"implementation_cv": 0}, replicates=1, years=80).table
    assert last.profit.iloc[-1] == pytest.approx(yearly_profit(change, best, 1 - best / 40))
