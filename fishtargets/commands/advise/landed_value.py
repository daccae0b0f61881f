"""What each stock's landings are worth today, where the sheet says so in a known currency."""

import numpy as np

from fishtargets.advice.routing import cell_ends
from fishtargets.base.sheet import Sheet
from fishtargets.tables.reading.measures import money_of


def landed_values(sheet: Sheet) -> tuple[list[float | None], str]:
    """
    In whole units of money, with the currency.

    A price with no currency may as well be for a kg as for a tonne, so gives no value.
    """
    revenue, price, catch, discarded = (
        cell_ends(sheet, name).mean(axis=0)
        for name in ("revenue", "price", "catch", "discard_share")
    )
    multiples = [money_of(sheet.units.get(name, "")).multiple or 1 for name in ("revenue", "price")]
    currency = sheet.currencies[0][0] if sheet.currencies else ""
    priced = bool(currency) and sheet.units.get("catch") == "t"
    from_price = (
        catch * (1 - np.nan_to_num(discarded)) * price * (multiples[1] if priced else np.nan)
    )
    values = np.where(np.isnan(revenue), from_price, revenue * multiples[0])
    return [None if value != value else value for value in values.tolist()], currency
