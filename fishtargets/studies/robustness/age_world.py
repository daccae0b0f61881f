"""
Mixed fisheries of stocks at age, in which the assessment method's assumptions are false.

Nothing here uses a production curve, or any of the method's code. Stocks have Beverton-Holt
recruitment, von Bertalanffy growth, logistic maturity and selectivity, and Baranov catches.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats

HISTORIES = ("steady", "rebuilding", "falling")
LIMIT = 0.2
_YEARS, _CHANGING_YEARS, _RECRUITMENT_LOG_SD = 40, 10, 0.4
_SPREAD = 0.35
_ASSESSMENT_CV, _ERROR_CORRELATION = 0.2, -0.7
# Long-run F over M, at which each stock's equilibrium is tabulated.
_F_OVER_M = np.r_[0, np.geomspace(0.01, 60, 300)]
FLEETS = ("a", "b", "c")
_GRID_POINTS = 41


class AgeStock:
    """Biomass is spawning biomass, and unfished recruitment is 1."""

    def __init__(self, random: np.random.Generator) -> None:
        self.mortality = float(np.exp(random.uniform(np.log(0.06), np.log(0.6))))
        self.steepness = random.uniform(0.5, 0.9)
        ages = np.arange(1, int(5.4 / self.mortality) + 2)
        length = -np.expm1(-self.mortality / random.uniform(1.2, 2.0) * ages)
        mature_at = random.uniform(0.55, 0.72)
        caught_at = mature_at * random.uniform(0.75, 1.1)
        self.weight = length**3
        self.fecundity = self.weight / (1 + np.exp((mature_at - length) / 0.04))
        self.selectivity = 1 / (1 + np.exp((caught_at - length) / 0.04))

        self.f = _F_OVER_M * self.mortality
        numbers = self._per_recruit(self.f)
        eggs = numbers @ self.fecundity
        self.unfished = float(eggs[0])
        h = self.steepness
        recruits = np.maximum(4 * h * eggs - (1 - h) * self.unfished, 0) / ((5 * h - 1) * eggs)
        self.depletions = recruits * eggs / self.unfished
        self.yields = recruits * self.catch(numbers, self.f)
        self.selected = recruits * (numbers @ (self.selectivity * self.weight))
        self.f_msy = float(self.f[self.yields.argmax()])
        self.msy_depletion = float(self.depletions[self.yields.argmax()])

    def _per_recruit(self, f: Floats) -> Floats:
        total = self.mortality + f[:, None] * self.selectivity
        numbers: Floats = np.exp(total - total.cumsum(axis=1))
        numbers[:, -1] /= -np.expm1(-total[:, -1])
        return numbers

    def catch(self, numbers: Floats, f: Any) -> Any:
        fishing = np.multiply.outer(f, self.selectivity)
        total = self.mortality + fishing
        return (numbers * fishing / total * -np.expm1(-total)) @ self.weight

    def live_through(self, f: Floats, recruitment: Floats) -> Floats:
        """Numbers at age in each year and after the last, from equilibrium under the first F."""
        numbers: Floats = self._per_recruit(f[:1])[0]
        depletion = max(float(np.interp(f[0], self.f, self.depletions)), 0.02)
        numbers *= depletion * self.unfished / (numbers @ self.fecundity)
        years = [numbers]
        for this_year, luck in zip(f, recruitment, strict=True):
            years.append(self.next_year(years[-1], this_year, luck))
        return np.array(years)

    def next_year(self, numbers: Floats, f: Any, luck: Any) -> Floats:
        """Age is the last axis."""
        h, depletion = self.steepness, numbers @ self.fecundity / self.unfished
        left = numbers * np.exp(-self.mortality - np.multiply.outer(f, self.selectivity))
        older: Floats = np.roll(left, 1, axis=-1)
        older[..., -1] += left[..., -1]
        older[..., 0] = luck * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
        return older


@dataclass(frozen=True, eq=False)
class AgeFishery:
    """
    `f`, `depletion`, `catch`, `shares` and `numbers` are today's. Today's revenue is 1. The `past`
    has each stock's depletion, F and catch, by stock and year, and ends with today.
    """

    stocks: list[AgeStock]
    f: Floats
    depletion: Floats
    catch: Floats
    shares: Floats
    cost_share: float
    numbers: list[Floats]
    past: Floats

    @property
    def f_msy(self) -> Floats:
        return np.array([stock.f_msy for stock in self.stocks])

    @property
    def msy_depletion(self) -> Floats:
        return np.array([stock.msy_depletion for stock in self.stocks])

    @property
    def max_age(self) -> Floats:
        return np.array([5.4 / stock.mortality for stock in self.stocks])

    def long_run(
        self, efforts: Floats, elasticity: float, flexibility: float
    ) -> tuple[Floats, ...]:
        """At each effort: the profit, and each stock's F and depletion."""
        profit, (f, depletion) = (
            -self.cost_share * efforts,
            np.empty((2, self.f.size, efforts.size)),
        )
        for row, stock in enumerate(self.stocks):
            change = stock.selected / (self.numbers[row] @ (stock.selectivity * stock.weight))
            needed = stock.f / self.f[row] * change ** (1 - elasticity)
            # A stock collapses under more than the most effort that has an equilibrium.
            stable = slice(int(needed.argmax()) + 1)
            f[row] = np.interp(efforts, needed[stable], stock.f[stable])
            depletion[row], landings = (
                np.interp(efforts, needed[stable], values[stable], right=0)
                for values in (stock.depletions, stock.yields / self.catch[row])
            )
            profit = profit + self.shares[row] * landings ** (1 + flexibility)
        return profit, f, depletion

    def future(
        self, efforts: Floats, elasticity: float = 1, flexibility: float = 0, luck: Any = None
    ) -> tuple[Floats, Floats]:
        """
        Profit, and each stock's depletion, under `efforts` with a row a year and a column a trial.
        Catchability moves with the biomass that the gear selects. `luck` multiplies recruitment.
        """
        profit, depletion = -self.cost_share * efforts, np.empty((self.f.size, *efforts.shape))
        for row, stock in enumerate(self.stocks):
            numbers = np.tile(self.numbers[row], (efforts.shape[1], 1))
            selected = stock.selectivity * stock.weight
            selected = selected / (self.numbers[row] @ selected)
            for year, effort in enumerate(efforts):
                f = self.f[row] * effort * np.maximum(numbers @ selected, 1e-9) ** (elasticity - 1)
                landings = stock.catch(numbers, f) / self.catch[row]
                profit[year] += self.shares[row] * landings ** (1 + flexibility)
                numbers = stock.next_year(numbers, f, 1 if luck is None else luck[row, year])
                depletion[row, year] = numbers @ stock.fecundity / stock.unfished
        return profit, depletion

    def years_on(self, effort: float, years: int, random: np.random.Generator) -> "AgeFishery":
        """As it will stand after some years at this effort, with good and bad recruitment."""
        f, past, at_age = self.f * effort, np.empty((3, self.f.size, years)), []
        log_sd = _RECRUITMENT_LOG_SD
        for row, (stock, numbers) in enumerate(zip(self.stocks, self.numbers, strict=True)):
            for year, luck in enumerate(random.lognormal(-(log_sd**2) / 2, log_sd, years)):
                numbers = stock.next_year(numbers, f[row], luck)
                depletion = numbers @ stock.fecundity / stock.unfished
                past[:, row, year] = depletion, f[row], stock.catch(numbers, f[row])
            at_age.append(numbers)
        depletion, _, catch = past[..., -1]
        revenue = self.shares * catch / self.catch
        shares, cost_share = revenue / revenue.sum(), self.cost_share * effort / revenue.sum()
        past = np.concatenate([self.past, past], axis=-1)
        return AgeFishery(self.stocks, f, depletion, catch, shares, cost_share, at_age, past)

    def settled(self, effort: Any) -> Floats:
        """Long-run depletion, with a row a stock."""
        pairs = zip(self.stocks, self.f, strict=True)
        return np.array([np.interp(f * effort, stock.f, stock.depletions) for stock, f in pairs])

    def profit(self, effort: Any) -> Any:
        pairs = zip(self.stocks, self.f, strict=True)
        yields = np.array([np.interp(f * effort, stock.f, stock.yields) for stock, f in pairs])
        return (self.shares / self.catch) @ yields - self.cost_share * effort

    def best_safe_profit(self) -> float:
        efforts = np.linspace(0, 5, 2001)
        return float(self.profit(efforts)[self.settled(efforts).min(axis=0) >= LIMIT].max())

    def sheet(self, random: np.random.Generator) -> dict[str, Any]:
        """What assessments with errors would report."""
        correlation = np.array([[1, _ERROR_CORRELATION], [_ERROR_CORRELATION, 1]])
        covariance = np.log1p(_ASSESSMENT_CV**2) * correlation
        errors = np.exp(random.multivariate_normal([0, 0], covariance, self.f.size)).T
        return {
            "stock": [f"stock {row}" for row in range(self.f.size)],
            "current_ratio": self.depletion / self.msy_depletion * errors[0],
            "current_f_fmsy": self.f / self.f_msy * errors[1],
            "msy_depletion": self.msy_depletion,
            "max_age": self.max_age,
            "revenue_share": self.shares,
            "current_cost_share": self.cost_share,
        }


