"""`tradeoff`."""

from collections.abc import Mapping
from typing import Any

from fishtargets._api.saving import check_out, made_by, save_result
from fishtargets.base.errors import one_of
from fishtargets.decisions.group_choice import CRITERIA
from fishtargets.decisions.value_functions import read_shape
from fishtargets.reports.tradeoff import Tradeoff, describe_tradeoff
from fishtargets.tables.files import FilePath
from fishtargets.tables.preferences import read_scores
from fishtargets.tables.reader import Reading, Source
from fishtargets.tables.toml import read_toml
from fishtargets.tables.weights import read_weights


def tradeoff(
    scores: Source,
    *,
    weights: Source,
    criterion: str = "mean",
    shapes: Mapping[str, Any] | FilePath | None = None,
    out: FilePath | None = None,
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Tradeoff:
    """
    The option that several groups can best live with, by the "mean" or "maximin" `criterion`.

    `scores` has `option` and a column an objective, from 0 to 1. `shapes`, a mapping or TOML file,
    turns columns of raw quantities into scores. `weights` has `group` and the same columns; or
    `group`, `objective`, `weight`; or `group`, `first`, `second`, `ratio`. The last two may have a
    `parent` column, for a hierarchy. `worksheet` is that of the scores.

    >>> scores = {"option": ["a", "b"], "fish": [1, 0.6], "jobs": [0.2, 1]}
    >>> tradeoff(scores, weights={"group": ["x", "y"], "fish": [1, 0], "jobs": [0, 1]}).choice
    'b'
    """
    rule = one_of("criterion", criterion, CRITERIA)
    check_out(out)
    place = "shapes" if shapes is None or isinstance(shapes, Mapping) else str(shapes)
    stated = (
        shapes or {}
        if shapes is None or isinstance(shapes, Mapping)
        else read_toml("shapes", shapes)
    )
    scored_by = {name: read_shape(given, f"{place}, {name}") for name, given in stated.items()}
    options = read_scores(
        scores, Reading(decimal=decimal, encoding=encoding, worksheet=worksheet), scored_by
    )
    groups = read_weights(weights, Reading(decimal=decimal, encoding=encoding))
    for read, name in ((options, "the scores"), (groups, "the weights")):
        read.source = name if read.source == "the table" else read.source
    result = describe_tradeoff(
        options.names,
        groups.names,
        options.objectives,
        options.values,
        groups.in_order(options.objectives, options.source),
        rule,
        groups.consistency,
        warnings=options.warnings + groups.warnings,
        notes=options.notes + groups.notes,
        provenance=made_by(
            scores=options.source,
            weights=groups.source,
            criterion=rule,
            shapes=dict(stated) or None,
        ),
    )
    save_result(out, result, keep=(scores, weights))
    return result
