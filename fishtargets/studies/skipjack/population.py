"""
The skipjack population through one quarter, and where it settles under constant fishing.

The yield curve and reference points are for one exploitation rate in the three main fisheries.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.model.ages import beverton_holt, grow_older
from fishtargets.studies.skipjack.biology import AGES, FISHERIES, MAIN_FISHERIES, WEIGHT, Biology

_NEWTON_STEPS = 40
TARGET_DEPLETION = 0.4
MAIN: Floats = np.isin(FISHERIES, MAIN_FISHERIES).reshape(3, 4, 1).astype(float)
_LEAST_RATE, _MOST_RATE = 0.01, 0.99


class Quarter(NamedTuple):
    """`spawners` is the total as the quarter opens, and `numbers` are those left as it closes."""

    spawners: Floats
    numbers: Floats
    vulnerable: Floats
    rates: Floats
    catch: Floats
    escapement: Floats

    @property
    def overall_mortality(self) -> Floats:
        """From the geometric mean of escapement over regions and ages, leaving out zeros."""
        living = self.escapement > 0
        if living.all():
            logs, cells = np.log(self.escapement.prod(axis=1).clip(1e-300)).sum(axis=0), 3 * AGES
        else:
            logs = np.log(np.where(living, self.escapement, 1)).sum(axis=(0, 1))
            cells = np.maximum(living.sum(axis=(0, 1)), 1)
        mortality: Floats = 0.0 - logs / cells
        return mortality


class Population:
    def __init__(self, values: Arrays, as_published: bool) -> None:
        self.biology = Biology(values)
        self.as_published, self.count = as_published, self.biology.steepness.size
        self._fecundity = self.biology.maturity * WEIGHT[:, None]
        self._exposed_weight = self.biology.selectivity * WEIGHT[:, None]
        # Each region is rescaled to its share, so with movement this is not quite an equilibrium.
        numbers = self._per_recruit(np.ones((3, AGES, self.count))).sum(axis=1)
        self.unfished_recruits = self.biology.unfished / self.spawners(numbers)
        self.unfished_numbers = numbers * self.unfished_recruits[:, None]
        self.unfished: Floats = self.biology.unfished.sum(axis=0)

    def spawners(self, numbers: Floats) -> Floats:
        by_region: Floats = np.einsum("...an,an->...n", numbers, self._fecundity)
        return by_region

    def _recruits(self, spawners: Floats, strength: Floats | float) -> Floats:
        relative = beverton_holt(spawners / self.biology.unfished + 1e-100, self.biology.steepness)
        recruits: Floats = strength * self.unfished_recruits * relative
        return recruits

    def _escapement(self, rates: Floats) -> Floats:
        """Below zero where the rates together would take more than all."""
        taken: Floats = np.einsum("rmn,man->ran", rates, self.biology.selectivity)
        return np.subtract(1, taken, out=taken)

    def step(
        self, numbers: Floats, strength: Floats | float, amounts: Floats, *, catches: bool = False
    ) -> Quarter:
        """`amounts` are each fishery's exploitation rate, or with `catches` its tonnes."""
        spawners = self.spawners(numbers)
        older = grow_older(numbers, self._recruits(spawners, strength))
        moved = np.einsum("roan,oan->ran", self.biology.transition, older)
        vulnerable = np.einsum("ran,man->rmn", moved, self._exposed_weight)
        rates = amounts / np.maximum(vulnerable, amounts + 1e-100) if catches else amounts
        rates = np.broadcast_to(rates, vulnerable.shape)
        escapement, catch = self._escapement(rates), rates * vulnerable
        if escapement.min() < 0:
            if not self.as_published:
                there = moved / np.maximum(1 - escapement, 1)
                catch = rates * np.einsum("ran,man->rmn", there, self._exposed_weight)
            np.maximum(escapement, 0, out=escapement)
        moved *= escapement
        return Quarter(spawners.sum(axis=0), moved, vulnerable, rates, catch, escapement)

    def _per_recruit(self, escapement: Floats) -> Floats:
        """Numbers in equilibrium, by region and by the region of recruitment."""
        passing = self.biology.transition * escapement[:, None]
        numbers = passing.copy()
        for age in range(1, AGES):
            numbers[:, :, age] = np.einsum(
                "rmn,mon->ron", passing[:, :, age], numbers[:, :, age - 1]
            )
        staying = np.eye(3) - np.moveaxis(passing[:, :, -1], -1, 0)
        oldest = np.linalg.solve(staying, np.moveaxis(numbers[:, :, -1], -1, 0))
        numbers[:, :, -1] = np.moveaxis(oldest, 0, -1)
        return numbers

    def equilibrium(self, rates: Floats, strength: Floats | float = 1.0) -> Quarter:
        """Newton's method on the three regions' recruits. From above, it falls to the solution."""
        per_recruit = self._per_recruit(np.maximum(self._escapement(rates), 0))
        spawning, steepness = self.spawners(per_recruit), self.biology.steepness
        recruits = most = strength * self.unfished_recruits * 4 * steepness / (5 * steepness - 1)
        half = self.biology.unfished * (1 - steepness) / (5 * steepness - 1)
        for _ in range(_NEWTON_STEPS):
            spawners = np.einsum("ron,on->rn", spawning, recruits) + 1e-100
            slope = (most * half / (spawners + half) ** 2)[:, None] * spawning
            gap = self._recruits(spawners, strength) - recruits
            jacobian = np.eye(3) - np.moveaxis(slope, -1, 0)
            change = np.linalg.solve(jacobian, gap.T[..., None])[..., 0].T
            recruits = np.maximum(recruits + change, 0)
            if (abs(change) <= 1e-8 * most).all():
                break
        return self.step(np.einsum("roan,on->ran", per_recruit, recruits), strength, rates)


