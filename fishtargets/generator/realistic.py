"""
Fisheries as real ones are: costly to fish, with curves of several shapes, and at any effort today.

Everything is in units of today, so that today's effort and net revenue are both 1.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.generator.fisheries import CHUNK, Fisheries, blocks_by_size
from fishtargets.generator.optimum import scan_for_best
from fishtargets.generator.recipe import MSY_DEPLETIONS, RealisticRecipe
from fishtargets.model.growth import GrowthModel, PellaTomlinson, shape_for

# Only a sole stock has all the revenue, however little the others earn.
_MOST_SHARE = 0.99
_BY_FISHERY = ("label", "effort", "profit", "fishery_depletion", "optimum_cost_share")


@dataclass(frozen=True)
class SolvedFromToday:
    """
    Fisheries today and at their optimum. `fisheries.cost` is today's cost share.

    `effort`, `profit`, `ratio` and `depletion` are the optimum's, and `revenue_share` is today's.
    The ratio is to each stock's own B_MSY. `model` is the curve that the shapes are centred on.
    """

    model: GrowthModel
    fisheries: Fisheries
    label: Integers
    effort: Floats
    profit: Floats
    fishery_depletion: Floats
    optimum_cost_share: Floats
    shape: Floats
    pressure: Floats
    earning: Floats
    relative_pressure: Floats
    revenue_share: Floats
    ratio: Floats
    depletion: Floats

    def only(self, keep: Flags) -> Self:
        stocks = self.fisheries.each_stock(keep)
        arrays = {
            part.name: getattr(self, part.name)[keep if part.name in _BY_FISHERY else stocks]
            for part in fields(self)[2:]
        }
        return type(self)(self.model, self.fisheries.only(keep), **arrays)

    def values(self, name: str) -> Floats:
        """One input's value for every stock."""
        fisheries = self.fisheries
        if name == "current_cost_share":
            return fisheries.each_stock(fisheries.cost)
        values: Floats = getattr(fisheries if name in ("growth", "catchability") else self, name)
        return fisheries.each_stock(values) if name in _BY_FISHERY else values

    def profit_at(self, effort: Floats) -> Floats:
        pressure = self.pressure * self.fisheries.each_stock(effort)
        earned = self.fisheries.total(self.earning * PellaTomlinson(self.shape).depletion(pressure))
        return effort * (earned - self.fisheries.cost)


def simulate_realistic(
    recipe: RealisticRecipe,
    model: GrowthModel,
    fisheries: int,
    seed: int,
    start: int,
    keep: Flags | None = None,
) -> SolvedFromToday:
    """The chunk from fishery `start` of a run of `fisheries`, or those of it that `keep` marks."""
    stream = np.random.SeedSequence(seed, spawn_key=(start // CHUNK,))
    counts, costs, efforts, shapes, *others = map(np.random.default_rng, stream.spawn(8))
    size, span = min(CHUNK, fisheries - start), recipe.stock_count
    stock_count = counts.integers(span.low, span.high + 1, size)
    stocks = int(stock_count.sum())
    parts = recipe.f_msy, recipe.capacity, recipe.catchability, recipe.price
    f_msy, capacity, catchability, price = (
        part._draw(random, stocks) for part, random in zip(parts, others, strict=True)
    )
    cost, growth = recipe.current_cost_share._draw(costs, size), f_msy / model.msy_pressure
    drawn = Fisheries(stock_count, cost, growth, capacity, catchability, price, np.ones(stocks))
    spread = shapes.lognormal(0, recipe.shape_sd, stocks)
    curves = PellaTomlinson(shape_for(np.clip(model.msy_depletion * spread, *MSY_DEPLETIONS)))

    # Today's effort is set by how hard it fishes the stocks that could earn the most.
    worth = price * f_msy * capacity * curves.msy_depletion
    usual = drawn.total(worth * np.log(catchability / f_msy)) / drawn.total(worth)
    effort = recipe.current_f_fmsy._draw(efforts, size) / np.exp(usual)
    f_fmsy = catchability / f_msy * drawn.each_stock(effort)
    keep = np.ones(size, dtype=bool) if keep is None else keep
    own, label = drawn.each_stock(keep), start + np.flatnonzero(keep)
    return _solved(model, drawn.only(keep), curves.part(own), f_fmsy[own], label)


def _solved(
    model: GrowthModel, drawn: Fisheries, curves: PellaTomlinson, f_fmsy: Floats, label: Integers
) -> SolvedFromToday:
    pressure, each = f_fmsy * curves.msy_pressure, drawn.each_stock
    today = curves.depletion(pressure)
    revenue = drawn.total(drawn.earning * today)
    # A fishery whose stocks have all collapsed has no state to give, and counts as unprofitable.
    alive = revenue > 1e-9 * drawn.total(drawn.earning)
    earning = drawn.earning * each(alive / np.where(alive, revenue, 1))
    share = earning * today
    effort = np.zeros(len(drawn))
    for members, stocks in blocks_by_size(drawn):
        own = curves.part(stocks)
        effort[members] = scan_for_best(own, earning[stocks], pressure[stocks], drawn.cost[members])
    depletion = curves.depletion(pressure * each(effort))
    earned = np.maximum(drawn.total(earning * depletion), 1e-300)
    return SolvedFromToday(
        model=model,
        fisheries=drawn,
        label=label,
        effort=effort,
        profit=np.where(effort > 0, effort * (earned - drawn.cost), 0.0),
        fishery_depletion=drawn.total(share * today),
        optimum_cost_share=np.minimum(drawn.cost, earned) / earned,
        shape=curves.shape,
        pressure=pressure,
        earning=earning,
        relative_pressure=f_fmsy / each(np.where(alive, drawn.total(share * f_fmsy), 1)),
        revenue_share=np.where(each(drawn.stock_count) > 1, np.minimum(share, _MOST_SHARE), 1.0),
        ratio=depletion / curves.msy_depletion,
        depletion=depletion,
    )
