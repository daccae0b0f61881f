"""
What revenue shares and today's state say about the inputs that are uncertain.

A stock's revenue is p K r x D(x). Given its share, then, not every pressure x that its levels
allow is equally likely: a large stock that earns little is either hardly caught or run down.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.model.growth import GrowthModel

_Real = NDArray[np.floating[Any]]

_SWEEPS = 10
_TAILS = 0.01
_POINTS = 256
_BLUR = 2.5  # In grid steps.
# Under Schaefer, a share of exactly 0 is this many times likelier for a lost stock.
_ODDS_OF_LOST = 20.0


class LogDensities:
    """
    A smoothed density for each row of `samples`, with heavy tails, so that one stock unlike the
    generic ones cannot decide the answer.
    """

    def __init__(self, samples: _Real, step: float) -> None:
        rows = np.arange(len(samples))[:, None] * _POINTS
        self._scale = np.float32(1 / step)
        self._shift = (_POINTS / 2 + 0.5 - samples.mean(axis=1, keepdims=True) / step).astype("f")
        self._rows = rows
        counts = np.bincount(self._index(samples).ravel(), minlength=rows.size * _POINTS)
        points = np.arange(_POINTS)
        kernel = np.exp(-0.5 * ((points[:, None] - points) / _BLUR) ** 2) / (
            _BLUR * np.sqrt(2 * np.pi)
        )
        density = counts.reshape(-1, _POINTS) @ kernel / (step * samples.shape[1])
        tails = _TAILS / (1 + ((points - _POINTS / 2) * step) ** 2) ** 1.5
        self._table = np.log(density + tails).astype(np.float32).ravel()

    def _index(self, values: _Real) -> Integers:
        position = np.clip(values * self._scale + self._shift, 0, _POINTS - 1)
        index: Integers = position.astype(np.int64) + self._rows
        return index

    def __call__(self, values: _Real) -> _Real:
        found: _Real = self._table.take(self._index(values))
        return found


def effort_today(implied: Floats, random: np.random.Generator) -> Floats:
    """Draws of today's effort. Each row holds draws of the log effort that one stock implies."""
    options, chances = implied[np.ptp(implied, axis=1) == 0, 0], None
    if not options.size:
        low, high = np.quantile(implied, [0.002, 0.998])
        options = np.linspace(low, high, 400)
        support = LogDensities(implied, 0.03)(options).sum(axis=0)
        chances = np.exp(support - support.max(), dtype=float)
        chances /= chances.sum()
    effort: Floats = np.exp(random.choice(options, implied.shape[1], p=chances))
    return effort


def favoured_draws(
    model: GrowthModel,
    shares: Floats,
    worth: Floats,
    growth: Floats,
    vulnerability: Floats,
    effort: Floats,
    random: np.random.Generator,
) -> Integers:
    """
    Re-pick each stock's growth and vulnerability in the light of its share, as flat indices.

    `worth` holds draws of price x capacity, and `shares` is NaN where unknown. Every column is a
    Metropolis chain over total revenue and the stocks, whose proposals are their other draws.
    Each chain holds its `effort`. That is approximate, but lets all stocks move at once.
    """
    stocks, draws = growth.shape
    picks = original = np.arange(stocks * draws, dtype=np.int32).reshape(stocks, draws)
    sold = worth.min(axis=1, keepdims=True) > 0
    earning = (shares.min(axis=1, keepdims=True) > 0) & sold
    idle = (shares.max(axis=1, keepdims=True) == 0) & sold
    if not earning.any():
        return picks.astype(np.int64)
    log_worth = np.log(np.maximum(worth, 1e-30), dtype=np.float32)
    density = LogDensities(log_worth, 0.06)
    log_share = np.log(np.where(earning, shares, 1)).astype(np.float32)
    pool = np.array([np.log(growth), vulnerability], dtype=np.float32)
    efforts = effort.astype(np.float32)
    # A Schaefer stock that earns revenue cannot have been fished out.
    if_lost = np.where(earning, -30, np.where(idle, np.log(_ODDS_OF_LOST), 0)).astype(np.float32)

    def implied(shift: int) -> tuple[_Real, Any]:
        """The log of price x capacity that each share implies, but for total revenue."""
        log_growth, pressure = np.roll(pool, shift, axis=2)
        pressure *= efforts
        yielded = np.log(np.maximum(pressure * model.depletion(pressure), np.float32(1e-30)))
        collapsed = (model.shape - 1) * pressure >= 1 if model.can_collapse else np.float32(0)
        lost = if_lost * collapsed
        return log_share - log_growth - yielded, lost

    now, lost = implied(0)
    gaps = (log_worth.mean(axis=1, keepdims=True) - now)[earning[:, 0]]
    revenue = np.sort(gaps, axis=0)[len(gaps) // 2]
    step = np.float32(1.2 / np.sqrt(len(gaps)))
    fit = density(now + revenue) * earning
    for shift in random.integers(1, draws, _SWEEPS).tolist():
        moved = revenue + step * random.standard_normal(draws, dtype=np.float32)
        moved_fit = density(now + moved) * earning
        accepted = (moved_fit - fit).sum(axis=0) > -random.standard_exponential(draws)
        revenue, fit = np.where(accepted, moved, revenue), fit + accepted * (moved_fit - fit)

        other, other_lost = implied(shift)
        other_fit = density(other + revenue) * earning
        chance = np.log(1 - random.random(fit.shape, dtype=np.float32))
        taken = other_fit + other_lost - fit - lost > chance
        # Arithmetic is much faster here than np.where, whose branches cannot be predicted.
        picks = picks + taken * (np.roll(original, shift, axis=1) - picks)
        now, fit = now + taken * (other - now), fit + taken * (other_fit - fit)
        lost = lost + taken * (other_lost - lost)
    return picks.astype(np.int64)
