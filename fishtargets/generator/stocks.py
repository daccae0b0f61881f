"""
The two kinds of stock in a realistic fishery: production curves, and stocks at age.

Arrays have an entry a stock, and a past has a row a year. Fishing is measured as F/F_MSY. A stock's
*catch rate* is its catch for each unit of F, over what that is when it is unfished.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import M_TIMES_MAX_AGE, TREND_YEARS
from fishtargets.model.ages import baranov, beverton_holt
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.simulate import fish_one_year

LIFE_HISTORY = ("max_age", "resilience", "m_over_k", "length_at_maturity", "length_at_capture")
# What is left of a stock that has collapsed, as a share of unfished; and of one as its past opens.
TRACE, LEAST_AT_FIRST = 1e-12, 0.02
# A long run of wildly good years would otherwise overflow single precision.
_MOST_DEPLETION = 1000.0
# Maturity and selectivity rise from 27% to 73% over twice this share of the asymptotic length.
OGIVE_WIDTH = 0.05
# Each stock has the first of these numbers of ages that reaches its maximum age.
AGE_CLASSES = np.array([4, 6, 8, 10, 13, 16, 20, 25, 31, 39, 48, 60, 75, 100])
_CACHED_CELLS = 60_000
# The rows of a past that a trend compares.
THEN_AND_NOW = [-1 - TREND_YEARS, -1]

# Figures per recruit are smooth in log(1 + F/M), so a polynomial through a few values holds them.
MOST_F_OVER_M, _DEGREE = 24.0, 8
_HALF_SPAN = float(np.log1p(MOST_F_OVER_M) / 2)
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_NODES))
# Where yield has no clear peak, F_MSY is this many times M.
MOST_MSY_F_OVER_M, _BISECTIONS = 4.0, 16


@dataclass(frozen=True, eq=False)
class ProductionStocks:
    """Pella-Tomlinson curves."""

    curves: PellaTomlinson
    f_msy: Floats

    @property
    def msy_depletion(self) -> Floats:
        found: Floats = self.curves.msy_depletion
        return found

    def part(self, index: Any) -> Self:
        """In single precision, for a search."""
        return type(self)(self.curves.part(index, np.float32), self.f_msy[index])

    def depletion(self, f_fmsy: Floats) -> Floats:
        return self.curves.depletion(f_fmsy * self.curves.msy_pressure)

    def catch_rate(self, f_fmsy: Floats) -> tuple[Floats, Floats]:
        """At equilibrium: its logarithm, and the slope of that against the logarithm of F."""
        pressure, power = f_fmsy * self.curves.msy_pressure, self.curves.power
        fall = np.minimum(power * pressure, 1 - 1e-7)
        rate = np.log1p(-fall) / power
        rate = np.where(fall < 1 - 1e-6, rate, np.log(TRACE, dtype=rate.dtype))
        return rate, pressure / (fall - 1)

    def live_through(self, f_fmsy: Floats, luck: Floats) -> tuple[Floats, Floats]:
        """Depletion and catch rate, THEN_AND_NOW. `luck` multiplies each year's biomass."""
        curves = self.curves.part(np.s_[:, None], np.float32)
        growth = self.f_msy[:, None] / curves.msy_pressure
        ensemble = Ensemble.one_fleet(
            curves, curves.msy_pressure, growth=growth, earning=growth, cost=0, continuous=True
        ).in_single_precision()
        depletion, rate = np.empty((2, *f_fmsy.shape), dtype=np.float32)
        first = np.maximum(self.depletion(f_fmsy[0]), LEAST_AT_FIRST)
        now: Any = first.astype(np.float32)[:, None]
        for year, multiples in enumerate(f_fmsy):
            closing, mean = fish_one_year(ensemble.at_multiples(multiples), now, 1.0)
            depletion[year], rate[year] = now[:, 0], mean[:, 0]
            now = np.minimum(closing * luck[year, :, None], _MOST_DEPLETION)
        return depletion[THEN_AND_NOW], rate[THEN_AND_NOW]


