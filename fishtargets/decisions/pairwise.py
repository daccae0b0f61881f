"""Weights from pairwise comparisons, by Saaty's analytic hierarchy process."""

import numpy as np

from fishtargets.base.arrays import Floats

MOST_INCONSISTENT = 0.1
# The mean consistency index of random comparisons among 3 to 15 things.
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)


def pairwise_weights(ratios: Floats) -> tuple[Floats, float]:
    """
    The principal eigenvector of a matrix of how many times row matters more than column, and the
    consistency ratio.

    >>> weights, inconsistency = pairwise_weights(np.array([[1, 3], [1 / 3, 1]]))
    >>> weights.round(2), inconsistency
    (array([0.75, 0.25]), 0.0)
    """
    count = len(ratios)
    values, vectors = np.linalg.eig(ratios)
    top = int(values.real.argmax())
    weights = abs(vectors[:, top].real)
    if count < 3:
        return weights / weights.sum(), 0.0
    index = max(float(values[top].real) - count, 0) / (count - 1)
    return weights / weights.sum(), index / _RANDOM_INDEX[min(count, 15) - 3]
