"""
The examples in the README and docs/ run, and print what they show.

A block whose fence names a file is saved under that name. In a `console` block each `$` line
is run, and any output shown must match, with `...` for lines left out. If it shows no figure, then
the figures of its answer and of the files that it writes must be as in `manual/PAGE.json`, which
`pytest tests/test_docs.py --repin` writes.
"""

import doctest
import inspect
import json
import re
import runpy
import shlex
from pathlib import Path
from typing import Any

import figures
import pytest
from numpydoc.docscrape import FunctionDoc

import fishtargets
from fishtargets.cli import building

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PINNED = ROOT / "tests" / "manual"
QUICK = ("advising", "agencies", "assessment", "fishery", "fleets", "README", "sheets")


@pytest.fixture
def answers(monkeypatch):
    """The data behind all that commands print."""
    found, emit = [], building.emit

    def noted(form, shown, *more, **options):
        found.append(shown.data)
        emit(form, shown, *more, **options)

    monkeypatch.setattr(building, "emit", noted)
    return found


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.long] * (page.stem not in QUICK))
        for page in PAGES
        if re.search("```(console|pycon)", page.read_text("utf-8"))
    ],
)
def test_examples_print_what_they_show(page, run, answers, monkeypatch, pytestconfig):
    monkeypatch.setenv("COLUMNS", "100")
    names, unshown = {}, {}
    for kind, filename, text in BLOCK.findall(page.read_text("utf-8")):
        if filename:
            Path(filename).write_text(text, "utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "console":
            for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                line, shown = example.split("\n", 1)
                before = files_here()
                check_command(run, line, shown)
                if not figures.NUMBER.search(shown):
                    found = unshown.setdefault(line, {})
                    found |= figures.of_data(answers[-1])
                    for path, _ in sorted(files_here() - before):
                        found |= figures.of_file(path)
                    assert found, f"{line} gives no figure to check"
    check_pinned(unshown, PINNED / f"{page.stem}.json", pytestconfig.getoption("repin"))


def files_here():
    return {(path, path.read_bytes()) for path in Path().rglob("*") if path.is_file()}


def check_command(run, line, shown):
    command, _, saved = line.partition(" > ")
    program, *words = shlex.split(command, comments=True)
    assert program == "fishtargets"
    failing = shown.startswith("Error")
    result = run(*words, code=2 if failing else 0)
    printed = result.stderr if failing else result.stdout
    if saved:
        Path(saved.split()[0]).write_text(printed, "utf-8")
    if shown.strip():
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"{line}\n{printed}"


def check_pinned(unshown, path, repin):
    """An answer may gain figures, but not lose or change them."""
    if repin and unshown:
        lines = (f"{json.dumps(line)}: {json.dumps(found)}" for line, found in unshown.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    elif repin:
        path.unlink(missing_ok=True)
    pinned = json.loads(path.read_text()) if path.exists() else {}
    assert list(unshown) == list(pinned), "show some of each command's figures, or use --repin"
    for line, expected in pinned.items():
        found = {name: unshown[line].get(name) for name in expected}
        assert found == pytest.approx(expected, rel=1e-4, abs=1e-6), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_table_of_columns_is_that_of_the_code():
    made = runpy.run_path(str(ROOT / "docs" / "hooks.py"))["columns_page"]()
    assert (ROOT / "docs" / "columns.md").read_text("utf-8") == made, "run make docs"


PUBLIC = [getattr(fishtargets, name) for name in fishtargets.__all__]


@pytest.mark.parametrize(
    "function", list(filter(inspect.isfunction, PUBLIC)), ids=lambda f: f.__name__
)
def test_a_public_function_explains_each_parameter_and_gives_an_example(function):
    described, signature = FunctionDoc(function), inspect.signature(function)
    assert [each.name.lstrip("*") for each in described["Parameters"] if each.desc] == list(
        signature.parameters
    )
    assert described["Returns"]
    assert described["Examples"]
    kinds = [each.annotation for each in signature.parameters.values()]
    assert Any not in (*kinds, signature.return_annotation)
