"""
The effort at which a given cost share is the optimum's.

With shares s of net revenue and cost share θ, the first-order condition is

    Σ s g(x) = θ,   where g is 1 - x / (1 - (n-1) x)

The left side is the elasticity of revenue to effort.
"""

from collections.abc import Callable

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.roots import find_roots
from fishtargets.model.growth import GrowthModel

_GRID_POINTS = 40
_NEWTON_STEPS = 40
_SECANT_STEPS = 8


def elasticity(model: GrowthModel, shares: Floats, pressure: Floats) -> Floats:
    total: Floats = np.einsum("sd,sd->d", shares, model.yield_elasticity(pressure))
    return total


def effort_for_shares(
    model: GrowthModel, shares: Floats, vulnerability: Floats, cost_share: Floats
) -> Floats:
    """
    For shares that are fixed, and sum to 1.

    >>> from fishtargets.model.growth import FOX
    >>> effort_for_shares(FOX, np.ones((1, 1)), np.array([[0.1]]), np.array([0.6]))
    array([4.])
    """
    power = model.shape - 1
    if power == 0:
        effort: Floats = (1 - cost_share) / np.einsum("sd,sd->d", shares, vulnerability)
        return effort
    # Solve Σ s / (1 - (n-1) x) = 1 + (n-1)(1 - θ). The reciprocal of the sum is concave in effort,
    # so Newton's method on it closes in from one side, and never passes a stock's collapse.
    goal = 1 + power * (1 - cost_share)
    caught = power * np.where(shares > 0, vulnerability, 0)
    effort = np.zeros_like(goal)
    if model.can_collapse:
        alone = 1 - np.maximum(shares, 1e-12) / goal.clip(min=1 + 1e-12)
        effort = 1 / np.max(caught / alone, axis=0)
    for _ in range(_NEWTON_STEPS):
        inverse = 1 / (1 - caught * effort)
        weighted = shares * inverse
        total = weighted.sum(axis=0)
        step = (total - goal) * total / goal / np.einsum("sd,sd,sd->d", weighted, inverse, caught)
        effort = effort - step
        if (np.abs(step) <= 1e-7 * effort).all():
            break
    return np.asarray(effort)


def effort_by_secant(
    excess: Callable[[Floats], Floats], guess: Floats, cost_share: Floats
) -> Floats:
    """For an `excess` that falls steadily. On log scales it is nearly a straight line."""

    def miss(effort: Floats) -> Floats:
        logs: Floats = np.log(np.maximum(1 - excess(effort) / (1 - cost_share), 1e-12))
        return logs

    effort, missed, slope = guess, miss(guess), np.full(guess.size, 1.5)
    for _ in range(_SECANT_STEPS):
        step = np.clip(-missed / slope, -1, 1)
        effort, before = effort * np.exp(step), missed
        if np.abs(step).max() < 1e-3:
            break
        missed = miss(effort)
        slope = np.clip(np.where(np.abs(step) > 1e-9, (missed - before) / step, slope), 0.5, 1e4)
    return effort


def effort_by_search(
    model: GrowthModel,
    excess: Callable[[Floats], Floats],
    vulnerability: Floats,
    cost_share: Floats,
) -> Floats:
    """
    For shares that move with effort. `excess` is the elasticity less the cost share.

    Of several roots this takes the one with the greatest revenue / effort^θ, which is sure to be
    the global optimum for the cost that it implies.
    """
    most = vulnerability.max(axis=0)
    least = np.where(vulnerability > 0, vulnerability, most).min(axis=0)
    low, high = 0.3 * (1 - cost_share) / most, 1.001 * model.msy_pressure / least
    grid = np.geomspace(low, high, _GRID_POINTS)
    values = np.array([excess(effort) for effort in grid])
    values[0], values[-1] = np.abs(values[0]) + 1e-12, -np.abs(values[-1])
    height = np.cumsum(values, axis=0)[:-1] - values[:-1] / 2
    crossing = (values[:-1] > 0) & (values[1:] <= 0)
    point, draw = np.where(crossing, height, -np.inf).argmax(axis=0), np.arange(low.size)
    return find_roots(excess, grid[point, draw], grid[point + 1, draw])
