import numpy as np
import pytest
from helpers import assert_as_pinned

import fishtargets
from fishtargets.studies.reef.checks import settles


# It agrees limits for 125 years, which can take longer than the usual guard against a hang.
@pytest.mark.timeout(1200)
@pytest.mark.long
def test_the_findings_are_as_pinned_and_said_to_rest_on_stand_ins():
    checks = fishtargets.validate(only="dowling")
    # Among limits of nearly equal value, which is found may vary with the processor.
    assert_as_pinned(
        checks.assign(measured=checks.measured.mask(checks.name.str.contains("cyclone"))),
        "dowling",
        0.05,
    )
    assert checks.calibrated.tolist() == checks.name.str.contains("settles").tolist()
    assert checks.note.str.contains("stand-in").all()


@pytest.mark.parametrize("share", [0, 1], ids=["closed", "all that can be caught"])
@pytest.mark.long
def test_limits_that_ignore_the_indicators_fail(monkeypatch, share):
    def limits(projection, state, *_):
        return share * projection.highest(state)

    monkeypatch.setattr("fishtargets.studies.reef.agreed_limits.best_limits", limits)
    checks = fishtargets.validate(only="dowling")
    assert set(checks.status[checks.name.str.contains("Other species")]) == {"failed"}


def test_a_stock_that_slides_through_its_target_has_not_settled():
    sliding = np.interp(range(50), (0, 9, 25, 49), (0.4, 0.6, 0.55, 0.37))
    assert 0.36 < sliding[25:].mean() < 0.66
    assert not settles(sliding, 0.36, 0.66)
    assert not settles(np.full(50, 0.19), 0.36, 0.66)
