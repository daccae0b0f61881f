from types import SimpleNamespace

import numpy as np
import pytest
from helpers import refused

import fishtargets
from fishtargets.evaluation.closed_loop import Assessment
from fishtargets.evaluation.harvest_rules import BRule, FRange, IRate, Mald2016
from fishtargets.model.noise import lognormal


def orders(rule, as_published=False, **series):
    """What a rule orders each year, given these exact observations."""
    now = {}
    facts = SimpleNamespace(
        stocks=("a",), fleets=("b",), as_published=as_published, drawn_by_name=False
    )
    seen, found = Assessment(facts, SimpleNamespace(truth=lambda: now), lambda v, *_: v, None), []
    for seen.elapsed, values in enumerate(zip(*series.values(), strict=True)):
        now.update({name: np.array([[float(v)]]) for name, v in zip(series, values, strict=True)})
        order = rule(seen)
        found.append(order and round(float(next(iter(order.values()))[0, 0]), 4))
    return found


def test_errors_have_mean_one_and_the_stated_spread():
    errors = lognormal(np.ones(200_000), 0.5, np.random.default_rng(0))
    assert (errors.mean(), errors.std()) == pytest.approx((1, 0.5), abs=0.005)


def test_brule_ramps_every_other_year():
    assert orders(BRule(mortality=0.3), depletion=[0.5, 0, 0.2, 0, 0.1]) == [
        0.3,
        None,
        0.1,
        None,
        0,
    ]


def test_frange_moves_effort_only_outside_its_range():
    rule = FRange(frequency=1, target=0.2, buffer=0.02)
    assert orders(rule, overall_rate=[0.21, 0.25, 0.01, 0.9]) == [1, 0.8, 1.12, 0.8]


def test_irate_caps_its_change_and_reopens_unless_as_published():
    rule = IRate(multiplier=100, max_catch=130)
    assert orders(rule, index=[1, 2, 0.2]) == [100, 130, round(130 / 1.4, 4)]
    assert orders(rule, index=[0.05, 1]) == [0, 100]
    assert orders(rule, True, index=[0.05, 1]) == [0, 0]


def test_mald2016_acts_two_years_late_and_closes_unless_as_published():
    rule = Mald2016(previous_limit=100)
    series = {
        "biomass": np.repeat([500, 90, 400], 3),
        "unfished": [1000] * 9,
        "target_rate": [0.5] * 9,
    }
    assert orders(rule, **series) == [None, None, 130, None, None, 0, None, None, 200]
    assert orders(rule, True, **series)[2::3] == [130, 91, 118.3]


@pytest.mark.parametrize(
    ("biomass", "previous", "steps"),
    [
        (1_200_000, 500_000, [1_200_000, 900_000, 650_000, 650_000]),
        (500_000, 500_000, [250_000, 250_000, 350_000, 350_000]),
        (200_000, 500_000, [0, 0, 350_000, 0]),
        (1_200_000, 2_000_000, [1_200_000, 900_000, 900_000, 900_000]),
    ],
)
def test_the_calculator_shows_each_cap(run_json, biomass, previous, steps):
    words = f"--biomass={biomass} --unfished=2e6 --target-rate=1 --previous-limit={previous}"
    result = run_json("catch-limit", *words.split())
    assert [step["catch_limit"] for step in result["steps"]] == pytest.approx(steps)
    assert result["catch_limit"] == pytest.approx(steps[-1])


def test_the_calculator_refuses_thresholds_out_of_order():
    with refused("conflict", name="closure"):
        fishtargets.catch_limit(biomass=1, unfished=2, target_rate=1, previous_limit=1, closure=0.5)
