"""One effort for all the draws: the best expected profit that keeps the stocks safe enough."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import total_profit

GOOD_ENOUGH = 0.95
_GRID_POINTS, _FINE_GRID_POINTS = 25, 100
# With a stock elasticity, each equilibrium is a search.
_COSTLY_GRID_POINTS = 13
_SAFETY_GIVEN_UP = 0.01


@dataclass(frozen=True)
class Draws:
    """
    An ensemble with one fleet. Its first `listed` stocks are the sheet's, then come other species.

    Effort is a multiple of today's where that is known. Otherwise no unit is shared by the draws,
    so effort is measured by its effect: the mean F/F_MSY, weighted by `weights`, the revenue
    shares. `unit` turns either into the effort that is reported. `optimum` is each draw's own best
    effort. `uncertain` holds the draws of each cell that matters, by row (None for the whole
    fishery) and column. Growth keeps all its draws even where the profit curve is known exactly,
    and so has one.
    """

    ensemble: Ensemble
    listed: int
    optimum: Floats
    weights: Floats
    unit: float
    uncertain: dict[tuple[int | None, str], Floats]
    # Whether each stock was drawn apart from the others.
    independent: bool = False

    @property
    def count(self) -> int:
        return self.optimum.size

    @cached_property
    def stocks(self) -> Ensemble:
        """Without the other species."""
        return self.ensemble.take_stocks(slice(self.listed))

    @cached_property
    def optimum_depletion(self) -> Floats:
        """Where each draw's own best effort leaves each stock."""
        return self.depletion(self.optimum)

    def profit(self, effort: Floats | float) -> Floats:
        return total_profit(self.ensemble, effort)

    def depletion(self, effort: Floats | float) -> Floats:
        return self.stocks.equilibrium(effort)


@dataclass(frozen=True)
class Decision:
    """
    Efforts are in the draws' unit. `profits` has each draw's profit (columns) at each of `grid`,
    and `settled` the depletion of each stock there, in single precision.
    `at_limit` is the effort at which each stock reaches its limit in each draw, and
    `safe_until` is the effort at which each draw's first stock does. `best` is the
    most profitable effort, and `effort` the advised one, which gives up `limit_cost` of that
    profit. Past `most_safe`, the stock in row
    `nearest_limit` is too often below its limit.
    The efforts from `good_from` to `good_to` keep 95% of the best profit. None above `ceiling`
    was allowed.
    """

    grid: Floats
    settled: list[Floats]
    profits: Floats
    at_limit: Floats
    safe_until: Floats
    best: float
    best_profit: float
    effort: float
    profit: float
    limit_cost: float
    most_safe: float
    nearest_limit: int
    good_from: float
    good_to: float
    ceiling: float

    @property
    def binding(self) -> int | None:
        """The row of the stock that holds effort back, if any does."""
        return self.nearest_limit if self.most_safe < min(self.best, self.ceiling) else None

    def chance_safe(self, effort: Floats | float) -> float:
        return float(np.mean(effort <= self.safe_until * (1 + 1e-12)))


def safe_effort(safe_until: Floats, safety: float) -> Floats:
    """The most effort that is safe in at least that share of the draws (the last axis)."""
    rank = int((1 - safety) * safe_until.shape[-1] + 1e-9)
    return np.partition(safe_until, rank, axis=-1)[..., rank]


def _efforts_at_limit(draws: Draws, limits: Floats) -> Floats:
    """
    For each stock and draw, the effort at which it settles on its limit. It is negative where
    the limit is above unfished biomass. `limits` has a row a stock, and may have a column a draw.
    """
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        allowed = np.where(limits > 0, draws.stocks.settling.pressure(limits), np.inf)
        unlisted, for_each_unit = draws.stocks.pressure_line()
        until: Floats = np.nan_to_num(
            (allowed - unlisted) / for_each_unit, nan=np.inf, posinf=np.inf, neginf=-1
        )
    return until


