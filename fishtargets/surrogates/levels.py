"""Where the levels begin and end, and how what a user says becomes weights on them."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import Cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import (
    JUDGED_EDGES,
    LEVELS,
    MAX_AGE_EDGES,
    PLAIN_EDGES,
    PLAIN_INPUTS,
    SOLE_SHARE,
    Belief,
    format_value,
)
from fishtargets.networks.structure import REALISTIC, REPORT, Structure

if TYPE_CHECKING:
    from fishtargets.generator.fisheries import Solved
    from fishtargets.generator.recipe import RealisticRecipe

SHARE_EDGES = (0.05, 0.10, 0.20)
REALISTIC_SHARE_EDGES = (*SHARE_EDGES, 0.4, 0.7, SOLE_SHARE)
SPREAD_INPUTS = ("growth", "catchability", "capacity", "cost", "price")
_RANGED = (*SPREAD_INPUTS, "stock_count")
_STOCK_COUNT_BANDS = 6
# A high "depletion" is easily taken for a heavily fished stock.
_UNITS = {"fishery_depletion": " of B0", "status": " B_MSY", "max_age": " years"}
# Values are counted on a logarithmic grid whose steps are 0.23% apart.
_PER_DECADE, _DECADES = 1000, 18
GRID_POINTS = 2 * _DECADES * _PER_DECADE + 1


def level_of(values: Floats, edges: tuple[float, ...]) -> NDArray[np.int8]:
    # With so few edges, counting beats a binary search.
    level = np.zeros(values.shape, dtype=np.int8)
    for edge in edges:
        level += (values >= edge).view(np.int8)
    return level


@dataclass(frozen=True)
class Levels:
    """
    `edges` holds the cuts between an input's levels; a value on a cut is in the level above.
    `ranges` holds the least and greatest value seen in training.
    """

    edges: Mapping[str, tuple[float, ...]]
    ranges: Mapping[str, tuple[float, float]]
    structure: Structure = REPORT

    def of(self, name: str, values: Floats) -> Integers:
        return level_of(values, self.edges[name]).astype(np.int64)

    def belief(self, name: str, cell: Cell) -> Belief:
        """A range spreads its weight over levels in proportion to its overlap with each."""
        edges = self.edges[name]
        weights: dict[int, float] = {}
        for weight, level, low, high, _ in cell:
            if level is not None or low == high:
                level = bisect_right(edges, low) if level is None else level
                weights[level] = weights.get(level, 0.0) + weight
                continue
            high += QUANTITIES[name].whole  # 3..5 is three numbers, not a length of two.
            bounds = (-math.inf, *edges, math.inf)
            for level in range(len(edges) + 1):
                overlap = min(high, bounds[level + 1]) - max(low, bounds[level])
                if overlap > 0:
                    weights[level] = weights.get(level, 0.0) + weight * overlap / (high - low)
        return tuple(sorted(weights.items()))

    def span(self, name: str, first: int, last: int) -> str:
        """The values that a run of levels covers, in words."""
        quantity, edges = QUANTITIES[name], self.edges[name]
        if name == "revenue_share" and edges[-1] == SOLE_SHARE and last >= len(edges) - 1:
            if first == len(edges):
                return "100%, as the only stock"
            if last < len(edges):
                least = f"{edges[first - 1]:.0%} or more" if first else "any"
                return f"{least}, among other stocks"
        unit = _UNITS.get(name, "")
        if last == len(edges):
            return f"{format_value(quantity, edges[first - 1])}{unit} or more" if first else "any"
        end = edges[last] - quantity.whole
        if first == 0:
            return f"{'up to' if quantity.whole else 'under'} {format_value(quantity, end)}{unit}"
        return f"{format_value(quantity, edges[first - 1])} to {format_value(quantity, end)}{unit}"

    def names(self, name: str) -> tuple[str, ...]:
        """What answers call each level: its word, or for shares and counts its span."""
        return self._names[name]

    def tokens(self, name: str) -> tuple[str, ...]:
        """How a sheet or an option can say each level."""
        named, edges = QUANTITIES[name].levels, self.edges[name]
        if len(named) > len(edges):
            return named
        if named:
            ranges = (f"{100 * a:g}%..{100 * b:g}%" for a, b in pairwise(edges[len(named) - 2 :]))
            return (*named[:-1], *ranges, "100%")
        if not QUANTITIES[name].whole:
            return tuple(f"{a:g}..{b:g}" for a, b in pairwise([1, *edges, self.ranges[name][1]]))
        starts = [min(self.ranges[name][0], edges[0] - 1), *edges]
        ends = [*(edge - 1 for edge in edges), max(self.ranges[name][1], starts[-1])]
        return tuple(f"{start:.0f}..{end:.0f}" for start, end in zip(starts, ends, strict=True))

    @cached_property
    def _names(self) -> dict[str, tuple[str, ...]]:
        return {
            name: words_of(name)
            or tuple(self.span(name, level, level) for level in range(len(edges) + 1))
            for name, edges in self.edges.items()
        }


def words_of(name: str) -> tuple[str, ...]:
    """An input's levels, unless their figures say more than "low" or "high" would."""
    quantity = QUANTITIES[name]
    in_figures = name in (*PLAIN_INPUTS, "fishery_pressure", "revenue_share")
    return quantity.level_words or (() if in_figures else quantity.levels)


