"""Proxy targets for a fishery whose own model is known, from the sheets that would describe it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.advice.results import SheetAdvice
from fishtargets.base.arrays import Floats
from fishtargets.base.cells import tidy
from fishtargets.base.columns import RESPONSES
from fishtargets.base.errors import InputError, bad_input, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.responses import unresponsive
from fishtargets.model.optimise.targets import revenue_shares
from fishtargets.model.profit import catch, other_revenue_rate, stock_revenue
from fishtargets.surrogates.levels import Levels

_NO_TARGETS = {"fishery": "no_fishery_proxy", "assessment": "no_status_proxy"}


def proxy_targets(
    advise: Callable[..., SheetAdvice],
    sheet: Sheet | None,
    levels: Levels | None,
    fishery: Ensemble,
    best: Floats,
) -> tuple[dict[str, Floats], list[str], list[str]]:
    """
    Depletions by method, from the adviser's `sheet` or else the model; warnings; and notes.

    `levels` are those of a bundle of generic fisheries, if the lookups are to use one.
    """
    own = zip(RESPONSES, (fishery.elasticity, fishery.flexibility), strict=True)
    responses = {name: abs(values[:, 0]) for name, values in own if values is not None}
    fishery = unresponsive(fishery)
    known = bool((fishery.pressure(fishery.effort)).sum() > 0)
    mix = fishery.effort[:, 0] if known else best
    common: dict[str, Any] = {"model": fishery.model.name}
    notes, whole = [], None
    if sheet is not None:
        common["limit"] = float(fishery.limit.min())
        whole = advise(sheet, **common)
        alone = whole if whole.method == "network" else advise(sheet, method="network", **common)
    elif levels is None:
        alone = advise(_realistic_sheet(fishery, mix, today=known), method="network", **common)
        notes.append(notice("proxy_inputs", mix="today's" if known else "the optimum's"))
    else:
        shares = revenue_shares(fishery, best)
        alone = advise(_lookup_sheet(fishery, mix, shares, levels), method="network", **common)
        notes.append(notice("generic_proxy_inputs"))
    scale, warnings = fishery.model.msy_depletion, list(whole.warnings) if whole else []

    def by_method(method: str, derived: Callable[[], Any], note: str) -> dict[str, Floats]:
        """From the adviser's sheet if it calls for this method, and otherwise from the model."""
        if whole is not None and whole.method == method:
            return {method: _in_order(fishery, sheet, whole, "target_depletion")}
        if method == "assessment" and not (known and fishery.knows_today):
            notes.append(notice("no_assessment_proxy"))
            return {}
        try:
            advice = advise(derived(), method=method, **common)
        except InputError as error:
            warnings.append(notice(_NO_TARGETS[method], error=str(error)))
            return {}
        notes.append(note)
        return {method: _in_order(fishery, sheet, advice, "target_depletion")}

    one_effort = notice("fishery_proxy_inputs", mix="today's" if known else "the optimum's")
    # A rule's ratio is to the B_MSY of the network's stocks, which may be far below this model's.
    rule, depletion, ratio = (
        _in_order(fishery, sheet, alone, name)
        for name in ("rule_ratio", "depletion_mean", "ratio_mean")
    )
    targets = {
        "network": _in_order(fishery, sheet, alone, "target_depletion"),
        "tree": rule * depletion / ratio,
        **by_method("fishery", lambda: _one_effort_sheet(fishery, mix), one_effort),
        "default": np.full(len(fishery.stocks), DEFAULT_RATIO * scale),
        **by_method(
            "assessment",
            lambda: _status_sheet(fishery).assign(**responses),
            notice("status_proxy_inputs"),
        ),
    }
    if responses:
        told = sheet is None or whole is None or whole.method != "assessment"
        told = told or (sheet is not None and all(sheet.given(name).any() for name in responses))
        unaware = [name for name in targets if name != "assessment" or not told]
        warnings.append(notice("proxies_unresponsive", methods=unaware, columns=list(responses)))
    # Misses are measured as shares of the target, so no target may be zero.
    floor = np.maximum(fishery.limit[:, 0], 0.01)
    return {name: np.maximum(values, floor) for name, values in targets.items()}, warnings, notes


