"""The lookup for every combination of levels, as one table."""

import itertools

import pandas as pd

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.networks.inference import THIN_CELL
from fishtargets.rules.lookup import summarise
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.trees import ratios_by_cell


def every_cell(surrogate: Surrogate) -> pd.DataFrame:
    """`probability` is each cell's share of all stocks, to average over inputs that are unknown."""
    network, stocks = surrogate.network, surrogate.fitting.stocks.ravel()
    inputs, levels = surrogate.structure.cell_inputs, surrogate.levels
    combinations = itertools.product(
        *(QUANTITIES[name].level_words or levels.tokens(name) for name in inputs)
    )
    table = pd.DataFrame(list(combinations), columns=list(inputs))
    table.insert(0, "model", surrogate.model.name)
    return table.assign(
        **summarise(network.outcomes.reshape(stocks.size, -1), surrogate, DEFAULT_LIMIT),
        rule_ratio=ratios_by_cell(*surrogate.share_trees).ravel(),
        training_stocks=stocks,
        thin=stocks < THIN_CELL,
        probability=network.joint.reshape(stocks.size, -1).sum(axis=1),
    )
