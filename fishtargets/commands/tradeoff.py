"""`tradeoff`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.errors import one_of
from fishtargets.base.notices import notice
from fishtargets.base.wording import join_words
from fishtargets.commands.docstrings import documented
from fishtargets.decisions.group_choice import CRITERIA, agree, least_switch, pareto
from fishtargets.decisions.value_functions import read_shape
from fishtargets.reports.result import Outline, Part, Result, lazy_plot
from fishtargets.reports.saving import check_out, made_by, save_result
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.formats.toml import read_toml
from fishtargets.tables.preferences import Matrix, read_scores, read_weights
from fishtargets.tables.reading.reader import Reading, Source

_MAPS = "fishtargets.reports.maps"
_MOST_PLOTTED = 15
_SWITCH_COLUMNS = ["group", "objective", "weight_change", "new_choice"]
_TIES = "Ties go to the option that is better on the other criterion, then to the one listed first."
_ASSUMPTIONS = (
    "A group's value for an option is the sum of its weights times the option's scores.",
    f"Every group counts the same. {_TIES}",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Tradeoff(Result):
    """
    The `choice` among the groups' first choices, and any `compromise` that does better.

    Row g of `matrix` is the first choice of group g of `groups`, as a share of each group's best.
    `values` has every group's value for every option. `switches` has the least change in weight
    that alters the choice; a blank group stands for all together.
    """

    criterion: str
    choice: str
    compromise: str | None
    pareto: list[str]
    matrix: list[list[float]]
    options: pd.DataFrame
    groups: pd.DataFrame
    values: pd.DataFrame
    weights: pd.DataFrame
    switches: pd.DataFrame
    consistency: pd.DataFrame


@documented()
def tradeoff(
    scores: Source,
    *,
    weights: Source,
    criterion: str = "mean",
    shapes: Mapping[str, object] | FilePath | None = None,
    out: FilePath | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Tradeoff:
    """
    Choose the option that several groups can best live with.

    Parameters
    ----------
    scores : table
        An `option` column and a column an objective, from 0 to 1. `evaluate` can write one.
    weights : table
        What each group cares for: a `group` column and the same objectives; or rows of `group`,
        `objective`, `weight`; or of `group`, `first`, `second`, `ratio`. The last two may have a
        `parent`, for a hierarchy.
    criterion : {"mean", "maximin"}
        Best on average over the groups, or for the group that does worst.
    shapes : path or mapping, optional
        A TOML file of value functions, which turn raw columns into scores.
    worksheet : str, optional
        Which worksheet holds the scores, if a workbook has several.

    Returns
    -------
    Tradeoff
        The choice, and how firm it is.

    Examples
    --------
    >>> scores = {"option": ["a", "b"], "fish": [1, 0.6], "jobs": [0.2, 1]}
    >>> tradeoff(scores, weights={"group": ["x", "y"], "fish": [1, 0], "jobs": [0, 1]}).choice
    'b'
    """
    rule = one_of("criterion", criterion, CRITERIA)
    check_out(out)
    if shapes is None or isinstance(shapes, Mapping):
        place, stated = "shapes", shapes or {}
    else:
        place, stated = str(shapes), read_toml("shapes", shapes)
    scored_by = {name: read_shape(given, f"{place}, {name}") for name, given in stated.items()}
    with Reading.of(column, where, decimal=decimal, encoding=encoding).together() as reading:
        scored = replace(reading, worksheet=worksheet, role="scores")
        options = read_scores(scores, scored, scored_by)
        groups = read_weights(weights, replace(reading, role="weights"))
    for read, name in ((options, "the scores"), (groups, "the weights")):
        read.source = name if read.source == f"{name} table" else read.source
    made = made_by(
        scores=options.source, weights=groups.source, criterion=rule, shapes=dict(stated) or None
    )
    result = describe_tradeoff(options, groups, rule, made)
    save_result(out, result, keep=(scores, weights))
    return result


def describe_tradeoff(
    scored: Matrix, weighed: Matrix, criterion: str, provenance: dict[str, Any]
) -> Tradeoff:
    options, groups, objectives = scored.names, weighed.names, scored.objectives
    scores, weights = scored.values, weighed.in_order(objectives, scored.source)
    values, efficient = scores @ weights.T, pareto(scores)
    found = agree(values, criterion)
    shares, rows = found.shares, np.arange(len(options))
    by_option = pd.DataFrame(
        {
            "option": options,
            "mean_share": shares.mean(axis=1),
            "least_share": shares.min(axis=1),
            "first_choice_of": np.bincount(found.first_choices, minlength=rows.size),
            "pareto": efficient,
            "chosen": rows == found.choice,
        }
    )
    firsts = [options[row] for row in found.first_choices]
    by_group = pd.DataFrame(
        {
            "group": groups,
            "first_choice": firsts,
            "best_value": values.max(axis=0),
            "share_from_choice": shares[found.choice],
        }
    )
    movers: dict[str | None, list[int]] = {name: [index] for index, name in enumerate(groups)}
    if len(groups) > 1:
        movers[None] = list(range(len(groups)))
    switches = pd.DataFrame(
        [
            (name, objectives[switch.objective], switch.change, options[switch.choice])
            for name, which in movers.items()
            if len(objectives) > 1 and (switch := least_switch(scores, weights, which, criterion))
        ],
        columns=_SWITCH_COLUMNS,
    )

    def merits(row: int) -> str:
        worst = int(shares[row].argmin())
        if shares[row, worst] >= 0.9995:
            return f"{options[row]}. No group has a better option."
        return (
            f"{options[row]}. On average a group scores it at {shares[row].mean():.1%} of its own "
            f"favourite. The lowest score, {shares[row, worst]:.1%}, is from {groups[worst]}."
        )

    summary = {"Choice": f"By {criterion}: {merits(found.choice)}"}
    if found.tied:
        summary["Tie"] = (
            f"It ties with {join_words([options[row] for row in found.tied[:8]])}. {_TIES}"
        )
    if found.compromise is not None:
        summary["Compromise"] = (
            f"No group's first choice, but better by {criterion}: {merits(found.compromise)}"
        )
    summary["Firmness"] = _firmness(switches)
    indifferent = [
        notice("group_indifferent", group=name)
        for name, best in zip(groups, values.max(axis=0), strict=True)
        if best == 0
    ]
    ranked = np.lexsort((-shares.mean(axis=1), rows != found.choice))[:_MOST_PLOTTED]
    labels = [f"{options[row]}{' (chosen)' if row == found.choice else ''}" for row in ranked]
    shown = "Option" if ranked.size == rows.size else f"The best {ranked.size} options"
    matrix = lazy_plot(_MAPS, "matrix_figure", shares[ranked], labels, groups, shown)
    used = pd.DataFrame(weights, pd.Index(groups, name="group"), pd.Index(objectives))
    parts = [
        Part(
            "Options",
            by_option,
            remark="Shares are of each group's best value. Pareto: no other option is as good on "
            "every objective and better on one.",
        ),
        Part("Groups", by_group, plots={"matrix": matrix}),
        Part(
            "The least change in one weight that alters the choice",
            switches.assign(group=switches["group"].fillna("(all together)")),
            remark="A group's weights sum to 1, and its others keep their proportions.",
        ),
        Part("Consistency of the comparisons", pd.DataFrame(weighed.consistency)),
        Part(
            "Weights, as used",
            used.T.rename_axis(index="", columns=None).reset_index(),
            report_only=True,
            verbatim=True,
        ),
    ]
    cells = pd.MultiIndex.from_product([options, groups], names=["option", "group"])
    return Tradeoff(
        criterion=criterion,
        choice=options[found.choice],
        compromise=None if found.compromise is None else options[found.compromise],
        pareto=[options[row] for row in rows[efficient]],
        matrix=found.matrix.tolist(),
        options=by_option,
        groups=by_group,
        values=pd.DataFrame(
            {"value": values.ravel(), "share": shares.ravel()}, cells
        ).reset_index(),
        weights=used.reset_index(),
        switches=switches,
        consistency=pd.DataFrame(weighed.consistency),
        summary=summary,
        warnings=scored.warnings + weighed.warnings + indifferent,
        notes=scored.notes + weighed.notes,
        provenance=provenance,
        _outline=Outline("Trade-offs between groups", "options", parts, _ASSUMPTIONS),
    )


def _firmness(switches: pd.DataFrame) -> str:
    if switches.empty:
        return "No change in one objective's weight alters the choice."
    least = switches.iloc[int(switches["weight_change"].abs().argmin())]
    together, rise = pd.isna(least["group"]), least["weight_change"] > 0
    who = "every group" if together else least["group"]
    text = (
        f"The choice becomes {least['new_choice']} if {who} moves "
        f"{abs(least['weight_change']):.1%} of its total weight {'to' if rise else 'away from'} "
        f"{least['objective']}"
    )
    return f"{text} (or all it has to move, if that is less)." if together else f"{text}."
