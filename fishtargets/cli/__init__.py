"""The `fishtargets` command: thin commands over the library."""

import io
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from fishtargets._version import __version__
from fishtargets.base.errors import InputError, did_you_mean
from fishtargets.base.wording import printable

# The commands of each job, by the module that holds them. A module loads only when one of its
# commands is asked for, so that a lookup does not wait for the others.
_JOBS: dict[str, dict[str, tuple[str, ...]]] = {
    "Set targets": {
        "lookup": ("lookup",),
        "advise": ("advise", "example"),
        "explain": ("levels", "rules-of-thumb", "sensitivity"),
        "sharing": ("template", "export", "serve"),
    },
    "Retrain": {"retrain": ("recipe", "simulate", "train", "info", "compare")},
    "Model a fishery": {"modelling": ("starter", "fit", "solve", "choke")},
    "Test and agree": {
        "testing": ("evaluate", "catch-limit", "coviability", "viability"),
        "agreeing": ("tradeoff", "reconcile"),
    },
    "Check": {"checks": ("validate",)},
}
_HOMES = {name: home for job in _JOBS.values() for home, names in job.items() for name in names}


def _command(name: str) -> click.Command:
    module = import_module(f"fishtargets.cli.{_HOMES[name]}")
    command: click.Command = getattr(module, name.replace("-", "_"))
    return command


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_HOMES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _HOMES:
            return _command(cmd_name)
        if not ctx.resilient_parsing:
            ctx.fail(f"No such command {cmd_name!r}. {did_you_mean(cmd_name, _HOMES)}")
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            lines = [printable(line) for line in str(error).split("\n")]
            click.echo("Error: " + "\n".join(lines), err=True)
            ctx.exit(2)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for job, homes in _JOBS.items():
            names = [name for names in homes.values() for name in names]
            with formatter.section(job):
                formatter.write_dl([(f"{n:14}", _command(n).get_short_help_str(62)) for n in names])


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="fishtargets")
def cli() -> None:
    """
    Biomass targets for stocks that are caught together.

    \b
    Try:  fishtargets lookup --growth low --catchability high --revenue-share 10%
          fishtargets advise --example
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if os.name == "posix":
        # Unwind on a kill too, so that partial files are removed.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    cli(prog_name="fishtargets")
