"""The `fishtargets` command: thin commands over the library."""

import atexit
import errno
import gc
import io
import json
import os
import signal
import sys
from typing import Any

import click

from fishtargets._version import __version__
from fishtargets.base.errors import MOST_PROBLEMS_SHOWN, InputError, bad_input, did_you_mean
from fishtargets.base.wording import printable
from fishtargets.cli.building import build_command

# Each job's commands, with a line on each. A command's module loads only when it is asked for, so
# that a lookup does not wait for the others.
_JOBS = {
    "Set targets": {
        "app": "Open the app in a browser: from your files to a report.",
        "lookup": "The target for one stock, and how sure it is.",
        "advise": "Targets for a sheet of stocks, or for agencies' files.",
        "sheet": "Agencies' files as one sheet, with the source of each figure.",
        "example": "An example sheet; --format csv gives a file to edit.",
        "levels": "Where each level begins and ends.",
        "rules-of-thumb": "The regression trees, as rules to read.",
        "sensitivity": "Which input would sharpen a lookup most.",
        "template": "Write a starter workbook, with drop-down levels and help.",
        "export": "Write the offline lookup page, the network or a table.",
        "serve": "Answer lookups and advice over HTTP, and host the app.",
    },
    "Retrain": {
        "recipe": "A recipe to edit, or one narrowed around a sheet.",
        "simulate": "Draw random fisheries and solve each one.",
        "train": "Learn a bundle from batches, and score it.",
        "info": "Where a bundle came from, and its scores.",
        "compare": "Where two bundles' advice differs.",
    },
    "Model a fishery": {
        "starter": "Copy an example's tables to a folder, to run or to edit.",
        "fit": "Stock status from series of catches and CPUE or surveys.",
        "solve": "The most profitable efforts in a fishery's own model.",
        "choke": "The catch limit that stops each fleet first.",
    },
    "Test and agree": {
        "evaluate": "Test harvest strategies by simulation (MSE).",
        "catch-limit": "A catch limit from an assessment, by the Mald2016 rule.",
        "coviability": "Efforts that keep stocks safe and fleets in profit.",
        "viability": "Which simulated strategies meet several requirements.",
        "tradeoff": "The option that several groups can best live with.",
        "reconcile": "Catch limits agreed among groups, year by year.",
    },
    "Check": {"validate": "Recompute the papers' tables beside the published figures."},
}
_NAMES = [name for commands in _JOBS.values() for name in commands]
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _NAMES

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _NAMES:
            return build_command(cmd_name)
        if not ctx.resilient_parsing:
            ctx.fail(f"No such command {cmd_name!r}. {did_you_mean(cmd_name, _NAMES)}")
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            refused = error
        except OSError as error:
            if error.errno not in _NO_ROOM:
                raise
            reason, file = str(error.strerror).lower(), error.filename or "the result"
            refused = bad_input("cannot_write", f"cannot write {file}: {reason}")
            # Python would otherwise try the unwritten output again as it exits.
            sys.stdout = io.StringIO()
        lines = [printable(line) for line in str(refused).split("\n")]
        click.echo("Error: " + "\n".join(lines), err=True)
        if ctx.meta.get("format") == "json":
            # Standard output stays empty, so that no program takes a refusal for a result.
            errors = [each.to_dict() for each in refused.problems[:MOST_PROBLEMS_SHOWN]]
            click.echo(json.dumps({"errors": errors}), err=True)
        raise click.exceptions.Exit(2)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for job, commands in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(f"{name:14}", line) for name, line in commands.items()])


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="fishtargets")
def cli() -> None:
    """
    Biomass targets for stocks that are caught together.

    \b
    Try:  fishtargets app
          fishtargets lookup --growth low --catchability high --revenue-share 10%
          fishtargets advise --example
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if os.name == "posix":
        # Unwind on a kill too, so that partial files are removed.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Libraries load a great many lasting objects, which the collector would search again and
    # again as they load, and once more on the way out.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    cli(prog_name="fishtargets")
