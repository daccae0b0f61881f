"""`coviability`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.base.cells import Value
from fishtargets.base.notices import notice
from fishtargets.base.wording import format_chance, join_words
from fishtargets.commands.docstrings import documented
from fishtargets.commands.evaluate.result import PLOTS, ribbons
from fishtargets.commands.operating_model import FisherySettings, build_fishery
from fishtargets.evaluation.closed_loop import Arrays, Loop
from fishtargets.evaluation.coviability import CHANCES, CoviabilitySettings, Efforts, EffortSearch
from fishtargets.evaluation.replicates import ReplicateRunner, long_table
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.operating_model import DescribedModel
from fishtargets.reports.result import Outline, Part, Result, lazy_plot
from fishtargets.reports.saving import check_out, made_by, name_of, save_result, save_table
from fishtargets.tables.formats.files import FilePath, check_writable
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.sets import Tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_TITLES = {"pva": "Stocks (PVA)", "eva": "Fleets (EVA)", "cva": "Both (CVA)"}
_DRAWN = ("status quo", "best CVA", "nearest viable", "best present value")


@dataclass(frozen=True, kw_only=True, eq=False)
class Coviability(Result):
    """
    The chances that biomass (`pva`), profit (`eva`) and both (`cva`) hold in every year.

    `grid` has every set of efforts that was tried, each figure with its standard `_error`, and
    `strategies` has the notable ones. `table` has their years, for `viability`.
    """

    strategies: pd.DataFrame
    grid: pd.DataFrame
    table: pd.DataFrame


@documented()
def coviability(
    source: Source | Tables,
    *,
    confidence: float | str = CoviabilitySettings.confidence,
    years: int = CoviabilitySettings.years,
    grace_years: int = 0,
    replicates: int = CoviabilitySettings.replicates,
    discount_rate: float | str = CoviabilitySettings.discount_rate,
    max_effort: float | str = CoviabilitySettings.max_effort,
    step: float | str = CoviabilitySettings.step,
    seed: int = 0,
    model: str | None = None,
    limit: float | str | None = None,
    optimum_cost_share: Value = None,
    current_cost_share: Value = None,
    stock_elasticity: Value = None,
    price_flexibility: Value = None,
    history: Source | None = None,
    out: FilePath | None = None,
    table: FilePath | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Coviability:
    """
    Find the constant efforts that keep every stock above its limit and every fleet in profit.

    A grid of efforts that is too large to try whole is searched.

    Parameters
    ----------
    source : path, mapping or table
        Tables at age (`fishtargets starter biscay` writes them), the tables of `solve`, or a sheet
        for `advise`.
    confidence : float or str
        A strategy is viable if both conditions hold in every year with this chance.
    years : int
        The years to simulate, counting this one.
    grace_years : int
        The first years, which need not be viable.
    replicates : int
        How many to simulate.
    discount_rate : float or str
        For present values.
    max_effort : float or str
        Each fleet's effort runs from 0 to this multiple of today's.
    step : float or str
        The step between those multiples.
    model : one of "fox", "schaefer", optional
        The growth model; fox by default.
    limit : float or str, optional
        The lowest biomass allowed, as B/B0; 0.2 by default.
    table : path, optional
        Write every year of every replicate, as .parquet or .csv, for `viability`.

    Returns
    -------
    Coviability
        The chance that each strategy is viable.

    Examples
    --------
    >>> from fishtargets import starter
    >>> coviability(starter("biscay"), replicates=20, step=1).strategies["strategy"][0]
    'status quo'
    """
    question = CoviabilitySettings.of(
        confidence=confidence,
        years=years,
        grace_years=grace_years,
        replicates=replicates,
        discount_rate=discount_rate,
        max_effort=max_effort,
        step=step,
        seed=seed,
    )
    check_out(out, table=table)
    settings = FisherySettings(
        source=source,
        model=model,
        limit=limit,
        optimum_cost_share=optimum_cost_share,
        current_cost_share=current_cost_share,
        stock_elasticity=stock_elasticity,
        price_flexibility=price_flexibility,
        history=history,
        worksheet=worksheet,
    )
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding)
    built = build_fishery(settings, Path(), reading, question.seed)
    if table is not None:
        check_writable(table, keep=built.inputs)
    spec = built.model.spec
    loop = Loop(built.model, question.years, question.seed, implementation_cv=0)
    with Workers(workers, scheduler) as pool:
        runner = ReplicateRunner(loop, question.replicates, pool.mapper(progress))
        search = EffortSearch(runner, question)
        search.explore()
        chosen, slices = search.chosen(), []
        if len(spec.fleets) != 2 or not search.whole_grid:
            slices = search.slices(chosen.get("best CVA", chosen["status quo"]))
            chosen = search.chosen()
        rules = {name: search.rule(efforts) for name, efforts in chosen.items()}
        runner.try_out(rules)
        yearly = {name: parts[0] for name, parts in runner.run(rules).items()}

    today = yearly["status quo"]
    starts = np.array([today[f"depletion_{stock}"][0].mean() for stock in spec.stocks])
    if (below := np.array(spec.stocks)[starts < spec.limits].tolist()) and not grace_years:
        built.warnings.append(notice("starts_below_limit", stocks=below))
    if not search.whole_grid:
        built.notes.append(notice("grid_searched"))
    if max(chosen["best present value"]) == question.axis[-1]:
        built.notes.append(notice("best_at_grid_edge"))
    given = {name: value for name, value in vars(settings).items() if name != "source"}
    given["history"] = None if history is None else name_of(history)
    made = made_by(source=name_of(source), **given | vars(question))
    result = describe_coviability(search, chosen, slices, yearly, built, made)
    save_result(out, result, keep=built.inputs)
    save_table(table, result.table)
    return result


def describe_coviability(
    search: EffortSearch,
    chosen: Mapping[str, Efforts],
    slices: list[list[Efforts]],
    yearly: Mapping[str, Arrays],
    built: DescribedModel,
    provenance: dict[str, Any],
) -> Coviability:
    spec, question, grid = search.spec, search.question, search.table()
    rows = [list(search.tried).index(efforts) for efforts in chosen.values()]
    strategies = grid.iloc[rows].reset_index(drop=True)
    strategies.insert(0, "strategy", list(chosen))

    def words(name: str) -> str:
        by_fleet = zip(spec.fleets, chosen[name], strict=True)
        efforts = [f"{fleet} at {effort:.0%}" for fleet, effort in by_fleet]
        chance = format_chance(search.tried[chosen[name]]["cva"])
        return f"{join_words(efforts)} of today's effort, with a chance of {chance}"

    safe, paying, both = (format_chance(strategies[name].iloc[0]) for name in CHANCES)
    today = (
        f"At today's efforts, the chance that stocks stay above their limits is {safe}, that "
        f"fleets stay in profit {paying}, and of both {both}."
    )
    viable = (
        f"{grid['viable'].sum():,} of the {len(grid):,} strategies tried give both a chance "
        f"of at least {question.confidence:.0%}"
    )
    if "nearest viable" in chosen:
        viable += f". The nearest to today is {words('nearest viable')}"
    elif "best CVA" in chosen:
        viable += f". The best is {words('best CVA')}"
    summary = {"Today": today, "Viable": f"{viable}."}
    errors = grid[[f"{name}_error" for name in CHANCES]].to_numpy().max()
    drawn = {name: own for name, own in yearly.items() if name in _DRAWN}
    parts = [
        Part(
            "Notable strategies",
            strategies,
            ("strategy", *grid.columns[: len(spec.fleets)], *CHANCES, "present_value"),
            {"maps": lambda: _maps(search, chosen) if not slices else _slices(search, slices)},
            f"Effort is a multiple of today's. PVA: every stock stays at or above its limit. EVA: "
            f"every fleet makes a profit. CVA: both. Each must hold from year "
            f"{question.grace_years + 1} to {question.years}. Standard errors are at most "
            f"{errors:.1%}.",
        ),
        Part(
            "Trajectories",
            plots={"trajectories": lazy_plot(PLOTS, "trajectories", spec, drawn)},
            remark=ribbons(len(drawn)),
        ),
    ]
    assumptions = [
        "Efforts are constant, and every strategy meets the same good and bad years.",
        "A fleet with no effort makes no profit, so is not viable.",
        f"Present value is at {100 * question.discount_rate:g}% a year.",
    ]
    return Coviability(
        strategies=strategies,
        grid=grid,
        table=long_table(spec.first_year, yearly),
        summary=summary,
        warnings=built.warnings,
        notes=built.notes,
        provenance=provenance,
        _outline=Outline("Co-viability", "strategies", parts, assumptions, ["table"]),
    )


def _maps(search: EffortSearch, chosen: Mapping[str, Efforts]) -> "Figure":
    from fishtargets.reports.maps import Map, maps_figure

    axis, marks = search.question.axis, {n: at for n, at in chosen.items() if n in _DRAWN}
    maps = [
        Map(title, np.array([[search.tried[a, b][name] for b in axis] for a in axis]), marks)
        for name, title in _TITLES.items()
    ]
    labels = [f"{fleet}: effort" for fleet in search.spec.fleets]
    return maps_figure(maps, [axis, axis], labels, search.question.confidence, "Chance")


def _slices(search: EffortSearch, slices: list[list[Efforts]]) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    axis = search.question.axis
    others = ", the others at the best" if len(slices) > 1 else ""
    panels = []
    for fleet, efforts in zip(search.spec.fleets, slices, strict=True):
        tried = pd.DataFrame(search.tried[each] for each in efforts)
        lines = [Line(title, axis, tried[name]) for name, title in _TITLES.items()]
        panels.append(Panel(fleet + others, lines, across="Effort, times today's"))
    return panels_figure(panels, "Chance")
