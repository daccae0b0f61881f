"""What to measure next: the value of knowing each uncertain figure."""

import numpy as np

from fishtargets.advice.results import Measurement
from fishtargets.base.arrays import Flags, Floats
from fishtargets.model.optimise.one_effort import (
    Decision,
    Draws,
    best_profits_up_to,
    group_averages,
    safe_effort,
)
from fishtargets.model.profit import stock_values

_GROUPS = 10


def value_of_information(
    draws: Draws,
    decision: Decision,
    stocks: list[str],
    guessed: Flags,
    safety: float,
    ceiling: float,
) -> list[Measurement]:
    """
    Learn which tenth of its draws a figure lies in, and choose the safe effort afresh.

    That counts the profit from lifting a limit that caution imposed. Stocks are drawn apart, so a
    tenth of one stock's draws is paired with all of the others', which keeps chance out of the
    gain.
    """
    if not draws.uncertain:
        return []
    grid, ensemble = decision.grid, draws.ensemble.in_single_precision()
    expected, until = decision.profits.mean(axis=1), decision.at_limit
    # By effort, stock and draw.
    revenue = np.empty((grid.size, *ensemble.earning.shape), dtype=np.float32)
    for point, effort in enumerate(grid.tolist()):
        revenue[point] = effort * stock_values(ensemble, effort)
    optima = draws.optimum_depletion.astype(np.float32)
    optima -= optima.mean(axis=1, keepdims=True)
    variance = max(float((optima**2).mean(axis=1).sum()), 1e-12)
    rough = until.astype(np.float32)
    first, second = np.sort(np.vstack([rough, np.full_like(rough[:1], np.inf)]).T, axis=1)[:, :2].T

    def safe_profit(curves: Floats, caps: Floats) -> float:
        profits = best_profits_up_to(grid, curves, np.minimum(caps, ceiling))
        return float(profits.mean()) / decision.best_profit

    cap = safe_effort(first[None], safety)
    unaided, found = safe_profit(expected[None], cap), []
    for (row, name), values in draws.uncertain.items():
        groups = np.argsort(values).reshape(_GROUPS, -1)
        averaging = group_averages(groups, draws.count)
        if row is None:
            own, caps = -(averaging @ ensemble.cost[0])[:, None] * grid, cap.repeat(_GROUPS)
        else:
            others = np.where(rough[row] == first, second, first)
            own = averaging @ revenue[:, row].T
            caps = safe_effort(np.minimum(np.tile(rough[row][groups], _GROUPS), others), safety)
        gain = safe_profit(expected + own - own.mean(axis=0), caps) - unaided
        explained = float(((averaging @ optima.T) ** 2).mean(axis=0).sum()) / variance
        # Any split explains this much by chance.
        explained -= (_GROUPS - 1) / draws.count
        stock = None if row is None else stocks[row]
        found.append(
            Measurement(
                stock=stock,
                input=name,
                profit_gain=max(gain, 0.0),
                variance_share=max(explained, 0.0),
            )
        )

    if guessed.sum() > 1:
        # Each alone may gain little, as caution about the next then sets the effort.
        rest = until[~guessed].min(axis=0, initial=np.inf)
        caps = np.minimum(until[guessed].min(axis=0), safe_effort(rest, safety))
        gain = safe_profit(np.broadcast_to(expected, (draws.count, grid.size)), caps) - unaided
        names = set(np.array(stocks, dtype=object)[guessed])
        share = sum(
            item.variance_share for item in found if item.stock in names and item.input == "status"
        )
        found.append(
            Measurement(
                stock=None,
                input="status",
                profit_gain=max(gain, 0.0),
                variance_share=min(share, 1.0),
            )
        )
    return sorted(found, key=lambda item: (-round(item.profit_gain, 4), -item.variance_share))