@dataclass(frozen=True, eq=False)
class StocksAtAge:
    """
    Von Bertalanffy growth, logistic maturity and selectivity, Baranov's catch and Beverton-Holt
    recruitment. Biomass is that of the spawners. `life` holds the columns of LIFE_HISTORY.

    `logs` has the polynomials for the logarithms of spawners and of the catch rate, for each
    recruit and over their unfished values.
    """

    life: Mapping[str, Floats]
    logs: Floats
    msy_f_over_m: Floats

    @classmethod
    def of(cls, columns: Mapping[str, Floats]) -> "StocksAtAge":
        life: dict[str, Any] = {name: columns[name].astype(np.float32) for name in LIFE_HISTORY}
        values = np.empty((2, _DEGREE + 1, life["max_age"].size), dtype=np.float32)
        for stocks, ages in _blocks(life):
            for node, f_over_m in enumerate(np.expm1(_HALF_SPAN * (_NODES + 1)).tolist()):
                numbers = ages.per_recruit(f := f_over_m * ages.mortality)
                values[:, node, stocks] = ages.spawners(numbers), ages.catch_rate(numbers, f)
        logs = np.einsum("cn,kns->kcs", _TO_COEFFICIENTS, np.log(values / values[:, :1]))
        unscaled = cls(life, logs.astype(np.float32), np.ones_like(life["max_age"]))
        # Yield peaks where the catch rate falls as fast as F rises.
        low, width = np.zeros_like(life["max_age"]), float(np.log1p(MOST_MSY_F_OVER_M))
        for _ in range(_BISECTIONS):
            width /= 2
            low += np.float32(width) * (unscaled.catch_rate(np.expm1(low + width))[1] > -1)
        return replace(unscaled, msy_f_over_m=np.expm1(low + width / 2))

    @property
    def f_msy(self) -> Floats:
        return self.msy_f_over_m * M_TIMES_MAX_AGE / self.life["max_age"]

    @cached_property
    def msy_depletion(self) -> Floats:
        return self.depletion(np.ones_like(self.msy_f_over_m))

    def part(self, index: Any) -> Self:
        """With only what their equilibria need, for a search."""
        life = {"resilience": self.life["resilience"].take(index)}
        return type(self)(life, self.logs.take(index, axis=-1), self.msy_f_over_m.take(index))

    def depletion(self, f_fmsy: Floats) -> Floats:
        at = np.log1p(np.minimum(f_fmsy * self.msy_f_over_m, MOST_F_OVER_M)) / _HALF_SPAN - 1
        most, needed = self._recruitment
        return np.clip(most * np.exp(np.polyval(self.logs[0], at)) - needed, 0, 1)

    def catch_rate(self, f_fmsy: Floats) -> tuple[Floats, Floats]:
        """At equilibrium: its logarithm, and the slope of that against the logarithm of F."""
        f_over_m = f_fmsy * self.msy_f_over_m
        within = np.minimum(f_over_m, MOST_F_OVER_M)
        at = np.log1p(within) / _HALF_SPAN - 1
        (spawners, spawners_slope), (rate, slope) = zip(
            *_polynomial(self.logs.swapaxes(0, 1), at), strict=True
        )
        most, needed = self._recruitment
        shortfall = needed * np.exp(-spawners)
        recruits = np.maximum(most - shortfall, TRACE)
        slope = (slope + shortfall / recruits * spawners_slope) * within / (1 + within) / _HALF_SPAN
        if f_over_m.max(initial=0) > MOST_F_OVER_M:  # More fishing than that takes no more.
            beyond = np.maximum(f_over_m / MOST_F_OVER_M, 1)
            rate, slope = rate - np.log(beyond), np.where(beyond > 1, -1, slope)
        return rate + np.log(recruits), slope

    @cached_property
    def _recruitment(self) -> tuple[Floats, Floats]:
        """At equilibrium, recruits are the first less the second over spawners per recruit."""
        steepness = self.life["resilience"]
        return 4 * steepness / (5 * steepness - 1), (1 - steepness) / (5 * steepness - 1)

    def live_through(self, f_fmsy: Floats, luck: Floats) -> tuple[Floats, Floats]:
        """Depletion and catch rate, THEN_AND_NOW. `luck` multiplies each year's recruits."""
        depletion, rate = np.empty((2, 2, f_fmsy.shape[1]))
        first, f_msy = np.maximum(self.depletion(f_fmsy[0]), LEAST_AT_FIRST), self.f_msy
        for stocks, ages in _blocks(self.life):
            # Unlike an index, `take` keeps each year's row together in memory.
            f, own_luck = f_fmsy.take(stocks, axis=1) * f_msy[stocks], luck.take(stocks, axis=1)
            depletion[:, stocks], rate[:, stocks] = ages.live_through(first[stocks], f, own_luck)
        return depletion, rate


