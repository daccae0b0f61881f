"""Each year, find every group's best catch limits, then choose among them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats
from fishtargets.base.notices import notice
from fishtargets.decisions.group_choice import Agreement, agree
from fishtargets.studies.reef.model import Year
from fishtargets.studies.reef.projection import CYCLONE_YEARS, Projection, ReefState, limit_change

_SCAN, _ISLANDS, _MEMBERS = 10_000, 24, 5
_GENERATIONS_A_LIMIT = 40
_LONG_VIEW = 5
_FAR = 3
# A stock is near its limit when under this multiple of it.
_NEAR = 1.5
# Profit scores 0 at 1.5 times its benchmark, so under this share the best year would have.
_LOW_BENCHMARK = 2 / 3


class Round(NamedTuple):
    """One year: the state it began in, each group's `proposals`, and what came of the choice."""

    state: ReefState
    proposals: Floats
    agreement: Agreement
    limits: Floats
    year: Year
    scores: Floats


def reconcile_years(projection: Projection, weights: Floats) -> Iterator[Round]:
    plan, state = projection.plan, projection.start()
    known = state.limits
    with threadpool_limits(1):
        for random in np.random.default_rng(plan.seed).spawn(plan.years):
            proposals = best_limits(projection, state, weights, known, random)
            worth = projection.worth(state, proposals, weights).T
            agreement = agree(np.maximum(worth, 0), plan.criterion)
            following, year, scores = projection.advance(state, proposals[..., [agreement.choice]])
            yield Round(state, proposals, agreement, following.limits, year, scores[:, 0])
            state, known = following, proposals


def best_limits(
    projection: Projection, state: ReefState, weights: Floats, known: Floats, random: Generator
) -> Floats:
    """A column a group. The search is on square roots, to try small limits more finely."""
    highest = projection.highest(state)

    def limits(points: Floats) -> Floats:
        return highest * points.T.reshape(*highest.shape[:2], -1) ** 2

    tried = np.sqrt(np.minimum(known / highest, 1)).reshape(highest.size, -1).T
    best = _evolve(lambda points: projection.worth(state, limits(points), weights), tried, random)
    return limits(best)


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
        ranked = np.argsort(-value, axis=1)
        leaders = ranked[island, random.integers(members // 5, size=value.shape)]
        one, other = (points[island, random.integers(members, size=value.shape)] for _ in range(2))
        pull = random.uniform(0.4, 1, (*value.shape, 1))
        moved = points + pull * (points[island, leaders] - points + one - other)
        trials = np.clip(np.where(random.random(points.shape) < 0.9, moved, points), 0, 1)
        values = worth(flat := trials.reshape(-1, size))
        own = values[owner, np.arange(len(flat))].reshape(value.shape)
        points, value = np.where((own >= value)[..., None], trials, points), np.maximum(own, value)
        better = values.max(axis=1) > best_value
        best[better] = flat[values.argmax(axis=1)[better]]
        best_value[better] = values.max(axis=1)[better]
    return np.asarray(best)


def mean_value(rounds: Sequence[Round], weights: Floats) -> float:
    return float(np.mean([weights @ each.scores for each in rounds]))


def mean_limit_change(rounds: Sequence[Round]) -> float:
    """The first year's change is from the last catch."""
    return float(np.mean([limit_change(each.state.limits, each.limits) for each in rounds]))


def doubts(projection: Projection, rounds: Sequence[Round]) -> list[str]:
    return [*_of_settings(projection), *_of_stocks(projection, rounds)]


def _of_settings(projection: Projection) -> Iterator[str]:
    plan, reef = projection.plan, projection.reef
    if plan.change_penalty and plan.horizon < _LONG_VIEW:
        yield notice("penalty_with_short_horizon", years=_LONG_VIEW)
    if plan.cyclone and plan.years <= CYCLONE_YEARS.start:
        yield notice("cyclone_too_late", year=CYCLONE_YEARS.start + 1)
    if plan.cyclone and (reef.cyclone == 1).all():
        yield notice("cyclone_unused")
    highest = max(year.profit[0, 0] for year in projection.history[: len(reef.past)])
    if (share := projection.scorer.best.profit[0, 0] / highest) < _LOW_BENCHMARK:
        yield notice("benchmark_below_profit", share=share)
    accepted, record = projection.scorer.values.accepted_limit, reef.catch.sum(axis=(0, 1, 2)).max()
    if not record / _FAR <= accepted <= record * _FAR:
        yield notice("accepted_limit_far", accepted=accepted, highest=record)


def _of_stocks(projection: Projection, rounds: Sequence[Round]) -> Iterator[str]:
    reef, scorer = projection.reef, projection.scorer
    paths = np.array([reef.depletion(each.year.fished.biomass)[:, 0] for each in rounds]).T
    highest = np.max([each.limits.sum(axis=(1, 2)) for each in rounds], axis=0)
    records, floor = scorer.best.catch[:, 0], scorer.values.collapse
    first_year = reef.first_year + len(projection.history)
    for name, path, limit, record in zip(reef.stocks, paths, highest, records, strict=True):
        facts = {"stock": name, "depletion": path.min(), "year": first_year + int(path.argmin())}
        if path.min() < floor - 1e-6:
            yield notice("stock_falls_below_limit", **facts)
        elif path.min() < _NEAR * floor:
            yield notice("stock_nears_limit", **facts, limit=floor)
        if limit > _FAR * record:
            yield notice("limit_far_above_catches", stock=name, limit=limit, highest=record)
