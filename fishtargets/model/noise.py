"""Process error: the factors by which chance moves each stock's biomass from year to year."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from fishtargets.base.arrays import Floats, Integers, normal_scores

# Errors are centred over their draws, which needs at least this many.
_FEWEST_DRAWS = 200
_YEARS_AT_ONCE = 36
# The share of a stock's drift that is left after a year.
DRIFT_KEPT = 0.9
# Good and bad years move a stock in proportion to the root of its F_MSY, from this typical one.
F_MSY_OF_USUAL_NOISE = 0.2


@dataclass(frozen=True, kw_only=True, eq=False)
class Noise:
    """Once it is `drawn`, `years` has each year's errors, and `rows` the row for each stock."""

    # Whether a year's error also moves the biomass that is fished in it, or comes at its end.
    moves_catch: ClassVar[bool]
    years: Iterable[Floats] = ()
    rows: Any = None

    def drawn(self, random: Generator, rows: Integers, draws: int, years: int = 0) -> Self:
        """For any number of simulations of up to `years`; or, with none given, one endless one."""
        errors = self._errors(random, rows.size, draws)
        return replace(self, years=tuple(islice(errors, years)) if years else errors, rows=rows)

    def from_year(self, elapsed: int) -> Self:
        return replace(self, years=tuple(self.years)[elapsed:])

    def take_draws(self, which: Any) -> Self:
        return replace(self, years=tuple(errors[..., which] for errors in self.years))

    def take_stocks(self, which: Any) -> Self:
        return self if self.rows is None else replace(self, rows=self.rows[which])

    def __iter__(self) -> Iterator[Floats]:
        assert self.rows is not None, "noise must be drawn before a simulation"
        return (factors[self.rows] for factors in self.years)

    def _errors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False)
class IndependentYears(Noise):
    """Lognormal with a mean of one, and no memory."""

    moves_catch = False
    cv: float

    def _errors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        while True:
            yield lognormal(np.ones((stocks, draws)), self.cv, random)


@dataclass(frozen=True, kw_only=True, eq=False)
class RunsOfYears(Noise):
    """
    Good and bad years that come in runs, as real stocks have them. Each year's move in log biomass
    has a correlation of `persistence` with the one before. Its sd is `log_sd` for a typical stock,
    times each stock's own `scale`. The doubt about a stock's drift adds `drift_sd` times its
    `drift_scale`, and fades as the drift does.

    The defaults were calibrated on the RAM Legacy series, by `benchmarks/forecasting.py`.
    """

    moves_catch = True
    log_sd: float = 0.12
    persistence: float = 0.6
    drift_sd: float = 0.08
    scale: Floats
    drift_scale: Floats

    def take_stocks(self, which: Any) -> Self:
        scales = {name: getattr(self, name)[which] for name in ("scale", "drift_scale")}
        return replace(super().take_stocks(which), **scales)

    def __iter__(self) -> Iterator[Floats]:
        assert self.rows is not None, "noise must be drawn before a simulation"
        scale, drift_scale = (each.astype(np.float32) for each in (self.scale, self.drift_scale))
        for yearly, drift in self.years:
            yield np.exp(yearly[self.rows] * scale + drift[self.rows] * drift_scale)

    def _errors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        """To save time the stocks read one pool of errors, each a draw further on."""
        width = max(draws, _FEWEST_DRAWS)
        kept, fresh = self.persistence, math.sqrt(1 - self.persistence**2)

        def evenly_spread() -> Floats:
            return np.resize(random.permutation(normal_scores(width)), width + stocks - 1)

        # Next year's catch is the figure that gets used, so its errors are evenly spread.
        yearly, drift = self.log_sd * evenly_spread(), self.drift_sd * evenly_spread()
        while True:
            scores = random.standard_normal((_YEARS_AT_ONCE, yearly.size), dtype=np.float32)
            scores = fresh * self.log_sd * (scores - scores.mean(axis=1, keepdims=True))
            pool = np.empty((_YEARS_AT_ONCE, 2, yearly.size), dtype=np.float32)
            for year in range(_YEARS_AT_ONCE):
                pool[year] = yearly, drift
                yearly, drift = kept * yearly + scores[year], DRIFT_KEPT * drift
            yield from sliding_window_view(pool, width, axis=2)[..., :draws]


def lognormal(values: Floats, cv: float, random: Generator) -> Floats:
    """An independent error on each value, with a mean of one."""
    if cv == 0:
        return values
    variance = math.log1p(cv**2)
    return values * random.lognormal(-variance / 2, math.sqrt(variance), values.shape)
