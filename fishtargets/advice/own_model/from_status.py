"""A fishery's own model, from the stocks and fleets that `advise` takes."""

from dataclasses import replace

import numpy as np

from fishtargets.advice.status.draws import draw_assessed, read_assessed_case
from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import median
from fishtargets.base.errors import refuse
from fishtargets.base.notices import code_of
from fishtargets.base.sheet import Sheet
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.responses import Responses, responding
from fishtargets.surrogates.bundle import Bundle

UNLISTED = "unlisted fleets"
# A fishery is solved from the sheet's figures as they are, with no year between.
_OF_THE_INTERIM = ("catch_of_other_biomass", "years_stale", "tac_taken", "tac_far_above_catch")


def from_status(
    bundle: Bundle, sheet: Sheet, settings: Settings, change: tuple[float | None, float | None]
) -> tuple[Ensemble, list[str], list[str], Responses]:
    """
    The fishery, warnings, notes, and the draws of how its catch rates and prices respond.

    Effort is a multiple of today's, and `change` the most it may fall and rise.
    """
    refuse(sheet.status_problems)
    case = read_assessed_case(replace(sheet, history=()), np.arange(len(sheet)), None, settings)
    case.warn("history_not_solved", sheet.has_history[case.indices])
    assessed = draw_assessed(bundle, case, settings, central_curves=True)
    case.warn(
        "own_curves_unused",
        ~assessed.status.inferred["msy_depletion"],
        model=settings.model.name.title(),
    )
    case.remark("solved_from_status")
    fishery, (fall, rise) = _central_fishery(assessed, settings.model), change
    free = np.array(fishery.metiers) != UNLISTED
    fishery = replace(
        fishery,
        min_effort=np.where(free, 0 if fall is None else 1 - fall, 1.0),
        max_effort=np.where(free, np.inf if rise is None else 1 + rise, 1.0),
    )
    responses = {
        name: values[np.argsort(case.indices)]
        for name in ("elasticity", "flexibility")
        if (values := getattr(assessed.by_fleet, name)) is not None
    }
    warnings, notes = (
        [said for said in own if code_of(said) not in _OF_THE_INTERIM]
        for own in ([*sheet.warnings, *case.warnings], [*sheet.notes, *case.notes])
    )
    return responding(fishery, responses), warnings, notes, responses


def _central_fishery(assessed: AssessedFishery, model: GrowthModel) -> Ensemble:
    case, today, ensemble = assessed.case, assessed.status.today, assessed.by_fleet
    fleets = case.sheet.fleets
    assert ensemble is not None
    assert fleets is not None
    order, money = np.argsort(case.indices), fleets.revenue.sum()
    if (stated := case.given("net_revenue_share")).any():
        kept = np.mean(case.bounds("net_revenue_share"), axis=0)
        money *= assessed.draws.weights @ np.where(stated, kept, kept[stated].mean())
    f_msy = median(assessed.status.f_msy)
    f, depletion = today["current_f_fmsy"] * f_msy, today["current_ratio"] * model.msy_depletion
    caught = (today["catch"] > 0) & (f > 0)
    biomass = np.where(caught, today["catch"] / np.maximum(f, 1e-300), 1.0)
    shares, names = ensemble.fleet_vulnerability, fleets.names
    net, kept = (v.mean(axis=1)[:, None] for v in (assessed.revenue.net, assessed.revenue.kept))
    # A bycatch cost is held as a multiple of what is left after it, so that must not be zero.
    net = np.where(net == 0, 1e-9 * kept, net)
    charged = np.divide(kept - net, net, out=np.zeros(net.shape), where=net != 0)
    earned = money * net * ensemble.fleet_earning
    value = earned / np.where(shares > 0, shares * np.maximum(f * biomass, 1e-300)[:, None], 1)
    cost = money * ensemble.cost.mean(axis=1)
    if ensemble.unlisted is not None and ensemble.unlisted.any():
        shares, names = np.hstack([shares, ensemble.unlisted]), (*names, UNLISTED)
        value, cost = np.pad(value, ((0, 0), (0, 1))), np.append(cost, 0)
    none, ones = np.zeros(len(names)), np.ones(len(names))
    fishery = Ensemble.in_own_units(
        model,
        stocks=tuple(case.stocks[row] for row in order),
        growth=(f_msy / model.msy_pressure)[order],
        capacity=(biomass / depletion)[order],
        price=value[order],
        biomass=biomass[order],
        limit=np.minimum(today["limit_ratio"] * model.msy_depletion, 0.99)[order]
        * assessed.within_reach[order],
        metiers=names,
        fleets=names,
        effort=ones,
        min_effort=none,
        max_effort=ones,
        cost=cost,
        fuel_cost=none,
        net_share=ones,
        other_rate=none,
        other_decline=none,
        steady_earning=none,
        catchability=(shares * f[:, None])[order],
    )
    return replace(fishery, bycatch_cost=fishery.earning * charged[order])
