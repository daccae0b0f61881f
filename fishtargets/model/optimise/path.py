"""
The path of effort with the greatest present value (equations 17 to 19 of Pascoe et al. 2015),
within the bounds on effort and biomass that a scenario sets.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import Problem, bad_input, must_be, problem, quote, refuse
from fishtargets.base.settings import Checked, number, setting, unknown_keys
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.metiers import (
    Optimum,
    ceiling,
    revenue_scale,
    solve_static,
    unfished_rates,
)
from fishtargets.model.optimise.steps import planned_depletion, planned_fished
from fishtargets.model.profit import discount_factors, total_profit, yearly_slopes
from fishtargets.model.simulate import MID_YEAR, REMNANT

MOST_UNKNOWNS = 20_000
_ROUNDS, _MORE_STARTS = 40, 6
_FEASIBLE, _STATIONARY = 1e-6, 1e-5
# Years that count for less than this are scaled as if they counted for this much.
_LEAST_WEIGHT = 1e-8


@dataclass(frozen=True, kw_only=True)
class Scenario(Checked):
    """
    `effort_floor` is one effort for every métier, or a table by métier or fleet. `cost` is such a
    table of the whole cost of a unit of effort, for those whose cost is not as in the fishery.
    """

    discount_rate: float = setting(0.05, 0, 0.5)
    horizon: int = setting(100, 1, 500, whole=True)
    constant_after: int = setting(20, 1, 500, whole=True)
    yearly_change: float | None = setting(None, 0.001, 1)
    rebuild_years: int = setting(20, 1, 500, whole=True)
    effort_floor: float | str | Mapping[str, float] = 0
    effort_bounds: bool = setting(True)
    biomass_scale: float = setting(1.0, 0.01, 100)
    static_effort: bool = setting(False)
    as_published: bool = setting(False)
    cost: Mapping[str, float] | None = None

    def applied(self, fishery: Ensemble) -> Ensemble:
        """The fishery with this scenario's costs and starting biomass."""
        fishery = replace(fishery, depletion=fishery.depletion * self.biomass_scale)
        if self.cost is None:
            return fishery
        if not isinstance(self.cost, Mapping):
            raise must_be("cost", "a table by métier or fleet, such as { Trawl = 900 }", self.cost)
        cost = _by_metier("cost", self.cost, fishery, fishery.cost[:, 0])
        return replace(fishery, cost=cost[:, None])

    @property
    def timing(self) -> float:
        return 0.0 if self.as_published else MID_YEAR

    @property
    def free_years(self) -> int:
        return min(self.constant_after, self.horizon)

    @property
    def discount(self) -> Floats:
        return discount_factors(self.horizon, self.discount_rate)

    def held(self, effort: Floats) -> Floats:
        """The free years' efforts, with the last held until the horizon."""
        return effort[np.minimum(np.arange(self.horizon), self.free_years - 1)]

    def bounds(self, fishery: Ensemble) -> tuple[Floats, Floats]:
        """The least and greatest effort that each métier can have in each free year."""
        lower, upper = self._floors(fishery), np.full(len(fishery.metiers), np.inf)
        if self.effort_bounds:
            lower, upper = np.maximum(lower, fishery.min_effort), fishery.max_effort
        years = np.arange(1, self.free_years + 1)[:, None]
        lower, upper = lower + 0 * years, upper + 0 * years
        if self.yearly_change is not None:
            if np.isnan(fishery.effort).any():
                raise bad_input(
                    "effort_needed", "yearly_change needs today's effort for every métier"
                )
            lower = np.maximum(lower, fishery.effort.T * max(1 - self.yearly_change, 0) ** years)
            rise = np.exp(np.minimum(np.log1p(self.yearly_change) * years, 200))
            upper = np.minimum(upper, fishery.effort.T * rise)
        refuse(
            problem(
                "impossible_bounds",
                f"métier {quote(fishery.metiers[index])}: no effort meets its bounds, "
                "effort_floor and yearly_change together. It must be at least "
                f"{lower[0, index]:,.6g} and at most {upper[0, index]:,.6g}",
                metier=fishery.metiers[index],
            )
            for index in np.flatnonzero((lower > upper).any(axis=0))
        )
        return lower, upper

    def _floors(self, fishery: Ensemble) -> Floats:
        floor = self.effort_floor
        if not isinstance(floor, Mapping):
            return np.full(len(fishery.metiers), number("effort_floor", floor))
        return _by_metier("effort_floor", floor, fishery, np.zeros(len(fishery.metiers)))

    def least_depletion(self, fishery: Ensemble) -> Floats:
        """
        The floor under each stock in each year. One that starts below its limit must reach it
        within `rebuild_years`, and meanwhile may fall only as far as the bounds force it to.
        """
        start, limit = fishery.depletion.T, fishery.limit.T
        gentlest = planned_depletion(fishery, self.held(self.bounds(fishery)[0]), self.timing)
        years = np.arange(self.horizon + 1)[:, None]
        rebuilding = (start < limit) & (years < self.rebuild_years)
        floor = np.where(rebuilding, np.clip(gentlest, 0, start), limit)
        refuse(_out_of_reach(fishery, gentlest, floor))
        return floor


