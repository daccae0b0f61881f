"""
Sequential Monte Carlo: a population of points carried from one distribution to another.

Unlike a chain, it needs no starting guess, finds separate modes, and lets a retrospective set out
from the full fit. Every point is evaluated in one call, which is what makes it fast in NumPy.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from fishtargets.base.arrays import Floats, Integers

# The log density, up to a constant, of points with a row a coordinate and a column a point.
Density = Callable[[Floats], Floats]
# Each stage keeps this share of the points in effect.
_KEPT = 0.5
_MOST_STAGES = 80
# Moves go on until no coordinate's correlation with where it started is above the first figure,
# or for the second's number: on the way, and at the end.
_ON_THE_WAY, THOROUGH, BRIEF = (0.6, 12), (0.2, 60), (0.4, 16)
_STUCK = 0.8
# Degrees of freedom. A proposal with normal tails would seldom visit a long ridge.
_TAILS = 8


class Particles(NamedTuple):
    """It has not `settled` if the stages ran out, or the points could hardly be moved."""

    points: Floats
    settled: bool


def carry(
    points: Floats,
    origin: Density,
    goal: Density,
    random: np.random.Generator,
    finish: tuple[float, int] = THOROUGH,
) -> Particles:
    """From points drawn from `origin` to points drawn from `goal`, through blends of the two."""
    population, blend = _Population(points, origin, goal, random), 0.0
    for _ in range(_MOST_STAGES):
        gain = population.densities[1] - population.densities[0]
        step = _next_step(gain, 1 - blend)
        blend = 1.0 if step == 1 - blend else blend + step
        population.keep(_resample(_weights(gain, step), random))
        memory = population.shake(blend, *(finish if blend == 1 else _ON_THE_WAY))
        if blend == 1:
            return Particles(population.points, memory < _STUCK)
    return Particles(population.points, False)


def _weights(gain: Floats, step: float) -> Floats:
    weights: Floats = np.exp(step * (gain - gain.max()))
    return np.asarray(weights / weights.sum())


def _next_step(gain: Floats, most: float) -> float:
    possible = np.count_nonzero(gain > -1e29)

    def spare(log_step: float) -> float:
        return float(1 / np.sum(_weights(gain, np.exp(log_step)) ** 2) - _KEPT * possible)

    if spare(np.log(most)) >= 0:
        return most
    return float(np.exp(brentq(spare, -80, np.log(most), xtol=0.01)))


def _resample(weights: Floats, random: np.random.Generator) -> Integers:
    marks = (np.arange(weights.size) + random.random()) / weights.size
    chosen = np.minimum(np.searchsorted(np.cumsum(weights), marks), weights.size - 1)
    return random.permutation(chosen)


class _Population:
    """Two Metropolis moves take turns. Each tunes its own stride."""

    def __init__(
        self, points: Floats, origin: Density, goal: Density, random: np.random.Generator
    ) -> None:
        self._origin, self._goal, self._random, self._strides = origin, goal, random, [0.8, 0.5]
        self.points, self.densities = points, self._both(points, 0)

    def _both(self, points: Floats, blend: float) -> Floats:
        """The two log densities. Once the blend is all goal, the origin's is not needed."""
        with np.errstate(all="ignore"):
            goal = self._goal(points)
            both = [self._origin(points) if blend < 1 else goal, goal]
        return np.nan_to_num(both, nan=-1e30, neginf=-1e30, posinf=-1e30)

    def keep(self, chosen: Integers) -> None:
        self.points, self.densities = self.points[:, chosen], self.densities[:, chosen]

    def shake(self, blend: float, wanted: float, most: int) -> float:
        """Move the points, and give the greatest correlation that is left with where they were."""
        mix, before, memory = np.array([1 - blend, blend]), _standardised(self.points), 1.0
        for move in range(most):
            kind = move % 2
            proposed, correction = (self._across, self._along)[kind](self._strides[kind])
            densities = self._both(proposed, blend)
            odds = mix @ densities - mix @ self.densities + correction
            taken = -self._random.standard_exponential(odds.size) < odds
            self.points = np.where(taken, proposed, self.points)
            self.densities = np.where(taken, densities, self.densities)
            self._strides[kind] = min(self._strides[kind] * np.exp(taken.mean() - 0.3), 1.5)
            memory = float((before * _standardised(self.points)).mean(axis=1).max())
            if memory < wanted:
                break
        return memory

    def _across(self, stride: float) -> tuple[Floats, Floats | float]:
        """Towards a fresh draw from a Student's t that is fitted to the population."""
        centre, (size, count) = self.points.mean(axis=1, keepdims=True), self.points.shape
        spread = np.cov(self.points) * (_TAILS - 2) / _TAILS + 1e-12 * np.eye(size)
        root = np.linalg.cholesky(spread)
        old = np.linalg.inv(root) @ (self.points - centre)
        distance = _TAILS + (old**2).sum(axis=0)
        scale = np.sqrt(distance / self._random.chisquare(size + _TAILS, count))
        part = np.minimum(stride * self._random.lognormal(0, 0.5, count), 1)
        new = np.sqrt(1 - part**2) * old + part * scale * self._random.standard_normal(old.shape)
        ratio = (_TAILS + (new**2).sum(axis=0)) / distance
        return centre + root @ new, (size + _TAILS) / 2 * np.log(ratio)

    def _along(self, stride: float) -> tuple[Floats, Floats | float]:
        """By a part of the gap between two other points, which suits a curved ridge."""
        one, other = self._random.integers(self.points.shape[1], size=(2, self.points.shape[1]))
        parts = stride * self._random.lognormal(0, 0.7, one.size)
        return self.points + parts * (self.points[:, one] - self.points[:, other]), 0.0


def _standardised(points: Floats) -> Floats:
    centred = points - points.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.maximum(centred.std(axis=1, keepdims=True), 1e-300))
