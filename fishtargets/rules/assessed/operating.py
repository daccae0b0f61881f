"""A sheet of stock status as an operating model, in which to test its targets."""

from dataclasses import replace

from fishtargets.dynamics.growth import PellaTomlinson, shape_for
from fishtargets.evaluation.mixed import MixedModel
from fishtargets.rules.assessed.advising import recommend_assessed
from fishtargets.rules.assessed.draws import draw_assessed
from fishtargets.rules.fishery.case import Case
from fishtargets.rules.fishery.operating import mixed_model
from fishtargets.rules.targets import Settings
from fishtargets.surrogates.bundle import Bundle


def from_status(bundle: Bundle, case: Case, settings: Settings, process_cv: float) -> MixedModel:
    """
    The effort is the one that `advise` recommends. A harvest rule has one limit and one target a
    stock, in B/B0, so here each stock keeps to one production curve.
    """
    decision = recommend_assessed(draw_assessed(bundle, case, settings), settings)[0]
    unheard = replace(case, warnings=[], notes=[])
    assessed = draw_assessed(bundle, unheard, settings, usual_curves=True)
    case.remark("operating_model_from_status")
    draws, today = assessed.draws, assessed.status.today
    curves = PellaTomlinson(shape_for(today["msy_depletion"]))
    targets = draws.depletion(decision.effort).mean(axis=1)
    return mixed_model(case, draws, decision, curves, today["limit"], targets, process_cv)
