"""`rules_of_thumb`."""

from itertools import groupby

import pandas as pd

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.frames import records
from fishtargets.base.settings import depletion_limit
from fishtargets.base.vocabulary import CELL_INPUTS, DEFAULT_LIMIT, PLAIN_INPUTS
from fishtargets.commands.docstrings import documented
from fishtargets.model.growth import growth_model
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.rules.rules_of_thumb import conditions, sentence
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath


@documented()
def rules_of_thumb(
    *, model: str = "fox", bundle: FilePath | None = None, limit: float | str = DEFAULT_LIMIT
) -> pd.DataFrame:
    """
    List the regression trees as rules to read.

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
    surrogate, lowest = open_bundle(bundle).surrogate(model), depletion_limit(limit)
    return pd.DataFrame(
        {
            "tree": name,
            **conditions(surrogate, leaf),
            "ratio": leaf.ratio,
            "ratio_sd": leaf.sd,
            "depletion": surrogate.depletion_at(leaf),
            "below_limit": surrogate.depletion_at(leaf) < lowest,
            "training_stocks": leaf.stocks,
            "rule": sentence(surrogate, leaf, lowest),
        }
        for name, tree in surrogate.named_trees().items()
        for leaf in tree.leaves()
    )


def present(table: pd.DataFrame, given: Row) -> Display:
    rules, model = records(table), growth_model(given["model"]).name
    lead = f"{model.title()} model. Use the table for the stock's revenue share, if known."
    parts = [Part(text=[lead])]
    for tree, group in groupby(rules, lambda rule: rule["tree"]):
        leaves = list(group)
        inputs = (*CELL_INPUTS, *PLAIN_INPUTS)
        used = [name for name in inputs if len({leaf.get(name) for leaf in leaves}) > 1]
        used.sort(key=lambda name: sum(leaf[name] == "any" for leaf in leaves))
        rows = (
            (
                *(leaf[name] for name in used),
                f"{leaf['ratio']:.1f} +/- {leaf['ratio_sd']:.1f}",
                f"{leaf['depletion']:.2f}{'*' if leaf['below_limit'] else ''}",
            )
            for leaf in leaves
        )
        headers = [f"{'and' if i else 'if'} {QUANTITIES[n].label} is" for i, n in enumerate(used)]
        parts.append(Part(tree.capitalize(), TextTable.of([*headers, "B_MEY/B_MSY", "B/B0"], rows)))
    key = ["+/- is one standard deviation."]
    if table["below_limit"].any():
        key.append("* Below the limit: use the limit as the target.")
    return Display({"model": model, "rules": rules}, rules, [*parts, Part(text=key)])
