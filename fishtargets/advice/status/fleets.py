"""Each fleet's effort, who gains and loses by it, and what stops each fleet under quotas."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.advice.status.interim import multiples_at_f_msy
from fishtargets.advice.status.paths import next_catches
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Floats
from fishtargets.model.chokes import find_chokes
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.fleets import Allocation
from fishtargets.model.policies import (
    RebuildingPlan,
    approach,
    follow,
    plan_efforts,
    years_to_rebuild,
)
from fishtargets.model.profit import expected_fleet_profit, fleet_profit


@dataclass(frozen=True, eq=False)
class FleetPlan:
    """`effort` is the long-run one. `plan.efforts` has an axis of years, of fleets, and of 1."""

    allocation: Allocation
    effort: Floats
    forecast: Ensemble
    plan: RebuildingPlan


def allocate(
    assessed: AssessedFishery, settings: Settings, common: float, forecast: Ensemble | None = None
) -> Allocation:
    ensemble, options = assessed.by_fleet, settings.assessment
    assert ensemble is not None
    limits = assessed.limits_to_keep
    spread = options.spread if options.effort is None else 1.0
    found = Allocation.of(ensemble, limits, assessed.doubtful, common, spread, settings.safety)
    if not options.discount_rate or common == 0:
        return found
    forecast = forecast or assessed.forecast(ensemble, settings.seed)
    value = assessed.present_value(
        ensemble, forecast, options.discount_rate, found.lower / 1.5, found.upper * 1.5
    )
    return replace(found, objective=value.by_fleet)


def plan_fleets(
    assessed: AssessedFishery,
    settings: Settings,
    common: float,
    forecast: Ensemble,
    plan: RebuildingPlan,
) -> FleetPlan:
    """
    `forecast` is by fleet, and `plan` is for the `common` effort. While stocks rebuild, all the
    fleets' long-run efforts are cut by the same share.
    """
    allocation, options, weak = (
        allocate(assessed, settings, common, forecast),
        settings.assessment,
        assessed.to_rebuild,
    )
    effort = allocation.best(settings.seed)
    if (effort == common).all():
        efforts = plan.efforts[:, None, None] * np.ones((effort.size, 1))
        return FleetPlan(allocation, effort, forecast, replace(plan, efforts=efforts))
    shares = forecast.fleet_vulnerability
    # Along the mix, an effort of 1 leaves no weak stock's F above today's.
    listed = shares.sum(axis=1)
    caught = weak & (listed > 0)
    long_run = float((shares[caught] @ effort / listed[caught]).max(initial=0)) or common
    mix = (effort / long_run).astype(shares.dtype)
    along = replace(forecast, fleet_vulnerability=shares @ mix[:, None])
    plan = plan_efforts(along, weak, long_run, options.yearly_change, options.rebuild_years)
    goals = np.minimum(plan.efforts, long_run)[:, None] * effort / long_run
    efforts = np.transpose([approach(own, options.yearly_change) for own in goals.T])[..., None]
    years = plan.years.copy()
    if weak.any():
        years[weak] = years_to_rebuild(forecast.take_stocks(np.flatnonzero(weak)), efforts)
    held = None if plan.rebuilding_effort is None else plan.rebuilding_effort / long_run * common
    plan = replace(plan, efforts=efforts, years=years, rebuilding_effort=held)
    return FleetPlan(allocation, effort, forecast, plan)


class FleetFigures(NamedTuple):
    """`fishery` has fields of `FleetAdvice`, and `stocks` columns in the order of the case."""

    fishery: dict[str, Any]
    stocks: dict[str, Any]
    fleets: pd.DataFrame
    quotas: pd.DataFrame


def fleet_figures(assessed: AssessedFishery, found: FleetPlan, best_common: float) -> FleetFigures:
    """Profits are shares of a fleet's own net revenue today."""
    allocation, effort, case = found.allocation, found.effort, assessed.case
    assert case.sheet.fleets is not None
    today, first = np.ones_like(effort), found.plan.efforts[0]
    size = assessed.fleet_sizes(allocation.ensemble)
    fair = allocation.best_with_no_loser(effort)
    advised, unchanged = (expected_fleet_profit(allocation.ensemble, u)[0] for u in (effort, today))
    now, now_unchanged = (_next_profit(assessed, found, u) for u in (first, today[:, None]))
    fleets = pd.DataFrame(
        {
            "fleet": case.sheet.fleets.names,
            "revenue_share": size / size.sum(),
            "current_cost_share": allocation.ensemble.mean_cost[:, 0] / size,
            "effort": effort,
            "next_effort": first[:, 0],
            "profit_change": _change(advised / size, unchanged / size),
            "next_profit_change": _change(now / size, now_unchanged / size),
            "profit": advised / size,
            "profit_at_todays_effort": unchanged / size,
            "next_profit": now / size,
            "next_profit_at_todays_effort": now_unchanged / size,
            "effort_with_no_loser": np.nan if fair is None else fair,
        }
    )
    common, total = (allocation.profits(u).sum() for u in (allocation.common_efforts, effort))
    margins = allocation.margins(effort)
    failing = margins.argmin(axis=0)[margins.min(axis=0) < 1e-6]
    fishery = {
        "lowest_effort": allocation.lower,
        "highest_effort": allocation.upper,
        "p_safe": allocation.chance_safe(effort),
        "profit_change": advised.sum() / unchanged.sum() - 1
        if unchanged.sum() > 1e-6 * best_common
        else None,
        "gain_over_common_effort": total / common - 1 if common > 0 else None,
        "cost_of_no_loser": None
        if fair is None or total <= 0
        else max(1 - allocation.profits(fair).sum() / total, 0.0),
        "riskiest_stock": case.stocks[np.bincount(failing).argmax()] if failing.size else None,
    }
    stopped, stocks, quotas = _chokes(assessed, found)
    plain = {k: float(v) if isinstance(v, np.floating) else v for k, v in fishery.items()}
    return FleetFigures(plain, stocks, pd.concat([fleets, stopped], axis=1), quotas)


