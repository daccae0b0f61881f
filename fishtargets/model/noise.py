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
from fishtargets.base.vocabulary import MOST_YEARS

# Errors are centred over their draws, which needs at least this many.
_FEWEST_DRAWS = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class Noise:
    """Once it is `drawn`, `years` has each year's factors, and `rows` the row for each stock."""

    # Whether a year's error also moves the biomass that is fished in it, or comes at its end.
    moves_catch: ClassVar[bool]
    years: Iterable[Floats] = ()
    rows: Any = None

    def drawn(self, random: Generator, rows: Integers, draws: int, years: int = 0) -> Self:
        """For any number of simulations of up to `years`; or, with none given, one endless one."""
        factors = self._factors(random, rows.size, draws)
        return replace(self, years=tuple(islice(factors, years)) if years else factors, rows=rows)

    def take_stocks(self, which: Any) -> Self:
        return self if self.rows is None else replace(self, rows=self.rows[which])

    def __iter__(self) -> Iterator[Floats]:
        assert self.rows is not None, "noise must be drawn before a simulation"
        return (factors[self.rows] for factors in self.years)

    def _factors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False)
class IndependentYears(Noise):
    """Lognormal with a mean of one, and no memory."""

    moves_catch = False
    cv: float

    def _factors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        while True:
            yield lognormal(np.ones((stocks, draws)), self.cv, random)


@dataclass(frozen=True, kw_only=True, eq=False)
class RunsOfYears(Noise):
    """
    Good and bad years that come in runs, as real stocks have them. Log biomass moves with an sd of
    `log_sd`, and each year's move has a correlation of `persistence` with the one before.

    The defaults were calibrated on 24 ICES series, by `benchmarks/forecasting.py`.
    """

    moves_catch = True
    log_sd: float = 0.16
    persistence: float = 0.4

    def _factors(self, random: Generator, stocks: int, draws: int) -> Iterator[Floats]:
        """To save time the stocks read one pool of errors, each a draw further on."""
        width, last = max(draws, _FEWEST_DRAWS), None
        kept, fresh = self.persistence, math.sqrt(1 - self.persistence**2)
        while True:
            pool = random.standard_normal((MOST_YEARS, width + stocks - 1), dtype=np.float32)
            # Next year's catch is the figure that gets used, so its errors are evenly spread.
            pool[0] = np.resize(random.permutation(normal_scores(width)), pool.shape[1])
            pool -= pool.mean(axis=1, keepdims=True)
            for year in range(MOST_YEARS):
                if last is not None:
                    pool[year] = kept * last + fresh * pool[year]
                last = pool[year]
            yield from sliding_window_view(np.exp(self.log_sd * pool), width, axis=1)[..., :draws]


def lognormal(values: Floats, cv: float, random: Generator) -> Floats:
    """An independent error on each value, with a mean of one."""
    if cv == 0:
        return values
    variance = math.log1p(cv**2)
    return values * random.lognormal(-variance / 2, math.sqrt(variance), values.shape)
