"""Stocks, the métiers that catch them, and what that earns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.model import profit
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.simulate import project


@dataclass(frozen=True, kw_only=True, eq=False)
class Fishery:
    """
    `catchability` has a row a stock and a column a métier. `biomass` and `effort` are today's,
    and NaN where unknown. `cost` is for a unit of effort, and includes `fuel_cost`. `net_share`
    is the share of revenue left after crew and marketing. A métier's catch of other species is
    `other_rate` E - `other_decline` E², floored at zero.

    `price_factor` is what a tonne of a stock's catch brings a métier, over the stock's `price`: it
    allows for discards, and for the métier's own price. `steady_revenue` is what a unit of effort
    earns from stocks that have no dynamics.
    """

    model: GrowthModel
    stocks: tuple[str, ...]
    growth: Floats
    capacity: Floats
    price: Floats
    biomass: Floats
    limit: Floats
    metiers: tuple[str, ...]
    fleets: tuple[str, ...]
    effort: Floats
    min_effort: Floats
    max_effort: Floats
    cost: Floats
    fuel_cost: Floats
    net_share: Floats
    other_rate: Floats
    other_decline: Floats
    other_price: Floats
    catchability: Floats
    price_factor: Floats | float = 1.0
    steady_revenue: Floats | float = 0.0

    @property
    def vulnerability(self) -> Floats:
        return self.catchability / self.growth[:, None]

    @property
    def earning(self) -> Floats:
        """The net revenue that a unit of each métier's effort takes from each unfished stock."""
        return self._unfished_revenue * self.net_share

    @property
    def _unfished_revenue(self) -> Floats:
        return (self.price * self.capacity)[:, None] * self.catchability * self.price_factor

    @property
    def net_cost(self) -> Floats:
        """Of a unit of effort, less what it earns from stocks that have no dynamics."""
        return self.cost - self.steady_revenue * self.net_share

    def earning_only(self, chosen: Flags) -> "Fishery":
        """The other métiers keep today's effort, and their profit does not count."""
        return replace(
            self,
            cost=self.cost * chosen,
            fuel_cost=self.fuel_cost * chosen,
            net_share=self.net_share * chosen,
            min_effort=np.where(chosen, self.min_effort, self.effort),
            max_effort=np.where(chosen, self.max_effort, self.effort),
        )

    @property
    def other_earning(self) -> tuple[Floats, Floats]:
        """The two coefficients of other species' catch, in net revenue."""
        value = self.other_price * self.net_share
        return value * self.other_rate, value * self.other_decline

    @property
    def knows_today(self) -> bool:
        return not (np.isnan(self.biomass).any() or np.isnan(self.effort).any())

    @cached_property
    def ensemble(self) -> Ensemble:
        """This fishery as its only draw."""
        ones, (other_rate, other_decline) = np.ones((len(self.stocks), 1)), self.other_earning
        return Ensemble(
            model=self.model,
            growth=self.growth[:, None],
            capacity=self.capacity[:, None],
            depletion=(self.biomass / self.capacity)[:, None],
            vulnerability=ones,
            earning=ones,
            cost=self.cost[:, None],
            effort=self.effort[:, None],
            fleet_vulnerability=self.vulnerability,
            fleet_earning=self.earning,
            other_rate=other_rate[:, None],
            other_decline=other_decline[:, None],
            steady_earning=(self.steady_revenue * self.net_share)[:, None],
        )

    def equilibrium(self, effort: Floats) -> Floats:
        """The depletion at which each stock settles. Arguments may have leading axes, as below."""
        return _as_rows(self.ensemble.equilibrium(_as_columns(effort)), effort)

    def catch(self, effort: Floats, depletion: Floats) -> Floats:
        """By stock. Both arguments may have leading axes, such as years."""
        return _as_rows(
            profit.catch(self.ensemble, _as_columns(effort), _as_columns(depletion)), effort
        )

    def project(self, start: Floats, effort: Floats, timing: float) -> Floats:
        """Depletion at the start of each year, and after the last. `effort` has a row a year."""
        return project(self.model, self.growth, start, effort @ self.catchability.T, timing)

    def revenue(self, effort: Floats, depletion: Floats) -> Floats:
        """By métier, other species included."""
        other = np.maximum(self.other_rate - self.other_decline * effort, 0) * self.other_price
        return effort * (depletion @ self._unfished_revenue + other + self.steady_revenue)

    def stock_revenue(self, effort: Floats, depletion: Floats) -> Floats:
        return depletion * (self._unfished_revenue @ effort)

    def profit(self, effort: Floats, depletion: Floats) -> Floats:
        """By métier."""
        found = profit.fleet_profit(self.ensemble, _as_columns(effort), _as_columns(depletion))
        return _as_rows(found, effort)


def _as_columns(values: Floats) -> Floats:
    return values.reshape(-1, values.shape[-1]).T


def _as_rows(columns: Floats, like: Floats) -> Floats:
    return columns.T.reshape(*like.shape[:-1], -1)
