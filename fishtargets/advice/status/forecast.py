"""
Stocks from year to year, as real ones move: slowly, and with runs of good and bad years.

The three constants were calibrated on 24 ICES series, by `benchmarks/forecasting.py`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fishtargets.assessment.cell_draws import normal_scores
from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.simulate import fish_one_year

# The share of the production curve's pace at which a stock approaches equilibrium.
SPEED = 0.4
# Each year's error in log biomass: its sd, and its correlation with the year before's.
PROCESS_LOG_SD, PERSISTENCE = 0.16, 0.4
# Paths are the slow part of the advice, so they follow only this many of its draws.
PATH_DRAWS = 500
# Enough for an exact forecast to follow the continuous curve.
_EXACT_STEPS_A_YEAR = 12


def process_errors(
    random: np.random.Generator,
    stocks: int,
    draws: int,
    log_sd: float = PROCESS_LOG_SD,
    persistence: float = PERSISTENCE,
) -> Floats:
    """Factors on biomass, by year, stock and draw. Stocks read one pool, each a draw further on."""
    pool = random.standard_normal((MOST_YEARS, draws + stocks - 1), dtype=np.float32)
    # Next year's catch is the figure that gets used, so its errors cover the distribution evenly.
    pool[0] = np.resize(random.permutation(normal_scores(draws)), pool.shape[1])
    pool -= pool.mean(axis=1, keepdims=True)
    for year in range(1, MOST_YEARS):
        pool[year] = persistence * pool[year - 1] + math.sqrt(1 - persistence**2) * pool[year]
    return sliding_window_view(np.exp(log_sd * pool), draws, axis=1)


@dataclass(frozen=True, eq=False)
class Forecast:
    """`limit` is B/B0. `errors` are from `process_errors`, or None for an exact forecast."""

    ensemble: Ensemble
    limit: Floats
    errors: Floats | None
    rows: Any = ...

    def of_stocks(self, rows: Any, efforts: Floats | None = None) -> "Forecast":
        """These rows. With `efforts`, an effort of 1 stands for each row's own entry."""
        ensemble = self.ensemble.take_stocks(rows)
        if efforts is not None:
            shares = ensemble.fleet_vulnerability
            own = efforts.astype(shares.dtype)[:, None]
            ensemble = replace(ensemble, fleet_vulnerability=shares * own)
        return Forecast(ensemble, self.limit[rows], self.errors, rows)

    def years(self, efforts: Iterable[Any]) -> Iterator[tuple[Floats, Floats]]:
        """For each year's effort, or column of them: closing depletion, and the mean fished."""
        depletion, steps = (
            self.ensemble.depletion,
            _EXACT_STEPS_A_YEAR if self.errors is None else 1,
        )
        for year, effort in enumerate(efforts):
            own = effort.astype(depletion.dtype) if np.ndim(effort) else float(effort)
            depletion, fished = fish_one_year(self.ensemble, depletion, own, steps)
            if self.errors is not None:
                error = self.errors[year, self.rows]
                depletion, fished = depletion * error, fished * error
            yield depletion, fished
