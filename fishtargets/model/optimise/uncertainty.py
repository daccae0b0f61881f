"""The optimum when the parameters are uncertain, and how profit answers to each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fishtargets.base.arrays import Flags, Floats, name_order
from fishtargets.base.errors import bad_input
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.interior_point import maximise_profit
from fishtargets.model.optimise.metiers import Optimum, feasible_set, make_feasible, revenue_scale
from fishtargets.model.optimise.responses import Responses
from fishtargets.model.profit import total_profit

DEFAULT_NOISE = 0.1
_MOST_PEAKS = 4
_STEP = 1e-5
_CELLS_AT_ONCE = 2_000_000
_MULTIPLIED = ("growth", "capacity", "price", "fuel_cost", "other_costs")


@dataclass(frozen=True, eq=False)
class Factors:
    """
    What each draw multiplies the parameters by: by stock, or one for all the métiers. `responses`
    has each draw's own values, with a column a draw.
    """

    growth: Floats
    capacity: Floats
    price: Floats
    fuel_cost: Floats
    other_costs: Floats
    responses: Responses = field(default_factory=dict)

    def ensemble(self, fishery: Ensemble) -> Ensemble:
        """The fishery, with a column for each draw."""
        fuel, worth = fishery.fuel_cost[:, None], (self.capacity * self.price).T
        return replace(
            fishery,
            growth=fishery.growth * self.growth.T,
            capacity=fishery.capacity * self.capacity.T,
            earning=fishery.earning * worth,
            bycatch_cost=None if fishery.bycatch_cost is None else fishery.bycatch_cost * worth,
            elasticity=self.responses.get("elasticity", fishery.elasticity),
            flexibility=self.responses.get("flexibility", fishery.flexibility),
            vulnerability=fishery.vulnerability / self.growth.T,
            cost=fuel * self.fuel_cost.T + (fishery.cost - fuel) * self.other_costs.T,
        )

    def by_name(self, stocks: Sequence[str]) -> "Factors":
        """Dealt out to the stocks in the order of their names, not of their rows."""
        place = np.argsort(name_order(stocks))
        names = "growth", "capacity", "price"
        return replace(self, **{name: getattr(self, name)[:, place] for name in names})

    def only(self, rows: slice) -> "Factors":
        responses = {name: values[:, rows] for name, values in self.responses.items()}
        return Factors(**{n: getattr(self, n)[rows] for n in _MULTIPLIED}, responses=responses)


def draw_factors(
    stocks: int, draws: int, noise: float, seed: int, responses: Responses | None = None
) -> Factors:
    """Normal about 1, as in Pascoe et al. (2015), with twice the noise on fuel; at least 0.05."""
    shapes = [(stocks, 1), (stocks, 1), (stocks, 1), (1, 2), (1, 1)]
    *streams, last = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(len(shapes) + 1))
    factors = {
        name: np.maximum(random.normal(1, wider * noise, (draws, columns)), 0.05)
        for name, random, (columns, wider) in zip(_MULTIPLIED, streams, shapes, strict=True)
    }
    chances = last.random(draws)
    drawn = {k: v[:, (chances * v.shape[1]).astype(int)] for k, v in (responses or {}).items()}
    return Factors(**factors, responses=drawn)


@dataclass(frozen=True, eq=False)
class DrawnOptima:
    """A row a draw. `unmet` marks draws whose limit cannot be met within the effort bounds."""

    effort: Floats
    depletion: Floats
    profit: Floats
    limit_value: Floats
    unmet: Flags


def solve_draws(fishery: Ensemble, optimum: Optimum, factors: Factors) -> DrawnOptima:
    """Each draw climbs from each of the highest peaks of the fishery as given."""
    size, peaks = revenue_scale(fishery), optimum.peaks[:_MOST_PEAKS]
    at_once = max(_CELLS_AT_ONCE // (len(fishery.metiers) * max(fishery.catchability.shape)), 1)
    parts = []
    for first in range(0, len(factors.growth), at_once):
        draws = factors.only(slice(first, first + at_once)).ensemble(fishery)
        regions = [feasible_set(fishery, draws, fishery.equilibrium(peak).T > 0) for peak in peaks]
        found = [
            maximise_profit(draws, region, make_feasible(draws, region, peak), size)
            for region, peak in zip(regions, peaks, strict=True)
        ]
        effort, profit, converged, value = (np.stack(column) for column in zip(*found, strict=True))
        best = np.where(converged, profit, -np.inf).argmax(axis=0), np.arange(profit.shape[1])
        if not converged[best].all():
            raise bad_input(
                "not_converged", "the solver did not converge in some draws. Try a smaller noise"
            )
        depletion = draws.equilibrium(effort[best].T).T
        unmet = (depletion < fishery.limit.T - 1e-6).any(axis=1)
        parts.append((effort[best], depletion, profit[best], value[best], unmet))
    return DrawnOptima(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def elasticities(
    fishery: Ensemble, factors: Factors, effort: Floats, limit_value: Floats
) -> dict[str, float]:
    """
    The percentage change in mean best profit for 1% more of a parameter, for all stocks at once.

    By the envelope theorem, effort need not be solved for again.
    """

    def profit_with(name: str, multiple: float) -> float:
        changed = replace(factors, **{name: getattr(factors, name) * multiple})
        return float(total_profit(changed.ensemble(fishery), effort.T).mean())

    if (profit := profit_with("price", 1)) <= 0:
        return {}
    changes = {
        name: (profit_with(name, 1 + _STEP) - profit_with(name, 1 - _STEP)) / (2 * _STEP)
        for name in _MULTIPLIED
    }
    # Faster growth also eases each limit that binds.
    pressure = factors.ensemble(fishery).pressure(effort.T).T
    changes["growth"] += float((limit_value * pressure).sum(axis=1).mean())
    return {name: change / profit for name, change in changes.items()}
