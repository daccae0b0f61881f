"""Draws of one fishery, whatever it was described by."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Floats, Integers
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.hyperstability import Hyperstable
from fishtargets.model.noise import Noise

# A row a fleet, or an entry a fleet. With one fleet: a number, or one for each draw.
# Profit also takes many years at once, as an axis of years, of fleets and of 1.
Effort = Floats | float

# Catchability is taken to rise no further below this depletion.
_TRACE = 1e-12
_BY_FLEET_ALONE = ("net_share", "other_rate", "other_decline", "steady_earning")
_zero, _one, _empty = partial(np.zeros, (1, 1)), partial(np.ones, (1, 1)), partial(np.empty, 0)
_NEVER_WIDENED = ("effort", "limit", "base_multiple")
_SHARED_BY_DRAWS = ("fleet_vulnerability", "fleet_earning", "unlisted", *_BY_FLEET_ALONE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Ensemble:
    """
    Arrays have a row a stock or fleet and a column a draw, or one column if no draw differs.

    A unit of a fleet's effort puts a pressure (F/r) of `vulnerability` x `fleet_vulnerability` on
    a stock, and takes a revenue of `earning` x `fleet_earning` from it when it is unfished.
    The `fleet_` arrays have a row a stock and a column a fleet, and all draws share them. Other
    species bring `other_rate` E - `other_decline` E², floored at zero, and those with no dynamics
    `steady_earning` E. A fleet keeps `net_share` of its revenue after crew and marketing, and a
    unit of its effort has a `cost`. Fleets that are not listed add `unlisted` x `vulnerability` to
    the pressure.

    `depletion` and `effort` are today's, and NaN where unknown. `limit` is the least depletion that
    is allowed. A simulation meets the ensemble's `noise`, and takes at least `least_steps` in a
    year. Those are the paper's steps, unless growth is `continuous`.

    Four fields hold a production curve back where real stocks do not follow it. Growth a head is at
    most `growth_cap` times r. A pressure does less and less further harm beyond `heavy_pressure`.
    A depletion above `earning_ceiling` earns no more. And `drift` is added to the coming year's
    change in log biomass, and fades in later years.

    A catch rate goes as biomass to the power `elasticity`, and a price as landings to the power
    `flexibility`, which is negative. Vulnerabilities and earnings are then as at `base_depletion`,
    and prices as at the landings that an `f_multiple` of `base_multiple` takes there. A stock's
    `bycatch_cost` has been taken off its `earning`, and does not move with its price.

    In a fishery's own model each effort is a métier's. It then has the names of its `stocks`, and
    an entry a métier in `metiers`, `fleets` (the one it belongs to), `min_effort`, `max_effort` and
    `fuel_cost` (a part of `cost`).
    """

    model: PellaTomlinson
    growth: Floats
    capacity: Floats
    depletion: Floats
    limit: Floats
    vulnerability: Floats
    earning: Floats
    cost: Floats
    effort: Floats
    fleet_vulnerability: Floats
    fleet_earning: Floats
    net_share: Floats = field(default_factory=_one)
    other_rate: Floats = field(default_factory=_zero)
    other_decline: Floats = field(default_factory=_zero)
    steady_earning: Floats = field(default_factory=_zero)
    unlisted: Floats | None = None
    elasticity: Floats | None = None
    flexibility: Floats | None = None
    base_depletion: Floats = field(default_factory=_one)
    base_multiple: Floats = field(default_factory=_one)
    bycatch_cost: Floats | None = None
    growth_cap: Floats | None = None
    heavy_pressure: Floats | None = None
    drift: Floats | None = None
    earning_ceiling: Floats | None = None
    noise: Noise | None = None
    least_steps: int = 1
    continuous: bool = False
    stocks: tuple[str, ...] = ()
    metiers: tuple[str, ...] = ()
    fleets: tuple[str, ...] = ()
    min_effort: Floats = field(default_factory=_empty)
    max_effort: Floats = field(default_factory=_empty)
    fuel_cost: Floats = field(default_factory=_empty)

    @classmethod
    def one_fleet(cls, model: PellaTomlinson, vulnerability: Floats, **given: Any) -> "Ensemble":
        """Unless given, r, K and today's effort are 1, and the stocks are at equilibrium."""
        ones = np.ones((len(vulnerability), 1))
        values = {"growth": ones, "capacity": ones, "limit": 0 * ones, "effort": _one(), **given}
        if "depletion" not in values:
            values["depletion"] = model.depletion(vulnerability * values["effort"])
        return cls(
            model=model,
            vulnerability=vulnerability,
            fleet_vulnerability=ones,
            fleet_earning=ones,
            **values,
        )

    @classmethod
    def in_own_units(
        cls,
        model: PellaTomlinson,
        growth: Floats,
        capacity: Floats,
        biomass: Floats,
        catchability: Floats,
        price: Floats,
        **given: Any,
    ) -> "Ensemble":
        """
        One draw, from arrays with an entry a stock or métier. `catchability` has a row a stock and
        a column a métier, and so has `price`: what a tonne that is caught brings, after discards.
        """
        shares, best_price = catchability / growth[:, None], abs(price).max(axis=1)
        values: dict[str, Any] = {
            "growth": growth,
            "capacity": capacity,
            "depletion": biomass / capacity,
        }
        values |= {"earning": best_price * growth * capacity, "vulnerability": np.ones(growth.size)}
        columns = (*values, "limit", "effort", "cost", *_BY_FLEET_ALONE)
        return cls(
            model=model,
            fleet_vulnerability=shares,
            fleet_earning=shares * price / np.where(best_price > 0, best_price, 1)[:, None],
            **{k: v[:, None] if k in columns else v for k, v in (given | values).items()},
        )

    @property
    def knows_today(self) -> bool:
        return not (np.isnan(self.depletion).any() or np.isnan(self.effort).any())

    @property
    def draws(self) -> int:
        return max(int(values.shape[1]) for values in self._by_draw().values())

    @cached_property
    def pressure_slopes(self) -> Floats:
        """What a unit of effort adds to the pressure, by draw, stock and fleet."""
        return self.vulnerability.T[..., None] * self.fleet_vulnerability

    @cached_property
    def catchability(self) -> Floats:
        """The F from a unit of effort, by stock and fleet, in the first draw."""
        found: Floats = self.growth[:, :1] * self.pressure_slopes[0]
        return found

    @cached_property
    def fleet_net_earning(self) -> Floats:
        return self.fleet_earning * self.net_share.T

    @cached_property
    def mean_cost(self) -> Floats:
        mean: Floats = self.cost.mean(axis=1, keepdims=True)
        return mean

    def by_fleet(self, effort: Effort) -> Floats:
        """With a row a fleet. A number stays one, so that it does not set the precision."""
        if isinstance(effort, np.ndarray) and effort.ndim < 3:
            return effort.reshape(self.fleet_earning.shape[1], -1)
        return cast("Floats", effort)

    def summed_over_fleets(self, weights: Floats, effort: Effort) -> Floats:
        """By stock. `weights` has a row a stock and a column a fleet."""
        if weights.dtype == np.float32:
            effort = np.asarray(effort, dtype=np.float32)
        if weights.shape[1] == 1:
            return weights * effort
        total: Floats = weights @ self.by_fleet(effort)
        return total

    def f_multiple(self, effort: Effort) -> Floats:
        """Each stock's pressure over its `vulnerability`."""
        listed = self.summed_over_fleets(self.fleet_vulnerability, effort)
        return listed if self.unlisted is None else listed + self.unlisted

    def pressure(self, effort: Effort) -> Floats:
        """F/r, with catchability as it is at `base_depletion`."""
        return self.vulnerability * self.f_multiple(effort)

    def catchability_at(self, depletion: Floats) -> Floats | float:
        """As a multiple of that at `base_depletion`."""
        if self.elasticity is None:
            return 1.0
        return (np.maximum(depletion, _TRACE) / self.base_depletion) ** self._catchability_power

    @cached_property
    def _catchability_power(self) -> Floats | float:
        return 0.0 if self.elasticity is None else self.elasticity - 1

    @cached_property
    def settling(self) -> PellaTomlinson | Hyperstable:
        """What relates a `pressure` to the depletion at which each stock settles."""
        if self.elasticity is None:
            return self.model
        return Hyperstable(self.model, self.elasticity, self.base_depletion, self.depletion)

    def pressure_line(self) -> tuple[Floats, Floats]:
        """With one fleet: the pressure at no effort, and what each unit of effort adds."""
        return self.pressure(0.0), self.vulnerability * self.fleet_vulnerability

    def at_multiples(self, multiples: Floats) -> "Ensemble":
        """With one fleet, whose effort of 1 gives each stock its own `f_multiple`."""
        shares = multiples.astype(self.vulnerability.dtype)[:, None]
        return replace(self, fleet_vulnerability=shares, unlisted=None)

    def equilibrium(self, effort: Effort) -> Floats:
        """The depletion at which each stock settles."""
        return self.settling.depletion(self.pressure(effort))

    def take_draws(self, which: Any) -> "Ensemble":
        arrays = {
            k: v if v.shape[1] == 1 else np.ascontiguousarray(v[:, which])
            for k, v in self._by_draw().items()
        }
        varies = np.shape(self.model.shape)[1:] > (1,)
        model = self.model.part(np.s_[:, which]) if varies else self.model
        return self._with(model, arrays | {"noise": self.noise and self.noise.take_draws(which)})

    def with_a_column_a_draw(self) -> "Ensemble":
        """With one column if no draw differs, and otherwise with every column of every stock."""
        by_stock = {k: v for k, v in self._by_draw().items() if k not in _NEVER_WIDENED}
        arrays = [*by_stock.values(), np.atleast_2d(self.model.shape)]
        # Infinities and NaN stand for what does not apply, which never differs between draws.
        if not any(
            (values[:, 1:] < values[:, :1]).any() or (values[:, 1:] > values[:, :1]).any()
            for values in arrays
        ):
            return self.take_draws(slice(1))
        count = max(values.shape[1] for values in arrays)
        full = {k: np.broadcast_to(v, (len(v), count)) for k, v in by_stock.items()}
        return self._with(self.model, full)

    def take_stocks(self, which: Any) -> "Ensemble":
        by_fleet = ("cost", "effort", *_BY_FLEET_ALONE)
        arrays = {
            k: v[which]
            for k, v in self._arrays().items()
            if k not in by_fleet and len(v) == len(self.earning)
        }
        noise = self.noise and self.noise.take_stocks(which)
        return self._with(self.model.part(which), arrays | {"noise": noise})

    def with_noise_drawn(
        self, random: Generator, rows: Integers, draws: int, years: int = 0
    ) -> "Ensemble":
        """Ready to simulate. The arguments are those of `Noise.drawn`."""
        return replace(self, noise=self.noise and self.noise.drawn(random, rows, draws, years))

    def with_money_times(self, factor: float) -> "Ensemble":
        """For a fishery that earns from its stocks alone."""
        money = {name: getattr(self, name) for name in ("earning", "cost", "bycatch_cost")}
        return self._with(self.model, {k: factor * v for k, v in money.items() if v is not None})

    def in_single_precision(self) -> "Ensemble":
        """Several times faster, for scans and paths that need few digits."""
        arrays = {
            name: values.astype(np.float32, copy=False) for name, values in self._arrays().items()
        }
        return self._with(self.model.part(dtype=np.float32), arrays)

    def _with(self, model: PellaTomlinson, arrays: dict[str, Any]) -> "Ensemble":
        return replace(self, model=model, **arrays)

    def _arrays(self) -> dict[str, Floats]:
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        return {name: value for name, value in values if getattr(value, "ndim", 0) == 2}

    def _by_draw(self) -> dict[str, Floats]:
        return {k: v for k, v in self._arrays().items() if k not in _SHARED_BY_DRAWS}
