"""An ensemble from whichever costs and state the sheet gives, if any fishery fits them."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from fishtargets.advice.equilibrium import effort_from_cost_share as anchor
from fishtargets.advice.equilibrium.sample import Sample
from fishtargets.advice.equilibrium.states import State, StateFinder
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats, normalised
from fishtargets.base.cells import is_numeric
from fishtargets.base.errors import bad_input
from fishtargets.base.notices import notice
from fishtargets.generator.optimum import best_effort
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.each_draw import confirmed_efforts
from fishtargets.model.profit import stock_values
from fishtargets.surrogates.cell_draws import DRAWS

_SHARES_AGREE = 0.02
# With fewer draws left than these, the sheet is impossible, or unlikely enough to say so.
_FEWEST_DRAWS, _FEW_DRAWS = 10, 150


class Calibration(NamedTuple):
    """
    The `ensemble` has no bycatch costs yet. A unit of its effort kills `tonnes` of each unfished
    stock, and is `effort_scale` in the unit of catchability. The sheet may state the `optimum`.
    """

    ensemble: Ensemble
    tonnes: Floats
    effort_scale: Floats
    optimum: Floats | None = None


def calibrate(
    model: GrowthModel, case: Case, sample: Sample, random: np.random.Generator
) -> Calibration:
    cost_share, values = sample.cost, sample.values
    if case.cost_from == "cost":
        vulnerability = values["catchability"] / values["growth"]
        tonnes = values["catchability"] * values["capacity"]
        own = _in_own_money(model, sample, vulnerability, tonnes, np.ones(DRAWS))
        cost_share = _explain_costs(case, sample, own.ensemble)
        if not case.knows_today and (case.all_numbers or not sample.has_share.any()):
            return own

    finder = StateFinder(model, case, sample, random)
    if not case.knows_today:
        state = finder.optimum(cost_share)
        return _from_state(model, case, sample, state, cost_share)._replace(optimum=np.ones(DRAWS))
    state = finder.today()
    if case.all_numbers:
        vulnerability = state.pressure[: len(case.stocks)]
        tonnes = values["capacity"] * values["growth"] * vulnerability
        return _in_own_money(model, sample, vulnerability, tonnes, state.effort)
    found = _from_state(model, case, sample, state, cost_share)
    if case.cost_from == "current_cost_share":
        return found
    curves = found.ensemble

    def excess(effort: Floats) -> Floats:
        shares = normalised(stock_values(curves, effort))
        return anchor.elasticity(model, shares, curves.vulnerability * effort) - cost_share

    optimum = anchor.effort_by_search(model, excess, curves.vulnerability, cost_share)
    cost = cost_share * stock_values(curves, optimum).sum(axis=0)
    case.remark("cost_share_implied", share=np.median(np.nan_to_num(cost)))
    return found._replace(ensemble=replace(curves, cost=cost[None]), optimum=optimum)


def _curves(model: GrowthModel, vulnerability: Floats, earning: Floats, cost: Floats) -> Ensemble:
    unfished = np.ones((len(earning), 1))
    return Ensemble.one_fleet(
        model, vulnerability, earning=earning, cost=cost[None], depletion=unfished
    )


def _in_own_money(
    model: GrowthModel, sample: Sample, vulnerability: Floats, tonnes: Floats, effort: Floats
) -> Calibration:
    """A unit of the ensemble's effort is this `effort`."""
    earning = sample.values["net_revenue_share"] * sample.sale_price * tonnes
    return Calibration(_curves(model, vulnerability, earning, sample.cost * effort), tonnes, effort)


def _explain_costs(case: Case, sample: Sample, own: Ensemble) -> Floats:
    """The cost share at the optimum that the cost column implies, which the user is told."""
    optimum = own_optimum(own)
    fished = np.flatnonzero(profitable_draws(case, optimum, np.ones(DRAWS, dtype=bool), quiet=True))
    rates = stock_values(own, optimum)
    cost_share: Floats = np.resize((own.cost[0] / rates.sum(axis=0))[fished], DRAWS)
    low, high = np.quantile(cost_share, [0.05, 0.95])
    span = f"{low:.0%}" if round(low, 2) == round(high, 2) else f"{low:.0%} to {high:.0%}"
    if not case.all_numbers:
        case.warnings.append(notice("generic_costs", place=case.place(), cost_share=span))
        return cost_share
    case.remark("cost_share_at_optimum", cost_share=span)
    if sample.has_share.any() and not case.knows_today:
        revenue = rates / sample.values["net_revenue_share"]
        gaps = (revenue / revenue.sum(axis=0) - sample.shares)[:, fished]
        apart = (gaps.min(axis=1) > _SHARES_AGREE) | (gaps.max(axis=1) < -_SHARES_AGREE)
        if apart.any():
            case.warnings.append(notice("shares_contradict_numbers", place=case.place(apart)))
    return cost_share


