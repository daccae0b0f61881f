"""Each year, find every group's best catch limits, then choose among them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats
from fishtargets.decisions.group_choice import Agreement, agree
from fishtargets.studies.reef.economy import Year
from fishtargets.studies.reef.projection import Projection, State, limit_change

_SCAN, _ISLANDS, _MEMBERS = 10_000, 24, 5
_GENERATIONS_A_LIMIT = 40


class Round(NamedTuple):
    """One year: the state it began in, each group's `proposals`, and what came of the choice."""

    state: State
    proposals: Floats
    agreement: Agreement
    limits: Floats
    year: Year
    scores: Floats


def reconcile_years(projection: Projection, weights: Floats) -> Iterator[Round]:
    plan, state = projection.plan, projection.start()
    known = state.limits
    with threadpool_limits(1):
        for stream in np.random.SeedSequence(plan.seed).spawn(plan.years):
            proposals = best_limits(
                projection, state, weights, known, np.random.default_rng(stream)
            )
            agreement = agree(
                np.maximum(projection.worth(state, proposals, weights).T, 0), plan.criterion
            )
            following, year, scores = projection.advance(state, proposals[..., [agreement.choice]])
            yield Round(state, proposals, agreement, following.limits, year, scores[:, 0])
            state, known = following, proposals


def best_limits(
    projection: Projection, state: State, weights: Floats, known: Floats, random: Generator
) -> Floats:
    """A column a group. The search is on square roots, to try small limits more finely."""
    highest = projection.highest(state)

    def limits(points: Floats) -> Floats:
        return highest * points.T.reshape(*highest.shape[:2], -1) ** 2

    tried = np.sqrt(np.minimum(known / highest, 1)).reshape(highest.size, -1).T
    return limits(
        _evolve(lambda points: projection.worth(state, limits(points), weights), tried, random)
    )


def _evolve(worth: Callable[[Floats], Floats], tried: Floats, random: Generator) -> Floats:
    """
    Differential evolution on the unit cube for all the groups at once, a row a point.

    Value has steps and several peaks, so each group has separate islands. Any point is scored for
    every group at no extra cost, and each group keeps the best that anyone found.
    """
    size = tried.shape[1]
    scan = np.vstack([tried, random.random((_SCAN, size))])
    values = worth(scan)
    groups, members = len(values), _MEMBERS * size
    every = np.arange(groups)
    best, best_value = scan[values.argmax(axis=1)], values.max(axis=1)

    # Islands start from the best few, then from ever wider pools.
    pools = np.geomspace(members, len(scan) / 2, _ISLANDS).astype(int)
    ranks = np.concatenate([random.choice(pool, members, replace=False) for pool in pools])
    picked = np.argsort(-values, axis=1, kind="stable")[:, ranks]
    points = scan[picked].reshape(groups * _ISLANDS, members, size)
    value = values[every[:, None], picked].reshape(points.shape[:2])
    island, owner = np.arange(len(points))[:, None], np.repeat(every, _ISLANDS * members)
    for _ in range(_GENERATIONS_A_LIMIT * size):
        leaders = np.argsort(-value, axis=1)[
            island, random.integers(members // 5, size=value.shape)
        ]
        one, other = (points[island, random.integers(members, size=value.shape)] for _ in range(2))
        pull = random.uniform(0.4, 1, (*value.shape, 1))
        moved = points + pull * (points[island, leaders] - points + one - other)
        trials = np.clip(np.where(random.random(points.shape) < 0.9, moved, points), 0, 1)
        values = worth(flat := trials.reshape(-1, size))
        own = values[owner, np.arange(len(flat))].reshape(value.shape)
        points, value = np.where((own >= value)[..., None], trials, points), np.maximum(own, value)
        better = values.max(axis=1) > best_value
        best[better], best_value[better] = (
            flat[values.argmax(axis=1)[better]],
            values.max(axis=1)[better],
        )
    return np.asarray(best)


def mean_value(rounds: Sequence[Round], weights: Floats) -> float:
    return float(np.mean([weights @ each.scores for each in rounds]))


def mean_limit_change(rounds: Sequence[Round]) -> float:
    """The first year's change is from the last catch."""
    return float(np.mean([limit_change(each.state.limits, each.limits) for each in rounds]))
