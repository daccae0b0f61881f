"""The efforts that maximise equilibrium profit (equations 6 to 13 of Pascoe et al. 2015)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.errors import Problem, bad_input, problem, quote, refuse
from fishtargets.base.settings import unknown_keys
from fishtargets.base.wording import format_number, join_words, name_some
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.interior_point import (
    FeasibleSet,
    LocalOptima,
    maximise_profit,
    unit_effort,
)
from fishtargets.model.profit import stock_values, total_profit

_RANDOM_MIXES, _SINGLE_METIERS, _SCAN_POINTS, _PEAKS_A_MIX = 8, 6, 400, 3
# No stock yields anything at this pressure.
_RUINOUS_PRESSURE = 40.0
# A stock that can collapse is held this share short of the pressure at which it would.
_SHORT_OF_COLLAPSE = 1e-4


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


def solve_static(fishery: Ensemble, seed: int = 0) -> Optimum:
    refuse(_impossible_limits(fishery))
    size, starts = revenue_scale(fishery), starting_efforts(fishery, seed)
    region = feasible_set(fishery, spared=fishery.equilibrium(starts.T).T > 0)
    found = maximise_profit(fishery, region, starts, size)
    best = highest(found, size)
    if best is None:
        raise bad_input(
            "not_converged",
            "the solver did not converge, so there is no answer. Check that costs, prices and "
            "catchabilities are in matching units, or narrow the effort bounds",
        )
    order = [row for row in np.argsort(-found.profit) if found.converged[row]]
    distinct = np.r_[True, -np.diff(found.profit[order]) > 1e-7 * size]
    return Optimum(
        effort=found.effort[best],
        profit=float(found.profit[best]),
        limit_value=found.limit_value[best] * ((fishery.limit > 0) | _can_collapse(fishery))[:, 0],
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


def unfished_rates(fishery: Ensemble) -> Floats:
    """By stock and métier: the net revenue from the first unit of effort, at today's prices."""
    fishery = fishery if fishery.flexibility is None else replace(fishery, flexibility=None)
    return stock_values(fishery, np.zeros(len(fishery.metiers))) * fishery.fleet_net_earning


def _other_species(fishery: Ensemble) -> tuple[Floats, Floats, Floats]:
    """By métier, in net revenue: their rate and its decline, and the rate with no dynamics."""
    terms = fishery.other_rate, fishery.other_decline, fishery.steady_earning
    rate, decline, steady = ((fishery.net_share * each)[:, 0] for each in terms)
    return rate, decline, steady


def revenue_scale(fishery: Ensemble) -> float:
    """Roughly the most that the fishery could earn in a year."""
    region, cost = feasible_set(fishery), fishery.cost[:, 0]
    sustainable = (fishery.earning / fishery.vulnerability)[:, 0] / 3
    reachable = np.minimum(sustainable, abs(unfished_rates(fishery)) @ region.upper).sum()
    rate, decline, steady = _other_species(fishery)
    useful = np.minimum(region.upper, rate / np.maximum(2 * decline, 1e-100))
    other = np.where(decline > 0, rate, np.maximum(rate - cost, 0)) @ useful
    other += steady @ np.minimum(region.upper, unit_effort(fishery, region.upper))
    return float(reachable + other + cost @ region.lower) or 1.0


def feasible_set(
    fishery: Ensemble, draws: Ensemble | None = None, spared: Flags | bool = False
) -> FeasibleSet:
    """
    Of the fishery or its `draws`. One that cannot meet a limit is held at the least effort.

    Profit drops by a step where a stock collapses, which no climb can follow. So the stocks that a
    start has `spared` are kept from collapse even if they have no limit.
    """
    upper, lower, limit = ceiling(fishery), fishery.min_effort, fishery.limit
    draws = draws or fishery
    slopes = draws.pressure_slopes
    cap = draws.settling.pressure(np.where(limit > 0, limit, 1)).T
    cap = np.where(limit.T > 0, cap, 2 * slopes @ upper + 1)
    if draws.elasticity is not None:
        edge = collapse_cap(draws).T
        cap = np.where((limit.T > 0) | (spared & (edge > slopes @ lower)), np.fmin(cap, edge), cap)
    return FeasibleSet(lower, upper, np.maximum(cap, slopes @ lower + 1e-9))


def collapse_cap(fishery: Ensemble) -> Floats:
    """The most pressure that does not collapse each stock; infinite if it only dwindles."""
    most = (1 - _SHORT_OF_COLLAPSE) * fishery.settling.pressure(0 * fishery.limit)
    return np.where(_can_collapse(fishery), most, np.inf)


def _can_collapse(fishery: Ensemble) -> Flags:
    return np.zeros((1, 1), dtype=bool) if fishery.elasticity is None else fishery.elasticity < 1


