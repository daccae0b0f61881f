"""Lookups in the network of realistic fisheries, and the choice between the two networks."""

import itertools
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import realistic
from pgmpy.inference import VariableElimination

import fishtargets
from fishtargets import InputError, advise, lookup
from fishtargets.base.vocabulary import LEVELS
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model import growth as curves
from fishtargets.networks.learning import to_pgmpy
from fishtargets.networks.structure import REALISTIC, STEADY
from fishtargets.tables.bundles import DATA, open_bundle

ASKED = ["relative_pressure", "current_cost_share", "fishery_depletion", "revenue_share"]
MODELS = pytest.mark.parametrize("model", ["fox", "schaefer"])
STEADY_BUNDLE = DATA / "steady.bundle"


def codes(notices):
    return [each.code for each in notices]


def missed(*values, by):
    """A bound that the steady network meets, and the shipped one does not."""
    miss = pytest.mark.xfail(reason=by, raises=AssertionError, strict=True)
    return pytest.param(*values, marks=miss)


@cache
def fresh(network, model):
    """A bundle, and fisheries of its recipe that it has not seen."""
    if network == "steady":
        return STEADY_BUNDLE, realistic(model, 20_000)
    recipe = fishtargets.recipe(example="realistic")
    solved = simulate_realistic(recipe, curves.MODELS[model], 20_000, 77, 0)
    return "realistic", solved.only(solved.effort > 0)


@cache
def looked_up(network, model):
    bundle, solved = fresh(network, model)
    sheet = pd.DataFrame({name: solved.values(name) for name in ASKED})
    # Good years take a few fisheries above the most that a sheet may give. The level is the same.
    sheet["fishery_depletion"] = sheet.fishery_depletion.clip(upper=1.5)
    sheet = sheet.assign(stock=sheet.index, fishery=solved.each_stock(solved.label))
    return advise(sheet, method="network", model=model, bundle=bundle).stocks


@pytest.mark.parametrize(
    ("network", "model", "banded"),
    [
        *itertools.product(["steady"], ["fox", "schaefer"], ["size", "cost"]),
        ("shipped", "fox", "size"),
        missed("shipped", "schaefer", "size", by="85% for a sole stock"),
        missed("shipped", "fox", "cost", by="94% where costs are lowest"),
        missed("shipped", "schaefer", "cost", by="94% where costs are lowest"),
    ],
)
@pytest.mark.long
def test_intervals_cover_in_every_band(network, model, banded):
    (_, solved), found = fresh(network, model), looked_up(network, model)
    covered = (found.ratio_lower <= solved.ratio) & (solved.ratio <= found.ratio_upper)
    bands = {
        "size": np.digitize(solved.each_stock(solved.stock_count), [2, 3, 6, 11, 16]),
        "cost": np.digitize(solved.values("current_cost_share"), [0.35, 0.55, 0.75, 0.95]),
    }
    coverage = covered.groupby(bands[banded]).mean()
    assert coverage.between(0.87, 0.93).all(), list(coverage)


@MODELS
@pytest.mark.parametrize("network", ["steady", "shipped"])
@pytest.mark.long
def test_means_reach_the_ceiling(network, model):
    (bundle, solved), found = fresh(network, model), looked_up(network, model)
    levels, ratio = open_bundle(bundle).levels, solved.ratio
    cells = [levels.of(name, solved.values(name)) for name in ASKED]
    best = pd.Series(ratio).groupby(cells).transform("mean")
    assert (
        np.mean((found.ratio_mean - ratio) ** 2) - np.mean((best - ratio) ** 2)
    ) < 0.02 * ratio.var()


def assert_agrees_with_pgmpy(bundle, structure, subsets):
    network, random = open_bundle(bundle).surrogate("fox").network, np.random.default_rng(1)
    states = {name: list(range(count)) for name, count in structure.states.items()}
    engine = VariableElimination(to_pgmpy(network.tables, states, structure))
    for known in subsets:
        given = {
            n: int(random.choice(states[n])) for n in itertools.compress(structure.inputs, known)
        }
        evidence = tuple(((given[n], 1.0),) if n in given else () for n in structure.inputs)
        theirs = [engine.query([n], given, show_progress=False).values for n in structure.outcomes]
        assert network.posterior(evidence)[0] == pytest.approx(np.concatenate(theirs), abs=1e-7)


@pytest.mark.long
def test_every_subset_of_the_steady_inputs_agrees_with_pgmpy():
    subsets = itertools.product([False, True], repeat=len(STEADY.inputs))
    assert_agrees_with_pgmpy(STEADY_BUNDLE, STEADY, subsets)


@pytest.mark.long
def test_a_sample_of_the_subsets_of_inputs_agrees_with_pgmpy():
    """From none known to all of them."""
    chances = np.linspace(0, 1, 40)[:, None]
    subsets = np.random.default_rng(2).random((chances.size, len(REALISTIC.inputs))) < chances
    assert_agrees_with_pgmpy("realistic", REALISTIC, subsets)


