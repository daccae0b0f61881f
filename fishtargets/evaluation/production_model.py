"""A mixed fishery of surplus production stocks, from a sheet or the tables of `solve`."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Flags, Floats, median, name_order
from fishtargets.base.roots import find_roots
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.evaluation.statistics import summarise_years
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.noise import DRIFT_KEPT
from fishtargets.model.optimise.responses import unresponsive
from fishtargets.model.policies import Conduct, fish_to_quotas
from fishtargets.model.profit import catch, fleet_profit, stock_values
from fishtargets.model.simulate import Year, fish_one_year, simulate

# Chasing a catch limit, effort rises to at most this multiple of today's.
_MOST_EFFORT = 10
# A rule that aims to fish a stock out expects the catchability of this depletion.
_LEAST_TARGET = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class ProductionModel:
    """
    Rows past those of `spec.stocks` are unlisted species. `membership` has a row a fleet and a
    column a métier. A métier that is not `steered` keeps today's effort whatever is ordered,
    and a fleet with no other kind has its row in `fixed_membership`. With `tie_up`, a fleet
    stays in port in a year when it would fish at a loss.

    A draw may have its own curve and limit, while a harvest rule believes in those of the `spec`.
    Depletion is shown, to the rule and in the records, on the scale of that belief: a stock that is
    on its draw's limit is on the spec's.
    """

    spec: FisherySpec
    ensemble: Ensemble
    membership: Floats
    steered: Flags
    recommended: Floats
    fixed_membership: Floats | None = None
    tie_up: bool = False

    def prepare(self, count: int, random: Generator) -> "ProductionReplicates":
        drawn = self.ensemble.take_draws(random.integers(self.ensemble.draws, size=count))
        start = np.broadcast_to(drawn.depletion, (len(drawn.depletion), count))
        return ProductionReplicates(self, replace(drawn, depletion=start), count, start)


@dataclass(eq=False)
class ProductionReplicates:
    model: ProductionModel
    drawn: Ensemble
    count: int
    depletion: Floats
    # Under TACs: how they are applied, and the effort that uses up each one this year.
    conduct: Conduct = field(default_factory=Conduct)
    reach: Floats | None = None
    # This year's order, and the simulation that is waiting for it.
    order: tuple[str, Floats] = field(init=False)
    years: Iterator[Year] | None = None

    def truth(self) -> Arrays:
        shape = len(self.model.spec.stocks), self.count
        found = {"depletion": self.depletion * self._believed, **self._constants}
        return {name: np.broadcast_to(values[: shape[0]], shape) for name, values in found.items()}

    def without_noise(self) -> "ProductionReplicates":
        projection = copy.copy(self)
        ordinary = replace(self.drawn, depletion=self.depletion, noise=None)
        projection.years = simulate(ordinary, projection._carry_out)
        return projection

    @cached_property
    def _believed(self) -> Floats:
        """What turns each draw's own depletion into the one that is believed."""
        own = self.drawn.limit
        believed = np.pad(self.model.spec.limits, (0, len(own) - len(self.model.spec.stocks)))
        scale: Floats = np.divide(believed[:, None], own, out=np.ones(own.shape), where=own > 0)
        return np.where(scale > 0, scale, 1)

    def believed_catchability(self, depletion: Floats) -> Floats | float:
        """
        At a depletion that a rule has in mind, over that behind the pressures of `truth`. A rule
        believes in the middle of the draws' stock elasticities.
        """
        if (elasticity := self.model.ensemble.elasticity) is None:
            return 1.0
        central = replace(self.drawn, elasticity=median(elasticity)[:, None])
        return central.catchability_at(np.maximum(depletion, _LEAST_TARGET) / self._believed)

    @cached_property
    def _constants(self) -> Arrays:
        """A catch rate is the catch that some F would take from an unfished stock."""
        model, drawn, steered = self.model, self.drawn, self.model.steered[:, None]
        unfished, listed = 1 / self._believed, len(model.spec.stocks)
        assert model.spec.growth is not None
        # A rule knows F/F_MSY, and turns it into a pressure by the curve that it believes in.
        msy_pressure = drawn.model.msy_pressure
        on_its_curve = np.reshape(model.spec.growth.msy_pressure, (-1, 1)) / msy_pressure
        advised, today, fixed, unlisted = (
            on_its_curve * drawn.pressure(effort)
            for effort in (
                model.recommended[:, None] * steered,
                drawn.effort * steered,
                drawn.effort * ~steered,
                0 * drawn.effort,
            )
        )
        means = [model.spec.weights @ (each - unlisted)[:listed] for each in (today, advised)]
        steady, on_target = unresponsive(drawn), model.spec.targets["recommended"][:, None]
        return {
            "steered_pressure": advised - unlisted,
            "fixed_pressure": fixed,
            "todays_intensity": np.atleast_2d(means[0] / np.maximum(means[1], 1e-12)),
            "catch_rate_today": catch(steady, drawn.effort, unfished)
            * drawn.catchability_at(drawn.depletion),
            "catch_rate_at_advice": catch(steady, self._usual_effort(advised=True), unfished)
            * self.believed_catchability(on_target),
            "catch_rate_at_f_msy": msy_pressure * drawn.growth * drawn.capacity * unfished,
        }

    def _usual_effort(self, advised: bool) -> Floats:
        model, today = self.model, self.drawn.effort
        return np.where(model.steered[:, None] & advised, model.recommended[:, None], today)

    def share_out(self, tac: Floats, conduct: Conduct) -> Floats:
        """Each fleet's effort under these TACs, over the one by which they are shared."""
        spec, self.conduct = self.model.spec, conduct

        def with_no_quota(multiples: Floats) -> Floats:
            for fleet, multiple in conduct.on_effort.items():
                multiples[spec.fleets.index(fleet)] = multiple
            return multiples

        multiples, self.reach = fish_to_quotas(
            self.drawn,
            self.depletion,
            np.broadcast_to(tac, (len(spec.stocks), self.count)),
            self._usual_effort(conduct.advised),
            self.model.membership * self.model.steered,
            conduct,
            lambda multiples: self._effort("tac", with_no_quota(multiples)),
        )
        return with_no_quota(multiples)

    def _over_quota(self) -> Iterator[tuple[Flags, Floats]]:
        """For each fleet that may discard: its métiers, and the share of each stock it discards."""
        model, (kind, amounts) = self.model, self.order
        if kind != "tac" or self.conduct.landing_obligation or self.reach is None:
            return
        for row, fleet in enumerate(model.spec.fleets):
            if fleet not in self.conduct.on_effort:
                over = np.maximum(1 - self.reach / np.maximum(amounts[row], 1e-12), 0)
                yield (model.membership[row] > 0) & model.steered, over

    def _profit(self, effort: Floats, fished: Floats) -> tuple[Floats, Floats]:
        """By métier: its profit if it sold all its catch, and what it loses by discarding."""
        market, listed = self.drawn, len(self.model.spec.stocks)
        discarding, lost = list(self._over_quota()), np.zeros(effort.shape)
        if discarding and market.flexibility is not None:
            # Only what is landed moves the price.
            shares, caught = (
                market.fleet_vulnerability,
                np.maximum(market.f_multiple(effort), 1e-100),
            )
            dumped = sum(shares[:, own] @ effort[own] * over for own, over in discarding)
            landed = np.maximum(1 - dumped / caught, 1e-12)
            market = replace(market, base_multiple=market.base_multiple / landed)
        if discarding:
            values = np.maximum(stock_values(market, effort, fished)[:listed], 0)
            for own, over in discarding:
                lost[own] = effort[own] * (
                    market.fleet_net_earning[:listed, own].T @ (values * over)
                )
        return fleet_profit(market, effort, fished), lost

    def allocate(self, kind: str, amount: Floats) -> Floats:
        return np.broadcast_to(amount, (len(self.model.spec.fleets), amount.shape[1]))

    def _effort(self, kind: str, amounts: Floats) -> Floats:
        model, today = self.model, self.drawn.effort
        steered = model.steered[:, None]
        if kind == "catch":
            total = amounts.mean(axis=0)
            amounts = amounts / total.clip(1e-300) * self._multiple_for(total)
        base = model.recommended[:, None] if kind == "intensity" else today
        if kind == "tac":
            on_effort = np.isin(model.spec.fleets, list(self.conduct.on_effort)) @ model.membership
            base = np.where(on_effort[:, None], today, self._usual_effort(self.conduct.advised))
        return np.where(steered, model.membership.T @ amounts * base, today)

    def _multiple_for(self, total: Floats) -> Floats:
        """The multiple of today's effort that takes this total catch."""
        today, steered = self.drawn.effort, self.model.steered[:, None]

        def excess(multiple: Floats) -> Floats:
            effort = np.where(steered, multiple * today, today)
            fished = fish_one_year(self.drawn, self.depletion, effort)[1]
            taken: Floats = catch(self.drawn, effort, fished).sum(axis=0)
            return taken - total

        return find_roots(excess, np.zeros(self.count), np.full(self.count, float(_MOST_EFFORT)))

    def _carry_out(self, _: int, opening: Floats) -> Floats:
        """The policy that the simulation follows: the effort that this year's order leads to."""
        model = self.model
        effort = np.broadcast_to(self._effort(*self.order), (len(self.drawn.cost), self.count))
        if not model.tie_up:
            return effort
        expected = np.subtract(*self._profit(effort, opening))
        losing = model.membership.T @ (model.membership @ expected < 0)
        return np.where(model.steered[:, None] & (losing > 0), 0, effort)

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        model, drawn, listed = self.model, self.drawn, len(self.model.spec.stocks)
        self.order = kind, amounts
        if self.years is None:
            rows = np.r_[np.argsort(name_order(model.spec.stocks)), listed : len(self.depletion)]
            self.years = simulate(drawn.with_noise_drawn(random, rows, self.count), self._carry_out)
        year = next(self.years)
        effort, opening, fished = np.asarray(year.effort), year.opening, year.fished
        self.depletion = year.closing
        if drawn.drift is not None:
            self.drawn = replace(drawn, drift=DRIFT_KEPT * drawn.drift)
        profit, lost = self._profit(effort, fished)
        caught = (profit + effort * drawn.cost).sum(axis=0)
        profit = profit - lost
        pressure = drawn.pressure(effort) * drawn.catchability_at(fished)
        record = {
            "depletion": (opening * self._believed)[:listed],
            "f_fmsy": (pressure / drawn.model.msy_pressure)[:listed],
            "profit": model.membership @ profit,
            "effort": (model.steered @ (effort * drawn.cost.clip(1e-100)))
            / (model.steered @ (drawn.effort * drawn.cost.clip(1e-100))).clip(1e-200),
        }
        record["discarded"] = lost.sum(axis=0) / np.maximum(caught, 1e-300)
        if model.fixed_membership is not None:
            record["fixed_profit"] = model.fixed_membership @ profit
        if "catch" in model.spec.controls:
            record["catch"] = catch(drawn, effort, fished)
        return record

    def summarise(self, records: Arrays) -> tuple[Arrays, Arrays]:
        return summarise_years(self.model.spec, records)
