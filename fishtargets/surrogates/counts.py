"""Batches reduced to counts and sums, which add up and are all that training needs."""

import math
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import CELL_SHAPE, INPUT_SHAPE, INPUTS
from fishtargets.networks.distribution import BINS, bin_of
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.linear import MOMENTS_SHAPE, moments

if TYPE_CHECKING:
    from fishtargets.generator.fisheries import Solved

CELLS = math.prod(CELL_SHAPE)
COUNT_LAYOUT: dict[str, tuple[tuple[int, ...], type]] = {
    "fisheries": ((1,), np.int64),
    "inputs": (INPUT_SHAPE, np.int64),
    "ratios": ((*CELL_SHAPE, BINS), np.int64),
    "sums": (CELL_SHAPE, np.float64),
    "squares": (CELL_SHAPE, np.float64),
    "moments": (MOMENTS_SHAPE, np.float64),
}


@dataclass(frozen=True, eq=False)
class Counts:
    """
    `inputs` counts stocks by all their levels, and `ratios` by cell and ratio bin. `sums` and
    `squares` total the ratio in each cell. `moments` feeds the linear regression.
    """

    fisheries: Integers
    inputs: Integers
    ratios: Integers
    sums: Floats
    squares: Floats
    moments: Floats

    @classmethod
    def of(cls, solved: "Solved", levels: Levels) -> "Counts":
        combination = combination_of(solved, levels)
        cell = cell_of(combination)
        in_bin = cell * BINS + bin_of(solved.ratio * solved.model.msy_depletion)
        return cls(
            fisheries=np.array([len(solved.fisheries)]),
            inputs=_tally(combination, INPUT_SHAPE),
            ratios=_tally(in_bin, (*CELL_SHAPE, BINS)),
            sums=_tally(cell, CELL_SHAPE, solved.ratio),
            squares=_tally(cell, CELL_SHAPE, solved.ratio**2),
            moments=moments(solved),
        )

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    @property
    def stocks(self) -> Integers:
        """By cell."""
        stocks: Integers = self.ratios.sum(axis=-1)
        return stocks


def combination_of(solved: "Solved", levels: Levels) -> Integers:
    """Each stock's flat index into an array of INPUT_SHAPE."""
    index = np.zeros(solved.ratio.size, dtype=np.int64)
    for name, size in zip(INPUTS, INPUT_SHAPE, strict=True):
        index = index * size + levels.of(name, solved.values(name))
    return index


def cell_of(combination: Integers) -> Integers:
    return combination // (math.prod(INPUT_SHAPE) // CELLS)


def _tally(index: Integers, shape: tuple[int, ...], weights: Floats | None = None) -> NDArray[Any]:
    return np.bincount(index, weights, math.prod(shape)).reshape(shape)
