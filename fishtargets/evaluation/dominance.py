"""Comparing strategies by their viability over a grid of thresholds, from loosest to strictest."""

import numpy as np

from fishtargets.base.arrays import Flags, Floats

_ROUNDING = 1e-12


def viable_volume(surface: Floats, level: float) -> float:
    """The share of the grid where viability is above the level (equation 9, as its text has it)."""
    return float(np.mean(surface > level + _ROUNDING))


def dominance(surfaces: Floats) -> Flags:
    """Whether each strategy (row) is as viable as another everywhere, and more so somewhere."""
    flat = surfaces.reshape(len(surfaces), -1)
    as_good = np.array([(row >= flat - _ROUNDING).all(axis=1) for row in flat])
    return np.asarray(as_good & ~as_good.T)


def compromise(surface: Floats) -> tuple[int, ...]:
    """The point nearest to the strictest thresholds and certain viability, each on a scale of 1."""
    slack = np.meshgrid(*(np.linspace(1, 0, size) for size in surface.shape), indexing="ij")
    distance = (1 - surface) ** 2 + np.square(slack).sum(axis=0)
    # Thresholds that no strategy meets cannot be offered as a compromise.
    distance[surface == 0] = np.inf
    return tuple(map(int, np.unravel_index(distance.argmin(), surface.shape)))
