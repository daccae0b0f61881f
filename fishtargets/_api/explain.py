"""The functions that show what a bundle has learnt."""

from dataclasses import fields

import pandas as pd

from fishtargets._api.bundles import open_bundle
from fishtargets.base.cells import Value
from fishtargets.base.vocabulary import DEFAULT_LIMIT, INPUTS, QUANTITIES
from fishtargets.networks.sensitivity import Influence, influences
from fishtargets.rules.lookup import read_inputs
from fishtargets.rules.rules_of_thumb import conditions, sentence
from fishtargets.rules.targets import fraction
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
    How much each uncertain input would tell about the ratio, given those already known.

    A row an input, the most telling first: the expected `variance_reduction` and the
    `mutual_information` in bits, each also as a share of what is uncertain now.
    `attrs["warnings"]` holds any warnings about the inputs.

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


def rules_of_thumb(
    *, model: str = "fox", bundle: FilePath | None = None, limit: float | str = DEFAULT_LIMIT
) -> pd.DataFrame:
    """
    The regression trees as rules, a row a leaf.

    `tree` is "all stocks" or a revenue-share group. The next columns hold the conditions, and
    `rule` the whole rule in words.
    """
    surrogate, lowest = open_bundle(bundle).surrogate(model), fraction("limit", limit)
    return pd.DataFrame(
        {
            "tree": name,
            **conditions(surrogate, leaf),
            "ratio": leaf.ratio,
            "ratio_sd": leaf.sd,
            "depletion": leaf.ratio * surrogate.model.msy_depletion,
            "below_limit": leaf.ratio * surrogate.model.msy_depletion < lowest,
            "training_stocks": leaf.stocks,
            "rule": sentence(surrogate, leaf, lowest),
        }
        for name, tree in surrogate.named_trees().items()
        for leaf in tree.leaves()
    )


def levels(*, bundle: FilePath | None = None) -> pd.DataFrame:
    """Each input's levels: a value is in one from `lower` up to, but not including, `upper`."""
    known = open_bundle(bundle).levels
    rows = []
    for name in INPUTS:
        bounds = (None, *known.edges[name], None)
        for index, level in enumerate(QUANTITIES[name].levels or known.names(name)):
            rows.append(
                {
                    "input": name,
                    "level": level,
                    "values": known.span(name, index, index),
                    "lower": bounds[index],
                    "upper": bounds[index + 1],
                    "trained_from": known.ranges[name][0],
                    "trained_to": known.ranges[name][1],
                }
            )
    return pd.DataFrame(rows)
