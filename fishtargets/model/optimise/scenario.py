"""The settings of a dynamic solve, and the bounds on effort and biomass that follow from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import Problem, bad_input, must_be, problem, quote, refuse
from fishtargets.base.settings import Checked, number, setting, unknown_keys
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import discount_factors
from fishtargets.model.simulate import MID_YEAR, planned_path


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
        gentlest = planned_path(fishery, self.held(self.bounds(fishery)[0]), self.timing)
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
