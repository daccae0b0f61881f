"""What to measure next: the value of knowing each uncertain cell."""

import numpy as np

from fishtargets.advice.results import Measurement
from fishtargets.base.arrays import Floats
from fishtargets.model.optimise.one_effort import (
    Decision,
    Draws,
    best_profits_up_to,
    group_averages,
    safe_effort,
)

_GROUPS = 5
_DECOYS = 24
_BLOCK = 64


def measurements(
    draws: Draws, decision: Decision, stocks: list[str], safety: float, seed: int
) -> list[Measurement]:
    """
    Split the draws into fifths by a cell's value, and decide afresh for each fifth.

    Any split seems to gain a little by chance. Decoy cells, which are pure noise, show how much:
    that is taken off, and a gain that does not stand clear of theirs counts as none.
    """
    if not draws.uncertain or draws.count < 4 * _GROUPS:
        return []
    count = draws.count - draws.count % _GROUPS
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1,)))
    values = np.vstack([random.random((_DECOYS, draws.count)), *draws.uncertain.values()])
    optima = draws.optimum_depletion[:, :count].T
    optima = (optima - optima.mean(axis=0)).astype(np.float32)
    scores = np.hstack(
        [
            _scores(decision, optima, values[start : start + _BLOCK, :count], safety)
            for start in range(0, len(values), _BLOCK)
        ]
    )
    decoys, cells = scores[:, :_DECOYS], scores[:, _DECOYS:]
    gains, explained = cells - decoys.mean(axis=1, keepdims=True)
    gains[gains < max(3.5 * decoys[0].std(), 5e-4)] = 0
    found = [
        Measurement(
            stock=None if row is None else stocks[row],
            input=name,
            profit_gain=float(gain),
            variance_share=max(float(share), 0.0),
        )
        for (row, name), gain, share in zip(draws.uncertain, gains, explained, strict=True)
    ]
    return sorted(found, key=lambda item: (-item.profit_gain, -item.variance_share))


def _scores(decision: Decision, optima: Floats, values: Floats, safety: float) -> Floats:
    """For each row of `values`: the expected profit, and the share of variance explained."""
    count, grid = values.shape[1], decision.grid
    groups = np.argsort(values, axis=1).reshape(len(values) * _GROUPS, -1)
    averaging = group_averages(groups, count)
    relative = (decision.profits[:, :count].T / decision.best_profit).astype(np.float32)
    caps = safe_effort(decision.safe_until[groups], safety)
    profit = best_profits_up_to(grid, averaging @ relative, caps)

    variance = max(float((optima**2).mean(axis=0).sum()), 1e-12)
    explained = ((averaging @ optima) ** 2).sum(axis=1) / variance
    by_cell: Floats = np.array([profit, explained]).reshape(2, -1, _GROUPS).mean(axis=2)
    return by_cell
