"""The advice's money and risk, where its assumptions are false."""

import numpy as np
import pytest

import fishtargets
from fishtargets.studies.robustness.age_world import HISTORIES, draw_fishery, streams
from fishtargets.studies.robustness.promises import score_money, score_risk


def test_the_worlds_future_ends_at_its_own_equilibrium():
    fishery = draw_fishery("falling", *streams("falling", 1, 0))
    efforts = np.array([0.4, 1.0])
    profit, depletion = fishery.future(np.tile(efforts, (300, 1)))
    assert profit[0, 1] == pytest.approx(1 - fishery.cost_share)
    assert profit[-1] == pytest.approx(fishery.profit(efforts), abs=2e-3)
    assert depletion[:, -1] == pytest.approx(fishery.settled(efforts), abs=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("told", [True, False])
def test_little_present_value_is_lost_and_the_range_holds_the_gain(told):
    scores = [score_money(fishtargets.advise, h, 12, responses=told) for h in HISTORIES]
    assert np.mean([each.coverage for each in scores]) >= 0.8
    # The mean widths in the manual, which come from a larger run.
    assert np.mean([each.width for each in scores]) == pytest.approx(
        0.28 if told else 0.32, rel=0.2
    )
    assert not told or np.mean([each.loss for each in scores]) < 0.03


@pytest.mark.long
def test_the_stated_risk_is_no_lower_than_that_found_and_under_three_times_it():
    risks = np.vstack([score_risk(fishtargets.advise, history, 40) for history in HISTORIES])
    stated, found = risks.mean(axis=0)
    assert found <= stated < 3 * found
