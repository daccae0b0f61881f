"""`train`."""

from collections.abc import Sequence
from functools import partial
from os import PathLike

import pandas as pd

from fishtargets.base.errors import bad_input
from fishtargets.base.frames import records
from fishtargets.base.settings import seed_number, whole_number
from fishtargets.commands.docstrings import documented
from fishtargets.commands.info import score_parts
from fishtargets.generator.fisheries import MOST_FISHERIES
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.model.growth import growth_model
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.result import Display, Part, Row
from fishtargets.surrogates.passes import DrawnBatch, Passes, Source
from fishtargets.surrogates.scoring import held_out_scores
from fishtargets.surrogates.storage import to_bytes
from fishtargets.surrogates.training import FEWEST_FISHERIES, check_batches, train_bundle
from fishtargets.tables.batches import Batch
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import (
    FilePath,
    as_path,
    check_ending,
    check_writable,
    replacing,
    staging,
)
from fishtargets.tables.reading.selection import Selection
from fishtargets.tables.recipes import chosen_recipe


@documented()
def train(
    batches: FilePath | Sequence[FilePath] = (),
    *,
    out: FilePath,
    fisheries: int | None = None,
    seed: int | None = None,
    recipe: Recipe | RealisticRecipe | FilePath | None = None,
    update: FilePath | None = None,
    edges: FilePath | None = None,
    model: str | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """
    Learn the trees and a network, write a bundle, and score it.

    Give batches, or else a number of fisheries and a seed, which needs no batch on disk and is much
    faster. If it is interrupted, the same call resumes.

    Parameters
    ----------
    batches : path or list of paths
        From `simulate`, or another simulator's CSV or Parquet.
    out : path
        The .bundle file to write.
    fisheries : int, optional
        How many fisheries to draw, in place of batches.
    seed : int, optional
        For those draws.
    recipe : path, optional
        A TOML recipe for them, or "realistic"; by default the report's. In Python, also a `Recipe`
        or `RealisticRecipe`.
    update : path, optional
        Add the batches to this bundle's. "shipped" and "realistic" mean the built-in ones.
    edges : path, optional
        Use this bundle's level edges.
    model : one of "fox", "schaefer", optional
        For the draws (fox by default), or a batch with no model column.
    column : str or list of str
        The header that holds a batch's column, such as "ratio=bmey_bmsy". Repeatable.
    where : str or list of str
        Use only a batch's rows that meet this, such as "scenario=base". Repeatable.

    Returns
    -------
    pandas.DataFrame
        Scores on held-out fisheries, a row for each growth model and method. `attrs["warnings"]`
        holds any warnings.

    Examples
    --------
    >>> from fishtargets import simulate
    >>> batch = simulate(fisheries=2000, seed=1, out="batch.parquet").path
    >>> train(batch, out="own.bundle")["method"][0]
    'network'
    """
    paths = [batches] if isinstance(batches, str | PathLike) else list(batches)
    if bool(paths) == (fisheries is not None):
        text = "training needs at least one batch, or else fisheries and a seed"
        raise bad_input("conflict" if paths else "needed", text, name="fisheries")
    if paths and (seed is not None or recipe is not None):
        text = "seed and recipe go with fisheries, in place of batches"
        raise bad_input("goes_with", text, name="recipe" if seed is None else "seed")
    if update is not None and edges is not None:
        text = "an update keeps its bundle's edges, so give update or edges, not both"
        raise bad_input("conflict", text, name="edges")
    check_writable(out, keep=(*paths, edges, recipe))
    check_ending(out, ".bundle")
    base, lender = (None if path is None else open_bundle(path) for path in (update, edges))
    selection, pool = Selection.of(column, where), Workers(workers, scheduler)
    if not paths and (column or where):
        text = "column and where go with batches"
        raise bad_input("goes_with", text, name="column" if column else "where")
    name = None if model is None else growth_model(model).name
    opened = [Batch(as_path("a batch", path), name, selection) for path in paths]
    drawn = []
    if not paths:
        drawn_from = chosen_recipe(recipe)
        count = whole_number("fisheries", fisheries, FEWEST_FISHERIES, MOST_FISHERIES)
        drawn = [DrawnBatch(drawn_from, name or "fox", count, seed_number(seed))]
    sources: list[Source] = [*opened, *drawn]
    check_batches(sources, base, lender)

    stamps = [*(batch.stamp for batch in opened), *(batch.provenance for batch in drawn)]
    digests = [bundle and bundle.digest for bundle in (base, lender)]
    settings = [stamps, model, digests, selection.columns, selection.conditions]
    with staging(out, settings) as folder, pool:
        passes = Passes(
            sources,
            pool,
            progress,
            save=lambda stage, totals: _write(folder / f"{stage}.npz", totals),
            load=lambda stage: (folder / f"{stage}.npz").read_bytes(),
        )
        bundle, warnings = train_bundle(passes, base, lender, partial(open_bundle, None))
        _write(out, to_bytes(bundle))
    scores = pd.DataFrame(held_out_scores(bundle))
    scores.attrs["warnings"] = [text for batch in opened for text in batch.warnings] + warnings
    return scores


def _write(path: FilePath, content: bytes) -> None:
    with replacing(path) as partial_file:
        partial_file.write_bytes(content)


def present(scores: pd.DataFrame, given: Row) -> Display:
    rows = records(scores)
    data = {"bundle": given["out"], "scores": rows, "warnings": scores.attrs["warnings"]}
    return Display(data, rows, [Part(text=[f"Wrote {given['out']}."]), *score_parts(rows)])
