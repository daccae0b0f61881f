"""The five strategies of Doyen et al. (2012), on the Bay of Biscay example."""

from collections.abc import Iterator

from fishtargets.evaluation.age_model import CohortModel
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.coviability import CHANCES, CoviabilitySettings, EffortSearch
from fishtargets.evaluation.replicates import ReplicateRunner
from fishtargets.studies.checks import Check, Known, compare

_REPLICATES = 2000
# PVA, EVA and CVA: as the paper states them, if it does; and from a separate implementation of
# its printed tables, with 2,000 trajectories.
_STRATEGIES = {
    "status quo": ((1, 1), (0.75, 0, 0), (0.85, 0, 0)),
    "co-viable": ((0.9, 0.2), (1, 1, 1), (0.98, 0.79, 0.79)),
    "economic": ((0.92, 0.54), (None, 1, None), (0.95, 0.63, 0.63)),
    "present value": ((2.5, 0.25), (None, None, None), (0.86, 0, 0)),
    "no take": ((0, 0), (1, 0, 0), (0.99, 0, 0)),
}
_SEPARATE = "The figure to match is from a separate implementation of the paper's printed tables."
_ROUNDED = (
    "The paper's pattern holds but its figures do not. It used 100 trajectories, and prints "
    "mortalities and weights to two decimals, which may be why. Nothing was tuned."
)


def doyen_checks(model: CohortModel) -> Iterator[Check]:
    question = CoviabilitySettings(replicates=_REPLICATES, step=0.25)
    search = EffortSearch(
        ReplicateRunner(Loop(model, question.years, seed=0), _REPLICATES), question
    )
    search.explore()
    best = search.chosen()["best present value"]
    search.run(efforts for efforts, _, _ in _STRATEGIES.values())
    for name, (efforts, printed, separate) in _STRATEGIES.items():
        for chance, paper, other in zip(CHANCES, printed, separate, strict=True):
            ours, title = (
                search.tried[efforts][chance],
                f"Doyen {name} {efforts}, {chance.upper()}",
            )
            # Three standard errors of a difference, and the rounding.
            within = 3 * (2 * other * (1 - other) / _REPLICATES) ** 0.5 + 0.005
            yield compare(f"{title}: separate run", other, ours, within, note=_SEPARATE)
            if paper is not None:
                yield compare(f"{title}: paper", paper, ours, 0.05, Known(_ROUNDED, 0.42))
    for fleet, paper, other, ours in zip(
        model.spec.fleets, (2.5, 0.25), (1.5, 0.25), best, strict=True
    ):
        title = f"Doyen best present value, {fleet}' effort"
        yield compare(f"{title}: separate run", other, ours, 0.25, note=_SEPARATE)
        yield compare(f"{title}: paper", paper, ours, 0.25, Known(_ROUNDED, 1.25))
    hake = model.stocks[0]
    spawners = float(hake.numbers @ (hake.maturity * hake.weight))
    yield compare("Doyen hake spawners in 2008: separate run", 94_674, spawners, 1, note=_SEPARATE)
