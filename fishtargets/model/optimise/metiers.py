"""The efforts that maximise equilibrium profit (equations 6 to 13 of Pascoe et al. 2015)."""

from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.wording import format_number, join_words
from fishtargets.model.fishery import Fishery
from fishtargets.model.optimise.interior_point import FeasibleSet, LocalOptima, maximise_profit
from fishtargets.model.profit_curves import Curves

_RANDOM_MIXES, _SINGLE_METIERS, _SCAN_POINTS, _PEAKS_A_MIX = 8, 6, 400, 3
# No stock yields anything at this pressure.
_RUINOUS_PRESSURE = 40.0


@dataclass(frozen=True, eq=False)
class Optimum:
    """`peaks` holds the efforts of each distinct peak that was found, the highest first."""

    effort: Floats
    profit: float
    limit_value: Floats
    peaks: Floats
    starts: int
    converged: int
    agreeing: int


def solve_static(fishery: Fishery, seed: int = 0) -> Optimum:
    refuse(_impossible_limits(fishery))
    curves, size = Curves(fishery.ensemble), revenue_scale(fishery)
    starts = starting_efforts(fishery, seed)
    many = curves.take(np.zeros(len(starts), dtype=np.int64))
    found = maximise_profit(many, feasible_set(fishery, many), starts, size)
    best = highest(found, size)
    if best is None:
        raise InputError(
            "the solver did not converge, so there is no answer. Check that costs, prices and "
            "catchabilities are in matching units, or narrow the effort bounds"
        )
    order = [row for row in np.argsort(-found.profit) if found.converged[row]]
    distinct = np.r_[True, -np.diff(found.profit[order]) > 1e-7 * size]
    return Optimum(
        effort=found.effort[best],
        profit=float(found.profit[best]),
        limit_value=found.limit_value[best] * (fishery.limit > 0),
        peaks=found.effort[order][distinct],
        starts=len(starts),
        converged=len(order),
        agreeing=int(np.sum(found.profit[order] >= found.profit[best] - 1e-7 * size)),
    )


def highest(found: LocalOptima, size: float) -> int | None:
    """The best converged start, unless one that did not converge had already passed it."""
    best = int(np.argmax(np.where(found.converged, found.profit, -np.inf)))
    trusted = found.converged[best] and found.profit[best] >= found.profit.max() - 1e-7 * size
    return best if trusted else None


def revenue_scale(fishery: Fishery) -> float:
    """Roughly the most that the fishery could earn in a year."""
    curves = Curves(fishery.ensemble)
    region = feasible_set(fishery, curves)
    price = fishery.price * np.max(np.broadcast_to(fishery.price_factor, fishery.earning.shape), 1)
    sustainable = price * fishery.growth * fishery.capacity / 3
    reachable = np.minimum(sustainable, fishery.earning @ region.upper).sum()
    rate, decline = fishery.other_earning
    useful = np.minimum(region.upper, rate / np.maximum(2 * decline, 1e-100))
    other = np.where(decline > 0, rate, np.maximum(rate - fishery.cost, 0)) @ useful
    other += (fishery.cost - fishery.net_cost) @ np.minimum(
        region.upper, curves.unit_effort(region.upper)
    )
    return float(reachable + other + fishery.cost @ region.lower) or 1.0


def feasible_set(fishery: Fishery, curves: Curves) -> FeasibleSet:
    """A variant whose limit cannot be met is held at the least effort allowed."""
    upper, lower = ceiling(fishery), fishery.min_effort
    limited = fishery.limit > 0
    cap = fishery.model.pressure(np.where(limited, fishery.limit, 1))
    cap = np.where(limited, cap, 2 * curves.vulnerability @ upper + 1)
    return FeasibleSet(lower, upper, np.maximum(cap, curves.vulnerability @ lower + 1e-9))