def _from_state(
    model: GrowthModel, case: Case, sample: Sample, state: State, cost_share: Floats
) -> Calibration:
    """In units of the state's effort and its net revenue."""
    shares = state.rates * model.depletion(state.pressure)
    net_total = np.einsum("sd,sd->d", shares, state.net)
    tonnes = np.zeros((len(case.stocks), DRAWS))
    if sample.values["bycatch_cost"].any():
        tonnes = np.nan_to_num(
            _tonnes_for_revenue(model, case, sample, state) / net_total, posinf=0
        )
    curves = _curves(model, state.pressure, state.rates * state.net / net_total, cost_share)
    return Calibration(curves, tonnes, state.effort)


def _tonnes_for_revenue(model: GrowthModel, case: Case, sample: Sample, state: State) -> Floats:
    """What the state's effort would kill of each unfished stock, for a unit of its revenue."""
    values, listed = sample.values, len(case.stocks)
    rates, depletion = state.rates[:listed], model.depletion(state.pressure[:listed])
    tonnes = values["catch"] / depletion
    if not case.given("revenue_share", "catch").any():
        tonnes = values["capacity"] * values["growth"] * state.pressure
    valued = np.array([is_numeric(cell) for cell in case.cells["price"]])[:, None] & (rates > 0)
    valued &= np.isfinite(tonnes)
    revenue = np.where(valued, tonnes * sample.sale_price, 0).sum(axis=0) / (rates * valued).sum(
        axis=0
    )
    return np.where(np.isfinite(tonnes / revenue), tonnes / revenue, rates / sample.sale_price)


def require_enough(case: Case, kept: Flags, fault: str) -> None:
    if kept.sum() < min(_FEWEST_DRAWS, kept.size):
        raise bad_input(
            "inputs_contradict", f"these inputs cannot hold together: {fault}", case.place()
        )
    if kept.sum() < min(_FEW_DRAWS, kept.size):
        case.warnings.append(
            notice("few_draws_fit", place=case.place(), draws=kept.sum(), fault=fault)
        )


def proportional_optimum(curves: Ensemble) -> Floats:
    """By the generator's fast path, which holds while revenue is proportional to biomass."""
    model = cast("GrowthModel", curves.model)
    return best_effort(model, curves.earning, curves.vulnerability, curves.cost[0])


def own_optimum(curves: Ensemble) -> Floats:
    """Each draw's most profitable effort."""
    return confirmed_efforts(curves, proportional_optimum(curves))


def warn_if_ambiguous(case: Case, curve: Ensemble, cost_share: float) -> None:
    """Where the optimum jumps between peaks, two different costs can have the same cost share."""
    costs = stock_values(curve, 0.0).sum() * np.geomspace(1e-4, 1, 2000, endpoint=False)
    tiled = replace(
        curve,
        earning=np.tile(curve.earning, costs.size),
        vulnerability=np.tile(curve.vulnerability, costs.size),
        cost=costs[None],
    )
    above = costs > cost_share * stock_values(tiled, own_optimum(tiled)).sum(axis=0)
    if np.count_nonzero(above[1:] & ~above[:-1]) > 1:
        case.warnings.append(notice("cost_share_ambiguous", place=case.place()))


def profitable_draws(case: Case, optimum: Floats, among: Flags, quiet: bool = False) -> Flags:
    profitable = optimum > 0
    share = profitable[among].mean()
    if share < _FEW_DRAWS / DRAWS:
        charged = case.given("bycatch_cost").any()
        bycatch = ", and that bycatch_cost is in the unit of price" if charged else ""
        raise bad_input(
            "no_profit",
            f"no effort is profitable{' in most draws' if share else ''}: costs "
            f"exceed net revenue even with the stocks unfished. Check {case.cost_from}{bycatch}",
            case.place(),
        )
    if share < 0.95 and not quiet:
        case.warnings.append(notice("some_draws_unprofitable", place=case.place(), share=1 - share))
    return profitable