@MODELS
@pytest.mark.long
def test_a_sole_stock_is_above_b_msy_whatever_its_levels(model):
    options = [None, *LEVELS]
    names = [*ASKED[:3], "optimum_cost_share"]
    for levels in itertools.product(options, repeat=4):
        given = dict(zip(names, levels, strict=True))
        assert lookup(**given, revenue_share="100%", model=model).ratio_mean > 1, given
    for growth, catchability in itertools.product(options, repeat=2):
        answer = lookup(growth=growth, catchability=catchability, stock_count=1, model=model)
        assert answer.ratio_mean > 1
        assert answer.rule_ratio > 1


def test_a_steady_sole_stock_is_near_the_closed_form_for_its_costs():
    # Under Fox, a sole stock's optimum has F/F_MSY = 1 - cost share, so its ratio is exp(share).
    for share in (0.25, 0.45, 0.65):
        answer = lookup(optimum_cost_share=share, revenue_share="100%", bundle=STEADY_BUNDLE)
        assert answer.ratio_mean == pytest.approx(np.exp(share), rel=0.06)


@pytest.mark.parametrize("share", [missed(0.25, by="9% too high"), 0.45, 0.65])
@pytest.mark.long
def test_a_sole_stock_is_near_fresh_ones_with_its_costs(share):
    (bundle, solved), name = fresh("shipped", "fox"), "optimum_cost_share"
    levels = open_bundle(bundle).levels
    alike = levels.of(name, solved.values(name)) == levels.of(name, np.array([share]))
    ratios = solved.ratio[alike & (solved.each_stock(solved.stock_count) == 1)]
    answer = lookup(optimum_cost_share=share, revenue_share="100%")
    assert answer.ratio_mean == pytest.approx(ratios.mean(), rel=0.06)


def test_a_sheet_of_one_stock_with_all_the_revenue_is_a_sole_stock(small_bundle):
    sheet = [{"stock": "cod", "growth": "low", "catchability": "high", "revenue_share": "100%"}]
    for bundle in (None, small_bundle):
        advice = advise(sheet, bundle=bundle)
        assert advice.stocks.ratio_mean[0] > 1
        assert "sole_stock" in codes(advice.notes)
    with pytest.raises(InputError) as caught:
        lookup(stock_count=1, revenue_share=0.3)
    assert caught.value.codes == ["conflict"]
    assert caught.value.problems[0].facts["name"] == "stock_count"


def test_the_reports_answer_says_what_it_assumes_and_where_it_is_wrong():
    inputs = {"growth": "low", "catchability": "high", "revenue_share": 0.15}
    answer, costly = lookup(**inputs), lookup(**inputs, current_cost_share=0.7)
    assert (answer.network, costly.network) == ("report", "realistic")
    assert answer.typical_ratio == pytest.approx(costly.ratio_mean)
    assert f"{costly.ratio_mean:.2f} B_MSY" in answer.notes[-1]
    assert not answer.warnings
    for dominant in ({"revenue_share": 0.8}, {"stock_count": 2}):
        assert "dominant_stock" in codes(lookup(**dominant).warnings)


def test_an_input_that_is_not_used_is_named(small_bundle):
    [unused] = lookup(relative_pressure="harder", capacity="low").warnings
    assert (unused.code, unused.facts["inputs"]) == ("inputs_unused", ["capacity"])
    assert "capacity" in unused
    own = lookup(relative_pressure="harder", bundle=small_bundle)
    assert (own.network, codes(own.warnings)) == ("report", ["inputs_unused"])


@pytest.mark.parametrize(
    ("name", "values", "sign"),
    [
        ("relative_pressure", ["much-lighter", "lighter", "about the same", "harder", 4.0], -1),
        ("current_cost_share", [0.3, 0.45, 0.65, 0.85, 1.05], 1),
        ("growth", LEVELS, 1),
        ("catchability", LEVELS, -1),
        ("max_age", [4, 12, 30, 90], -1),
    ],
)
def test_each_input_moves_the_answer_the_way_that_theory_says(name, values, sign):
    means = [lookup(**{name: value}, fishery_depletion=0.4).ratio_mean for value in values]
    assert (sign * np.diff(means) > 0).all()


@pytest.mark.parametrize(
    ("network", "name"),
    [
        *(("steady", name) for name in STEADY.cell_inputs),
        ("shipped", "relative_pressure"),
        missed("shipped", "current_cost_share", by="0.09 too low at the highest level"),
        missed("shipped", "fishery_depletion", by="0.06 too low above average"),
        missed("shipped", "fishery_pressure", by="0.08 too low at the lowest level"),
        missed("shipped", "revenue_share", by="up to 0.11 too high from 20%"),
    ],
)
@pytest.mark.long
def test_one_input_alone_gives_the_mean_of_fresh_stocks_at_that_level(network, name):
    """Growth and catchability act only through these, and so are approximate: see Evidence."""
    bundle, solved = fresh(network, "fox")
    levels = open_bundle(bundle).levels
    means = pd.Series(solved.ratio).groupby(levels.of(name, solved.values(name))).mean()
    found = [lookup(**{name: t}, bundle=bundle).ratio_mean for t in levels.tokens(name)]
    assert found == pytest.approx(list(means), abs=0.05)


