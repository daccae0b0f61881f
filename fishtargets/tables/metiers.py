"""A fishery's own model, from its tables of stocks, métiers and catchabilities."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import Cell
from fishtargets.base.columns import MOST_RATIO, RESPONSES
from fishtargets.base.errors import bad_input, quote
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.base.wording import join_words
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import GrowthModel
from fishtargets.model.optimise.responses import Responses, responding
from fishtargets.tables.reading.numbers import (
    Layout,
    Rows,
    amount,
    in_common_units,
    is_yes,
    remarks,
    share,
)
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.reading.sets import Tables, read_set
from fishtargets.tables.responses import read_responses
from fishtargets.tables.stocks import STOCK_SCHEMA, check_growth, check_model, check_units

MOST_STOCKS, MOST_METIERS = 200, 300
_COSTS, _SHARES = ("fuel_cost", "vessel_cost", "running_cost"), ("crew_share", "marketing_share")
_OTHER = ("other_rate", "other_decline", "other_price")
LAYOUTS = {
    "stocks": Layout(
        ("stock", "model", "identified"),
        (
            *(amount(n, above_zero=True) for n in ("growth", "capacity", "biomass")),
            *(
                amount(name, above_zero=True)._replace(ratio=True, maximum=MOST_RATIO)
                for name in ("current_ratio", "proposed_ratio")
            ),
            *map(amount, ("price", "revenue", "catch_limit")),
            share("discard_share"),
            share("current_depletion", 2),
            share("proposed_depletion"),
            share("limit", 0.99),
        ),
        most_rows=MOST_STOCKS,
        additive=("capacity", "biomass", "catch_limit"),
        refused={key: why for key, why in STOCK_SCHEMA.refused.items() if key != "costshare"},
        ranged=RESPONSES,
    ),
    "metiers": Layout(
        ("metier", "fleet", "fixed"),
        (
            *map(amount, ("cost", *_COSTS, "effort", "min_effort", "max_effort", *_OTHER)),
            *map(share, ("revenue_cost_share", *_SHARES)),
        ),
        most_rows=MOST_METIERS,
        refused={
            "netrevenueshare": "give revenue_cost_share, which is 1 minus this",
            **dict.fromkeys(("fuel", "vessel"), "name it fuel_cost or vessel_cost"),
            **dict.fromkeys(("crew", "marketing"), "name it crew_share or marketing_share"),
            **dict.fromkeys(
                ("othercost", "othercosts", "fixedcost", "fixedcosts"),
                "give it, for a unit of effort, as running_cost or vessel_cost",
            ),
        },
    ),
    "catchability": Layout(
        ("stock", "metier"),
        (*map(amount, ("catchability", "catch", "price", "revenue")), share("discard_share")),
        needed=("stock", "metier"),
        wide="catchability",
    ),
}
# The stock and the métier of each row of catchabilities.
Places = tuple[Integers, Integers]


@dataclass(frozen=True, eq=False)
class FisheryTables:
    """
    `proposed` targets are depletions. They and `catch_limit` are NaN where blank. The `fishery` is
    at the middle of its `responses`.
    """

    fishery: Ensemble
    proposed: Floats
    catch_limit: Floats
    inputs: dict[str, Rows]
    warnings: list[str]
    notes: list[str]
    responses: Responses = field(default_factory=dict)


def read_fishery(
    source: Tables,
    reading: Reading,
    model: GrowthModel,
    limit: float,
    max_decrease: float | None = None,
    max_increase: float | None = None,
    options: Mapping[str, Cell] | None = None,
) -> FisheryTables:
    """`options` has any stock elasticity and price flexibility for the whole fishery."""
    tables = read_set(source, LAYOUTS, reading)
    stocks, metiers, pairs = tables.values()
    in_common_units(
        tables.values(), ("capacity", "biomass", "price", "catch", "catch_limit", *_OTHER)
    )
    check_units(stocks.table)
    check_model(stocks.table, model)
    check_growth(stocks.table, stocks["growth"])
    if limit != DEFAULT_LIMIT:
        own = stocks.given("limit") & (stocks["limit"] != limit)
        stocks.table.warn("own_limit_used", own, "limit", limit=limit)
    stocks.check_unique("stock")
    metiers.check_unique("metier")
    pairs.check_unique("stock", "metier")
    stock, metier = (
        pairs.positions(name, home.labels(name), home.table.source)
        for name, home in (("stock", stocks), ("metier", metiers))
    )
    modelled = _has_dynamics(stocks)
    biomass = _biomass(stocks, model)
    lower, upper = _bounds(metiers, max_decrease, max_increase)
    metiers.needs(
        ~metiers.given("cost", *_COSTS), "cost", "give cost, or fuel_cost and vessel_cost"
    )
    deducted = _total(metiers, "revenue_cost_share", _SHARES)
    metiers.fault(
        deducted >= 1, "", "out_of_range", "crew and marketing must take less than all the revenue"
    )
    partial = metiers.given(*_OTHER[:2]) & ~(metiers.given(_OTHER[0]) & metiers.given(_OTHER[2]))
    metiers.needs(partial, "", "other species need both other_rate and other_price")
    names = metiers.labels("metier")
    catchability = _catchability(stocks, metiers, pairs, biomass, (stock, metier), modelled)
    discards = np.zeros(catchability.shape)
    discards[stock, metier] = pairs.filled(
        "discard_share", stocks.filled("discard_share", 0)[stock]
    )
    price = _prices(stocks, pairs, (stock, metier), discards, modelled)
    other_price = metiers.filled("other_price", 0)
    fishery = Ensemble.in_own_units(
        model,
        stocks=tuple(np.array(stocks.labels("stock"))[modelled].tolist()),
        growth=stocks["growth"][modelled],
        capacity=stocks["capacity"][modelled],
        price=price[modelled],
        biomass=biomass[modelled],
        limit=stocks.filled("limit", limit)[modelled],
        metiers=tuple(names),
        fleets=tuple(f or m for f, m in zip(metiers.names("fleet"), names, strict=True)),
        effort=metiers["effort"],
        min_effort=lower,
        max_effort=upper,
        cost=_total(metiers, "cost", _COSTS),
        fuel_cost=metiers.filled("fuel_cost", 0),
        net_share=1 - deducted,
        other_rate=metiers.filled("other_rate", 0) * other_price,
        other_decline=metiers.filled("other_decline", 0) * other_price,
        catchability=catchability[modelled],
        steady_earning=_steady_revenue(tables, (stock, metier), ~modelled, price),
    )
    proposed = _proposed(stocks, model, modelled)
    if stocks.given("catch_limit").any():
        stocks.needs(np.isnan(biomass) & modelled, "biomass", "catch limits need today's biomass")
        metiers.needs(~metiers.given("effort"), "effort", "catch limits need today's effort")
    limits = stocks["catch_limit"][modelled]
    found = read_responses(stocks, metiers, fishery, modelled, discards[modelled], options or {})
    said = remarks(tables.values())
    return FisheryTables(
        responding(fishery, found), proposed[modelled], limits, tables, *said, found
    )


def _has_dynamics(stocks: Rows) -> Flags:
    modelled = stocks.given("growth", "capacity")
    if not modelled.any():
        raise bad_input("needed", "some stock needs its growth and capacity", stocks.table.source)
    for name in ("growth", "capacity"):
        if name not in stocks.table.columns:
            raise bad_input(
                "missing_column", f"there is no '{name}' column", stocks.table.source, column=name
            )
        stocks.needs(modelled & ~stocks.given(name), name)
    targeted = stocks.given("limit", "catch_limit", "proposed_ratio", "proposed_depletion")
    stocks.needs(targeted & ~modelled, "growth", "a limit or target needs growth and capacity")
    return modelled


def _biomass(stocks: Rows, model: GrowthModel) -> Floats:
    capacity = stocks["capacity"]
    from_ratio = stocks["current_ratio"] * model.msy_depletion * capacity
    stated = np.array([stocks["biomass"], stocks["current_depletion"] * capacity, from_ratio])
    least, most = np.fmin.reduce(stated), np.fmax.reduce(stated)
    text = "biomass, current_depletion and current_ratio disagree. Keep one"
    stocks.fault(most - least > 0.01 * capacity, "", "contradiction", text)
    stocks.fault(least == 0, "current_depletion", "out_of_range", "today's biomass must be above 0")
    text = "today's biomass is over twice capacity (B0). Check units"
    stocks.fault(most > 2 * capacity, "", "out_of_range", text)
    stocks.table.warn("biomass_far_below_capacity", least < 0.01 * capacity)
    return stocks.filled("biomass", most)


def _proposed(stocks: Rows, model: GrowthModel, modelled: Flags) -> Floats:
    both = stocks.given("proposed_ratio") & stocks.given("proposed_depletion")
    stocks.fault(both, "", "conflict", "give proposed_ratio or proposed_depletion, not both")
    proposed = stocks.filled("proposed_depletion", stocks["proposed_ratio"] * model.msy_depletion)
    impossible = (proposed <= 0) | (proposed > 1)
    stocks.fault(impossible, "", "out_of_range", "a target must be above 0 and at most B0")
    blank = np.isnan(proposed) & modelled
    stocks.needs(blank & (proposed > 0).any(), "", "propose a target for every stock")
    return proposed


def _total(metiers: Rows, name: str, parts: tuple[str, ...]) -> Floats:
    summed: Floats = np.sum([metiers.filled(part, 0) for part in parts], axis=0)
    differs = metiers.given(name) & metiers.given(*parts) & ~np.isclose(metiers[name], summed)
    metiers.fault(
        differs, name, "conflict", f"this is the sum of {join_words(list(parts))}. Give it or them"
    )
    for column in (name, *parts):
        blank = ~metiers.given(column) & ~metiers.given(*(parts if column == name else [name]))
        if metiers.given(column).any():
            metiers.table.warn("blank_as_zero", blank, column)
    return metiers.filled(name, summed)


def _bounds(metiers: Rows, fall: float | None, rise: float | None) -> tuple[Floats, Floats]:
    effort, fixed = metiers["effort"], is_yes(metiers, "fixed")
    relative = fall is not None or rise is not None
    metiers.needs(
        (fixed | relative) & ~metiers.given("effort"),
        "effort",
        "today's effort is needed to hold a métier fixed or to bound its change",
    )
    lower, upper = metiers.filled("min_effort", 0), metiers.filled("max_effort", np.inf)
    if fall is not None:
        lower = np.fmax(lower, effort * (1 - fall))
    if rise is not None:
        upper = np.fmin(upper, effort * (1 + rise))
        metiers.table.warn("zero_effort_held", (effort == 0) & ~fixed, "effort")
    lower = np.where(fixed, np.fmax(lower, effort), lower)
    upper = np.where(fixed, np.fmin(upper, effort), upper)
    for row in np.flatnonzero(lower > upper):
        metiers.fault(
            np.array([row]),
            "",
            "impossible_bounds",
            f"impossible bounds: the effort of {quote(metiers.labels('metier')[row])} must be at "
            f"least {lower[row]:,.6g} and at most {upper[row]:,.6g}",
        )
    return lower, upper


def _catchability(
    stocks: Rows, metiers: Rows, pairs: Rows, biomass: Floats, places: Places, modelled: Flags
) -> Floats:
    """As given, or catch over effort over biomass (equation 22 of Pascoe et al. 2015)."""
    for name, home, found in zip(("stock", "metier"), (stocks, metiers), places, strict=True):
        unused = ~np.isin(np.arange(len(home)), found)
        unused &= modelled if name == "stock" else ~metiers.given("other_rate")
        for row in np.flatnonzero(unused):
            text = (
                f"{quote(home.labels(name)[row])} has no row in {pairs.table.source}. Add one, "
                "with a catchability of 0 if nothing is caught"
            )
            home.fault(np.array([row]), name, "not_listed", text)
    stock, metier = places
    counted = modelled[stock] & (stock >= 0) & (metier >= 0)
    pairs.needs(counted & ~pairs.given("catchability", "catch"), "", "give catchability or catch")
    derived = counted & ~pairs.given("catchability") & (pairs["catch"] > 0)
    exposure = metiers["effort"][metier] * biomass[stock]
    pairs.needs(
        derived & ~(exposure > 0),
        "catch",
        "catchability from catch needs the stock's biomass, and the métier's effort above 0",
    )
    values = pairs.filled("catchability", 0)
    np.divide(pairs["catch"], exposure, out=values, where=derived & (exposure > 0))
    catchability = np.zeros((len(stocks), len(metiers)))
    catchability[stock, metier] = values
    return catchability


def _prices(stocks: Rows, pairs: Rows, places: Places, discards: Floats, modelled: Flags) -> Floats:
    """By stock and métier: what a tonne that is caught brings, after discards."""
    stock, metier = places
    landed = 1 - discards[stock, metier]
    with np.errstate(divide="ignore", invalid="ignore"):
        implied = pairs["revenue"] / (pairs["catch"] * landed)
    own = pairs.filled("price", np.where(np.isfinite(implied), implied, stocks["price"][stock]))
    caught = (pairs["catchability"] > 0) | (pairs["catch"] > 0)
    unpriced = np.isnan(own) & caught & (modelled[stock] | ~pairs.given("revenue"))
    unpriced &= modelled[stock] | ~stocks.given("revenue")[stock]
    lacking = np.isin(np.arange(len(stocks)), stock[unpriced])
    stocks.needs(lacking, "price", "a value is needed, here or for each métier that catches it")
    stocks.table.warn("revenue_of_modelled_stock", stocks.given("revenue") & modelled, "revenue")
    highest = np.zeros(len(stocks))
    np.fmax.at(highest, stock, own)
    price = np.where(stocks["price"] > 0, stocks["price"], highest)
    by_metier = np.outer(price, np.ones(discards.shape[1]))
    by_metier[stock, metier] = landed * np.nan_to_num(own)
    return by_metier


def _steady_revenue(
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
    catch_rate = pairs["catchability"] * stocks["biomass"][stock]
    catch = pairs.filled("catch", catch_rate / per_effort)
    rate = np.where(pairs.given("catch"), catch * per_effort, catch_rate)
    earned = np.where(
        pairs.given("revenue"), pairs["revenue"] * per_effort, rate * value[stock, metier]
    )
    earned[(pairs["catch"] == 0) | (pairs["catchability"] == 0)] = 0
    pairs.needs(
        own & np.isnan(earned),
        "catch",
        "a stock with no growth needs its catch or revenue here, and the métier's effort",
    )
    rates[stock[own], metier[own]] = np.nan_to_num(earned[own])
    for row in np.flatnonzero(steady & stocks.given("revenue") & ~rates.any(axis=1)):
        mine, shares = own & (stock == row), np.zeros(effort.size)
        shares[metier[mine]] = np.nan_to_num(catch[mine])
        shares = shares if shares.any() else effort
        metiers.needs(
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
