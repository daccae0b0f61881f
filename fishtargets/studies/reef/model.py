"""
Stocks in regions, fished by three sectors (S1.1 to S1.7 of Dowling et al. 2020), with the
effort, profit and other quantities that the indicators score.

Axes are in the order sector, stock, region, age, candidate. Weights are tonnes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.settings import Checked, setting
from fishtargets.model.ages import beverton_holt, grow_older, per_recruit

SECTORS = ("commercial", "charter", "recreational")
# The most that a year's fishing can take of a fully selected age.
MOST_RATE = 0.95
KG_A_TONNE = 1000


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
        survival = np.exp(-self.natural_mortality)[:, None] * np.ones_like(self.weight)
        recruits = self.recruits[:, None] * self.recruit_share
        return recruits[..., None, None] * per_recruit(survival[..., None])[:, None]

    @cached_property
    def unfished(self) -> Floats:
        return self._total(self.weight, self.unfished_numbers)

    @cached_property
    def _unfished_spawners(self) -> Floats:
        return self._spawners(self.unfished_numbers)

    def _spawners(self, numbers: Floats) -> Floats:
        return np.asarray(self._total(self.weight * self.maturity, numbers).sum(axis=1))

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
        spawners = self._spawners(older) / self._unfished_spawners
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


@dataclass(frozen=True, kw_only=True)
class Values(Checked):
    """The [values] of indicators.toml, which explains each. Weights sum to 1."""

    commercial_day_cost: Floats
    charter_day_cost: float = setting()
    catch_costs: Floats
    charter_day_price: float = setting()
    cost_scale: float = setting()
    best_profit_scale: float = setting(low=0.01)
    mey_depletion: Floats
    commercial_best_from_history: bool = setting(False)
    recreational_day_value: float = setting()
    experience_weights: Floats
    stock_appeal: Floats
    local_share: Floats
    effort_target: float = setting(low=0.01)
    effort_limit: float = setting(low=0.01)
    collapse: float = setting(high=1)
    management_threshold: float = setting()
    complexity_weight: float = setting(high=1)
    accepted_limit: float = setting()
    accepted_limit_sd: float = setting(low=1e-9)
    discard_concern_weight: float = setting(high=1)
    image_weights: Floats
    fair_region_shares: Floats | None = None


class Year(NamedTuple):
    """`effort` is by sector and region. `profit` is the commercial and the charter sector's."""

    fished: Fished
    landed: Floats
    effort: Floats
    profit: Floats
    experience: Floats
    benefit: Floats


class Economy:
    def __init__(self, reef: Reef, values: Values, history: Sequence[Fished]) -> None:
        self.reef, self.values = reef, values
        self._day_cost = values.cost_scale * np.array(
            np.broadcast_arrays(values.commercial_day_cost, values.charter_day_cost)
        )
        self._catch_cost = values.cost_scale * values.catch_costs
        # Equation 12: the geometric mean of exploitation rate over effort.
        rate = np.concatenate([year.rate for year in history], axis=-1)
        effort = np.broadcast_to(reef.effort[:, None], rate.shape)
        seen = (rate > 0) & (effort > 0)
        logs = np.log(np.where(seen, effort, 1) / np.where(seen, rate, 1)).sum(axis=(2, 3))
        # A sector's days are put down to the stocks in proportion to its historical catch.
        caught = reef.catch.sum(axis=(2, 3))
        usual = np.exp(logs / seen.sum(axis=(2, 3)))
        self._days_a_rate = usual * caught / caught.sum(axis=1)[:, None]

    def year(self, fished: Fished) -> Year:
        effort = np.einsum("fs,fsrn->frn", self._days_a_rate, fished.rate)
        landed = fished.catch * (1 - fished.undersize_share)
        kg = landed * KG_A_TONNE
        sales = self.reef.price @ kg[0].sum(axis=1)
        fares = self.values.charter_day_price * effort[1].sum(axis=0)
        costs = np.einsum("fr,frn->fn", self._day_cost, effort[:2])
        catch_costs = self._catch_cost[:, None] * kg[:2].sum(axis=(1, 2))
        profit = np.array([sales, fares]) - costs - catch_costs

        days, kept = effort[1:].sum(axis=0) + 1e-12, kg[1:].sum(axis=0)
        prized = np.einsum("s,srn->rn", self.values.stock_appeal, kept)
        attractions = np.array([prized, kept.sum(axis=0) / days, days])
        utility = np.einsum("k,krn->rn", self.values.experience_weights, attractions)
        experience = (days * utility).sum(axis=0) / days.sum(axis=0)
        benefit = profit.sum(axis=0) + self.values.recreational_day_value * effort[2].sum(axis=0)
        return Year(fished, landed, effort, profit, experience, benefit)