def ceiling(fishery: Fishery) -> Floats:
    """Each métier's upper bound, or an effort past which it can only lose money."""
    vulnerability, (rate, decline) = fishery.vulnerability, fishery.other_earning
    caught = vulnerability > 0
    ruin = _RUINOUS_PRESSURE / np.where(caught, vulnerability, np.inf).min(axis=0)
    spent = np.divide(rate, decline, out=np.zeros_like(rate), where=decline > 0)
    limited = (caught & (fishery.limit > 0)[:, None]).any(axis=0)
    pays_anyway = np.where(decline == 0, rate, 0) > fishery.net_cost
    endless = pays_anyway & ~limited
    refuse(
        f"métier {quote(fishery.metiers[index])} profits from other species at any effort. Give "
        "it max_effort, or other_decline if that is the cause"
        for index in np.flatnonzero(endless & np.isinf(fishery.max_effort))
    )
    useful = np.where(endless, np.inf, np.maximum(ruin, spent))
    return np.clip(useful, fishery.min_effort, fishery.max_effort)


def make_feasible(
    curves: Curves, region: FeasibleSet, effort: Floats, margin: float = 0.02
) -> Floats:
    """Efforts moved towards the lower bounds until they are strictly inside the region."""
    span = region.upper - region.lower
    alone = (region.cap - curves.vulnerability @ region.lower)[..., None] / np.maximum(
        curves.vulnerability, 1e-100
    )
    least = np.minimum(np.minimum(span, alone.min(axis=1)), curves.unit_effort(span))
    extra = np.clip(effort - region.lower, margin * least / span.size, (1 - margin) * span)
    room = region.cap - curves.vulnerability @ region.lower
    used = (curves.pressure(extra) / room).max(axis=1, keepdims=True)
    inside: Floats = region.lower + extra / np.maximum(used / (1 - margin), 1)
    return inside


def starting_efforts(fishery: Fishery, seed: int) -> Floats:
    """The highest peaks along several mixes of the métiers: today's, even, single and random."""
    curves = Curves(fishery.ensemble)
    region = feasible_set(fishery, curves)
    count, span = len(fishery.metiers), region.upper - region.lower
    unit = curves.unit_effort(span)
    mixes = [unit]
    if count > 1:
        random = np.random.default_rng(np.random.SeedSequence(seed))
        singles = np.argsort(-(fishery.earning.sum(axis=0) - fishery.net_cost) * unit)
        mixes += [*(unit * np.eye(count)[singles[:_SINGLE_METIERS]])]
        mixes += [*(unit * random.dirichlet(np.full(count, 0.5), _RANDOM_MIXES))]
        if (fishery.effort > 0).any() and (fishery.effort >= 0).all():
            mixes.append(fishery.effort)
    line = curves.take(np.zeros(_SCAN_POINTS, dtype=np.int64))
    along, starts = feasible_set(fishery, line), []
    for mix in mixes:
        reach = np.divide(span, mix, out=np.zeros(count), where=mix > 0).max()
        scales = np.geomspace(1e-3 / count, max(reach, 1), _SCAN_POINTS)
        efforts = make_feasible(line, along, region.lower + np.outer(scales, mix), 1e-3)
        profit = np.r_[-np.inf, line.profit(efforts), -np.inf]
        tops = np.flatnonzero((profit[1:-1] > profit[:-2]) & (profit[1:-1] >= profit[2:]))
        starts += [*efforts[tops[np.argsort(-profit[tops + 1])][:_PEAKS_A_MIX]]]
    return np.array(starts)


def _impossible_limits(fishery: Fishery) -> list[str]:
    best = fishery.equilibrium(fishery.min_effort)
    problems = []
    for stock in np.flatnonzero(best < fishery.limit - 1e-9):
        culprits = np.flatnonzero(fishery.vulnerability[stock] * fishery.min_effort > 0)
        names = join_words([quote(fishery.metiers[index]) for index in culprits[:8]])
        problems.append(
            f"the limit of {format_number(fishery.limit[stock])} B0 cannot be met: at the least "
            f"effort allowed, {quote(fishery.stocks[stock])} settles at {best[stock]:.3f} B0. "
            f"Allow less effort in {names}, or lower the limit"
        )
    return problems
