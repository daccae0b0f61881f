"""Whether a proposed set of targets can be met together, and what it would lose."""

import numpy as np
from scipy.optimize import brentq

from fishtargets.errors import InputError
from fishtargets.growth import Floats, GrowthModel
from fishtargets.rules.cautions import above_unfished
from fishtargets.rules.fishery.case import Case
from fishtargets.rules.fishery.decision import Decision
from fishtargets.rules.fishery.draws import Draws
from fishtargets.rules.fishery.results import Proposal

# A stock this close to its target, in B/B0, has met it.
CLOSE_ENOUGH = 0.05


def proposed_targets(case: Case, model: GrowthModel) -> Floats:
    """As depletions, and NaN for a stock that has none."""
    scale = model.msy_depletion
    ratios, depletions = case.bounds("proposed_ratio")[0], case.bounds("proposed_depletion")[0]
    if (twice := ~np.isnan(ratios + depletions)).any():
        raise InputError(
            f"{case.place(twice)}: give proposed_ratio or proposed_depletion, not both"
        )
    if (high := ratios * scale > 1).any():
        raise InputError(f"{case.place(high, 'proposed_ratio')}: {above_unfished(model)}")
    return np.where(np.isnan(ratios), depletions, ratios * scale)


def check_proposal(
    draws: Draws, decision: Decision, stocks: list[str], targets: Floats, label: str
) -> Proposal:
    """`targets` are depletions, and NaN for a stock that has none."""
    rows = np.flatnonzero(~np.isnan(targets))
    model, wanted, vulnerability = (
        draws.stocks.model,
        targets[rows],
        draws.stocks.vulnerability[rows],
    )

    def gaps(effort: float) -> Floats:
        gap: Floats = model.depletion(vulnerability * effort).mean(axis=1) - wanted
        return gap

    def imbalance(effort: float) -> float:
        gap = gaps(effort)
        return float(gap.max() + gap.min())

    far = float(decision.grid[-1])
    while imbalance(far) > 0 and far < 1e4 * decision.best:
        far *= 4
    gap = gaps(far if imbalance(far) > 0 else brentq(imbalance, 0, far, rtol=1e-4))

    # A stock that is not caught never reaches its target, and so never limits effort.
    reached_at = model.pressure(wanted)[:, None] / np.maximum(vulnerability, 1e-6 / decision.best)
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
