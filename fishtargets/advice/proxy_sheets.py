"""The adviser's sheet that describes a fishery whose own model is known."""

from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import (
    catch,
    other_revenue_rate,
    stock_revenue,
)
from fishtargets.surrogates.levels import Levels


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


def one_effort_sheet(fishery: Ensemble, effort: Floats) -> pd.DataFrame:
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


def status_sheet(fishery: Ensemble) -> pd.DataFrame:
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


def realistic_sheet(fishery: Ensemble, effort: Floats, *, today: bool) -> pd.DataFrame:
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


def lookup_sheet(fishery: Ensemble, effort: Floats, shares: Floats, levels: Levels) -> pd.DataFrame:
    """
    For a bundle of generic fisheries. The mean catchability counts as average, as units differ.

    That gives the fishery the bundle's own costs, whatever its real ones are.
    """
    mortality = fishery.catchability @ effort
    middle = np.mean(levels.edges["catchability"])
    relative = np.minimum(middle * mortality / mortality.mean(), 2 * middle)
    return _sheet(fishery, **_biology(fishery, relative), revenue_share=shares)
