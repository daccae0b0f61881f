import copy
import dataclasses
import itertools
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import fishtargets
from fishtargets import InputError, lookup
from fishtargets.base.vocabulary import INPUTS, LEVELS


@pytest.mark.parametrize(("model", "top"), [("fox", math.e), ("schaefer", 2)])
def test_answers_are_possible_and_targets_respect_the_limit(model, top):
    raised = 0
    for growth, catchability, share in itertools.product(LEVELS, LEVELS, (0.01, 0.3)):
        a = lookup(growth=growth, catchability=catchability, revenue_share=share, model=model)
        assert 0 <= a.ratio_lower <= a.ratio_mean <= a.ratio_upper <= top
        assert (a.ratio_edges[-1], sum(a.probabilities)) == pytest.approx((top, 1))
        assert a.depletion_mean == pytest.approx(a.ratio_mean / top)
        assert a.target_depletion == max(a.depletion_mean, 0.2)
        assert a.target_raised == (a.depletion_mean < 0.2)
        raised += a.target_raised
    assert raised


def test_the_limit_can_be_set():
    answer = lookup(growth="low", catchability="high")
    at_upper = lookup(growth="low", catchability="high", limit=answer.depletion_upper)
    assert at_upper.p_below_limit == pytest.approx(0.95)
    assert lookup(limit="0%").p_below_limit == 0
    for bad in (20, -0.1, 1, math.nan, "0.1..0.2", None):
        with pytest.raises(InputError) as caught:
            lookup(limit=bad)
        assert caught.value.codes == ["not_allowed"]
        assert caught.value.problems[0].facts["name"] == "limit"


@pytest.mark.parametrize(
    ("given", "same"),
    [
        ({"growth": 0.12}, {"growth": "below-average"}),
        ({"growth": 0.1199}, {"growth": 1}),
        ({"growth": "0.11..0.15"}, {"growth": {"low": 0.25, "below-average": 0.75}}),
        ({"revenue_share": "10%"}, {"revenue_share": 0.19}),
        ({"stock_count": "3..5"}, {"stock_count": 4}),
        ({"stock_count": "5..6"}, {"stock_count": {3: 0.5, 8: 0.5}}),
    ],
)
def test_numbers_and_ranges_fall_into_levels(given, same):
    assert lookup(**given).probabilities == pytest.approx(lookup(**same).probabilities)


def test_a_catchability_in_other_units_is_flagged():
    assert lookup(catchability=2e-6).warnings[0].code == "catchability_out_of_range"
    assert lookup(catchability="0.04..0.3").warnings[0].code == "catchability_out_of_range"
    inside = lookup(catchability=0.05)
    assert not inside.warnings
    assert inside.notes[0].code == "in_generic_effort"


def test_a_thin_answer_says_so():
    odd = lookup(growth=1, catchability=5, capacity=1, cost=1, revenue_share="50%")
    assert odd.thin
    assert odd.warnings[0].code == "thin_evidence"
    assert not lookup(growth=1, catchability=5).thin


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as caught:
        lookup(growth="lwo", cost=-1, revenue_share=2)
    assert [each.facts["name"] for each in caught.value.problems] == [
        "growth",
        "cost",
        "revenue_share",
    ]


def test_the_rule_is_a_printed_one_and_claims_only_what_is_known():
    rules = fishtargets.rules_of_thumb()
    answer = lookup(growth="low", catchability="high", capacity=3, cost=3, revenue_share=0.02)
    assert rules.set_index("rule").ratio[answer.rule_of_thumb] == answer.rule_ratio
    assert "below the limit" in answer.rule_of_thumb
    assert "growth" not in lookup(catchability="high").rule_of_thumb
    assert "needs catchability" in lookup(growth="low").rule_of_thumb


def test_weights_mix_the_rules():
    weights = {"low": 0.2, "average": 0.3, "high": 0.5}
    parts = [w * lookup(growth=1, catchability=level).rule_ratio for level, w in weights.items()]
    assert lookup(growth=1, catchability=weights).rule_ratio == pytest.approx(sum(parts))


@pytest.mark.parametrize("model", ["fox", "schaefer"])
def test_advise_gives_each_row_its_lookup(model):
    random = np.random.default_rng(5)
    levels = [*LEVELS, "", "", "low:0.3 high:0.7"]
    options = dict.fromkeys(INPUTS, levels) | {
        "growth": [*levels, "0.13", "0.1..0.3"],
        "revenue_share": ["", "2%", "0.1", "4%..12%", "high"],
        "stock_count": ["", "4", "10..16"],
    }
    sheet = pd.DataFrame({name: random.choice(values, 200) for name, values in options.items()})
    advice = fishtargets.advise(sheet.assign(stock=sheet.index), model=model, method="network")
    for index, row in enumerate(advice.to_dict()["stocks"]):
        answer = lookup(**sheet.iloc[index], model=model).to_dict()
        assert (row.pop("stock"), row.pop("method")) == (str(index), "network")
        assert row.pop("probabilities") == pytest.approx(answer["probabilities"])
        assert row == pytest.approx({name: answer[name] for name in row})


def test_a_lookup_imports_nothing_heavy():
    script = (
        "import sys; from fishtargets.cli import cli;"
        "cli(['lookup', '--growth', 'low'], standalone_mode=False);"
        "heavy = {'pandas', 'pgmpy', 'sklearn', 'scipy', 'pyarrow', 'rich', 'matplotlib'};"
        "sys.exit(str(heavy & set(sys.modules)) if heavy & set(sys.modules) else 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("given", [{"growth": "low"}, {"relative_pressure": "harder"}])
def test_an_answer_has_every_field_and_shares_nothing_with_the_next(given):
    first = lookup(**given)
    kept = copy.deepcopy(dataclasses.replace(first))
    for part in (first.inputs, first.notes, first.probabilities, first.depletion_probabilities):
        part.clear()
    first.warnings.append("spoilt")
    assert lookup(**given) == kept


@pytest.mark.parametrize(
    ("name", "value"),
    [("fishery_pressure", 9.0), ("trend", 20.0), ("effort_trend", 0.02), ("max_age", 300)],
)
def test_a_judged_number_beyond_the_simulations_is_warned_of(name, value):
    assert f"{name}_out_of_range" in [
        w.code for w in lookup(status="healthy", **{name: value}).warnings
    ]
