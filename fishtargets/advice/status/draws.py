"""
A fishery out of equilibrium, as an ensemble.

Effort is a multiple of today's, and money is in units of today's net revenue. So a stock with
revenue share s and depletion D would earn s / D if it were unfished, and cost is the cost share.
"""

from dataclasses import replace

import numpy as np

from fishtargets.advice.status.fishery import PATH_DRAWS, AssessedFishery
from fishtargets.advice.status.interim import years_on
from fishtargets.advice.status.productivity import (
    FEWEST_YEARS,
    has_enough,
    own_productivity,
    past_years,
    with_own_growth,
)
from fishtargets.assessment.case import Case, excess_shares, repeated_stocks, set_costs, sorted_case
from fishtargets.assessment.cell_draws import CellDraws, varies
from fishtargets.assessment.revenue import Revenue, draw_revenue
from fishtargets.assessment.settings import Settings
from fishtargets.assessment.status import Status, draw_status
from fishtargets.assessment.timing import Timing, read_timing
from fishtargets.assessment.trends import yearly_growth
from fishtargets.base.arrays import Flags, Floats, Integers, median
from fishtargets.base.cells import describe
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import bad_input, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Fleets, Sheet
from fishtargets.base.vocabulary import COST_SHARES
from fishtargets.base.wording import name_some
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.optimise.each_draw import best_efforts, cost_for_share_at_optimum
from fishtargets.model.optimise.one_effort import Draws
from fishtargets.model.profit import total_profit
from fishtargets.surrogates.bundle import Bundle

# A production curve is not an age-structured stock. These are log sds, on what a stock earns in
# the long run and on how hard an F presses on it. They were set in `studies/robustness`.
_EARNING_LOG_SD, _PRESSURE_LOG_SD = 0.12, 0.12
# Enough for an exact forecast's catches to be those of the continuous curve.
_EXACT_STEPS_A_YEAR = 12
# Fox's curve grows without bound at low biomass. Here growth is at most this multiple of F_MSY.
_FASTEST_GROWTH = 4
# A stock under this B/B_MSY, whose F would let it grow this many times over, may never do so.
_COLLAPSED, _WINDFALL = 0.2, 5
# If its F/F_MSY is also under this, something other than fishing holds it down.
_LIGHT_FISHING = 0.5


def read_assessed_case(sheet: Sheet, rows: Integers, name: str | None, settings: Settings) -> Case:
    case = replace(sorted_case(sheet, rows, name), assessed=True)
    has_costs, fleets = settings.cost_shares or case.given(*COST_SHARES).any(), sheet.fleets
    if fleets is not None:
        lacking = [n for n, cell in zip(fleets.names, fleets.cost_shares, strict=True) if not cell]
        if not lacking:
            if settings.cost_shares:
                case.warn("fleets_have_own_costs")
            case.cost_from, case.cost = "current_cost_share", fleets.cost_shares[0]
            refuse(repeated_stocks(case))
            return case
        if not has_costs:
            raise bad_input(
                "needed",
                f"there is no current_cost_share for "
                f"{name_some(list(map(quote, lacking)))}. Give each fleet's, or one for the whole "
                "fishery with --current-cost-share",
                fleets.source,
                name="current_cost_share",
                fleets=lacking,
            )
        case.warnings.append(notice("fleets_without_costs", place=fleets.source, fleets=lacking))
    if not has_costs:
        raise bad_input(
            "no_cost_share",
            "the assessment method needs current_cost_share, which is effort costs over net "
            "revenue today. A range such as 0.6..0.9 will do",
        ).at(case.place())
    refuse([*repeated_stocks(case), *set_costs(case, settings.cost_shares), *excess_shares(case)])
    if case.given("catchability").any():
        case.warn("columns_not_used", method="assessment", columns=["catchability"])
    if "assum" in sheet.units.get(case.cost_from, ""):
        case.warn("cost_share_assumed", cost_share=describe(QUANTITIES[case.cost_from], case.cost))
    return case


