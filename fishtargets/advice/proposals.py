"""Whether a proposed set of targets can be met together, and what it would lose."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from fishtargets.advice.results import CLOSE_ENOUGH, PROPOSED, Proposal
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Floats
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.optimise.one_effort import Decision, Draws

_COLUMNS = ("proposed_ratio", "proposed_depletion")


def proposed_targets(case: Case, model: PellaTomlinson) -> Floats:
    """As depletions, with a column for each of the model's draws. NaN for a stock that has none."""
    ratios, depletions = (case.bounds(name)[0][:, None] for name in _COLUMNS)
    if (twice := ~np.isnan(ratios + depletions)[:, 0]).any():
        raise bad_input(
            "conflict", "give proposed_ratio or proposed_depletion, not both", case.place(twice)
        )
    from_ratios = ratios * model.msy_depletion
    if (high := np.median(from_ratios, axis=1) > 1).any():
        most = float((ratios[:, 0] / np.median(from_ratios, axis=1))[high].min())
        raise bad_input(
            "out_of_range",
            f"must be at most {most:.3g}, which is an unfished stock",
            case.place(high, "proposed_ratio"),
            most=most,
        )
    return np.where(np.isnan(ratios), depletions, np.minimum(from_ratios, 1))


def check_proposal(draws: Draws, decision: Decision, case: Case) -> Proposal:
    """The sheet's proposed targets, or else the default."""
    stocks, label = case.stocks, PROPOSED
    targets = proposed_targets(case, draws.stocks.model)
    if np.isnan(targets).all():
        default = np.minimum(DEFAULT_RATIO * draws.stocks.model.msy_depletion, 1)
        targets, label = np.ones_like(targets) * default, f"{DEFAULT_RATIO} B_MSY for every stock"
    rows = np.flatnonzero(~np.isnan(targets[:, 0]))
    model, wanted = draws.stocks.take_stocks(rows).settling, targets[rows]
    unlisted, vulnerability = (each[rows] for each in draws.stocks.pressure_line())

    @cache
    def gaps(effort: float) -> Floats:
        settled = model.depletion(unlisted + vulnerability * effort)
        gap: Floats = settled.mean(axis=1) - wanted.mean(axis=1)
        return gap

    def imbalance(effort: float) -> float:
        gap = gaps(effort)
        return float(gap.max() + gap.min())

    far = float(decision.grid[-1])
    while imbalance(far) > 0 and far < 1e4 * decision.best:
        far *= 4
    if imbalance(0) <= 0:  # Unlisted fleets alone take the stocks below these targets.
        gap = gaps(0)
    else:
        gap = gaps(far if imbalance(far) > 0 else brentq(imbalance, 0, far, rtol=1e-4))

    # A stock that is not caught never reaches its target, and so never limits effort.
    room = np.maximum(model.pressure(wanted) - unlisted, 0)
    reached_at = room / np.maximum(vulnerability, 1e-6 / decision.best)
    main = int(draws.weights[rows].argmax())

    def lost(effort: Floats) -> float:
        return 1 - float(draws.profit(effort).mean()) / decision.best_profit

    return Proposal(
        targets=label,
        can_be_met=bool(np.abs(gap).max() <= CLOSE_ENOUGH),
        closest_gap=float(np.abs(gap).max()),
        most_above=stocks[rows[gap.argmax()]],
        most_below=stocks[rows[gap.argmin()]],
        first_reached=stocks[rows[np.bincount(reached_at.argmin(axis=0)).argmax()]],
        profit_lost=lost(reached_at.min(axis=0)),
        main_stock=stocks[rows[main]],
        profit_lost_by_main_stock=lost(reached_at[main]),
        p_safe_by_main_stock=decision.chance_safe(reached_at[main]),
    )
