"""Which stocks need targets, and which can just be watched."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.model.optimise.one_effort import GOOD_ENOUGH, Decision, Draws

_MOST_SETS_TRIED = 120


class IndicatorStocks(NamedTuple):
    rows: list[int]
    profit_share: float | None
    p_safe: float | None


NONE_MANAGED = IndicatorStocks([], None, None)


def stocks_to_manage(
    draws: Draws, decision: Decision, targets: Floats, assessed: Flags | bool = True
) -> IndicatorStocks:
    """
    The fewest stocks whose targets secure 95% of the recommendation's expected profit, when effort
    is steered until their revenue-weighted pressure is that of their targets.

    Stocks are added greedily, and smaller sets of the most useful ones are then tried in full.
    Only those that are `assessed` can be steered by.
    """
    unlisted, vulnerability = draws.stocks.pressure_line()
    usable = vulnerability.all(axis=1) & (targets > 0) & assessed
    if not usable.any() or decision.profit <= 0:
        return NONE_MANAGED
    weights = draws.weights + 1e-3 / draws.listed
    candidates = [row for row in np.argsort(-weights, kind="stable").tolist() if usable[row]]
    wanted = draws.stocks.settling.pressure(np.maximum(targets, 1e-300)[:, None])
    aims = weights[:, None] * np.maximum(wanted - unlisted, 0)
    pulls = weights[:, None] * vulnerability

    def shares(efforts: Floats) -> Floats:
        secured: Floats = _profit_at(decision, efforts).mean(axis=1) / decision.profit
        return secured

    def steered(sets: list[tuple[int, ...]]) -> Floats:
        members = np.array(sets)
        efforts: Floats = aims[members].sum(axis=1) / pulls[members].sum(axis=1)
        return efforts

    alone = shares(steered([(row,) for row in candidates]))
    # Where several would do, the largest earner is the natural choice.
    first = int(np.argmax(alone >= min(GOOD_ENOUGH, alone.max())))
    chosen, secured = [candidates[first]], alone[first]
    while secured < GOOD_ENOUGH and len(chosen) < len(candidates):
        rest = [row for row in candidates if row not in chosen][:_MOST_SETS_TRIED]
        joined = (aims[chosen].sum(axis=0) + aims[rest]) / (pulls[chosen].sum(axis=0) + pulls[rest])
        tried = shares(joined)
        chosen, secured = [*chosen, rest[int(tried.argmax())]], tried.max()

    useful = [candidates[index] for index in np.argsort(-alone, kind="stable")]
    while (size := len(chosen) - 1) >= 2:
        pool = max(
            n for n in range(size, len(useful) + 1) if math.comb(n, size) <= _MOST_SETS_TRIED
        )
        sets = list(itertools.combinations(useful[:pool], size))
        tried = shares(steered(sets))
        if tried.max() < GOOD_ENOUGH:
            break
        chosen = list(sets[int(tried.argmax())])
    effort = steered([tuple(chosen)])[0]
    share = float(draws.profit(effort).mean()) / decision.profit
    return IndicatorStocks(
        sorted(chosen, key=candidates.index), share, decision.chance_safe(effort * (1 - 1e-9))
    )


def _profit_at(decision: Decision, efforts: Floats) -> Floats:
    """Read each draw's profit off its curve, going straight on past the end."""
    grid, count = decision.grid, efforts.shape[-1]
    point = np.clip(np.searchsorted(grid, efforts) - 1, 0, grid.size - 2)
    index = point * count + np.arange(count)
    low, high = decision.profits.take(index), decision.profits.take(index + count)
    profit: Floats = low + (high - low) * (efforts - grid[point]) / np.diff(grid)[point]
    return profit