def draw_assessed(
    bundle: Bundle, case: Case, settings: Settings, *, central_curves: bool = False
) -> AssessedFishery:
    """With `central_curves`, a shape or B_MSY that the sheet lacks takes its central value."""
    cells = CellDraws(bundle, case, settings.seed, settings.model.name)
    exact = settings.assessment.exact
    status = draw_status(cells, settings, central_curves or exact)
    revenue = draw_revenue(cells, status)
    doubtful = _doubtful_recovery(cells, status)
    if exact:
        case.warn("recovery_banked", doubtful)
        case.remark("exact_assessment")
        doubtful = np.zeros_like(doubtful)
    held_down = doubtful & (status.today["current_f_fmsy"] < _LIGHT_FISHING)
    case.warn("held_down", held_down)
    case.warn("recovery_not_banked", doubtful & ~held_down)

    timing = read_timing(cells, status, exact)
    ensemble, productivity = _stocks(cells, status, timing, held_down, settings)
    per_share = (
        cells.lognormal("earning", 0 if exact else _EARNING_LOG_SD) / ensemble.base_depletion
    )
    if status.unassessed:
        per_share = per_share * status.unassessed.beyond_credit
    ensemble = replace(
        ensemble,
        earning=revenue.net * per_share,
        bycatch_cost=(revenue.kept - revenue.net) * per_share
        if case.given("bycatch_cost").any()
        else None,
        earning_ceiling=np.where(doubtful[:, None], status.depletion, np.inf)
        if doubtful.any()
        else None,
    )
    fleets, by_fleet = case.sheet.fleets, None
    if fleets is not None:
        listed = np.minimum(fleets.shares_of(case.stocks)[0].sum(axis=1, keepdims=True), 1)
        listed[listed > 1 - 1e-9] = 1
        ensemble = replace(ensemble, fleet_vulnerability=listed, unlisted=1 - listed)
    ensemble = ensemble.with_a_column_a_draw()
    weights = revenue.shares.mean(axis=1)
    if case.cost_from == "optimum_cost_share":
        _check_share_at_optimum(case, ensemble, weights)
        ensemble = replace(ensemble, cost=cost_for_share_at_optimum(ensemble, weights))
        case.remark("cost_share_implied", share=np.median(ensemble.cost))
    if fleets is not None:
        at_risk = (ensemble.equilibrium(0.0) < status.limit[:, : ensemble.draws]).mean(axis=1)
        at_risk = (at_risk > 1 - settings.safety) & (listed[:, 0] < 1)
        case.warn("unlisted_fleets_alone_unsafe", at_risk & (listed[:, 0] > 0))
        case.warn("beyond_listed_fleets", at_risk & (listed[:, 0] == 0))
        by_fleet = _by_fleet(ensemble, fleets, cells, revenue)
        cost = by_fleet.cost.sum(axis=0, keepdims=True)
        ensemble = replace(ensemble, cost=cost).with_a_column_a_draw()
    # Where prices rise as landings fall, a trace of effort always pays.
    if total_profit(ensemble, 1e-9 if ensemble.flexibility is None else 0.01).mean() <= 0:
        raise bad_input(
            "no_profit",
            "no effort is expected to be profitable, as costs would exceed "
            "revenue even with the stocks unfished. Check the cost share and the stocks' status",
            case.place(),
        )
    if ensemble.elasticity is not None and ensemble.draws > 1:
        # Each equilibrium is now a search, so fewer draws and digits are kept.
        ensemble = ensemble.take_draws(slice(PATH_DRAWS))
        if by_fleet is None:
            ensemble = ensemble.in_single_precision()
        else:  # The search among fleets needs every digit, and must agree on what is safe.
            by_fleet = by_fleet.take_draws(slice(PATH_DRAWS))
    draws = Draws(
        ensemble=ensemble,
        listed=len(case.stocks),
        optimum=best_efforts(ensemble, weights),
        weights=weights,
        unit=1.0,
        uncertain=_uncertain_figures(case, status, revenue, ensemble),
        independent=True,
    )
    return AssessedFishery(
        case, status, revenue, draws, doubtful, held_down, timing, productivity, by_fleet
    )


