import csv
import inspect
import io
import os
import pickle
import subprocess
import sys

import click
import pytest

import fishtargets
from fishtargets.cli import cli

LOOKUP_KEYS = {
    *("ratio_mean", "ratio_sd", "ratio_lower", "ratio_upper"),
    *("depletion_mean", "p_below_limit", "rule_of_thumb"),
}


def test_the_stable_keys_are_there(run_json):
    answer = run_json("lookup", "--growth", "low", "--revenue-share", "10%")
    assert answer.keys() >= LOOKUP_KEYS
    assert answer["ratio_mean"] == fishtargets.lookup(growth="low", revenue_share=0.1).ratio_mean
    stocks = run_json("advise", "--example")["stocks"]
    assert [stock["stock"] for stock in stocks] == list(fishtargets.example().stock)
    assert stocks[0].keys() >= {*LOOKUP_KEYS, "target_depletion"}


@pytest.mark.parametrize(
    ("words", "key"),
    [
        (["advise", "--example"], "stocks"),
        (["example"], "stocks"),
        (["levels"], "levels"),
        (["rules-of-thumb", "--model", "schaefer"], "rules"),
        (["sensitivity", "--growth", "low"], "inputs"),
    ],
)
def test_csv_and_table_hold_the_main_list_of_the_json(run, run_json, words, key):
    listed = run_json(*words)[key]
    rows = list(csv.DictReader(io.StringIO(run(*words, "--format", "csv").stdout)))
    for row, item in zip(rows, listed, strict=True):
        assert row == {name: "" if item[name] is None else str(item[name]) for name in row}
    assert len(run(*words).stdout.splitlines()) > len(listed)


@pytest.mark.long
def test_simulate_train_and_use(run, run_json):
    assert run_json("simulate", "--fisheries", 500, "--seed", 1, "--out", "b")["fisheries"] == 500
    assert "90% interval" in run("train", "b", "--out", "mine").stdout
    assert run_json("lookup", "--bundle", "mine")["training_stocks"] < 5000


def test_the_example_as_csv_is_a_sheet(run, run_json):
    sheet = run("example", "--format", "csv").stdout
    assert (
        run_json("advise", "-", stdin=sheet)["stocks"] == run_json("advise", "--example")["stocks"]
    )


def test_a_raised_target_says_so(run, write):
    low = ["--growth", "low", "--catchability", "high", "--revenue-share", "1%"]
    assert "raised to the limit" in run("lookup", *low).stdout
    sheet = write("stock,growth,catchability,revenue_share\nroughy,low,high,1%")
    assert "* Raised to the limit" in run("advise", sheet).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["lookup", "--growth", "hihg"], "Did you mean 'high'"),
        (["lookup", "--model", "schafer"], "Did you mean 'schaefer'"),
        (["lookup", "--bundle", "none"], "cannot read none"),
        (["lookup", "--bundle", "."], "it is a folder"),
        (["lokup"], "Did you mean 'lookup'"),
        (["advise"], "give either a sheet"),
        (["advise", "none.csv"], "cannot read none.csv"),
        (["simulate", "--fisheries", "0", "--seed", "1", "--out", "b"], "fisheries must be"),
        (["simulate", "--fisheries", "9", "--seed", "-1", "--out", "b"], "seed must be"),
        (["simulate", "--fisheries", "9", "--seed", "1", "--out", "no/b"], "cannot write no/b"),
        (["simulate", "--fisheries", "9", "--seed", "1", "--out", "b.csv"], ".parquet"),
        (["train", "b", "--out", "b.parquet"], "ending in .bundle"),
        (["export", "--to", "html", "--out", "stocks.csv"], "ending in .html"),
        (["train", "none", "--out", "b"], "cannot read none"),
        (["validate", "--only", "pasco"], "Did you mean 'pascoe'"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_file(run, tmp_path, words, message):
    result = run(*words, code=2)
    assert message in result.stderr
    assert not result.stdout
    assert not list(tmp_path.iterdir())


def test_results_replace_results_but_never_someones_work(run, write):
    sheet, recipe = write("stock,growth\ncod,low"), write("# mine", "mine.toml")
    run("template", "--example", "--out", "filled.xlsx")
    for words in (
        ["advise", "--example", "--out", sheet],
        ["advise", "--example", "--out", "filled.xlsx"],
        ["export", "--to", "csv", "--out", sheet],
        ["recipe", "--out", recipe],
    ):
        assert "Choose another name" in run(*words, code=2).stderr
    for name in ("advice.csv", "advice.xlsx") * 2:
        run("advise", "--example", "--optimum-cost-share", "0.5", "--out", name)
    assert (sheet.read_text(), recipe.read_text()) == ("stock,growth\ncod,low", "# mine")


def test_names_stay_text(run, run_json, write):
    names = ["=1+1", "[red]cod[/red]", "\x1b[2Jling", "@x"]
    sheet = write("stock,growth\n" + "".join(f"{name},low\n" for name in names))
    assert [stock["stock"] for stock in run_json("advise", sheet)["stocks"]] == names
    table = run("advise", sheet).stdout
    assert "[red]cod[/red]" in table
    assert "\\x1b[2Jling" in table
    cells = [
        row[0] for row in csv.reader(io.StringIO(run("advise", sheet, "--format", "csv").stdout))
    ]
    assert (cells[1], cells[4]) == ("'=1+1", "'@x")


def test_a_terminal_without_unicode_gets_plain_bars():
    result = subprocess.run(
        [sys.executable, "-m", "fishtargets", "lookup"],
        capture_output=True,
        check=True,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
    )
    assert "####" in result.stdout.decode("ascii")


def test_every_option_is_a_keyword_with_help_and_no_keyword_is_lost():
    context = click.Context(cli)
    for name in cli.list_commands(context):
        function = getattr(fishtargets, name.replace("-", "_"))
        options = {each.name: each for each in cli.get_command(context, name).params}
        keywords = set(inspect.signature(function).parameters)
        assert set(options) - keywords == {
            "form",
            *(["details"] if name in ("advise", "lookup") else []),
        }
        python_only = {"progress", "rules", "observation", "implementation", "columns", "ranges"}
        assert keywords - set(options) <= python_only
        assert all(each.help for each in options.values() if isinstance(each, click.Option))


def test_a_dynamic_setting_is_a_keyword_of_solve(run, run_json):
    run("starter", "trawl")
    by_keyword = fishtargets.solve("trawl", horizon=30, constant_after=5)
    by_mapping = fishtargets.solve("trawl", dynamic={"horizon": 30, "constant_after": 5})
    by_flag = run_json("solve", "trawl", "--horizon", 30, "--constant-after", 5)
    assert by_keyword.present_value == by_mapping.present_value == by_flag["present_value"]
    assert by_keyword.effort_paths["year"].nunique() == 30


def test_advice_has_a_summary_and_plots_like_any_result():
    advice = fishtargets.advise("north-sea", example=True)
    assert advice.to_dict()["summary"] == advice.summary
    assert f"{advice.fisheries[0].effort:.0%} of today's effort" in advice.summary["Effort"]
    assert {"effort and profit", "profit against effort"} <= set(advice.plots())
    assert pickle.loads(pickle.dumps(advice)).to_dict() == advice.to_dict()


def test_a_sheet_of_lookups_does_not_import_scipy():
    code = "import fishtargets, sys; fishtargets.advise(example=True); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, check=True, text=True
    )
    assert "pandas" in loaded.stdout.split()
    assert not {"scipy", "matplotlib"} & set(loaded.stdout.split())
