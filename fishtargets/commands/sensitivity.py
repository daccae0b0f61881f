"""`sensitivity`."""

from dataclasses import fields

import pandas as pd

from fishtargets.base.cells import Value
from fishtargets.base.frames import records
from fishtargets.commands.docstrings import documented
from fishtargets.commands.lookup import ALL_INPUTS, lookup
from fishtargets.model.growth import growth_model
from fishtargets.networks.sensitivity import Influence, influences
from fishtargets.reports.result import Display, Part, Row
from fishtargets.rules.questions import read_question
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.files import FilePath


@documented(like=lookup)
def sensitivity(
    *,
    relative_pressure: Value = None,
    current_cost_share: Value = None,
    fishery_depletion: Value = None,
    optimum_cost_share: Value = None,
    fishery_pressure: Value = None,
    resilience: Value = None,
    status: Value = None,
    trend: Value = None,
    effort_trend: Value = None,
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
    values = {name: arguments[name] for name in ALL_INPUTS}
    surrogate, evidence, _, warnings, _, _ = read_question(open_networks(bundle), model, values)
    found = influences(surrogate.network, evidence, surrogate.ratio_scale)
    table = pd.DataFrame(map(vars, found), columns=[part.name for part in fields(Influence)])
    table.attrs["warnings"] = warnings
    return table


def present(table: pd.DataFrame, given: Row) -> Display:
    rows, model = records(table), growth_model(given["model"]).name
    data = {"model": model, "inputs": rows, "warnings": table.attrs["warnings"]}
    return Display(data, rows, [Part("", table) if rows else Part(text=["All is known."])])
