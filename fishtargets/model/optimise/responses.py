"""How the catch rates and prices of a fishery's own model respond, measured from today's."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Floats, median
from fishtargets.base.cells import Cell
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import catch, stock_revenue

# The `elasticity` and `flexibility` that are given: a row a stock, and equally likely columns.
Responses = Mapping[str, Floats]
_STRATA = (np.arange(1000) + 0.5) / 1000


def spread_over(name: str, stocks: Sequence[str], own: Sequence[Cell], shared: Cell) -> Floats:
    """
    Values that cover each stock's cell evenly, or NaN if it has none. Stocks with the `shared` cell
    move together. The order of the rest follows from their names, not from their rows.
    """
    rows = np.full((len(stocks), _STRATA.size), np.nan)
    for row, (stock, cell) in enumerate(zip(stocks, own, strict=True)):
        if terms := cell or shared:
            chances = np.repeat(np.cumsum([0, *(term.weight for term in terms)]), 2)[1:-1]
            ends = [end for term in terms for end in (term.low, term.high)]
            order = np.random.default_rng(zlib.crc32(f"{name} {stock if cell else ''}".encode()))
            rows[row] = order.permutation(np.interp(_STRATA, chances, ends))
    return rows


def responding(fishery: Ensemble, responses: Responses) -> Ensemble:
    """At the middle of each range, with its catchabilities and prices taken to be today's."""
    if not responses:
        return fishery
    middle = {name: median(values)[:, None] for name, values in responses.items()}
    today = fishery.f_multiple(fishery.effort)
    return replace(
        fishery,
        elasticity=middle.get("elasticity"),
        flexibility=middle.get("flexibility"),
        base_depletion=fishery.depletion,
        base_multiple=np.where(today > 0, today, 1),
    )


def unresponsive(fishery: Ensemble) -> Ensemble:
    """With today's catchabilities and prices, whatever happens to the stocks."""
    return replace(fishery, elasticity=None, flexibility=None)


def gain_from_prices(fishery: Ensemble, effort: Floats) -> float | None:
    """
    The part of the long-run gain over today's effort that comes from changes in price.

    A change in revenue is p dL + L dp. With a flexibility f, L dp is f / (1 + f) of it however
    landings move. Each stock is valued at today's mix of métiers, before any bycatch cost.
    """
    if (flexibility := fishery.flexibility) is None:
        return None
    today, costs = fishery.effort, 0 if fishery.bycatch_cost is None else fishery.bycatch_cost
    selling = replace(unresponsive(fishery), earning=fishery.earning + costs)
    revenue = stock_revenue(selling, today, fishery.depletion, net=True)
    landed = np.maximum(catch(fishery, today, fishery.depletion), 1e-300)
    before, after = (
        (catch(fishery, each, fishery.equilibrium(each)) / landed) ** (1 + flexibility)
        for each in (today, effort)
    )
    return float((revenue * (after - before) * flexibility / (1 + flexibility)).sum())
