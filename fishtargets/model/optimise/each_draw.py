"""Each draw's own most profitable effort, for an ensemble with one fleet."""

import math
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.roots import find_roots
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import total_profit

# An effort is on a peak if a change of this share, either way, brings no more profit.
_NUDGE = 1e-4


def best_efforts(ensemble: Ensemble, weights: Floats) -> Floats:
    """To about 1%, or exactly for a lone draw. `weights` are the stocks' shares of revenue."""
    typical = _effort_at_f_msy(ensemble, weights)
    if ensemble.draws == 1:
        multiples = np.geomspace(1e-6, 1e5, 10_000)
        profits = total_profit(ensemble, typical * multiples[None])[:, None]
        return _refined(ensemble, typical, multiples, profits, halvings=30)
    rough, multiples = ensemble.in_single_precision(), np.geomspace(0.02, 6, 13)
    return _scanned(rough, typical.astype(np.float32), multiples, halvings=5)


def confirmed_efforts(ensemble: Ensemble, guess: Floats) -> Floats:
    """The `guess` of a faster method where it is on a peak of profit, and elsewhere a search."""
    profit, stocks = total_profit(ensemble, guess), len(ensemble.earning)
    typical = _effort_at_f_msy(ensemble, np.full(stocks, 1 / stocks))
    more = np.where(guess > 0, guess * (1 + _NUDGE), 1e-9 * typical)
    nearby = np.maximum(total_profit(ensemble, more), total_profit(ensemble, guess * (1 - _NUDGE)))
    if not (missed := nearby > profit).any():
        return guess
    effort, multiples = guess.copy(), np.geomspace(1e-5, 1e4, 300)
    typical = np.broadcast_to(typical, guess.shape)[missed]
    effort[missed] = _scanned(ensemble.take_draws(missed), typical, multiples, halvings=30)
    return effort


def _effort_at_f_msy(ensemble: Ensemble, weights: Floats) -> Floats:
    """For each draw, the effort at which the weighted mean F/F_MSY is 1."""
    effort: Floats = 1 / (weights @ (ensemble.vulnerability / ensemble.model.msy_pressure))
    return effort


def _scanned(ensemble: Ensemble, typical: Floats, multiples: Floats, halvings: int) -> Floats:
    """Profit may have several peaks, so a scan finds the highest."""
    profits = np.array([total_profit(ensemble, typical * each) for each in multiples.tolist()])
    return _refined(ensemble, typical, multiples, profits, halvings)


def _refined(
    ensemble: Ensemble, typical: Floats, multiples: Floats, profits: Floats, halvings: int
) -> Floats:
    """From the best of the `multiples` of the typical effort, by ever smaller steps."""
    best = (typical * multiples[profits.argmax(axis=0)]).astype(typical.dtype)
    profit, step = profits.max(axis=0), float(multiples[1] / multiples[0])
    for _ in range(halvings):
        step **= 0.5
        for effort in (best * step, best / step):
            tried = total_profit(ensemble, effort)
            best, profit = np.where(tried > profit, effort, best), np.maximum(tried, profit)
    return np.where(profit > 0, best, 0).astype(float)


def cost_for_share_at_optimum(ensemble: Ensemble, weights: Floats) -> Floats:
    """At the optimum, the cost share equals the elasticity of long-run revenue to effort."""
    share, free = ensemble.cost[0], replace(ensemble, cost=np.zeros((1, 1)))

    def excess(effort: Floats) -> Floats:
        more, less = (total_profit(free, each) for each in (effort * 1.0001, effort / 1.0001))
        # A stock whose catch rate holds up may collapse between the two.
        rise = np.log(np.where(more == 0, 1e-30, more / np.where(less == 0, 1, less)))
        return np.asarray(rise / math.log(1.0001**2) - share)

    most = best_efforts(free, weights)
    effort = find_roots(excess, 1e-9 * most, most)
    cost: Floats = share * total_profit(free, effort) / effort
    return cost.reshape(1, -1)
