"""
Fisheries as real ones live: costly to fish, with a past, and at any effort today.

Everything is in units of today, so that today's effort and net revenue are both 1.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.vocabulary import (
    BONY_FISH,
    LIFE_HISTORY_LOG_SD,
    M_TIMES_MAX_AGE,
    MSY_DEPLETION_BY_STEEPNESS,
    TREND_YEARS,
)
from fishtargets.generator import past
from fishtargets.generator.fisheries import CHUNK, Grouped, blocks_by_size
from fishtargets.generator.long_run import LongRun, best_efforts
from fishtargets.generator.optimum import scan_for_best
from fishtargets.generator.recipe import MSY_DEPLETIONS, RealisticRecipe
from fishtargets.generator.stocks import (
    LIFE_HISTORY,
    THEN_AND_NOW,
    TRACE,
    ProductionStocks,
    Stocks,
    StocksAtAge,
)
from fishtargets.model.growth import GrowthModel, PellaTomlinson, shape_for
from fishtargets.model.noise import F_MSY_OF_USUAL_NOISE

# Only a sole stock has all the revenue, however little the others earn.
MOST_SHARE = 0.99
# A fleet's catch rate holds up only down to this share of the unfished one.
LEAST_RATE = 0.02
_STREAMS = (
    *("stock_count", "current_cost_share", "current_f_fmsy", "shape_sd"),
    *("f_msy", "capacity", "catchability", "price"),
    # New streams go last, so that the others draw what they drew.
    *("share_at_age", "max_age", "steepness", "m_over_k", "length_at_maturity"),
    *("length_at_capture", "unevenness", "effort_change", "recruitment_sd", "luck"),
    *("catchability_sd", "opinion_sd", "stock_elasticity", "price_flexibility"),
)

# A batch has these in this order, and docs/formats.md describes them.
COLUMNS = (
    *("at_age", "current_cost_share", "unevenness", "stock_elasticity", "price_flexibility"),
    *("f_msy", "growth", "msy_depletion", "capacity", "catchability", "price", "shape"),
    *LIFE_HISTORY,
    *("current_f_fmsy", "current_ratio", "catch_rate", "earning", "revenue_share"),
    *("relative_pressure", "fishery_pressure", "fishery_depletion"),
    *("effort_trend", "biomass_change", "catch_change", "status", "trend", "spr"),
    *("effort", "profit", "optimum_cost_share", "optimum_pressure"),
    *("f_ratio", "ratio", "depletion"),
)

Columns = dict[str, Floats]


@dataclass(frozen=True)
class SolvedFromToday(Grouped):
    """
    Fisheries today and at their optimum. `model` is the curve that shapes are centred on.

    `columns` are the COLUMNS, with an entry a stock.
    """

    model: GrowthModel
    label: Integers
    columns: Mapping[str, Floats]

    @property
    def fisheries(self) -> Self:
        return self

    @property
    def ratio(self) -> Floats:
        return self.columns["ratio"]

    @cached_property
    def effort(self) -> Floats:
        return self.by_fishery("effort")

    def values(self, name: str) -> Floats:
        return self.columns[name]

    def by_fishery(self, name: str) -> Floats:
        return self.columns[name][self.first_stock]

    def only(self, keep: Flags) -> Self:
        stocks = np.flatnonzero(self.each_stock(keep))
        columns = {name: values[stocks] for name, values in self.columns.items()}
        return type(self)(self.stock_count[keep], self.model, self.label[keep], columns)

    def by_kind(self) -> Iterator[tuple[Flags, LongRun]]:
        """The fisheries of each kind of stock, to be valued at other efforts."""
        for fisheries, rows in _kinds(self, self.by_fishery("at_age")):
            own = {name: values[rows] for name, values in self.columns.items()}
            yield fisheries, _long_run(Grouped(self.stock_count[fisheries]), _stocks(own), own)


def simulate_realistic(
    recipe: RealisticRecipe,
    model: GrowthModel,
    fisheries: int,
    seed: int,
    start: int,
    keep: Flags | None = None,
) -> SolvedFromToday:
    """The chunk from fishery `start` of a run of `fisheries`, or those of it that `keep` marks."""
    whole, drawn = draw_realistic(recipe, model, fisheries, seed, start)
    keep = np.ones(len(whole), dtype=bool) if keep is None else keep
    kept, columns = whole.each_stock(keep), dict[str, Floats]()
    place = np.cumsum(kept) - 1
    for own, rows in _kinds(whole, drawn["at_age"][whole.first_stock], keep):
        groups = Grouped(whole.stock_count[own])
        found = _live(recipe, model, groups, {k: v.take(rows, axis=-1) for k, v in drawn.items()})
        into = place[rows]
        for name, values in found.items():
            columns.setdefault(name, np.empty(place[-1] + 1))[into] = values
    return SolvedFromToday(whole.stock_count[keep], model, start + np.flatnonzero(keep), columns)


def _kinds(
    groups: Grouped, at_age: Floats, keep: Flags | bool = True
) -> Iterator[tuple[Flags, Integers]]:
    """The fisheries of each kind that there is, and their stocks."""
    for kind in (0, 1):
        if (own := (at_age == kind) & keep).any():
            yield own, np.flatnonzero(groups.each_stock(own))


def draw_realistic(
    recipe: RealisticRecipe, model: GrowthModel, fisheries: int, seed: int, start: int
) -> tuple[Grouped, Columns]:
    """All that is left to chance in that chunk. The last axis is the stocks."""
    streams = np.random.SeedSequence(seed, spawn_key=(start // CHUNK,)).spawn(len(_STREAMS))
    random = dict(zip(_STREAMS, map(np.random.default_rng, streams), strict=True))
    span, size = recipe.stock_count, min(CHUNK, fisheries - start)
    groups = Grouped(random["stock_count"].integers(span.low, span.high + 1, size))
    each, count = groups.each_stock, int(groups.stock_count.sum())
    drawn = {
        name: recipe._draw(name, random[name], count)
        for name in (
            "f_msy",
            "capacity",
            "catchability",
            "price",
            "steepness",
            "recruitment_sd",
            *LIFE_HISTORY[2:],
            "max_age",
        )
    }
    for name in (
        "current_cost_share",
        "current_f_fmsy",
        "unevenness",
        "stock_elasticity",
        "price_flexibility",
    ):
        drawn[name] = each(recipe._draw(name, random[name], size))
    at_age = each(random["share_at_age"].random(size) < recipe.share_at_age)
    spread = random["shape_sd"].lognormal(0, recipe.shape_sd, count)
    msy_depletion = np.clip(model.msy_depletion * spread, *MSY_DEPLETIONS)
    *opinions, life = random["opinion_sd"].standard_normal((count, 4)).T

    # A curve's life span and resilience are those of a stock at age that is like it.
    like_it = BONY_FISH * M_TIMES_MAX_AGE / drawn["f_msy"] * np.exp(LIFE_HISTORY_LOG_SD * life)
    intercept, slope = MSY_DEPLETION_BY_STEEPNESS
    resilience = np.clip((msy_depletion - intercept) / slope, 0.25, 0.99)
    scale = np.sqrt(np.minimum(drawn["f_msy"], 1) / F_MSY_OF_USUAL_NOISE)
    log_sd = np.where(at_age, drawn.pop("recruitment_sd"), recipe.biomass_sd * scale)
    luck = past.runs_of_years(log_sd, recipe.persistence, random["luck"])
    # Recruitment keeps its mean, and a curve's biomass its median.
    luck -= (at_age * log_sd**2 / 2).astype(np.float32)
    wander = np.full(count, recipe.catchability_sd)
    return groups, drawn | {
        "at_age": at_age.astype(float),
        "shape": np.where(at_age, np.nan, shape_for(msy_depletion)),
        "max_age": np.where(at_age, drawn["max_age"], like_it),
        "resilience": np.where(at_age, drawn.pop("steepness"), resilience),
        **{name: np.where(at_age, drawn[name], np.nan) for name in LIFE_HISTORY[2:]},
        "efforts": np.repeat(
            past.draw_efforts(recipe, size, random["effort_change"]), groups.stock_count, axis=1
        ),
        "luck": np.exp(luck, out=luck),
        "wander": past.runs_of_years(
            wander, past.CATCHABILITY_PERSISTENCE, random["catchability_sd"]
        ),
        "opinions": np.exp(recipe.opinion_sd * np.array(opinions)),
    }


def _stocks(columns: Mapping[str, Floats]) -> Stocks:
    """They are all of one kind."""
    if columns["at_age"][0]:
        return StocksAtAge.of(columns)
    return ProductionStocks(PellaTomlinson(columns["shape"]), columns["f_msy"])


def _long_run(groups: Grouped, stocks: Stocks, columns: Mapping[str, Floats]) -> LongRun:
    return LongRun(
        groups.stock_count,
        stocks,
        cost=columns["current_cost_share"][groups.first_stock],
        f_fmsy=columns["current_f_fmsy"],
        log_rate=np.log(np.maximum(columns["catch_rate"], LEAST_RATE)),
        earning=columns["earning"],
        elasticity=columns["stock_elasticity"],
        flexibility=columns["price_flexibility"],
    )


def _live(recipe: RealisticRecipe, model: GrowthModel, groups: Grouped, drawn: Columns) -> Columns:
    """Fisheries of one kind: through their past to today, and on to their optimum."""
    stocks = _stocks(drawn)
    columns = drawn | {"f_msy": stocks.f_msy, "msy_depletion": stocks.msy_depletion}
    columns["growth"] = stocks.f_msy / model.msy_pressure
    columns |= _today(recipe, groups, stocks, columns)
    columns |= _optimum(recipe, _long_run(groups, stocks, columns), columns)
    alone = groups.each_stock(groups.stock_count) == 1
    columns["revenue_share"] = np.where(alone, 1, np.minimum(columns["revenue_share"], MOST_SHARE))
    return {name: columns[name] for name in COLUMNS}


def _today(recipe: RealisticRecipe, groups: Grouped, stocks: Stocks, drawn: Columns) -> Columns:
    each, total = groups.each_stock, groups.total
    # Effort is set by how hard it fishes the stocks that could earn the most.
    worth = drawn["price"] * stocks.f_msy * drawn["capacity"] * stocks.msy_depletion
    exposure = drawn["unevenness"] * np.log(drawn["catchability"] / stocks.f_msy)
    usual = drawn["current_f_fmsy"] * np.exp(
        exposure - each(total(worth * exposure) / total(worth))
    )
    multiples = drawn["efforts"] * np.exp(drawn["wander"])
    f_then, f_fmsy = usual * multiples[THEN_AND_NOW]
    if recipe.is_steady:
        depletion = np.tile(stocks.depletion(f_fmsy), (2, 1))
        rate = np.exp(stocks.catch_rate(f_fmsy)[0]) * (depletion > 0)
    else:
        depletion, rate = stocks.live_through(usual.astype(np.float32) * multiples, drawn["luck"])

    power = 1 - drawn["price_flexibility"]
    earning = worth * np.exp(-power * stocks.catch_rate(np.ones_like(f_fmsy))[0])
    revenue = earning * (f_fmsy * rate[1]) ** power
    # A fishery whose stocks have all collapsed has no state to give, and counts as unprofitable.
    alive = total(revenue) > 1e-9 * total(earning * f_fmsy**power)
    per_revenue = each(alive / np.where(alive, total(revenue), 1))
    share = revenue * per_revenue
    pressure = each(np.where(alive, total(share * f_fmsy), 1))

    ratio = depletion[1] / stocks.msy_depletion
    change, rate_change = (np.divide(*np.maximum(pair[::-1], TRACE)) for pair in (depletion, rate))
    # Lengths in the catch show the F of recent years. Recruitment turns its depletion into an SPR.
    recent = stocks.depletion(usual * multiples[-TREND_YEARS:].mean(axis=0))
    steepness, opinions = drawn["resilience"], drawn["opinions"]
    spr = (recent * (5 * steepness - 1) + 1 - steepness) / (4 * steepness)
    return {
        "current_f_fmsy": f_fmsy,
        "current_ratio": ratio,
        "biomass_change": change,
        "catch_change": rate_change * f_fmsy / f_then,
        "catch_rate": rate[1],
        "earning": earning * per_revenue,
        "revenue_share": share,
        "relative_pressure": f_fmsy / pressure,
        "fishery_pressure": pressure,
        "fishery_depletion": each(total(share * depletion[1])),
        "effort_trend": np.divide(*drawn["efforts"][THEN_AND_NOW][::-1]),
        "status": ratio * opinions[0],
        "trend": change * np.sqrt(opinions[1]),
        "spr": np.minimum(spr * opinions[2], 1),
    }


def _optimum(recipe: RealisticRecipe, fisheries: LongRun, today: Columns) -> Columns:
    stocks, each = fisheries.stocks, fisheries.each_stock
    responds = recipe.stock_elasticity != 1 or recipe.price_flexibility != 0
    if isinstance(stocks, StocksAtAge) or responds:
        effort = best_efforts(fisheries)
    else:  # These are the report's equations, whose solver is exact.
        effort, earning = np.zeros(len(fisheries)), fisheries.earning * fisheries.f_fmsy
        pressure = fisheries.f_fmsy * stocks.curves.msy_pressure
        for members, rows in blocks_by_size(fisheries):
            own, cost = stocks.curves.part(rows), fisheries.cost[members]
            effort[members] = scan_for_best(own, earning[rows], pressure[rows], cost)
    some_effort = np.where(effort > 0, effort, TRACE)
    settled = fisheries.at(some_effort)
    # A lost stock has no equilibrium. Its F runs away for as long as its catch rate holds up.
    runaway = np.exp((1 - fisheries.elasticity) * (fisheries.log_rate - np.log(LEAST_RATE)))
    f_ratio = np.where(
        settled.lost, each(some_effort) * fisheries.f_fmsy * runaway, np.exp(settled.log_f)
    )
    cost = fisheries.cost * some_effort
    depletion, revenue = stocks.depletion(f_ratio) * ~settled.lost, fisheries.total(settled.revenue)
    return {
        "effort": each(effort),
        "profit": each(np.where(effort > 0, revenue - cost, 0)),
        "optimum_cost_share": each(cost / np.maximum(revenue, cost)),
        "optimum_pressure": each(fisheries.total(today["revenue_share"] * f_ratio)),
        "f_ratio": f_ratio,
        "ratio": depletion / stocks.msy_depletion,
        "depletion": depletion,
    }