Stocks = ProductionStocks | StocksAtAge


class _Ages:
    """Some stocks' schedules, with a row an age. Unfished recruitment is 1."""

    def __init__(self, life: Mapping[str, Floats], count: int) -> None:
        self.mortality, self.steepness = M_TIMES_MAX_AGE / life["max_age"], life["resilience"]
        ages = np.arange(1, count + 1, dtype=np.float32)[:, None]
        length = -np.expm1(-ages * (self.mortality / life["m_over_k"]))
        weight, mature_at = length * length * length, life["length_at_maturity"]
        caught_at = mature_at * life["length_at_capture"]
        self.selectivity = 1 / (1 + np.exp((caught_at - length) / OGIVE_WIDTH))
        self._fished = self.selectivity * weight
        self._fecundity = weight / (1 + np.exp((mature_at - length) / OGIVE_WIDTH))
        self._log_unfished = (1 - ages) * self.mortality
        self._years_fished = np.zeros_like(length)
        for age in range(1, count):  # Several times as fast as `cumsum` down the rows.
            np.add(self._years_fished[age - 1], self.selectivity[age - 1], self._years_fished[age])

    def per_recruit(self, f: Floats) -> Floats:
        """Numbers at equilibrium. A running product of survivals takes several times as long."""
        numbers: Floats = np.exp(self._log_unfished - f * self._years_fished)
        numbers[-1] /= -np.expm1(-self.mortality - f * self.selectivity[-1])
        return numbers

    def spawners(self, numbers: Floats) -> Floats:
        found: Floats = np.einsum("as,as->s", numbers, self._fecundity)
        return found

    def catch_rate(self, numbers: Floats, f: Floats) -> Floats:
        exposed = numbers * baranov(self.mortality + f * self.selectivity)
        found: Floats = np.einsum("as,as->s", exposed, self._fished)
        return found

    def live_through(self, first: Floats, f: Floats, luck: Floats) -> tuple[Floats, Floats]:
        numbers = self.per_recruit(no_f := np.zeros_like(first))
        unfished, unfished_rate = self.spawners(numbers), self.catch_rate(numbers, no_f)
        numbers = self.per_recruit(f[0])
        numbers *= first * unfished / self.spawners(numbers)
        depletions, rates = [], []
        left, survival = np.empty_like(numbers), np.exp(-self.mortality)
        for year, fishing in enumerate(f):
            depletion = self.spawners(numbers) / unfished
            if year - len(f) in THEN_AND_NOW:
                depletions.append(depletion)
                rates.append(self.catch_rate(numbers, fishing))
            if len(rates) == len(THEN_AND_NOW):
                break
            np.exp(np.multiply(self.selectivity, -fishing, out=left), out=left)
            left *= numbers
            np.multiply(left[:-1], survival, out=numbers[1:])
            numbers[-1] += left[-1] * survival
            numbers[0] = luck[year] * beverton_holt(depletion, self.steepness)
        return np.array(depletions), np.array(rates) / unfished_rate


def _blocks(life: Mapping[str, Floats]) -> Iterator[tuple[Integers, _Ages]]:
    """Stocks with as many ages, few enough at a time to stay in the processor's cache."""
    classes = np.searchsorted(AGE_CLASSES[:-1], life["max_age"])
    for index, count in enumerate(AGE_CLASSES.tolist()):
        members, most = np.flatnonzero(classes == index), _CACHED_CELLS // count
        for start in range(0, members.size, most):
            stocks = members[start : start + most]
            yield stocks, _Ages({name: values[stocks] for name, values in life.items()}, count)


def _polynomial(coefficients: Floats, at: Floats) -> tuple[Floats, Floats]:
    """Its value and its slope, by Horner's rule."""
    value, slope = coefficients[0] * at + coefficients[1], coefficients[0].copy()
    for coefficient in coefficients[2:]:
        slope *= at
        slope += value
        value *= at
        value += coefficient
    return value, slope
