"""`rules_of_thumb`."""

import pandas as pd

from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.rules.rules_of_thumb import conditions, sentence
from fishtargets.rules.targets import fraction
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath


def rules_of_thumb(
    *, model: str = "fox", bundle: FilePath | None = None, limit: float | str = DEFAULT_LIMIT
) -> pd.DataFrame:
    """
    List the regression trees as rules to read.

    Parameters
    ----------
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped one.
    limit : float or str
        The lowest biomass allowed, as B/B0.

    Returns
    -------
    pandas.DataFrame
        A row a leaf. `tree` is "all stocks" or a revenue-share group. The next columns hold the
        conditions, and `rule` the whole rule in words.

    Examples
    --------
    >>> rules_of_thumb()["tree"][0]
    'all stocks'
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
