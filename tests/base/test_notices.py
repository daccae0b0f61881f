"""Every warning and note has a code, and every code has its words."""

import ast
from collections import Counter
from pathlib import Path
from string import Formatter

import fishtargets
from fishtargets.base.sentences import ADVISING, MODELLING, READING, SENTENCES

TREES = {
    path: ast.parse(path.read_text("utf-8"))
    for path in Path(fishtargets.__file__).parent.rglob("*.py")
    if path.parent.name != "sentences"
}
CALLS = [
    (path, node)
    for path, tree in TREES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call)
]


def test_each_use_of_a_code_gives_the_facts_that_its_sentence_needs():
    checked = 0
    for path, call in CALLS:
        name = ast.unparse(call.func)
        code = call.args[:1]
        of_stocks = name.endswith(("case.warn", "case.remark", "records.warn", "records.note"))
        gives_notice = name == "notice" or of_stocks or name.endswith(("table.warn", "table.note"))
        if gives_notice and isinstance(code[0], ast.Constant):
            needed = {field for _, field, _, _ in Formatter().parse(SENTENCES[code[0].value])}
            given = {each.arg for each in call.keywords}
            if of_stocks and len(call.args) > 1:
                given.add("stocks")
            assert None in given or needed - {None} <= given, f"{path}:{call.lineno}"
            checked += 1
    assert checked > 100


def test_no_code_has_two_sentences():
    codes = Counter([*READING, *ADVISING, *MODELLING])
    assert [code for code, count in codes.items() if count > 1] == []


def test_no_sentence_is_left_unused():
    nodes = [node for tree in TREES.values() for node in ast.walk(tree)]
    named = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert [code for code in SENTENCES if code not in named and "out_of_range" not in code] == []


def test_json_gives_each_warning_and_note_its_code_and_facts(run_json, write):
    sheet = write("stock,growth,colour\nCod,7.5,red\nTotal,,")
    for whole in (run_json("advise", sheet), run_json("lookup", "--growth", "7.5")):
        assert [item["text"] for item in whole["notices"]] == whole["warnings"] + whole["notes"]
        [facts] = [n["facts"] for n in whole["notices"] if n["code"] == "growth_out_of_range"]
        assert facts["value"] == "7.5"
