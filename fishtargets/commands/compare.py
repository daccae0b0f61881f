"""`compare`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.errors import InputError
from fishtargets.base.frames import records
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.base.wording import join_words
from fishtargets.commands.shared.batches import open_batches, overlap, score_parts, score_rows
from fishtargets.commands.shared.training_passes import run_pass
from fishtargets.networks.structure import REPORT
from fishtargets.parallel.workers import Workers
from fishtargets.reports.result import Display, Part, Row
from fishtargets.rules.every_cell import every_cell
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.passes import score_totals, section
from fishtargets.surrogates.scoring import Scorecard, scores_of
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.reading.selection import Selection


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """
    `differences` has a row for every combination of levels. Those that are thin in neither bundle
    come first, the largest change first. `scores` is empty unless a batch was given.
    """

    differences: pd.DataFrame
    scores: pd.DataFrame
    warnings: list[str]


def compare(
    first: FilePath,
    second: FilePath | None = None,
    *,
    batch: FilePath | None = None,
    model: str | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
) -> Comparison:
    """
    Show where two bundles' advice differs.

    Parameters
    ----------
    first : path
        A bundle.
    second : path, optional
        The bundle to compare it with; by default the shipped one.
    batch : path, optional
        Also score both bundles on this batch's profitable fisheries.
    model : one of "fox", "schaefer", optional
        Compare only this growth model. It is also that of a batch with no model column.
    column : str or list of str
        The header that holds a batch's column, such as "ratio=bmey_bmsy". Repeatable.
    where : str or list of str
        Use only a batch's rows that meet this, such as "scenario=base". Repeatable.

    Returns
    -------
    Comparison
        The differences for every combination of levels, and any scores.

    Examples
    --------
    >>> float(compare("shipped", model="fox").differences["change"].abs().max())
    0.0
    """
    bundles = {"first": open_bundle(first), "second": open_bundle(second)}
    one, other = bundles.values()
    if one.structure is not other.structure:
        raise InputError(
            f"{one.name} and {other.name} hold different networks. Compare a realistic bundle with "
            'another, such as "realistic"'
        )
    if batch is not None and one.structure is not REPORT:
        raise InputError("a batch can score only the report's network")
    models = [name for name in one.surrogates if name in other.surrogates]
    if model is not None:
        # This raises an error if either bundle lacks the model.
        models = list({bundle.surrogate(model).model.name for bundle in bundles.values()})
    if not models:
        raise InputError(f"{one.name} and {other.name} have no growth model in common")
    differences = pd.concat([_differences(one, other, name) for name in models])
    order = differences.assign(size=-differences["change"].abs()).sort_values(
        ["thin", "size"], kind="stable"
    )
    warnings = []
    if moved := [
        n
        for n in one.structure.cell_inputs
        if not np.allclose(one.levels.edges[n], other.levels.edges[n], rtol=0.05, atol=0)
    ]:
        warnings.append(notice("edges_differ", inputs=moved))
    if batch is None and (column or where):
        raise InputError("column and where go with a batch to score the bundles on")
    selection = Selection.of(column, where)
    scores = [] if batch is None else _scores(bundles, models, batch, model, selection, warnings)
    return Comparison(
        differences=order.drop(columns="size").reset_index(drop=True),
        scores=pd.DataFrame(scores),
        warnings=warnings,
    )


def _differences(one: Bundle, other: Bundle, model: str) -> pd.DataFrame:
    first, second = (every_cell(bundle.surrogate(model)) for bundle in (one, other))
    return first[["model", *one.structure.cell_inputs]].assign(
        first_ratio=first["ratio_mean"],
        second_ratio=second["ratio_mean"],
        change=first["ratio_mean"] - second["ratio_mean"],
        first_p_below_limit=first["p_below_limit"],
        second_p_below_limit=second["p_below_limit"],
        thin=first["thin"] | second["thin"],
    )


def _scores(
    bundles: dict[str, Bundle],
    models: list[str],
    path: FilePath,
    model: str | None,
    selection: Selection,
    warnings: list[str],
) -> list[dict[str, Any]]:
    batches = open_batches([path], model, selection)
    warnings += batches[0].warnings
    for bundle in bundles.values():
        if any(overlap(known, batches[0].provenance) for known in bundle.batches):
            warnings.append(notice("scored_on_training_data", bundle=bundle.name))
    cards = {
        f"{m}/{which}": Scorecard(b.surrogate(m)) for m in models for which, b in bundles.items()
    }
    work = partial(score_totals, cards, "all")
    totals = run_pass(batches, Workers(), None, None, "scoring", work, False)
    rows = [
        {"bundle": bundle.name, **row}
        for name in models
        for which, bundle in bundles.items()
        if (own := section(totals, f"{name}/{which}/"))
        for row in score_rows(name, scores_of(own))
    ]
    if not rows:
        raise InputError(f"{path} has no profitable {join_words(models, 'or')} fishery to score on")
    return rows


def present(found: Comparison, given: Row) -> Display:
    rows, scores, table = records(found.differences), records(found.scores), found.differences
    sound = table if table["thin"].all() else table[~table["thin"]]
    title = (
        f"In {len(sound):,} combinations of levels ({'all' if sound['thin'].any() else 'not'} "
        "thin), the first bundle's ratio differs from the second's by "
        f"{sound['change'].mean():+.2f} on average, and by more than 0.1 in "
        f"{(sound['change'].abs() > 0.1).sum():,}. The largest changes:"
    )
    largest = Part(title, sound.head(10), ("model", *CELL_INPUTS, "first_ratio", "second_ratio"))
    data = {"differences": rows, "scores": scores, "warnings": found.warnings}
    return Display(data, rows, [largest, *score_parts(scores)])