def _change(new: Floats, old: Floats) -> Floats:
    """NaN where there was no profit to change."""
    return new / np.where(old > 1e-6, old, np.nan) - 1


def _next_profit(assessed: AssessedFishery, found: FleetPlan, effort: Floats) -> Floats:
    ensemble = assessed.in_ordinary_years(found.forecast)
    during_year = next(follow(ensemble, effort[None])).fished
    profit: Floats = fleet_profit(ensemble, effort, during_year).mean(axis=1)
    return profit


def _chokes(
    assessed: AssessedFishery, found: FleetPlan
) -> tuple[pd.DataFrame, dict[str, Any], pd.DataFrame]:
    """By fleet, by stock and by both. Only a stock whose F is known can stop a fleet."""
    case, status, ensemble = assessed.case, assessed.status, found.allocation.ensemble
    assert case.sheet.fleets is not None
    shares, first = ensemble.fleet_vulnerability, found.plan.efforts[0]
    listed, multiple = shares.sum(axis=1), ensemble.f_multiple(first)[:, 0]
    at_f_msy = multiples_at_f_msy(found.forecast, status.today["current_f_fmsy"])
    limited = ~status.inferred["current_f_fmsy"]
    stock, fleet = np.nonzero(shares)
    pairs = pd.DataFrame(
        {"fleet": np.take(case.sheet.fleets.names, fleet), "stock": np.take(case.stocks, stock)}
    )
    by_fleet, by_stock = {}, {"unlisted_share": np.maximum(1 - listed, 0)}
    for prefix, whole, own in (
        ("", multiple, shares @ first[:, 0] / np.maximum(listed, 1e-300)),
        ("f_msy_", at_f_msy, at_f_msy),
    ):
        # Even with no fishing, there is a catch that each unit of effort would take.
        least = np.maximum(whole, 1e-6)
        rate = next_catches(assessed, found.forecast, least) / least
        catch = rate[stock] * shares[stock, fleet]
        quota = np.where(limited[stock], catch * own[stock], np.nan)
        fleets, stocks, both = find_chokes(pairs.assign(catch=catch, catch_limit=quota, effort=1.0))
        fleets = fleets.set_index("fleet").reindex(case.sheet.fleets.names)
        stocks = stocks.set_index("stock").reindex(case.stocks)
        by_fleet[f"{prefix}choke_stocks"] = fleets["choke_stocks"].to_numpy()
        by_fleet[f"{prefix}choke_effort"] = fleets["effort_share"].to_numpy()
        by_stock[f"{prefix}uncaught"] = np.where(limited, stocks["untaken"].fillna(0), np.nan)
        by_stock[f"{prefix}fleets_stopped"] = stocks["fleets_stopped"].fillna(0).to_numpy(int)
        if prefix:
            by_stock["f_msy_catch"] = np.where(limited, rate * whole, np.nan)
        else:
            pairs["catch_advice"] = catch * first[fleet, 0]
        pairs[f"{prefix}quota"], pairs[f"{prefix}uncaught"] = quota, both["untaken"].to_numpy()
    return (
        pd.DataFrame(by_fleet),
        by_stock,
        pairs.sort_values("fleet", kind="stable", ignore_index=True),
    )
