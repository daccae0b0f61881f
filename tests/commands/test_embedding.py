import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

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


def test_the_fitted_objects_give_our_answers():
    engine = VariableElimination(fishtargets.pgmpy_network())
    found = engine.query(["ratio"], {"growth": "below_average"}, show_progress=False).values
    assert found == pytest.approx(fishtargets.lookup(growth=2).probabilities)
    tree = fishtargets.sklearn_trees()["revenue share 20% or more"]
    answer = fishtargets.lookup(growth=1, catchability=4, capacity=2, cost=5, revenue_share=0.3)
    assert tree.predict([[1, 4, 2, 5, 4]])[0] == pytest.approx(answer.rule_ratio)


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
