"""`compare`."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fishtargets.base.errors import bad_input
from fishtargets.base.frames import records
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.base.wording import join_words
from fishtargets.commands.info import score_parts
from fishtargets.reports.result import Display, Part, Row
from fishtargets.rules.many_lookups import differences
from fishtargets.surrogates.passes import check_network, overlap
from fishtargets.surrogates.scoring import scores_on
from fishtargets.tables.batches import Batch
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath, as_path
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
    one, other = bundles = open_bundle(first), open_bundle(second)
    names = [one.name, other.name]
    if one.structure.name != other.structure.name:
        raise bad_input(
            "networks_differ",
            f"{one.name} and {other.name} hold different networks. Compare a realistic bundle with "
            'another, such as "realistic"',
            bundles=names,
        )
    models = [name for name in one.surrogates if name in other.surrogates]
    if model is not None:
        # This raises an error if either bundle lacks the model.
        models = list({bundle.surrogate(model).model.name for bundle in bundles})
    if not models:
        text = f"{one.name} and {other.name} have no growth model in common"
        raise bad_input("no_common_model", text, bundles=names)
    if batch is None and (column or where):
        text = "column and where go with a batch to score the bundles on"
        raise bad_input("goes_with", text, name="column" if column else "where")
    warnings, scores = list[str](), []
    if batch is not None:
        named = None if model is None else models[0]
        opened = Batch(as_path("a batch", batch), named, Selection.of(column, where))
        check_network([opened], one)
        warnings += opened.warnings
        for bundle in bundles:
            if any(overlap(known, opened.provenance) for known in bundle.batches):
                warnings.append(notice("scored_on_training_data", bundle=bundle.name))
        if not (scores := scores_on(opened, bundles, models)):
            text = f"{batch} has no profitable {join_words(models, 'or')} fishery to score on"
            raise bad_input("too_few_fisheries", text, file=str(batch), models=models)
    changes, doubts = differences(one, other, models)
    return Comparison(differences=changes, scores=pd.DataFrame(scores), warnings=doubts + warnings)


def present(found: Comparison, given: Row) -> Display:
    rows, scores, table = records(found.differences), records(found.scores), found.differences
    sound = table if table["thin"].all() else table[~table["thin"]]
    title = (
        f"In {len(sound):,} combinations of levels ({'all' if sound['thin'].any() else 'not'} "
        "thin), the first bundle's ratio differs from the second's by "
        f"{sound['change'].mean():+.2f} on average, and by more than 0.1 in "
        f"{(sound['change'].abs() > 0.1).sum():,}. The largest changes:"
    )
    largest = Part(title, sound.head(10), tuple(table.columns[: len(CELL_INPUTS) + 3]))
    data = {"differences": rows, "scores": scores, "warnings": found.warnings}
    return Display(data, rows, [largest, *score_parts(scores)])