def _by_metier(name: str, table: Mapping[str, float], fishery: Ensemble, rest: Floats) -> Floats:
    refuse(
        unknown_keys(table, dict.fromkeys((*fishery.metiers, *fishery.fleets)), "métier or fleet")
    )
    each = zip(fishery.metiers, fishery.fleets, rest, strict=True)
    return np.array([number(name, table.get(m, table.get(f, other))) for m, f, other in each])


def _out_of_reach(fishery: Ensemble, gentlest: Floats, floor: Floats) -> Iterable[Problem]:
    short = gentlest < floor - 1e-9
    for stock in np.flatnonzero(short.any(axis=0)):
        year, limit = short[:, stock].argmax(), fishery.limit[stock, 0]
        yield problem(
            "limit_out_of_reach",
            f"the limit of {limit:g} B0 cannot be met: at the least effort allowed, "
            f"{quote(fishery.stocks[stock])} is at {max(gentlest[year, stock], 0):.3f} B0 after "
            f"{year} years. Allow less effort, raise rebuild_years or lower the limit",
            stock=fishery.stocks[stock],
            limit=limit,
        )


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
    path = planned_depletion(fishery, effort, scenario.timing)
    exposed = planned_fished(fishery, effort, path, scenario.timing)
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
        path = planned_depletion(self.fishery, effort, self.scenario.timing)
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
        exposed = planned_fished(self.fishery, effort, path, timing)
        value = float(discount @ total_profit(self.fishery, effort.T, exposed.T))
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
    depletion, alive = planned_fished(fishery, effort, path, timing), path[:-1] > REMNANT
    in_effort, in_stock = yearly_slopes(fishery, effort.T, depletion.T)
    mortality, income = effort @ fishery.catchability.T, (discount * in_stock).T
    renewal = fishery.growth.T * fishery.model.surplus_slope(np.maximum(path[:-1], REMNANT))
    catch_rate = depletion
    survives: Floats | float = 1.0
    when: Floats | float = timing
    if fishery.elasticity is not None:
        multiple = np.transpose(fishery.catchability_at(depletion.T))
        # The catch's slope in the depletion fished, which is no longer F itself.
        catch_rate, mortality = depletion * multiple, fishery.elasticity.T * mortality * multiple
        # A year that takes all there is has a catch that the stock sets, and not the effort.
        survives = (path[1:] > 0).astype(float)
        when = np.where(survives, timing, 1)
    damping = survives + when * mortality
    exposed = alive * (1 + when * renewal) / damping
    carried = alive * (1 + renewal) - mortality * exposed
    worth = reward.copy()
    worth[:-1] += income * exposed
    for year in range(len(effort) - 1, 0, -1):
        worth[year] += carried[year] * worth[year + 1]
    harm = catch_rate * (survives * worth[1:] + when * income) / damping
    return (discount * in_effort).T - harm @ fishery.catchability
