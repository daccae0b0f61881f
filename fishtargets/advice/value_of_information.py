"""What to measure next: the profit that would come of knowing each uncertain figure."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fishtargets.advice.results import Measurement
from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.model.optimise.one_effort import Decision, Draws, safe_effort
from fishtargets.model.profit import stock_values

_DECOYS, _FIGURES_AT_ONCE, _FEWEST_DRAWS = 24, 64, 20
# From figures' stocks, their groups of draws, and a matrix that averages over those groups: each
# group's profit at each effort of the grid, and its most effort that is safe.
_Informed = Callable[[list[int | None], Integers, Floats], tuple[Floats, Floats]]


def value_of_information(
    draws: Draws,
    decision: Decision,
    stocks: list[str],
    safety: float,
    seed: int,
    guessed: Flags | None = None,
) -> list[Measurement]:
    """
    Split the draws into groups by a figure's value, and choose the safe effort afresh for each.

    Any split seems to gain a little by chance. Where the stocks are `independent`, a group of one
    stock's draws is paired with all of the others', which keeps chance out. Otherwise decoy
    figures, which are pure noise, show how much to take off, and a gain that does not stand clear
    of theirs counts as none. Stocks whose F is `guessed` are also valued all together.
    """
    if not draws.uncertain or draws.count < _FEWEST_DRAWS:
        return []
    group_count = 10 if draws.independent else 5
    count = draws.count - draws.count % group_count
    optima = draws.optimum_depletion[:, :count].T
    optima = (optima - optima.mean(axis=0)).astype(np.float32)
    variance = max(float((optima**2).mean(axis=0).sum()), 1e-12)
    informed = (_paired if draws.independent else _as_drawn)(draws, decision, safety)

    def scores(rows: list[int | None], values: Floats) -> Floats:
        """For each figure: the expected profit, and the share of variance that it explains."""
        groups = np.argsort(values[:, :count], axis=1).reshape(len(values) * group_count, -1)
        averaging = np.zeros((len(groups), count), dtype=np.float32)
        np.put_along_axis(averaging, groups, 1 / groups.shape[1], axis=1)
        profit = _safe_profits(decision, *informed(rows, groups, averaging))  # type: ignore[arg-type]
        explained = ((averaging @ optima) ** 2).sum(axis=1) / variance
        return np.asarray(np.reshape([profit, explained], (2, -1, group_count)).mean(axis=2))

    expected = decision.profits.mean(axis=1)[None]
    if draws.independent:
        most_safe = safe_effort(decision.safe_until[None].astype(np.float32), safety)
        unaided = _safe_profits(decision, expected, most_safe)
        by_chance, least_gain = np.array([unaided, [(group_count - 1) / count]]), 0.0
    else:
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1,)))
        decoys = scores([None] * _DECOYS, random.random((_DECOYS, draws.count)))
        by_chance, least_gain = decoys.mean(axis=1, keepdims=True), max(3.5 * decoys[0].std(), 5e-4)
    figures, found = list(draws.uncertain), []
    for start in range(0, len(figures), _FIGURES_AT_ONCE):
        some = figures[start : start + _FIGURES_AT_ONCE]
        values = np.array([draws.uncertain[figure] for figure in some])
        gains, shares = (scores([row for row, _ in some], values) - by_chance).tolist()
        found += [
            Measurement(
                stock=None if row is None else stocks[row],
                input=name,
                profit_gain=gain if gain >= least_gain else 0.0,
                variance_share=max(share, 0.0),
            )
            for (row, name), gain, share in zip(some, gains, shares, strict=True)
        ]
    if guessed is not None and guessed.sum() > 1:
        # Each alone may gain little, as caution about the next then sets the effort.
        rest = decision.at_limit[~guessed].min(axis=0, initial=np.inf)
        caps = np.minimum(decision.at_limit[guessed].min(axis=0), safe_effort(rest, safety))
        gain = _safe_profits(decision, expected.repeat(caps.size, axis=0), caps).mean()
        names = set(np.array(stocks, dtype=object)[guessed])
        share = sum(m.variance_share for m in found if m.stock in names and m.input == "status")
        found.append(
            Measurement(
                stock=None,
                input="status",
                profit_gain=max(float(gain - by_chance[0, 0]), 0.0),
                variance_share=min(share, 1.0),
            )
        )
    # Where no decoys have cleared the smallest gains away, those are ranked by variance.
    rank = partial(round, ndigits=4) if draws.independent else float
    return sorted(found, key=lambda item: (-rank(item.profit_gain), -item.variance_share))


def _safe_profits(decision: Decision, curves: Floats, most_efforts: Floats) -> Floats:
    """For each row of profits along the grid, the most that its effort allows, over the best."""
    grid, reachable = decision.grid, np.maximum.accumulate(curves, axis=1)
    position = np.interp(np.minimum(most_efforts, decision.ceiling), grid, np.arange(grid.size))
    point, rows = np.minimum(position.astype(int), grid.size - 2), np.arange(len(curves))
    low, high = reachable[rows, point], reachable[rows, point + 1]
    profits: Floats = (low + (high - low) * (position - point)) / decision.best_profit
    return profits


def _as_drawn(_: Draws, decision: Decision, safety: float) -> _Informed:
    relative = (decision.profits.T / decision.best_profit).astype(np.float32)

    def informed(_: object, groups: Integers, averaging: Floats) -> tuple[Floats, Floats]:
        curves = (averaging @ relative[: averaging.shape[1]]).astype(float)
        return curves * decision.best_profit, safe_effort(decision.safe_until[groups], safety)

    return informed


def _paired(draws: Draws, decision: Decision, safety: float) -> _Informed:
    grid, ensemble = decision.grid, draws.ensemble.in_single_precision()
    expected, at_limit = decision.profits.mean(axis=1), decision.at_limit.astype(np.float32)
    # By effort, stock and draw.
    revenue = np.empty((grid.size, *ensemble.earning.shape), dtype=np.float32)
    for point, effort in enumerate(grid.tolist()):
        revenue[point] = effort * stock_values(ensemble, effort, decision.settled[point])
    padded = np.vstack([at_limit, np.full_like(at_limit[:1], np.inf)])
    first, second = np.sort(padded.T, axis=1)[:, :2].T

    def of_figure(row: int | None, groups: Integers, averaging: Floats) -> tuple[Floats, Floats]:
        if row is None:
            own = -(averaging @ ensemble.cost[0])[:, None] * grid
            caps = safe_effort(first[None], safety).repeat(len(groups))
        else:
            own, others = (
                averaging @ revenue[:, row].T,
                np.where(at_limit[row] == first, second, first),
            )
            caps = safe_effort(
                np.minimum(np.tile(at_limit[row][groups], len(groups)), others), safety
            )
        return expected + own - own.mean(axis=0), caps

    def informed(
        rows: list[int | None], groups: Integers, averaging: Floats
    ) -> tuple[Floats, Floats]:
        parts = map(of_figure, rows, np.split(groups, len(rows)), np.split(averaging, len(rows)))
        curves, caps = zip(*parts, strict=True)
        return np.vstack(curves), np.concatenate(caps)

    return informed
