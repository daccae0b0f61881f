"""`train`."""

from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from typing import Any

import pandas as pd

from fishtargets.base.errors import InputError
from fishtargets.base.frames import records
from fishtargets.base.settings import seed_number, whole_number
from fishtargets.commands.shared.batches import open_batches, overlap, score_parts, score_table
from fishtargets.commands.shared.drawn_batch import DrawnBatch
from fishtargets.commands.shared.training_passes import run_pass
from fishtargets.generator.fisheries import MOST_FISHERIES
from fishtargets.generator.recipe import RealisticRecipe, Recipe
from fishtargets.model.growth import growth_model
from fishtargets.networks.structure import REALISTIC, REPORT
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.result import Display, Part, Row
from fishtargets.surrogates.levels import realistic_levels
from fishtargets.surrogates.storage import to_bytes
from fishtargets.surrogates.training import FEWEST_FISHERIES, train_bundle, train_realistic
from fishtargets.tables.batches import Batch
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import (
    FilePath,
    check_ending,
    check_writable,
    replacing,
    staging,
)
from fishtargets.tables.reading.selection import Selection
from fishtargets.tables.recipes import chosen_recipe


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
    workers : int
        How many cores to use.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    progress : callable, optional
        Python only. Called with the name of a stage, the work done and the work in all.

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
        raise InputError("training needs at least one batch, or else fisheries and a seed")
    if paths and (seed is not None or recipe is not None):
        raise InputError("seed and recipe go with fisheries, in place of batches")
    if update is not None and edges is not None:
        raise InputError("an update keeps its bundle's edges, so give update or edges, not both")
    check_writable(out, keep=(*paths, edges, recipe))
    check_ending(out, ".bundle")
    base, lender = (None if path is None else open_bundle(path) for path in (update, edges))
    selection, pool = Selection.of(column, where), Workers(workers, scheduler)
    opened: Sequence[Batch | DrawnBatch]
    if paths:
        opened, drawn_from = open_batches(paths, model, selection), None
    elif column or where:
        raise InputError("column and where go with batches")
    else:
        drawn_from, name = chosen_recipe(recipe), growth_model(model or "fox").name
        count = whole_number("fisheries", fisheries, FEWEST_FISHERIES, MOST_FISHERIES)
        opened = [DrawnBatch(drawn_from, name, count, seed_number(seed))]
    structure = REALISTIC if isinstance(drawn_from, RealisticRecipe) else REPORT
    if (other := base or lender) and other.structure is not structure:
        raise InputError(
            f"{other.name} holds the {other.structure.name} network, but these fisheries are for "
            f"the {structure.name} one"
        )
    made = [batch.provenance for batch in opened]
    _refuse_overlap(base.batches if base else (), made)

    settings: list[object] = [
        [b.stamp for b in opened],
        model,
        [b and b.digest for b in (base, lender)],
    ]
    settings += [selection.columns, selection.conditions]
    with staging(out, settings) as folder, pool:
        run = partial(run_pass, opened, pool, folder, progress)
        if isinstance(drawn_from, RealisticRecipe):
            levels = realistic_levels(
                open_bundle(None).levels, drawn_from, base.levels if base else None
            )
            bundle, warnings = train_realistic(run, made, levels, base), list[str]()
        else:
            bundle, warnings = train_bundle(run, made, lender, base)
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


def present(scores: pd.DataFrame, given: Row) -> Display:
    rows = records(scores)
    data = {"bundle": given["out"], "scores": rows, "warnings": scores.attrs["warnings"]}
    return Display(data, rows, [Part(text=[f"Wrote {given['out']}."]), *score_parts(rows)])
