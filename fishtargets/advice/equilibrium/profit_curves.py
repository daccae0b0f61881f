"""Each draw's profit curve, from whichever costs and state the sheet gives."""

from dataclasses import dataclass

import numpy as np

from fishtargets.advice.equilibrium import effort_from_cost_share as anchor
from fishtargets.advice.equilibrium.feasibility import profitable_draws
from fishtargets.advice.equilibrium.sample import Sample
from fishtargets.advice.equilibrium.states import State, StateFinder
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Floats, normalised
from fishtargets.base.cells import is_numeric
from fishtargets.base.notices import notice
from fishtargets.generator.optimum import best_effort
from fishtargets.model.growth import GrowthModel
from fishtargets.surrogates.cell_draws import DRAWS

_SHARES_AGREE = 0.02


@dataclass(frozen=True)
class ProfitCurves:
    """Profit curves before bycatch costs. `tonnes` is what a unit of effort kills when unfished."""

    earning: Floats
    vulnerability: Floats
    cost: Floats
    tonnes: Floats
    effort_scale: Floats


def profit_curves(
    model: GrowthModel, case: Case, sample: Sample, random: np.random.Generator
) -> tuple[ProfitCurves, Floats | None]:
    """The curves, and the effort that the sheet says is their optimum, if it says so."""
    cost_share = sample.cost
    if case.cost_from == "cost":
        own = _in_own_units(sample)
        optimum = best_effort(model, own.earning, own.vulnerability, own.cost)
        cost_share = _explain_costs(model, case, sample, own, optimum)
        if not case.knows_today and (case.all_numbers or not sample.has_share.any()):
            return own, None

    finder = StateFinder(model, case, sample, random)
    if not case.knows_today:
        state = finder.optimum(cost_share)
        return _from_state(model, case, sample, state, cost_share), np.ones(DRAWS)
    state = finder.today()
    if case.all_numbers:
        vulnerability = state.pressure[: len(case.stocks)]
        tonnes = sample.values["capacity"] * sample.values["growth"] * vulnerability
        earning = sample.values["net_revenue_share"] * sample.sale_price * tonnes
        return ProfitCurves(
            earning, vulnerability, sample.cost * state.effort, tonnes, state.effort
        ), None
    curves = _from_state(model, case, sample, state, cost_share)
    if case.cost_from == "current_cost_share":
        return curves, None

    def rates(effort: Floats) -> Floats:
        return curves.earning * model.depletion(curves.vulnerability * effort)

    def excess(effort: Floats) -> Floats:
        shares = normalised(rates(effort))
        return anchor.elasticity(model, shares, curves.vulnerability * effort) - cost_share

    optimum = anchor.effort_by_search(model, excess, curves.vulnerability, cost_share)
    cost = cost_share * rates(optimum).sum(axis=0)
    case.remark("cost_share_implied", share=np.median(np.nan_to_num(cost)))
    return ProfitCurves(
        curves.earning, curves.vulnerability, cost, curves.tonnes, state.effort
    ), optimum


def _in_own_units(sample: Sample) -> ProfitCurves:
    values = sample.values
    tonnes = values["catchability"] * values["capacity"]
    earning = values["net_revenue_share"] * sample.sale_price * tonnes
    vulnerability = values["catchability"] / values["growth"]
    return ProfitCurves(earning, vulnerability, sample.cost, tonnes, np.ones(DRAWS))


def _explain_costs(
    model: GrowthModel, case: Case, sample: Sample, own: ProfitCurves, optimum: Floats
) -> Floats:
    """The cost share at the optimum that the cost column implies, which the user is told."""
    fished = np.flatnonzero(profitable_draws(case, optimum, np.ones(DRAWS, dtype=bool), quiet=True))
    rates = own.earning * model.depletion(own.vulnerability * optimum)
    cost_share: Floats = np.resize((own.cost / rates.sum(axis=0))[fished], DRAWS)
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
) -> ProfitCurves:
    """In units of the state's effort and its net revenue."""
    shares = state.rates * model.depletion(state.pressure)
    net_total = np.einsum("sd,sd->d", shares, state.net)
    tonnes = np.zeros((len(case.stocks), DRAWS))
    if sample.values["bycatch_cost"].any():
        tonnes = np.nan_to_num(
            _tonnes_for_revenue(model, case, sample, state) / net_total, posinf=0
        )
    return ProfitCurves(
        state.rates * state.net / net_total, state.pressure, cost_share, tonnes, state.effort
    )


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
