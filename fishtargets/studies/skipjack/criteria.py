"""What a stock trajectory must do to count as feasible."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.errors import Problem, must_be, problem
from fishtargets.base.settings import Checked, setting, unknown_keys
from fishtargets.studies.skipjack.biology import AGE_LENGTH_KEY, LENGTHS
from fishtargets.studies.skipjack.parameters import (
    FISHERIES,
    MAIN_FISHERIES,
    REGIONS,
    fishery_index,
)
from fishtargets.studies.skipjack.population import Population, Quarter

_QUANTITIES = ("depletion", "exploitation_rate", "cpue_change", "total_mortality", "length")


def total_mortality(state: Quarter, population: Population, region: str, bins: Flags) -> Floats:
    """Quarterly Z, as the mean over these length bins."""
    place, key = REGIONS.index(region), AGE_LENGTH_KEY[:, bins].T
    numbers = state.numbers[place]
    surviving = key @ (numbers * population.biology.survival * state.escapement[place])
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
        if self.quantity in ("cpue_change", "length") and not (
            0 < (self.base_year or 0) <= (self.first_year or 0)
        ):
            yield problem(
                "needed", f"{self.quantity} needs a first_year, and a base_year no later than that"
            )

    @property
    def _bins(self) -> Flags:
        return (self.shortest <= LENGTHS) & (self.longest >= LENGTHS)

    def outside(self, years: range) -> list[int]:
        stated = (self.first_year, self.last_year, self.base_year)
        return [year for year in stated if year is not None and year not in years]

    def failing(
        self,
        year: int,
        quarter: int,
        state: Quarter,
        population: Population,
        memory: dict[Any, Any],
    ) -> Flags | None:
        """Which replicates fail, or None in a quarter that is not tested."""
        if year > (self.last_year or year) or quarter != (self.quarter or quarter):
            return None
        if year < (self.base_year or self.first_year or year):
            return None
        values = self._measure(year, quarter, state, population, memory)
        if values is None or year < (self.first_year or year):
            return None
        return np.asarray(((values < self.least) | (values > self.most)).any(axis=0))

    def _measure(
        self,
        year: int,
        quarter: int,
        state: Quarter,
        population: Population,
        memory: dict[Any, Any],
    ) -> Floats | None:
        chosen = tuple(zip(*map(fishery_index, self.fisheries), strict=True))
        if self.quantity == "depletion":
            return (state.spawners / population.unfished)[None]
        if self.quantity == "exploitation_rate":
            return np.asarray(state.rates[chosen])
        if self.quantity == "cpue_change":
            memory.setdefault(year, []).append(np.log(state.vulnerable[chosen] + 1e-100))
            if quarter < (self.quarter or 4):
                return None
            return np.asarray(np.exp(np.mean(memory[year], 0) - np.mean(memory[self.base_year], 0)))
        if self.quantity == "total_mortality":
            return total_mortality(state, population, self.region, self._bins)[None]
        at_length, selectivity = (
            AGE_LENGTH_KEY.T @ state.numbers,
            population.biology.length_selectivity,
        )
        totals = np.einsum("rln,mln->rmn", at_length, selectivity) + 1e-100
        shares = selectivity * np.einsum("rln,rmn->mln", at_length, 1 / totals)
        memory[quarter] = pooled = memory.get(quarter, 0) + shares
        if year < (self.first_year or year):
            return None
        rising = pooled.cumsum(axis=1)
        return np.asarray(
            LENGTHS[(rising >= self.percentile / 100 * rising[:, -1:]).argmax(axis=1)]
        )
