import numpy as np
import pytest
from helpers import long

from fishtargets.decisions.group_choice import choose, least_switch, pareto


def changed(weights, groups, objective, change):
    moved = weights.copy()
    own = np.clip(weights[groups, objective] + change, 0, 1)
    moved[groups] *= ((1 - own) / (1 - weights[groups, objective]))[:, None]
    moved[groups, objective] = own
    return moved


@pytest.mark.parametrize("seed", [*range(4), *long(*range(4, 12))])
def test_the_least_switch_is_that_of_trying_every_change_on_every_option(seed):
    random, criterion = np.random.default_rng(seed), ("mean", "maximin")[seed % 2]
    scores, weights = random.random((40, 4)), random.dirichlet(np.ones(4), 3)
    groups, standing = [[1], [0, 1, 2]][seed % 3 == 0], choose(scores @ weights.T, criterion)
    changes, least = np.linspace(-1, 1, 1001), np.inf
    for objective in range(4):
        tried = np.array([scores @ changed(weights, groups, objective, c).T for c in changes])
        least = abs(changes[choose(tried, criterion) != standing]).min(initial=least)
    found = least_switch(scores, weights, groups, criterion)
    assert (abs(found.change) if found else np.inf) == pytest.approx(least, abs=0.002)
    if found:
        after = changed(weights, groups, found.objective, found.change * (1 + 1e-6))
        assert choose(scores @ after.T, criterion) == found.choice != standing


def test_the_pareto_set_is_that_of_comparing_every_pair():
    scores = np.random.default_rng(0).integers(0, 3, (300, 6)) / 10
    gaps = scores[:, None] - scores
    beaten = ((gaps >= 0).all(axis=2) & (gaps > 0).any(axis=2)).any(axis=0)
    assert pareto(scores).tolist() == (~beaten).tolist()
