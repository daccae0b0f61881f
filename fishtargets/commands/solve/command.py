"""`solve`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Value
from fishtargets.base.errors import InputError, must_be, quote
from fishtargets.base.notices import notice
from fishtargets.base.settings import (
    depletion_limit,
    number,
    seed_number,
    whole_number,
)
from fishtargets.base.vocabulary import DEFAULT_LIMIT, INTERVAL
from fishtargets.commands.solve import tables as describe
from fishtargets.commands.solve.proxy_results import proxy_tables
from fishtargets.commands.solve.result import Solution, solution_outline
from fishtargets.model.chokes import find_chokes, share_limits
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import growth_model
from fishtargets.model.optimise.metiers import Optimum, for_owners, solve_static
from fishtargets.model.optimise.path import Path, solve_dynamic
from fishtargets.model.optimise.scenario import Scenario
from fishtargets.model.optimise.targets import (
    DEFAULT_BIOMASS_WEIGHT,
    MOST_TESTED,
    OWN_MODEL,
    pursue,
    pursue_draws,
    require_profit,
)
from fishtargets.model.optimise.uncertainty import (
    DEFAULT_NOISE,
    draw_factors,
    elasticities,
    solve_draws,
)
from fishtargets.parallel.workers import Progress
from fishtargets.reports.saving import check_out, made_by, name_of, save_result
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.formats.toml import read_toml
from fishtargets.tables.gathering import gather
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.selection import as_texts
from fishtargets.tables.reading.sets import Tables, files_of

FEWEST_DRAWS, MOST_DRAWS, MOST_SCENARIOS = 20, 100_000, 50


def solve(
    tables: Tables | Source,
    *,
    fleets: Source | None = None,
    keep_metiers: bool = False,
    current_cost_share: Value = None,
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
    model : {"fox", "schaefer"}
        The growth model.
    limit : float or str
        The lowest biomass allowed, as B/B0.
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
    seed : int
        For random draws. The same seed gives the same result.
    out : path, optional
        Also write the result as a .csv, an .xlsx, or an .html or .docx report.
    progress : callable, optional
        Python only. Called with the name of a stage, the work done and the work in all.
    column : str or list of str
        The header that holds a column, such as "catch=Landings". Repeatable.
    where : str or list of str
        Use only the rows that meet this, such as "year=2022". Repeatable.
    decimal : one of "point", "comma", optional
        The decimal mark, if the file leaves it unclear.
    encoding : str, optional
        The text encoding, if it is not UTF-8.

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
    spread_by, weight = (
        number("noise", noise, 0, 0.3),
        number("biomass_weight", biomass_weight, 0, 1),
    )
    seed, floor = seed_number(seed), depletion_limit(limit)
    proxies = proxies if proxy_sheet is None or str(proxy_sheet) == "" else proxy_sheet
    planned = _scenarios(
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
            from fishtargets.commands.solve.from_fleets import read_with_fleets

            settings = Settings.of(model=model, limit=floor, current_cost_share=current_cost_share)
            read = read_with_fleets(source, fleets, shared, settings, keep_metiers, (fall, rise))
        elif keep_metiers or current_cost_share is not None:
            raise InputError("keep_metiers and current_cost_share go with a table of fleets")
        else:
            read = read_fishery(source, shared, growth_model(model), floor, fall, rise)
        own = None if isinstance(proxies, bool) else proxies
        sheet = None if own is None else gather([own], shared, growth_model(model)).sheet
    warnings, notes = read.warnings, read.notes + example_notes(tables)
    owners = as_texts("profit_of", profit_of)
    fishery = for_owners(read.fishery, owners) if owners else read.fishery
    notes += [notice("profit_of", fleets=list(owners))] if owners else []

    optimum = solve_static(fishery, seed)
    factors = draw_factors(len(fishery.stocks), draws or 1, spread_by if draws else 0, seed)
    factors = factors.by_name(fishery.stocks)
    spread = solve_draws(fishery, optimum, factors) if draws else None
    at = (
        (spread.effort, spread.limit_value)
        if spread
        else (optimum.effort[None], optimum.limit_value[None])
    )
    responses = elasticities(fishery, factors, *at)
    paths = {}
    for name, scenario in planned.items():
        paths[name] = scenario, _path(fishery, name, scenario, optimum, seed)
        if progress is not None and len(planned) > 1:
            progress("solving scenarios", len(paths), len(planned))

    targets: dict[str, Floats] = {}
    if proxies is not False:
        from fishtargets.commands.solve.proxies import proxy_targets

        require_profit(fishery, optimum)
        targets, warned, noted = proxy_targets(fishery, optimum.effort, sheet, bundle)
        warnings, notes = warnings + warned, notes + noted
    if not np.isnan(read.proposed).any():
        targets["proposed"] = read.proposed
    if targets and spread:
        targets[OWN_MODEL] = np.maximum(spread.depletion.mean(axis=0), 0.01)
    tested = {
        name: (aim, pursue(fishery, optimum, aim, weight, seed)) for name, aim in targets.items()
    }
    drawn = None
    if tested and spread:
        drawn = pursue_draws(fishery, optimum, factors, spread, tested, weight, progress)
        if len(drawn.draws) < draws:
            facts = {"tested": len(drawn.draws), "draws": draws, "most": MOST_TESTED}
            notes.append(notice("proxy_draws_fewer", **facts))

    warnings += [
        notice("setting_unused", setting=setting, needs=needed)
        for setting, needed, idle in (
            ("noise", "draws", spread_by != DEFAULT_NOISE and not draws),
            ("biomass_weight", "targets to test", weight != DEFAULT_BIOMASS_WEIGHT and not tested),
        )
        if idle
    ]
    if (fall, rise) != (None, None) and not all(s.effort_bounds for s in planned.values()):
        warnings.append(notice("path_not_bounded"))

    limited = not np.isnan(read.catch_limit).all()
    chokes = (
        find_chokes(share_limits(fishery, read.catch_limit)) if limited else [pd.DataFrame()] * 2
    )
    found: dict[str, Any] = {
        "stocks": describe.stock_table(fishery, optimum.effort, spread),
        "metiers": describe.metier_table(read.fishery, optimum.effort, spread),
        "binding": describe.binding_table(fishery, optimum),
        "elasticities": pd.DataFrame(list(responses.items()), columns=["parameter", "elasticity"]),
        **proxy_tables(fishery, optimum.profit, tested, drawn),
        **describe.path_tables(fishery, paths),
        "choked_fleets": chokes[0],
        "choked_stocks": chokes[1],
    }
    if fleets is not None:
        # A whole unit would be all of today's effort.
        binding = found["binding"][found["binding"]["constraint"] != "fixed effort"]
        step = np.where(binding["constraint"] == "biomass limit", 1, 0.01)
        found["binding"] = binding.assign(profit_gained=binding["profit_gained"] * step)
    value = None
    if len(paths) == 1:
        [(_, path)] = paths.values()
        found["stocks"]["dynamic_depletion"], value = path.depletion[-1], path.present_value
        found["metiers"]["dynamic_effort"] = path.effort[-1]
    ends = np.quantile(spread.profit, INTERVAL).tolist() if spread else (None, None)
    inputs = {name: rows.as_read() for name, rows in read.inputs.items()}
    solution = Solution(
        model=fishery.model.name,
        profit=optimum.profit,
        profit_lower=ends[0],
        profit_upper=ends[1],
        present_value=value,
        convergence={name: getattr(optimum, name) for name in ("starts", "converged", "agreeing")},
        **found,
        summary=describe.summary(fishery, optimum, spread, paths),
        warnings=warnings
        + describe.cautions(fishery, optimum, spread)
        + describe.path_cautions(fishery, paths),
        notes=notes,
        provenance=made_by(
            tables=name_of(source),
            **(
                {"fleets": name_of(fleets), "keep_metiers": keep_metiers}
                if fleets is not None
                else {}
            ),
            **({"profit_of": owners} if owners else {}),
            model=fishery.model.name,
            limit=floor,
            max_decrease=fall,
            max_increase=rise,
            draws=draws or None,
            noise=spread_by if draws else None,
            dynamic={name: asdict(scenario) for name, scenario in planned.items()} or None,
            proxies=None if proxies is False else proxies is True or name_of(proxies),
            biomass_weight=weight if tested else None,
            seed=seed,
        ),
        _outline=solution_outline(fishery, found, inputs, fleets is not None, drawn),
    )
    files = files_of(source, read.inputs) if fleets is None else (tables, fleets)
    save_result(out, solution, keep=(proxies, *files))
    return solution


def _scenarios(dynamic: object, **keywords: object) -> dict[str, Scenario]:
    stated = {name: value for name, value in keywords.items() if value is not None}
    if isinstance(dynamic, Mapping):
        return {"": Scenario.from_mapping({**dynamic, **stated}, "dynamic")}
    if isinstance(dynamic, bool):
        return {"": Scenario.from_mapping(stated, "dynamic")} if dynamic or stated else {}
    if stated:
        raise InputError(f"put {', '.join(stated)} in the scenarios file, or leave the file out")
    shared = read_toml("dynamic", dynamic)  # type: ignore[arg-type]
    if not shared:
        raise InputError(f"{dynamic} holds no settings")
    named = shared.pop("scenarios", {"": {}})
    if not isinstance(named, dict) or not 1 <= len(named) <= MOST_SCENARIOS:
        raise must_be("scenarios", f"1 to {MOST_SCENARIOS} tables of settings", named).at(dynamic)
    return {
        name: Scenario.from_mapping(
            shared | own if isinstance(own, dict) else own, f"{dynamic}, scenario {quote(name)}"
        )
        for name, own in named.items()
    }


def _path(fishery: Ensemble, name: str, scenario: Scenario, optimum: Optimum, seed: int) -> Path:
    try:
        return solve_dynamic(fishery, scenario, optimum, seed)
    except InputError as error:
        raise (error.at(f"scenario {quote(name)}") if name else error) from None
