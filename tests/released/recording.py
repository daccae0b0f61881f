"""
What a release answers, in a form that later code can be held to.

To record, run this file with that release first on the path, and name its checkout and commit:

    PYTHONPATH=CHECKOUT python tests/released/recording.py CHECKOUT COMMIT

Figures, names and flags are kept. Sentences are not, so that they can be improved. Each
command has its answer from the first release that ran it, and what each later one added or changed.
"""

import inspect
import json
import math
import re
import shlex
import sys
import tempfile
import tomllib
from contextlib import chdir
from dataclasses import fields, is_dataclass
from functools import reduce
from operator import itemgetter
from pathlib import Path

import click
from click.testing import CliRunner

import fishtargets
from fishtargets.cli import cli

HERE = Path(__file__).resolve().parent
ANSWERS, INTERFACES = HERE / "answers", HERE / "interfaces"
TOLERANCE = 1e-5
# NumPy's sort orders ties by processor, which moves the release's own value of information.
SORTING_NOISE = 1e-3
# Without AVX2 the release's moments of each draw's own optimum, from status, move by 2e-5.
OPTIMUM_NOISE, OPTIMUM_MOMENTS = 1e-4, ("ratio_mean", "ratio_sd", "depletion_mean")
_BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
_PROSE = ("warnings", "notes", "summary", "provenance", "note")
# These depend on the processor or the compression library, even in the release itself.
_PASSING = ("version", "digest", "sha256", "fingerprint", "convergence")
_MOST_ROWS, _MOST_NUMBERS, _LONGEST_NAME = 16, 8, 48


def answer(line):
    """Run one line of the manual in the current folder, and give its JSON."""
    command, _, saved = line.partition(" > ")
    words = shlex.split(command, comments=True)
    if "--format" not in words:
        words += ["--format", "json"]
    result = CliRunner().invoke(cli, words, catch_exceptions=False)
    if saved:
        Path(saved.split()[0]).write_text(result.stdout, "utf-8")
    if result.exit_code or saved:
        return {"exit_code": result.exit_code}
    return json.loads(result.stdout)


