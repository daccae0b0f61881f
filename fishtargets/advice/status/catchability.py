"""How far a weak stock's catchability must fall for the most profitable effort to be safe."""

import numpy as np

from fishtargets.advice.results import CatchabilityCut
from fishtargets.base.arrays import Floats
from fishtargets.model.optimise.one_effort import safe_effort

# Stocks whose catchability is not cut may take at most this part of the risk allowed.
_RISK_LEFT_TO_OTHERS = 0.8


def catchability_cuts(
    until: Floats, effort: float, stocks: list[str], safety: float
) -> list[CatchabilityCut]:
    """
    The falls in catchability that would make this effort safe, for the fewest stocks. These share
    the risk that is left equally. Empty if the effort is safe already, or if no fall would do.
    """
    unsafe, allowed = until < effort, 1 - safety + 1e-9
    if unsafe.any(axis=0).mean() <= allowed:
        return []
    order = np.argsort(-unsafe.mean(axis=1), kind="stable")
    # Row k: whether any stock after the k riskiest is below its limit.
    beyond = np.logical_or.accumulate(np.vstack([unsafe[order], np.zeros_like(unsafe[:1])])[::-1])[
        ::-1
    ]
    count = int(np.argmax(beyond.mean(axis=1) <= _RISK_LEFT_TO_OTHERS * allowed))
    rows = order[:count]
    # A draw fails once its rank, among some cut stock's draws, is below the rank that is allowed.
    ranks = np.argsort(np.argsort(until[rows], axis=1), axis=1)
    failing_from = np.where(unsafe[rows], ranks, until.shape[1] - 1).min(axis=0)
    rank = int(safe_effort(np.where(beyond[count], -1, failing_from), safety))
    kept = np.sort(until[rows], axis=1)[:, rank] / effort
    if (kept < 0).any():
        return []
    return [
        CatchabilityCut(stock=stocks[row], cut=1 - share)
        for row, share in zip(rows.tolist(), kept.tolist(), strict=True)
        if share < 1
    ]
