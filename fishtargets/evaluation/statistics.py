"""Performance statistics over time, the first axis. All are finite, even for a collapsed stock."""

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.model.profit import present_value

DISCOUNT_RATE = 0.05


def mean_where(values: Floats | Flags, counted: Flags) -> Floats:
    """Zero where nothing counts."""
    mean: Floats = np.where(counted, values, 0).sum(axis=0) / np.maximum(counted.sum(axis=0), 1)
    return mean


def geometric_mean(values: Floats) -> Floats:
    """
    Of the values above zero, or zero if there are none.

    >>> geometric_mean(np.array([[1.0, 0], [4, 0], [0, 0]]))
    array([2., 0.])
    """
    positive = values > 0
    logs = np.log(np.where(positive, values, 1))
    return np.where(positive.any(axis=0), np.exp(mean_where(logs, positive)), 0)


def mean_change(values: Floats) -> Floats:
    """
    The sum of the changes over the sum of the levels that they lead to, or from if that is more.

    >>> mean_change(np.array([[100.0], [1], [100], [100], [99]])).round(2)
    array([0.66])
    """
    levels = np.maximum(values[1:].sum(axis=0), values[:-1].sum(axis=0))
    change: Floats = abs(np.diff(values, axis=0)).sum(axis=0) / np.maximum(levels, 1e-300)
    return change


def fishery_profit(records: Arrays) -> Floats:
    """Of the fleets that are steered, and of any that are not."""
    return np.asarray(
        sum(records[k].sum(axis=1) for k in ("profit", "fixed_profit") if k in records)
    )


def summarise_years(spec: FisherySpec, records: Arrays) -> tuple[Arrays, Arrays]:
    """For models with yearly steps and records of depletion and catch by stock, profit by fleet."""
    depletion, profit = records["depletion"], fishery_profit(records)
    effort = np.broadcast_to(records["effort"], profit.shape)
    above = (depletion - spec.limits[:, None]).min(axis=1)
    yearly = {
        "depletion": spec.weights @ depletion,
        "lowest_depletion": depletion.min(axis=1),
        "above_limit": above,
        "profit": profit,
        "effort": effort,
    }
    late = slice(-max(len(profit) // 4, 1), None)
    statistics = {
        "depletion": yearly["depletion"].mean(axis=0),
        "lowest_depletion": depletion.min(axis=(0, 1)),
        "safety": (above >= 0).mean(axis=0),
        "late_safety": (above[late] >= 0).mean(axis=0),
        "profit": profit.mean(axis=0),
        "late_profit": profit[late].mean(axis=0),
        "present_value": present_value(profit, DISCOUNT_RATE),
        "yearly_effort_change": mean_change(effort),
        "shutdown": (effort == 0).mean(axis=0),
    }
    if "catch" in records:
        yearly["catch"] = catch = records["catch"].sum(axis=1)
        statistics |= {"catch": catch.mean(axis=0), "catch_change": mean_change(catch)}
    if "discarded" in records:
        statistics["over_quota_discards"] = records["discarded"].mean(axis=0)
    by_name = [(key, spec.stocks) for key in ("depletion", "biomass", "f_fmsy") if key in records]
    several = len(spec.fleets) > 1 or "fixed_profit" in records
    for key, names in [*by_name, ("profit", spec.fleets if several else ())]:
        yearly |= {f"{key}_{name}": records[key][:, row] for row, name in enumerate(names)}
    for row, name in enumerate(spec.fixed_fleets):
        yearly[f"profit_{name}"] = records["fixed_profit"][:, row]
    return yearly, statistics
