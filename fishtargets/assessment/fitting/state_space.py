"""
The likelihood of a series when growth varies from year to year, for many parameters at once.

    ln B[t+1] = ln(B[t] + surplus(B[t]) - catch[t]) + process error
    ln index  = ln q + ln B + index error

An extended Kalman filter on ln(B/B0) integrates the process errors out.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fishtargets.assessment.fitting.series import Series
from fishtargets.base.arrays import Floats
from fishtargets.model.growth import PellaTomlinson

# A catch leaves at least this share of the year's first biomass. A shortfall is penalised.
_LEAST_LEFT = 0.05
# The filter is linear, and means nothing beyond this variance of ln B.
_WIDEST_VARIANCE = 1.0
_LEAST_INDEX_ERROR = 0.02
_SINGLE: Any = np.float32


class Parameters(NamedTuple):
    """A column a draw. `log_scale` is ln(q B0), and it and `index_error` have a row an index."""

    growth: Floats
    capacity: Floats
    shape: Floats
    initial_depletion: Floats
    process_error: Floats
    log_scale: Floats
    index_error: Floats


@dataclass
class _Year:
    """The joint normal belief in ln(B/B0) at the start of a year and at its end."""

    start: Floats
    start_variance: Floats
    end: Floats
    end_variance: Floats
    covariance: Floats

    def observe(self, timing: float, value: Floats, variance: Floats) -> Floats:
        """Take in a sight of the stock within the year, and give its log likelihood."""
        with_start, with_end, expected = self.covariance, self.end_variance, self.end
        if timing < 1:
            with_start = (1 - timing) * self.start_variance + timing * with_start
            with_end = (1 - timing) * self.covariance + timing * with_end
            expected = (1 - timing) * self.start + timing * expected
        spread = (1 - timing) * with_start + timing * with_end + variance
        miss = value - expected
        start_gain, end_gain = with_start / spread, with_end / spread
        self.start, self.end = self.start + start_gain * miss, self.end + end_gain * miss
        self.start_variance = self.start_variance - start_gain * with_start
        self.end_variance = self.end_variance - end_gain * with_end
        self.covariance = self.covariance - start_gain * with_end
        found: Floats = -0.5 * (np.log(spread) + miss * miss / spread)
        return found


class StateSpace:
    """Values taken at one time are pooled, so that the filter's work grows with years alone."""

    def __init__(self, series: Series) -> None:
        self._removals, indices = series.removals, series.indices
        times = np.concatenate([series.times(index) for index in indices])
        owners = np.repeat(np.arange(len(indices)), [index.years.size for index in indices])
        errors = np.concatenate([index.errors for index in indices]).round(2)
        logs = np.log(np.concatenate([index.values for index in indices]))
        moments, moment_of = np.unique(times.round(6), return_inverse=True)
        # Values of one index with one stated error are of a kind, and share a weight.
        kinds, kind_of = np.unique(np.c_[owners, errors], axis=0, return_inverse=True)
        self._owner, self._stated = kinds[:, 0].astype(int), kinds[:, 1:] ** 2
        self._counts, self._sums, squares = (
            csr_array((values, (moment_of, kind_of.ravel())), shape=(moments.size, len(kinds)))
            for values in (np.ones_like(logs), logs, logs**2)
        )
        self._totals = [each.sum(axis=0) for each in (self._counts, self._sums, squares)]
        # The start of a year is the end of the year before.
        self._sights: list[list[tuple[int, float]]] = [[] for _ in self._removals]
        for at, time in enumerate(moments.tolist()):
            step = max(int(np.ceil(time)) - 1, 0)
            self._sights[step].append((at, time - step))

    def log_likelihood(self, parameters: Parameters) -> Floats:
        """Up to a constant."""
        return self._filter(parameters)[0]

    def paths(self, parameters: Parameters, random: np.random.Generator) -> Floats:
        """A draw of ln(B/B0) given the data, at the start of each year and after the last."""
        years = self._filter(parameters)[1]
        shocks = random.standard_normal((len(years) + 1, parameters.growth.size))
        path = [years[-1].end + np.sqrt(years[-1].end_variance) * shocks[-1]]
        for year, shock in zip(reversed(years), shocks, strict=False):
            pull = year.covariance / year.end_variance
            left = np.maximum(year.start_variance - pull * year.covariance, 0)
            path.append(year.start + pull * (path[-1] - year.end) + np.sqrt(left) * shock)
        return np.array(path[::-1], dtype=float)

    def _pooled(self, parameters: Parameters) -> tuple[Floats, Floats, Floats]:
        """Each time's weighted mean and its variance, and the likelihood of the scatter."""
        extra = parameters.index_error**2 + _LEAST_INDEX_ERROR**2
        weight, scale = 1 / (extra[self._owner] + self._stated), parameters.log_scale[self._owner]
        precision = self._counts @ weight
        mean = (self._sums @ weight - self._counts @ (weight * scale)) / precision
        count, total, squares = self._totals
        scatter = squares @ weight - 2 * total @ (weight * scale) + count @ (weight * scale**2)
        scatter -= np.einsum("ij,ij,ij->j", precision, mean, mean)
        precision = precision.astype(_SINGLE)
        scatter += np.log(precision).sum(axis=0, dtype=float)
        return mean, 1 / precision, 0.5 * (count @ np.log(weight) - scatter)

    def _filter(self, parameters: Parameters) -> tuple[Floats, list[_Year]]:
        means, variances, total = self._pooled(parameters)
        # Single precision is ample from here on, and twice as fast.
        means, variances, growth, capacity, shape, first, process_error = (
            np.asarray(each, _SINGLE) for each in (means, variances, *parameters[:5])
        )
        curve, power, noise = PellaTomlinson(shape), shape - 1, process_error**2
        level, variance, years = np.log(first), np.zeros_like(growth), []
        for catch, sights in zip(self._removals.tolist(), self._sights, strict=True):
            depletion = np.exp(level)
            room, taken = curve.pressure(depletion), catch / (capacity * depletion)
            unbounded = 1 + growth * room - taken
            left = np.maximum(unbounded, _LEAST_LEFT)
            total -= np.minimum((left - unbounded) / _LEAST_LEFT, 30) ** 2 / 2
            slope = 1 + (taken - growth * (1 - power * room)) / left
            ahead = np.minimum(slope * slope * variance + noise, _WIDEST_VARIANCE + noise)
            covariance = np.copysign(np.sqrt(np.maximum(ahead - noise, 0) * variance), slope)
            year = _Year(level, variance, level + np.log(left), ahead, covariance)
            for at, timing in sights:
                total += year.observe(timing, means[at], variances[at])
            level, variance = np.clip(year.end, -15, 3), year.end_variance
            years.append(year)
        return total, years
