"""The advice for one fishery, from its stocks' status."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fishtargets.advice.indicator_stocks import NONE_MANAGED, stocks_to_manage
from fishtargets.advice.outcome import Outcome, binned, fishery_figures
from fishtargets.advice.results import AssessedAdvice, FleetAdvice
from fishtargets.advice.status.catchability import catchability_cuts
from fishtargets.advice.status.cautions import (
    say_how_tonnes_were_scaled,
    warn_of_risk,
    warn_of_shortfalls,
)
from fishtargets.advice.status.draws import draw_assessed
from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.advice.status.fleets import fleet_figures, plan_fleets
from fishtargets.advice.status.interim import median_catchability
from fishtargets.advice.status.money import gains
from fishtargets.advice.status.paths import effort_options, trace_paths
from fishtargets.advice.status.question import best_question
from fishtargets.advice.status.risk import yearly_risk
from fishtargets.advice.value_of_information import value_of_information
from fishtargets.assessment.case import Case
from fishtargets.assessment.settings import Settings
from fishtargets.assessment.trends import was_cut
from fishtargets.base.arrays import Floats, interval
from fishtargets.base.errors import InputError
from fishtargets.base.sheet import UNSTATED
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.discounted import discounted
from fishtargets.model.optimise.one_effort import Decision, decide
from fishtargets.model.policies import (
    hold_effort,
    plan_efforts,
)
from fishtargets.model.profit import catch
from fishtargets.surrogates.bundle import Bundle

_WELL_ABOVE_F_MSY = 1.1
_YIELD_DRAWS = 200
_MOST_EFFORT = 1000
# Opinions soon after a cut are a poor guide to whether it went too far, so it is undone by steps.
_MOST_RISE_ON_A_GUESS = 1.2


def _is_guessed_after_a_cut(assessed: AssessedFishery) -> bool:
    return bool(assessed.status.inferred["f"].all()) and was_cut(assessed.case)


def recommend_assessed(
    assessed: AssessedFishery, settings: Settings, forecast: Ensemble | None = None
) -> Decision:
    """The long-run effort. It may not rise while a stock's recovery is doubtful."""
    ceiling = _MOST_RISE_ON_A_GUESS if _is_guessed_after_a_cut(assessed) else np.inf
    ceiling = 1.0 if (assessed.doubtful & assessed.within_reach).any() else ceiling
    draws, rate = assessed.draws, settings.assessment.discount_rate
    choose = partial(
        decide, draws, assessed.limits_to_keep, settings.safety, ceiling, fine=draws.count == 1
    )
    if not rate:
        return choose()
    forecast = forecast or assessed.forecast(draws.ensemble, settings.seed)
    typical = float(np.quantile(draws.optimum, 0.75)) or 1.0
    low, high = typical / 2.5, typical * 2.5
    valued = partial(assessed.present_value, draws.ensemble, forecast, rate)
    value = valued(low, high)
    # Heavy discounting, or a stock that needs a deep cut, can lie outside the first search.
    while high <= (wanted := value.best()[0]) < _MOST_EFFORT:
        value = valued(low, high := 6 * high)
    decision = choose(wanted=wanted)
    if 0 < (allowed := min(decision.most_safe, ceiling, wanted)) <= low:
        value = valued(allowed / 4, high)
    return discounted(decision, draws, value)


