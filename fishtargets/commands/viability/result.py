"""What `viability` returns, and how it is shown."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.base.wording import format_chance, join_words
from fishtargets.evaluation.viability import (
    Requirement,
    Scales,
    compromise,
    dominance,
    viable_volume,
)
from fishtargets.reports.result import Outline, Part, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PAIRS = 3
_MOST_LISTED = 20_000


class ThresholdSweep(NamedTuple):
    """One strategy. `together` and `curves` are by replicate; `surface` is as `sweep` gives it."""

    together: Floats
    alone: list[float]
    curves: list[Floats]
    surface: Floats | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Viability(Result):
    """
    How well each of the `strategies` meets the requirements together, and each of them alone.

    `curves` vary one threshold, with the others set aside. `surface` varies them all, and
    `compromises` has each strategy's point on it nearest the ideal. `dominance` lists the
    strategies that are as viable as another all over the surface.
    """

    strategies: pd.DataFrame
    requirements: pd.DataFrame
    curves: pd.DataFrame
    surface: pd.DataFrame
    compromises: pd.DataFrame
    dominance: pd.DataFrame


def describe_viability(
    requirements: Sequence[Requirement],
    swept: Mapping[str, ThresholdSweep],
    grids: Sequence[Floats],
    fine: Sequence[Floats],
    scales: Scales,
    shape: tuple[int, ...],
    level: float,
    **rest: Any,
) -> Viability:
    _, replicates, years, regions = shape
    strategies = pd.DataFrame(
        {
            "strategy": name,
            "viability": own.together.mean(),
            "standard_error": own.together.std(ddof=1) / replicates**0.5
            if replicates > 1
            else np.nan,
        }
        for name, own in swept.items()
    )
    alone = pd.DataFrame(
        {"strategy": name, "requirement": str(each), "viability": value}
        for name, own in swept.items()
        for each, value in zip(requirements, own.alone, strict=True)
    )
    curves = pd.concat(
        pd.DataFrame(
            {"strategy": name, "requirement": str(each), "threshold": each.direction * line + 0.0}
            | {"viability": values.mean(axis=0), "viability_lower": low, "viability_upper": high}
        )
        for name, own in swept.items()
        for each, line, values in zip(requirements, fine, own.curves, strict=True)
        for low, high in [np.quantile(values, INTERVAL, axis=0)]
    ).reset_index(drop=True)
    surfaces = {name: own.surface for name, own in swept.items() if own.surface is not None}
    tables: dict[str, Any] = dict.fromkeys(("surface", "compromises", "dominance"), pd.DataFrame())
    plots: dict[str, Callable[[], Figure]] = {}
    if surfaces:
        inner = {name: values[*[slice(1, None)] * len(grids)] for name, values in surfaces.items()}
        tables = _surface_tables(requirements, inner, grids)
        tables["dominance"] = _dominance(swept)
        strategies["volume"] = [viable_volume(values, level) for values in inner.values()]
        plots["volume"] = lambda: _volume_figure(inner)
        varying = [axis for axis, grid in enumerate(grids) if (np.diff(grid) > 0).all()]
        for pair in itertools.islice(itertools.combinations(varying, 2), _MOST_PAIRS):
            title = f"surface {pair[0] + 1} and {pair[1] + 1}"
            plots[title] = partial(_pair_figure, requirements, surfaces, grids, pair, level)

    best = strategies["viability"].max()
    leaders = strategies["strategy"][np.isclose(strategies["viability"], best)].tolist()
    over = f"{_taken(scales.space.name, regions, 'region')}, then " if regions > 1 else ""
    over += _taken(scales.time.name, years, "year")
    summary = {
        "Required": f"{join_words([str(each) for each in requirements])}.",
        "Viability": f"How often all are met at once, taking {over}, in {replicates:,} replicates.",
        "Most viable": f"{join_words(leaders[:8])}, at {format_chance(best)}."
        if best
        else "None: all are at 0%.",
    }
    volume = f"Volume is the share of the thresholds' grid with viability above {level:.0%}."
    parts = [
        Part("Strategies", strategies, remark=volume if surfaces else ""),
        Part("Each requirement alone", alone if len(requirements) > 1 else None),
        Part(
            "Viability as each threshold moves",
            plots={"curves": lambda: _curve_figure(curves)},
            remark="Lines are means over replicates. Bands, if drawn, hold 90% of them.",
        ),
        Part("Viability as the thresholds move together", plots=plots),
        Part(
            "Dominance",
            tables["dominance"],
            remark="As viable at every threshold tried, and more so at some.",
        ),
        Part(
            "The compromise nearest the ideal",
            tables["compromises"],
            remark="The ideal is the grid's strictest thresholds, met with certainty.",
            report_only=True,
            verbatim=True,
        ),
    ]
    bulky = ["surface"] if len(tables["surface"]) > _MOST_LISTED else []
    return Viability(
        strategies=strategies,
        requirements=alone,
        curves=curves,
        **tables,
        summary=summary,
        _outline=Outline("Viability", "strategies", parts, bulky=bulky),
        **rest,
    )


def _headings(requirements: Sequence[Requirement]) -> list[str]:
    names = [f"{each.condition.column} {each.condition.sign}" for each in requirements]
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _surface_tables(
    requirements: Sequence[Requirement], surfaces: Mapping[str, Floats], grids: Sequence[Floats]
) -> dict[str, pd.DataFrame]:
    names, stacked = list(surfaces), np.array(list(surfaces.values()))
    lines = [each.direction * grid + 0.0 for each, grid in zip(requirements, grids, strict=True)]
    places = np.indices(stacked.shape).reshape(stacked.ndim, -1)
    thresholds = zip(_headings(requirements), lines, places[1:], strict=True)
    surface = pd.DataFrame(
        {
            "strategy": np.array(names)[places[0]],
            **{heading: line[at] for heading, line, at in thresholds},
            "viability": stacked.ravel(),
        }
    )
    rows = [
        np.ravel_multi_index((n, *compromise(own)), stacked.shape) for n, own in enumerate(stacked)
    ]
    return {"surface": surface, "compromises": surface.iloc[np.array(rows)].reset_index(drop=True)}


def _dominance(swept: Mapping[str, ThresholdSweep]) -> pd.DataFrame:
    """Over everything that was worked out, as a coarse grid alone can step over a difference."""
    names = list(swept)
    known = [
        np.r_[
            own.together.mean(),
            own.alone,
            np.ravel(np.mean(own.curves, axis=1)),
            [] if own.surface is None else own.surface.ravel(),
        ]
        for own in swept.values()
    ]
    pairs = [
        (names[better], names[worse]) for better, worse in np.argwhere(dominance(np.array(known)))
    ]
    return pd.DataFrame(pairs, columns=["strategy", "dominates"])


def _taken(aggregation: str, count: int, unit: str) -> str:
    word = {"min": "worst", "max": "best"}.get(aggregation, aggregation)
    if word.startswith("quantile:"):
        word = f"{word.removeprefix('quantile:')} quantile"
    return f"the {word} of {count:,} {unit}{'' if count == 1 else 's'}"


def _curve_figure(curves: pd.DataFrame) -> "Figure":
    from fishtargets.reports.panels import Panel, banded, panels_figure

    panels = [
        Panel(
            str(requirement),
            [
                banded(str(name), own, "viability", across="threshold")
                for name, own in rows.groupby("strategy", sort=False)
            ],
            across="Threshold",
        )
        for requirement, rows in curves.groupby("requirement", sort=False)
    ]
    return panels_figure(panels, "Viability")


def _volume_figure(surfaces: Mapping[str, Floats]) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    lines = [
        Line(name, np.arange(1, values.size + 1) / values.size, np.sort(values, axis=None)[::-1])
        for name, values in surfaces.items()
    ]
    return panels_figure([Panel("", lines, across="Share of the grid at or above it")], "Viability")


def _pair_figure(
    requirements: Sequence[Requirement],
    surfaces: Mapping[str, Floats],
    grids: Sequence[Floats],
    pair: tuple[int, int],
    level: float,
) -> "Figure":
    """Two thresholds, with the other requirements set aside."""
    from fishtargets.reports.maps import Map, maps_figure

    lines = [requirements[axis].direction * grids[axis] for axis in pair]
    required = [requirements[axis].condition.value for axis in pair]
    maps = []
    for name, whole in surfaces.items():
        values = whole[*(slice(1, None) if axis in pair else 0 for axis in range(whole.ndim))]
        nearest = [line[at] for line, at in zip(lines, compromise(values), strict=True)]
        maps.append(Map(name, values, {"Required": required, "Compromise": nearest}))
    return maps_figure(
        maps, lines, [_headings(requirements)[axis] for axis in pair], level, "Viability"
    )
