from itertools import islice

import numpy as np
import pytest

import fishtargets
from fishtargets.studies.robustness.age_world import AgeStock, draw_fishery
from fishtargets.studies.robustness.checks import robustness_checks, score_advice


def test_a_long_simulation_ends_at_the_tabulated_equilibrium():
    stock = AgeStock(np.random.default_rng(3))
    f = np.r_[0.0, np.full(1000, stock.f_msy)]
    numbers = stock.live_through(f, np.ones(f.size))[-1]
    assert numbers @ stock.fecundity / stock.unfished == pytest.approx(stock.msy_depletion)
    assert stock.catch(numbers, stock.f_msy) == pytest.approx(stock.yields.max())


def test_the_histories_leave_stocks_out_of_equilibrium():
    def gap(history):
        drawn = [draw_fishery(history, np.random.default_rng(seed)) for seed in range(8)]
        return np.mean([np.mean(each.settled(1.0) - each.depletion) for each in drawn])

    assert gap("falling") < -0.1 < abs(gap("steady")) < 0.001 < 0.1 < gap("rebuilding")


@pytest.mark.long
def test_advice_from_status_meets_its_aims():
    checks = fishtargets.validate(only="robustness")
    assert checks["status"].tolist() == ["ok"] * 12, checks[["name", "measured"]]


@pytest.mark.long
def test_the_scores_catch_advice_that_assumes_equilibrium():
    def steady(sheet):
        depletion = (sheet["current_ratio"] * sheet["msy_depletion"]).clip(upper=0.99)
        kept = sheet[["stock", "revenue_share", "current_cost_share"]]
        return fishtargets.advise(kept.assign(current_depletion=depletion))

    found = score_advice(steady, "falling", "shape given", 20)
    assert found.loss > 0.08
    assert found.coverage == 0
    assert "failed" in {check.status for check in islice(robustness_checks(steady), 4)}