def decide(
    draws: Draws,
    limits: Floats,
    safety: float,
    ceiling: float = np.inf,
    *,
    fine: bool = False,
    wanted: float = 0,
) -> Decision:
    """
    No effort above `ceiling` is chosen. A `fine` search is slower, and right to more digits. If
    another objective has a `wanted` effort, safety is checked that far, and the good range is left.
    """
    until = _efforts_at_limit(draws, limits)
    safe_until = until.min(axis=0)
    most_safe = float(safe_effort(safe_until, safety))
    if most_safe < 0:
        # Even no fishing misses the safety asked for, so accept one point less than it gives.
        nearly_best = float(np.mean(safe_until >= 0)) - _SAFETY_GIVEN_UP
        most_safe = float(safe_effort(safe_until, nearly_best)) if nearly_best > 0 else 0.0
    points, tolerance = (_FINE_GRID_POINTS, 1e-8) if fine else (_GRID_POINTS, 1e-4)
    if wanted and not fine:
        tolerance = 0.02  # Only the height of the long-run peak is then used.
    if draws.ensemble.elasticity is not None and not fine:
        points = _COSTLY_GRID_POINTS
    grid_end = 2.2 * float(np.quantile(draws.optimum, 0.98))
    dense_end = min(most_safe, 1.3 * float(np.median(draws.optimum)))
    grid = np.union1d(np.linspace(0, dense_end, points), np.linspace(0, grid_end, points))
    grid = np.union1d(grid, [most_safe] if most_safe < grid_end else [])
    settled, profits = _along(draws, grid)
    expected = profits.mean(axis=1)

    exact = draws.optimum.size == 1
    best = float(draws.optimum[0]) if exact else _peak(draws, grid, expected, tolerance)
    first_at_limit = until.argmin(axis=0)[safe_until <= most_safe]
    binding = int(np.bincount(first_at_limit).argmax())

    def margins(effort: float) -> Floats:
        margin: Floats = draws.depletion(effort).mean(axis=1) - limits.mean(axis=1)
        return margin

    # A low safety could still leave some stock's expected biomass, its target, below the limit.
    if margins(furthest := min(most_safe, max(best, wanted))).min() < -1e-12:
        unfished = margins(0).min()
        most_safe = brentq(lambda effort: margins(effort).min(), 0, furthest) if unfished > 0 else 0
        binding = int(margins(most_safe).argmin())
    effort, most_allowed = best, min(most_safe, ceiling)
    if most_allowed < best:
        inside = grid < most_allowed
        efforts = np.append(grid[inside], most_allowed)
        at_end = draws.profit(most_allowed).mean()
        profits_inside = np.append(expected[inside], at_end)
        effort = _peak(draws, efforts, profits_inside, tolerance) if most_allowed > 0 else 0.0

    best_profit = float(draws.profit(best).mean())
    profit = best_profit if effort == best else float(draws.profit(effort).mean())
    good_from, good_to = (
        (best, best) if wanted else _good_range(draws, grid, expected, best, best_profit)
    )
    return Decision(
        grid=grid,
        settled=settled,
        profits=profits,
        at_limit=until,
        safe_until=safe_until,
        best=best,
        best_profit=best_profit,
        effort=effort,
        profit=profit,
        limit_cost=max(1 - profit / best_profit, 0.0),
        most_safe=most_safe,
        nearest_limit=binding,
        good_from=good_from,
        good_to=good_to,
        ceiling=ceiling,
    )


def _along(draws: Draws, grid: Floats) -> tuple[list[Floats], Floats]:
    """In single precision: these curves only bracket, and the peaks are then refined."""
    size = np.abs(draws.ensemble.earning).max()
    rough = draws.ensemble.with_money_times(1 / size).in_single_precision()
    settled = [rough.equilibrium(effort) for effort in grid.tolist()]
    profits = [total_profit(rough, *each) for each in zip(grid.tolist(), settled, strict=True)]
    return settled, size * np.array(profits, dtype=float)


def _peak(draws: Draws, grid: Floats, expected: Floats, tolerance: float) -> float:
    top = int(expected.argmax())
    low, high = grid[max(top - 1, 0)], grid[min(top + 1, grid.size - 1)]
    if high == grid[top] and draws.profit(high * (1 - 1e-6)).mean() < draws.profit(high).mean():
        return float(high)
    found = minimize_scalar(
        lambda effort: -draws.profit(effort).mean(),
        bounds=(low, high),
        method="bounded",
        options={"xatol": tolerance * high},
    )
    return float(found.x)


def _good_range(
    draws: Draws, grid: Floats, expected: Floats, best: float, best_profit: float
) -> tuple[float, float]:
    """The unbroken range around `best` that keeps GOOD_ENOUGH of its profit."""

    def surplus(effort: float) -> float:
        return float(draws.profit(effort).mean()) - GOOD_ENOUGH * best_profit

    poor = expected < (GOOD_ENOUGH - 1e-3) * best_profit
    below = grid[poor & (grid < best)].max(initial=0)
    above = grid[poor & (grid > best)].min(initial=grid[-1])
    while surplus(above) > 0 and above < 1e6 * best:
        above *= 2
    if best_profit <= 0 or surplus(above) > 0:
        return best, best
    return brentq(surplus, below, best, rtol=1e-4), brentq(surplus, best, above, rtol=1e-4)
