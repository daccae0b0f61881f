"""`advise`, and the example to try it on."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import click

import fishtargets
from fishtargets.advice.results import FisheryAdvice
from fishtargets.advice.sheet_advice import Advice, by_fishery
from fishtargets.advice.status.results import AssessedAdvice
from fishtargets.advice.status.summary import summary as assessed_summary
from fishtargets.advice.summary import measurement_name, summary
from fishtargets.base.errors import InputError
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import DEFAULT_SAFETY, DEFAULT_YEARS
from fishtargets.base.wording import format_risk
from fishtargets.cli import options
from fishtargets.cli.figures import bands, interval
from fishtargets.cli.results import part_lines
from fishtargets.cli.terminal import Row, columns, emit, paragraph, sparkline, topics, wrote
from fishtargets.commands.advise.status_parts import assessed_parts
from fishtargets.commands.example import EXAMPLES

_SPARK_BANDS = 16


@click.command()
@click.argument("table", metavar="[SHEET]", required=False)
@options.out
@click.option(
    "--example", is_flag=True, help="Use a shipped sheet: sessf (the default), or north-sea."
)
@click.option(
    "--method",
    metavar="[auto|network|fishery|assessment]",
    default="auto",
    help="Each stock alone, all at equilibrium, or all from their status.  [default: auto]",
)
@options.cost_shares
@click.option(
    "--safety",
    metavar="CHANCE",
    default=str(DEFAULT_SAFETY),
    help="The chance that every stock stays above its limit.  [default: 0.9]",
)
@click.option("--exact", is_flag=True, help="Leave out assessment, shape and model error.")
@click.option("--effort", metavar="U", help="What U times today's effort would do.")
@click.option(
    "--years",
    metavar="N",
    default=str(DEFAULT_YEARS),
    show_default=True,
    help="Length of the paths.",
)
@click.option("--rebuild-years", metavar="N", help="Time allowed to rebuild a stock to its limit.")
@click.option("--yearly-change", metavar="SHARE", help="A cap on effort's change, such as 20%.")
@click.option("--limit-ratio", metavar="B/B_MSY", help="Biomass limit, in place of --limit.")
@options.seed
@options.together(options.model, options.limit, options.bundle, options.reading, options.form)
def advise(table: str | None, example: bool, form: str, **given: Any) -> None:
    """
    Targets for a sheet of stocks.

    SHEET is an xlsx or CSV file, or - for standard input. It has a row a stock, a `stock` column,
    and any inputs of `lookup` as columns. With a cost share, the stocks are advised on together.
    Give biomass and F as well, for next year's catches and the way to the targets.
    """
    if table is None and not example:
        raise InputError("give either a sheet of stocks or --example")
    if example and table is not None and table.lower() not in EXAMPLES:
        raise InputError(
            "give either a sheet of stocks or --example, which may name sessf or north-sea"
        )
    sheet = fishtargets.example(table or "sessf") if example or table is None else table
    advice = fishtargets.advise(sheet, **given)
    whole = advice.to_dict()
    emit(form, whole, whole["stocks"], lambda: _advice_lines(advice, whole["stocks"]))
    wrote(given["out"])


@click.command()
@click.argument("name", metavar="[sessf|north-sea]", default="sessf")
@options.form
def example(name: str, form: str) -> None:
    """An example sheet; --format csv gives a file to edit."""
    rows = records(fishtargets.example(name))
    cells = [list(row.values()) for row in rows]
    emit(form, {"stocks": rows}, rows, lambda: columns(list(rows[0]), cells))


def _advice_lines(advice: Advice, stocks: Sequence[Row]) -> Iterator[str]:
    wholes = {fishery.fishery: fishery for fishery in advice.fisheries}
    for index, (name, rows) in enumerate(by_fishery(stocks).items()):
        yield from [""] * (index > 0)
        if isinstance(whole := wholes.get(name), AssessedAdvice):
            yield from [paragraph(f"Fishery {name}."), ""] if name is not None else []
            yield from topics(assessed_summary(whole, rows))
            yield from part_lines(assessed_parts(whole, rows, advice.paths))
            continue
        limits = {row["limit"] for row in rows}
        limit = f"The limit is {limits.pop():g} B0" if len(limits) == 1 else "Limits are by stock"
        yield paragraph(
            f"{'' if name is None else f'Fishery {name}. '}{advice.model.title()} model, "
            f"{rows[0]['method']} method. {limit}; the default, 1.2 B_MSY, is "
            f"{rows[0]['default_depletion']:.2f} B0."
        )
        yield ""
        yield from _stock_table(rows)
        yield from _fishery_lines(wholes[name]) if name in wholes else _rule_lines(rows)


def _stock_table(stocks: Sequence[Row]) -> Iterator[str]:
    table: dict[str, Callable[[Row], str]] = {
        "stock": lambda row: row["stock"],
        "today\nB/B0": lambda row: (
            f"{'~' if row['state_source'] == 'inferred' else ''}{row['current_depletion']:.2f}"
        ),
        "limit\nB/B0": lambda row: f"{row['limit']:.2f}",
        "target\nB/B0": lambda row: f"{row['target_depletion']:.2f}{'*' * row['target_raised']}",
        "optimum B/B0\n(90% interval)": lambda row: _estimate(row, "depletion"),
        "optimum B/B_MSY\n(90% interval)": lambda row: _estimate(row, "ratio"),
        "optimum\n< limit": lambda row: f"{format_risk(row['p_below_limit']):>4}",
        f"optimum, from\n{'0':{_SPARK_BANDS}}B0": lambda row: (
            f"|{sparkline(bands(row['probabilities'], _SPARK_BANDS))}|"
        ),
    }
    if stocks[0].get("current_depletion") is None:
        del table["today\nB/B0"]
    if len({row["limit"] for row in stocks}) == 1:
        del table["limit\nB/B0"]
    yield from columns(list(table), ([cell(row) for cell in table.values()] for row in stocks))
    if any(row.get("state_source") == "inferred" for row in stocks):
        yield "~ Inferred: the sheet does not give it."
    if any(row["target_raised"] for row in stocks):
        together = stocks[0]["method"] == "fishery"
        yield "* Raised, as the limit holds effort back." if together else "* Raised to the limit."


def _estimate(row: Row, name: str) -> str:
    mean = f"{row[f'{name}_mean']:.2f}"
    return mean if row["ratio_sd"] < 1e-9 else f"{mean} ({interval(row, name)})"


def _rule_lines(stocks: Sequence[Row]) -> Iterator[str]:
    yield from ("", "Rules of thumb (coarser than the targets above)")
    for stock in stocks:
        yield paragraph(f"{stock['stock']}: {stock['rule_of_thumb']}", "  ", "  ")


def _fishery_lines(fishery: FisheryAdvice) -> Iterator[str]:
    yield ""
    yield from topics(summary(fishery))
    if fishery.measure_next:
        yield ""
        cells = (
            (measurement_name(item), f"{item.profit_gain:.1%}", f"{item.variance_share:.0%}")
            for item in fishery.measure_next[:5]
        )
        yield from columns(("measure next", "profit gained", "uncertainty removed"), cells, " rr")
