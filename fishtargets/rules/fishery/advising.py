"""The advice for one fishery, from its case."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishtargets.errors import InputError
from fishtargets.growth import Floats
from fishtargets.networks.distribution import BINS, bin_of
from fishtargets.rules.fishery.case import Case
from fishtargets.rules.fishery.decision import Decision, decide
from fishtargets.rules.fishery.draws import Draws, draw_fisheries
from fishtargets.rules.fishery.managing import stocks_to_manage
from fishtargets.rules.fishery.measuring import measurements
from fishtargets.rules.fishery.proposals import check_proposal, proposed_targets
from fishtargets.rules.fishery.results import Curve, FisheryAdvice
from fishtargets.rules.targets import Settings, figures
from fishtargets.surrogates.bundle import Bundle
from fishtargets.vocabulary import DEFAULT_RATIO, INTERVAL


@dataclass(frozen=True)
class Outcome:
    """`stocks` and `probabilities` have an entry for each stock, in the order of the case."""

    fishery: FisheryAdvice
    stocks: dict[str, Any]
    probabilities: Floats


def recommend(
    bundle: Bundle, case: Case, settings: Settings
) -> tuple[Draws, Decision, Floats, Floats]:
    """The draws, the effort chosen, and each stock's limit and target."""
    stated = case.bounds("limit")[0]
    limits = np.where(np.isnan(stated), settings.limit, stated)
    draws = draw_fisheries(bundle, settings.model, case, settings.seed)
    decision = decide(draws, limits, settings.safety)
    if decision.profit <= 0:
        raise InputError(f"{case.place()}: no effort is expected to be profitable")
    # Only rounding can put a target below its limit.
    return (
        draws,
        decision,
        limits,
        np.maximum(draws.depletion(decision.effort).mean(axis=1), limits),
    )


def advise_fishery(bundle: Bundle, case: Case, settings: Settings) -> Outcome:
    model = settings.model
    proposed, label = _proposed(case, settings)
    draws, decision, limits, targets = recommend(bundle, case, settings)

    from_levels = not case.knows_today and not case.numeric("growth", "catchability")
    if model.can_collapse and from_levels and decision.binding is not None:
        case.note(
            "In simulated Schaefer fisheries described by levels, the chance of staying above the "
            "limit proved about three points lower than stated. Raise the safety to allow for it."
        )

    optima, expected = draws.depletion(draws.optimum), draws.depletion(decision.effort)
    managed = stocks_to_manage(draws, decision, targets)
    rows = np.arange(draws.listed)
    lower, upper = _interval(optima)
    below = (optima < limits[:, None]).mean(axis=1)
    raised = np.full(draws.listed, decision.binding is not None)
    stocks = figures(
        model, optima.mean(axis=1), optima.std(axis=1), lower, upper, below, limits, targets, raised
    )
    stocks["target_depletion_lower"], stocks["target_depletion_upper"] = _interval(expected)
    stocks["p_below_limit_at_target"] = (expected < limits[:, None] - 1e-9).mean(axis=1)
    stocks["current_depletion"] = draws.depletion(1.0).mean(axis=1) if case.knows_today else np.nan
    stocks["binds"], stocks["managed"] = rows == decision.binding, np.isin(rows, managed.rows)
    counts = np.bincount(
        (rows[:, None] * BINS + bin_of(optima)).ravel(), minlength=rows.size * BINS
    )

    today = float(draws.profit(1.0).mean()) if case.knows_today else 0.0
    costs = draws.ensemble.cost[0] * draws.optimum
    own_unit = "catchability" if case.numeric("catchability") else "generic"
    advice = FisheryAdvice(
        fishery=case.name,
        draws=draws.count,
        effort_unit="today" if case.knows_today else own_unit,
        effort=decision.effort * draws.unit,
        best_effort=decision.best * draws.unit,
        good_effort_lower=decision.good_from * draws.unit,
        good_effort_upper=decision.good_to * draws.unit,
        effort_change=decision.effort - 1 if case.knows_today else None,
        profit=decision.profit if case.all_numbers else None,
        profit_change=decision.profit / today - 1 if today > 1e-6 * decision.profit else None,
        optimum_cost_share=float(np.mean(costs / (costs + draws.profit(draws.optimum)))),
        safety=settings.safety,
        p_safe=decision.chance_safe(decision.effort),
        p_safe_at_best=decision.chance_safe(decision.best),
        binding_stock=None if decision.binding is None else case.stocks[decision.binding],
        limit_cost=max(1 - decision.profit / decision.best_profit, 0.0),
        below_limit_today=[
            case.stocks[row] for row in rows[stocks["current_depletion"] < limits - 1e-9]
        ],
        manage=[case.stocks[row] for row in managed.rows],
        managed_profit_share=managed.profit_share,
        managed_p_safe=managed.p_safe,
        proposal=check_proposal(draws, decision, case.stocks, proposed, label),
        measure_next=measurements(draws, decision, case.stocks, settings.safety, settings.seed),
        curve=_curve(draws, decision),
    )
    return Outcome(advice, stocks, counts.reshape(-1, BINS) / draws.count)


def _interval(values: Floats) -> Floats:
    ranks = np.rint(np.array(INTERVAL) * (values.shape[1] - 1)).astype(int)
    return np.sort(values, axis=1)[:, ranks].T


def _proposed(case: Case, settings: Settings) -> tuple[Floats, str]:
    """The targets to check, as depletions, and what to call them."""
    scale = settings.model.msy_depletion
    targets = proposed_targets(case, settings.model)
    if np.isnan(targets).all():
        return np.full(
            targets.size, DEFAULT_RATIO * scale
        ), f"{DEFAULT_RATIO} B_MSY for every stock"
    return targets, "the proposed targets"


def _curve(draws: Draws, decision: Decision) -> Curve:
    profits = decision.profits / decision.best_profit
    lower, upper = _interval(profits)
    return Curve(
        effort=(decision.grid * draws.unit).tolist(),
        profit=profits.mean(axis=1).tolist(),
        profit_lower=lower.tolist(),
        profit_upper=upper.tolist(),
        p_safe=(decision.grid[:, None] <= decision.safe_until).mean(axis=1).tolist(),
    )
