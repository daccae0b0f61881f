"""The yield curve and reference points, for one exploitation rate in the three main fisheries."""

from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.studies.skipjack.parameters import FISHERIES, MAIN_FISHERIES
from fishtargets.studies.skipjack.population import Population, Quarter

TARGET_DEPLETION = 0.4
MAIN: Floats = np.isin(FISHERIES, MAIN_FISHERIES).reshape(3, 4, 1).astype(float)
_LEAST_RATE, _MOST_RATE = 0.01, 0.99


class Point(NamedTuple):
    """An equilibrium. The rate, overall mortality and catch are for a quarter."""

    rate: Floats
    spawners: Floats
    mortality: Floats
    catch: Floats


def point_at(population: Population, rate: Floats, strength: Floats | float = 1.0) -> Point:
    rate = np.broadcast_to(rate, population.count)
    settled = population.equilibrium(MAIN * rate, strength)
    return Point(rate, settled.spawners, settled.overall_mortality, settled.catch.sum(axis=(0, 1)))


def holding_at(
    population: Population,
    depletion: float,
    pattern: Floats,
    ends: tuple[float, float],
    strength: Floats | float = 1.0,
) -> tuple[Floats, Quarter]:
    """The multiple of a pattern of rates, within `ends`, that holds the stock at `depletion`."""
    low, high = (np.full(population.count, end) for end in ends)
    # SciPy's solver would move the reference points in their fifth digit, and studies with them.
    for _ in range(16):
        middle = (low + high) / 2
        spawners = population.equilibrium(pattern * middle, strength).spawners
        above = spawners > depletion * population.unfished
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    middle = (low + high) / 2
    return middle, population.equilibrium(pattern * middle, strength)


def target_point(population: Population, strength: Floats | float = 1.0) -> Point:
    rate, _ = holding_at(population, TARGET_DEPLETION, MAIN, (_LEAST_RATE, _MOST_RATE), strength)
    return point_at(population, rate, strength)


def msy_point(population: Population, strength: Floats | float = 1.0) -> Point:
    """Golden-section search. Ties go to the lower rate, as a collapsed stock yields nothing."""
    shrink = (5**0.5 - 1) / 2
    low, width = np.full(population.count, _LEAST_RATE), _MOST_RATE - _LEAST_RATE
    left, right = (
        point_at(population, low + s * width, strength).catch for s in (1 - shrink, shrink)
    )
    for _ in range(15):
        rising = right > left + 1e-10 * population.unfished
        low, width = low + rising * (1 - shrink) * width, shrink * width
        new = point_at(
            population, low + np.where(rising, shrink, 1 - shrink) * width, strength
        ).catch
        left, right = np.where(rising, right, new), np.where(rising, new, left)
    return point_at(population, low + width / 2, strength)