def advise_assessed(bundle: Bundle, case: Case, settings: Settings) -> Outcome:
    options = settings.assessment
    assessed = draw_assessed(bundle, case, settings)
    draws, status = assessed.draws, assessed.status
    forecast = assessed.forecast(draws.ensemble, settings.seed)
    decision = recommended = recommend_assessed(assessed, settings, forecast)
    if options.effort is not None:
        profit = float(draws.profit(options.effort).mean())
        decision = replace(recommended, effort=options.effort, profit=profit)

    plan = advised = plan_efforts(
        forecast,
        assessed.to_rebuild,
        recommended.effort,
        options.yearly_change,
        options.rebuild_years,
    )
    if options.effort is not None:
        plan = hold_effort(
            forecast, assessed.to_rebuild, advised, options.effort, options.yearly_change
        )
    next_effort, by_fleet, followed = float(plan.efforts[0]), None, forecast
    multiples = draws.ensemble.f_multiple(decision.effort)[:, 0]
    if assessed.by_fleet is not None:
        followed = assessed.forecast(assessed.by_fleet, settings.seed)
        shared = plan_fleets(assessed, settings, decision.effort, followed, plan)
        by_fleet = fleet_figures(assessed, shared, recommended.best_profit)
        plan, multiples = shared.plan, shared.allocation.multiples(shared.effort)
    if recommended.ceiling == _MOST_RISE_ON_A_GUESS <= min(recommended.best, recommended.most_safe):
        case.remark("rise_held", most=_MOST_RISE_ON_A_GUESS - 1)
    warn_of_shortfalls(assessed, settings, decision, plan)
    say_how_tonnes_were_scaled(assessed, forecast)
    risks = yearly_risk(forecast, multiples)
    safer = warn_of_risk(assessed, settings, forecast, decision.effort, risks)

    managed = NONE_MANAGED
    if not assessed.revenue.invented:
        targets = draws.depletion(recommended.effort).mean(axis=1)
        managed = stocks_to_manage(
            draws, recommended, targets, status.assessed & ~assessed.doubtful & (draws.weights > 0)
        )
    figures = fishery_figures(case, draws, decision, managed, settings.safety)
    figures["current_cost_share"] = float(draws.ensemble.cost.mean())
    figures |= by_fleet.fishery if by_fleet else {}
    money = gains(
        assessed, followed, plan.efforts, settings, recommended.best, figures["profit_change"]
    )
    paths = trace_paths(assessed, followed, plan.efforts[: options.years], money.yearly)
    rows, timing = np.arange(draws.listed), assessed.timing
    stocks = {
        **{
            f"catch_advice{end}": paths.stocks[f"catch{end}"][:, 1]
            for end in ("", "_lower", "_upper")
        },
        **_stock_figures(assessed, settings, decision, multiples),
        "rebuild_years": plan.years,
        "least_rebuild_years": plan.least_years,
        "rebuild_deadline": plan.deadlines,
        "binds": rows == decision.binding,
        "managed": np.isin(rows, managed.rows),
    }
    if options.effort is None:
        steered = status.assessed & assessed.within_reach
        case.remark("target_above_f_msy", (stocks["target_f_fmsy"] > 1.005) & steered)
        next_year = followed.f_multiple(plan.efforts[0])[:, 0]
        overfished = next_year * status.today["current_f_fmsy"] > _WELL_ABOVE_F_MSY
        case.warn("weak_stock_overfished", overfished & assessed.to_rebuild)
    first = float(advised.efforts[0])
    called = "one effort for all" if by_fleet else "advice"
    named = {recommended.best: "most profitable", recommended.effort: f"{called}, long run"}
    if options.effort is not None:
        named[options.effort] = "asked about"
    named[first] = called if first == recommended.effort else f"{called}, next year"
    stocks |= by_fleet.stocks if by_fleet else {}
    stocks |= {"risk": risks, "productivity": assessed.productivity}
    stocks |= {name: getattr(timing, name) for name in ("biomass_year", "f_year", "catch_year")}
    for name, ends in (("ratio", interval(status.ratio)), ("f_fmsy", status.f_fmsy_interval)):
        stocks |= {f"current_{name}_lower": ends[0], f"current_{name}_upper": ends[1]}
    advice = (FleetAdvice if by_fleet else AssessedAdvice)(
        **figures,
        **money.fishery,
        advice_year=timing.advice_year,
        objective="present_value" if options.discount_rate else "long_run",
        effort_for_risk=safer,
        effort_unit="today",
        profit=None,
        below_limit_today=case.names(status.below_limit),
        measure_next=value_of_information(
            draws, recommended, case.stocks, settings.safety, settings.seed, status.inferred["f"]
        ),
        question=best_question(assessed, recommended, partial(_effort_for, bundle, settings)),
        exact=options.exact,
        asked=options.effort is not None,
        recommended_effort=recommended.effort,
        recommended_next_effort=first,
        next_effort=next_effort,
        held_down=case.names(assessed.held_down),
        rebuilding_effort=plan.rebuilding_effort,
        yearly_change=options.yearly_change,
        safety_met=figures["p_safe"] >= settings.safety - 1e-9,
        catchability_cuts=catchability_cuts(
            decision.at_limit, recommended.best, case.stocks, settings.safety
        ),
        options=effort_options(assessed, forecast, recommended, named, int(risks.argmax())),
        path=paths.fishery,
        long_run_catch=_long_run_catch(draws.ensemble, decision),
    )
    # The bins are those of the named model's B/B_MSY, whatever each stock's own curve.
    optima = draws.optimum_depletion / draws.ensemble.model.msy_depletion
    chances = binned(np.minimum(optima * settings.model.msy_depletion, 1))
    tables = {}
    if by_fleet:
        tables = {"fleets": by_fleet.fleets.assign(**money.fleets), "quotas": by_fleet.quotas}
    return Outcome(advice, stocks, chances, paths.stocks, tables)


