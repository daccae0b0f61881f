"""Batches reduced to counts and sums, which add up and are all that training needs."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import CELL_SHAPE
from fishtargets.model.growth import GrowthModel
from fishtargets.networks.distribution import BINS, bin_of
from fishtargets.networks.structure import REALISTIC, REPORT, Structure
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.linear import MOMENTS_SHAPE, moments

if TYPE_CHECKING:
    from fishtargets.generator.fisheries import Solved
    from fishtargets.generator.realistic import SolvedFromToday

CELLS = math.prod(CELL_SHAPE)
# The realistic network's bins of the ratio end at 5, which no stock there can pass.
REALISTIC_RATIO_SCALE = 0.2
# Below this B/B0 a realistic stock counts as zero. Spread over the first bin, the many that are all
# but lost would fall outside their own intervals.
_LOST = 0.001


def count_layout(structure: Structure) -> dict[str, tuple[tuple[int, ...], type]]:
    """The shape and type of each of the counts that a network has."""
    cells = structure.cell_shape
    layout: dict[str, tuple[tuple[int, ...], type]] = {
        "fisheries": ((1,), np.int64),
        "inputs": (structure.shape, np.int64),
        "ratios": ((*cells, BINS), np.int64),
        "sums": (cells, np.float64),
        "squares": (cells, np.float64),
    }
    if structure is REALISTIC:
        return layout | {"depletions": layout["ratios"]}
    return layout | {"moments": (MOMENTS_SHAPE, np.float64)}


@dataclass(frozen=True, eq=False)
class Counts:
    """
    `inputs` counts stocks by all their levels, and `ratios` by cell and ratio bin. `sums` and
    `squares` total the ratio in each cell. `moments` feeds the report's linear regression, and
    `depletions` are binned for the realistic network. Each is empty for the other.
    """

    fisheries: Integers
    inputs: Integers
    ratios: Integers
    sums: Floats
    squares: Floats
    moments: Floats
    depletions: Integers

    @classmethod
    def of(cls, solved: "Solved | SolvedFromToday", levels: Levels) -> "Counts":
        combination, structure = combination_of(solved, levels), levels.structure
        cell, cells = cell_of(combination, structure), structure.cell_shape

        own: Any = solved
        realistic = structure is REALISTIC

        def binned(fractions: Floats) -> Integers:
            bins = bin_of(fractions * (own.depletion >= _LOST) if realistic else fractions)
            return _tally(cell * BINS + bins, (*cells, BINS))

        return cls(
            fisheries=np.array([len(solved.fisheries)]),
            inputs=_tally(combination, structure.shape),
            ratios=binned(solved.ratio * ratio_scale(structure, solved.model)),
            sums=_tally(cell, cells, solved.ratio),
            squares=_tally(cell, cells, solved.ratio**2),
            moments=np.zeros(0) if realistic else moments(own),
            depletions=binned(own.depletion) if realistic else np.zeros(0, dtype=np.int64),
        )

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(Counts)))

    @cached_property
    def stocks(self) -> Integers:
        """By cell."""
        stocks: Integers = self.ratios.sum(axis=-1)
        return stocks


def ratio_scale(structure: Structure, model: GrowthModel) -> float:
    """A ratio times this lies on the bins' scale, from 0 to 1."""
    return REALISTIC_RATIO_SCALE if structure is REALISTIC else model.msy_depletion


def combination_of(solved: "Solved | SolvedFromToday", levels: Levels) -> Integers:
    """Each stock's flat index into an array with an axis for each input."""
    index = np.zeros(solved.ratio.size, dtype=np.int32)
    for name, size in zip(levels.structure.inputs, levels.structure.shape, strict=True):
        index *= size
        index += levels.small(name, solved.values(name))
    return index.astype(np.int64)


def cell_of(combination: Integers, structure: Structure = REPORT) -> Integers:
    return combination // (math.prod(structure.shape) // math.prod(structure.cell_shape))


def _tally(index: Integers, shape: tuple[int, ...], weights: Floats | None = None) -> NDArray[Any]:
    return np.bincount(index, weights, math.prod(shape)).reshape(shape)