def essence(value):
    """
    Long lists become their length and an even sample of their entries. Of what to measure, only
    the top is kept: the rest is ranked by differences that vary with the processor. Of notices,
    only the codes are.
    """
    if isinstance(value, dict):
        if "notices" in value:
            value = {**value, "notices": {each["code"]: True for each in value["notices"]}}
        if "sources" in value:  # A release gave these in the order of a set.
            value = {
                **value,
                "sources": sorted(value["sources"], key=itemgetter("stock", "figure")),
            }
        return {
            key: essence(item[:2] if key == "measure_next" else item)
            for key, item in value.items()
            if key not in _PROSE + _PASSING
            and not (isinstance(item, str) and len(item) > _LONGEST_NAME)
        }
    if isinstance(value, list):
        most = _MOST_ROWS if value and isinstance(value[0], dict) else _MOST_NUMBERS
        step = max(-(-len(value) // most), 1)
        sample = {str(at): essence(value[at]) for at in range(0, len(value), step)}
        return {"#": len(value), **sample}
    return float(f"{value:.9g}") if isinstance(value, float) else value


def differences(recorded, found, path="", least=TOLERANCE / 10):
    """Keys may be added. None may go, or change."""
    if isinstance(recorded, dict):
        if not isinstance(found, dict):
            yield f"{path}: was a table, and is {found!r}"
            return
        for key, value in recorded.items():
            if key not in found:
                yield f"{path}/{key}: is gone"
            elif key in OPTIMUM_MOMENTS and recorded.get("method") == "assessment":
                yield from differences(value, found[key], f"{path}/{key}", OPTIMUM_NOISE)
            else:
                yield from differences(value, found[key], f"{path}/{key}")
    elif isinstance(recorded, float) and isinstance(found, int | float):
        least = SORTING_NOISE if "measure_next" in path else least
        if not math.isclose(recorded, found, rel_tol=TOLERANCE, abs_tol=least):
            yield f"{path}: was {recorded}, and is {found}"
    elif recorded != found:
        yield f"{path}: was {recorded!r}, and is {found!r}"


def news(earlier, found, path=""):
    """What `found` adds or changes. A list of another length is given whole."""
    if not (isinstance(earlier, dict) and isinstance(found, dict)):
        return found
    if earlier.get("#") != found.get("#"):
        return found
    changed = {}
    for key, value in found.items():
        if key not in earlier:
            changed[key] = value
        else:
            within = f"{path}/{key}"
            both = isinstance(value, dict) and isinstance(earlier[key], dict)
            part = news(earlier[key], value, within)
            if part if both else any(differences(earlier[key], value, within)):
                changed[key] = part
    return changed


def latest(answers):
    """The first release's answer, with the `news` of each later one."""

    def updated(earlier, later):
        if not (isinstance(earlier, dict) and isinstance(later, dict)) or "#" in later:
            return later
        return earlier | {key: updated(earlier.get(key), value) for key, value in later.items()}

    return reduce(updated, answers, {})


def interface():
    """Every public name with its parameters or fields, every flag, and every route."""
    from fishtargets.web.service import create_app

    names = {}
    for name in fishtargets.__all__:
        thing = getattr(fishtargets, name)
        if inspect.isfunction(thing):
            parameters = inspect.signature(thing).parameters.values()
            names[name] = [_parameter(each) for each in parameters]
        elif inspect.isclass(thing):
            own = [c for c in thing.__mro__ if c.__module__.startswith("fishtargets")]
            members = {key for each in own for key in vars(each)}
            members |= {each.name for each in fields(thing)} if is_dataclass(thing) else set()
            names[name] = sorted(key for key in members if not key.startswith("_"))
    context = click.Context(cli)
    flags = {
        name: sorted(
            flag
            for option in cli.get_command(context, name).params
            for flag in option.opts
            if flag.startswith("-")
        )
        for name in cli.list_commands(context)
    }
    routes = [f"{verb} {route.path}" for route in create_app().routes for verb in route.methods]
    return {"names": names, "flags": flags, "routes": {"serve": sorted(routes)}}


def _parameter(parameter):
    if parameter.kind is parameter.VAR_KEYWORD:
        return "**"
    text = f"{parameter.name} ({parameter.kind.description})"
    default = getattr(parameter.default, "__name__", repr(parameter.default))
    return text if parameter.default is parameter.empty else f"{text} = {default}"


def manual_scripts(checkout):
    """For each page, the files that it saves and the commands that it runs, in order."""
    for page in (checkout / "README.md", *sorted(checkout.glob("docs/*.md"))):
        steps = []
        for kind, filename, text in _BLOCK.findall(page.read_text("utf-8")):
            if filename and kind in ("csv", "toml"):
                steps.append({"file": filename, "text": text})
            elif kind == "console":
                steps += [{"run": x} for x in re.findall(r"^\$ fishtargets (.*)", text, re.M)]
        if steps:
            yield f"manual-{page.stem.lower()}", steps


def further_scripts():
    for name, script in tomllib.loads((HERE / "scripts.toml").read_text("utf-8")).items():
        files = [{"file": file, "text": text} for file, text in script.get("files", {}).items()]
        yield name, files + [{"run": line} for line in script["run"]]


def read_script(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def play(steps):
    """Follow a script in the current folder, and give each command's step with its whole answer."""
    for step in steps:
        if "file" in step:
            Path(step["file"]).write_text(step["text"], "utf-8")
        else:
            yield step, answer(step["run"])


def scripts_to_record(checkout, release):
    """The scripts so far, and the new ones. A page that has only grown keeps its answers."""
    scripts = {path.stem: read_script(path) for path in sorted(ANSWERS.glob("*.jsonl"))}
    for name, steps in (*manual_scripts(checkout), *further_scripts()):
        earlier = scripts.get(name, [])
        bare = [{key: step[key] for key in step.keys() - {"answers"}} for step in earlier]
        if [step for step in steps if step in bare] == bare:
            scripts[name] = [earlier[bare.index(step)] if step in bare else step for step in steps]
        else:
            scripts[f"{name}-{release}"] = steps
    return scripts


def record(checkout, release):
    assert Path(fishtargets.__file__).is_relative_to(checkout), "another copy was imported"
    (INTERFACES / f"{release}.json").write_text(json.dumps(interface(), indent=1) + "\n")
    for name, steps in scripts_to_record(checkout, release).items():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            for step, whole in play(steps):
                answers = step.setdefault("answers", {})
                answers[release] = news(latest(answers.values()), essence(whole))
        lines = (json.dumps(step, separators=(",", ":")) + "\n" for step in steps)
        (ANSWERS / f"{name}.jsonl").write_text("".join(lines))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), sys.argv[2])
