"""What advice from status must warn of: risk, safety, rebuilding and the scale of its tonnes."""

import numpy as np

from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.advice.status.risk import effort_for_risk, yearly_risk
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats
from fishtargets.base.notices import code_of
from fishtargets.base.wording import format_risk
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.one_effort import Decision
from fishtargets.model.policies import (
    MOST_YEARS_WITH_A_DEADLINE,
    RebuildingPlan,
)

_FAR_FROM_OUR_CATCH = 2
# An effort that is asked about, and is this many times today's, may be a percentage.
_UNLIKELY_EFFORT = 10
_OF_UNLISTED_FLEETS = ("unlisted_fleets_alone_unsafe", "beyond_listed_fleets")


def say_how_tonnes_were_scaled(assessed: AssessedFishery, forecast: Ensemble) -> None:
    case, given = assessed.case, ~np.isnan(assessed.timing.catch_at_f_msy)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = (
            forecast.capacity[:, 0] * assessed.catch_unit / assessed.draws.ensemble.capacity[:, 0]
        )
        far = given & (abs(np.log(scale)) > np.log(_FAR_FROM_OUR_CATCH))
    case.warn("agency_catch_far", far, times=[f"{s:.2g}" for s in case.in_sheet_order(scale, far)])
    near = given & ~far
    case.remark("agency_catch", near, times=[f"{s:.2f}" for s in case.in_sheet_order(scale, near)])


def warn_of_risk(
    assessed: AssessedFishery, settings: Settings, forecast: Ensemble, effort: float, risks: Floats
) -> float | None:
    """Where a yearly risk is too high. Gives the one effort for all that would meet it."""
    case, allowed = assessed.case, 1 - settings.safety + 1e-9
    if not (high := risks > allowed).any():
        return None
    at_one_effort = risks
    if assessed.by_fleet is not None:
        at_one_effort = yearly_risk(forecast, forecast.f_multiple(effort)[:, 0])
    safer, beyond = effort_for_risk(forecast, effort, at_one_effort, allowed)
    unhelped = np.isin(np.arange(high.size), beyond)
    if safer is None and (high & ~unhelped).any():
        safer = effort
    for code, which in (
        ("risk_too_high", high & ~unhelped),
        ("risk_out_of_reach", high & unhelped),
    ):
        # One that would be rounded to the risk allowed gets another digit.
        shown = [
            f"{risk:.1%}" if risk < allowed + 0.005 else format_risk(risk)
            for risk in case.in_sheet_order(risks, which)
        ]
        case.warn(code, which, risks=shown, allowed=round(allowed, 6), effort=safer)
    return safer


def warn_of_shortfalls(
    assessed: AssessedFishery, settings: Settings, decision: Decision, plan: RebuildingPlan
) -> None:
    case, weak, safety = assessed.case, assessed.to_rebuild, settings.safety
    has_deadline = ~np.isnan(plan.deadlines)
    late = has_deadline & ~(plan.years <= plan.deadlines)
    if (unfished := decision.chance_safe(0.0)) < safety - 1e-9:
        risks = (decision.at_limit < 0).mean(axis=1)
        named = risks >= risks.max() / 4
        if any(code_of(said) in _OF_UNLISTED_FLEETS for said in case.warnings):
            named &= assessed.draws.ensemble.fleet_vulnerability[:, 0] == 1
        case.warn("safety_out_of_reach", named, safety=safety, best=unfished)
    if settings.assessment.effort is not None:
        if (chance := decision.chance_safe(decision.effort)) < safety - 1e-9:
            case.warn("effort_unsafe", chance=chance, safety=safety)
        case.warn("effort_too_slow", late)
        if decision.effort >= _UNLIKELY_EFFORT:
            case.warn("effort_may_be_percent", effort=decision.effort)
        return
    case.warn("rebuilding_too_slow", late)
    case.warn("rebuilding_out_of_reach", weak & ~has_deadline, years=MOST_YEARS_WITH_A_DEADLINE)
