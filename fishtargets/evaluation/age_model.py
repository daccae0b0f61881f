"""Age-structured stocks caught by several fleets (equations 1 to 4 of Doyen et al. 2012)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Flags, Floats, name_order
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.evaluation.statistics import summarise_years
from fishtargets.model.ages import baranov, grow_older, ockham, per_recruit


@dataclass(frozen=True, kw_only=True, eq=False)
class AgedStock:
    """Vectors are by age. `fishing` and `discard_share` have a row an age and a column a fleet."""

    name: str
    numbers: Floats
    maturity: Floats
    weight: Floats
    natural_mortality: Floats
    price: Floats
    fishing: Floats
    discard_share: Floats
    recruits: float
    recruits_sd: float
    breakpoint: float
    limit_biomass: float

    @cached_property
    def unfished(self) -> float:
        numbers = self.recruits * per_recruit(np.exp(-self.natural_mortality)[:, None])[:, 0]
        return float(numbers @ (self.maturity * self.weight))

    def fish_one_year(self, numbers: Floats, effort: Floats) -> tuple[Floats, Floats, Floats]:
        """Survivors; and by fleet, landings and their value."""
        total = self.natural_mortality[:, None] + self.fishing @ effort
        exposed = numbers * baranov(total)
        landed = (self.fishing * (1 - self.discard_share)).T * self.weight
        return (
            numbers * np.exp(-total),
            effort * (landed @ exposed),
            effort * (landed * self.price @ exposed),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class CohortModel:
    """`cost` is a fleet's for a year at today's effort. One not `steered` keeps today's effort."""

    stocks: tuple[AgedStock, ...]
    fleets: tuple[str, ...]
    steered: Flags
    cost: Floats
    income_multiplier: Floats
    first_year: int = 1

    @cached_property
    def spec(self) -> FisherySpec:
        today = np.ones((len(self.fleets), 1))
        revenue = np.array(
            [s.fish_one_year(s.numbers[:, None], today)[2].sum() for s in self.stocks]
        )
        return FisherySpec(
            name="an age-structured fishery",
            stocks=tuple(stock.name for stock in self.stocks),
            fleets=tuple(np.array(self.fleets)[self.steered].tolist()),
            limits=np.array([stock.limit_biomass / stock.unfished for stock in self.stocks]),
            weights=(revenue + 1e-300) / (revenue + 1e-300).sum(),
            controls={"effort": 0.0},
            first_year=self.first_year,
            drawn_by_name=True,
        )

    def prepare(self, count: int, random: Generator) -> "CohortReplicates":
        return CohortReplicates(
            self, count, [np.tile(s.numbers[:, None], count) for s in self.stocks]
        )


@dataclass(eq=False)
class CohortReplicates:
    model: CohortModel
    count: int
    numbers: list[Floats]

    def truth(self) -> Arrays:
        pairs = zip(self.model.stocks, self.numbers, strict=True)
        biomass = np.array([stock.maturity * stock.weight @ numbers for stock, numbers in pairs])
        unfished = np.array([[stock.unfished] for stock in self.model.stocks])
        return {"depletion": biomass / unfished, "biomass": biomass}

    def without_noise(self) -> "CohortReplicates":
        stocks = tuple(replace(stock, recruits_sd=0) for stock in self.model.stocks)
        return replace(self, model=replace(self.model, stocks=stocks))

    def allocate(self, kind: str, amount: Floats) -> Floats:
        return np.broadcast_to(amount, (len(self.model.spec.fleets), amount.shape[1]))

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        model, record = self.model, self.truth()
        effort = np.ones((len(model.fleets), amounts.shape[1]))
        effort[model.steered] = amounts
        income, catch, older = np.zeros((len(effort), self.count)), [], []
        place = np.argsort(name_order(model.spec.stocks))
        luck = random.standard_normal((len(place), self.count))[place]
        for stock, numbers, spawners, score in zip(
            model.stocks, self.numbers, record["biomass"], luck, strict=True
        ):
            survivors, landed, value = stock.fish_one_year(numbers, effort)
            noise = stock.recruits_sd * score
            older.append(
                grow_older(survivors, ockham(spawners, stock.breakpoint, stock.recruits, noise))
            )
            income += value
            catch.append(landed.sum(axis=0))
        self.numbers = older
        profit = model.income_multiplier[:, None] * income - model.cost[:, None] * effort
        mean_effort = np.broadcast_to(amounts.mean(axis=0), self.count)
        return record | {
            "catch": np.array(catch),
            "profit": profit[model.steered],
            "effort": mean_effort,
        }

    def summarise(self, records: Arrays) -> tuple[Arrays, Arrays]:
        return summarise_years(self.model.spec, records)
