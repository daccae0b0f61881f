"""Fit the network's tables to counts, with pgmpy."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pgmpy.factors.discrete import TabularCPD
from pgmpy.models import DiscreteBayesianNetwork
from pgmpy.parameter_estimator import DiscreteBayesianEstimator

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.vocabulary import INPUTS
from fishtargets.networks.structure import PARENTS, STATES, family, table_shape

# Every cell borrows this many stocks' worth of its neighbours' distribution.
BORROWED_STOCKS = 30.0
# A neighbour's weight falls by this factor with each level of distance. The inputs that move
# the ratio most lend least.
_LENDING = {
    "growth": 0.03,
    "catchability": 0.01,
    "capacity": 0.3,
    "cost": 0.3,
    "revenue_share": 0.05,
    "price": 0.1,
    "stock_count": 0.1,
}


def fit_tables(input_counts: Integers, ratio_counts: Integers) -> dict[str, Floats]:
    """A table for each node, with the axes of `family(node)`."""
    tables = {}
    for node in PARENTS:
        if node == "ratio":
            counts = ratio_counts
        else:
            axes = [INPUTS.index(name) for name in family(node)]
            counts = np.einsum(input_counts, list(range(len(INPUTS))), axes)
        tables[node] = _fit_node(node, counts)
    return tables


def neighbours_distribution(node: str, counts: Integers) -> Floats:
    """For each combination of the parents, the node's distribution in and around it."""
    pooled = counts.astype(float)
    for axis, parent in enumerate(PARENTS[node]):
        levels = np.arange(STATES[parent])
        kernel = _LENDING[parent] ** np.abs(levels[:, None] - levels)
        pooled = np.moveaxis(np.tensordot(kernel, pooled, (1, axis)), 0, axis)
    distribution: Floats = pooled / pooled.sum(axis=-1, keepdims=True)
    # An unseen level of an input must stay possible to ask about; an unseen ratio gets nothing.
    return distribution if node == "ratio" else distribution + 1e-9


def _fit_node(node: str, counts: Integers) -> Floats:
    names = family(node)
    parents = sorted(PARENTS[node])  # pgmpy's order
    order = [names.index(name) for name in (node, *parents)]
    prior = BORROWED_STOCKS * neighbours_distribution(node, counts).transpose(order)
    pseudo_counts = {parent: np.ones((STATES[parent], 1)) for parent in parents}
    pseudo_counts[node] = prior.reshape(STATES[node], -1)

    model = DiscreteBayesianNetwork([(parent, node) for parent in parents])
    model.add_node(node)
    seen = np.nonzero(counts)
    estimator = DiscreteBayesianEstimator(
        state_names={name: list(range(STATES[name])) for name in names},
        prior_type="dirichlet",
        pseudo_counts=pseudo_counts,
    ).fit(model, pd.DataFrame(dict(zip(names, seen, strict=True))), sample_weight=counts[seen])
    fitted = next(table for table in estimator.parameters_ if table.variable == node)
    values = fitted.values.transpose([fitted.variables.index(name) for name in names])
    return np.ascontiguousarray(values, dtype=float)


def to_pgmpy(tables: Mapping[str, Floats], states: Mapping[str, list[str]]) -> Any:
    """The tables as a pgmpy `DiscreteBayesianNetwork`."""
    model = DiscreteBayesianNetwork(
        [(parent, node) for node, parents in PARENTS.items() for parent in parents]
    )
    for node, parents in PARENTS.items():
        model.add_cpds(
            TabularCPD(
                node,
                STATES[node],
                tables[node].reshape(-1, STATES[node]).T.copy(),
                evidence=list(parents) or None,
                evidence_card=list(table_shape(node)[:-1]) or None,
                state_names={name: states[name] for name in family(node)},
            )
        )
    return model
