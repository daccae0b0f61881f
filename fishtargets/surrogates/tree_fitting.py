"""Grow regression trees from cell counts with scikit-learn, and size them on held-out fisheries."""

import math
from typing import Any

import numpy as np
from sklearn.tree import DecisionTreeRegressor

from fishtargets.base.vocabulary import CELL_SHAPE
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.trees import Box, Tree, cells_in, ratios_by_cell, split

MOST_LEAVES = 24
# A tree is the smallest whose held-out error is within this share of the ratio's variance of
# the best tree's. Rules are for reading; the network has the detail.
TOLERATED_R2 = 0.02


def grow_tree(fitting: Counts, sizing: Counts, box: Box) -> Tree:
    """The tree for the cells in `box`. With no stocks there, one leaf holds the overall mean."""
    if not fitting.stocks[cells_in(box)].any():
        return Tree(box, float(fitting.sums.sum() / fitting.stocks.sum()), 0.0, 0)
    trees = [tree_of_size(fitting, box, leaves) for leaves in range(1, MOST_LEAVES + 1)]
    errors = np.array([_squared_error(tree, sizing) for tree in trees])
    return trees[int(np.argmax(errors <= errors.min() + TOLERATED_R2 * errors[0]))]


def tree_of_size(counts: Counts, box: Box, leaves: int) -> Tree:
    return _convert(fit_regressor(counts, box, leaves).tree_, 0, counts, box)


def fit_regressor(counts: Counts, box: Box, leaves: int) -> Any:
    """
    Fit to cell means weighted by their counts, which gives the same splits and leaves as a fit
    to the stocks themselves. Features are the levels of CELL_INPUTS, numbered from 1.
    """
    stocks = np.zeros(CELL_SHAPE)
    stocks[cells_in(box)] = counts.stocks[cells_in(box)]
    seen = np.nonzero(stocks)
    size = {"max_leaf_nodes": leaves} if leaves > 1 else {"min_impurity_decrease": 1e9}
    return DecisionTreeRegressor(random_state=0, **size).fit(
        np.transpose(seen) + 1, counts.sums[seen] / stocks[seen], sample_weight=stocks[seen]
    )


def _convert(fitted: Any, node: int, counts: Counts, box: Box) -> Tree:
    if fitted.children_left[node] < 0:
        return Tree(box, *_summary(counts, box))
    axis, last_left = int(fitted.feature[node]), math.floor(fitted.threshold[node]) - 1
    left, right = split(box, axis, last_left)
    branches = (
        _convert(fitted, fitted.children_left[node], counts, left),
        _convert(fitted, fitted.children_right[node], counts, right),
    )
    return Tree(box, *_summary(counts, box), axis, last_left, branches)


def _summary(counts: Counts, box: Box) -> tuple[float, float, int]:
    cells = cells_in(box)
    stocks = int(counts.ratios[cells].sum())
    mean = float(counts.sums[cells].sum()) / stocks
    return mean, math.sqrt(max(counts.squares[cells].sum() / stocks - mean**2, 0)), stocks


def _squared_error(tree: Tree, counts: Counts) -> float:
    predicted = ratios_by_cell(tree)
    error = counts.squares - 2 * predicted * counts.sums + predicted**2 * counts.stocks
    return max(float(error[cells_in(tree.box)].sum()), 0.0)
