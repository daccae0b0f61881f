"""The path of effort with the greatest present value (equations 17 to 19 of Pascoe et al. 2015)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import Problem, bad_input, problem, quote, refuse
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.metiers import (
    Optimum,
    ceiling,
    revenue_scale,
    solve_static,
    unfished_rates,
)
from fishtargets.model.optimise.scenario import Scenario
from fishtargets.model.profit import (
    total_profit,
    yearly_slopes,
)
from fishtargets.model.simulate import REMNANT, fished, planned_path

MOST_UNKNOWNS = 20_000
_ROUNDS, _MORE_STARTS = 40, 6
_FEASIBLE, _STATIONARY = 1e-6, 1e-5
# Years that count for less than this are scaled as if they counted for this much.
_LEAST_WEIGHT = 1e-8


@dataclass(frozen=True, eq=False)
class Path:
    """`effort` and `fished` have a row a year. `depletion` has one more, for the very end."""

    effort: Floats
    depletion: Floats
    fished: Floats
    present_value: float
    several_peaks: bool = False


def solve_dynamic(fishery: Ensemble, scenario: Scenario, static: Optimum, seed: int = 0) -> Path:
    """From the static optimum and the least effort allowed, and from more if those disagree."""
    refuse(_unfit(fishery, scenario))
    fishery = scenario.applied(fishery)
    if scenario.cost is not None:
        static = solve_static(fishery, seed)
    if scenario.static_effort:
        return _follow(fishery, scenario, np.tile(static.effort, (scenario.free_years, 1)))
    solver = AugmentedLagrangian(fishery, scenario)
    random = np.random.default_rng(np.random.SeedSequence(seed))
    uneven = random.exponential(1, (_MORE_STARTS, scenario.free_years, 1)) * static.effort
    paths, several = [], False
    for starts in ((static.effort, 0 * static.effort), uneven):
        # Threads only slow the solver's small matrices.
        with threadpool_limits(1):
            found = [solver.solve(start) for start in starts]
        paths += [_follow(fishery, scenario, effort) for effort in found if effort is not None]
        values = [path.present_value for path in paths]
        several = len(paths) > 1 and np.ptp(values) > 1e-4 * solver.size
        if len(paths) > 1 and not several:
            break
    if not paths:
        raise bad_input(
            "not_converged",
            "the dynamic solver did not converge, so there is no answer. Try a smaller "
            "constant_after or horizon, or bounds on effort",
        )
    return replace(max(paths, key=lambda path: path.present_value), several_peaks=bool(several))


def _unfit(fishery: Ensemble, scenario: Scenario) -> Iterator[Problem]:
    stocks = np.array(fishery.stocks)
    for name in stocks[np.isnan(fishery.depletion[:, 0])].tolist():
        text = f"stock {quote(name)}: a dynamic solve needs its biomass or current_depletion"
        yield problem("biomass_needed", text, stock=name)
    for name in stocks[fishery.growth[:, 0] >= 2].tolist():
        text = f"stock {quote(name)}: yearly steps are unstable with a growth of 2 or more"
        yield problem("growth_too_fast", text, stock=name)
    if scenario.free_years * len(fishery.metiers) > MOST_UNKNOWNS:
        text = f"métiers times constant_after must be at most {MOST_UNKNOWNS:,}"
        yield problem("too_large", text, most=MOST_UNKNOWNS)


def _follow(fishery: Ensemble, scenario: Scenario, free: Floats) -> Path:
    effort = scenario.held(free)
    path = planned_path(fishery, effort, scenario.timing)
    exposed = fished(path, scenario.timing)
    value = float(scenario.discount @ total_profit(fishery, effort.T, exposed.T))
    return Path(effort, np.maximum(path, 0), exposed, value)


class AugmentedLagrangian:
    """
    An augmented Lagrangian for the limits on biomass and on yearly change, under L-BFGS-B.

    Unknowns are scaled so that distant, heavily discounted years converge with the first ones.
    """

    def __init__(self, fishery: Ensemble, scenario: Scenario) -> None:
        self.fishery, self.scenario = fishery, scenario
        self.discount = scenario.discount
        self.floor, self.size = scenario.least_depletion(fishery), revenue_scale(fishery)
        self.lower, self.upper = scenario.bounds(fishery)
        years = scenario.free_years
        self.weight = np.maximum(self.discount, _LEAST_WEIGHT)[:, None]
        counted = np.r_[self.weight[: years - 1, 0], 4 * self.weight[years - 1 :].sum()]
        curvature = (unfished_rates(fishery) * fishery.catchability).sum(axis=0)
        curvature += 2 * (fishery.net_share * fishery.other_decline)[:, 0]
        natural = np.sqrt(self.size / np.maximum(curvature, 1e-100))
        self.unit = np.where(curvature > 0, natural, np.maximum(ceiling(fishery), 1))
        self.scale = self.unit / np.sqrt(counted)[:, None]

    def solve(self, start: Floats) -> Floats | None:
        """The free years' efforts, or None if they did not converge."""
        lower, upper = (self.lower / self.scale).ravel(), (self.upper / self.scale).ravel()
        point = np.clip((start / self.scale).ravel(), lower, upper)
        multipliers = [0 * violation for violation in self._violations(point)[2]]
        penalty, last = 30.0, np.inf
        for _ in range(_ROUNDS):
            result = minimize(
                self.objective,
                point,
                args=(multipliers, penalty),
                jac=True,
                method="L-BFGS-B",
                bounds=Bounds(lower, upper),
                options={"maxiter": 3000, "maxcor": 20, "ftol": 1e-15, "gtol": _STATIONARY / 10},
            )
            point = result.x
            pairs = list(zip(multipliers, self._violations(point)[2], strict=True))
            error = max(
                abs(np.maximum(violation, -p / penalty)).max(initial=0) for p, violation in pairs
            )
            slope = abs(np.clip(point - result.jac, lower, upper) - point).max()
            if error <= _FEASIBLE and slope <= _STATIONARY:
                effort: Floats = point.reshape(self.scale.shape) * self.scale
                return np.clip(effort, self.lower, self.upper)
            multipliers = [
                np.maximum(multiplier + penalty * violation, 0) for multiplier, violation in pairs
            ]
            if error > max(last / 4, _FEASIBLE):
                penalty = min(5 * penalty, 1e8)
            last = error
        return None

    def _violations(self, point: Floats) -> tuple[Floats, Floats, list[Floats]]:
        """Effort, depletion, and how far each kind of constraint is broken."""
        free = point.reshape(self.scale.shape) * self.scale
        effort = self.scenario.held(free)
        path = planned_path(self.fishery, effort, self.scenario.timing)
        violations = [self.floor[1:] - path[1:]]
        if (change := self.scenario.yearly_change) is not None:
            before, after = free[:-1] / self.unit, free[1:] / self.unit
            violations += [after - (1 + change) * before, (1 - change) * before - after]
        return effort, path, violations

    def objective(
        self, point: Floats, multipliers: list[Floats], penalty: float
    ) -> tuple[float, Floats]:
        effort, path, violations = self._violations(point)
        timing, discount = self.scenario.timing, self.discount / self.size
        value = float(discount @ total_profit(self.fishery, effort.T, fished(path, timing).T))
        weighted = []
        for multiplier, violation in zip(multipliers, violations, strict=True):
            shifted = np.maximum(multiplier + penalty * violation, 0)
            weighted.append(self.weight[: len(violation)] * shifted)
            value -= (weighted[-1] * shifted).sum() / (2 * penalty)
        reward = np.vstack([0 * path[0], weighted[0]])
        yearly = value_gradient(self.fishery, path, effort, discount, reward, timing)
        years = self.scenario.free_years
        gradient = np.vstack([yearly[: years - 1], yearly[years - 1 :].sum(axis=0)])
        if (change := self.scenario.yearly_change) is not None:
            rising, falling = weighted[1] / self.unit, weighted[2] / self.unit
            gradient[1:] += falling - rising
            gradient[:-1] += (1 + change) * rising - (1 - change) * falling
        return -value, -(gradient * self.scale).ravel()


def value_gradient(
    fishery: Ensemble, path: Floats, effort: Floats, discount: Floats, reward: Floats, timing: float
) -> Floats:
    """
    The gradient in effort of present value plus the sum of `reward` x `path`, by the adjoint:
    one pass backwards finds what a little more of each stock is worth in each year.
    """
    depletion, alive = fished(path, timing), path[:-1] > REMNANT
    in_effort, in_stock = yearly_slopes(fishery, effort.T, depletion.T)
    mortality, income = effort @ fishery.catchability.T, (discount * in_stock).T
    renewal = fishery.growth.T * fishery.model.surplus_slope(np.maximum(path[:-1], REMNANT))
    exposed = alive * (1 + timing * renewal) / (1 + timing * mortality)
    carried = alive * (1 + renewal) - mortality * exposed
    worth = reward.copy()
    worth[:-1] += income * exposed
    for year in range(len(effort) - 1, 0, -1):
        worth[year] += carried[year] * worth[year + 1]
    harm = depletion * (worth[1:] + timing * income) / (1 + timing * mortality)
    return (discount * in_effort).T - harm @ fishery.catchability
