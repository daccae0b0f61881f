"""Replaying a history of catches from an unfished start."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Floats
from fishtargets.studies.skipjack.population import Population, Quarter, YearClass

# The last years' recruits are too young to have been seen, so they are random.
_UNSEEN_YEARS = 2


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
