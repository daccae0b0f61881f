"""Format 1's release, commit 7aeb106, keeps its interface and its answers."""

import json
import math
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from fishtargets.evaluation.statistics import mean_where

HERE = Path(__file__).parent
RECORDING = runpy.run_path(str(HERE / "recording.py"))
SCRIPTS = sorted((HERE / "answers").glob("*.jsonl"))
TOLERANCE = 1e-5
# NumPy's sort orders ties by processor, which moves the release's own value of information.
SORTING_NOISE = 1e-3
# Results that were corrected, or lists that grew. They have tests of their own, so here their
# values may change. Their keys may not go.
CORRECTED = (
    r"reconcile ",
    r"solve .*--proxies /(proxies/[01]|proxy_stocks/(\d|1\d|2[0-5]))/",
    r"starter trawl /files/",
    r"validate --only sessf /checks/(#|(1[3-9]|[23]\d)/)",
)


def differences(recorded, found, path=""):
    """Keys may be added. None may go, or change."""
    if isinstance(recorded, dict):
        if not isinstance(found, dict):
            yield f"{path}: was a table, and is {found!r}"
            return
        for key, value in recorded.items():
            if key not in found:
                yield f"{path}/{key}: is gone"
            else:
                yield from differences(value, found[key], f"{path}/{key}")
    elif isinstance(recorded, float) and isinstance(found, int | float):
        least = SORTING_NOISE if "measure_next" in path else TOLERANCE / 10
        if not math.isclose(recorded, found, rel_tol=TOLERANCE, abs_tol=least):
            yield f"{path}: was {recorded}, and is {found}"
    elif recorded != found:
        yield f"{path}: was {recorded!r}, and is {found!r}"


def test_the_comparison_notices_changes_and_allows_additions():
    recorded = RECORDING["essence"]({"a": [1.0, 2.0], "b": "cod"})

    def changes(**found):
        return list(differences(recorded, RECORDING["essence"](found)))

    assert not changes(a=[1.0, 2.0], b="cod", c=3)
    assert changes(a=[1.0, 2.001], b="cod") == ["/a/1: was 2.0, and is 2.001"]
    assert changes(a=[1.0, 2.0, 3.0]) == ["/a/#: was 2, and is 3", "/b: is gone"]


@pytest.fixture
def uncorrected(monkeypatch):
    """
    Two results have been corrected, and have tests of their own: random errors were dealt out by
    row, and yearly change was a mean of ratios. Undoing them lets everything else be compared.
    """

    def mean_ratio(values):
        before = values[:-1] > 1e-9 * values.max(axis=0)
        return mean_where(abs(values[1:] / np.where(before, values[:-1], 1) - 1), before)

    for module in ("evaluation.statistics", "studies.skipjack.performance"):
        monkeypatch.setattr(f"fishtargets.{module}.mean_change", mean_ratio)
    for module in ("evaluation.closed_loop", "evaluation.age_model", "model.optimise.uncertainty"):
        monkeypatch.setattr(f"fishtargets.{module}.name_order", lambda names: np.arange(len(names)))


@pytest.mark.usefixtures("uncorrected")
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_answers_are_as_released(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    changes = []
    for step in map(json.loads, script.read_text("utf-8").splitlines()):
        if "file" in step:
            Path(step["file"]).write_text(step["text"], "utf-8")
        else:
            whole = RECORDING["answer"](step["run"])
            said = [*whole.get("warnings", ()), *whole.get("notes", ())]
            assert [item["text"] for item in whole.get("notices", ())] == said, step["run"]
            # Lists are sampled by position, so the proxy that was added is taken out again.
            for name in whole.keys() & {"proxies", "proxy_stocks"}:
                whole[name] = [row for row in whole[name] if row["targets"] != "assessment"]
            found = RECORDING["essence"](whole)
            changes += differences(step["answer"], found, f"{step['run']} ")
    changes = [c for c in changes if c.endswith("is gone") or not re.match("|".join(CORRECTED), c)]
    assert not changes, "\n".join(changes[:40])


def test_every_command_has_a_recorded_answer():
    steps = [json.loads(line) for s in SCRIPTS for line in s.read_text("utf-8").splitlines()]
    answered = {
        s["run"].split()[0] for s in steps if "run" in s and not s["answer"].get("exit_code")
    }
    released = json.loads((HERE / "interface.json").read_text())["flags"]
    # The service has tests of its own, and its routes are checked below.
    assert answered == set(released) - {"serve"}


def test_names_parameters_flags_and_routes_remain():
    released, now = json.loads((HERE / "interface.json").read_text()), RECORDING["interface"]()
    gone = [
        f"{name}: {member}"
        for kind, things in released.items()
        for name, members in things.items()
        for member in members
        # A parameter that had to be given may have gained a default.
        if not any(member in (each, each.partition(" = ")[0]) for each in now[kind].get(name, ()))
    ]
    assert not gone
