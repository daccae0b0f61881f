"""Where the levels begin and end, and how what a user says becomes weights on them."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import Cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import LEVELS, Belief, format_value

SHARE_EDGES = (0.05, 0.10, 0.20)


@dataclass(frozen=True)
class Levels:
    """
    `edges` holds the cuts between an input's levels; a value on a cut is in the level above.
    `ranges` holds the least and greatest value seen in training.
    """

    edges: Mapping[str, tuple[float, ...]]
    ranges: Mapping[str, tuple[float, float]]

    def of(self, name: str, values: Floats) -> Integers:
        # With so few edges, counting beats a binary search.
        level = np.zeros(values.shape, dtype=np.int8)
        for edge in self.edges[name]:
            level += values >= edge
        return level.astype(np.int64)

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
        if last == len(edges):
            return f"{format_value(quantity, edges[first - 1])} or more" if first else "any"
        end = edges[last] - quantity.whole
        if first == 0:
            return f"{'up to' if quantity.whole else 'under'} {format_value(quantity, end)}"
        return f"{format_value(quantity, edges[first - 1])} to {format_value(quantity, end)}"

    def names(self, name: str) -> tuple[str, ...]:
        """What answers call each level: its word, or for shares and counts its span."""
        return self._names[name]

    @cached_property
    def _names(self) -> dict[str, tuple[str, ...]]:
        return {
            name: LEVELS
            if QUANTITIES[name].levels == LEVELS
            else tuple(self.span(name, level, level) for level in range(len(edges) + 1))
            for name, edges in self.edges.items()
        }