def _stocks(
    cells: CellDraws, status: Status, timing: Timing, held_down: Flags, settings: Settings
) -> tuple[Ensemble, Floats]:
    """The ensemble, as yet with no earnings; and each stock's own productivity."""
    case, model, options = cells.case, status.model, settings.assessment
    pressure = status.f_fmsy * model.msy_pressure
    pressure = pressure * cells.lognormal("curve", 0 if options.exact else _PRESSURE_LOG_SD)
    ensemble = Ensemble.one_fleet(
        model,
        pressure,
        growth=status.f_msy / model.msy_pressure,
        depletion=status.depletion,
        earning=np.zeros((len(pressure), 1)),
        cost=cells.drawn(case.cost_from, [case.cost]),
        continuous=True,
        growth_cap=np.where(held_down[:, None], pressure, _FASTEST_GROWTH * model.msy_pressure),
    )
    biomass, f = past_years(case, timing)
    used = has_enough(biomass, f)
    if options.exact:
        case.remark("history_not_in_exact", used)
        ensemble, used = replace(ensemble, least_steps=_EXACT_STEPS_A_YEAR), used & False
    else:
        has_past = np.array([past is not None for past in case.histories])
        case.remark(
            "history_too_short", has_past & ~used & ~status.inferred["f"], years=FEWEST_YEARS
        )
        ensemble = with_own_growth(ensemble, biomass, f, trend=yearly_growth(case)[:, None])
    # A catch that is newer than the biomass was taken from what the stock has since become.
    fished = years_on(replace(ensemble, noise=None), timing.catch_after).depletion
    with np.errstate(divide="ignore", invalid="ignore"):
        # Whatever its unit, today's catch sets the scale of later ones.
        capacity = status.catch / (ensemble.growth * pressure * fished * timing.catch_then)
    elasticity, flexibility = (
        cells.own_or_shared(name, getattr(options, name))
        for name in ("stock_elasticity", "price_flexibility")
    )
    ensemble = replace(
        ensemble,
        capacity=np.where(status.catch == 0, 0, capacity),
        base_depletion=fished * timing.then,
        elasticity=np.nan_to_num(elasticity, nan=1) if np.any(abs(elasticity - 1) > 0) else None,
        flexibility=-np.nan_to_num(flexibility) if np.any(flexibility > 0) else None,
    )
    return ensemble, own_productivity(case, ensemble, used)


def _check_share_at_optimum(case: Case, ensemble: Ensemble, weights: Floats) -> None:
    """It is the elasticity of revenue to effort there, which falling prices hold down."""
    flexibility = ensemble.flexibility
    most = np.inf if flexibility is None else 1 + float(weights @ median(flexibility))
    if np.median(ensemble.cost) >= most:
        raise bad_input(
            "contradiction",
            f"with this price flexibility, the cost share at the optimum must be under {most:.0%}. "
            "Correct one of them, or give current_cost_share",
            case.place(),
            most=most,
        )


def _by_fleet(ensemble: Ensemble, fleets: Fleets, cells: CellDraws, revenue: Revenue) -> Ensemble:
    catch_shares, revenue_shares = fleets.shares_of(cells.case.stocks)
    own = cells.drawn("current_cost_share", list(fleets.cost_shares))
    cost_shares = np.where(np.isnan(own), ensemble.cost, own)
    return replace(
        ensemble,
        cost=cost_shares * (revenue_shares.T @ revenue.kept),
        effort=np.ones((len(own), 1)),
        fleet_vulnerability=catch_shares,
        fleet_earning=revenue_shares,
    ).with_a_column_a_draw()


def _doubtful_recovery(cells: CellDraws, status: Status) -> Flags:
    today = status.today
    model = PellaTomlinson(np.median(status.model.shape, axis=1))
    settled = model.depletion(today["current_f_fmsy"] * model.msy_pressure) / model.msy_depletion
    low = (today["current_ratio"] < _COLLAPSED) & (settled > _WINDFALL * today["current_ratio"])
    doubtful: Flags = low & ~status.inferred["f"] & ~cells.yes("recovering")
    return doubtful


def _uncertain_figures(
    case: Case, status: Status, revenue: Revenue, ensemble: Ensemble
) -> dict[tuple[int | None, str], Floats]:
    """The draws of each figure that could be measured, by row (None for the fishery) and name."""
    if ensemble.draws == 1:
        return {}
    figures: dict[str, tuple[Floats, Flags | bool]] = {
        "status": (status.f_fmsy, True),
        "msy_depletion": (status.model.shape, True),
        "b_msy": (status.unfished * status.model.msy_depletion, status.inferred["b_msy"]),
        "revenue_share": (
            revenue.shares,
            revenue.inferred | (np.subtract(*case.bounds("revenue_share")) < 0),
        ),
    }
    found: dict[tuple[int | None, str], Floats] = {
        (row, name): values[row, : ensemble.draws]
        for name, (values, open_to_doubt) in figures.items()
        for row in np.flatnonzero(varies(values) & open_to_doubt).tolist()
    }
    return found | ({(None, case.cost_from): ensemble.cost[0]} if varies(ensemble.cost)[0] else {})
