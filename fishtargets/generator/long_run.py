"""
A realistic fishery's long-run profit at each effort, and the effort that makes the most of it.

Effort is a multiple of today's. With a stock elasticity β, a stock's F is the effort times today's
F times (catch rate / today's)^(β - 1), and its equilibrium is the highest that solves that. With a
price flexibility φ, its revenue goes as its catch to the power 1 - φ.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.generator.fisheries import Grouped
from fishtargets.generator.stocks import TRACE, Stocks

# The search starts where the fishery's mean F/F_MSY is this.
_LEAST_PRESSURE = 0.002
# No effort makes more profit than the one that is found by this share of the revenue.
TOLERANCE = 1e-4
_MOST_HALVINGS, _MOST_NEWTON_STEPS, _SETTLED = 16, 25, 0.01
_CACHED_STOCKS = 12_000
_LOST = float(np.log(100 * TRACE))


@dataclass(frozen=True, eq=False)
class LongRun(Grouped):
    """
    `cost` has an entry a fishery, and the others an entry a stock.

    `log_rate` is that of today's catch rate. `earning` is the revenue at F_MSY if the catch rate
    were that of an unfished stock.
    """

    stocks: Stocks
    cost: Floats
    f_fmsy: Floats
    log_rate: Floats
    earning: Floats
    elasticity: Floats
    flexibility: Floats

    def rows_of(self, fisheries: Integers) -> Integers:
        """The stocks of these fisheries, which may repeat."""
        counts = self.stock_count[fisheries]
        shift = self.first_stock[fisheries] - (np.cumsum(counts) - counts)
        rows: Integers = np.repeat(shift, counts) + np.arange(counts.sum())
        return rows

    def take(self, fisheries: Integers) -> Self:
        """In single precision."""
        rows = self.rows_of(fisheries)
        by_stock: dict[str, Any] = {
            name: getattr(self, name)[rows].astype(np.float32)
            for name in ("f_fmsy", "log_rate", "earning", "elasticity", "flexibility")
        }
        return replace(
            self,
            stocks=self.stocks.part(rows),
            stock_count=self.stock_count[fisheries],
            cost=self.cost[fisheries].astype(np.float32),
            **by_stock,
        )

    def effort_for(self, f_fmsy: Floats) -> Floats:
        """For each stock, the effort under which it settles at this F."""
        change = self.stocks.catch_rate(f_fmsy)[0] - self.log_rate
        return f_fmsy / self.f_fmsy * np.exp((1 - self.elasticity) * change)

    def effort_for_ratio(self, rows: Integers, ratio: Floats) -> Floats:
        """The effort under which one stock of each fishery settles at this B/B_MSY."""
        stocks, depletion = self.stocks.part(rows), ratio * self.stocks.msy_depletion[rows]
        log_f, step = np.full(rows.size, -8.0), 6.0
        for _ in range(_MOST_HALVINGS):
            log_f += step * (stocks.depletion(np.exp(log_f + step)) > depletion)
            step /= 2
        f_fmsy = np.ones_like(self.f_fmsy)
        f_fmsy[rows] = np.exp(log_f)
        return self.effort_for(f_fmsy)[rows]

    def at(self, effort: Floats, below: Floats | None = None) -> "Settled":
        """`below` is log F/F_MSY under some lower effort, which shortens the search."""
        hold = 1 - self.elasticity
        plain = np.log(self.each_stock(effort).astype(hold.dtype) * self.f_fmsy)
        # No catch rate is above the unfished one, so the root is not below this.
        goal = plain + hold * self.log_rate
        log_f = goal if below is None else np.maximum(goal, below)
        log_f, rate, slope, lost = _settle(self.stocks, hold, goal, log_f)
        power = 1 - self.flexibility
        revenue = self.earning * np.exp(power * (log_f + rate)) * ~lost
        rise = revenue * power * (1 + slope) / np.maximum(1 + hold * slope, 1e-3)
        return Settled(log_f, revenue, rise, lost)

    def profit(self, effort: Floats) -> Floats:
        return self.total(self.at(np.maximum(effort, TRACE)).revenue) - self.cost * effort


class Settled(NamedTuple):
    """By stock: log F/F_MSY, revenue, its slope against log effort, and if the stock is lost."""

    log_f: Floats
    revenue: Floats
    rise: Floats
    lost: Flags


def _settle(
    stocks: Stocks, hold: Floats, goal: Floats, log_f: Floats, steps: int = _MOST_NEWTON_STEPS
) -> tuple[Floats, Floats, Floats, Flags]:
    """
    Newton's method on log F + (1 - β) log catch rate, from below. That rises and then falls, so a
    stock that passes its top has no equilibrium. Only the stocks that still move take another step.
    """
    rate, slope = stocks.catch_rate(np.exp(log_f))
    gradient = 1 + hold * slope
    lost = (gradient <= 0) | (rate < _LOST) | (not steps)
    step = np.clip((goal - log_f - hold * rate) / np.maximum(gradient, 1e-3), -1, 1) * ~lost
    found = log_f + step, rate + slope * step, slope, lost
    moving = np.flatnonzero(abs(step) * np.maximum(-slope, 1) > _SETTLED)
    if moving.size:
        own, start = stocks.part(moving), found[0][moving]
        again = _settle(own, hold[moving], goal[moving], start, steps - 1)
        for whole, part in zip(found, again, strict=True):
            whole[moving] = part
    return found


def best_efforts(fisheries: LongRun) -> Floats:
    """Each fishery's global optimum, or 0 where no effort is profitable."""
    ends = np.flatnonzero(np.diff(fisheries.first_stock // _CACHED_STOCKS)) + 1
    blocks = np.split(np.arange(len(fisheries)), ends)
    return np.concatenate([_best_efforts(fisheries.take(block)) for block in blocks], dtype=float)


def _span(own: LongRun) -> tuple[Floats, Floats]:
    """The efforts to search between. None pays whose cost is above the worth of all the MSYs."""
    at_msy = np.ones_like(own.f_fmsy)
    revenue = own.earning * np.exp((1 - own.flexibility) * own.stocks.catch_rate(at_msy)[0]) + TRACE
    efforts, most = own.effort_for(at_msy), own.total(revenue)
    high = most / own.cost
    return np.minimum(_LEAST_PRESSURE * most / own.total(revenue / efforts), high / 4), high


def _best_efforts(whole: LongRun) -> Floats:
    """
    Branch and bound: halve each span of efforts that could hold more profit than the best so far.

    A stock's revenue is concave, and then perhaps convex or lost. So over a span it stays under a
    line from its value at the low end, to the greater of its tangent and its value at the high end.
    """
    low, high = _span(whole)
    best, effort = np.zeros((2, len(whole)), dtype=np.float32)
    fishery, own = np.arange(len(whole)), whole

    def try_effort(efforts: Floats, below: Floats | None = None) -> Floats:
        settled = own.at(efforts, below)
        profit = own.total(settled.revenue) - own.cost * efforts
        np.maximum.at(best, fishery, profit)
        wins = profit == best[fishery]
        effort[fishery[wins]] = efforts[wins]
        return np.array(settled[:3])

    def promising(low: Floats, high: Floats, at_low: Floats, revenue: Floats) -> Flags:
        tangent = at_low[1] + at_low[2] * own.each_stock(high / low - 1)
        most = own.total(np.maximum(tangent, revenue))
        found: Flags = most * (1 - TOLERANCE) - own.cost * high > best[fishery]
        return found

    at_low = try_effort(low)
    at_high = try_effort(high, at_low[0])[1]
    for _ in range(_MOST_HALVINGS):
        middle = np.sqrt(low * high)
        at_middle = try_effort(middle, at_low[0])
        halves = (low, middle, at_low, at_middle[1]), (middle, high, at_middle, at_high)
        spans = [np.flatnonzero(promising(*half)) for half in halves]
        kept = [
            (a[some], b[some], at_a.take(rows, axis=1), at_b[rows])
            for (a, b, at_a, at_b), some in zip(halves, spans, strict=True)
            for rows in [own.rows_of(some)]
        ]
        low, high, at_low, at_high = (np.concatenate(p, axis=-1) for p in zip(*kept, strict=True))
        if not (fishery := fishery[np.concatenate(spans)]).size:
            break
        own = whole.take(fishery)
    return effort.astype(float)
