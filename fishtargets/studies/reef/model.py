"""
Stocks in regions, fished by three sectors (S1.1 to S1.7 of Dowling et al. 2020).

Axes are in the order sector, stock, region, age, candidate. Weights are tonnes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.model.ages import beverton_holt, grow_older, per_recruit

SECTORS = ("commercial", "charter", "recreational")
# The most that a year's fishing can take of a fully selected age.
MOST_RATE = 0.95


def takeable(vulnerable: Floats, availability: Floats | float = 1.0) -> Floats:
    return np.asarray(MOST_RATE * np.minimum(availability, 1) * vulnerable)


def within(wanted: Floats, most: Floats) -> Floats:
    """Sectors' catches, cut in proportion where together they pass the most."""
    return np.asarray(wanted / np.maximum(wanted.sum(axis=0) / most, 1))


class Fished(NamedTuple):
    """
    `catch` includes the undersize fish, which are discarded and die. `rate` is catch over the
    biomass that is available. `biomass` is at the end of the year.
    """

    numbers: Floats
    catch: Floats
    undersize_share: Floats
    rate: Floats
    biomass: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Reef:
    """
    `catch` and `effort` are the history, with a last axis of years. `allocation` is by sector and
    stock. Fish are of legal size once mature. `cyclone` multiplies availability.
    """

    stocks: tuple[str, ...]
    regions: tuple[str, ...]
    target: Flags
    weight: Floats
    selectivity: Floats
    maturity: Floats
    natural_mortality: Floats
    steepness: Floats
    recruits: Floats
    price: Floats
    allocation: Floats
    recruit_share: Floats
    cyclone: Floats
    first_year: int
    catch: Floats
    effort: Floats

    @cached_property
    def unfished_numbers(self) -> Floats:
        survival = (
            np.exp(-self.natural_mortality)[:, None, None] * np.ones_like(self.weight)[..., None]
        )
        return (self.recruits[:, None] * self.recruit_share)[..., None, None] * per_recruit(
            survival
        )[:, None]

    @cached_property
    def unfished(self) -> Floats:
        return self._total(self.weight, self.unfished_numbers)

    @cached_property
    def _unfished_spawners(self) -> Floats:
        return np.asarray(
            self._total(self.weight * self.maturity, self.unfished_numbers).sum(axis=1)
        )

    @cached_property
    def _half_survival(self) -> Floats:
        return np.exp(-self.natural_mortality / 2)[:, None, None]

    @staticmethod
    def _total(by_age: Floats, numbers: Floats) -> Floats:
        return (by_age[:, None, None] @ numbers)[:, :, 0]

    def vulnerable(self, numbers: Floats) -> Floats:
        """At mid-year, when the fishing is done."""
        return self._total(self.weight * self.selectivity, numbers) * self._half_survival + 1e-12

    def depletion(self, biomass: Floats) -> Floats:
        return np.asarray(biomass.sum(axis=1) / self.unfished.sum(axis=1))

    def step(self, numbers: Floats, wanted: Floats, availability: Floats | float = 1.0) -> Fished:
        vulnerable = self.vulnerable(numbers)
        catch = within(wanted, takeable(vulnerable, availability))
        small = self._total(self.weight * self.selectivity * (1 - self.maturity), numbers)
        taken = self.selectivity[:, None, :, None] * (catch.sum(axis=0) / vulnerable)[:, :, None]
        older = grow_older(numbers * self._half_survival[..., None] ** 2 * (1 - taken), 0)
        spawners = (
            self._total(self.weight * self.maturity, older).sum(axis=1) / self._unfished_spawners
        )
        recruits = self.recruits[:, None] * beverton_holt(spawners, self.steepness[:, None])
        older[:, :, 0] = self.recruit_share[..., None] * recruits[:, None]
        return Fished(
            numbers=older,
            catch=catch,
            undersize_share=small * self._half_survival / vulnerable,
            rate=catch / (availability * vulnerable),
            biomass=self._total(self.weight, older),
        )

    @cached_property
    def past(self) -> list[Fished]:
        return self.replay(self.catch)

    def replay(self, catch: Floats, numbers: Floats | None = None) -> list[Fished]:
        """Years of given catches, from an unfished start unless there are `numbers`."""
        years = []
        numbers = self.unfished_numbers if numbers is None else numbers
        for year in range(catch.shape[-1]):
            years.append(self.step(numbers, catch[..., [year]]))
            numbers = years[-1].numbers
        return years
