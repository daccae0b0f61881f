"""`sensitivity`."""

from dataclasses import fields

import pandas as pd

from fishtargets.base.cells import Value
from fishtargets.base.frames import records
from fishtargets.base.vocabulary import INPUTS, PLAIN_INPUTS
from fishtargets.model.growth import growth_model
from fishtargets.networks.sensitivity import Influence, influences
from fishtargets.reports.result import Display, Part, Row
from fishtargets.rules.questions import read_question
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.files import FilePath


def sensitivity(
    *,
    relative_pressure: Value = None,
    current_cost_share: Value = None,
    fishery_depletion: Value = None,
    optimum_cost_share: Value = None,
    growth: Value = None,
    max_age: Value = None,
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
    relative_pressure : str, float or mapping, optional
        How hard it is fished against the fishery's main stocks: much-lighter, lighter,
        about-the-same, harder or much-harder. Or its F/F_MSY over their mean, such as 1.5.
    current_cost_share : str, float or mapping, optional
        The fishery's effort costs over its net revenue today, such as 0.7.
    fishery_depletion : str, float or mapping, optional
        The main stocks' biomass today as a share of unfished biomass, such as 0.4.
    optimum_cost_share : str, float or mapping, optional
        The cost share at the optimum, if a model has given it.
    growth : str, float or mapping, optional
        How fast the stock grows (r).
    max_age : str or float, optional
        Its maximum age in years, in place of growth.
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
        A bundle to use in place of the shipped ones, or "realistic" for that one.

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
    arguments = locals()
    values = {name: arguments[name] for name in (*INPUTS, *PLAIN_INPUTS, "max_age")}
    surrogate, evidence, _, warnings, _, _ = read_question(open_networks(bundle), model, values)
    found = influences(surrogate.network, evidence, surrogate.ratio_scale)
    table = pd.DataFrame(map(vars, found), columns=[part.name for part in fields(Influence)])
    table.attrs["warnings"] = warnings
    return table


def present(table: pd.DataFrame, given: Row) -> Display:
    rows, model = records(table), growth_model(given["model"]).name
    data = {"model": model, "inputs": rows, "warnings": table.attrs["warnings"]}
    return Display(data, rows, [Part("", table) if rows else Part(text=["All is known."])])
