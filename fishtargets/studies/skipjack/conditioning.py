"""Feasible stock trajectories: draw from the priors, replay history, and keep what passes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.errors import bad_input, problem, quote, refuse
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.evaluation.replicates import Mapper, blocks, here
from fishtargets.studies.skipjack.criteria import Criterion
from fishtargets.studies.skipjack.parameters import DEVIATION_SD, Parameter, draw_parameters
from fishtargets.studies.skipjack.population import Population, Quarter, YearClass

# The last years' recruits are too young to have been seen, so they are random.
_UNSEEN_YEARS = 2
FEWEST_ACCEPTED = 10
_STREAM = 2**32  # Apart from the blocks of the loop, which share the seed.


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
    ) -> Iterator[tuple[int, int, Quarter, YearClass]]:
        """Each year, quarter from 1, and state. With no `random`, the last years are average."""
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
                yield year, quarter, state, year_class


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
    work = partial(_try_block, parameters, history, criteria, seed, as_published)
    drawn, failures = zip(*mapper(work, blocks(trials), "conditioning"), strict=True)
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


def _try_block(
    parameters: Mapping[str, Parameter],
    history: History,
    criteria: Sequence[Criterion],
    seed: int,
    as_published: bool,
    block: tuple[int, int],
) -> tuple[Arrays, Integers]:
    index, count = block
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(_STREAM, index)))
    values = draw_parameters(parameters, list(parameters), count, random)
    values["deviations"] = random.normal(0, DEVIATION_SD, (len(history.deviation_years), count))
    failed = np.full(count, -1)
    memories: list[dict[Any, Any]] = [{} for _ in criteria]
    with threadpool_limits(1):
        population = Population(values, as_published)
        for year, quarter, state, _ in history.replay(population, values["deviations"], random):
            for position, (each, memory) in enumerate(zip(criteria, memories, strict=True)):
                if (failing := each.failing(year, quarter, state, population, memory)) is not None:
                    failed[failing & (failed < 0)] = position
    return values, failed
