"""The path of effort with the greatest present value (equations 17 to 19 of Pascoe et al. 2015)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.model.fishery import Fishery
from fishtargets.model.optimise.metiers import Optimum, ceiling, revenue_scale, solve_static
from fishtargets.model.optimise.scenario import Scenario
from fishtargets.model.simulate import REMNANT, fished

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


def solve_dynamic(fishery: Fishery, scenario: Scenario, static: Optimum, seed: int = 0) -> Path:
    """From the static optimum and the least effort allowed, and from more if those disagree."""
    refuse(_unfit(fishery, scenario))
    if scenario.cost is not None:
        fishery = scenario.costed(fishery)
        static = solve_static(fishery, seed)
    if scenario.static_effort:
        return _follow(fishery, scenario, np.tile(static.effort, (scenario.free_years, 1)))
    problem = AugmentedLagrangian(fishery, scenario)
    random = np.random.default_rng(np.random.SeedSequence(seed))
    uneven = random.exponential(1, (_MORE_STARTS, scenario.free_years, 1)) * static.effort
    paths, several = [], False
    for starts in ((static.effort, 0 * static.effort), uneven):
        # Threads only slow the solver's small matrices.
        with threadpool_limits(1):
            found = [problem.solve(start) for start in starts]
        paths += [_follow(fishery, scenario, effort) for effort in found if effort is not None]
        values = [path.present_value for path in paths]
        several = len(paths) > 1 and np.ptp(values) > 1e-4 * problem.size
        if len(paths) > 1 and not several:
            break
    if not paths:
        raise InputError(
            "the dynamic solver did not converge, so there is no answer. Try a smaller "
            "constant_after or horizon, or bounds on effort"
        )
    return replace(max(paths, key=lambda path: path.present_value), several_peaks=bool(several))


def _unfit(fishery: Fishery, scenario: Scenario) -> list[str]:
    problems = [
        f"stock {quote(name)}: a dynamic solve needs its biomass or current_depletion"
        for name, biomass in zip(fishery.stocks, fishery.biomass, strict=True)
        if np.isnan(biomass)
    ] + [
        f"stock {quote(name)}: yearly steps are unstable with a growth of 2 or more"
        for name, growth in zip(fishery.stocks, fishery.growth, strict=True)
        if growth >= 2
    ]
    if scenario.free_years * len(fishery.metiers) > MOST_UNKNOWNS:
        problems.append(f"métiers times constant_after must be at most {MOST_UNKNOWNS:,}")
    return problems


def _follow(fishery: Fishery, scenario: Scenario, free: Floats) -> Path:
    effort = scenario.held(free)
    path = fishery.project(scenario.start(fishery), effort, scenario.timing)
    exposed = fished(path, scenario.timing)
    value = present_value(fishery, effort, exposed, scenario.discount)
    return Path(effort, np.maximum(path, 0), exposed, value)


class AugmentedLagrangian:
    """
    An augmented Lagrangian for the limits on biomass and on yearly change, under L-BFGS-B.

    Unknowns are scaled so that distant, heavily discounted years converge with the first ones.
    """

    def __init__(self, fishery: Fishery, scenario: Scenario) -> None:
        self.fishery, self.scenario = fishery, scenario
        self.discount, self.start = scenario.discount, scenario.start(fishery)
        self.floor, self.size = scenario.least_depletion(fishery), revenue_scale(fishery)
        self.lower, self.upper = scenario.bounds(fishery)
        years = scenario.free_years
        self.weight = np.maximum(self.discount, _LEAST_WEIGHT)[:, None]
        counted = np.r_[self.weight[: years - 1, 0], 4 * self.weight[years - 1 :].sum()]
        curvature = (fishery.earning * fishery.catchability).sum(
            axis=0
        ) + 2 * fishery.other_earning[1]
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
        path = self.fishery.project(self.start, effort, self.scenario.timing)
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
        value = present_value(self.fishery, effort, fished(path, timing), discount)
        weighted = []
        for multiplier, violation in zip(multipliers, violations, strict=True):
            shifted = np.maximum(multiplier + penalty * violation, 0)
            weighted.append(self.weight[: len(violation)] * shifted)
            value -= (weighted[-1] * shifted).sum() / (2 * penalty)
        reward = np.vstack([0 * self.start, weighted[0]])
        yearly = value_gradient(self.fishery, path, effort, discount, reward, timing)
        years = self.scenario.free_years
        gradient = np.vstack([yearly[: years - 1], yearly[years - 1 :].sum(axis=0)])
        if (change := self.scenario.yearly_change) is not None:
            rising, falling = weighted[1] / self.unit, weighted[2] / self.unit
            gradient[1:] += falling - rising
            gradient[:-1] += (1 + change) * rising - (1 - change) * falling
        return -value, -(gradient * self.scale).ravel()


def present_value(fishery: Fishery, effort: Floats, depletion: Floats, discount: Floats) -> float:
    return float(discount @ fishery.profit(effort, depletion).sum(axis=1))


def value_gradient(
    fishery: Fishery, path: Floats, effort: Floats, discount: Floats, reward: Floats, timing: float
) -> Floats:
    """
    The gradient in effort of present value plus the sum of `reward` x `path`, by the adjoint:
    one pass backwards finds what a little more of each stock is worth in each year.
    """
    depletion, alive = fished(path, timing), path[:-1] > REMNANT
    earning, (rate, decline) = fishery.earning, fishery.other_earning
    mortality, income = effort @ fishery.catchability.T, discount[:, None] * (effort @ earning.T)
    renewal = fishery.growth * fishery.model.surplus_slope(np.maximum(path[:-1], REMNANT))
    exposed = alive * (1 + timing * renewal) / (1 + timing * mortality)
    carried = alive * (1 + renewal) - mortality * exposed
    worth = reward.copy()
    worth[:-1] += income * exposed
    for year in range(len(effort) - 1, 0, -1):
        worth[year] += carried[year] * worth[year + 1]
    other = (rate > decline * effort) * (rate - 2 * decline * effort)
    direct = discount[:, None] * (depletion @ earning + other - fishery.net_cost)
    harm = depletion * (worth[1:] + timing * income) / (1 + timing * mortality)
    return direct - harm @ fishery.catchability
