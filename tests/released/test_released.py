"""Each release, named by its commit, keeps its interface and its answers."""

import json
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

recording = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("recording.py"))))
SCRIPTS = sorted(recording.ANSWERS.glob("*.jsonl"))
RELEASES = ("7aeb106", "95f5c4f")
# The quick tier already runs the manual as it is now.
LONG = [script.stem for script in SCRIPTS if script.stem.startswith(("manual", "models"))]
LOOKED_UP = r"((ratio|depletion|target)_|p_below_limit|rule_ratio|training_stocks|probabilities/)"
# Results that a release corrected, and lists that grew, as patterns of "SCRIPT: COMMAND /PATH".
# They have tests of their own, so here their values may change. Their keys may not go.
CORRECTED = {
    "95f5c4f": (
        r": reconcile ",
        r": solve .*--prox.* /(proxies|proxy_stocks)/",
        r": starter trawl /files/",
        r": validate --only sessf /checks/",
        # Random errors were dealt out by row, and yearly change was a mean of ratios.
        r": evaluate .* /(scores|statistics|stocks|strategies|tuned)/",
        r"manual-walkthrough: tradeoff ",
    ),
    "unreleased": (
        # A sheet of status is now tested with the advice's own noise and doubt.
        r": evaluate (\S+ --fleets |tacs.toml )",
        r"^status: (evaluate|coviability) ",
        r"^manual-walkthrough-95f5c4f: (evaluate|viability|tradeoff) ",
        # Forecasts moved at 0.4 of the curve's pace, and a catch went with the newest biomass.
        r": advise .* /(paths|quotas)/",
        r": advise .* /stocks/\d+/(catch_advice|(least_)?rebuild_years)",
        r": advise .* /stocks/\d+/((f_msy_)?uncaught|f_msy_catch)",
        r": advise .* /fisheries/\d+/(path/\d+/profit|options/\d+/(catch|rebuild_years))",
        r": advise .* /fleets/\d+/next_profit",
        r": advise draws.csv .* /fisheries/0/long_run_catch/",
        # These have a history, which was thrown away or not shipped.
        r"^manual-agencies: advise ices.csv ",
        r"^manual-walkthrough-95f5c4f: advise stocks.xlsx ",
        r": advise --example north-sea ",
        r": starter north-sea /files/",
        # The realistic network knew only steady curves. It has stocks at age, and more inputs.
        r": (lookup .* |advise .* /stocks/\d+)/typical_ratio:",
        rf"^manual-readme-95f5c4f: lookup --relative-pressure .* /{LOOKED_UP}",
        rf"^manual-advising: advise plain.csv --method network /stocks/\d+/{LOOKED_UP}",
        r"^manual-advising: levels --bundle realistic /levels/#",
        r"^manual-retraining: recipe --example realistic .* /(format_version|current_f_fmsy/)",
        r"^manual-retraining: train .* --recipe real.toml .* /scores/",
        rf"^manual-retraining: lookup --bundle real.bundle .* /{LOOKED_UP}",
        # These are the network's and the tree's.
        r"^models: solve trawl .* --proxies /(proxies/[01]|proxy_stocks/(1?\d|2[0-5]))/",
        # A missing biomass or F came from the spread of real stocks. This sheet lacks some.
        r"^manual-assessment: advise trawl.csv --current-cost-share 0.5..0.6 --details "
        r"/(stocks|fisheries|paths)/\d+/",
    ),
}
# What was there only because of a result that has been corrected.
GONE = (
    r"^status: coviability .* /notices/best_at_grid_edge",
    r"^manual-walkthrough-95f5c4f: tradeoff .* /switches/\d+",
    r": advise --example north-sea .*/fisheries/0/(catchability_cuts|options)/\d+",
    # The shipped recipe's F is now lognormal, so has other settings.
    r"^manual-retraining: recipe --example realistic .*/current_f_fmsy/(low|high):",
    # This list grew, so it is sampled at other positions.
    r"^manual-advising: levels --bundle realistic /levels/\d+:",
)


def uncorrected(changes, release):
    return [
        change
        for change in changes
        if not any(
            re.search(pattern, change)
            for pattern in (GONE if change.endswith("is gone") else CORRECTED[release])
        )
    ]


def test_the_comparison_notices_changes_and_allows_additions():
    recorded = recording.essence({"a": [1.0, 2.0], "b": "cod"})

    def changes(**found):
        return list(recording.differences(recorded, recording.essence(found)))

    assert not changes(a=[1.0, 2.0], b="cod", c=3)
    assert changes(a=[1.0, 2.001], b="cod") == ["/a/1: was 2.0, and is 2.001"]
    assert changes(a=[1.0, 2.0, 3.0]) == ["/a/#: was 2, and is 3", "/b: is gone"]


def test_a_later_answer_is_kept_as_what_it_adds_or_changes():
    first = recording.essence({"a": [1.0, 2.0], "b": [1.0, 2.0], "c": "cod", "d": None})
    second = recording.essence({"a": [1.0, 3.0], "b": [1.0], "c": "cod", "d": {"e": 1}})
    news = recording.news(first, second)
    assert news == {"a": {"1": 3.0}, "b": {"#": 1, "0": 1.0}, "d": {"e": 1}}
    assert recording.latest([first, news]) == second


@pytest.mark.parametrize(
    "script",
    [pytest.param(s, id=s.stem, marks=[pytest.mark.long] * (s.stem in LONG)) for s in SCRIPTS],
)
def test_answers_are_as_released(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    changes = []
    for step, whole in recording.play(recording.read_script(script)):
        said = [*whole.get("warnings", ()), *whole.get("notes", ())]
        assert [item["text"] for item in whole.get("notices", ())] == said, step["run"]
        released, found = recording.latest(step["answers"].values()), recording.essence(whole)
        changes += recording.differences(released, found, f"{script.stem}: {step['run']} ")
    changes = uncorrected(changes, "unreleased")
    assert not changes, "\n".join(changes[:40])


@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_release_changed_only_the_answers_that_it_corrected(release):
    changes = []
    for script in SCRIPTS:
        for step in recording.read_script(script):
            if release in (answers := step.get("answers", {})):
                earlier = list(answers.values())[: list(answers).index(release)]
                before, after = map(recording.latest, (earlier, [*earlier, answers[release]]))
                changes += recording.differences(before, after, f"{script.stem}: {step['run']} ")
    # A list that grew is sampled at other positions.
    changes = uncorrected([c for c in changes if not re.search(r"/\d+: is gone", c)], release)
    assert not changes, "\n".join(changes[:40])


def released_interface(release):
    return json.loads((recording.INTERFACES / f"{release}.json").read_text())


@pytest.mark.parametrize("release", RELEASES)
def test_every_command_has_a_recorded_answer(release):
    answered = {
        step["run"].split()[0]
        for script in SCRIPTS
        for step in recording.read_script(script)
        if release in step.get("answers", ())
        and not recording.latest(step["answers"].values()).get("exit_code")
    }
    # These two run until they are stopped. They have tests of their own, and routes held below.
    assert answered == set(released_interface(release)["flags"]) - {"serve", "app"}


@pytest.mark.parametrize("release", RELEASES)
def test_names_parameters_flags_and_routes_remain(release):
    now = recording.interface()
    gone = [
        f"{name}: {member}"
        for kind, things in released_interface(release).items()
        for name, members in things.items()
        for member in members
        # A parameter that had to be given may have gained a default.
        if not any(member in (each, each.partition(" = ")[0]) for each in now[kind].get(name, ()))
    ]
    assert not gone
