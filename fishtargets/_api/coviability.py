"""`coviability`."""

from pathlib import Path
from typing import Any

import numpy as np

from fishtargets._api.operating import FisherySettings, build_fishery
from fishtargets._api.saving import (
    check_out,
    check_table,
    made_by,
    name_of,
    save_result,
    save_table,
)
from fishtargets.base.cells import Value
from fishtargets.base.wording import join_words
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.coviability import Explorer, Question
from fishtargets.evaluation.replicates import Runner
from fishtargets.parallel.workers import Progress, Workers
from fishtargets.reports.coviability import Coviability, describe_coviability
from fishtargets.tables.files import FilePath, check_writable
from fishtargets.tables.reader import Reading


def coviability(
    source: Any,
    *,
    confidence: float | str = Question.confidence,
    years: int = Question.years,
    grace_years: int = 0,
    replicates: int = Question.replicates,
    discount_rate: float | str = Question.discount_rate,
    max_effort: float | str = Question.max_effort,
    step: float | str = Question.step,
    seed: int = 0,
    model: str | None = None,
    limit: float | str | None = None,
    optimum_cost_share: Value = None,
    current_cost_share: Value = None,
    out: FilePath | None = None,
    table: FilePath | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Coviability:
    """
    Which constant efforts keep every stock above its limit and every fleet in profit.

    `source` is tables at age, the tables of `solve`, or a sheet for `advise`. Each fleet's effort
    runs from 0 to `max_effort` times today's, by `step`; a grid that is too large is searched.
    A strategy is viable if both conditions hold in every year with the chance `confidence`.
    """
    asked = {
        "confidence": confidence,
        "years": years,
        "grace_years": grace_years,
        "replicates": replicates,
        "discount_rate": discount_rate,
        "max_effort": max_effort,
        "step": step,
        "seed": seed,
    }
    question = Question(**asked)  # type: ignore[arg-type]
    check_out(out)
    check_table("table", table, [out])
    settings = FisherySettings(
        source=source,
        model=model,
        limit=limit,
        optimum_cost_share=optimum_cost_share,
        current_cost_share=current_cost_share,
        worksheet=worksheet,
    )
    built = build_fishery(
        settings, Path(), Reading(decimal=decimal, encoding=encoding), question.seed
    )
    if table is not None:
        check_writable(table, keep=built.inputs)
    facts, loop = (
        built.model.facts,
        Loop(built.model, question.years, question.seed, implementation_cv=0),
    )
    with Workers(workers, scheduler) as pool:
        explorer = Explorer(Runner(loop, question.replicates, pool.mapper(progress)), question)
        explorer.explore()
        chosen, slices = explorer.chosen(), []
        if len(facts.fleets) != 2 or not explorer.whole_grid:
            slices = explorer.slices(chosen.get("best CVA", chosen["status quo"]))
            chosen = explorer.chosen()
        rules = {name: explorer.rule(efforts) for name, efforts in chosen.items()}
        explorer.runner.try_out(rules)
        yearly = {name: parts[0] for name, parts in explorer.runner.run(rules).items()}

    today = yearly["status quo"]
    starts = np.array([today[f"depletion_{stock}"][0].mean() for stock in facts.stocks])
    if (below := np.array(facts.stocks)[starts < facts.limits].tolist()) and not grace_years:
        built.warnings.append(
            f"{join_words(below)} start{'s' * (len(below) == 1)} below the limit, so no strategy "
            "can be viable in every year. Allow grace_years for rebuilding."
        )
    if not explorer.whole_grid:
        built.notes.append(
            "The grid was too large to try whole, so it was searched. A better strategy may exist."
        )
    if max(chosen["best present value"]) == question.axis[-1]:
        built.notes.append("The best present value is at the edge of the grid. Raise max_effort.")
    given = {name: value for name, value in vars(settings).items() if name != "source"}
    result = describe_coviability(
        explorer,
        chosen,
        slices,
        yearly,
        warnings=built.warnings,
        notes=built.notes,
        provenance=made_by(source=name_of(source), **vars(question), **given),
    )
    save_result(out, result, keep=built.inputs)
    save_table(table, result.table)
    return result
