"""`info`."""

from copy import deepcopy
from typing import Any

from fishtargets.base.frames import records
from fishtargets.commands.shared.batches import score_table
from fishtargets.surrogates.storage import BUNDLE_FORMAT
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath


def info(bundle: FilePath | None = None) -> dict[str, Any]:
    """
    Show where a bundle came from, and its scores.

    Parameters
    ----------
    bundle : path, optional
        The bundle; by default the shipped one.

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
        "format_version": BUNDLE_FORMAT,
        "batches": deepcopy(list(opened.batches)),
        "edges": {name: list(edges) for name, edges in opened.levels.edges.items()},
        "scored_on": {
            name: list(each.scores["batches"]) for name, each in opened.surrogates.items()
        },
        "scores": records(score_table(opened)),
    }
