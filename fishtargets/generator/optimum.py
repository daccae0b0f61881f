"""
The effort that maximises a mixed fishery's equilibrium profit.

    profit(E) = E (sum of earning x D(vulnerability x E) - cost)

A stock's *earning* is the net revenue that a unit of effort takes from it when unfished, and its
*vulnerability* is q/r. Stock arrays have shape (stocks, fisheries). Curves can have several
peaks, so every solver here looks for the highest.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.model.growth import GrowthModel, PellaTomlinson

_Real = NDArray[np.floating[Any]]

_NEWTON_STEPS = 12
_STRAGGLERS = 0.001  # The share of fisheries that Newton may leave to the scan.
_STRIDE = 1.3
_STRIDES = 24
_SCAN_POINTS = 160
_CACHED_ELEMENTS = 16_000
_BISECTIONS = 36


def profit_at(
    model: PellaTomlinson, earning: Floats, vulnerability: Floats, cost: Floats, effort: Floats
) -> Floats:
    return effort * (_total(earning, model.depletion(vulnerability * effort)) - cost)


def best_effort(model: GrowthModel, earning: Floats, vulnerability: Floats, cost: Floats) -> Floats:
    """
    The global optimum of each fishery; 0 where no effort is profitable.

    One Schaefer stock has the optimum (1 - cost/earning) / (2 vulnerability):

    >>> from fishtargets.model.growth import SCHAEFER
    >>> best_effort(SCHAEFER, np.array([[4.0]]), np.array([[0.1]]), np.array([1.0]))
    array([3.75])
    """
    effort = proven_effort(model, earning, vulnerability, cost)
    rest = np.isnan(effort)
    effort[rest] = scan_for_best(model, earning[:, rest], vulnerability[:, rest], cost[rest])
    return effort


def proven_effort(
    model: GrowthModel, earning: Floats, vulnerability: Floats, cost: Floats
) -> Floats:
    """The global optimum where a fast method can prove it, and NaN for the few others."""
    solver = {1: _fox_optimum, 2: _schaefer_optimum}.get(model.shape)
    if solver is None or earning.min() < 0:
        return np.full(cost.size, np.nan)
    return solver(earning, vulnerability, cost)


def _total(first: _Real, second: _Real) -> _Real:
    """The sum over stocks of a product, without building the product."""
    total: _Real = np.einsum("s...,s...->...", first, second)
    return total


def _schaefer_optimum(earning: Floats, vulnerability: Floats, cost: Floats) -> Floats:
    """
    Exact. At any effort the survivors are the k least vulnerable stocks, and profit is their
    parabola. No other k's parabola lies higher, so the best vertex is the optimum.
    """
    fisheries = np.arange(cost.size)
    order = np.argsort(vulnerability, axis=0) * cost.size + fisheries
    sorted_earning = earning.take(order)
    margin = np.maximum(np.cumsum(sorted_earning, axis=0) - cost, 0)
    curvature = np.cumsum(sorted_earning * vulnerability.take(order), axis=0)
    vertex = margin / np.maximum(2 * curvature, np.finfo(float).tiny)
    effort: Floats = vertex[np.argmax(vertex * margin, axis=0), fisheries]
    return effort


def _fox_optimum(earning: Floats, vulnerability: Floats, cost: Floats) -> Floats:
    """Newton's method: in single precision until close, where exp is several times faster."""
    total = earning.sum(axis=0)
    margin = 1 - cost / total
    with np.errstate(all="ignore"):  # A fishery that diverges goes to the scan.
        # Start near the optimum of one stock with the fishery's mean vulnerability.
        start = margin * (0.5 + 0.5 * margin**2) * total / _total(earning, vulnerability)
        rough = [values.astype(np.float32) for values in (earning, vulnerability, cost, start)]
        close, _ = _newton(rough[0], rough[1], rough[2], rough[3], tolerance=1e-3)
        # Convergence is quadratic: after a step this small the error is near 1e-10.
        effort, settled = _newton(earning, vulnerability, cost, close.astype(float), tolerance=1e-5)
        proven = settled & _is_only_peak(rough[0], rough[1], rough[2], close)
    return np.where(margin > 0, np.where(proven, effort, np.nan), 0.0)


