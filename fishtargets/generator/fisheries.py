"""Many fisheries held as flat arrays: drawing them, and their state at a given effort."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.generator.optimum import proven_effort, scan_for_best
from fishtargets.generator.recipe import Distribution, Recipe
from fishtargets.model.growth import GrowthModel

# Fisheries to a random stream. Changing this changes what every seed draws.
CHUNK = 20_000
# Fisheries in a file of a batch, which is also the unit of work and of resuming.
PART = 5 * CHUNK
MOST_FISHERIES = 1_000_000_000

Scalar = TypeVar("Scalar", bound=np.generic)
# Growth and price, which take most of a draw's time, and so are worth keeping to draw it again.
SlowDraws = tuple[Floats, NDArray[Any]]


@dataclass(frozen=True)
class Grouped:
    """How many stocks each fishery has. An array by stock lists one fishery after another."""

    stock_count: Integers

    def __len__(self) -> int:
        return self.stock_count.size

    @cached_property
    def first_stock(self) -> Integers:
        return np.cumsum(self.stock_count) - self.stock_count

    def total(self, by_stock: Floats) -> Floats:
        return np.add.reduceat(by_stock, self.first_stock)

    def each_stock(self, by_fishery: NDArray[Scalar]) -> NDArray[Scalar]:
        return np.repeat(by_fishery, self.stock_count)


@dataclass(frozen=True)
class Fisheries(Grouped):
    """`cost` has an entry a fishery, and the others an entry a stock."""

    cost: Floats
    growth: Floats
    capacity: Floats
    catchability: Floats
    price: Floats
    net_revenue_share: Floats

    @cached_property
    def earning(self) -> Floats:
        earning = self.net_revenue_share * self.price
        earning *= self.catchability
        earning *= self.capacity
        return earning

    @cached_property
    def vulnerability(self) -> Floats:
        return self.catchability / self.growth

    def only(self, keep: Flags) -> "Fisheries":
        stocks = self.each_stock(keep)
        by_stock = self.growth, self.capacity, self.catchability, self.price, self.net_revenue_share
        return Fisheries(self.stock_count[keep], self.cost[keep], *(v[stocks] for v in by_stock))

    def slow_draws(self) -> SlowDraws:
        small = self.price.clip(0, 255).astype(np.uint8)
        return self.growth, small if np.array_equal(small, self.price) else self.price

    def profit_at(self, model: GrowthModel, effort: Floats) -> Floats:
        depletion = model.depletion(self.vulnerability * self.each_stock(effort))
        return effort * (self.total(self.earning * depletion) - self.cost)

    def dissimilarity(self) -> Floats:
        """
        How unlike a fishery's stocks are: the geometric mean of the coefficients of variation
        of r, q and K, which Pascoe et al. call their similarity index or distance.
        """
        product = np.ones(len(self))
        for values in (self.growth, self.catchability, self.capacity):
            mean = self.total(values) / self.stock_count
            gaps = self.each_stock(mean)
            gaps -= values
            squares = self.total(np.square(gaps, out=gaps))
            product *= np.sqrt(squares / np.maximum(self.stock_count - 1, 1)) / mean
        return np.cbrt(product)


@dataclass(frozen=True)
class Solved:
    """Fisheries at their optimum. `label` numbers each one within its batch."""

    model: GrowthModel
    fisheries: Fisheries
    label: Integers
    effort: Floats
    profit: Floats
    revenue_share: Floats
    ratio: Floats

    def only(self, keep: Flags) -> "Solved":
        """The fisheries marked in `keep`."""
        stocks, kept = self.fisheries.each_stock(keep), self.fisheries.only(keep)
        by_fishery = (self.label[keep], self.effort[keep], self.profit[keep])
        return Solved(self.model, kept, *by_fishery, self.revenue_share[stocks], self.ratio[stocks])

    def values(self, name: str) -> Floats:
        """One input's value for every stock."""
        if name == "revenue_share":
            return self.revenue_share
        values: Floats = getattr(self.fisheries, name)
        return self.fisheries.each_stock(values) if name in ("cost", "stock_count") else values


