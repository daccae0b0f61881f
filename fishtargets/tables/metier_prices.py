"""What a métier's catch is worth: its own prices, its discards, and stocks with no dynamics."""

from collections.abc import Mapping

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.notices import notice
from fishtargets.tables.reading.numbers import Rows

# The stock and the métier of each row of catchabilities.
Places = tuple[Integers, Integers]


def prices(
    stocks: Rows, pairs: Rows, places: Places, metiers: int, modelled: Flags
) -> tuple[Floats, Floats]:
    """Each stock's price, and by stock and métier what a tonne that is caught brings over that."""
    stock, metier = places
    landed = 1 - pairs.filled("discard_share", stocks.filled("discard_share", 0)[stock])
    with np.errstate(divide="ignore", invalid="ignore"):
        implied = pairs["revenue"] / (pairs["catch"] * landed)
    own = pairs.filled("price", np.where(np.isfinite(implied), implied, stocks["price"][stock]))
    caught = (pairs["catchability"] > 0) | (pairs["catch"] > 0)
    unpriced = np.isnan(own) & caught & (modelled[stock] | ~pairs.given("revenue"))
    unpriced &= modelled[stock] | ~stocks.given("revenue")[stock]
    lacking = np.isin(np.arange(len(stocks)), stock[unpriced])
    stocks.fault(lacking, "price", "a value is needed, here or for each métier that catches it")
    stocks.table.warn(stocks.given("revenue") & modelled, "revenue", "revenue_of_modelled_stock")
    highest = np.zeros(len(stocks))
    np.fmax.at(highest, stock, own)
    price = np.where(stocks["price"] > 0, stocks["price"], highest)
    factor = np.ones((len(stocks), metiers))
    factor[stock, metier] = landed * np.nan_to_num(own) / np.where(price > 0, price, 1)[stock]
    return price, factor


def steady_revenue(
    tables: Mapping[str, Rows], places: Places, steady: Flags, value: Floats
) -> Floats:
    """
    What a unit of each métier's effort earns from the `steady` stocks, whose catch follows effort.

    `value` is that of a tonne caught, by stock and métier. A stock's own revenue is shared as its
    catch is, or else as effort is.
    """
    (stocks, metiers, pairs), (stock, metier) = tables.values(), places
    effort, rates = metiers["effort"], np.zeros(value.shape)
    own = steady[stock] & (stock >= 0) & (metier >= 0)
    per_effort = 1 / np.where(effort > 0, effort, np.nan)[metier]
    catch = pairs.filled("catch", pairs["catchability"] * stocks["biomass"][stock] / per_effort)
    rate = np.where(
        pairs.given("catch"), catch * per_effort, pairs["catchability"] * stocks["biomass"][stock]
    )
    earned = np.where(
        pairs.given("revenue"), pairs["revenue"] * per_effort, rate * value[stock, metier]
    )
    earned[(pairs["catch"] == 0) | (pairs["catchability"] == 0)] = 0
    pairs.fault(
        own & np.isnan(earned),
        "catch",
        "a stock with no growth needs its catch or revenue here, and the métier's effort",
    )
    rates[stock[own], metier[own]] = np.nan_to_num(earned[own])
    for row in np.flatnonzero(steady & stocks.given("revenue") & ~rates.any(axis=1)):
        mine, shares = own & (stock == row), np.zeros(effort.size)
        shares[metier[mine]] = np.nan_to_num(catch[mine])
        shares = shares if shares.any() else effort
        metiers.fault(
            (shares != 0) & ~(effort > 0), "effort", "a stock's revenue needs today's effort"
        )
        rates[row] = (
            stocks["revenue"][row] * shares / shares.sum() / np.where(effort > 0, effort, 1)
        )
    names, earns = np.array(stocks.labels("stock")), rates.any(axis=1)
    if (steady & earns).any():
        stocks.table.warnings.append(notice("no_dynamics", stocks=names[steady & earns].tolist()))
    if (idle := steady & ~earns).any():
        said = notice("no_dynamics_no_catch", stocks=names[idle].tolist(), table=pairs.table.source)
        stocks.table.warnings.append(said)
    total: Floats = rates.sum(axis=0)
    return total
