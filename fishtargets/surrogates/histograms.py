"""How each input is distributed over the training stocks, in a form that adds across batches."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from typing import TYPE_CHECKING

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import LEVELS
from fishtargets.surrogates.levels import SHARE_EDGES, Levels

if TYPE_CHECKING:
    from fishtargets.generator.fisheries import Solved

SPREAD_INPUTS = ("growth", "catchability", "capacity", "cost", "price")
_RANGED = (*SPREAD_INPUTS, "stock_count")
_STOCK_COUNT_BANDS = 6
# Values are counted on a logarithmic grid whose steps are 0.23% apart.
_PER_DECADE, _DECADES = 1000, 18
GRID_POINTS = 2 * _DECADES * _PER_DECADE + 1


def grid_values(points: Integers) -> Floats:
    values: Floats = 10.0 ** (points / _PER_DECADE - _DECADES)
    return values


@dataclass(frozen=True)
class Spread:
    """A histogram for each of SPREAD_INPUTS, and the extremes of each input."""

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
