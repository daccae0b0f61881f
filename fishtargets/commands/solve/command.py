"""`solve`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from fishtargets.advice.costs import with_any_survey
from fishtargets.advice.own_model.from_status import from_status
from fishtargets.advice.own_model.proxies import proxy_targets
from fishtargets.advice.own_model.solving import Proxies, Questions, solve_own_model
from fishtargets.assessment.settings import AssessmentOptions, Settings
from fishtargets.base.cells import Value
from fishtargets.base.columns import RESPONSES
from fishtargets.base.errors import bad_input
from fishtargets.base.settings import depletion_limit, number, seed_number, whole_number
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import DEFAULT_LIMIT, INTERVAL
from fishtargets.commands.docstrings import documented
from fishtargets.commands.solve.result import Solution, solution_outline, solution_summary
from fishtargets.model.growth import growth_model
from fishtargets.model.optimise.responses import gain_from_prices
from fishtargets.model.optimise.targets import DEFAULT_BIOMASS_WEIGHT
from fishtargets.model.optimise.uncertainty import DEFAULT_NOISE
from fishtargets.parallel.workers import Progress
from fishtargets.reports.saving import check_out, made_by, name_of, save_result
from fishtargets.tables.bundles import open_bundle, report_bundle
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.gathering import Gathered, gather
from fishtargets.tables.metiers import FisheryTables, read_fishery
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.selection import as_texts
from fishtargets.tables.reading.sets import Tables, files_of
from fishtargets.tables.scenarios import read_scenarios

FEWEST_DRAWS, MOST_DRAWS = 20, 100_000


@documented()
def solve(
    tables: Tables | Source,
    *,
    fleets: Source | None = None,
    keep_metiers: bool = False,
    current_cost_share: Value = None,
    stock_elasticity: Value = None,
    price_flexibility: Value = None,
    profit_of: str | Sequence[str] = (),
    model: str = "fox",
    limit: float | str = DEFAULT_LIMIT,
    max_decrease: float | str | None = None,
    max_increase: float | str | None = None,
    draws: int = 0,
    noise: float | str = DEFAULT_NOISE,
    dynamic: bool | Mapping[str, object] | FilePath = False,
    discount_rate: float | str | None = None,
    horizon: int | str | None = None,
    constant_after: int | str | None = None,
    effort_floor: float | str | None = None,
    yearly_change: float | str | None = None,
    rebuild_years: int | str | None = None,
    scenarios: FilePath | None = None,
    proxies: bool | Source = False,
    proxy_sheet: Source | None = None,
    biomass_weight: float | str = DEFAULT_BIOMASS_WEIGHT,
    bundle: FilePath | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    progress: Progress | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
) -> Solution:
    """
    Find the efforts that maximise profit in a fishery's own model.

    Parameters
    ----------
    tables : path or mapping
        A folder of stocks.csv, metiers.csv and catchability.csv, or a workbook with those
        worksheets. `fishtargets starter trawl` writes an example. With `fleets`, the sheet of
        stocks that `advise` takes.
    fleets : table, optional
        Each fleet's catches, revenues and cost share, as for `advise`.
    keep_metiers : bool
        Give each of those fleets' métiers its own effort. By default they are summed.
    current_cost_share : str, float or mapping, optional
        For those fleets that have none of their own.
    profit_of : str or list of str
        Maximise only this fleet's or métier's profit, with the rest at today's effort. Repeatable.
    max_decrease : float or str, optional
        The most that effort may fall from today's, such as 50%.
    max_increase : float or str, optional
        The most that it may rise, such as 100%.
    draws : int
        Solve this many times more, for intervals. Any proxy targets are tested on each.
    noise : float or str
        The CV of those draws' parameters.
    dynamic : bool, mapping or path
        Also find the path of greatest present value. Any of the next seven implies it. In Python it
        may hold those settings, or name the scenarios file.
    discount_rate : float or str, optional
        For that path; 5% by default.
    horizon : int, optional
        Its length in years; 100 by default.
    constant_after : int, optional
        The year after which effort is constant; 20 by default.
    effort_floor : float or str, optional
        The least effort of each métier in a year.
    yearly_change : float or str, optional
        The most that effort changes in a year.
    rebuild_years : int, optional
        The years allowed to get back to the limit; 20 by default.
    scenarios : path, optional
        A TOML file of such settings, to compare.
    proxies : bool or table
        Impose the network's, the trees' and other targets, to see what they lose.
    proxy_sheet : table, optional
        The same, with targets from this sheet.
    biomass_weight : float or str
        How much imposed targets count against profit.
    bundle : path, optional
        A bundle to use in place of the shipped one.

    Returns
    -------
    Solution
        The efforts, and where they leave the stocks.

    Examples
    --------
    >>> solve({
    ...     "stocks": [{"stock": "cod", "growth": 0.4, "capacity": 1000, "price": 2}],
    ...     "metiers": [{"metier": "trawl", "cost": 5}],
    ...     "catchability": [{"stock": "cod", "metier": "trawl", "catchability": 0.01}],
    ... }, model="schaefer").metiers[["metier", "effort"]].round(3)
      metier  effort
    0  trawl    15.0
    """
    fall = None if max_decrease is None else number("max_decrease", max_decrease, 0, 1)
    rise = None if max_increase is None else number("max_increase", max_increase, 0, 20, share=True)
    if draws != 0:
        whole_number("draws", draws, FEWEST_DRAWS, MOST_DRAWS)
    spread_by = number("noise", noise, 0, 0.3)
    weight = number("biomass_weight", biomass_weight, 0, 1)
    seed, floor = seed_number(seed), depletion_limit(limit)
    options = AssessmentOptions.of(
        stock_elasticity=stock_elasticity, price_flexibility=price_flexibility
    )
    proxies = proxies if proxy_sheet is None or str(proxy_sheet) == "" else proxy_sheet
    planned = read_scenarios(
        scenarios or dynamic,
        discount_rate=discount_rate,
        horizon=horizon,
        constant_after=constant_after,
        effort_floor=effort_floor,
        yearly_change=yearly_change,
        rebuild_years=rebuild_years,
    )
    check_out(out)
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding)
    source: Any = tables
    with reading.together() as shared:
        if fleets is not None:
            settings = Settings.of(
                model=model, limit=floor, current_cost_share=current_cost_share, assessment=options
            )
            gathered = gather(
                [source], shared, settings.model, fleets=fleets, keep_metiers=keep_metiers
            )
            read = _read_with_fleets(gathered, settings, (fall, rise))
        elif keep_metiers or current_cost_share is not None:
            raise bad_input(
                "goes_with", "keep_metiers and current_cost_share go with a table of fleets"
            )
        else:
            cells = {name: getattr(options, name) for name in RESPONSES}
            read = read_fishery(source, shared, growth_model(model), floor, fall, rise, cells)
        own = None if isinstance(proxies, bool) else proxies
        sheet = None if own is None else gather([own], shared, growth_model(model)).sheet
    asked = Questions(
        proposed=read.proposed,
        catch_limit=read.catch_limit,
        responses=read.responses,
        profit_of=as_texts("profit_of", profit_of),
        draws=draws,
        noise=spread_by,
        scenarios=planned,
        proxies=None if proxies is False else _proxies(sheet, bundle),
        biomass_weight=weight,
        relative=fleets is not None,
        bounded=(fall, rise) != (None, None),
        seed=seed,
    )
    solved = solve_own_model(read.fishery, asked, progress)
    optimum, spread = solved.optimum, solved.spread
    values = [path.present_value for _, path in solved.paths.values()]
    ends = np.quantile(spread.profit, INTERVAL).tolist() if spread else (None, None)
    inputs = {name: rows.as_read() for name, rows in read.inputs.items()}
    solution = Solution(
        model=read.fishery.model.name,
        profit=optimum.profit,
        profit_lower=ends[0],
        profit_upper=ends[1],
        present_value=values[0] if len(values) == 1 else None,
        gain_from_prices=gain_from_prices(solved.fishery, optimum.effort),
        convergence={name: getattr(optimum, name) for name in ("starts", "converged", "agreeing")},
        **solved.tables,
        summary=solution_summary(solved),
        warnings=read.warnings + solved.warnings,
        notes=read.notes + example_notes(tables) + solved.notes,
        provenance=made_by(
            tables=name_of(source),
            **({} if fleets is None else {"fleets": name_of(fleets), "keep_metiers": keep_metiers}),
            **({"profit_of": asked.profit_of} if asked.profit_of else {}),
            model=read.fishery.model.name,
            limit=floor,
            **options.changed,
            max_decrease=fall,
            max_increase=rise,
            draws=draws or None,
            noise=spread_by if draws else None,
            dynamic={name: asdict(scenario) for name, scenario in planned.items()} or None,
            proxies=None if proxies is False else proxies is True or name_of(proxies),
            biomass_weight=None if solved.tables["proxies"].empty else weight,
            seed=seed,
        ),
        _outline=solution_outline(solved, inputs, asked.relative),
    )
    files = files_of(source, read.inputs) if fleets is None else (tables, fleets)
    save_result(out, solution, keep=(proxies, *files))
    return solution


def _read_with_fleets(
    gathered: Gathered, settings: Settings, change: tuple[float | None, float | None]
) -> FisheryTables:
    sheet = with_any_survey(gathered.sheet, gathered.survey, settings)
    fishery, warnings, notes, responses = from_status(open_bundle(None), sheet, settings, change)
    blank = np.full(len(sheet), np.nan)
    return FisheryTables(fishery, blank, blank, {}, warnings, notes, responses)


def _proxies(sheet: Sheet | None, bundle: FilePath | None) -> Proxies:
    # Only now, as it brings in every method of advice.
    from fishtargets.commands.advise.command import advise

    generic = sheet is None and bundle is not None and not open_bundle(bundle).structure.realistic
    levels = report_bundle(bundle).levels if generic else None
    return partial(proxy_targets, partial(advise, bundle=bundle), sheet, levels)
