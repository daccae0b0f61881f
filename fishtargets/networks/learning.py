"""Fit the network's tables to counts, with pgmpy."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pgmpy.factors.discrete import TabularCPD
from pgmpy.models import DiscreteBayesianNetwork
from pgmpy.parameter_estimator import DiscreteBayesianEstimator

from fishtargets.base.arrays import Floats, Integers
from fishtargets.networks.structure import REPORT, Structure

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
    "relative_pressure": 0.01,
    "optimum_cost_share": 0.03,
}
_USUAL_LENDING, _ALMOST_NOTHING = 0.1, 1e-40


def fit_tables(counts: Mapping[str, Integers], structure: Structure = REPORT) -> dict[str, Floats]:
    """A table for each node, from counts with the axes of its family."""
    return {node: _fit_node(structure, node, counts[node]) for node in structure.parents}


def neighbours_distribution(structure: Structure, node: str, counts: Integers) -> Floats:
    """For each combination of the parents, the node's distribution in and around it."""
    pooled = counts.astype(float)
    for axis, parent in enumerate(structure.parents[node]):
        levels = np.arange(structure.states[parent])
        kernel = _LENDING.get(parent, _USUAL_LENDING) ** np.abs(levels[:, None] - levels)
        if structure.realistic and parent in ("revenue_share", "sole_stock"):
            # A sole stock is never below B_MSY, as one among others can be, so they do not mix.
            kernel[-1, :-1] = kernel[:-1, -1] = _ALMOST_NOTHING
        pooled = np.moveaxis(np.tensordot(kernel, pooled, (1, axis)), 0, axis)
    distribution: Floats = pooled / pooled.sum(axis=-1, keepdims=True)
    # An unseen level of an input must stay possible to ask about; an unseen ratio gets nothing.
    return distribution if node in structure.outcomes else distribution + 1e-9


def _fit_node(structure: Structure, node: str, counts: Integers) -> Floats:
    """pgmpy is given the parents' combinations as one parent, which is quicker for any table."""
    flat = counts.reshape(-1, counts.shape[-1])
    prior = BORROWED_STOCKS * neighbours_distribution(structure, node, counts).reshape(flat.shape)
    # Empty cells get rows too, or pandas would fill them in a column at a time.
    names, cells = ("parents", node), np.indices(flat.shape).reshape(2, -1)
    estimator = DiscreteBayesianEstimator(
        state_names={name: list(range(n)) for name, n in zip(names, flat.shape, strict=True)},
        prior_type="dirichlet",
        pseudo_counts={"parents": 1, node: prior.T},
    ).fit(
        DiscreteBayesianNetwork([names]),
        pd.DataFrame(dict(zip(names, cells, strict=True))),
        sample_weight=flat.ravel(),
    )
    fitted = next(table for table in estimator.parameters_ if table.variable == node)
    return np.ascontiguousarray(fitted.values.T, dtype=float).reshape(counts.shape)


def to_pgmpy(
    tables: Mapping[str, Floats], states: Mapping[str, list[str]], structure: Structure = REPORT
) -> Any:
    """The tables as a pgmpy `DiscreteBayesianNetwork`."""
    edges = [(parent, node) for node, parents in structure.parents.items() for parent in parents]
    model = DiscreteBayesianNetwork(edges)
    for node, parents in structure.parents.items():
        *given, own = structure.table_shape(node)
        model.add_cpds(
            TabularCPD(
                node,
                own,
                tables[node].reshape(-1, own).T.copy(),
                evidence=list(parents) or None,
                evidence_card=given or None,
                state_names={name: states[name] for name in structure.family(node)},
            )
        )
    return model
