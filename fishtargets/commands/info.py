"""`info`."""

from collections.abc import Sequence
from copy import deepcopy
from typing import TypedDict

from fishtargets.base.frames import records
from fishtargets.commands.shared.batches import score_parts, score_table
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.surrogates.storage import FORMATS
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath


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
        "format_version": FORMATS[opened.structure],
        "batches": deepcopy(list(opened.batches)),
        "edges": {name: list(edges) for name, edges in opened.levels.edges.items()},
        "scored_on": {
            name: list(each.scores["batches"]) for name, each in opened.surrogates.items()
        },
        "scores": records(score_table(opened)),
    }


def present(found: BundleInfo, given: Row) -> Display:
    def recipe_words(batch: Row) -> str:
        if "recipe" not in batch:
            return "another simulator"
        kind = batch["recipe"].get("kind", "generic")
        usual = (Recipe() if kind == "generic" else RealisticRecipe()).to_dict()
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
