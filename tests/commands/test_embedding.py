import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import fresh, refused
from pgmpy.inference import VariableElimination
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.utils.estimator_checks import parametrize_with_checks

import fishtargets
from fishtargets import RatioRegressor
from fishtargets.base.vocabulary import CELL_INPUTS, LEVELS
from fishtargets.surrogates.bundle import EFFORT_TREE
from fishtargets.tables.bundles import open_bundle


# The checks use any number of columns of arbitrary numbers, so only the first can be an input.
@pytest.mark.filterwarnings("ignore:growth .* is outside the training range")
@parametrize_with_checks([RatioRegressor(inputs=("growth",))])
def test_scikit_learns_estimator_checks(estimator, check):
    check(estimator)


def test_the_estimator_is_the_lookup_until_data_moves_it():
    solved = fresh()
    features = pd.DataFrame({name: solved.values(name) for name in CELL_INPUTS[::-1]})
    features.iloc[0, 0] = np.nan
    frozen = RatioRegressor(prior_stocks=np.inf).fit(features, solved.ratio)
    lookups = [
        fishtargets.lookup(**row.dropna()).ratio_mean for _, row in features.head(5).iterrows()
    ]
    assert frozen.predict(features.head(5)) == pytest.approx(lookups)

    groups, shifted = solved.fisheries.each_stock(solved.label), 0.5 * solved.ratio
    learning, fixed = (
        cross_val_score(
            RatioRegressor(prior_stocks=n), features, shifted, groups=groups, cv=GroupKFold(3)
        )
        for n in (0, np.inf)
    )
    assert learning.min() > 0.6 > 0 > fixed.max()
    with refused("not_allowed", "'growth'", value="grwth"):
        RatioRegressor().fit(features.rename(columns={"growth": "grwth"}), solved.ratio)
    with refused("inputs_mismatch", inputs=list(CELL_INPUTS)):
        RatioRegressor(inputs=CELL_INPUTS).fit(features, solved.ratio)
    with pytest.warns(UserWarning, match="outside the training range"):
        frozen.predict(features.assign(catchability=1e-7))


JUDGED = pd.DataFrame(
    {
        "status": [0.5, 1.0, np.nan],
        "trend": [0.7, np.nan, 1.3],
        "effort_trend": [1.4, 1.0, 0.6],
        "fishery_pressure": [1.3, 0.9, np.nan],
        "resilience": [0.5, 0.7, 0.9],
        "max_age": [60.0, 12.0, np.nan],
    }
)
FORMAT_2 = Path(__file__).parents[1] / "fixtures" / "format-2" / "saved.bundle"


@pytest.mark.parametrize("outcome", ["ratio", "depletion", "f_ratio", "effort"])
def test_the_estimator_predicts_each_outcome_from_what_people_can_judge(outcome):
    words = {0.5: "overfished", 1.0: "fully-fished"}
    rows = JUDGED.assign(status=JUDGED.status.map(words)).iterrows()
    means = [getattr(fishtargets.lookup(**row.dropna()), f"{outcome}_mean") for _, row in rows]
    seen = np.array([0.3, 0.6, 0.9])
    halfway = RatioRegressor(outcome=outcome, prior_stocks=1).fit(JUDGED, seen)
    assert halfway.predict(JUDGED) == pytest.approx((seen + means) / 2)


@pytest.mark.parametrize("bundle", [None, FORMAT_2], ids=["report", "format-2"])
def test_an_older_network_takes_age_as_a_guide_to_growth_and_gives_no_effort(bundle):
    features = pd.DataFrame({"max_age": [8, 60, 60, np.nan], "growth": [np.nan, np.nan, 0.3, 0.1]})
    answers = [fishtargets.lookup(**row.dropna(), bundle=bundle) for _, row in features.iterrows()]
    estimator = RatioRegressor(bundle=bundle, prior_stocks=np.inf, outcome="depletion")
    for some in (slice(None), slice(2, None)):
        found = estimator.fit(features, np.ones(4)).predict(features[some])
        assert found == pytest.approx([answer.depletion_mean for answer in answers[some]])
    with refused("outcome_not_held", outcome="effort"):
        estimator.set_params(outcome="effort").fit(features, np.ones(4))


def test_the_estimator_refuses_an_unknown_outcome_and_impossible_numbers():
    with refused("not_allowed", name="outcome"):
        RatioRegressor(outcome="profit").fit(JUDGED, np.ones(3))
    for name, value in {"resilience": 0.1, "trend": 80.0, "max_age": 0.0}.items():
        with refused("not_allowed", name=name):
            RatioRegressor().fit(JUDGED.assign(**{name: value}), np.ones(3))


def test_the_fitted_objects_give_our_answers():
    engine = VariableElimination(fishtargets.pgmpy_network())
    found = engine.query(["ratio"], {"growth": "below_average"}, show_progress=False).values
    assert found == pytest.approx(fishtargets.lookup(growth=2).probabilities)
    tree = fishtargets.sklearn_trees()["revenue share 20% or more"]
    answer = fishtargets.lookup(growth=1, catchability=4, capacity=2, cost=5, revenue_share=0.3)
    assert tree.predict([[1, 4, 2, 5, 4]])[0] == pytest.approx(answer.rule_ratio)


def test_the_tree_of_effort_is_fitted_to_effort():
    own = open_bundle("realistic").surrogate("fox").effort_tree
    tree = fishtargets.sklearn_trees(bundle="realistic")[EFFORT_TREE]
    corners = [[first + 1 for first, _ in leaf.box] for leaf in own.leaves()]
    assert tree.predict(corners) == pytest.approx([leaf.effort for leaf in own.leaves()])


@pytest.mark.parametrize("inputs", [{"cost": 2, "price": "low"}, {"status": "healthy", "cost": 2}])
def test_a_lookup_does_not_depend_on_what_was_asked_before(inputs):
    first = fishtargets.lookup(**inputs)
    for growth in LEVELS:
        fishtargets.lookup(**inputs, growth=growth)
    assert fishtargets.lookup(**inputs) == first


@pytest.mark.long
def test_threads_get_the_answers_of_a_single_one(small_bundle, tmp_path):
    def ask(job):
        bundle, index = job
        inputs = {CELL_INPUTS[index % 4]: LEVELS[index % 5], "catchability": LEVELS[index % 3]}
        sheet = {"stock": ["a", "b"], **inputs, "optimum_cost_share": 0.5}
        advice = fishtargets.advise(sheet, bundle=bundle, seed=index)
        return fishtargets.lookup(**inputs, bundle=bundle), advice.fisheries

    # A copy, so that the threads race to open it and to fill its caches.
    (tmp_path / "copy").write_bytes(small_bundle.read_bytes())
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(ask, [(tmp_path / "copy", index) for index in range(40)]))
    assert together == [ask((small_bundle, index)) for index in range(40)]


@pytest.mark.long
def test_every_public_name_imports_silently_and_is_documented():
    script = "import fishtargets as f; assert all(getattr(f, n).__doc__ for n in f.__all__)"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
