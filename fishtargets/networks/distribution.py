"""
Distributions of depletion, as probabilities of fixed bins along the last axis.

The first bin is exactly zero, where the Schaefer model piles up its lost stocks. The others are
0.02 B0 wide, hold their mass evenly, and end at B0, so no bin is an impossible ratio.
"""

from collections.abc import Sequence

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import INTERVAL

STEPS = 50
BINS = STEPS + 1
EDGES = np.concatenate([[0.0], np.arange(BINS) / STEPS])
WIDTHS = np.diff(EDGES)
MIDDLES = EDGES[:-1] + WIDTHS / 2
_SQUARES = MIDDLES**2 + WIDTHS**2 / 12
# Multiples of F_MSY or of today's effort use the same bins, as steps of 12% from 0.025 to 8.
LOG_LEAST, LOG_SPAN = -1.6, 2.5


def to_log_scale(values: Floats) -> Floats:
    found: Floats = (np.log10(np.maximum(values, 1e-30)) - LOG_LEAST) / LOG_SPAN
    return found


def from_log_scale(fractions: Floats) -> Floats:
    found: Floats = 10 ** (LOG_LEAST + LOG_SPAN * fractions)
    return found


def bin_of(depletion: Floats) -> Integers:
    return np.clip(np.ceil(depletion * STEPS), 0, STEPS).astype(np.int64)


def mean(probabilities: Floats) -> Floats:
    found: Floats = probabilities @ MIDDLES
    return found


def variance(probabilities: Floats) -> Floats:
    found: Floats = np.maximum(probabilities @ _SQUARES - mean(probabilities) ** 2, 0)
    return found


def quantiles(probabilities: Floats, chances: tuple[float, ...]) -> Floats:
    """
    Quantiles, along a new last axis.

    >>> quantiles(WIDTHS, (0.05, 0.95)).round(3)
    array([0.05, 0.95])
    """
    running = probabilities.cumsum(axis=-1)
    bins = np.stack([(running >= chance).argmax(axis=-1) for chance in chances], axis=-1)
    excess = np.take_along_axis(running, bins, -1) - chances
    steps: Floats = bins - excess / np.take_along_axis(probabilities, bins, -1)
    return np.maximum(steps, 0) / STEPS


def summary(probabilities: Floats) -> Floats:
    """The mean, standard deviation and ends of the central 90%, along a new last axis."""
    moments = np.stack([mean(probabilities), np.sqrt(variance(probabilities))], axis=-1)
    return np.concatenate([moments, quantiles(probabilities, INTERVAL)], axis=-1)


def log_summary(probabilities: Floats) -> Floats:
    """The mean and the ends of the central 90%, for bins on the logarithmic scale."""
    means = np.expand_dims(probabilities @ from_log_scale(MIDDLES), -1)
    return np.concatenate([means, from_log_scale(quantiles(probabilities, INTERVAL))], axis=-1)


def chances_below(probabilities: Floats, limits: Floats | float) -> Floats:
    """For a row each, with one limit or a limit each."""
    part = np.clip((np.asarray(limits)[..., None] - EDGES[:-1]) * STEPS, 0, 1)
    part[..., 0] = np.greater(limits, 0)
    below: Floats = np.minimum((probabilities * part).sum(axis=-1), 1)
    return below


def chance_below(probabilities: list[float], limit: float) -> float:
    """The same for one distribution, where NumPy's overhead would be much of a lookup's time."""
    steps = limit * STEPS
    last = int(steps) + 1
    below = sum(probabilities[:last]) + probabilities[last] * (steps % 1) if limit else 0.0
    return below if below < 1 else 1.0


def bands(probabilities: Sequence[float], count: int) -> list[float]:
    """One distribution in equal bands of depletion. Stocks that are fished out are in the first."""
    lost, *rest = probabilities
    heights = [lost] + [0.0] * (count - 1)
    for step in range(len(rest) * count):
        heights[step // len(rest)] += rest[step // count] / count
    return heights


def rebinned(probabilities: Floats, edges: Sequence[float], new_edges: Sequence[float]) -> Floats:
    """A row each, on other edges. Whatever lies past the last of them goes in the last bin."""
    running = probabilities.cumsum(axis=-1)
    below = np.array([np.interp(new_edges[1:], edges[1:], row) for row in running])
    below[:, -1] = running[:, -1]
    return np.diff(below, prepend=0)
