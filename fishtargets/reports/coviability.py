"""What `coviability` returns, and how it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.base.wording import format_chance, join_words
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.evaluation.coviability import CHANCES, Efforts, Explorer
from fishtargets.evaluation.replicates import long_table
from fishtargets.reports.evaluation import RIBBONS, trajectories
from fishtargets.reports.result import Outline, Part, Result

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


def describe_coviability(
    explorer: Explorer,
    chosen: Mapping[str, Efforts],
    slices: list[list[Efforts]],
    yearly: Mapping[str, Arrays],
    **rest: Any,
) -> Coviability:
    facts, question, grid = explorer.facts, explorer.question, explorer.table()
    rows = [list(explorer.tried).index(efforts) for efforts in chosen.values()]
    strategies = grid.iloc[rows].reset_index(drop=True)
    strategies.insert(0, "strategy", list(chosen))

    def words(name: str) -> str:
        efforts = [
            f"{fleet} at {effort:.0%}"
            for fleet, effort in zip(facts.fleets, chosen[name], strict=True)
        ]
        chance = format_chance(explorer.tried[chosen[name]]["cva"])
        return f"{join_words(efforts)} of today's effort, with a chance of {chance}"

    today = join_words([f"{n.upper()} {format_chance(strategies[n].iloc[0])}" for n in CHANCES])
    viable = (
        f"{grid['viable'].sum():,} of the {len(grid):,} strategies tried reach "
        f"{question.confidence:.0%}"
    )
    if "nearest viable" in chosen:
        viable += f". The nearest to today is {words('nearest viable')}"
    elif "best CVA" in chosen:
        viable += f". The best is {words('best CVA')}"
    summary = {"Today": f"Today's efforts give {today}.", "Viable": f"{viable}."}
    errors = grid[[f"{name}_error" for name in CHANCES]].to_numpy().max()
    drawn = {name: own for name, own in yearly.items() if name in _DRAWN}
    parts = [
        Part(
            "Notable strategies",
            strategies,
            ("strategy", *grid.columns[: len(facts.fleets)], *CHANCES, "present_value"),
            {"maps": lambda: _maps(explorer, chosen) if not slices else _slices(explorer, slices)},
            f"Effort is a multiple of today's. PVA: every stock stays at or above its limit. EVA: "
            f"every fleet makes a profit. CVA: both. Each must hold from year "
            f"{question.grace_years + 1} to {question.years}. Standard errors are at most "
            f"{errors:.1%}.",
        ),
        Part(
            "Trajectories",
            plots={"trajectories": lambda: trajectories(facts, drawn)},
            remark=RIBBONS,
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
        table=long_table(facts.first_year, yearly),
        summary=summary,
        _outline=Outline("Co-viability", "strategies", parts, assumptions, ["table"]),
        **rest,
    )


def _maps(explorer: Explorer, chosen: Mapping[str, Efforts]) -> "Figure":
    from fishtargets.reports.maps import Map, maps_figure

    axis, marks = explorer.question.axis, {n: at for n, at in chosen.items() if n in _DRAWN}
    maps = [
        Map(title, np.array([[explorer.tried[a, b][name] for b in axis] for a in axis]), marks)
        for name, title in _TITLES.items()
    ]
    labels = [f"{fleet}: effort" for fleet in explorer.facts.fleets]
    return maps_figure(maps, [axis, axis], labels, explorer.question.confidence, "Chance")


def _slices(explorer: Explorer, slices: list[list[Efforts]]) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    axis = explorer.question.axis
    panels = [
        Panel(
            fleet + ", the others at the best" * (len(slices) > 1),
            [
                Line(title, axis, [explorer.tried[at][name] for at in line])
                for name, title in _TITLES.items()
            ],
            across="Effort, times today's",
        )
        for fleet, line in zip(explorer.facts.fleets, slices, strict=True)
    ]
    return panels_figure(panels, "Chance")
