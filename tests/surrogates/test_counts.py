import numpy as np
import pandas as pd
import pytest
from helpers import fresh
from sklearn.linear_model import LinearRegression

from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import Spread
from fishtargets.surrogates.linear import Linear, design
from fishtargets.surrogates.passes import part_of


def test_counts_of_two_batches_add_up_to_the_counts_of_both(shipped):
    solved = fresh()
    first = solved.label < 700
    parts = [Counts.of(solved.only(part), shipped.levels) for part in (first, ~first)]
    for name, whole in vars(Counts.of(solved, shipped.levels)).items():
        assert np.allclose(getattr(parts[0] + parts[1], name), whole, rtol=1e-12)


def test_counts_and_sums_equal_a_pandas_groupby(shipped):
    solved = fresh()
    counts = Counts.of(solved, shipped.levels)
    keys = [np.digitize(solved.values(name), shipped.levels.edges[name]) for name in CELL_INPUTS]
    expected = pd.Series(solved.ratio).groupby(keys).agg(["size", "sum"])
    cells = tuple(np.array(list(expected.index)).T)
    assert np.array_equal(counts.stocks[cells], expected["size"])
    assert np.allclose(counts.sums[cells], expected["sum"])


def test_levels_are_quintiles_and_whole_prices_get_one_each():
    solved = fresh()
    edges = Spread.of(solved).levels().edges
    for name in ("growth", "catchability", "capacity", "cost"):
        expected = np.quantile(solved.values(name), [0.2, 0.4, 0.6, 0.8])
        assert edges[name] == pytest.approx(expected, rel=0.01)
    assert edges["price"] == (1.5, 2.5, 3.5, 4.5)
    assert edges["stock_count"] == (6, 9, 12, 15, 18)


def test_regression_from_moments_equals_scikit_learns(shipped):
    solved = fresh()
    ours = Linear.fit(Counts.of(solved, shipped.levels).moments)
    terms = design(solved)[1:-1].T
    terms = terms / terms.std(axis=0)
    theirs = LinearRegression().fit(terms, solved.ratio)
    assert ours.scaled == pytest.approx(theirs.coef_, rel=1e-6)
    assert ours.r2 == pytest.approx(theirs.score(terms, solved.ratio))
    assert ours.predict(solved) == pytest.approx(theirs.predict(terms))


def test_whole_fisheries_are_held_out():
    solved = fresh()
    parts = [part_of(solved, part) for part in ("fitting", "sizing", "scoring")]
    assert sorted(np.concatenate([part.label for part in parts])) == list(solved.label)
    assert [part.label.size / solved.label.size for part in parts] == pytest.approx(
        [0.8, 0.1, 0.1], abs=0.01
    )
    for part in parts:
        assert part.fisheries.total(part.revenue_share) == pytest.approx(1)
