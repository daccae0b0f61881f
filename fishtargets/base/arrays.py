"""The types of NumPy array that the package passes around."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.vocabulary import INTERVAL

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Labels = NDArray[np.object_]
Flags = NDArray[np.bool_]


def normalised(values: Floats) -> Floats:
    """Each draw's values as shares of their total."""
    shares: Floats = values / np.maximum(values.sum(axis=0), 1e-300)
    return shares


def interval(values: Floats, chances: Sequence[float] = INTERVAL) -> Floats:
    """Quantiles over the last axis, which become the first."""
    ordered, last = np.sort(values, axis=-1), values.shape[-1] - 1
    return np.array([ordered[..., round(chance * last)] for chance in chances])


def median(values: Floats) -> Floats:
    """Each stock's median. Sorting is several times faster than `np.median`."""
    ordered, count = np.sort(values, axis=-1), values.shape[-1]
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def normal_scores(count: int) -> Floats:
    """Evenly spaced quantiles of the standard normal distribution."""
    from scipy.special import ndtri

    scores: Floats = ndtri((np.arange(count) + 0.5) / count)
    return scores


def name_order(names: Sequence[str]) -> Integers:
    """
    Random draws are dealt out in this order, so that the order of a file's rows cannot matter.

    >>> name_order(["sole", "Cod", "ling"]).tolist()
    [1, 2, 0]
    """
    return np.array(sorted(range(len(names)), key=lambda row: names[row].casefold()), dtype=int)
