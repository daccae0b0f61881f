"""Batches reduced to counts and sums, which add up and are all that training needs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import CELL_SHAPE
from fishtargets.model.growth import GrowthModel
from fishtargets.networks.distribution import BINS, bin_of, mean, to_log_scale
from fishtargets.networks.structure import LOG_OUTCOMES, Structure
from fishtargets.surrogates.levels import Levels, level_of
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
# The bins of F and of effort end here, so a mean counts anything higher as this.
_MOST_MULTIPLE = 8.0
# What a tree's leaf gives the mean of, beside the ratio.
OTHER_SUMS = ("depletion", "f_ratio", "effort")


def count_layout(structure: Structure) -> dict[str, tuple[tuple[int, ...], type]]:
    """The shape and type of each of the counts that a network has."""
    cells = structure.cell_shape
    layout: dict[str, tuple[tuple[int, ...], type]] = {
        "fisheries": ((1,), np.int64),
        "inputs": (cells if structure.hidden else structure.shape, np.int64),
        "ratios": ((*cells, BINS), np.int64),
        "sums": (cells, np.float64),
        "squares": (cells, np.float64),
    }
    if structure.hidden:
        del layout["ratios"]
        entries = sum(math.prod(structure.table_shape(node)) for node in structure.parents)
        others = (len(OTHER_SUMS) + 1, *cells)
        return layout | {"families": ((entries,), np.int64), "other_sums": (others, np.float64)}
    if structure.realistic:
        return layout | {"depletions": layout["ratios"]}
    return layout | {"moments": (MOMENTS_SHAPE, np.float64)}


_none: Any = partial(np.zeros, 0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Counts:
    """
    `inputs` counts stocks by their levels, and `sums` and `squares` total the ratio in each cell.
    The rest are empty unless `count_layout` has them.

    `ratios` and `depletions` count by cell and bin, and `moments` feeds the report's linear
    regression. A network with hidden nodes instead has the counts of all its `families`, end to
    end, and by cell the OTHER_SUMS and the sum of squared efforts.
    """

    fisheries: Integers
    inputs: Integers
    sums: Floats
    squares: Floats
    ratios: Integers = field(default_factory=_none)
    moments: Floats = field(default_factory=_none)
    depletions: Integers = field(default_factory=_none)
    families: Integers = field(default_factory=_none)
    other_sums: Floats = field(default_factory=_none)

    @classmethod
    def of(cls, solved: "Solved | SolvedFromToday", levels: Levels) -> "Counts":
        structure, cells = levels.structure, levels.structure.cell_shape
        states = {node: state_of(solved, levels, node) for node in structure.parents}
        shape = count_layout(structure)["inputs"][0]
        combination = flat_index(states, structure, structure.inputs[: len(shape)])
        cell = combination // math.prod(shape[len(cells) :])

        found: dict[str, Any] = {
            "fisheries": np.array([len(solved.fisheries)]),
            "sums": _tally(cell, cells, solved.ratio),
            "squares": _tally(cell, cells, solved.ratio**2),
            "inputs": _tally(combination, shape),
        }
        if structure.hidden:
            values = [np.minimum(solved.values(name), _MOST_MULTIPLE) for name in OTHER_SUMS]
            sums = [_tally(cell, cells, each) for each in (*values, values[-1] ** 2)]
            families = [
                _tally(
                    flat_index(states, structure, structure.family(node)),
                    structure.table_shape(node),
                ).ravel()
                for node in structure.parents
            ]
            return cls(**found, families=np.concatenate(families), other_sums=np.array(sums))
        for node in structure.outcomes:
            found[f"{node}s"] = _tally(cell * BINS + states[node], (*cells, BINS))
        own: Any = solved
        return cls(**found) if structure.realistic else cls(**found, moments=moments(own))

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(Counts)))

    @cached_property
    def stocks(self) -> Integers:
        """By cell."""
        stocks: Integers = self.inputs.reshape(*self.sums.shape, -1).sum(axis=-1)
        return stocks

    @cached_property
    def sums_by_outcome(self) -> dict[str, Floats]:
        """By cell, for each outcome that is counted."""
        found = {"ratio": self.sums, **dict(zip(OTHER_SUMS, self.other_sums, strict=False))}
        return found | (
            {"depletion": mean(self.depletions.astype(float))} if self.depletions.size else {}
        )

    def squares_of(self, outcome: str) -> Floats:
        """Trees are grown for the ratio and for the effort."""
        return self.squares if outcome == "ratio" else np.asarray(self.other_sums[-1])

    def by_family(self, structure: Structure) -> dict[str, Integers]:
        """For each node, with the axes of its table."""
        shapes = {node: structure.table_shape(node) for node in structure.parents}
        if structure.hidden:
            parts = np.split(self.families, np.cumsum(list(map(math.prod, shapes.values()))))
            return {node: parts[at].reshape(shapes[node]) for at, node in enumerate(shapes)}
        found = {node: getattr(self, f"{node}s") for node in structure.outcomes}
        for node in structure.inputs:
            axes = [structure.inputs.index(name) for name in structure.family(node)]
            found[node] = np.einsum(self.inputs, range(self.inputs.ndim), axes)
        return found


def ratio_scale(structure: Structure, model: GrowthModel) -> float:
    """A ratio times this lies on the bins' scale, from 0 to 1."""
    return REALISTIC_RATIO_SCALE if structure.realistic else model.msy_depletion


def state_of(solved: "Solved | SolvedFromToday", levels: Levels, node: str) -> NDArray[Any]:
    """Each stock's level of an input, or its bin of another node."""
    structure = levels.structure
    if node in structure.inputs:
        return level_of(solved.values(node), levels.edges[node])
    if node in structure.hidden:
        column, edges = structure.hidden[node]
        return level_of(solved.values(column), edges)
    if node in LOG_OUTCOMES:
        return bin_of(to_log_scale(solved.values(node)))
    values = (
        solved.values(node)
        if node == "depletion"
        else solved.ratio * ratio_scale(structure, solved.model)
    )
    return bin_of(values * (solved.values("depletion") >= _LOST) if structure.realistic else values)


def flat_index(
    states: Mapping[str, NDArray[Any]], structure: Structure, names: tuple[str, ...]
) -> Integers:
    """Of each stock, into an array with an axis for each of these nodes."""
    index = states[names[0]].astype(np.int32)
    for name in names[1:]:
        index *= structure.states[name]
        index += states[name]
    return index.astype(np.int64)


def cell_of(solved: "Solved | SolvedFromToday", levels: Levels) -> Integers:
    names = levels.structure.cell_inputs
    return flat_index({n: state_of(solved, levels, n) for n in names}, levels.structure, names)


def _tally(index: Integers, shape: tuple[int, ...], weights: Floats | None = None) -> NDArray[Any]:
    return np.bincount(index, weights, math.prod(shape)).reshape(shape)
