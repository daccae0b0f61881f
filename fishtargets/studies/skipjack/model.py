"""Skipjack as an operating model, after a catch history or from a stated depletion."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.evaluation.statistics import geometric_mean, mean_change, mean_where
from fishtargets.studies.skipjack.biology import (
    CATCH_SHARES,
    FISHERIES,
    MAIN_FISHERIES,
    METHODS,
    Parameter,
    draw_parameters,
    fishery_index,
)
from fishtargets.studies.skipjack.conditioning import Conditioned, History
from fishtargets.studies.skipjack.population import (
    MAIN,
    Point,
    Population,
    Quarter,
    YearClass,
    holding_at,
    msy_point,
    target_point,
)

MAIN_INDEX = tuple(zip(*map(fishery_index, MAIN_FISHERIES), strict=True))
# Today's effort is the mean over this many quarters, and the index is 1 in this many years.
_RECENT_QUARTERS, _INDEX_YEARS = 37, 5
_PUBLISHED_QUARTERS = 43
# Tonnes a quarter.
_BASELINE_CATCH, _SHUTDOWN_CATCH = 425_000 / 4, 1000


class Start(NamedTuple):
    """`rates` are those of today's effort. The index counts against `index_base`."""

    population: Population
    state: Quarter
    year_class: YearClass
    rates: Floats
    index_base: Floats
    last_index: Floats


def _index(state: Quarter) -> Floats:
    """The geometric mean of the western purse seine's and Maldivian pole and line's catch rates."""
    return np.asarray(np.sqrt(state.vulnerable[MAIN_INDEX][:2].prod(axis=0)) + 1e-100)


@dataclass(frozen=True, eq=False)
class AfterHistory:
    history: History
    conditioned: Conditioned

    @property
    def first_year(self) -> int:
        return self.history.years.stop

    def start(self, count: int, random: Generator, as_published: bool) -> Start:
        values = self.conditioned.values(random.choice(self.conditioned.accepted, count))
        population, indices = Population(values, as_published), {}
        rates: deque[Floats] = deque(maxlen=_RECENT_QUARTERS)
        for now in self.history.replay(population, values["deviations"], random):
            rates.append(now.state.rates)
            if now.quarter == 1:
                indices[now.year] = _index(now.state)
        first = min(self.history.deviation_years.start, now.year)
        early = [index for year, index in indices.items() if year >= first][:_INDEX_YEARS]
        base, usual_rates = geometric_mean(np.array(early)), geometric_mean(np.array(rates))
        return Start(population, now.state, now.year_class, usual_rates, base, indices[now.year])


@dataclass(frozen=True, eq=False)
class AtDepletion:
    """An equilibrium, fished roughly in the proportions in which a catch limit is shared."""

    parameters: Mapping[str, Parameter]
    varied: Sequence[str]
    depletion: float
    first_year: int

    def start(self, count: int, random: Generator, as_published: bool) -> Start:
        values = draw_parameters(self.parameters, self.varied, count, random)
        population = Population(values, as_published)
        unfished = population.step(population.unfished_numbers, 1.0, np.zeros((1, 1, 1)))
        pattern = CATCH_SHARES[..., None] / (unfished.vulnerable + 1e-9)
        pattern /= pattern.max(axis=(0, 1))
        _, state = holding_at(population, self.depletion, pattern, (0, 1))
        if (abs(state.spawners / population.unfished - self.depletion) > 0.02).any():
            raise bad_input(
                "out_of_range",
                f"with these parameters, no fishing holds the stock at {self.depletion:g} B0",
            )
        index = _index(state)
        return Start(population, state, YearClass.average(count), state.rates, index, index)


@dataclass(frozen=True, eq=False)
class SkipjackModel:
    origin: AfterHistory | AtDepletion
    as_published: bool

    @cached_property
    def spec(self) -> FisherySpec:
        return FisherySpec(
            name="the skipjack model",
            stocks=("skipjack",),
            fleets=FISHERIES,
            limits=np.array([DEFAULT_LIMIT]),
            weights=np.ones(1),
            controls={"effort": 0.0, "mortality": 0.0, "catch": 0.2},
            first_year=self.origin.first_year,
            steps=4,
            as_published=self.as_published,
        )

    def prepare(self, count: int, random: Generator) -> "SkipjackReplicates":
        start = self.origin.start(count, random, self.as_published)
        strength = start.year_class.rest if self.as_published else 1.0
        points = target_point(start.population, strength), msy_point(start.population, strength)
        return SkipjackReplicates(
            count, start, *points, start.state, start.year_class, start.last_index
        )