def streams(history: str, fisheries: int, seed: int) -> list[np.random.Generator]:
    """One for each fishery."""
    root = np.random.SeedSequence(seed, spawn_key=(HISTORIES.index(history),))
    return np.random.default_rng(root).spawn(fisheries)


def draw_fishery(history: str, random: np.random.Generator, spread: float = _SPREAD) -> AgeFishery:
    """
    Effort has been steady, or over the last decade has been cut from 1.6 to 3 times today's, or has
    risen from 0.2 to 0.6 of it. Recruitment varies unless effort was steady. `spread` is the
    log sd of F/F_MSY among the stocks.
    """
    stocks = [AgeStock(random) for _ in range(random.integers(3, 11))]
    pressure = {"steady": (0.5, 1.2), "rebuilding": (0.35, 0.8), "falling": (0.8, 1.8)}[history]
    f_fmsy = random.uniform(*pressure) * random.lognormal(0, spread, len(stocks))
    f = f_fmsy * [stock.f_msy for stock in stocks]
    cut_from, risen_from = random.uniform(1.6, 3), random.uniform(0.2, 0.6)
    before = {"steady": 1, "rebuilding": cut_from, "falling": risen_from}[history]
    efforts = np.interp(np.arange(_YEARS), [_YEARS - _CHANGING_YEARS, _YEARS], [before, 1])
    log_sd = 0 if history == "steady" else _RECRUITMENT_LOG_SD
    past = np.empty((3, len(stocks), _YEARS + 1))
    past[1] = np.outer(f, [*efforts, 1])
    at_age = []
    for row, stock in enumerate(stocks):
        luck = random.lognormal(-(log_sd**2) / 2, log_sd, _YEARS)
        numbers = stock.live_through(f[row] * efforts, luck)
        past[0, row] = numbers @ stock.fecundity / stock.unfished
        past[2, row] = stock.catch(numbers, past[1, row])
        at_age.append(numbers[-1])
    depletion, _, catch = past[..., -1]
    # A stock's worth is that of its MSY, so one that has collapsed earns little today.
    revenue = random.lognormal(0, 1, len(stocks)) * catch / [stock.yields.max() for stock in stocks]
    cost_share = random.uniform(0.45, 0.95)
    return AgeFishery(
        stocks, f, depletion, catch, revenue / revenue.sum(), cost_share, at_age, past
    )


