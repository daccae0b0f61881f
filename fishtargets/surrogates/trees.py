"""Regression trees over levels: grown from counts by scikit-learn, and held as plain data."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import OF_THE_FISHERY
from fishtargets.networks.structure import REPORT, Structure
from fishtargets.surrogates.counts import OTHER_SUMS, Counts

# The first and last level that a node admits of each input of a cell.
Box = tuple[tuple[int, int], ...]
MOST_LEAVES = 24
# A tree is the smallest whose held-out error is within this share of the ratio's variance of
# the best tree's. Rules are for reading; the network has the detail.
TOLERATED_R2 = 0.02


def whole_box(structure: Structure) -> Box:
    return tuple((0, size - 1) for size in structure.cell_shape)


EVERY_CELL = whole_box(REPORT)


@dataclass(frozen=True, eq=False)
class Tree:
    """
    A node, with the mean and spread of the ratio over its training stocks.

    Levels of the input `axis` up to `last_left` go to the first of `branches`. `depletion` is the
    mean B/B0, where the ratio does not fix it. `f_ratio` and `effort` are means too, if counted.
    """

    box: Box
    ratio: float
    sd: float
    stocks: int
    axis: int = 0
    last_left: int = 0
    branches: tuple["Tree", ...] = ()
    depletion: float | None = None
    f_ratio: float | None = None
    effort: float | None = None

    def leaves(self) -> Iterator["Tree"]:
        if not self.branches:
            yield self
        for branch in self.branches:
            yield from branch.leaves()

    def to_dict(self, inputs: tuple[str, ...]) -> dict[str, Any]:
        node: dict[str, Any] = {"ratio": self.ratio, "sd": self.sd, "stocks": self.stocks}
        node |= {name: mean for name in OTHER_SUMS if (mean := getattr(self, name)) is not None}
        if self.branches:
            node["input"], node["last_left"] = inputs[self.axis], self.last_left
            node["left"], node["right"] = (branch.to_dict(inputs) for branch in self.branches)
        return node

    @classmethod
    def from_dict(cls, node: dict[str, Any], box: Box, inputs: tuple[str, ...]) -> "Tree":
        ratio, sd, stocks = float(node["ratio"]), float(node["sd"]), int(node["stocks"])
        means: dict[str, Any] = {name: float(node[name]) for name in OTHER_SUMS if name in node}
        possible = all(0 <= mean <= (1 if n == "depletion" else 10) for n, mean in means.items())
        if not (0 <= ratio < (10 if means else 3) and 0 <= sd < 3 and possible):
            raise ValueError("a tree holds an impossible ratio")
        if "input" not in node:
            return cls(box, ratio, sd, stocks, **means)
        axis, last_left = inputs[: len(box)].index(node["input"]), int(node["last_left"])
        sides = zip(("left", "right"), split(box, axis, last_left), strict=True)
        branches = tuple(cls.from_dict(node[side], own, inputs) for side, own in sides)
        return cls(box, ratio, sd, stocks, axis, last_left, branches, **means)


def narrowed(box: Box, axis: int, first: int, last: int) -> Box:
    return (*box[:axis], (first, last), *box[axis + 1 :])


def split(box: Box, axis: int, last_left: int) -> tuple[Box, Box]:
    first, last = box[axis]
    if not first <= last_left < last:
        raise ValueError("a tree splits outside its levels")
    return narrowed(box, axis, first, last_left), narrowed(box, axis, last_left + 1, last)


def cells_in(box: Box) -> tuple[slice, ...]:
    return tuple(slice(first, last + 1) for first, last in box)


def ratios_by_cell(*trees: Tree, outcome: str = "ratio") -> Floats:
    """What trees over separate cells predict, with an axis for each input of a cell."""
    ratios = np.zeros(np.max([tree.box for tree in trees], axis=(0, 2)) + 1)
    for tree in trees:
        for leaf in tree.leaves():
            ratios[cells_in(leaf.box)] = getattr(leaf, outcome)
    return ratios


def grow_tree(
    fitting: Counts, sizing: Counts, box: Box, structure: Structure = REPORT, outcome: str = "ratio"
) -> Tree:
    """The tree for the cells in `box`. With no stocks there, one leaf holds the overall mean."""
    if not fitting.stocks[cells_in(box)].any():
        overall = _node(fitting, whole_box(structure))
        return replace(overall, box=box, sd=0.0, stocks=0)
    # scikit-learn makes the best split next, and numbers nodes as it makes them. So each smaller
    # tree is the first nodes of the largest.
    largest = fit_regressor(fitting, box, MOST_LEAVES, structure, outcome).tree_
    node_of = cache(partial(_node, fitting))
    trees = [_convert(largest, 0, node_of, box, n) for n in range(1, largest.node_count + 1, 2)]
    errors = np.array([_squared_error(tree, sizing, outcome) for tree in trees])
    return trees[int(np.argmax(errors <= errors.min() + TOLERATED_R2 * errors[0]))]


def tree_of_size(counts: Counts, box: Box, leaves: int, structure: Structure = REPORT) -> Tree:
    fitted = fit_regressor(counts, box, leaves, structure).tree_
    return _convert(fitted, 0, partial(_node, counts), box, fitted.node_count)


def fit_regressor(
    counts: Counts, box: Box, leaves: int, structure: Structure = REPORT, outcome: str = "ratio"
) -> Any:
    """
    Fit to cell means weighted by their counts, which gives the same splits and leaves as a fit
    to the stocks themselves. Features are the levels of a cell's inputs, numbered from 1. One that
    the trees do not split on is held at 1.
    """
    from sklearn.tree import DecisionTreeRegressor  # A lookup only reads trees.

    inside = np.zeros(structure.cell_shape, dtype=bool)
    inside[cells_in(box)] = True
    used = structure.tree_inputs if outcome == "ratio" else OF_THE_FISHERY
    unused = tuple(axis for axis, name in enumerate(structure.cell_inputs) if name not in used)
    totals = counts.stocks, counts.sums_by_outcome[outcome]
    stocks, sums = ((inside * each).sum(unused, keepdims=True) for each in totals)
    seen = np.nonzero(stocks)
    size = {"max_leaf_nodes": leaves} if leaves > 1 else {"min_impurity_decrease": 1e9}
    return DecisionTreeRegressor(random_state=0, **size).fit(
        np.transpose(seen) + 1, sums[seen] / stocks[seen], sample_weight=stocks[seen]
    )


def _convert(fitted: Any, node: int, node_of: Callable[[Box], Tree], box: Box, nodes: int) -> Tree:
    """The tree below `node`, as it was when it had only so many `nodes`."""
    if not 0 <= fitted.children_left[node] < nodes:
        return node_of(box)
    axis, last_left = int(fitted.feature[node]), math.floor(fitted.threshold[node]) - 1
    children = fitted.children_left[node], fitted.children_right[node]
    sides = zip(children, split(box, axis, last_left), strict=True)
    branches = tuple(_convert(fitted, child, node_of, own, nodes) for child, own in sides)
    return replace(node_of(box), axis=axis, last_left=last_left, branches=branches)


def _node(counts: Counts, box: Box) -> Tree:
    cells = cells_in(box)
    stocks = int(counts.stocks[cells].sum())
    means: dict[str, Any] = {
        name: float(sums[cells].sum()) / stocks for name, sums in counts.sums_by_outcome.items()
    }
    sd = math.sqrt(max(counts.squares[cells].sum() / stocks - means["ratio"] ** 2, 0))
    return Tree(box, sd=sd, stocks=stocks, **means)


def _squared_error(tree: Tree, counts: Counts, outcome: str = "ratio") -> float:
    cells = cells_in(tree.box)
    predicted = ratios_by_cell(tree, outcome=outcome)[cells]
    sums, stocks = counts.sums_by_outcome[outcome][cells], counts.stocks[cells]
    errors = counts.squares_of(outcome)[cells] - 2 * predicted * sums + predicted**2 * stocks
    return max(float(errors.sum()), 0)
