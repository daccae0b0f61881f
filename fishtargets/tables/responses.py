"""The stock elasticities and price flexibilities of a fishery's own model."""

from collections.abc import Mapping

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.cells import Cell
from fishtargets.base.columns import QUANTITIES, RESPONSES
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.responses import Responses, spread_over
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.numbers import Rows


def read_responses(
    stocks: Rows,
    metiers: Rows,
    fishery: Ensemble,
    modelled: Flags,
    discards: Floats,
    options: Mapping[str, Cell],
) -> Responses:
    """
    From each stock's own cell, or else the fishery's among `options`. Only the `modelled` stocks
    are in the `fishery`. `discards` has the share that each métier discards of each of them.
    """
    table, rows = stocks.table, np.flatnonzero(modelled)
    columns = read_columns(table, [QUANTITIES[name] for name in RESPONSES], table.columns)
    values = []
    for name, column in columns.items():
        stocks.needs(column.given & ~modelled, "growth", f"{name} needs growth and capacity")
        if shared := options.get(name, ()):
            table.warn("response_needs_dynamics", ~modelled, setting=name)
        values.append(spread_over(name, fishery.stocks, column.take(rows).tolist(), shared))
    elasticity, flexibility = np.nan_to_num(values[0], nan=1), -np.nan_to_num(values[1])
    flexibility *= fishery.fleet_earning.any(axis=1, keepdims=True)
    flexible, responses = flexibility.any(axis=1), {}
    if (elasticity != 1).any():
        responses["elasticity"] = elasticity
    if flexible.any():
        responses["flexibility"] = flexibility
        text = (
            "price_flexibility needs today's effort, to find the landings that set today's prices"
        )
        metiers.needs(~metiers.given("effort"), "effort", text)
        text = (
            "none is landed today, so there are no landings to measure price_flexibility from. "
            "Give this stock a price_flexibility of 0"
        )
        unlanded = fishery.fleet_earning @ fishery.effort[:, 0] == 0
        stocks.fault(rows[flexible & unlanded], "", "no_landings_today", text)
        caught = fishery.fleet_vulnerability > 0
        uneven = (caught & (discards < (discards * caught).max(axis=1, keepdims=True))).any(axis=1)
        table.warn("price_follows_catch", rows[flexible & uneven])
    if responses:
        text = (
            "stock_elasticity and price_flexibility are measured from today's biomass. Give it for "
            "every stock, as biomass, current_depletion or current_ratio"
        )
        stocks.needs(rows[np.isnan(fishery.depletion[:, 0])], "biomass", text)
    return responses
