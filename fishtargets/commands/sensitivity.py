"""`sensitivity`."""

from dataclasses import fields

import pandas as pd

from fishtargets.base.cells import Value
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import INPUTS
from fishtargets.dynamics.growth import growth_model
from fishtargets.networks.sensitivity import Influence, influences
from fishtargets.reports.result import Display, Part, Row
from fishtargets.rules.lookup import read_inputs
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath


def sensitivity(
    *,
    growth: Value = None,
    catchability: Value = None,
    capacity: Value = None,
    cost: Value = None,
    revenue_share: Value = None,
    price: Value = None,
    stock_count: Value = None,
    model: str = "fox",
    bundle: FilePath | None = None,
) -> pd.DataFrame:
    """
    Rank the unknown inputs by how much they would sharpen a lookup.

    Give what is already known, as for `lookup`.

    Parameters
    ----------
    growth : str, float or mapping, optional
        How fast the stock grows (r).
    catchability : str, float or mapping, optional
        How easily it is caught (q).
    capacity : str, float or mapping, optional
        Its unfished biomass (K).
    cost : str, float or mapping, optional
        The fishery's cost of a unit of effort (c).
    revenue_share : str, float or mapping, optional
        Its share of the fishery's revenue, such as 0.1 or 10%.
    price : str, float or mapping, optional
        Its price, which helps if the share is unknown.
    stock_count : str, float or mapping, optional
        How many stocks the fishery has, which helps likewise.
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped one.

    Returns
    -------
    pandas.DataFrame
        A row an input, the most telling first: the expected `variance_reduction` and the
        `mutual_information` in bits, each also as a share of what is uncertain now.
        `attrs["warnings"]` holds any warnings.

    Examples
    --------
    >>> list(sensitivity(catchability="high")["input"][:1])
    ['growth']
    """
    surrogate = open_bundle(bundle).surrogate(model)
    values = (growth, catchability, capacity, cost, revenue_share, price, stock_count)
    readings = read_inputs(surrogate, dict(zip(INPUTS, values, strict=True)))
    evidence = tuple(reading.belief for reading in readings)
    found = influences(surrogate.network, evidence, surrogate.model.msy_depletion)
    table = pd.DataFrame(map(vars, found), columns=[part.name for part in fields(Influence)])
    table.attrs["warnings"] = [warning for reading in readings for warning in reading.warnings]
    return table


def present(table: pd.DataFrame, given: Row) -> Display:
    rows, model = records(table), growth_model(given["model"]).name
    data = {"model": model, "inputs": rows, "warnings": table.attrs["warnings"]}
    return Display(data, rows, [Part("", table) if rows else Part(text=["All is known."])])
