"""A command, made from the function of the same name: its options, their help and its output."""

import inspect
import re
import sys
from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any, get_args

import click

import fishtargets
from fishtargets.base.cells import Value
from fishtargets.cli.printing import Bars, emit
from fishtargets.commands.docstrings import PARAMETER, split_sections
from fishtargets.reports.result import Result, display

_OTHER_FLAGS = {"worksheet": ["--sheet"]}
_FILES_WRITTEN = ("out", "table", "scores", "draws_out")
_PYTHON_ONLY = "Python only"
_FORMAT = click.Option(
    ["--format", "form"],
    type=click.Choice(["table", "json", "csv"], case_sensitive=False),
    default="table",
    help="How to print the result.  [default: table]",
)
_DETAILS = click.Option(
    ["--details"], is_flag=True, help="Also print catch options, rules of thumb and the like."
)


def build_command(name: str) -> click.Command:
    """Positional parameters become arguments, and keywords become options."""
    function = getattr(fishtargets, name.replace("-", "_"))
    overview, sections = split_sections(function)
    described = {
        key: (kind, " ".join(text.replace("`", "").split()))
        for key, kind, text in PARAMETER.findall(sections.get("Parameters", ""))
    }
    inputs: list[click.Parameter] = []
    for parameter in inspect.signature(function).parameters.values():
        kind, text = described.get(parameter.name, ("", ""))
        if parameter.kind is not parameter.KEYWORD_ONLY:
            inputs.append(_argument(parameter))
            overview += f"\n\n{parameter.name.upper()}: {text}"
        elif not text.startswith(_PYTHON_ONLY):
            inputs.append(_option(parameter, kind, text))
    return click.Command(
        name,
        params=[*inputs, _FORMAT, *([_DETAILS] if name in ("advise", "lookup") else [])],
        callback=lambda form, details=False, **stated: _run(function, form, details, stated),
        help=overview.replace("`", ""),
    )


def _argument(parameter: inspect.Parameter) -> click.Argument:
    any_number = parameter.kind is parameter.VAR_POSITIONAL
    several = any_number or parameter.name == "batches"
    required = parameter.default is parameter.empty and parameter.name != "more"
    return click.Argument([parameter.name], required=required, nargs=-1 if several else 1)


def _option(parameter: inspect.Parameter, kind: str, text: str) -> click.Option:
    name, default, annotation = parameter.name, parameter.default, parameter.annotation
    flags = [f"--{name.replace('_', '-')}", *_OTHER_FLAGS.get(name, ()), name]
    if default is False or annotation == bool | None:
        return click.Option(flags, is_flag=True, default=None, help=text)
    if choices := re.findall(r'"(.*?)"', kind):
        metavar = f"[{'|'.join(choices)}]"
    else:
        kinds = {"path": "PATH", "table": "FILE", "int": "N", "str": "TEXT"}
        metavar = "V" if annotation == Value else kinds.get(re.split("[ ,]", kind)[0], "X")
    if isinstance(default, str | int | float):
        text += f"  [default: {default}]"
    return click.Option(
        flags,
        type=int if annotation in (int, int | None) else str,
        metavar=metavar,
        required=default is parameter.empty,
        multiple=Sequence[str] in get_args(annotation),
        help=text,
    )


def _run(function: Callable[..., Any], form: str, details: bool, stated: dict[str, Any]) -> None:
    """A command's module may have `announce`, to print before it runs, and `present`, after."""
    click.get_current_context().meta["format"] = form
    parameters, module = inspect.signature(function).parameters, sys.modules[function.__module__]
    given = {name: each.default for name, each in parameters.items()}
    given |= {name: value for name, value in stated.items() if value not in (None, ())}
    if hasattr(module, "announce"):
        emit(form, module.announce(given))
    call = inspect.BoundArguments(
        inspect.signature(function),
        OrderedDict((k, () if v is inspect.Parameter.empty else v) for k, v in given.items()),
    )
    # A command that announces itself runs until it is stopped.
    bars = Bars()
    with nullcontext() if hasattr(module, "announce") else bars:
        progress = {"progress": bars.advance} if "progress" in given else {}
        result = function(*call.args, **call.kwargs | progress)
    if isinstance(result, Result):
        options = [name for name, each in parameters.items() if each.kind is each.KEYWORD_ONLY]
        written = [given[name] for name in _FILES_WRITTEN if name in options]
        emit(form, display(result), written, details)
    elif hasattr(module, "present"):
        emit(form, module.present(result, given), details=details)
