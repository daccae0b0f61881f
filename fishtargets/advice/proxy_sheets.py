"""The adviser's sheet that describes a fishery whose own model is known."""

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.model.fishery import Fishery
from fishtargets.surrogates.levels import Levels


def _cost(fishery: Fishery, effort: Floats) -> float:
    """Of this effort, with what other species earn as a rebate."""
    rate, decline = fishery.other_earning
    return max(float(effort @ (fishery.net_cost - np.maximum(rate - decline * effort, 0))), 0.0)


def one_effort_sheet(fishery: Fishery, effort: Floats) -> pd.DataFrame:
    """For the fishery method: the métiers in this mix as one effort."""
    mortality = fishery.catchability @ effort
    net_price = fishery.earning @ effort / np.maximum(mortality * fishery.capacity, 1e-100)
    return pd.DataFrame(
        {
            "stock": fishery.stocks,
            "growth": map(repr, fishery.growth.tolist()),
            "capacity": map(repr, fishery.capacity.tolist()),
            "catchability": map(repr, mortality.tolist()),
            "price": net_price,
            "cost": repr(_cost(fishery, effort)),
            "net_revenue_share": 1.0,
            "limit": fishery.limit,
        }
    )


def status_sheet(fishery: Fishery) -> pd.DataFrame:
    """For the assessment method: today's state, as an assessment and a survey would give it."""
    depletion, f_msy = (
        fishery.biomass / fishery.capacity,
        fishery.growth * fishery.model.msy_pressure,
    )
    revenue = depletion * (fishery.earning @ fishery.effort)
    return pd.DataFrame(
        {
            "stock": fishery.stocks,
            "current_depletion": depletion,
            "current_f_fmsy": fishery.catchability @ fishery.effort / f_msy,
            "f_msy": f_msy,
            "msy_depletion": fishery.model.msy_depletion,
            "revenue_share": revenue / revenue.sum(),
            "current_cost_share": _cost(fishery, fishery.effort) / revenue.sum(),
            "limit": fishery.limit,
        }
    )


def realistic_sheet(fishery: Fishery, effort: Floats, *, today: bool) -> pd.DataFrame:
    """
    For the realistic network and trees, which take the fishery as settled at this effort.

    If that is the optimum's, for want of today's, its depletion is left out: it is the answer.
    """
    settled, pressure = fishery.equilibrium(effort), fishery.vulnerability @ effort
    revenue = np.maximum(settled * (fishery.earning @ effort), 1e-100)
    shares, cost_share = revenue / revenue.sum(), _cost(fishery, effort) / revenue.sum()
    columns = {
        "stock": fishery.stocks,
        "relative_pressure": np.maximum(pressure / (shares @ pressure), 0.01),
        "revenue_share": shares,
        "limit": fishery.limit,
    }
    if not today:
        return pd.DataFrame(columns | {"optimum_cost_share": min(cost_share, 0.99)})
    state = {"current_cost_share": min(cost_share, 3), "fishery_depletion": float(shares @ settled)}
    return pd.DataFrame(columns | state)


def lookup_sheet(fishery: Fishery, effort: Floats, shares: Floats, levels: Levels) -> pd.DataFrame:
    """
    For a bundle of generic fisheries. The mean catchability counts as average, as units differ.

    That gives the fishery the bundle's own costs, whatever its real ones are.
    """
    mortality = fishery.catchability @ effort
    middle = np.mean(levels.edges["catchability"])
    relative = np.minimum(middle * mortality / mortality.mean(), 2 * middle)
    return pd.DataFrame(
        {
            "stock": fishery.stocks,
            "growth": map(repr, fishery.growth.tolist()),
            "capacity": map(repr, fishery.capacity.tolist()),
            "catchability": map(repr, relative.tolist()),
            "revenue_share": shares,
            "limit": fishery.limit,
        }
    )