@dataclass(eq=False)
class SkipjackReplicates:
    count: int
    start: Start
    target: Point
    msy: Point
    state: Quarter
    year_class: YearClass
    index: Floats
    quarter: int = 0

    def truth(self) -> Arrays:
        unfished = self.start.population.unfished
        found = {
            "depletion": self.state.spawners / unfished,
            "biomass": self.state.spawners,
            "unfished": unfished,
            "target_rate": 4 * self.target.rate,
            "overall_rate": -np.expm1(-self.state.overall_mortality),
            "index": self.index / self.start.index_base,
        }
        return {name: values[None] for name, values in found.items()}

    def allocate(self, kind: str, amount: Floats) -> Floats:
        if kind == "catch":
            return np.asarray(CATCH_SHARES[..., None] * amount / 4)
        if kind == "mortality":
            return MAIN * -np.expm1(-amount)
        return self.start.rates * (amount.reshape(3, 4, -1) if len(amount) > 1 else amount)

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        population, opening = self.start.population, self.quarter % 4 == 0
        if opening:
            self.year_class = self.year_class.following(population, random)
        strength = self.year_class.first if opening else self.year_class.rest
        state = population.step(self.state.numbers, strength, amounts, catches=kind == "catch")
        self.state, self.quarter = state, self.quarter + 1
        if opening:
            self.index = _index(state)
        return {
            "biomass": state.spawners,
            "mortality": state.overall_mortality,
            "catch": state.catch.sum(axis=0),
            "cpue": state.vulnerable[MAIN_INDEX],
        }

    def summarise(self, records: Arrays) -> tuple[Arrays, Arrays]:
        return summarise_quarters(records, self.start.population, self.target, self.msy)


def summarise_quarters(
    records: Arrays, population: Population, target: Point, msy: Point
) -> tuple[Arrays, Arrays]:
    """The statistics of Tables 8 and 9 of Bentley and Adam (2016)."""
    published, biomass = population.as_published, records["biomass"]

    def relative(point: Point) -> tuple[Floats, Floats]:
        mortality = -np.log1p(-point.rate) if published else point.mortality
        return biomass / point.spawners.clip(1e-9), records["mortality"] / mortality.clip(1e-9)

    series = {
        "depletion": biomass / population.unfished,
        **dict(zip(("b_btarget", "f_ftarget"), relative(target), strict=True)),
        **dict(zip(("ratio", "f_fmsy"), relative(msy), strict=True)),
        "catch": 4 * records["catch"].sum(axis=1),
        **{f"catch_{name}": 4 * records["catch"][:, row] for row, name in enumerate(METHODS)},
    }
    cpue = records["cpue"] / records["cpue"][0].clip(1e-100)
    series |= {f"cpue_{name}": cpue[:, row] for row, name in enumerate(MAIN_FISHERIES)}
    yearly = {
        name: values.reshape(-1, 4, population.count).mean(axis=1)
        for name, values in series.items()
    }
    window = slice(_PUBLISHED_QUARTERS if published else None)
    counted = {name: values[window] for name, values in series.items()}
    catches = counted["catch"][::4] / 4 if published else yearly["catch"]
    stability = _stability(catches, records["catch_limit"][window][::4], published)
    return yearly, _levels(counted, published) | stability


def _levels(series: Arrays, published: bool) -> Arrays:
    depletion, catch = series["depletion"], series["catch"] / 4
    healthy, gentle = series["b_btarget"] >= 1, series["f_ftarget"] <= 1
    red, bottom_left = ~healthy & ~gentle, ~healthy & gentle
    if published:
        red, bottom_left = bottom_left, red
    shares = {
        "kobe_green": healthy & gentle,
        "kobe_top_right": healthy & ~gentle,
        "kobe_red": red,
        "kobe_bottom_left": bottom_left,
        "safety": depletion >= 0.2,
        "safety_10": depletion >= 0.1,
        "baseline_catch_met": catch >= _BASELINE_CATCH,
        "shutdown": catch < _SHUTDOWN_CATCH,
    }
    found = {"lowest_depletion": depletion.min(axis=0)}
    for name, values in series.items():
        later = values[1:] if name.startswith("cpue") else values
        found[name] = values.mean(axis=0) if name.startswith("catch") else geometric_mean(later)
    return found | {name: flags.mean(axis=0) for name, flags in shares.items()}


def _stability(catches: Floats, limits: Floats, published: bool) -> Arrays:
    counted = catches > 0 if published else np.ones(catches.shape, dtype=bool)
    if published:
        # Changes are measured between successive years that have a catch.
        order = np.argsort(~counted, axis=0, kind="stable")
        catches = np.take_along_axis(catches, order, axis=0)
        counted = np.take_along_axis(counted, order, axis=0)
        change = mean_where(abs(catches[1:] / catches[:-1].clip(1e-100) - 1), counted[1:])
    else:
        change = mean_change(catches)
    years = counted.sum(axis=0)
    spread = mean_where((catches - mean_where(catches, counted)) ** 2, counted)
    steps = np.diff(limits, axis=0)
    return {
        "catch_change": change,
        "catch_variance": spread * years / np.maximum(years - 1, 1),
        "limit_decreases": mean_where(steps < 0, ~np.isnan(steps)),
        "limit_increases": mean_where(steps > 0, ~np.isnan(steps)),
    }