def realistic_levels(report: Levels, recipe: "RealisticRecipe", base: Levels | None) -> Levels:
    """
    Growth and catchability keep the edges that their levels' names have in the `report`.

    Their ranges only guard against a wrong unit. `base` is a bundle's that is being added to.
    """
    cost = recipe.current_cost_share
    ends = [cost.low or cost.value or 0.0, cost.high or cost.value or 3.0]
    ends += base.ranges["current_cost_share"] if base else ()
    edges = PLAIN_EDGES | JUDGED_EDGES
    edges |= {"revenue_share": REALISTIC_SHARE_EDGES, "max_age": MAX_AGE_EDGES}
    ranges = {
        "relative_pressure": (0.0, 1000.0),
        "current_cost_share": (min(ends), max(ends)),
        "growth": (0.01, 3.0),
        "catchability": report.ranges["catchability"],
        "fishery_depletion": (0.1, 0.85),  # All but a few in a hundred lie within this.
        "fishery_pressure": (0.15, 4.0),
        "max_age": (1.0, 150.0),
        "status": (0.0, 10.0),
        **dict.fromkeys(("trend", "effort_trend"), (0.1, 10.0)),
        **dict.fromkeys(("optimum_cost_share", "revenue_share", "resilience"), (0.0, 1.0)),
    }
    edges |= {name: report.edges[name] for name in ("growth", "catchability")}
    names = (structure := base.structure if base else REALISTIC).inputs
    return Levels({n: edges[n] for n in names}, {n: ranges[n] for n in names}, structure)


def grid_values(points: Integers) -> Floats:
    values: Floats = 10.0 ** (points / _PER_DECADE - _DECADES)
    return values


@dataclass(frozen=True)
class Spread:
    """A histogram for each of SPREAD_INPUTS, and each input's extremes. They add across batches."""

    histograms: Integers
    least: Floats
    greatest: Floats

    @classmethod
    def of(cls, solved: "Solved") -> "Spread":
        columns = [solved.values(name) for name in _RANGED]
        histograms = []
        for values in columns[: len(SPREAD_INPUTS)]:
            exponent = np.log10(np.clip(values, 10.0**-_DECADES, 10.0**_DECADES))
            points = np.rint((exponent + _DECADES) * _PER_DECADE).astype(np.int64)
            histograms.append(np.bincount(points, minlength=GRID_POINTS))
        return cls(
            np.array(histograms),
            np.array([values.min() for values in columns], dtype=float),
            np.array([values.max() for values in columns], dtype=float),
        )

    def __add__(self, other: "Spread") -> "Spread":
        return Spread(
            self.histograms + other.histograms,
            np.minimum(self.least, other.least),
            np.maximum(self.greatest, other.greatest),
        )

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Rounded outward, so that the ends of a recipe's range count as inside."""
        ranges = {
            name: (_rounded(low, ROUND_FLOOR), _rounded(high, ROUND_CEILING))
            for name, low, high in zip(_RANGED, self.least, self.greatest, strict=True)
        }
        return {**ranges, "revenue_share": (0.0, 1.0)}

    def levels(self) -> Levels:
        """Quintiles to three digits, fixed revenue-share groups and equal bands of stock count."""
        edges = dict(zip(SPREAD_INPUTS, map(_quintiles, self.histograms), strict=True))
        low, high = self.least[-1], self.greatest[-1]
        width = max((high - low + 1) / _STOCK_COUNT_BANDS, 1)
        bands = tuple(float(low + math.ceil(k * width)) for k in range(1, _STOCK_COUNT_BANDS))
        return Levels({**edges, "revenue_share": SHARE_EDGES, "stock_count": bands}, self.ranges())


def _quintiles(histogram: Integers) -> tuple[float, ...]:
    """Cut between values that occur, so that whole-number prices get a level each."""
    points = np.flatnonzero(histogram)
    values = grid_values(points)
    cuts = np.concatenate([[values[0] * 0.99], (values[1:] + values[:-1]) / 2, [values[-1] * 1.01]])
    below = np.concatenate([[0], np.cumsum(histogram[points])]) / histogram.sum()
    chances = np.arange(1, len(LEVELS)) / len(LEVELS)
    return tuple(_rounded(cuts[np.argmin(np.abs(below - chance))]) for chance in chances)


def _rounded(value: float, rounding: str = ROUND_HALF_EVEN) -> float:
    return float(Context(prec=3, rounding=rounding).create_decimal(repr(float(value))))
