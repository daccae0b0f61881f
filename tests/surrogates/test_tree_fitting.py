from dataclasses import replace

import numpy as np
import pytest
from helpers import fresh
from sklearn.tree import DecisionTreeRegressor

from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.surrogates import trees
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.trees import EVERY_CELL, grow_tree, ratios_by_cell, tree_of_size


def test_a_tree_from_counts_equals_a_tree_from_the_stocks(shipped):
    solved = fresh()
    levels = np.array([shipped.levels.of(name, solved.values(name)) for name in CELL_INPUTS])
    theirs = DecisionTreeRegressor(max_leaf_nodes=12, random_state=0).fit(levels.T, solved.ratio)
    ours = tree_of_size(Counts.of(solved, shipped.levels), EVERY_CELL, 12)
    assert ratios_by_cell(ours)[tuple(levels)] == pytest.approx(theirs.predict(levels.T))


@pytest.mark.parametrize("leaves", [2, 7, 13])
def test_a_tree_cut_back_from_the_largest_equals_one_grown_to_that_size(
    shipped, monkeypatch, leaves
):
    counts = Counts.of(fresh(), shipped.levels)
    monkeypatch.setattr(
        trees, "_squared_error", lambda tree, *_: len(list(tree.leaves())) != leaves
    )
    cut, grown = grow_tree(counts, counts, EVERY_CELL), tree_of_size(counts, EVERY_CELL, leaves)
    assert cut.to_dict(CELL_INPUTS) == grown.to_dict(CELL_INPUTS)


@pytest.mark.parametrize(("step", "leaves"), [(0.0, 1), (0.8, 2)])
def test_held_out_fisheries_keep_a_real_step_and_drop_noise(shipped, step, leaves):
    def counts(seed):
        solved = fresh(count=300, seed=seed)
        noise = np.random.default_rng(seed).uniform(0.5, 1.5, solved.ratio.size)
        ratio = noise + step * (solved.values("growth") >= shipped.levels.edges["growth"][1])
        return Counts.of(replace(solved, ratio=ratio), shipped.levels)

    assert len(list(grow_tree(counts(1), counts(2), EVERY_CELL).leaves())) == leaves
