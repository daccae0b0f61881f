"""Tables 3, 4 and 9 of Bentley and Adam (2016), with the original program's quirks restored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.harvest_rules import Mald2016
from fishtargets.evaluation.replicates import ReplicateRunner, statistics_only
from fishtargets.studies.checks import Check, batch_error, compare, share_error, tolerance
from fishtargets.studies.skipjack.biology import PARAMETERS, draw_parameters
from fishtargets.studies.skipjack.conditioning import Criterion, History, condition
from fishtargets.studies.skipjack.model import AfterHistory, SkipjackModel
from fishtargets.studies.skipjack.population import Population, msy_point, point_at
from fishtargets.studies.skipjack.reading import REPOSITORY

OPENING = (
    "Bentley and Adam (2016), Indian Ocean skipjack, with the quirks of the authors' program.",
    "Reproduced, given the authors' files: conditioning (Table 4) and the base procedure (Table "
    "9), within Monte Carlo error. Nothing was tuned.",
    "Table 3's yields agree to four figures, but not to the tonne.",
)
# By rate: yield a quarter and overall F, from Table 3. Its first row's F is -ln(1 - rate).
_TABLE_3 = {
    0.16: (175_606, 0.107),
    0.22: (199_196, 0.151),
    0.32: (219_831, 0.231),
    0.473: (228_685, None),
}
# Percentages of trials, with their decimals.
_TABLE_4 = ((1.06, 2), (12.99, 2), (15.72, 2), (28.5, 1), (8.58, 2), (23.3, 1), (2.33, 2))
_TABLE_9 = {
    "status, %": ("depletion", 100, 60.74),
    "yield, kt": ("catch", 1e-3, 522.39),
    "fishing intensity": ("f_ftarget", 1, 0.74),
    "Kobe green, %": ("kobe_green", 100, 68.65),
    "Kobe red, printed as bottom-left, %": ("kobe_bottom_left", 100, 7.91),
    "safety, %": ("safety", 100, 96.51),
    "MAPC, %": ("catch_change", 100, 16.88),
}
# The report does not state the sizes of its runs. They are taken to be these.
_TRIALS, _REPLICATES = 10_000, 1000
_ITERATED = (
    "The gap is under 0.003%. The authors' program stops short of equilibrium, once a year changes "
    "biomass by under 0.01%, and ours solves for it."
)
_COARSE = "The authors' program searches coarsely, and the yield curve is flat at its peak."
_UNFISHED = "Probably the authors' program stops short of the unfished equilibrium too."
_PROGRAM = "The reference is from a run of the authors' program."
_NO_DATA = f"Needs --data: a copy of the authors' repository, {REPOSITORY}."
_NO_PROGRAM = "Needs expected_hindcast.csv, which only the authors' program can write."


@dataclass(frozen=True, eq=False)
class SkipjackData:
    """`as_run` has the last two years as the original misread them. `hindcast` is its depletion."""

    corrected: History
    as_run: History
    deviations: Floats
    hindcast: Floats | None


def skipjack_checks(data: SkipjackData | None, criteria: Sequence[Criterion]) -> Iterator[Check]:
    reference = Population(draw_parameters(PARAMETERS, (), 1, np.random.default_rng(0)), True)
    for rate, (catch, mortality) in _TABLE_3.items():
        point, name = point_at(reference, np.array(rate)), f"Skipjack Table 3, rate {rate}"
        yield compare(f"{name}: yield", catch, point.catch[0], tolerance(0), _ITERATED)
        if mortality is not None:
            yield compare(f"{name}: overall F", mortality, point.mortality[0], tolerance(3))
    at_msy = msy_point(reference).rate[0]
    yield compare("Skipjack Table 3: rate at MSY", 0.473, at_msy, tolerance(3), _COARSE)
    if data is None:
        for name in ("reference history", "Table 4", "Table 9"):
            yield Check(f"Skipjack {name}", None, None, "skipped", _NO_DATA)
        return
    yield from history_checks(data, reference)

    found = condition(PARAMETERS, data.as_run, criteria, _TRIALS, 0, as_published=True)
    for (name, share), (printed, decimals) in zip(found.rejected.items(), _TABLE_4, strict=True):
        within = tolerance(decimals, 100 * share_error(printed / 100, _TRIALS, _TRIALS))
        title = f"Skipjack Table 4, criterion {name}, %"
        yield compare(title, printed, 100 * share, within)
    left = 100 - sum(printed for printed, _ in _TABLE_4)
    within = tolerance(1, 100 * share_error(left / 100, _TRIALS, _TRIALS))
    accepted, note = 100 * found.accepted.size / _TRIALS, "The reference is what Table 4 leaves."
    yield compare("Skipjack Table 4, accepted, %", left, accepted, within, note=note).as_reference()

    loop = Loop(SkipjackModel(AfterHistory(data.as_run, found), True), years=11, seed=0)
    [statistics] = ReplicateRunner(loop, _REPLICATES).run({"": Mald2016()}, statistics_only)[""]
    for name, (key, scale, published) in _TABLE_9.items():
        values = scale * statistics[key]
        within = tolerance(2, values.std() * np.sqrt(2 / _REPLICATES))
        yield compare(f"Skipjack Table 9: {name}", published, values.mean(), within)
    yields = statistics["catch"] / 1000
    error = batch_error(np.quantile(yields.reshape(10, -1), 0.1, axis=1), _REPLICATES, _REPLICATES)
    title, lowest = "Skipjack Table 9: yield, 10th percentile", float(np.quantile(yields, 0.1))
    yield compare(title, 242.75, lowest, tolerance(2, float(error)))


def history_checks(data: SkipjackData, reference: Population) -> Iterator[Check]:
    for name, history, expected in (
        ("corrected", data.corrected, (0.666, 0.708, 0.747, 0.775)),
        ("as-run", data.as_run, (0.666, 0.691, 0.733, 0.777)),
    ):
        moments = history.replay(reference, data.deviations[:, None], None)
        depletion = np.array([now.depletion[0] for now in moments])
        for quarter, (theirs, ours) in enumerate(zip(expected, depletion[-8:], strict=False), 1):
            title = f"Skipjack 2013 quarter {quarter} status, {name}"
            yield compare(title, theirs, ours, tolerance(3), note=_PROGRAM).as_reference()
    title = "Skipjack 1950 to 2012 status: largest gap"
    if data.hindcast is None:
        yield Check(title, None, None, "skipped", _NO_PROGRAM)
    else:
        gap = abs(depletion[: data.hindcast.size] - data.hindcast).max()
        yield compare(title, 0, gap, tolerance(6), _UNFISHED, _PROGRAM).as_reference()
