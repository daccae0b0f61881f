"""Feasible stock trajectories: draw from the priors, replay history, and keep what passes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.errors import Problem, bad_input, must_be, problem, quote, refuse
from fishtargets.base.settings import Checked, setting, unknown_keys
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.evaluation.replicates import Mapper, blocks, here
from fishtargets.studies.skipjack.biology import (
    AGE_LENGTH_KEY,
    DEVIATION_SD,
    FISHERIES,
    LENGTHS,
    MAIN_FISHERIES,
    REGIONS,
    Parameter,
    draw_parameters,
    fishery_index,
)
from fishtargets.studies.skipjack.population import Moment, Population, YearClass

_QUANTITIES = ("depletion", "exploitation_rate", "cpue_change", "total_mortality", "length")
# The last years' recruits are too young to have been seen, so they are random.
_UNSEEN_YEARS = 2
FEWEST_ACCEPTED = 10
_STREAM = 2**32  # Apart from the blocks of the loop, which share the seed.


def total_mortality(now: Moment, region: str, bins: Flags) -> Floats:
    """Quarterly Z, as the mean over these length bins."""
    place, key = REGIONS.index(region), AGE_LENGTH_KEY[:, bins].T
    numbers = now.state.numbers[place]
    surviving = key @ (numbers * now.population.biology.survival * now.state.escapement[place])
    return np.asarray(-np.log((surviving + 1e-200) / (key @ numbers + 1e-100)).mean(axis=0))


@dataclass(frozen=True, kw_only=True)
class Criterion(Checked):
    """
    A quantity must stay from `least` to `most` in each quarter from `first_year` to `last_year`.

    `cpue_change` is over that of `base_year`, in one `quarter` or as the year's geometric mean.
    `total_mortality` is quarterly, for fish in `region` from `shortest` to `longest`. `length`
    is a `percentile` of each method's catch, with the same quarters pooled since `base_year`.
    """

    name: str
    quantity: str = setting(choices=_QUANTITIES)
    least: float = setting(0.0)
    most: float = setting(1e29)
    first_year: int | None = setting(None, whole=True)
    last_year: int | None = setting(None, whole=True)
    base_year: int | None = setting(None, whole=True)
    quarter: int | None = setting(None, 1, 4, whole=True)
    fisheries: Sequence[str] = MAIN_FISHERIES
    region: str = "WE"
    shortest: float = setting(45, 0, 80)
    longest: float = setting(50, 0, 80)
    percentile: float = setting(50, 1, 99)

    def _conflicts(self) -> Iterable[Problem]:
        if not isinstance(self.fisheries, list | tuple) or not self.fisheries:
            raise must_be("fisheries", 'a list such as ["WE-PS"]', self.fisheries)
        yield from unknown_keys(self.fisheries, FISHERIES, "fishery")
        yield from unknown_keys([self.region], REGIONS, "region")
        if self.least > self.most or (self.first_year or 0) > (self.last_year or math.inf):
            yield problem(
                "conflict", "least must not be above most, nor first_year after last_year"
            )
        if not self._bins.any():
            yield problem(
                "not_allowed", "shortest and longest must have an odd length in cm between them"
            )
        has_base = 0 < (self.base_year or 0) <= (self.first_year or 0)
        if self.quantity in ("cpue_change", "length") and not has_base:
            yield problem(
                "needed", f"{self.quantity} needs a first_year, and a base_year no later than that"
            )

    @property
    def _bins(self) -> Flags:
        return (self.shortest <= LENGTHS) & (self.longest >= LENGTHS)

    def outside(self, years: range) -> list[int]:
        stated = (self.first_year, self.last_year, self.base_year)
        return [year for year in stated if year is not None and year not in years]

    def failing(self, now: Moment, memory: dict[Any, Any]) -> Flags | None:
        """Which replicates fail, or None in a quarter that is not tested."""
        year = now.year
        if year > (self.last_year or year) or now.quarter != (self.quarter or now.quarter):
            return None
        if year < (self.base_year or self.first_year or year):
            return None
        values = self._measure(now, memory)
        if values is None or year < (self.first_year or year):
            return None
        return np.asarray(((values < self.least) | (values > self.most)).any(axis=0))

    def _measure(self, now: Moment, memory: dict[Any, Any]) -> Floats | None:
        year, quarter, population, state, _ = now
        chosen = tuple(zip(*map(fishery_index, self.fisheries), strict=True))
        if self.quantity == "depletion":
            return now.depletion[None]
        if self.quantity == "exploitation_rate":
            return np.asarray(state.rates[chosen])
        if self.quantity == "cpue_change":
            memory.setdefault(year, []).append(np.log(state.vulnerable[chosen] + 1e-100))
            if quarter < (self.quarter or 4):
                return None
            return np.asarray(np.exp(np.mean(memory[year], 0) - np.mean(memory[self.base_year], 0)))
        if self.quantity == "total_mortality":
            return total_mortality(now, self.region, self._bins)[None]
        at_length = AGE_LENGTH_KEY.T @ state.numbers
        selectivity = population.biology.length_selectivity
        totals = np.einsum("rln,mln->rmn", at_length, selectivity) + 1e-100
        shares = selectivity * np.einsum("rln,rmn->mln", at_length, 1 / totals)
        memory[quarter] = pooled = memory.get(quarter, 0) + shares
        if year < (self.first_year or year):
            return None
        rising = pooled.cumsum(axis=1)
        reached = rising >= self.percentile / 100 * rising[:, -1:]
        return np.asarray(LENGTHS[reached.argmax(axis=1)])


@dataclass(frozen=True, eq=False)
class History:
    """`catch` has the axes year, quarter, region, method. Earlier recruitment is average."""

    first_year: int
    catch: Floats
    deviations_from: int = 1985

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.catch))

    @property
    def deviation_years(self) -> range:
        return range(max(self.deviations_from, self.first_year), self.years.stop - _UNSEEN_YEARS)

    def replay(
        self, population: Population, deviations: Floats, random: Generator | None
    ) -> Iterator[Moment]:
        """With no `random`, the last years are average."""
        numbers, year_class = population.unfished_numbers, YearClass.average(population.count)
        for year, catches in zip(self.years, self.catch, strict=True):
            if year >= self.years.stop - _UNSEEN_YEARS and random is not None:
                year_class = year_class.following(population, random)
            first, rest = year_class.first, year_class.rest
            if year in self.deviation_years:
                first = rest = np.exp(deviations[self.deviation_years.index(year)])
            for quarter, catch in enumerate(catches, 1):
                strength = first if quarter == 1 else rest
                state = population.step(numbers, strength, catch[..., None], catches=True)
                numbers = state.numbers
                yield Moment(year, quarter, population, state, year_class)


@dataclass(frozen=True, eq=False)
class Conditioned:
    """`trials` has the parameters and `deviations`. `rejected` is by the first criterion failed."""

    trials: Arrays
    accepted: Integers
    rejected: dict[str, float]

    def values(self, which: Integers) -> Arrays:
        return {name: values[..., which] for name, values in self.trials.items()}


def condition(
    parameters: Mapping[str, Parameter],
    history: History,
    criteria: Sequence[Criterion],
    trials: int,
    seed: int,
    as_published: bool,
    mapper: Mapper = here,
) -> Conditioned:
    refuse(
        problem(
            "out_of_range",
            f"criterion {quote(each.name)} uses {year}, but the catches run from "
            f"{history.years[0]} to {history.years[-1]}. Give criteria that suit them",
            name=each.name,
        )
        for each in criteria
        for year in each.outside(history.years)[:1]
    )

    def try_block(block: tuple[int, int]) -> tuple[Arrays, Integers]:
        """The trials, and the first criterion that each failed, or -1."""
        index, count = block
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(_STREAM, index)))
        values = draw_parameters(parameters, list(parameters), count, random)
        values["deviations"] = random.normal(0, DEVIATION_SD, (len(history.deviation_years), count))
        failed = np.full(count, -1)
        memories: list[dict[Any, Any]] = [{} for _ in criteria]
        with threadpool_limits(1):
            population = Population(values, as_published)
            for now in history.replay(population, values["deviations"], random):
                for position, (each, memory) in enumerate(zip(criteria, memories, strict=True)):
                    if (failing := each.failing(now, memory)) is not None:
                        failed[failing & (failed < 0)] = position
        return values, failed

    drawn, failures = zip(*mapper(try_block, blocks(trials), "conditioning"), strict=True)
    failed, rejected = np.concatenate(failures), dict[str, float]()
    for index, each in enumerate(criteria):
        rejected[each.name] = rejected.get(each.name, 0) + float(np.mean(failed == index))
    accepted = np.flatnonzero(failed < 0)
    if accepted.size < FEWEST_ACCEPTED:
        worst = f", most on {quote(max(rejected, key=rejected.__getitem__))}" if rejected else ""
        raise bad_input(
            "too_few_feasible",
            f"only {accepted.size} of {trials:,} trials were feasible; the rest failed{worst}. Use "
            "more trials, and check that the catches are in tonnes and suit the priors and "
            "criteria",
        )
    joined = {name: np.concatenate([part[name] for part in drawn], axis=-1) for name in drawn[0]}
    return Conditioned(joined, accepted, rejected)