def draw(
    recipe: Recipe, size: int, seed: np.random.SeedSequence, known: SlowDraws | None = None
) -> Fisheries:
    """Each quantity has its own stream, so a smaller draw is the start of a larger one."""
    streams = map(np.random.default_rng, seed.spawn(7))
    counts, cost, capacity, growth, catchability, price, net = streams
    stock_count = counts.integers(recipe.stock_count.low, recipe.stock_count.high + 1, size)
    stocks = int(stock_count.sum())
    capacities = recipe.capacity._draw(capacity, stocks)
    rates, share = recipe.growth, recipe.net_revenue_share
    known = known or (
        rates._draw(growth, stocks)
        if isinstance(rates, Distribution)
        else rates._draw(growth, capacities),
        recipe.price._draw(price, stocks),
    )
    return Fisheries(
        stock_count=stock_count,
        cost=recipe.cost._draw(cost, size),
        growth=known[0],
        capacity=capacities,
        catchability=recipe.catchability._draw(catchability, stocks),
        price=known[1].astype(float, copy=False),
        net_revenue_share=np.repeat(share._draw(net, size), stock_count)
        if isinstance(share, Distribution)
        else np.broadcast_to(float(share), stocks),
    )


def blocks_by_size(fisheries: Grouped) -> Iterator[tuple[Integers, Integers]]:
    """Fisheries of one size, and their stocks as a block with no padding to waste time on."""
    for size in np.flatnonzero(np.bincount(fisheries.stock_count)):
        members = np.flatnonzero(fisheries.stock_count == size)
        yield members, fisheries.first_stock[members] + np.arange(size)[:, None]


def optimal_effort(model: GrowthModel, fisheries: Fisheries) -> Floats:
    effort = np.empty(len(fisheries))
    for members, stocks in blocks_by_size(fisheries):
        earning, vulnerability = fisheries.earning[stocks], fisheries.vulnerability[stocks]
        effort[members] = proven_effort(model, earning, vulnerability, fisheries.cost[members])
    rest = np.flatnonzero(np.isnan(effort))
    if rest.size:
        # These are few, so scan them together, padded with stocks that earn nothing.
        sizes = fisheries.stock_count[rest]
        place = np.arange(sizes.max())[:, None]
        stocks = fisheries.first_stock[rest] + np.minimum(place, sizes - 1)
        earning, vulnerability = fisheries.earning[stocks], fisheries.vulnerability[stocks]
        earning[place >= sizes] = 0
        effort[rest] = scan_for_best(model, earning, vulnerability, fisheries.cost[rest])
    return effort


def at_effort(model: GrowthModel, fisheries: Fisheries, effort: Floats) -> Solved:
    """At zero effort, revenue shares are those of the first unit of effort."""
    pressure = fisheries.each_stock(effort)
    pressure *= fisheries.vulnerability
    depletion = model.depletion(pressure)
    # Arrays are reused, as fresh ones of this size cost more than the arithmetic.
    revenue_rate = np.multiply(fisheries.earning, depletion, out=pressure)
    total_rate = fisheries.total(revenue_rate)
    return Solved(
        model=model,
        fisheries=fisheries,
        label=np.arange(len(fisheries)),
        effort=effort,
        profit=np.where(effort > 0, effort * (total_rate - fisheries.cost), 0.0),
        revenue_share=np.divide(revenue_rate, fisheries.each_stock(total_rate), out=revenue_rate),
        ratio=np.divide(depletion, model.msy_depletion, out=depletion),
    )


def draw_chunk(
    recipe: Recipe, fisheries: int, seed: int, start: int, known: SlowDraws | None = None
) -> Fisheries:
    """The chunk from fishery `start` of a run of `fisheries`, whoever computes it."""
    stream = np.random.SeedSequence(seed, spawn_key=(start // CHUNK,))
    return draw(recipe, min(CHUNK, fisheries - start), stream, known)


def simulate_chunk(
    recipe: Recipe,
    model: GrowthModel,
    fisheries: int,
    seed: int,
    start: int,
    keep: Flags | None = None,
) -> Solved:
    """That chunk at its optimum, or only its fisheries that `keep` marks."""
    drawn = draw_chunk(recipe, fisheries, seed, start)
    label = np.arange(start, start + len(drawn))
    if keep is not None:
        drawn, label = drawn.only(keep), label[keep]
    return solve(model, drawn, label)


def solve(model: GrowthModel, drawn: Fisheries, label: Integers) -> Solved:
    return replace(at_effort(model, drawn, optimal_effort(model, drawn)), label=label)