@dataclass(frozen=True, eq=False)
class YearClass:
    """Random recruitment: `first` is by region, for the first quarter; `rest` for the others."""

    deviation: Floats
    first: Floats
    rest: Floats

    @classmethod
    def average(cls, count: int) -> "YearClass":
        return cls(np.zeros(count), np.ones(count), np.ones(count))

    def following(self, population: Population, random: Generator) -> "YearClass":
        sd, memory = population.biology.recruits_sd, population.biology.autocorrelation
        if population.as_published:
            strengths = np.exp(sd * random.standard_normal((3, sd.size)) - sd**2 / 2)
            return YearClass(self.deviation, strengths, strengths[-1])
        fresh = np.sqrt(1 - memory**2) * sd * random.standard_normal(sd.size)
        deviation = memory * self.deviation + fresh
        strength = np.exp(deviation - sd**2 / 2)
        return YearClass(deviation, strength, strength)


class Moment(NamedTuple):
    """One quarter of a history. `quarter` counts from 1."""

    year: int
    quarter: int
    population: Population
    state: Quarter
    year_class: YearClass

    @property
    def depletion(self) -> Floats:
        return self.state.spawners / self.population.unfished


class Point(NamedTuple):
    """An equilibrium. The rate, overall mortality and catch are for a quarter."""

    rate: Floats
    spawners: Floats
    mortality: Floats
    catch: Floats


def point_at(population: Population, rate: Floats, strength: Floats | float = 1.0) -> Point:
    rate = np.broadcast_to(rate, population.count)
    settled = population.equilibrium(MAIN * rate, strength)
    return Point(rate, settled.spawners, settled.overall_mortality, settled.catch.sum(axis=(0, 1)))


def holding_at(
    population: Population,
    depletion: float,
    pattern: Floats,
    ends: tuple[float, float],
    strength: Floats | float = 1.0,
) -> tuple[Floats, Quarter]:
    """The multiple of a pattern of rates, within `ends`, that holds the stock at `depletion`."""
    low, high = (np.full(population.count, end) for end in ends)
    # SciPy's solver would move the reference points in their fifth digit, and studies with them.
    for _ in range(16):
        middle = (low + high) / 2
        spawners = population.equilibrium(pattern * middle, strength).spawners
        above = spawners > depletion * population.unfished
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    middle = (low + high) / 2
    return middle, population.equilibrium(pattern * middle, strength)


def target_point(population: Population, strength: Floats | float = 1.0) -> Point:
    rate, _ = holding_at(population, TARGET_DEPLETION, MAIN, (_LEAST_RATE, _MOST_RATE), strength)
    return point_at(population, rate, strength)


def msy_point(population: Population, strength: Floats | float = 1.0) -> Point:
    """Golden-section search. Ties go to the lower rate, as a collapsed stock yields nothing."""
    shrink = (5**0.5 - 1) / 2
    low, width = np.full(population.count, _LEAST_RATE), _MOST_RATE - _LEAST_RATE
    left = point_at(population, low + (1 - shrink) * width, strength).catch
    right = point_at(population, low + shrink * width, strength).catch
    for _ in range(15):
        rising = right > left + 1e-10 * population.unfished
        low, width = low + rising * (1 - shrink) * width, shrink * width
        rate = low + np.where(rising, shrink, 1 - shrink) * width
        new = point_at(population, rate, strength).catch
        left, right = np.where(rising, right, new), np.where(rising, new, left)
    return point_at(population, low + width / 2, strength)
