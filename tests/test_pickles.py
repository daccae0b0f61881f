"""Pickles name only what is public, and those of earlier releases still load."""

import dataclasses
import doctest
import inspect
import io
import json
import pickle
import subprocess
import sys
import typing
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
from sklearn.base import clone

import fishtargets

SAVED = Path(__file__).with_name("fixtures") / "pickles"
PUBLIC = [name for name in fishtargets.__all__ if name != "__version__"]
RELEASES = pytest.mark.parametrize("release", ["first", "second"])
# The fixtures hold the version of scikit-learn that made them.
pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


def our_names_in(content):
    names = set()

    class Recording(pickle.Unpickler):
        def find_class(self, module, name):
            names.add(f"{module}.{name}")
            return super().find_class(module, name)

    Recording(io.BytesIO(content)).load()
    return {name for name in names if name.startswith("fishtargets")}


def saved(release, name):
    return pickle.loads((SAVED / release / f"{name}.pickle").read_bytes())


def expected(release):
    figures = json.loads((SAVED / release / "expected.json").read_text())
    return figures | {name: np.array(figures[name], dtype=float) for name in ("X", "asked")}


def by_lookup(estimator, case):
    """What a new fit must predict. In these cases, only rows that are equal share their levels."""
    plain = "relative_pressure" in estimator.inputs
    options = {"model": estimator.model, "bundle": "realistic" if plain else estimator.bundle}

    def predicted(row):
        known = {n: v for n, v in zip(estimator.inputs, row, strict=True) if not np.isnan(v)}
        mean = fishtargets.lookup(**known, **options).ratio_mean
        seen = np.compress([np.array_equal(row, x, equal_nan=True) for x in case["X"]], case["y"])
        return mean + (seen - mean).sum() / (seen.size + estimator.prior_stocks)

    return [predicted(row) for row in case["asked"]]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_pickles_as_itself_and_keeps_its_source(name):
    public = getattr(fishtargets, name)
    for dumps in (pickle.dumps, cloudpickle.dumps):
        assert our_names_in(dumps(public)) == {f"fishtargets.{name}"}
        assert pickle.loads(dumps(public)) is public
    assert f" {name}" in inspect.getsource(public)
    if dataclasses.is_dataclass(public):
        assert typing.get_type_hints(public).keys() >= {f.name for f in dataclasses.fields(public)}
    if ">>>" in (public.__doc__ or ""):
        found = doctest.DocTestFinder().find(inspect.getmodule(public))
        assert any(test.name.endswith(f".{name}") and test.examples for test in found)


def test_a_result_has_its_public_name_though_its_class_was_never_asked_for():
    script = "import fishtargets, pickle, sys; pickle.dump(fishtargets.lookup(), sys.stdout.buffer)"
    content = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert "fishtargets.Answer" in our_names_in(content)


def test_results_survive_a_round_trip():
    for result in (fishtargets.lookup(growth="low"), fishtargets.advise(fishtargets.example())):
        content = pickle.dumps(result)
        assert f"fishtargets.{type(result).__name__}" in our_names_in(content)
        assert pickle.loads(content).to_dict() == result.to_dict()
    for recipe in (fishtargets.Recipe(), fishtargets.RealisticRecipe()):
        assert our_names_in(pickle.dumps(recipe)) <= {f"fishtargets.{name}" for name in PUBLIC}
        assert pickle.loads(pickle.dumps(recipe)) == recipe


def result_class(name):
    public = getattr(fishtargets, name)
    returned = public.__annotations__.get("return") if inspect.isfunction(public) else None
    return returned if getattr(returned, "__name__", None) in PUBLIC else None


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in PUBLIC if result_class(name)])
def test_the_result_of_each_commands_example_survives_a_round_trip(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command, results = getattr(fishtargets, name), []

    def recording(*arguments, **options):
        results.append(command(*arguments, **options))
        return results[-1]

    names = vars(inspect.getmodule(command)) | {name: recording}
    for example in doctest.DocTestParser().get_examples(command.__doc__):
        exec(example.source, names)
    content = cloudpickle.dumps(results[0])  # Some hold the lambdas that draw their plots.
    assert f"fishtargets.{result_class(name).__name__}" in our_names_in(content)
    assert repr(pickle.loads(content)) == repr(results[0])


@RELEASES
def test_a_released_estimator_predicts_as_it_did_and_is_saved_again_as_public(release):
    fitted, then = saved(release, "fitted"), expected(release)
    assert type(fitted) is fishtargets.RatioRegressor
    assert fitted.predict(then["asked"]) == pytest.approx(then["predicted"], abs=1e-12)
    content = pickle.dumps(fitted)
    assert our_names_in(content) == {"fishtargets.RatioRegressor"}
    assert pickle.loads(content).predict(then["asked"]) == pytest.approx(then["predicted"])


@RELEASES
@pytest.mark.parametrize("name", ["unfitted", "fitted"])
def test_a_new_fit_of_a_released_estimator_looks_a_sole_stock_up_as_one(release, name):
    now = expected("second")
    fitted = saved(release, name).fit(now["X"], now["y"])
    assert fitted.predict(now["asked"]) == pytest.approx(by_lookup(fitted, now), abs=1e-12)
    assert our_names_in(pickle.dumps(fitted)) == {"fishtargets.RatioRegressor"}


@pytest.mark.parametrize("name", ["by_inputs", "by_bundle"])
def test_a_released_realistic_estimator_keeps_its_network_until_it_is_fitted_again(name):
    fitted = saved("second-realistic", name)
    then = json.loads((SAVED / "second-realistic" / "expected.json").read_text())[name]
    then = {key: np.array(values, dtype=float) for key, values in then.items()}
    for each in (fitted, pickle.loads(pickle.dumps(fitted))):
        assert each.predict(then["asked"]) == pytest.approx(then["predicted"], abs=1e-12)
    assert fitted.get_params()["outcome"] == "ratio"
    now = by_lookup(fitted, then)
    assert now != pytest.approx(then["predicted"], abs=1e-3)
    for each in (clone(fitted), fitted):
        again = pickle.loads(pickle.dumps(each.fit(then["X"], then["y"])))
        assert again.predict(then["asked"]) == pytest.approx(now, abs=1e-12)


@RELEASES
def test_released_recipes_answers_errors_and_functions_load(release):
    assert saved(release, "recipe") == fishtargets.Recipe(stock_count=fishtargets.StockCount(3, 4))
    assert saved(release, "lookup") is fishtargets.lookup
    answer, error = saved(release, "answer").to_dict(), saved(release, "error")
    assert answer["ratio_mean"] == expected(release)["ratio_mean"]
    assert answer["depletion_probabilities"] == answer["probabilities"]
    assert type(error) is fishtargets.InputError
    assert list(error.problems) == expected(release)["problems"]


@pytest.mark.parametrize("name", [pytest.param("fitted", marks=pytest.mark.long), "error"])
def test_the_first_releases_pickles_load_with_nothing_imported(name):
    script = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    content = (SAVED / "first" / f"{name}.pickle").read_bytes()
    subprocess.run([sys.executable, "-c", script], input=content, check=True)
