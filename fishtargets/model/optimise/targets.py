"""
The efforts that come nearest to imposed targets (equation 23 of Pascoe et al. 2015), in the
fishery as given and in each of its draws (their Figures 35 to 40).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.errors import InputError
from fishtargets.model.fishery import Fishery
from fishtargets.model.optimise.metiers import Optimum, feasible_set, starting_efforts
from fishtargets.model.optimise.uncertainty import DrawnOptima, Factors
from fishtargets.model.profit_curves import Curves
from fishtargets.parallel.workers import Progress

DEFAULT_BIOMASS_WEIGHT = 0.6
_STARTS = 5
# The model's own targets are the mean of the draws' optima: the best that fixed ones can know.
OWN_MODEL = "own model"
MOST_TESTED = 1000


class Compromise(NamedTuple):
    """`miss` is each stock's distance from its target, as a signed share of that target."""

    effort: Floats
    depletion: Floats
    profit: float
    miss: Floats
    mean_miss: float


def revenue_shares(fishery: Fishery, effort: Floats) -> Floats:
    revenue = np.maximum(fishery.stock_revenue(effort, fishery.equilibrium(effort)), 0)
    shares: Floats = revenue / revenue.sum()
    return shares


def require_profit(fishery: Fishery, optimum: Optimum) -> None:
    revenue = fishery.stock_revenue(optimum.effort, fishery.equilibrium(optimum.effort))
    if optimum.profit <= 0 or revenue.sum() <= 0:
        raise InputError("the stocks earn no profit at any effort allowed. Check prices and costs")


def pursue(
    fishery: Fishery,
    optimum: Optimum,
    targets: Floats,
    biomass_weight: float,
    seed: int = 0,
    near: Floats | None = None,
) -> Compromise:
    """
    Minimise w Σ share |B - target| / target + (1 - w) (best profit - profit) / best profit.

    Shares are of revenue at the optimum. Bounds and limits still hold. Each absolute value
    becomes an unknown that is held above the deviation on both sides. With an effort that is
    known to be `near`, the search sets out only from that and the optimum.
    """
    require_profit(fishery, optimum)
    curves = Curves(fishery.ensemble)
    region, shares = feasible_set(fishery, curves), revenue_shares(fishery, optimum.effort)
    unit = np.maximum(curves.unit_effort(region.upper), 1e-100)
    vulnerability, (stocks, metiers) = fishery.vulnerability * unit, fishery.catchability.shape
    on_profit, identity = (1 - biomass_weight) / optimum.profit, np.eye(stocks)

    def objective(point: Floats) -> tuple[float, Floats]:
        effort = point[None, :metiers] * unit
        value = biomass_weight * shares @ point[metiers:] - on_profit * curves.profit(effort)[0]
        slope = -on_profit * curves.derivatives(effort)[0][0] * unit
        return value, np.r_[slope, biomass_weight * shares]

    def room(point: Floats) -> Floats:
        pressure = vulnerability @ point[:metiers]
        miss = fishery.model.depletion(pressure) / targets - 1
        return np.concatenate(
            [point[metiers:] - miss, point[metiers:] + miss, region.cap[0] - pressure]
        )

    def room_slopes(point: Floats) -> Floats:
        slope = fishery.model.slopes(vulnerability @ point[:metiers])[1] / targets
        miss = slope[:, None] * vulnerability
        return np.block([[-miss, identity], [miss, identity], [-vulnerability, 0 * identity]])

    bounds = Bounds(
        np.r_[region.lower / unit, np.zeros(stocks)],
        np.r_[region.upper / unit, np.full(stocks, np.inf)],
    )
    starts = starting_efforts(fishery, seed)[:_STARTS] if near is None else [near]
    found = [
        minimize(  # type: ignore[call-overload]
            objective,
            np.r_[start / unit, abs(fishery.equilibrium(start) / targets - 1)],
            jac=True,
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"maxiter": 1000, "ftol": 1e-10},
        )
        for start in (optimum.effort, *starts)
    ]
    settled = [result for result in found if result.success and room(result.x).min() > -1e-7]
    if not settled and near is not None:
        return pursue(fishery, optimum, targets, biomass_weight, seed)
    if not settled:
        raise InputError("the search for efforts that meet the targets did not converge")
    best = min(settled, key=lambda result: result.fun).x[:metiers] * unit
    effort = np.clip(best, region.lower, region.upper)
    depletion = fishery.equilibrium(effort)
    miss, profit = depletion / targets - 1, float(fishery.profit(effort, depletion).sum())
    return Compromise(effort, depletion, profit, miss, float(shares @ abs(miss)))


@dataclass(frozen=True, eq=False)
class DrawnCompromises:
    """For each set of targets, what it gave in each of the `draws`, whose best profit is `best`."""

    draws: Integers
    best: Floats
    found: dict[str, list[Compromise]]

    def of(self, targets: str, figure: str) -> Floats:
        """A row a draw."""
        return np.array([getattr(each, figure) for each in self.found[targets]])

    def profit_gap(self, targets: str) -> Floats:
        """Over the profit under the model's own targets, as a share of the best."""
        return (self.of(targets, "profit") - self.of(OWN_MODEL, "profit")) / self.best


def pursue_draws(
    fishery: Fishery,
    optimum: Optimum,
    factors: Factors,
    spread: DrawnOptima,
    tested: Mapping[str, tuple[Floats, Compromise]],
    biomass_weight: float,
    progress: Progress | None = None,
    most: int = MOST_TESTED,
) -> DrawnCompromises:
    """`tested` has each set of targets, with what it gave in the fishery as given."""
    draws = np.flatnonzero(((spread.profit > 0) & ~spread.unmet)[:most])
    if not draws.size:
        raise InputError("no draw makes a profit within the limits, so targets cannot be tested")
    found: dict[str, list[Compromise]] = {name: [] for name in tested}
    with threadpool_limits(1):
        for done, draw in enumerate(draws.tolist(), 1):
            own = factors.fishery(fishery, draw)
            best = replace(optimum, effort=spread.effort[draw], profit=float(spread.profit[draw]))
            for name, (targets, usual) in tested.items():
                found[name].append(pursue(own, best, targets, biomass_weight, near=usual.effort))
            if progress is not None:
                progress("testing targets", done, draws.size)
    return DrawnCompromises(draws, spread.profit[draws], found)