def ceiling(fishery: Ensemble) -> Floats:
    """Each métier's upper bound, or an effort past which it can only lose money."""
    vulnerability, (rate, decline, steady) = fishery.pressure_slopes[0], _other_species(fishery)
    caught = vulnerability > 0
    ruin = _RUINOUS_PRESSURE / np.where(caught, vulnerability, np.inf).min(axis=0)
    spent = np.divide(rate, decline, out=np.zeros_like(rate), where=decline > 0)
    limited = (caught & (fishery.limit > 0)).any(axis=0)
    pays_anyway = np.where(decline == 0, rate, 0) > fishery.cost[:, 0] - steady
    endless = pays_anyway & ~limited
    refuse(
        problem(
            "endless_profit",
            f"métier {quote(name)} profits from other species at any effort. Give it max_effort, "
            "or other_decline if that is the cause",
            metier=name,
        )
        for name in np.array(fishery.metiers)[endless & np.isinf(fishery.max_effort)].tolist()
    )
    useful = np.where(endless, np.inf, np.maximum(ruin, spent))
    return np.clip(useful, fishery.min_effort, fishery.max_effort)


def make_feasible(
    ensemble: Ensemble, region: FeasibleSet, effort: Floats, margin: float = 0.02
) -> Floats:
    """Efforts moved towards the lower bounds until they are strictly inside the region."""
    span = region.upper - region.lower
    room = region.cap - ensemble.pressure_slopes @ region.lower
    alone = room[..., None] / np.maximum(ensemble.pressure_slopes, 1e-100)
    least = np.minimum(np.minimum(span, alone.min(axis=1)), unit_effort(ensemble, span))
    extra = np.clip(effort - region.lower, margin * least / span.size, (1 - margin) * span)
    used = (ensemble.pressure(extra.T).T / room).max(axis=1, keepdims=True)
    inside: Floats = region.lower + extra / np.maximum(used / (1 - margin), 1)
    return inside


def starting_efforts(fishery: Ensemble, seed: int) -> Floats:
    """The highest peaks along several mixes of the métiers: today's, even, single and random."""
    region, today = feasible_set(fishery), fishery.effort[:, 0]
    count, span = len(fishery.metiers), region.upper - region.lower
    unit = unit_effort(fishery, span)
    mixes = [unit]
    if count > 1:
        random = np.random.default_rng(np.random.SeedSequence(seed))
        rates = unfished_rates(fishery).sum(axis=0) + _other_species(fishery)[2]
        singles = np.argsort((fishery.cost[:, 0] - rates) * unit)
        mixes += [*(unit * np.eye(count)[singles[:_SINGLE_METIERS]])]
        mixes += [*(unit * random.dirichlet(np.full(count, 0.5), _RANDOM_MIXES))]
        if (today > 0).any() and (today >= 0).all():
            mixes.append(today)
    starts = []
    for mix in mixes:
        reach = np.divide(span, mix, out=np.zeros(count), where=mix > 0).max()
        scales = np.geomspace(1e-3 / count, max(reach, 1), _SCAN_POINTS)
        efforts = make_feasible(fishery, region, region.lower + np.outer(scales, mix), 1e-3)
        profit = np.r_[-np.inf, total_profit(fishery, efforts.T), -np.inf]
        tops = np.flatnonzero((profit[1:-1] > profit[:-2]) & (profit[1:-1] >= profit[2:]))
        starts += [*efforts[tops[np.argsort(-profit[tops + 1])][:_PEAKS_A_MIX]]]
    return np.array(starts)


def for_owners(fishery: Ensemble, owners: Sequence[str]) -> Ensemble:
    """Only these fleets' or métiers' profit counts. The rest keep today's effort."""
    names, today = dict.fromkeys((*fishery.fleets, *fishery.metiers)), fishery.effort[:, 0]
    refuse(unknown_keys(owners, names, "fleet or métier"))
    chosen = np.isin(fishery.fleets, owners) | np.isin(fishery.metiers, owners)
    if unknown := np.array(fishery.metiers)[~chosen & np.isnan(today)].tolist():
        text = f"profit_of needs today's effort for {name_some(unknown)}, to hold it there"
        raise bad_input("effort_needed", text, metiers=unknown)
    return replace(
        fishery,
        cost=fishery.cost * chosen[:, None],
        fuel_cost=fishery.fuel_cost * chosen,
        net_share=fishery.net_share * chosen[:, None],
        min_effort=np.where(chosen, fishery.min_effort, today),
        max_effort=np.where(chosen, fishery.max_effort, today),
    )


def _impossible_limits(fishery: Ensemble) -> Iterator[Problem]:
    best, limit = fishery.equilibrium(fishery.min_effort)[:, 0], fishery.limit[:, 0]
    for stock in np.flatnonzero(best < limit - 1e-9):
        culprits = np.flatnonzero(fishery.fleet_vulnerability[stock] * fishery.min_effort > 0)
        names = join_words([quote(fishery.metiers[index]) for index in culprits[:8]])
        yield problem(
            "limit_out_of_reach",
            f"the limit of {format_number(limit[stock])} B0 cannot be met: at the least "
            f"effort allowed, {quote(fishery.stocks[stock])} settles at {best[stock]:.3f} B0. "
            f"Allow less effort in {names}, or lower the limit",
            stock=fishery.stocks[stock],
            limit=limit[stock],
        )