@pytest.mark.parametrize(
    "bundle",
    [
        STEADY_BUNDLE,
        missed(None, by="up to 0.33 too high: one rule holds every depletion from 35%"),
    ],
    ids=["steady", "shipped"],
)
def test_a_rule_follows_growth_and_catchability_where_pressure_is_unknown(bundle):
    for growth, catchability in itertools.product(LEVELS, repeat=2):
        given = {"growth": growth, "catchability": catchability, "revenue_share": 0.02}
        answer = lookup(**given, current_cost_share=0.7, fishery_depletion=0.4, bundle=bundle)
        assert answer.rule_ratio == pytest.approx(answer.ratio_mean, abs=0.2)


def test_a_rule_rises_with_growth_and_falls_with_catchability():
    given = {"revenue_share": 0.02, "current_cost_share": 0.7, "fishery_depletion": 0.4}
    rules = [[lookup(growth=g, catchability=q, **given).rule_ratio for q in LEVELS] for g in LEVELS]
    assert (np.diff(rules, axis=0) > 0).all()
    assert (np.diff(rules, axis=1) < 0).all()


def test_a_whole_number_is_a_pressure_and_never_a_level():
    for whole, decimal in ((1, 1.0), ("2", 2.0), ("2..3", "2.0..3.0")):
        means = (lookup(relative_pressure=each).ratio_mean for each in (whole, decimal))
        assert len(set(means)) == 1
    found = advise({"stock": list("abc"), "relative_pressure": [1, 2, 3]}).stocks.ratio_mean
    assert found[2] == pytest.approx(lookup(relative_pressure="much harder").ratio_mean)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"fishery_depletion": [0.2, 0.6]}, "fishery_values_differ"),
        ({"relative_pressure": "much lighter"}, "pressures_one_sided"),
        ({"relative_pressure": [1.5, 4.0]}, "pressures_one_sided"),
        ({"fishery_depletion": 0.95}, "fishery_depletion_out_of_range"),
        ({"relative_pressure": [1.0, 5.0], "fishery_depletion": 0.2}, "rule_too_coarse"),
        ({"current_depletion": [0.4, None]}, "lookup_columns_unused"),
    ],
)
def test_answers_that_cannot_be_trusted_get_a_warning(columns, code):
    sheet = {
        "stock": ["cod", "ling"],
        "revenue_share": [0.93, 0.07],
        "relative_pressure": ["about the same", "harder"],
        "current_cost_share": 0.7,
    }
    assert code not in codes(advise(sheet).warnings)
    assert code in codes(advise(sheet | columns).warnings)


def test_a_sheet_gives_each_row_its_lookup_in_its_own_network():
    rows = [
        {"fishery": "a", "stock": "cod", "relative_pressure": "harder", "fishery_depletion": 0.3},
        {"fishery": "b", "stock": "sole", "growth": "high"},
        {"fishery": "a", "stock": "ling", "max_age": 30, "revenue_share": "high"},
    ]
    expected = [
        lookup(relative_pressure="harder", fishery_depletion=0.3),
        lookup(growth="high"),
        lookup(max_age=30, revenue_share="high", fishery_depletion=0.3),
    ]
    stocks = advise(rows).stocks
    for name in ("ratio_mean", "ratio_lower", "depletion_upper", "p_below_limit", "rule_ratio"):
        assert list(stocks[name]) == pytest.approx([getattr(each, name) for each in expected])
    assert list(stocks.network) == ["realistic", "report", "realistic"]


def test_the_estimator_sensitivity_and_rules_cover_it():
    numbers = pd.DataFrame({"relative_pressure": [0.5, 3.0], "current_cost_share": [0.8, np.nan]})
    regressor = fishtargets.RatioRegressor(prior_stocks=np.inf).fit(numbers, [1.0, 1.0])
    expected = [
        lookup(relative_pressure=0.5, current_cost_share=0.8),
        lookup(relative_pressure=3.0),
    ]
    assert regressor.predict(numbers) == pytest.approx([each.ratio_mean for each in expected])
    assert fishtargets.sensitivity(current_cost_share=0.7)["input"][0] == "relative_pressure"
    rules = fishtargets.rules_of_thumb(bundle="realistic")
    answer = lookup(
        relative_pressure=4, current_cost_share=0.7, fishery_depletion=0.4, revenue_share=0.15
    )
    assert np.isclose(rules["ratio"], answer.rule_ratio).any()


def test_every_level_of_the_steady_network_remains():
    old, new = (fishtargets.levels(bundle=each) for each in (STEADY_BUNDLE, "realistic"))
    assert set(zip(old["input"], old["values"], strict=True)) <= set(
        zip(new["input"], new["values"], strict=True)
    )


def test_the_shipped_bundles_are_small():
    assert sum(path.stat().st_size for path in DATA.glob("*.bundle")) < 10_000_000
