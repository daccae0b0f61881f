"""A mixed fishery of surplus production stocks, from a sheet or the tables of `solve`."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.roots import find_roots
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.bioeconomics.fishery import Fishery
from fishtargets.bioeconomics.goal_programming import revenue_shares
from fishtargets.bioeconomics.uncertainty import draw_factors
from fishtargets.dynamics.ensemble import Ensemble
from fishtargets.dynamics.growth import PellaTomlinson
from fishtargets.dynamics.projection import fish_one_year
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec, lognormal
from fishtargets.evaluation.statistics import summarise_years

IMPLEMENTATION_CV = 0.1
_POOL = 2000
# Chasing a catch limit, effort rises to at most this multiple of today's.
_MOST_EFFORT = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class ProductionModel:
    """
    Rows past those of `spec.stocks` are unlisted species. `membership` has a row a fleet and a
    column a métier. A métier that is not `steered` keeps today's effort whatever is ordered,
    and a fleet with no other kind has no row.
    """

    spec: FisherySpec
    ensemble: Ensemble
    membership: Floats
    steered: Flags
    recommended: Floats
    process_cv: float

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
    fishery: Fishery, best: Floats, proposed: Floats, noise: float, process_cv: float, seed: int
) -> ProductionModel:
    """Where today's efforts or biomasses are unknown, the optimum's stand in."""
    factors = draw_factors(len(fishery.stocks), _POOL, noise, seed)
    today = np.where(np.isnan(fishery.effort), best, fishery.effort)
    start = np.where(
        np.isnan(fishery.biomass), fishery.equilibrium(today), fishery.biomass / fishery.capacity
    )
    steered = fishery.max_effort > fishery.min_effort
    today = np.where(steered, today, best)
    fleets = tuple(dict.fromkeys(np.array(fishery.fleets)[steered].tolist()))
    spec = FisherySpec(
        name="this fishery",
        stocks=fishery.stocks,
        fleets=fleets,
        limits=fishery.limit,
        weights=revenue_shares(fishery, best),
        controls=dict.fromkeys(("effort", "intensity", "catch"), IMPLEMENTATION_CV),
        targets=target_sets(fishery.model, fishery.equilibrium(best), proposed),
        growth=fishery.model,
        knows_today=not np.isnan(fishery.effort).any(),
    )
    return ProductionModel(
        spec=spec,
        ensemble=replace(
            factors.ensemble(fishery), depletion=start[:, None], effort=today[:, None]
        ),
        membership=np.equal.outer(np.array(fleets), np.array(fishery.fleets)).astype(float),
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

    def truth(self) -> Arrays:
        model, listed = self.model, len(self.model.spec.stocks)
        steered = model.steered[:, None]
        found = {
            "depletion": self.depletion,
            "steered_pressure": self.drawn.pressure(model.recommended[:, None] * steered),
            "fixed_pressure": self.drawn.pressure(self.drawn.effort * ~steered),
        }
        shape = listed, self.count
        return {name: np.broadcast_to(values[:listed], shape) for name, values in found.items()}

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
        return np.where(steered, model.membership.T @ amounts * base, today)

    def _multiple_for(self, catch: Floats) -> Floats:
        """The multiple of today's effort that takes this total catch."""
        today, steered = self.drawn.effort, self.model.steered[:, None]

        def excess(multiple: Floats) -> Floats:
            effort = np.where(steered, multiple * today, today)
            fished = fish_one_year(self.drawn, self.depletion, effort)[1]
            taken: Floats = self.drawn.catch(effort, fished).sum(axis=0)
            return taken - catch

        return find_roots(excess, np.zeros(self.count), np.full(self.count, float(_MOST_EFFORT)))

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        model, drawn, listed = self.model, self.drawn, len(self.model.spec.stocks)
        effort = np.broadcast_to(self._effort(kind, amounts), (len(drawn.cost), self.count))
        opening = self.depletion
        closing, fished = fish_one_year(drawn, opening, effort)
        self.depletion = lognormal(closing, model.process_cv, random)
        profit = drawn.fleet_profit(effort, fished)
        record = {
            "depletion": opening[:listed],
            "f_fmsy": (drawn.pressure(effort) / drawn.model.msy_pressure)[:listed],
            "profit": model.membership @ profit,
            "effort": (model.steered @ (effort * drawn.cost.clip(1e-100)))
            / (model.steered @ (drawn.effort * drawn.cost.clip(1e-100))).clip(1e-200),
        }
        if (apart := ~model.membership.any(axis=0)).any():
            record["fixed_profit"] = apart @ profit
        if "catch" in model.spec.controls:
            record["catch"] = drawn.catch(effort, fished)
        return record

    def summarise(self, records: Arrays) -> tuple[Arrays, Arrays]:
        return summarise_years(self.model.spec, records)
