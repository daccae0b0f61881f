"""A regression tree over levels, held as plain data."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import CELL_INPUTS, CELL_SHAPE

# The first and last level that a node admits of each of CELL_INPUTS.
Box = tuple[tuple[int, int], ...]
EVERY_CELL: Box = tuple((0, size - 1) for size in CELL_SHAPE)


@dataclass(frozen=True, eq=False)
class Tree:
    """
    A node, with the mean and spread of the ratio over its training stocks.

    Levels of the input `axis` up to `last_left` go to the first of `branches`.
    """

    box: Box
    ratio: float
    sd: float
    stocks: int
    axis: int = 0
    last_left: int = 0
    branches: tuple["Tree", ...] = ()

    def leaves(self) -> Iterator["Tree"]:
        if not self.branches:
            yield self
        for branch in self.branches:
            yield from branch.leaves()

    def to_dict(self) -> dict[str, Any]:
        node: dict[str, Any] = {"ratio": self.ratio, "sd": self.sd, "stocks": self.stocks}
        if self.branches:
            node["input"], node["last_left"] = CELL_INPUTS[self.axis], self.last_left
            node["left"], node["right"] = (branch.to_dict() for branch in self.branches)
        return node

    @classmethod
    def from_dict(cls, node: dict[str, Any], box: Box) -> "Tree":
        ratio, sd, stocks = float(node["ratio"]), float(node["sd"]), int(node["stocks"])
        if not (0 <= ratio < 3 and 0 <= sd < 3):
            raise ValueError("a tree holds an impossible ratio")
        if "input" not in node:
            return cls(box, ratio, sd, stocks)
        axis, last_left = CELL_INPUTS.index(node["input"]), int(node["last_left"])
        left, right = split(box, axis, last_left)
        branches = cls.from_dict(node["left"], left), cls.from_dict(node["right"], right)
        return cls(box, ratio, sd, stocks, axis, last_left, branches)


def narrowed(box: Box, axis: int, first: int, last: int) -> Box:
    return (*box[:axis], (first, last), *box[axis + 1 :])


def split(box: Box, axis: int, last_left: int) -> tuple[Box, Box]:
    first, last = box[axis]
    if not first <= last_left < last:
        raise ValueError("a tree splits outside its levels")
    return narrowed(box, axis, first, last_left), narrowed(box, axis, last_left + 1, last)


def cells_in(box: Box) -> tuple[slice, ...]:
    return tuple(slice(first, last + 1) for first, last in box)


def ratios_by_cell(*trees: Tree) -> Floats:
    """What trees over separate cells predict, as an array of CELL_SHAPE."""
    ratios = np.zeros(CELL_SHAPE)
    for tree in trees:
        for leaf in tree.leaves():
            ratios[cells_in(leaf.box)] = leaf.ratio
    return ratios
