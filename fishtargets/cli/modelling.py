"""`starter`, `solve`, `fit` and `choke`."""

from typing import Any

import click

import fishtargets
from fishtargets.base.errors import InputError
from fishtargets.cli import options
from fishtargets.cli.results import show
from fishtargets.cli.terminal import emit

_DYNAMIC = (
    "discount_rate",
    "horizon",
    "constant_after",
    "effort_floor",
    "yearly_change",
    "rebuild_years",
)


@click.command()
@click.argument("name")
@click.option("--out", metavar="FOLDER", help="The new folder.  [default: NAME]")
@options.form
def starter(name: str, out: str | None, form: str) -> None:
    """
    Copy an example's tables to a folder, to run or to edit.

    NAME is trawl (for solve), skipjack (for evaluate), biscay (for coviability) or reef-line
    (for reconcile).
    """
    folder = fishtargets.starter(name, out=out)
    files = [{"file": str(path)} for path in sorted(folder.iterdir())]
    emit(form, {"files": files}, files, lambda: (f"Wrote {row['file']}." for row in files))


@click.command()
@click.argument("tables")
@options.together(options.out, options.model, options.limit)
@click.option("--max-decrease", metavar="SHARE", help="The most that effort may fall, such as 50%.")
@click.option("--max-increase", metavar="SHARE", help="The most that it may rise, such as 100%.")
@click.option("--draws", type=int, default=0, help="Solve this many times more, for intervals.")
@click.option("--noise", metavar="CV", default="0.1", show_default=True, help="Of those draws.")
@click.option("--proxies", is_flag=True, help="Impose the network's, trees' and other targets.")
@click.option("--proxy-sheet", metavar="SHEET", help="The same, with targets from this sheet.")
@click.option(
    "--biomass-weight",
    metavar="SHARE",
    default="0.6",
    show_default=True,
    help="How much imposed targets count against profit.",
)
@click.option("--dynamic", is_flag=True, help="Also find the path of greatest present value.")
@click.option("--discount-rate", metavar="RATE", help="For that path.  [default: 5%]")
@click.option("--horizon", metavar="YEARS", help="Its length.  [default: 100]")
@click.option("--constant-after", metavar="YEAR", help="Effort is then constant.  [default: 20]")
@click.option("--effort-floor", metavar="EFFORT", help="The least effort of each métier in a year.")
@click.option("--yearly-change", metavar="SHARE", help="The most that effort changes in a year.")
@click.option("--rebuild-years", metavar="YEARS", help="To get back to the limit.  [default: 20]")
@click.option("--scenarios", metavar="FILE", help="A TOML file of such settings, to compare.")
@options.together(options.seed, options.bundle, options.text_reading, options.form)
def solve(
    tables: str, form: str, proxy_sheet: str | None, scenarios: str | None, **given: Any
) -> None:
    """
    The most profitable efforts in a fishery's own model.

    TABLES is a folder of stocks.csv, metiers.csv and catchability.csv, or a workbook with those
    worksheets. `fishtargets starter trawl` writes an example.
    """
    settings = {name: value for name in _DYNAMIC if (value := given.pop(name)) is not None}
    if settings and scenarios:
        raise InputError(f"put {', '.join(settings)} in the scenarios file, or leave the file out")
    given["dynamic"] = scenarios or settings or given["dynamic"]
    given["proxies"] = proxy_sheet or given["proxies"]
    show(form, fishtargets.solve(tables, **given), given["out"])


@click.command()
@click.argument("series")
@options.together(options.out, options.model)
@click.option("--capacity", metavar="K", help="Fix the unfished biomass, in the unit of catch.")
@click.option(
    "--initial-depletion", metavar="B/B0", help="Fix the first year's state; 1 if unfished."
)
@options.together(options.reading, options.form)
def fit(series: str, form: str, **given: Any) -> None:
    """
    Growth and capacity from a series of catches and CPUE.

    SERIES has the columns year, catch, and cpue or biomass, and optionally stock.
    """
    show(form, fishtargets.fit(series, **given), given["out"])


@click.command()
@click.argument("table")
@options.together(options.out, options.reading, options.form)
def choke(table: str, form: str, **given: Any) -> None:
    """
    The catch limit that stops each fleet first.

    TABLE has the columns fleet, stock, catch (at today's effort), catch_limit (the fleet's own;
    blank for none) and optionally effort.
    """
    show(form, fishtargets.choke(table, **given), given["out"])
