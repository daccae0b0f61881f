"""Tables 3, 4 and 9 of Bentley and Adam (2016), with the original program's quirks restored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.harvest_rules import Mald2016
from fishtargets.evaluation.replicates import ReplicateRunner, statistics_only
from fishtargets.studies.checks import Check, compare
from fishtargets.studies.skipjack.conditioning import condition
from fishtargets.studies.skipjack.criteria import Criterion
from fishtargets.studies.skipjack.history import History
from fishtargets.studies.skipjack.model import AfterHistory, SkipjackModel
from fishtargets.studies.skipjack.parameters import PARAMETERS, draw_parameters
from fishtargets.studies.skipjack.population import Population
from fishtargets.studies.skipjack.references import msy_point, point_at

# Rate: yield a quarter, from Table 3; and depletion and overall F, from the authors' program.
_TABLE_3 = {
    0.16: (175_606, 0.4931, 0.1069),
    0.22: (199_196, 0.4019, 0.1511),
    0.32: (219_831, 0.3001, 0.2308),
    0.473: (228_685, 0.2076, 0.3719),
}
# Percentages of trials, with the tolerance for 10,000 of them.
_TABLE_4 = ((1.06, 1), (12.99, 3), (15.72, 3), (28.5, 3), (8.58, 3), (23.3, 3), (2.33, 1))
_TABLE_9 = {
    "status, %": ("depletion", 100, 60.74, 3),
    "yield, kt": ("catch", 1e-3, 522.39, 20),
    "fishing intensity": ("f_ftarget", 1, 0.74, 0.15),
    "Kobe green, %": ("kobe_green", 100, 68.65, 5),
    "Kobe red, printed as bottom-left, %": ("kobe_bottom_left", 100, 7.91, 3),
    "safety, %": ("safety", 100, 96.51, 2),
    "MAPC, %": ("catch_change", 100, 16.88, 1.5),
}
_NO_DATA = "Needs --data: a folder with the authors' catches.csv and the files beside it."


@dataclass(frozen=True, eq=False)
class SkipjackData:
    """`as_run` has the last two years as the original misread them. `hindcast` is its depletion."""

    corrected: History
    as_run: History
    deviations: Floats
    hindcast: Floats


def skipjack_checks(data: SkipjackData | None, criteria: Sequence[Criterion]) -> Iterator[Check]:
    reference = Population(draw_parameters(PARAMETERS, (), 1, np.random.default_rng(0)), True)
    for rate, (catch, depletion, mortality) in _TABLE_3.items():
        point, name = point_at(reference, np.array(rate)), f"Skipjack Table 3, rate {rate}"
        yield compare(f"{name}: yield", catch, point.catch[0], 2e-4 * catch)
        yield compare(f"{name}: status", depletion, (point.spawners / reference.unfished)[0], 5e-4)
        yield compare(f"{name}: overall F", mortality, point.mortality[0], 5e-4)
    yield compare("Skipjack Table 3: rate at MSY", 0.473, msy_point(reference).rate[0], 0.005)
    if data is None:
        for name in ("reference history", "Table 4", "Table 9"):
            yield Check(f"Skipjack {name}", None, None, "skipped", _NO_DATA)
        return
    yield from _history_checks(data, reference)

    found = condition(PARAMETERS, data.as_run, criteria, 10_000, 0, as_published=True)
    for (name, share), (printed, points) in zip(found.rejected.items(), _TABLE_4, strict=True):
        yield compare(f"Skipjack Table 4, criterion {name}, %", printed, 100 * share, points)
    yield compare("Skipjack Table 4, accepted, %", 7.5, found.accepted.size / 100, 1)

    loop = Loop(SkipjackModel(AfterHistory(data.as_run, found), True), years=11, seed=0)
    [statistics] = ReplicateRunner(loop, 1000).run({"": Mald2016()}, statistics_only)[""]
    for name, (key, scale, published, within) in _TABLE_9.items():
        yield compare(
            f"Skipjack Table 9: {name}", published, scale * statistics[key].mean(), within
        )
    lowest = float(np.quantile(statistics["catch"], 0.1)) / 1000
    yield compare("Skipjack Table 9: yield, 10th percentile", 242.75, lowest, 40)


def _history_checks(data: SkipjackData, reference: Population) -> Iterator[Check]:
    for name, history, expected in (
        ("corrected", data.corrected, (0.666, 0.708, 0.747, 0.775)),
        ("as-run", data.as_run, (0.666, 0.691, 0.733, 0.777)),
    ):
        states = history.replay(reference, data.deviations[:, None], None)
        depletion = np.array([state.spawners[0] for _, _, state, _ in states]) / reference.unfished
        for quarter, (theirs, ours) in enumerate(zip(expected, depletion[-8:], strict=False), 1):
            yield compare(f"Skipjack 2013 quarter {quarter} status, {name}", theirs, ours, 0.002)
    gap = abs(depletion[: data.hindcast.size] - data.hindcast).max()
    yield compare("Skipjack 1950 to 2012 status: largest gap", 0, gap, 5e-4)