def _in_order(fishery: Ensemble, sheet: Sheet | None, advice: SheetAdvice, column: str) -> Floats:
    values = dict(zip(map(tidy, advice.stocks["stock"]), advice.stocks[column], strict=True))
    source = "" if sheet is None else sheet.source
    refuse(
        problem("unknown_name", f"{source} has no row for {quote(name)}", file=source, stock=name)
        for name in fishery.stocks
        if tidy(name) not in values
    )
    if len(values) < len(advice.stocks):
        raise bad_input("repeated", "a stock is repeated. Give the rows of one fishery", source)
    return np.array([values[tidy(stock)] for stock in fishery.stocks])


def _cost(fishery: Ensemble, effort: Floats) -> float:
    """Of this effort, with what other species earn as a rebate."""
    rebate = fishery.net_share * other_revenue_rate(fishery, effort)
    return max(float(effort @ (fishery.cost - rebate)[:, 0]), 0.0)


def _sheet(fishery: Ensemble, **columns: Any) -> pd.DataFrame:
    """Arrays may be columns, as the ensemble's are."""
    flat = {k: v.ravel() if isinstance(v, np.ndarray) else v for k, v in columns.items()}
    return pd.DataFrame({"stock": fishery.stocks, **flat, "limit": fishery.limit[:, 0]})


def _biology(fishery: Ensemble, catchability: Floats) -> dict[str, list[str]]:
    """As text with a decimal point, since a whole number could be taken for a level."""
    values = {"growth": fishery.growth, "capacity": fishery.capacity, "catchability": catchability}
    return {name: list(map(repr, each.ravel().tolist())) for name, each in values.items()}


def _one_effort_sheet(fishery: Ensemble, effort: Floats) -> pd.DataFrame:
    """For the fishery method: the métiers in this mix as one effort."""
    unfished = np.ones_like(fishery.capacity)
    tonnes = np.maximum(catch(fishery, effort, unfished), 1e-100)
    return _sheet(
        fishery,
        **_biology(fishery, fishery.catchability @ effort),
        price=stock_revenue(fishery, effort, unfished, net=True) / tonnes,
        cost=repr(_cost(fishery, effort)),
        net_revenue_share=1.0,
    )


def _status_sheet(fishery: Ensemble) -> pd.DataFrame:
    """For the assessment method: today's state, as an assessment and a survey would give it."""
    model, today = fishery.model, fishery.effort[:, 0]
    revenue = stock_revenue(fishery, today, fishery.depletion, net=True)
    return _sheet(
        fishery,
        current_depletion=fishery.depletion,
        current_f_fmsy=fishery.pressure(today) / model.msy_pressure,
        f_msy=fishery.growth * model.msy_pressure,
        msy_depletion=model.msy_depletion,
        revenue_share=revenue / revenue.sum(),
        current_cost_share=_cost(fishery, today) / revenue.sum(),
    )


def _realistic_sheet(fishery: Ensemble, effort: Floats, *, today: bool) -> pd.DataFrame:
    """
    For the realistic network and trees, which take the fishery as settled at this effort.

    If that is the optimum's, for want of today's, its depletion is left out: it is the answer.
    """
    settled, pressure = fishery.equilibrium(effort)[:, 0], fishery.pressure(effort)[:, 0]
    revenue = np.maximum(stock_revenue(fishery, effort, net=True)[:, 0], 1e-100)
    shares, cost_share = revenue / revenue.sum(), _cost(fishery, effort) / revenue.sum()
    relative = np.maximum(pressure / (shares @ pressure), 0.01)
    sheet = _sheet(fishery, relative_pressure=relative, revenue_share=shares)
    if not today:
        return sheet.assign(optimum_cost_share=min(cost_share, 0.99))
    return sheet.assign(current_cost_share=min(cost_share, 3), fishery_depletion=shares @ settled)


def _lookup_sheet(
    fishery: Ensemble, effort: Floats, shares: Floats, levels: Levels
) -> pd.DataFrame:
    """
    For a bundle of generic fisheries. The mean catchability counts as average, as units differ.

    That gives the fishery the bundle's own costs, whatever its real ones are.
    """
    mortality = fishery.catchability @ effort
    middle = np.mean(levels.edges["catchability"])
    relative = np.minimum(middle * mortality / mortality.mean(), 2 * middle)
    return _sheet(fishery, **_biology(fishery, relative), revenue_share=shares)
