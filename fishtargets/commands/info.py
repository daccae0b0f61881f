"""`info`, and the tables of scores that `train` and `compare` also show."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import groupby
from typing import TypedDict

import pandas as pd

from fishtargets.base.frames import records
from fishtargets.generator.recipe import STEADY_FORMAT, RealisticRecipe, Recipe
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.surrogates.scoring import held_out_scores
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.recipes import chosen_recipe

_METHODS = {
    "network": "network",
    "network_effort": "network, by its effort",
    "cell_means": "mean at the same levels",
    "share_trees": "trees by share",
    "tree": "one tree",
    "linear": "linear regression",
    "default": "1.2 B_MSY",
}
_SCORES = ("method", "r2", "rmse", "coverage", "profit_lost", "profit_over_default")


class BundleInfo(TypedDict):
    bundle: str
    digest: str
    format_version: int
    batches: list[Row]
    edges: dict[str, list[float]]
    scored_on: dict[str, list[str]]
    scores: Sequence[Row]


def info(bundle: FilePath | None = None) -> BundleInfo:
    """
    Show where a bundle came from, and its scores.

    Parameters
    ----------
    bundle : path, optional
        The bundle; by default the report's shipped one. "realistic" is the other.

    Returns
    -------
    dict
        Its `batches` with their seeds and recipes, its level `edges` and its held-out `scores`.

    Examples
    --------
    >>> info()["format_version"]
    1
    """
    opened = open_bundle(bundle)
    return {
        "bundle": opened.name,
        "digest": opened.digest,
        "format_version": opened.structure.version,
        "batches": deepcopy(list(opened.batches)),
        "edges": {name: list(edges) for name, edges in opened.levels.edges.items()},
        "scored_on": {
            name: list(each.scores["batches"]) for name, each in opened.surrogates.items()
        },
        "scores": records(pd.DataFrame(held_out_scores(opened))),
    }


def present(found: BundleInfo, given: Row) -> Display:
    def recipe_words(batch: Row) -> str:
        if "recipe" not in batch:
            return "another simulator"
        kind = batch["recipe"].get("kind", "generic")
        usual = Recipe().to_dict()
        if kind != "generic":
            steady = batch["recipe"].get("format_version") == STEADY_FORMAT
            kind = "steady realistic" if steady else kind
            usual = (RealisticRecipe() if steady else chosen_recipe("realistic")).to_dict()
        changed = [name for name, part in usual.items() if batch["recipe"].get(name) != part]
        return f"{kind}, but for {', '.join(changed)}" if changed else str(kind)

    keys = ("name", "model", "fisheries", "seed")
    cells = ([*(str(b.get(key, "")) for key in keys), recipe_words(b)] for b in found["batches"])
    held_out = dict.fromkeys(name for names in found["scored_on"].values() for name in names)
    parts = [
        Part(text=["{bundle}: format {format_version}, SHA-256 {digest}".format(**found)]),
        Part("", TextTable.of(("batch", *keys[1:], "recipe"), cells, "  rr")),
        *score_parts(found["scores"]),
        Part(text=[f"The scores are on fisheries held out of {', '.join(held_out)}."]),
    ]
    return Display(found, found["scores"], parts)


def score_parts(scores: Sequence[Row]) -> Iterator[Part]:
    for (model, bundle), group in groupby(scores, lambda row: (row["model"], row.get("bundle"))):
        rows = [{**row, "method": _METHODS[row["method"]]} for row in group]
        count = f"{rows[0]['scored_fisheries']:,}"
        title = f"{bundle} on {count} fisheries"
        if not bundle:
            title = f"fitted to {rows[0]['fitted_fisheries']:,} fisheries, scored on {count} others"
        yield Part(f"{model.title()}: {title}", pd.DataFrame(rows), _SCORES)
