"""An operating model from a fishery's own model, or from the draws behind the advice on a sheet."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishtargets.advice.equilibrium.method import recommend, warn_of_inferences
from fishtargets.advice.proposals import proposed_targets
from fishtargets.advice.routing import catch_contradicts_equilibrium, choose_methods
from fishtargets.advice.status.draws import draw_assessed, read_assessed_case
from fishtargets.advice.status.fleets import allocate
from fishtargets.advice.status.method import recommend_assessed
from fishtargets.advice.whole_fisheries import equilibrium_case, ratios_as_depletions
from fishtargets.assessment.case import Case, fishery_rows
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats
from fishtargets.base.columns import RESPONSES
from fishtargets.base.errors import bad_input, problem, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.evaluation.closed_loop import MOST_LAG, FisherySpec
from fishtargets.evaluation.production_model import ProductionModel
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import PellaTomlinson, shape_for
from fishtargets.model.noise import IndependentYears, RunsOfYears
from fishtargets.model.optimise.metiers import solve_static
from fishtargets.model.optimise.one_effort import Decision, Draws
from fishtargets.model.optimise.responses import Responses
from fishtargets.model.optimise.targets import require_profit, revenue_shares
from fishtargets.model.optimise.uncertainty import draw_factors
from fishtargets.surrogates.bundle import Bundle

_IMPLEMENTATION_CV, _PROCESS_CV = 0.1, 0.05
_POOL = 2000


class Built(NamedTuple):
    """The `target_warnings` bear only on strategies that pursue targets."""

    model: ProductionModel
    warnings: list[str]
    notes: list[str]
    target_warnings: list[str]


def from_own_model(
    fishery: Ensemble,
    responses: Responses,
    proposed: Floats,
    cv: float,
    process_cv: float | None,
    seed: int,
) -> Built:
    """Its parameters vary with this `cv`. Where today's state is unknown, the optimum stands in."""
    optimum, steered = solve_static(fishery, seed), fishery.max_effort > fishery.min_effort
    require_profit(fishery, optimum)
    if not steered.any():
        text = "every métier is fixed, so there is nothing for a strategy to change"
        raise bad_input("all_fixed", text)
    best, stated = optimum.effort, fishery.effort[:, 0]
    today = np.where(np.isnan(stated), best, stated)
    start = np.where(np.isnan(fishery.depletion), fishery.equilibrium(today), fishery.depletion)
    fleets = tuple(dict.fromkeys(np.array(fishery.fleets)[steered].tolist()))
    fixed = tuple(name for name in dict.fromkeys(fishery.fleets) if name not in fleets)
    spec = FisherySpec(
        name="this fishery",
        stocks=fishery.stocks,
        fleets=fleets,
        limits=fishery.limit[:, 0],
        weights=revenue_shares(fishery, best),
        controls=dict.fromkeys(("effort", "intensity", "catch", "tac"), _IMPLEMENTATION_CV),
        targets=_target_sets(fishery.model, fishery.equilibrium(best)[:, 0], proposed),
        growth=fishery.model,
        knows_today=not np.isnan(stated).any(),
        fixed_fleets=fixed,
        drawn_by_name=True,
    )
    factors = draw_factors(len(fishery.stocks), _POOL, cv, seed, responses)
    draws = factors.by_name(fishery.stocks).ensemble(fishery)
    model = ProductionModel(
        spec=spec,
        ensemble=replace(draws, depletion=start, effort=np.where(steered, today, best)[:, None]),
        membership=np.equal.outer(np.array(fleets), np.array(fishery.fleets)).astype(float),
        fixed_membership=np.equal.outer(fixed, fishery.fleets).astype(float) if fixed else None,
        steered=steered,
        recommended=best,
    )
    notes = [] if fishery.knows_today else [notice("today_from_optimum")]
    if np.isfinite(fishery.max_effort).any() or fishery.min_effort.any():
        notes.append(notice("bounds_do_not_hold_strategies"))
    closed = np.array(fishery.metiers)[(best == 0) & (stated != 0)].tolist()
    on_targets = [notice("optimum_closes_metiers", metiers=closed)] if closed else []
    return _with_noise(Built(model, [], notes, on_targets), process_cv)


def from_sheet(bundle: Bundle, sheet: Sheet, settings: Settings, process_cv: float | None) -> Built:
    """By the method that `advise` would choose."""
    [(name, rows), *others] = fishery_rows(sheet).items()
    if others:
        text = f"{sheet.source} has several fisheries. Give the rows of one"
        raise bad_input("several_fisheries", text, file=sheet.source)
    if choose_methods(sheet, "auto", settings)[0] == "assessment":
        case = read_assessed_case(sheet, rows, name, settings)
        model = _from_status(bundle, case, settings)
    else:
        refuse(
            problem(
                "wrong_method",
                f"{name} works from today's biomass and landings, so it needs a sheet of "
                "status. Give each stock's biomass and F, and a cost share",
                sheet.source,
                name=name,
            )
            for name in (*RESPONSES, "discount_rate")
            if getattr(settings.assessment, name) or (name in RESPONSES and sheet.given(name).any())
        )
        steady = ratios_as_depletions(sheet, settings.model)
        contradicts = catch_contradicts_equilibrium(steady, settings.model)
        case = equilibrium_case(bundle, steady, rows, name, settings, contradicts)
        model = _at_equilibrium(bundle, case, settings)
    return _with_noise(Built(model, case.warnings, case.notes, []), process_cv)


