"""`rules_of_thumb`."""

from itertools import groupby

import pandas as pd

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.frames import records
from fishtargets.base.settings import depletion_limit
from fishtargets.base.vocabulary import CELL_INPUTS, DEFAULT_LIMIT, REALISTIC_ONLY
from fishtargets.commands.docstrings import documented
from fishtargets.model.growth import growth_model
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.rules.many_lookups import table_inputs
from fishtargets.rules.rules_of_thumb import conditions, effort_sentence, sentence
from fishtargets.surrogates.bundle import EFFORT_TREE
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
        A row a leaf. `tree` is "all stocks", a revenue-share group or, for the realistic network,
        "the fishery's effort". The next columns hold the conditions, and `rule` the rule in words.

    Examples
    --------
    >>> rules_of_thumb()["tree"][0]
    'all stocks'
    """
    surrogate, lowest = open_bundle(bundle).surrogate(model), depletion_limit(limit)
    first = "revenue_share", *table_inputs(surrogate.structure)
    return pd.DataFrame(
        {
            "tree": name,
            **{k: asked.get(k, "any") for k in first},
            "ratio": leaf.ratio,
            "ratio_sd": leaf.sd,
            "depletion": surrogate.depletion_at(leaf),
            "below_limit": surrogate.depletion_at(leaf) < lowest,
            "training_stocks": leaf.stocks,
            "rule": effort_sentence(surrogate, leaf)
            if name == EFFORT_TREE
            else sentence(surrogate, leaf, lowest),
            **{k: v for k, v in asked.items() if k not in first},
            **({} if leaf.effort is None else {"f_ratio": leaf.f_ratio, "effort": leaf.effort}),
        }
        for name, tree in surrogate.named_trees().items()
        for leaf in tree.leaves()
        for asked in [conditions(surrogate, leaf)]
    )


def present(table: pd.DataFrame, given: Row) -> Display:
    rules, model = records(table), growth_model(given["model"]).name
    lead = f"{model.title()} model. Use the table for the stock's revenue share, if known."
    parts = [Part(text=[lead])]
    for tree, group in groupby(rules, lambda rule: rule["tree"]):
        leaves = list(group)
        inputs = (*CELL_INPUTS, *REALISTIC_ONLY)
        used = [name for name in inputs if len({leaf.get(name) for leaf in leaves}) > 1]
        used.sort(key=lambda name: sum(leaf[name] == "any" for leaf in leaves))
        figures = {
            "B_MEY/B_MSY": "{ratio:.1f} +/- {ratio_sd:.1f}",
            "B/B0": "{depletion:.2f}{mark}",
            **({"F/F_MSY": "{f_ratio:.1f}"} if "f_ratio" in table else {}),
        }
        figures = {"best effort, of today's": "{effort:.0%}"} if tree == EFFORT_TREE else figures
        rows = (
            (
                *(leaf[name] for name in used),
                *(text.format(**leaf, mark="*" * leaf["below_limit"]) for text in figures.values()),
            )
            for leaf in leaves
        )
        headers = [f"{'and' if i else 'if'} {QUANTITIES[n].label} is" for i, n in enumerate(used)]
        parts.append(Part(tree.capitalize(), TextTable.of([*headers, *figures], rows)))
    key = ["+/- is one standard deviation."]
    if table["below_limit"].any():
        key.append("* Below the limit: use the limit as the target.")
    return Display({"model": model, "rules": rules}, rules, [*parts, Part(text=key)])
