"""Errors carry a code and their facts."""

import ast
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fishtargets
from fishtargets import InputError
from fishtargets.base.errors import bad_input, must_be, one_of
from fishtargets.base.sheet import place
from fishtargets.cli import cli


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


def test_a_fault_in_a_cell_has_the_same_facts_in_python_and_on_the_command_line(tmp_path):
    sheet = tmp_path / "stocks.csv"
    sheet.write_text("stock,catch\ncod,5\nling,-5\n")
    with pytest.raises(InputError) as caught:
        fishtargets.advise(sheet)
    (found,) = caught.value.problems
    assert found.code == "not_allowed"
    where = {"file": str(sheet), "rows": [3], "column": "catch", "value": "-5"}
    assert found.facts.items() > where.items()
    ran = CliRunner().invoke(cli, ["advise", str(sheet), "--format", "json"])
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert ran.stderr.startswith(f"Error: {found}\n")
    assert json.loads(ran.stderr.splitlines()[-1]) == {"errors": [found.to_dict()]}


PACKAGE = Path(fishtargets.__file__).parent


def holds_text(node):
    """Whether words are written here, and not within a call that could give them a code."""
    match node:
        case ast.JoinedStr() | ast.Constant(value=str()):
            return True
        case ast.ListComp(elt=item) | ast.GeneratorExp(elt=item) | ast.Starred(value=item):
            return holds_text(item)
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return any(map(holds_text, items))
        case ast.BinOp(left=one, right=other) | ast.IfExp(body=one, orelse=other):
            return holds_text(one) or holds_text(other)
    return False


def lines_without_a_code(source):
    """mypy holds the rest, as problems are gathered in lists of `Problem`."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name("InputError" | "ResumableError"), args=args):
                coded = all(
                    isinstance(each, ast.Starred) or ast.unparse(each).startswith("problem(")
                    for each in args
                )
                if not coded or any(map(holds_text, args)):
                    yield node.lineno
            case ast.Call(func=ast.Name("refuse"), args=[given]) if holds_text(given):
                yield node.lineno
            case ast.Call(func=ast.Attribute(attr="fault"), args=[_, _, _]):
                yield node.lineno


@pytest.mark.parametrize(
    "source",
    [
        'raise InputError("no")',
        "raise InputError(text)",
        'raise ResumableError(*found, f"{x}: no")',
        'refuse(f"{x} is needed" for x in names)',
        'rows.fault(odd, "age", "too old")',
    ],
)
def test_a_site_with_no_code_is_found(source):
    assert list(lines_without_a_code(source)) == [1]


def test_every_error_in_the_package_has_a_code():
    names = [path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")]
    assert not [
        f"{name}:{line}"
        for name in names
        for line in lines_without_a_code((PACKAGE / name).read_text(encoding="utf-8"))
    ]
