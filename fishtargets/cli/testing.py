"""`evaluate`, `catch-limit`, `coviability` and `viability`."""

from typing import Any

import click

import fishtargets
from fishtargets.base.errors import must_be
from fishtargets.cli import options
from fishtargets.cli.results import show
from fishtargets.cli.terminal import progress_bars

_TABLE = click.option(
    "--table", metavar="FILE", help="Write every year, as .parquet or .csv, for viability."
)
_FISHERY = options.together(
    click.option("--model", metavar="[fox|schaefer]", help="Growth model.  [default: fox]"),
    click.option("--limit", metavar="B/B0", help="Biomass limit.  [default: 0.2]"),
    options.cost_shares,
)


@click.command()
@click.argument("study")
@options.out
@_TABLE
@click.option("--scores", metavar="FILE", help="Write scores from 0 to 1, as .csv, for tradeoff.")
@click.option("--replicates", type=int, help="[default: 500]")
@click.option("--years", type=int, help="[default: 30]")
@click.option("--seed", type=int, help="For random draws.  [default: 0]")
@click.option(
    "--as-published", is_flag=True, default=None, help="Keep the skipjack program's quirks."
)
@options.together(_FISHERY, options.workers, options.reading, options.form)
def evaluate(study: str, form: str, **given: Any) -> None:
    """
    Test harvest strategies by simulation.

    STUDY is a TOML file, whose settings the options override; `fishtargets starter skipjack`
    writes one. Or give a sheet for `advise` or the tables of `solve`, to test their recommended
    targets against 1.2 B_MSY.
    """
    with progress_bars() as progress:
        result = fishtargets.evaluate(study, progress=progress, **given)
    show(form, result, given["out"], given["table"], given["scores"])


@click.command("catch-limit")
@click.option("--biomass", metavar="TONNES", required=True, help="Today's spawning biomass.")
@click.option("--unfished", metavar="TONNES", required=True, help="Unfished spawning biomass.")
@click.option(
    "--target-rate",
    metavar="RATE",
    required=True,
    help="Yearly catch over spawners, at the target.",
)
@click.option("--previous-limit", metavar="TONNES", required=True, help="0 if there was none.")
@click.option(
    "--threshold", metavar="B/B0", default="0.4", show_default=True, help="Cut below this."
)
@click.option("--closure", metavar="B/B0", default="0.1", show_default=True, help="Close at this.")
@click.option(
    "--max-intensity", metavar="SHARE", default="1", show_default=True, help="Of the rate."
)
@click.option("--max-catch", metavar="TONNES", default="900000", show_default=True)
@click.option("--max-change", metavar="SHARE", default="0.3", show_default=True)
@options.form
def catch_limit(form: str, **given: Any) -> None:
    """A catch limit from an assessment, by the Mald2016 rule."""
    show(form, fishtargets.catch_limit(**given))


@click.command()
@click.argument("source")
@options.together(options.out, _TABLE)
@click.option(
    "--confidence", metavar="CHANCE", default="0.9", show_default=True, help="To be viable."
)
@click.option("--years", type=int, default=21, show_default=True, help="Counting this one.")
@click.option("--grace-years", type=int, default=0, help="First years that need not be viable.")
@click.option("--replicates", type=int, default=1000, show_default=True)
@click.option("--discount-rate", metavar="RATE", default="10%", show_default=True)
@click.option("--max-effort", metavar="TIMES", default="3", show_default=True, help="Of today's.")
@click.option("--step", metavar="TIMES", default="0.1", show_default=True, help="Of the grid.")
@options.together(options.seed, _FISHERY, options.workers, options.reading, options.form)
def coviability(source: str, form: str, **given: Any) -> None:
    """
    Efforts that keep stocks safe and fleets in profit.

    SOURCE is a folder or workbook of tables at age (`fishtargets starter biscay` writes one), the
    tables of `solve`, or a sheet for `advise`.
    """
    with progress_bars() as progress:
        result = fishtargets.coviability(source, progress=progress, **given)
    show(form, result, given["out"], given["table"])


def _pairs(option: str, example: str, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = {name.strip(): value.strip() for name, _, value in (t.partition("=") for t in texts)}
    if len(pairs) < len(texts) or not all(pairs.values()):
        raise must_be(option, f"like {example}, once for each name", " ".join(texts))
    return pairs


@click.command()
@click.argument("table")
@click.option(
    "--require",
    metavar="'COLUMN>=X'",
    multiple=True,
    required=True,
    help="Or <=, > or <. Add 'where COLUMN=VALUE' if it is for some rows only. Repeatable.",
)
@click.option(
    "--space",
    metavar="F",
    default="mean",
    show_default=True,
    help="mean, min, max, median or quantile:P.",
)
@click.option("--time", metavar="F", default="min", show_default=True, help="The same, or last.")
@click.option("--weights", metavar="COLUMN", help="Weigh the mean over space by this column.")
@click.option(
    "--where", metavar="'COLUMN=X'", multiple=True, help="Use only the rows that meet this."
)
@click.option("--column", metavar="ROLE=NAME", multiple=True, help="Such as strategy=scenario.")
@click.option("--range", "spans", metavar="COLUMN=A..B", multiple=True, help="Thresholds to sweep.")
@click.option("--grid", type=int, help="Thresholds to try for each requirement.")
@click.option("--level", metavar="V", default="0.75", show_default=True, help="For viable volume.")
@options.together(options.out, options.reading, options.form)
def viability(
    table: str, column: tuple[str, ...], spans: tuple[str, ...], form: str, **given: Any
) -> None:
    """
    Which simulated strategies meet several requirements.

    TABLE is CSV or Parquet from `evaluate --table` or any simulator, with the columns strategy,
    replicate, year, optionally region, and indicators.
    """
    ranges = {k: v.split("..") for k, v in _pairs("range", "profit=0..100", spans).items()}
    columns = _pairs("column", "strategy=scenario", column)
    show(form, fishtargets.viability(table, columns=columns, ranges=ranges, **given), given["out"])
