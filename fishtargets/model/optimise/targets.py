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
from fishtargets.base.errors import bad_input
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.interior_point import unit_effort
from fishtargets.model.optimise.metiers import Optimum, feasible_set, starting_efforts
from fishtargets.model.optimise.uncertainty import DrawnOptima, Factors
from fishtargets.model.profit import equilibrium_derivatives, stock_revenue, total_profit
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


def revenue_shares(fishery: Ensemble, effort: Floats) -> Floats:
    revenue = np.maximum(stock_revenue(fishery, effort)[:, 0], 0)
    shares: Floats = revenue / revenue.sum()
    return shares


def require_profit(fishery: Ensemble, optimum: Optimum) -> None:
    if optimum.profit <= 0 or stock_revenue(fishery, optimum.effort).sum() <= 0:
        raise bad_input(
            "no_profit", "the stocks earn no profit at any effort allowed. Check prices and costs"
        )


def pursue(
    fishery: Ensemble,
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
    region = feasible_set(fishery, spared=fishery.equilibrium(optimum.effort).T > 0)
    shares = revenue_shares(fishery, optimum.effort)
    unit = np.maximum(unit_effort(fishery, region.upper), 1e-100)
    vulnerability = fishery.pressure_slopes[0] * unit
    stocks, metiers = vulnerability.shape
    on_profit, identity = (1 - biomass_weight) / optimum.profit, np.eye(stocks)

    def objective(point: Floats) -> tuple[float, Floats]:
        effort = point[:metiers] * unit
        value = (
            biomass_weight * shares @ point[metiers:] - on_profit * total_profit(fishery, effort)[0]
        )
        slope = -on_profit * equilibrium_derivatives(fishery, effort)[0][0] * unit
        return value, np.r_[slope, biomass_weight * shares]

    def slack(point: Floats) -> Floats:
        pressure = vulnerability @ point[:metiers]
        miss = fishery.settling.depletion(pressure[:, None])[:, 0] / targets - 1
        return np.concatenate(
            [point[metiers:] - miss, point[metiers:] + miss, region.cap[0] - pressure]
        )

    def slack_slopes(point: Floats) -> Floats:
        slope = fishery.settling.slopes(vulnerability @ point[:metiers, None])[1][:, 0] / targets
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
            np.r_[start / unit, abs(fishery.equilibrium(start)[:, 0] / targets - 1)],
            jac=True,
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "ineq", "fun": slack, "jac": slack_slopes},
            options={"maxiter": 1000, "ftol": 1e-10},
        )
        for start in (optimum.effort, *starts)
    ]
    settled = [result for result in found if result.success and slack(result.x).min() > -1e-7]
    if not settled and near is not None:
        return pursue(fishery, optimum, targets, biomass_weight, seed)
    if not settled:
        raise bad_input(
            "not_converged", "the search for efforts that meet the targets did not converge"
        )
    best = min(settled, key=lambda result: result.fun).x[:metiers] * unit
    effort = np.clip(best, region.lower, region.upper)
    depletion = fishery.equilibrium(effort)[:, 0]
    miss, profit = depletion / targets - 1, float(total_profit(fishery, effort)[0])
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
    fishery: Ensemble,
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
        raise bad_input(
            "no_profit", "no draw makes a profit within the limits, so targets cannot be tested"
        )
    found: dict[str, list[Compromise]] = {name: [] for name in tested}
    with threadpool_limits(1):
        for done, draw in enumerate(draws.tolist(), 1):
            own = factors.only(slice(draw, draw + 1)).ensemble(fishery)
            best = replace(optimum, effort=spread.effort[draw], profit=float(spread.profit[draw]))
            for name, (targets, usual) in tested.items():
                found[name].append(pursue(own, best, targets, biomass_weight, near=usual.effort))
            if progress is not None:
                progress("testing targets", done, draws.size)
    return DrawnCompromises(draws, spread.profit[draws], found)
