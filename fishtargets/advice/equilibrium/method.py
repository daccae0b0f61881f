"""The advice for one fishery, from its case."""

import numpy as np

from fishtargets.advice.equilibrium.draws import draw_fisheries
from fishtargets.advice.indicator_stocks import NONE_MANAGED, stocks_to_manage
from fishtargets.advice.outcome import Outcome, binned, fishery_figures
from fishtargets.advice.results import FisheryAdvice
from fishtargets.advice.value_of_information import value_of_information
from fishtargets.assessment.case import Case
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats, interval
from fishtargets.base.errors import bad_input
from fishtargets.model.optimise.one_effort import Decision, Draws, decide
from fishtargets.rules.lookup import figures
from fishtargets.surrogates.bundle import Bundle


def recommend(
    bundle: Bundle, case: Case, settings: Settings
) -> tuple[Draws, Decision, Floats, Floats]:
    """The draws, the effort chosen, and each stock's limit and target."""
    stated = case.bounds("limit")[0]
    limits = np.where(np.isnan(stated), settings.limit, stated)
    draws = draw_fisheries(bundle, settings.model, case, settings.seed)
    decision = decide(draws, limits[:, None], settings.safety)
    if decision.profit <= 0:
        raise bad_input("no_profit", "no effort is expected to be profitable", case.place())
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
        case.remark("schaefer_safety_overstated")

    optima, expected = draws.optimum_depletion, draws.depletion(decision.effort)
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
        measure_next=value_of_information(
            draws, decision, case.stocks, settings.safety, settings.seed
        ),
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
