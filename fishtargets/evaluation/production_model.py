"""A mixed fishery of surplus production stocks, from a sheet or the tables of `solve`."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.roots import find_roots
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec, by_name, lognormal
from fishtargets.evaluation.quotas import Conduct, effort_reached
from fishtargets.evaluation.statistics import summarise_years
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.optimise.targets import revenue_shares
from fishtargets.model.optimise.uncertainty import draw_factors
from fishtargets.model.profit import catch, fleet_profit, stock_values
from fishtargets.model.simulate import fish_one_year

IMPLEMENTATION_CV = 0.1
_POOL = 2000
# Chasing a catch limit, effort rises to at most this multiple of today's.
_MOST_EFFORT = 10
_QUOTA_ROUNDS = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class ProductionModel:
    """
    Rows past those of `spec.stocks` are unlisted species. `membership` has a row a fleet and a
    column a métier. A métier that is not `steered` keeps today's effort whatever is ordered,
    and a fleet with no other kind has its row in `fixed_membership`. With `tie_up`, a fleet
    stays in port in a year when it would fish at a loss.
    """

    spec: FisherySpec
    ensemble: Ensemble
    membership: Floats
    steered: Flags
    recommended: Floats
    process_cv: float
    fixed_membership: Floats | None = None
    tie_up: bool = False

    def prepare(self, count: int, random: Generator) -> "ProductionReplicates":
        drawn = self.ensemble.take_draws(random.integers(self.ensemble.draws, size=count))
        start = np.broadcast_to(drawn.depletion, (len(drawn.depletion), count))
        return ProductionReplicates(self, drawn, count, start)


def target_sets(model: PellaTomlinson, recommended: Floats, proposed: Floats) -> dict[str, Floats]:
    """The proposed targets count only if every stock has one."""
    default = np.full(recommended.size, DEFAULT_RATIO * model.msy_depletion)
    sets = {"recommended": recommended, "default": default}
    return sets if np.isnan(proposed).any() else sets | {"proposed": proposed}


def from_fishery(
    fishery: Ensemble, best: Floats, proposed: Floats, noise: float, process_cv: float, seed: int
) -> ProductionModel:
    """Where today's efforts or biomasses are unknown, the optimum's stand in."""
    factors = draw_factors(len(fishery.stocks), _POOL, noise, seed).by_name(fishery.stocks)
    today = np.where(np.isnan(fishery.effort[:, 0]), best, fishery.effort[:, 0])
    start = np.where(np.isnan(fishery.depletion), fishery.equilibrium(today), fishery.depletion)
    steered = fishery.max_effort > fishery.min_effort
    today = np.where(steered, today, best)
    fleets = tuple(dict.fromkeys(np.array(fishery.fleets)[steered].tolist()))
    fixed = tuple(name for name in dict.fromkeys(fishery.fleets) if name not in fleets)
    spec = FisherySpec(
        name="this fishery",
        stocks=fishery.stocks,
        fleets=fleets,
        limits=fishery.limit[:, 0],
        weights=revenue_shares(fishery, best),
        controls=dict.fromkeys(("effort", "intensity", "catch", "tac"), IMPLEMENTATION_CV),
        targets=target_sets(fishery.model, fishery.equilibrium(best)[:, 0], proposed),
        growth=fishery.model,
        knows_today=not np.isnan(fishery.effort).any(),
        fixed_fleets=fixed,
        drawn_by_name=True,
    )
    return ProductionModel(
        spec=spec,
        ensemble=replace(factors.ensemble(fishery), depletion=start, effort=today[:, None]),
        membership=np.equal.outer(np.array(fleets), np.array(fishery.fleets)).astype(float),
        fixed_membership=np.equal.outer(fixed, fishery.fleets).astype(float) if fixed else None,
        steered=steered,
        recommended=best,
        process_cv=process_cv,
    )


@dataclass(eq=False)
class ProductionReplicates:
    model: ProductionModel
    drawn: Ensemble
    count: int
    depletion: Floats
    # Under TACs: how they are applied, and the effort that uses up each one this year.
    conduct: Conduct = field(default_factory=Conduct)
    reach: Floats | None = None

    def truth(self) -> Arrays:
        shape = len(self.model.spec.stocks), self.count
        found = {"depletion": self.depletion, **self._constants}
        return {name: np.broadcast_to(values[: shape[0]], shape) for name, values in found.items()}

    @cached_property
    def _constants(self) -> Arrays:
        """A catch rate is the catch that an unfished stock would give."""
        model, drawn, steered = self.model, self.drawn, self.model.steered[:, None]
        unfished, listed = np.ones((1, 1)), len(model.spec.stocks)
        advised = drawn.pressure(model.recommended[:, None] * steered)
        today, unlisted = drawn.pressure(drawn.effort * steered), drawn.pressure(0 * drawn.effort)
        means = [model.spec.weights @ (each - unlisted)[:listed] for each in (today, advised)]
        return {
            "steered_pressure": advised - unlisted,
            "fixed_pressure": drawn.pressure(drawn.effort * ~steered),
            "todays_intensity": np.atleast_2d(means[0] / np.maximum(means[1], 1e-12)),
            "catch_rate_today": catch(drawn, drawn.effort, unfished),
            "catch_rate_at_advice": catch(drawn, self._usual_effort(advised=True), unfished),
            "catch_rate_at_f_msy": drawn.model.msy_pressure * drawn.growth * drawn.capacity,
        }

    def _usual_effort(self, advised: bool) -> Floats:
        model, today = self.model, self.drawn.effort
        return np.where(model.steered[:, None] & advised, model.recommended[:, None], today)

    def share_out(self, tac: Floats, conduct: Conduct) -> Floats:
        """Each fleet's effort under these TACs, over the one by which they are shared."""
        model, drawn, listed = self.model, self.drawn, len(self.model.spec.stocks)
        self.conduct, usual = conduct, self._usual_effort(conduct.advised)
        by_fleet = (model.membership * model.steered * usual.mean(axis=1)).T
        caught = (drawn.fleet_vulnerability @ by_fleet)[:listed] > 0
        values = stock_values(drawn, usual, self.depletion).mean(axis=1, keepdims=True)
        revenue = np.maximum(values * (drawn.fleet_net_earning @ by_fleet), 0)[:listed]
        fished, efforts = self.depletion, np.ones((1, 1))
        # A quota is taken over the year, while the fleets themselves thin the stock.
        for _ in range(_QUOTA_ROUNDS):
            at_usual = catch(drawn, usual, fished)[:listed]
            self.reach = np.divide(
                tac, at_usual, out=np.full(at_usual.shape, np.inf), where=at_usual > 0
            )
            efforts = effort_reached(self.reach, revenue, caught, conduct)
            for fleet, multiple in conduct.on_effort.items():
                efforts[model.spec.fleets.index(fleet)] = multiple
            fished = fish_one_year(drawn, self.depletion, self._effort("tac", efforts))[1]
        return efforts

    def _discarded(self, amounts: Floats, effort: Floats, fished: Floats) -> Floats:
        """By métier, the net revenue that is lost with the catch over its quotas."""
        model, listed = self.model, len(self.model.spec.stocks)
        assert self.reach is not None
        lost, values = np.zeros(effort.shape), stock_values(self.drawn, effort, fished)[:listed]
        for row, fleet in enumerate(model.spec.fleets):
            if fleet not in self.conduct.on_effort:
                own = (model.membership[row] > 0) & model.steered
                over = np.maximum(1 - self.reach / np.maximum(amounts[row], 1e-12), 0)
                earning = self.drawn.fleet_net_earning[:listed, own].T
                lost[own] = effort[own] * (earning @ (np.maximum(values, 0) * over))
        return lost

    def allocate(self, kind: str, amount: Floats) -> Floats:
        return np.broadcast_to(amount, (len(self.model.spec.fleets), amount.shape[1]))

    def _effort(self, kind: str, amounts: Floats) -> Floats:
        model, today = self.model, self.drawn.effort
        steered = model.steered[:, None]
        if kind == "catch":
            amounts = (
                amounts
                / amounts.mean(axis=0).clip(1e-300)
                * self._multiple_for(amounts.mean(axis=0))
            )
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

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        model, drawn, listed = self.model, self.drawn, len(self.model.spec.stocks)
        effort = np.broadcast_to(self._effort(kind, amounts), (len(drawn.cost), self.count))
        opening, discards = self.depletion, kind == "tac" and not self.conduct.landing_obligation
        if model.tie_up:
            expected = fleet_profit(drawn, effort, opening)
            expected = expected - (self._discarded(amounts, effort, opening) if discards else 0)
            losing = model.membership.T @ (model.membership @ expected < 0)
            effort = np.where(model.steered[:, None] & (losing > 0), 0, effort)
        closing, fished = fish_one_year(drawn, opening, effort)
        self.depletion = by_name(lognormal, model.spec.stocks, closing, model.process_cv, random)
        profit = fleet_profit(drawn, effort, fished)
        lost = self._discarded(amounts, effort, fished) if discards else np.zeros_like(profit)
        caught = (profit + effort * drawn.cost).sum(axis=0)
        profit = profit - lost
        record = {
            "depletion": opening[:listed],
            "f_fmsy": (drawn.pressure(effort) / drawn.model.msy_pressure)[:listed],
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
