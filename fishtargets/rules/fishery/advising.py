"""The advice for one fishery, from its case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.networks.distribution import BINS, bin_of
from fishtargets.rules.fishery.case import Case
from fishtargets.rules.fishery.decision import Decision, decide
from fishtargets.rules.fishery.draws import Draws, draw_fisheries
from fishtargets.rules.fishery.managing import NONE_MANAGED, Managed, stocks_to_manage
from fishtargets.rules.fishery.measuring import measurements
from fishtargets.rules.fishery.proposals import check_proposal
from fishtargets.rules.fishery.results import Curve, FisheryAdvice
from fishtargets.rules.targets import Settings, figures
from fishtargets.surrogates.bundle import Bundle


@dataclass(frozen=True)
class Outcome:
    """`stocks` and `probabilities` have an entry for each stock, in the order of the case.

    So have the `paths`, with a column a year.
    """

    fishery: FisheryAdvice
    stocks: dict[str, Any]
    probabilities: Floats
    paths: dict[str, Floats] | None = None


def recommend(
    bundle: Bundle, case: Case, settings: Settings
) -> tuple[Draws, Decision, Floats, Floats]:
    """The draws, the effort chosen, and each stock's limit and target."""
    stated = case.bounds("limit")[0]
    limits = np.where(np.isnan(stated), settings.limit, stated)
    draws = draw_fisheries(bundle, settings.model, case, settings.seed)
    decision = decide(draws, limits[:, None], settings.safety)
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
    draws, decision, limits, targets = recommend(bundle, case, settings)

    from_levels = not case.knows_today and not case.numeric("growth", "catchability")
    if model.can_collapse and from_levels and decision.binding is not None:
        case.note(
            "In simulated Schaefer fisheries described by levels, the chance of staying above the "
            "limit proved about three points lower than stated. Raise the safety to allow for it."
        )

    optima, expected = draws.depletion(draws.optimum), draws.depletion(decision.effort)
    invented = _revenue_is_invented(case)
    managed = NONE_MANAGED if invented else stocks_to_manage(draws, decision, targets)
    rows = np.arange(draws.listed)
    lower, upper = interval(optima)
    below = (optima < limits[:, None]).mean(axis=1)
    raised = np.full(draws.listed, decision.binding is not None)
    stocks = figures(
        model, optima.mean(axis=1), optima.std(axis=1), lower, upper, below, limits, targets, raised
    )
    stocks["target_depletion_lower"], stocks["target_depletion_upper"] = interval(expected)
    stocks["p_below_limit_at_target"] = (expected < limits[:, None] - 1e-9).mean(axis=1)
    stocks["current_depletion"] = draws.depletion(1.0).mean(axis=1) if case.knows_today else np.nan
    stocks["binds"], stocks["managed"] = rows == decision.binding, np.isin(rows, managed.rows)
    source = np.where(case.given("current_depletion"), "given", "inferred").astype(object)
    stocks["state_source"] = source if case.knows_today else np.full(draws.listed, None)
    assumes = "equilibrium today; exact numbers" if case.knows_today else "exact numbers"
    stocks["assumes"] = np.full(draws.listed, assumes, dtype=object)
    warn_of_inferences(case)
    case.remark("assumes_exact", model=model.name.title())

    own_unit = "catchability" if case.numeric("catchability") else "generic"
    advice = FisheryAdvice(
        **fishery_figures(case, draws, decision, managed, settings.safety),
        effort_unit="today" if case.knows_today else own_unit,
        profit=decision.profit if case.all_numbers else None,
        below_limit_today=[
            case.stocks[row] for row in rows[stocks["current_depletion"] < limits - 1e-9]
        ],
        measure_next=measurements(draws, decision, case.stocks, settings.safety, settings.seed),
    )
    return Outcome(advice, stocks, binned(optima))


def _revenue_is_invented(case: Case) -> bool:
    return len(case.stocks) > 1 and not case.given("revenue_share", "price", "capacity").any()


def warn_of_inferences(case: Case) -> None:
    if _revenue_is_invented(case):
        case.warn("revenue_invented")
    case.warn("biomass_from_f", case.given("current_f_fmsy") & ~case.given("current_depletion"))
    if case.knows_today:
        case.remark("assumes_equilibrium")


def fishery_figures(
    case: Case, draws: Draws, decision: Decision, managed: Managed, safety: float
) -> dict[str, Any]:
    """The fields of `FisheryAdvice` that every method finds the same way."""
    today = float(draws.profit(1.0).mean()) if case.knows_today else 0.0
    fished = draws.optimum > 0
    costs = (draws.ensemble.cost[0] * draws.optimum)[fished]
    return {
        "fishery": case.name,
        "draws": draws.count,
        "effort": decision.effort * draws.unit,
        "best_effort": decision.best * draws.unit,
        "good_effort_lower": decision.good_from * draws.unit,
        "good_effort_upper": decision.good_to * draws.unit,
        "effort_change": decision.effort - 1 if case.knows_today else None,
        "profit_change": decision.profit / today - 1
        if today > 1e-6 * decision.best_profit
        else None,
        "optimum_cost_share": float(np.mean(costs / (costs + draws.profit(draws.optimum)[fished]))),
        "safety": safety,
        "p_safe": decision.chance_safe(decision.effort),
        "p_safe_at_best": decision.chance_safe(decision.best),
        "binding_stock": None if decision.binding is None else case.stocks[decision.binding],
        "limit_cost": max(1 - decision.profit / decision.best_profit, 0.0),
        "manage": [case.stocks[row] for row in managed.rows],
        "managed_profit_share": managed.profit_share,
        "managed_p_safe": managed.p_safe,
        "proposal": check_proposal(draws, decision, case),
        "curve": _curve(draws, decision),
    }


def binned(depletions: Floats) -> Floats:
    """Each stock's draws as chances over the bins of a lookup."""
    stocks, count = depletions.shape
    cells = (np.arange(stocks)[:, None] * BINS + bin_of(depletions)).ravel()
    chances: Floats = np.bincount(cells, minlength=stocks * BINS).reshape(-1, BINS) / count
    return chances


def interval(values: Floats, chances: Sequence[float] = INTERVAL) -> Floats:
    """Quantiles over the last axis, which become the first."""
    ranks = np.rint(np.array(chances) * (values.shape[-1] - 1)).astype(int)
    return np.moveaxis(np.sort(values, axis=-1)[..., ranks], -1, 0)


def _curve(draws: Draws, decision: Decision) -> Curve:
    profits = decision.profits / decision.best_profit
    lower, upper = interval(profits)
    return Curve(
        effort=(decision.grid * draws.unit).tolist(),
        profit=profits.mean(axis=1).tolist(),
        profit_lower=lower.tolist(),
        profit_upper=upper.tolist(),
        p_safe=(decision.grid[:, None] <= decision.safe_until).mean(axis=1).tolist(),
    )
