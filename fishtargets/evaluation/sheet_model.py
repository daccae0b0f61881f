"""The fisheries that fit a sheet, as an operating model in which to test its targets."""

from dataclasses import replace

import numpy as np

from fishtargets.advice.equilibrium.method import recommend, warn_of_inferences
from fishtargets.advice.proposals import proposed_targets
from fishtargets.advice.status.draws import draw_assessed
from fishtargets.advice.status.fleets import allocate
from fishtargets.advice.status.method import recommend_assessed
from fishtargets.assessment.case import Case
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats
from fishtargets.base.notices import notice
from fishtargets.evaluation.closed_loop import FisherySpec
from fishtargets.evaluation.production_model import IMPLEMENTATION_CV, ProductionModel, target_sets
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import PellaTomlinson, shape_for
from fishtargets.model.noise import Noise
from fishtargets.model.optimise.one_effort import Decision, Draws
from fishtargets.surrogates.bundle import Bundle


def from_case(bundle: Bundle, case: Case, settings: Settings, noise: Noise) -> ProductionModel:
    draws, decision, limits, targets = recommend(bundle, case, settings)
    if not case.knows_today:
        case.remark("starts_at_optimum")
    if not case.given("growth").all():
        case.warnings.append(
            notice("generic_growth", place=case.place(~case.given("growth"), "growth"))
        )
    warn_of_inferences(case)
    return mixed_model(case, draws, decision, settings.model, limits, targets, noise)


def mixed_model(
    case: Case,
    draws: Draws,
    decision: Decision,
    curves: PellaTomlinson,
    limits: Floats,
    targets: Floats,
    noise: Noise,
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
    ensemble = _with_catches(draws.ensemble.take_stocks(rows))
    return ProductionModel(
        spec=FisherySpec(
            name="a sheet of stocks",
            stocks=tuple(case.stocks[row] for row in order),
            fleets=("fleet",),
            limits=limits[order],
            weights=draws.weights[order],
            controls=dict.fromkeys(("effort", "intensity", "tac"), IMPLEMENTATION_CV),
            targets=target_sets(curves.part(order), targets[order], proposed[order]),
            growth=curves.part(order),
            knows_today=case.knows_today,
            drawn_by_name=True,
        ),
        ensemble=replace(
            ensemble, earning=money * ensemble.earning, cost=money * ensemble.cost, noise=noise
        ),
        membership=np.ones((1, 1)),
        steered=np.ones(1, dtype=bool),
        recommended=np.array([decision.effort]),
    )


def _with_catches(ensemble: Ensemble) -> Ensemble:
    """A stock whose catch is not known has its TAC in units of its unfished biomass."""
    return replace(ensemble, capacity=np.where(ensemble.capacity > 0, ensemble.capacity, 1.0))


def from_status(bundle: Bundle, case: Case, settings: Settings, noise: Noise) -> ProductionModel:
    """
    The effort is the one that `advise` recommends. A harvest rule has one limit and one target a
    stock, in B/B0, so here each stock keeps to one production curve.
    """
    advised = draw_assessed(bundle, case, settings)
    decision = recommend_assessed(advised, settings)
    unheard = replace(case, warnings=[], notes=[])
    assessed = draw_assessed(bundle, unheard, settings, central_curves=True)
    case.remark("operating_model_from_status")
    draws, today = assessed.draws, assessed.status.today
    curves = PellaTomlinson(shape_for(today["msy_depletion"]))
    targets = draws.depletion(decision.effort).mean(axis=1)
    efforts, order = np.array([decision.effort]), np.argsort(case.indices)
    if assessed.by_fleet is not None:
        efforts = allocate(advised, settings, decision.effort).best(settings.seed)
        targets = assessed.by_fleet.equilibrium(efforts[:, None]).mean(axis=1)
        draws = replace(draws, ensemble=assessed.by_fleet)
    model = mixed_model(case, draws, decision, curves, today["limit"], targets, noise)
    # As in the advice, a stock whose F is only a guess cannot stop a fleet.
    known = ~assessed.status.inferred["current_f_fmsy"][order]
    spec = replace(model.spec, has_tac=known if known.any() else None)
    if case.sheet.fleets is not None:
        spec = replace(spec, fleets=case.sheet.fleets.names)
    return replace(
        model,
        spec=spec,
        membership=np.eye(efforts.size),
        steered=np.ones(efforts.size, dtype=bool),
        recommended=efforts,
    )