def _newton(
    earning: _Real, vulnerability: _Real, cost: _Real, effort: _Real, tolerance: float
) -> tuple[_Real, Flags]:
    first_moment = earning * vulnerability
    second_moment = first_moment * vulnerability
    depletion = np.empty_like(earning)
    for _ in range(_NEWTON_STEPS):
        np.exp(np.multiply(vulnerability, -effort, out=depletion), out=depletion)
        falling = _total(first_moment, depletion)
        slope = _total(earning, depletion) - effort * falling - cost
        step = slope / (2 * falling - effort * _total(second_moment, depletion))
        effort = effort + step
        moving = np.abs(step) > tolerance * np.abs(effort)
        if np.count_nonzero(moving) <= _STRAGGLERS * moving.size:
            break
    return effort, ~moving & (effort > 0)


def _is_only_peak(earning: _Real, vulnerability: _Real, cost: _Real, peak: _Real) -> Flags:
    """Prove that a Fox curve is concave to a little past `peak`, and falls from there on."""
    pressure = vulnerability * (_STRIDE * peak)
    # A stock's curvature (2 - x) exp(-x) falls until x = 3, so this is its least so far.
    least_at = np.minimum(pressure, 3)
    proven: Flags = _total(earning * vulnerability, (2 - least_at) * np.exp(-least_at)) > 0
    slope = (1 - pressure) * np.exp(-pressure)
    pending = np.arange(cost.size)
    for _ in range(_STRIDES):
        # A stock's slope falls and then climbs back to 0, so over any span it is largest at an
        # end. With the far end at infinity, that settles most fisheries.
        may_rise = proven[pending] & (_total(earning, np.maximum(slope, 0)) > cost)
        if not may_rise.any():
            return proven
        pending, cost = pending[may_rise], cost[may_rise]
        earning, pressure = earning[:, may_rise], _STRIDE * pressure[:, may_rise]
        near, slope = slope[:, may_rise], (1 - pressure) * np.exp(-pressure)
        proven[pending] = _total(earning, np.maximum(near, slope)) <= cost
    proven[pending] = False
    return proven


def scan_for_best(
    model: PellaTomlinson, earning: Floats, vulnerability: Floats, cost: Floats
) -> Floats:
    """Bracket every peak on a geometric grid, refine each, and keep the best."""
    effort, best = np.zeros(cost.size), np.zeros(cost.size)
    if not cost.size:
        return effort
    fishery, low, high = _brackets(model, earning, vulnerability, cost)
    earning, vulnerability, cost = earning[:, fishery], vulnerability[:, fishery], cost[fishery]
    model = model.part((slice(None), fishery))
    low = _bisect(
        lambda at: _total(earning, model.marginal_yield(vulnerability * at)) - cost, low, high
    )
    profit = profit_at(model, earning, vulnerability, cost, low)
    np.maximum.at(best, fishery, profit)
    wins = profit == best[fishery]
    effort[fishery[wins]] = low[wins]
    return effort


def _bisect(slope: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """On so few peaks, SciPy's elementwise solver spends most of its time on bookkeeping."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        rising = slope(middle) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return low


def _brackets(
    model: PellaTomlinson, earning: Floats, vulnerability: Floats, cost: Floats
) -> tuple[Integers, Floats, Floats]:
    """For each peak: its fishery, and the efforts on the grid just below and above it."""
    caught = np.where(vulnerability > 0, vulnerability, vulnerability.max(axis=0))
    # Past MSY for the hardiest stock all revenue falls, unless some catch is a cost.
    hardiest = (model.msy_pressure / caught).max(axis=0)
    reach = np.where(earning.min(axis=0) < 0, 4, 1.001) * hardiest
    grid = np.geomspace(0.1 / caught.max(axis=0), reach, _SCAN_POINTS)
    grid[0] = 0
    if np.ndim(model.shape) and model.can_collapse:
        # Profit can peak sharply on either side of the effort at which a stock collapses.
        collapse = 1 / (np.maximum(model.shape - 1, 1e-9) * caught)
        beside = np.minimum(np.concatenate([0.999 * collapse, 1.000001 * collapse]), reach)
        grid = np.sort(np.concatenate([grid, beside]), axis=0)
    rising = np.zeros(grid.shape, dtype=bool)
    block = max(1, _CACHED_ELEMENTS // earning.size)
    by_point = model.part((slice(None), None))
    for start in range(0, len(grid), block):
        slopes = by_point.marginal_yield(vulnerability[:, None] * grid[start : start + block])
        rising[start : start + block] = _total(earning[:, None], slopes) > cost
    rising[-1] = False
    point, fishery = np.nonzero(rising[:-1] & ~rising[1:])
    return fishery, grid[point, fishery], grid[point + 1, fishery]