@dataclass(frozen=True, eq=False)
class FleetFishery:
    """
    A fishery with three fleets, each with its own catches, prices and costs.

    Shares have a row a stock and a column a fleet. Efforts have a row a fleet.
    """

    whole: AgeFishery
    catch_shares: Floats
    revenue: Floats
    cost_shares: Floats

    @classmethod
    def draw(cls, history: str, random: np.random.Generator) -> "FleetFishery":
        whole = draw_fishery(history, random)
        shares = random.dirichlet(np.full(len(FLEETS), 0.7), whole.f.size)
        value = shares * random.lognormal(0, 0.2, shares.shape)
        revenue = whole.shares[:, None] * value / value.sum(axis=1, keepdims=True)
        return cls(whole, shares, revenue, random.uniform(0.45, 0.95, len(FLEETS)))

    def outcome(self, efforts: Floats) -> tuple[Floats, Floats]:
        """The long-run profit, and the lowest depletion of any stock."""
        whole, multiples = self.whole, self.catch_shares @ efforts
        profit = -(self.cost_shares * self.revenue.sum(axis=0)) @ efforts
        lowest = np.ones(efforts.shape[1:])
        for row, stock in enumerate(whole.stocks):
            f = whole.f[row] * multiples[row]
            catch_rate = np.interp(f, stock.f, stock.yields) / whole.catch[row] / multiples[row]
            profit = profit + catch_rate * (self.revenue[row] @ efforts)
            lowest = np.minimum(lowest, np.interp(f, stock.f, stock.depletions))
        return profit, lowest

    def best_safe_profit(self, lower: float, upper: float) -> float:
        """By brute force. NaN if no efforts within the bounds are safe."""
        axis = np.linspace(lower, upper, _GRID_POINTS)
        grid = np.reshape(np.meshgrid(*[axis] * len(FLEETS)), (len(FLEETS), -1))
        profit, lowest = self.outcome(grid)
        return float(profit[lowest >= LIMIT].max()) if (lowest >= LIMIT).any() else np.nan

    def tables(self, random: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
        sheet = pd.DataFrame(self.whole.sheet(random)).drop(columns="current_cost_share")
        fleets = {
            "stock": sheet["stock"].repeat(len(FLEETS)).to_numpy(),
            "fleet": FLEETS * len(sheet),
            "catch": self.catch_shares.ravel(),
            "revenue": self.revenue.ravel(),
            "current_cost_share": np.tile(self.cost_shares, len(sheet)),
        }
        return sheet, pd.DataFrame(fleets)


def score_fleet_advice(
    advise: Callable[..., Any], history: str, fisheries: int, seed: int = 0
) -> dict[str, float]:
    """Losses are of the best safe profit within the advice's own bounds, and never below zero."""
    rows = []
    for random in streams(history, fisheries, seed):
        fishery = FleetFishery.draw(history, random)
        sheet, fleets = fishery.tables(random)
        advice = advise(sheet, fleets=fleets, years=1)
        whole = advice.fisheries[0]
        best = fishery.best_safe_profit(whole.lowest_effort, whole.highest_effort)
        efforts = np.column_stack([advice.fleets["effort"], np.full(len(FLEETS), whole.effort)])
        profit, lowest = fishery.outcome(efforts)
        rows.append([*np.maximum(1 - profit / best, 0), lowest[0] >= LIMIT])
    names = "loss", "loss_with_one_effort", "safe"
    return dict(zip(names, np.nanmean(rows, axis=0).tolist(), strict=True))
