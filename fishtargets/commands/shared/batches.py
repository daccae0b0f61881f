"""Opening batches and listing scores, for `train`, `info` and `compare`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from fishtargets.model.growth import growth_model
from fishtargets.reports.result import Part, Row
from fishtargets.surrogates.bundle import Bundle
from fishtargets.tables.batches import Batch
from fishtargets.tables.formats.files import FilePath, as_path
from fishtargets.tables.reading.selection import Selection

_METHODS = {
    "network": "network",
    "cell_means": "mean at the same levels",
    "share_trees": "trees by share",
    "tree": "one tree",
    "linear": "linear regression",
    "default": "1.2 B_MSY",
}
_SCORES = ("method", "r2", "rmse", "coverage", "profit_lost", "profit_over_default")


def open_batches(paths: Sequence[FilePath], model: str | None, selection: Selection) -> list[Batch]:
    name = None if model is None else growth_model(model).name
    return [Batch(as_path("a batch", path), name, selection) for path in paths]


def overlap(first: Mapping[str, Any], second: Mapping[str, Any]) -> str | None:
    """Why two batches are not independent, if they are not."""
    if "seed" in first and all(first[key] == second.get(key) for key in ("model", "seed")):
        return f"were both drawn with seed {first['seed']}"
    if first.get("fingerprint", "") == second.get("fingerprint"):
        return "begin with the same fisheries"
    return None


def score_rows(model: str, scores: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "model": model,
            "method": method,
            **figures,
            "coverage": scores["coverage"] if method == "network" else None,
            "scored_fisheries": scores["fisheries"],
        }
        for method, figures in scores["methods"].items()
    ]


def score_table(bundle: Bundle) -> pd.DataFrame:
    return pd.DataFrame(
        {**row, "fitted_fisheries": int(surrogate.fitting.fisheries[0])}
        for model, surrogate in bundle.surrogates.items()
        for row in score_rows(model, surrogate.scores)
    )


def score_parts(scores: Sequence[Row]) -> Iterator[Part]:
    for (model, bundle), group in groupby(scores, lambda row: (row["model"], row.get("bundle"))):
        rows = [{**row, "method": _METHODS[row["method"]]} for row in group]
        count = f"{rows[0]['scored_fisheries']:,}"
        title = f"{bundle} on {count} fisheries"
        if not bundle:
            title = f"fitted to {rows[0]['fitted_fisheries']:,} fisheries, scored on {count} others"
        yield Part(f"{model.title()}: {title}", pd.DataFrame(rows), _SCORES)