def _effort_for(bundle: Bundle, settings: Settings, case: Case) -> float:
    try:
        return recommend_assessed(draw_assessed(bundle, case, settings), settings).effort
    except InputError as error:
        # An answer that nobody has given must not get the sheet refused.
        if error.codes != ["no_profit"]:
            raise
        return 0.0


def _long_run_catch(ensemble: Ensemble, decision: Decision) -> list[float]:
    if not np.isfinite(ensemble.capacity).all():
        return []
    some = ensemble.take_draws(slice(_YIELD_DRAWS))
    ceiling = np.inf if some.earning_ceiling is None else some.earning_ceiling
    totals = [
        catch(some, effort, np.minimum(settled[:, :_YIELD_DRAWS], ceiling)).sum(axis=0)
        for effort, settled in zip(decision.grid.tolist(), decision.settled, strict=True)
    ]
    return list(np.median(totals, axis=1).tolist())


def _stock_figures(
    assessed: AssessedFishery, settings: Settings, decision: Decision, multiples: Floats
) -> dict[str, Any]:
    """Each stock settles under its own one of the `multiples` of today's F."""
    draws, status, today = assessed.draws, assessed.status, assessed.status.today
    limits = status.limit[:, : draws.count]
    scale, count = draws.ensemble.model.msy_depletion, draws.listed
    optima, settled = draws.optimum_depletion, draws.stocks.at_multiples(multiples).equilibrium(1.0)

    def spread(name: str, centre: str, values: Floats) -> dict[str, Floats]:
        lower, upper = interval(values)
        return {centre: values.mean(axis=1), f"{name}_lower": lower, f"{name}_upper": upper}

    # Where catch rates hold up, a stock that grows is fished less hard by the same effort.
    multiples = multiples * median_catchability(draws.stocks, settled)
    inferred = status.inferred | {"revenue_share": assessed.revenue.inferred}
    inferred["f"] = inferred["f"] & ~np.isnan(today["f"])
    assumes = "exact numbers" if settings.assessment.exact else None
    return {
        **spread("target_ratio", "target_ratio", settled / scale),
        **spread("target_depletion", "target_depletion", settled),
        **spread("target_biomass", "target_biomass", settled * status.unfished[:, : draws.count]),
        "target_f_fmsy": today["current_f_fmsy"] * multiples,
        "target_f": today["f"] * multiples,
        "target_raised": np.full(
            count, decision.binding is not None and settings.assessment.effort is None
        ),
        "p_below_limit_at_target": (settled < limits - 1e-9).mean(axis=1),
        **spread("ratio", "ratio_mean", optima / scale),
        "ratio_sd": (optima / scale).std(axis=1),
        **spread("depletion", "depletion_mean", optima),
        "p_below_limit": (optima < limits).mean(axis=1),
        "default_ratio": np.full(count, DEFAULT_RATIO),
        "default_depletion": DEFAULT_RATIO * today["msy_depletion"],
        **today,
        "revenue_share": draws.weights,
        "below_limit_today": status.below_limit.astype(object),
        "state_source": np.where(status.assessed, "given", "inferred").astype(object),
        "inferred": np.array(
            [", ".join(name for name in inferred if inferred[name][row]) for row in range(count)],
            dtype=object,
        ),
        "biomass_unit": np.array(
            [_stated(unit) for unit in assessed.case.biomass_units], dtype=object
        ),
        "catch_unit": np.full(count, _stated(assessed.case.sheet.units.get("catch")), dtype=object),
        "assumes": np.full(count, assumes, dtype=object),
    }


def _stated(unit: str | None) -> str | None:
    return None if unit in ("", UNSTATED) else unit
