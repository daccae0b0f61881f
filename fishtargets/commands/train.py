"""`train`."""

from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from typing import Any

import pandas as pd

from fishtargets.base.errors import InputError
from fishtargets.commands.shared.batches import open_batches, overlap, score_table
from fishtargets.commands.shared.training_passes import run_pass
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.surrogates.storage import to_bytes
from fishtargets.surrogates.training import train_bundle
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.files import FilePath, check_ending, check_writable, replacing
from fishtargets.tables.staging import staging


def train(
    batches: FilePath | Sequence[FilePath],
    *,
    out: FilePath,
    update: FilePath | None = None,
    edges: FilePath | None = None,
    model: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """
    Learn the trees and a network for each growth model in the batches, and write a bundle.

    `update` is a bundle to add the batches to; `edges` is one whose level edges to use. `model`
    is for batches with no such column. The same call resumes an interrupted one.

    Returns the scores on held-out fisheries of these batches, a row for each model and method.
    `attrs["warnings"]` holds any warnings.
    """
    paths = [batches] if isinstance(batches, str | PathLike) else list(batches)
    if not paths:
        raise InputError("training needs at least one batch")
    if update is not None and edges is not None:
        raise InputError("an update keeps its bundle's edges, so give update or edges, not both")
    check_writable(out, keep=(*paths, edges))
    check_ending(out, ".bundle")
    base, lender = (None if path is None else open_bundle(path) for path in (update, edges))
    pool, opened = Workers(workers, scheduler), open_batches(paths, model)
    made = [batch.provenance for batch in opened]
    _refuse_overlap(base.batches if base else (), made)

    settings = [[b.stamp for b in opened], model, [b and b.digest for b in (base, lender)]]
    with staging(out, settings) as folder, pool:
        bundle, warnings = train_bundle(
            partial(run_pass, opened, pool, folder, progress), made, lender, base
        )
        with replacing(out) as partial_file:
            partial_file.write_bytes(to_bytes(bundle))
    scores = score_table(bundle)
    scores.attrs["warnings"] = [text for batch in opened for text in batch.warnings] + warnings
    return scores


def _refuse_overlap(known: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]) -> None:
    batches = [
        *({**batch, "name": f"{batch.get('name')} (already in the bundle)"} for batch in known),
        *new,
    ]
    problems = [
        f"{earlier['name']} and {batch['name']} {reason}, so the same draws would count twice. "
        "Give each batch once, and simulate each with its own seed"
        for index, batch in enumerate(batches[len(known) :], len(known))
        for earlier in batches[:index]
        if (reason := overlap(earlier, batch))
    ]
    if problems:
        raise InputError(*problems)
