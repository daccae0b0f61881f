"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from fishtargets.base.vocabulary import DEFAULT_LIMIT

Command = TypeVar("Command", bound=Callable[..., Any])


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


form = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json", "csv"], case_sensitive=False),
    default="table",
    help="How to print the result.  [default: table]",
)
model = click.option(
    "--model", metavar="[fox|schaefer]", default="fox", show_default=True, help="Growth model."
)
bundle = click.option("--bundle", metavar="FILE", help="Use this bundle, not the shipped one.")
limit = click.option(
    "--limit", metavar="B/B0", default=str(DEFAULT_LIMIT), show_default=True, help="Biomass limit."
)
inputs = together(
    click.option("--growth", metavar="V", help="How fast the stock grows (r)."),
    click.option("--catchability", metavar="V", help="How easily it is caught (q)."),
    click.option("--capacity", metavar="V", help="Its unfished biomass (K)."),
    click.option("--cost", metavar="V", help="The fishery's cost of a unit of effort (c)."),
    click.option("--revenue-share", metavar="V", help="Its share of revenue, such as 0.1 or 10%."),
    click.option("--price", metavar="V", help="Its price; helps if the share is unknown."),
    click.option("--stock-count", metavar="N", help="Stocks in the fishery; likewise."),
)
text_reading = together(
    click.option(
        "--decimal", metavar="[point|comma]", help="Decimal mark, if the file is unclear."
    ),
    click.option("--encoding", metavar="NAME", help="Text encoding, if it is not UTF-8."),
)
reading = together(
    click.option(
        "--worksheet", "--sheet", "worksheet", metavar="NAME", help="Which worksheet to read."
    ),
    text_reading,
)
cost_shares = together(
    click.option(
        "--optimum-cost-share", metavar="V", help="Effort costs over net revenue, at the optimum."
    ),
    click.option(
        "--current-cost-share",
        metavar="V",
        help="The same today; the sheet must give today's state.",
    ),
)
out = click.option("--out", metavar="FILE", help="Also write a .csv, .xlsx or .html report.")
seed = click.option("--seed", type=int, default=0, show_default=True, help="For random draws.")
workers = together(
    click.option("--workers", type=int, default=1, show_default=True, help="Cores to use."),
    click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead."),
)
