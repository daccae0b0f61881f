"""The five strategies of Doyen et al. (2012), on the Bay of Biscay example."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishtargets.evaluation.age_model import CohortModel
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.coviability import CHANCES, CoviabilitySettings, Efforts, EffortSearch
from fishtargets.evaluation.replicates import ReplicateRunner
from fishtargets.studies.checks import Check, compare, share_error, tolerance

OPENING = (
    "Doyen et al. (2012), the Bay of Biscay.",
    "Reproduced: today's effort is not economically viable, and is risky for hake. Our figures "
    "match a separate implementation of the paper's printed tables.",
    "Not reproduced: the paper's co-viable and economic strategies are certain to be profitable "
    "there, and are not here. So our best efforts are far below its own.",
)
_REPLICATES, _PAPERS_REPLICATES = 2000, 100
# PVA, EVA and CVA: as the paper states them, if it does; and from a separate implementation of
# its printed tables, with 2,000 trajectories.
_STRATEGIES = {
    "status quo": ((1, 1), (0.75, 0, 0), (0.85, 0, 0)),
    "co-viable": ((0.9, 0.2), (1, 1, 1), (0.98, 0.79, 0.79)),
    "economic": ((0.92, 0.54), (None, 1, None), (0.95, 0.63, 0.63)),
    "present value": ((2.5, 0.25), (None, None, None), (0.86, 0, 0)),
    "no take": ((0, 0), (1, 0, 0), (0.99, 0, 0)),
}
_IN_WORDS = {("status quo", "cva"), ("economic", "eva"), *(("no take", each) for each in CHANCES)}
_IMPLIED = "The reference follows from the paper's words."
_SEPARATE = "The reference is from a separate implementation of the paper's printed tables."
_ROUNDED = (
    "With the printed tables the gill-netters clear their costs by only 3.5% in 2008, and lose "
    "money in some bad years. Their mortalities are printed to two decimals: adding 0.005 to each "
    "raises the co-viable strategy's EVA from 0.78 to 0.88. The rest is not explained."
)
_NO_PLATEAU = (
    "The model explains this, not ties or the grid. The paper takes the nearest point to today on "
    "a plateau where the chance is 1. Here there is no plateau: the chance rises as effort falls, "
    "so the best lies beside the grid's lowest effort."
)


def doyen_checks(model: CohortModel) -> Iterator[Check]:
    question = CoviabilitySettings(replicates=_REPLICATES)
    runner = ReplicateRunner(Loop(model, question.years, seed=0), _REPLICATES)
    search = EffortSearch(runner, question)
    search.run(efforts for efforts, _, _ in _STRATEGIES.values())
    for name, (efforts, printed, separate) in _STRATEGIES.items():
        for chance, paper, other in zip(CHANCES, printed, separate, strict=True):
            ours, title = search.tried[efforts][chance], f"Doyen {name} {efforts}, {chance.upper()}"
            within = tolerance(2, share_error(other, _REPLICATES, _REPLICATES))
            yield _separately(title, other, ours, within)
            if paper is not None:
                within = tolerance(2, share_error(ours, _REPLICATES, _PAPERS_REPLICATES))
                check = compare(f"{title}: paper", paper, ours, within, _ROUNDED)
                if (name, chance) in _IN_WORDS:
                    check = replace(check.as_reference(), note=f"{check.note} {_IMPLIED}".strip())
                yield check

    # Each grid holds the paper's best to within half a step.
    fleets = model.spec.fleets
    coarse = replace(question, step=0.25)
    best = _chosen(runner, coarse)["best present value"]
    for fleet, paper, other, ours in zip(fleets, (2.5, 0.25), (1.5, 0.25), best, strict=True):
        title, within = f"Doyen best present value, {fleet}' effort", coarse.step / 2
        yield _separately(title, other, ours, within)
        yield compare(f"{title}: paper", paper, ours, within, _ROUNDED)
    chosen = _chosen(runner, replace(question, max_effort=1))
    for chance, strategy in (("EVA", "economic"), ("CVA", "co-viable")):
        found = chosen.get(f"best {chance}", (np.nan, np.nan))
        for fleet, paper, ours in zip(fleets, _STRATEGIES[strategy][0], found, strict=True):
            title = f"Doyen best {chance}, {fleet}' effort: paper"
            yield compare(title, paper, ours, question.step / 2, _NO_PLATEAU)

    hake, title = model.stocks[0], "Doyen hake spawners in 2008"
    spawners = float(hake.numbers @ (hake.maturity * hake.weight))
    yield _separately(title, 94_674, spawners, tolerance(0))


def _separately(title: str, other: float, ours: float, within: float) -> Check:
    return compare(f"{title}: separate run", other, ours, within, note=_SEPARATE).as_reference()


def _chosen(runner: ReplicateRunner, question: CoviabilitySettings) -> dict[str, Efforts]:
    search = EffortSearch(runner, question)
    search.explore()
    return search.chosen()
