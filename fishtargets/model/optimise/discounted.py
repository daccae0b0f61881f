"""
Present value, for efforts that are held from next year.

It is measured as the discounted mean of yearly profit: the steady profit that is worth as much.
The first years are simulated. After those, each stock closes on its equilibrium at a steady rate,
and only some years are valued. The last is the long run, so a rate of 0 gives long-run profit.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.one_effort import GOOD_ENOUGH, Decision, Draws
from fishtargets.model.policies import follow
from fishtargets.model.profit import catch_values, discount_factors, profit_and_slopes
from fishtargets.model.simulate import simulate

# SciPy's splines are imported where they are used, as the fishery method has no need of them.
if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_SIMULATED = 25
_LATER = np.array([28, 32, 38, 48, 65])
# The years that are valued. The last stands for the long run.
_VALUED = np.r_[1 : _SIMULATED + 1, _LATER, MOST_YEARS]
# Turns a figure for each of those into one for every year.
EVERY_YEAR = np.transpose(
    [np.interp(np.arange(MOST_YEARS) + 1, _VALUED, row) for row in np.eye(_VALUED.size)]
)
# Revenue is found at multiples of today's F that are about this far apart, and then interpolated.
_SPACING, _FINE_SPACING = 1.6, 1.05
_SEARCH_POINTS = 1501


def year_weights(rate: float) -> Floats:
    """For the years that are valued. They sum to 1."""
    weights = rate / (1 + rate) * discount_factors(MOST_YEARS - 1, rate)
    found: Floats = np.append(weights, 1 - weights.sum()) @ EVERY_YEAR
    return found


def _with_later_years(ensemble: Ensemble, fished: list[Floats], effort: Floats) -> Floats:
    """From the depletion `fished` in the simulated years, and the long-run effort."""
    settled = ensemble.equilibrium(effort)
    if not fished:
        return settled[None]
    rate = ensemble.growth * np.maximum(1 - ensemble.model.power * ensemble.pressure(effort), 0.1)
    left = np.exp(np.multiply.outer((_SIMULATED - _LATER).astype(rate.dtype), rate))
    return np.array(
        [*fished, *(fished[-1] * (settled / np.maximum(fished[-1], 1e-30)) ** (1 - left)), settled]
    )


class Course(NamedTuple):
    """Effort and the depletion fished, in each year that is valued."""

    efforts: Floats
    fished: Floats

    @classmethod
    def of(cls, forecast: Ensemble, efforts: Floats) -> "Course":
        """`efforts` has an entry, or a row of fleets, for every year or for each that is valued."""
        efforts = efforts.reshape(len(efforts), -1, 1).astype(forecast.depletion.dtype)
        efforts = efforts[_VALUED - 1] if len(efforts) == MOST_YEARS else efforts
        fished = [year.fished for year in follow(forecast, efforts[:_SIMULATED])]
        return cls(efforts, _with_later_years(forecast, fished, efforts[-1]))


@dataclass(frozen=True, eq=False)
class HeldEfforts:
    """
    What each stock does under each of some `multiples` of today's F. `copies` repeats the draws of
    the `forecast` for each multiple. `fished` has an entry for each year that has a weight.
    """

    forecast: Ensemble
    multiples: Floats
    weights: Floats
    copies: Ensemble
    fished: Floats

    @classmethod
    def of(cls, forecast: Ensemble, rate: float, low: float, high: float) -> "HeldEfforts":
        """From `low` to `high` at least, and with today's F among them."""
        spacing = _FINE_SPACING if forecast.draws == 1 else _SPACING
        ends = np.log([min(low, 1), max(high, 1)]) / np.log(spacing)
        multiples = spacing ** np.arange(np.floor(ends[0]), np.ceil(ends[1]) + 1)
        each = multiples.repeat(forecast.draws)[None].astype(forecast.depletion.dtype)
        copies = forecast.take_draws(np.tile(np.arange(forecast.draws), multiples.size))
        copies = replace(copies.at_multiples(np.ones(len(copies.earning))), effort=each)
        years = simulate(copies, lambda *_: each, _SIMULATED if rate else 0)
        fished = _with_later_years(copies, [year.fished for year in years], each)
        return cls(forecast, multiples, year_weights(rate)[-len(fished) :], copies, fished)

    @property
    def fished_today(self) -> Floats:
        """As `fished`, but always under today's F."""
        count = self.forecast.draws
        start = int(np.flatnonzero(self.multiples == 1)[0]) * count
        return np.tile(self.fished[..., start : start + count], self.multiples.size)

    def present_value(self) -> "PresentValue":
        from scipy.interpolate import CubicSpline

        values = catch_values(self.copies, self.copies.effort, self.fished)
        discounted = np.tensordot(self.weights.astype(values.dtype), values, 1)
        means = discounted.reshape(len(discounted), self.multiples.size, -1).mean(2, dtype=float)
        return PresentValue(self.forecast, CubicSpline(np.log(self.multiples), means, axis=1))


@dataclass(frozen=True, eq=False)
class PresentValue:
    """A stock's discounted `values` depend on its own F alone, so one table serves any fleets."""

    fishery: Ensemble
    values: "CubicSpline"

    def by_fleet(self, effort: Floats) -> tuple[Floats, Floats]:
        """As `expected_fleet_profit`."""
        multiples = np.clip(self.fishery.f_multiple(effort), *np.exp(self.values.x[[0, -1]]))
        stocks, at = np.arange(len(multiples)), np.log(multiples[:, 0])
        values, slopes = (self.values(at, order)[stocks, stocks, None] for order in (0, 1))
        return profit_and_slopes(self.fishery, effort, values, slopes / multiples)

    def along_one_effort(self, most: float = np.inf) -> tuple[Floats, Floats]:
        """Efforts for all the fleets, closely spaced up to the `most`; and the value of each."""
        fishery, (low, high) = self.fishery, np.exp(self.values.x[[0, -1]])
        efforts = np.geomspace(min(low, most), min(high, most), _SEARCH_POINTS)
        listed = fishery.fleet_vulnerability.sum(axis=1)
        earning, revenue = fishery.fleet_net_earning.sum(axis=1), 0 * efforts
        # Unless some fleets are not listed, all the stocks have one multiple.
        for share in np.unique(listed):
            unlisted = 0 if fishery.unlisted is None else 1 - share
            at = np.log(np.clip(share * efforts + unlisted, low, high))
            summed = self.values.c @ (earning * (listed == share))
            revenue += self.values.construct_fast(summed, self.values.x)(at)
        return efforts, efforts * (revenue - fishery.mean_cost.sum())

    def best(self, most: float = np.inf) -> tuple[float, float]:
        """The one effort for all with the greatest value, and that value."""
        if most <= 0:
            return 0.0, 0.0
        efforts, values = self.along_one_effort(most)
        return float(efforts[values.argmax()]), float(values.max())


def discounted(decision: Decision, draws: Draws, value: PresentValue) -> Decision:
    """With its efforts chosen for present value, within the same safety. Profits stay long-run."""
    (best, most_value), (efforts, values) = value.best(), value.along_one_effort()
    allowed = min(decision.most_safe, decision.ceiling)
    effort, kept = (best, most_value) if best <= allowed else value.best(allowed)
    effort = effort if kept > 0 else 0.0
    good = efforts[values >= min(GOOD_ENOUGH * most_value, most_value)]
    return replace(
        decision,
        best=best,
        effort=effort,
        profit=float(draws.profit(effort).mean()),
        limit_cost=max(1 - kept / most_value, 0.0) if most_value > 0 else 0.0,
        good_from=float(good[0]),
        good_to=float(good[-1]),
    )
