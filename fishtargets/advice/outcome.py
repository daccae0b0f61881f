"""The figures that every method of advising on a whole fishery reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishtargets.advice.indicator_stocks import IndicatorStocks
from fishtargets.advice.proposals import check_proposal
from fishtargets.advice.results import Curve, FisheryAdvice
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Floats, interval
from fishtargets.model.optimise.one_effort import Decision, Draws
from fishtargets.networks.distribution import BINS, bin_of


@dataclass(frozen=True)
class Outcome:
    """`stocks` and `probabilities` have an entry for each stock, in the order of the case.

    So have the `paths`, with a column a year. `by_fleet` has the tables of any fleets.
    """

    fishery: FisheryAdvice
    stocks: dict[str, Any]
    probabilities: Floats
    paths: dict[str, Floats] | None = None
    by_fleet: dict[str, Any] = field(default_factory=dict)


def fishery_figures(
    case: Case, draws: Draws, decision: Decision, managed: IndicatorStocks, safety: float
) -> dict[str, Any]:
    """The fields of `FisheryAdvice` that every method finds the same way."""
    today = float(draws.profit(1.0).mean()) if case.knows_today else 0.0
    fished = draws.optimum > 0
    costs = (draws.ensemble.cost[0] * draws.optimum)[fished]
    return {
        "fishery": case.name,
        "draws": draws.count,
        "effort": decision.effort * draws.unit,
        "best_effort": decision.best * draws.unit,
        "good_effort_lower": decision.good_from * draws.unit,
        "good_effort_upper": decision.good_to * draws.unit,
        "effort_change": decision.effort - 1 if case.knows_today else None,
        "profit_change": decision.profit / today - 1
        if today > 1e-6 * decision.best_profit
        else None,
        "optimum_cost_share": float(np.mean(costs / (costs + draws.profit(draws.optimum)[fished]))),
        "current_cost_share": sum(term.weight * (term.low + term.high) / 2 for term in case.cost)
        if case.cost_from == "current_cost_share"
        else None,
        "safety": safety,
        "p_safe": decision.chance_safe(decision.effort),
        "p_safe_at_best": decision.chance_safe(decision.best),
        "binding_stock": None if decision.binding is None else case.stocks[decision.binding],
        "limit_cost": decision.limit_cost,
        "manage": [case.stocks[row] for row in managed.rows],
        "managed_profit_share": managed.profit_share,
        "managed_p_safe": managed.p_safe,
        "proposal": check_proposal(draws, decision, case),
        "curve": _curve(draws, decision),
    }


def binned(depletions: Floats) -> Floats:
    """Each stock's draws as chances over the bins of a lookup."""
    stocks, count = depletions.shape
    cells = (np.arange(stocks)[:, None] * BINS + bin_of(depletions)).ravel()
    chances: Floats = np.bincount(cells, minlength=stocks * BINS).reshape(-1, BINS) / count
    return chances


def _curve(draws: Draws, decision: Decision) -> Curve:
    profits = decision.profits / decision.best_profit
    lower, upper = interval(profits)
    return Curve(
        effort=(decision.grid * draws.unit).tolist(),
        profit=profits.mean(axis=1).tolist(),
        profit_lower=lower.tolist(),
        profit_upper=upper.tolist(),
        p_safe=(decision.grid[:, None] <= decision.safe_until).mean(axis=1).tolist(),
    )
