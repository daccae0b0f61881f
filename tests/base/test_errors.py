"""Errors carry a code and their facts."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from fishtargets import InputError
from fishtargets.base.errors import bad_input, must_be, one_of
from fishtargets.base.sheet import place


def test_an_error_made_from_plain_text_works_as_released():
    error = InputError("too low", "too high").at("a.csv")
    assert error.problems == ("a.csv: too low", "a.csv: too high")
    assert str(error) == "2 problems:\n- a.csv: too low\n- a.csv: too high"
    assert error.codes == ["other", "other"]


def test_a_place_adds_its_facts_and_all_survive_pickling():
    where = pickle.loads(pickle.dumps(place("a.csv", [7, 2], "price")))
    error = pickle.loads(pickle.dumps(must_be("price", "above 0", np.float64(-1)).at(where)))
    assert error.problems[0].to_dict() == {
        "code": "not_allowed",
        "facts": {"file": "a.csv", "rows": [2, 7], "column": "price"}
        | {"name": "price", "value": -1, "allowed": "above 0"},
        "message": str(error),
    }


def test_a_path_is_the_file_and_other_words_are_the_place():
    error = bad_input("blank", "give a name").at("strategy 2").at(Path("study.toml"))
    assert error.problems[0].facts == {"file": "study.toml", "place": "strategy 2"}


@pytest.mark.parametrize("value", [np.nan, np.arange(2), {"a": {1}}, b"x", object(), "\ud800"])
def test_any_value_is_a_fact_that_json_can_hold(value):
    with pytest.raises(InputError) as caught:
        one_of("model", value, ["fox", "schaefer"])
    found = json.loads(json.dumps(caught.value.problems[0].to_dict(), allow_nan=False))
    assert found["facts"]["choices"] == ["fox", "schaefer"]
