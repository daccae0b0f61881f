"""Today's revenue shares, and the cost of bycatch, from whichever money the sheet gives."""

from dataclasses import dataclass

import numpy as np

from fishtargets.assessment.cell_draws import CellDraws, first_known, known, only
from fishtargets.assessment.status import Status
from fishtargets.base.arrays import Flags, Floats, median, normalised
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import ROUNDING_UNDER
from fishtargets.generator.recipe import NET_REVENUE_SHARE

# How far a stock's price, and its revenue, may lie from those of the stocks beside it.
_PRICE_LOG_SD, _REVENUE_LOG_SD = 0.7, 1.0
# A price this many times another may be for a tonne where that is for a kilogram.
_ODD_PRICE = 200


@dataclass(frozen=True, eq=False)
class Revenue:
    """
    By stock and draw: `shares` of today's revenue, and `net` of crew, marketing and bycatch costs,
    in units of today's net revenue, and `kept` is that before any costs of bycatch. If `invented`,
    the sheet says nothing of what any stock earns.
    """

    shares: Floats
    net: Floats
    kept: Floats
    inferred: Flags
    invented: bool


def draw_revenue(cells: CellDraws, status: Status) -> Revenue:
    case, stated = cells.case, cells["revenue_share"]
    landed = status.catch * (1 - np.nan_to_num(cells["discard_share"]))
    money = first_known(cells["revenue"], landed * cells["price"])
    earns = _earning_stocks(cells, status, landed)
    money = np.where(earns[:, None], money, 0)
    open_rows = earns & ~known(stated)
    inferred = open_rows & ~known(money) & (open_rows.sum() > 1)
    invented = bool(inferred[earns].all())

    weights = np.where(open_rows[:, None], _fill_revenue(cells, status, money, landed), 0)
    shares = np.nan_to_num(stated)
    remainder = np.maximum(1 - shares.sum(axis=0), 0)
    if not open_rows.any() and remainder.mean() > ROUNDING_UNDER:
        case.remark("shares_scaled", share=remainder.mean())
    shares = normalised(shares + remainder * normalised(weights))
    if invented:
        case.warn("revenue_invented")
    else:
        case.warn("revenue_inferred", inferred)
    prices = np.where(open_rows, median(cells["price"]), np.nan)
    cheapest = prices[prices > 0].min(initial=np.inf)
    odd, lowest = prices > _ODD_PRICE * cheapest, case.names(prices == cheapest)
    case.warn("check_price_unit", odd, times=_ODD_PRICE, cheapest=lowest)
    priced = open_rows & known(money) & ~known(cells["revenue"])
    if priced.any() and (open_rows & known(cells["revenue"])).any():
        case.warn("revenue_and_price_mixed", priced, share=shares[priced].mean(axis=1).sum())

    kept = cells["net_revenue_share"]
    usual = float(kept[known(kept)].mean()) if known(kept).any() else NET_REVENUE_SHARE
    net = shares * np.nan_to_num(kept, nan=usual)
    charged = _bycatch_costs(cells, status, money, shares)
    return Revenue(shares, (net - charged) / net.sum(axis=0), normalised(net), inferred, invented)


def _earning_stocks(cells: CellDraws, status: Status, landed: Floats) -> Flags:
    case = cells.case
    sells = (case.bounds("revenue_share")[1] > 0) | (case.bounds("revenue")[1] > 0)
    if (odd := cells.yes("protected") & sells).any():
        text = "a protected stock earns nothing, but has a revenue"
        raise bad_input("protected_earns", text, case.place(odd))
    unfished = status.f_fmsy.max(axis=1) == 0
    if (odd := unfished & (sells | (landed.max(axis=1) > 0))).any():
        text = "a stock that is caught must have an F above 0"
        raise bad_input("caught_without_f", text, case.place(odd))
    nothing = cells.yes("protected") | unfished | (cells["discard_share"].min(axis=1) == 1)
    for values in (cells["revenue_share"], cells["revenue"], cells["price"], landed):
        nothing |= values.max(axis=1) == 0
    earns: Flags = sells | ~nothing
    if not earns.any():
        text = "no stock earns anything, so no effort is profitable"
        raise bad_input("no_revenue", text, case.place())
    return earns


def _fill_revenue(cells: CellDraws, status: Status, money: Floats, landed: Floats) -> Floats:
    """A catch is sold at the others' typical price. With no catch, a stock has a typical MSY."""
    if known(money).all():
        return money

    def typical(values: Floats) -> float:
        central = median(values)
        usable = np.isfinite(central) & (central > 0)
        return float(np.exp(np.log(central[usable]).mean())) if usable.any() else 1.0

    with np.errstate(divide="ignore", invalid="ignore"):
        level = cells.levels("price")
        relative = first_known(level / typical(level), cells.lognormal("price", _PRICE_LOG_SD))
        price = typical(money / landed) * relative
        # With no price at all, tonnes cannot be set beside another stock's revenue.
        sold = median(money) > 0
        comparable = (sold & known(landed)).any() or not sold.any()
        money = first_known(money, only(known(landed) & comparable, landed * price))
        # A collapsed stock is given little revenue today, so that its recovery is not overvalued.
        catch_over_msy = status.ratio * status.f_fmsy
        value = typical(money / catch_over_msy) * cells.lognormal("revenue", _REVENUE_LOG_SD)
    return first_known(money, value * catch_over_msy)


def _bycatch_costs(cells: CellDraws, status: Status, money: Floats, shares: Floats) -> Floats:
    """Today's, over the fishery's revenue. They fall on discards, or with none stated on all."""
    case, costly = cells.case, cells.case.bounds("bycatch_cost")[1] > 0
    if not costly.any():
        return np.zeros((1, 1))
    valued = median(money) > 0
    if (unknown := costly & ~(known(status.catch) & valued.any())).any():
        raise bad_input(
            "bycatch_cost_alone",
            "a cost a tonne needs this stock's catch, and the revenue (or catch and price) of the "
            "stocks that earn",
        ).at(case.place(unknown, "bycatch_cost"))
    if not case.given("net_revenue_share").any():
        case.warn("usual_net_share", share=NET_REVENUE_SHARE)
    total = money[valued].sum(axis=0) / shares[valued].sum(axis=0)
    unwanted = status.catch * np.nan_to_num(cells["discard_share"], nan=1)
    charged: Floats = np.nan_to_num(unwanted * cells["bycatch_cost"]) / total
    return charged
