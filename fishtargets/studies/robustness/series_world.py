"""Stocks with process error, to see how often the intervals of `fit` hold the truth."""

from dataclasses import dataclass

import numpy as np

from fishtargets.assessment.fitting.posterior import draw_posterior
from fishtargets.assessment.fitting.priors import Prior, Priors
from fishtargets.assessment.fitting.series import Index, Series
from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import INTERVAL

# F/F_MSY at the start, middle and end of a series, as shares of its peak; and the peak's range.
HISTORIES = {
    "one-way trip": ((0.05, 0.5, 1), (1, 2.5)),
    "decline and recovery": ((0.1, 1, 0.3), (1.2, 2.5)),
    "steady": ((1, 1, 1), (0.3, 1.3)),
}


@dataclass(frozen=True)
class World:
    """
    The fit assumes Schaefer's curve, independent process errors and a steady catchability.

    `persistence` is the errors' autocorrelation, and `creep` the yearly rise in catchability.
    """

    shape: float = 2.0
    persistence: float = 0.0
    creep: float = 0.0


def simulate_series(
    world: World, history: str, random: np.random.Generator
) -> tuple[Series, dict[str, float]]:
    """A series and its true status. Nothing here is drawn from the fit's priors."""
    years, shape = int(random.integers(20, 46)), world.shape
    f_msy, capacity = np.exp(random.uniform(np.log(0.05), np.log(0.4))), 10_000
    b_msy = capacity * shape ** (-1 / (shape - 1))
    stages, peaks = HISTORIES[history]
    f_fmsy = random.uniform(*peaks) * np.interp(np.linspace(0, 2, years), (0, 1, 2), stages)
    biomass = [capacity * random.uniform(0.8, 1) * (1 - 0.4 * f_fmsy[0])]
    rates = np.minimum(f_msy * f_fmsy * random.lognormal(0, 0.15, years), 0.7)
    process_sd, deviation = random.uniform(0.05, 0.2), 0.0
    for rate in rates:
        fresh = process_sd * np.sqrt(1 - world.persistence**2) * random.standard_normal()
        deviation = world.persistence * deviation + fresh
        growth = f_msy * shape / (shape - 1) * (1 - (biomass[-1] / capacity) ** (shape - 1))
        biomass.append(biomass[-1] * max(1 + growth - rate, 0.05) * np.exp(deviation))
    path: Floats = np.array(biomass)
    errors = random.lognormal(0, random.uniform(0.1, 0.3), years)
    calendar = 1980 + np.arange(years)
    values = 0.001 * path[:-1] * errors * (1 + world.creep) ** np.arange(years)
    index = Index("cpue", calendar, values, np.zeros(years))
    series = Series(calendar, rates * path[:-1], (index,))
    return series, {"current_ratio": path[-1] / b_msy, "current_f_fmsy": rates[-1] / f_msy}


def score_stock(world: World, history: str, seed: np.random.SeedSequence) -> dict[str, float]:
    """For B/B_MSY and F/F_MSY: if the interval covers the truth, and the median's log error."""
    of_world, of_fit = seed.spawn(2)
    series, truth = simulate_series(world, history, np.random.default_rng(of_world))
    figures = draw_posterior(series, Priors(shape=Prior(2)), of_fit, peels=0)[0].figures
    scores: dict[str, float] = {}
    for name, value in truth.items():
        median, lower, upper = np.quantile(figures[name], (0.5, *INTERVAL))
        scores |= {f"{name} covered": float(lower <= value <= upper)}
        scores |= {f"{name} error": float(np.log(median / value))}
    return scores
