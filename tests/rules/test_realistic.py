"""Lookups in the network of realistic fisheries, and the choice between the two networks."""

import itertools

import numpy as np
import pandas as pd
import pytest
from helpers import realistic
from pgmpy.inference import VariableElimination

import fishtargets
from fishtargets import InputError, advise, lookup
from fishtargets.base.vocabulary import LEVELS
from fishtargets.networks.learning import to_pgmpy
from fishtargets.networks.structure import REALISTIC
from fishtargets.tables.bundles import DATA, open_bundle

ASKED = ["relative_pressure", "current_cost_share", "fishery_depletion", "revenue_share"]
MODELS = pytest.mark.parametrize("model", ["fox", "schaefer"])


def codes(notices):
    return [each.code for each in notices]


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.long
def test_intervals_cover_in_every_band_and_means_reach_the_ceiling(model):
    solved = realistic(model, 20_000)
    each, ratio = solved.fisheries.each_stock, solved.ratio
    sheet = pd.DataFrame({name: solved.values(name) for name in ASKED})
    sheet = sheet.assign(stock=sheet.index, fishery=each(solved.label))
    found = advise(sheet, method="network", model=model).stocks
    covered = (found.ratio_lower <= ratio) & (ratio <= found.ratio_upper)
    sizes = np.digitize(each(solved.fisheries.stock_count), [2, 3, 6, 11, 16])
    for band in (sizes, np.digitize(sheet.current_cost_share, [0.35, 0.55, 0.75, 0.95])):
        assert covered.groupby(band).mean().between(0.87, 0.93).all()
    levels = open_bundle("realistic").levels
    cells = [levels.of(name, solved.values(name)) for name in ASKED]
    best = pd.Series(ratio).groupby(cells).transform("mean")
    assert (
        np.mean((found.ratio_mean - ratio) ** 2) - np.mean((best - ratio) ** 2)
    ) < 0.02 * ratio.var()


@pytest.mark.long
def test_every_subset_of_inputs_agrees_with_pgmpy():
    network, random = open_bundle("realistic").surrogate("fox").network, np.random.default_rng(1)
    states = {name: list(range(count)) for name, count in REALISTIC.states.items()}
    engine = VariableElimination(to_pgmpy(network.tables, states, REALISTIC))
    for known in itertools.product([False, True], repeat=len(REALISTIC.inputs)):
        given = {
            n: int(random.choice(states[n])) for n in itertools.compress(REALISTIC.inputs, known)
        }
        evidence = tuple(((given[n], 1.0),) if n in given else () for n in REALISTIC.inputs)
        theirs = [engine.query([n], given, show_progress=False).values for n in REALISTIC.outcomes]
        assert network.posterior(evidence)[0] == pytest.approx(np.concatenate(theirs), abs=1e-7)


@MODELS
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


def test_a_sole_stock_is_near_the_closed_form_for_its_costs():
    # Under Fox, a sole stock's optimum has F/F_MSY = 1 - cost share, so its ratio is exp(share).
    for share in (0.25, 0.45, 0.65):
        answer = lookup(optimum_cost_share=share, revenue_share="100%")
        assert answer.ratio_mean == pytest.approx(np.exp(share), rel=0.06)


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


@pytest.mark.parametrize("name", REALISTIC.cell_inputs)
@pytest.mark.long
def test_one_input_alone_gives_the_mean_of_fresh_stocks_at_that_level(name):
    """Growth and catchability act only through these, and so are approximate: see Evidence."""
    solved = realistic("fox", 20_000)
    levels = open_bundle("realistic").levels
    means = pd.Series(solved.ratio).groupby(levels.of(name, solved.values(name))).mean()
    found = [lookup(**{name: t}, bundle="realistic").ratio_mean for t in levels.tokens(name)]
    assert found == pytest.approx(list(means), abs=0.05)


def test_a_rule_follows_growth_and_catchability_where_pressure_is_unknown():
    for growth, catchability in itertools.product(LEVELS, repeat=2):
        given = {"growth": growth, "catchability": catchability, "revenue_share": 0.02}
        answer = lookup(**given, current_cost_share=0.7, fishery_depletion=0.4)
        assert answer.rule_ratio == pytest.approx(answer.ratio_mean, abs=0.2)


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


def test_the_shipped_bundles_are_small():
    assert sum(path.stat().st_size for path in DATA.glob("*.bundle")) < 8_000_000