def _with_noise(built: Built, process_cv: float | None) -> Built:
    """A stated `process_cv` replaces the ensemble's own noise."""
    model, own = built.model, built.model.ensemble.noise
    if process_cv is None and isinstance(own, RunsOfYears):
        said = [
            notice("process_error", cv=own.log_sd),
            notice("runs_of_years", persistence=own.persistence),
        ]
    else:
        noise = IndependentYears(cv=_PROCESS_CV if process_cv is None else process_cv)
        model = replace(model, ensemble=replace(model.ensemble, noise=noise))
        said = [notice("process_error", cv=noise.cv)]
    return built._replace(model=model, notes=[*built.notes, *said])


def _at_equilibrium(bundle: Bundle, case: Case, settings: Settings) -> ProductionModel:
    draws, decision, limits, targets = recommend(bundle, case, settings)
    if not case.knows_today:
        case.remark("starts_at_optimum")
    if not case.given("growth").all():
        place = case.place(~case.given("growth"), "growth")
        case.warnings.append(notice("generic_growth", place=place))
    warn_of_inferences(case)
    return _mixed_model(case, draws, decision, settings.model, limits, targets)


def _from_status(bundle: Bundle, case: Case, settings: Settings) -> ProductionModel:
    """
    The stocks are the advice's own draws, and the effort is the one that it recommends. A harvest
    rule has one limit and one target a stock, so it believes in each stock's central curve.
    """
    advised = draw_assessed(bundle, case, settings)
    decision = recommend_assessed(advised, settings)
    case.remark("operating_model_from_status")
    # Whatever the second drawing has to say has been said.
    central = draw_assessed(
        bundle, replace(case, warnings=[], notes=[]), settings, central_curves=True
    )
    efforts, today = np.array([decision.effort]), central.status.today
    if advised.by_fleet is not None:
        efforts = allocate(advised, settings, decision.effort).best(settings.seed)
    targets = (central.by_fleet or central.draws.ensemble).equilibrium(efforts).mean(axis=1)
    truth = advised.at_advice_year(advised.by_fleet or advised.draws.ensemble, settings.seed)
    truth = replace(truth, limit=advised.status.limit[:, : truth.draws])
    curves = PellaTomlinson(shape_for(today["msy_depletion"]))
    draws = replace(advised.draws, ensemble=truth)
    model = _mixed_model(case, draws, decision, curves, today["limit"], targets)
    # As in the advice, a stock whose F is only a guess cannot stop a fleet.
    known = ~advised.status.inferred["current_f_fmsy"][np.argsort(case.indices)]
    lag = min(int(advised.timing.interim.min()), MOST_LAG)
    spec = replace(model.spec, has_tac=known if known.any() else None, lag=lag)
    if case.sheet.fleets is not None:
        spec = replace(spec, fleets=case.sheet.fleets.names)
    steered = np.ones(efforts.size, dtype=bool)
    return replace(
        model, spec=spec, membership=np.eye(efforts.size), steered=steered, recommended=efforts
    )


def _mixed_model(
    case: Case,
    draws: Draws,
    decision: Decision,
    curves: PellaTomlinson,
    limits: Floats,
    targets: Floats,
) -> ProductionModel:
    """A harvest rule believes in these `curves`. Stocks are listed in the sheet's order."""
    order = np.argsort(case.indices)
    rows = np.r_[order, np.arange(draws.listed, len(draws.ensemble.earning))]
    money = 1.0 if case.all_numbers else 100 / decision.best_profit
    if not case.all_numbers:
        case.remark("profit_in_percent")
    proposed = np.median(proposed_targets(case, draws.stocks.model), axis=1)
    if 0 < (blank := np.isnan(proposed)).sum() < blank.size:
        case.warnings.append(notice("no_proposed_target", place=case.place(blank)))
    ensemble = draws.ensemble.take_stocks(rows)
    # A stock whose catch is not known has its TAC in units of its unfished biomass.
    ensemble = replace(ensemble, capacity=np.where(ensemble.capacity > 0, ensemble.capacity, 1.0))
    return ProductionModel(
        spec=FisherySpec(
            name="a sheet of stocks",
            stocks=tuple(case.stocks[row] for row in order),
            fleets=("fleet",),
            limits=limits[order],
            weights=draws.weights[order],
            controls=dict.fromkeys(("effort", "intensity", "tac"), _IMPLEMENTATION_CV),
            targets=_target_sets(curves.part(order), targets[order], proposed[order]),
            growth=curves.part(order),
            knows_today=case.knows_today,
            drawn_by_name=True,
        ),
        ensemble=ensemble.with_money_times(money),
        membership=np.ones((1, 1)),
        steered=np.ones(1, dtype=bool),
        recommended=np.array([decision.effort]),
    )


def _target_sets(model: PellaTomlinson, recommended: Floats, proposed: Floats) -> dict[str, Floats]:
    """The proposed targets count only if every stock has one."""
    default = np.full(recommended.size, DEFAULT_RATIO * model.msy_depletion)
    sets = {"recommended": recommended, "default": default}
    return sets if np.isnan(proposed).any() else sets | {"proposed": proposed}
