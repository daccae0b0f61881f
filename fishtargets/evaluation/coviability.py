"""The chance that stocks and fleets all stay above their thresholds (Doyen et al. 2012)."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import Problem, problem
from fishtargets.base.settings import Checked, setting
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec, Replicates
from fishtargets.evaluation.harvest_rules import ConstantEffort
from fishtargets.evaluation.replicates import ReplicateRunner
from fishtargets.evaluation.statistics import fishery_profit
from fishtargets.model.profit import present_value

MOST_GRID = 2500
CHANCES = ("pva", "eva", "cva")
_ROUNDS, _TRIES = 14, 24

Efforts = tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class CoviabilitySettings(Checked):
    """Efforts are multiples of today's. The first `grace_years` need not meet the thresholds."""

    replicates: int = setting(1000, 10, 20_000, whole=True)
    years: int = setting(21, 1, 200, whole=True)
    grace_years: int = setting(0, 0, 199, whole=True)
    confidence: float = setting(0.9, 0.01, 1)
    discount_rate: float = setting(0.1, 0, 0.5)
    max_effort: float = setting(3.0, 1, 20)
    step: float = setting(0.1, 0.01, 1)
    seed: int = setting(0, 0, 2**63 - 1, whole=True)

    def _conflicts(self) -> Iterable[Problem]:
        if self.grace_years >= self.years:
            yield problem("conflict", "grace_years must be fewer than years", name="grace_years")

    @property
    def axis(self) -> Floats:
        steps = np.arange(int(self.max_effort / self.step + 1e-9) + 1)
        return np.union1d((steps * self.step).round(9), [1.0])


def _summarise(
    spec: FisherySpec, question: CoviabilitySettings, _: Replicates, records: Arrays
) -> tuple[Arrays]:
    counted = slice(question.grace_years, None)
    stocks = (records["depletion"][counted] >= spec.limits[:, None]).all(axis=(0, 1))
    fleets = (records["profit"][counted] > 0).all(axis=(0, 1))
    flags = dict(zip(CHANCES, (stocks, fleets, stocks & fleets), strict=True))
    value = present_value(fishery_profit(records), question.discount_rate)
    return ({**{name: met.astype(float) for name, met in flags.items()}, "present_value": value},)


class EffortSearch:
    """Every set of efforts that is tried meets the same random draws."""

    def __init__(self, runner: ReplicateRunner, question: CoviabilitySettings) -> None:
        self.runner, self.question, self.spec = runner, question, runner.loop.model.spec
        self.tried: dict[Efforts, dict[str, float]] = {}
        self.whole_grid = question.axis.size ** len(self.spec.fleets) <= MOST_GRID

    def rule(self, efforts: Efforts) -> ConstantEffort:
        return ConstantEffort(effort=dict(zip(self.spec.fleets, efforts, strict=True)))

    def run(self, points: Iterable[Iterable[float]]) -> None:
        wanted = dict.fromkeys(tuple(map(float, point)) for point in points)
        new = [efforts for efforts in wanted if efforts not in self.tried]
        if not new:
            return
        rules = {str(efforts): self.rule(efforts) for efforts in new}
        runs = self.runner.run(
            rules, partial(_summarise, self.spec, self.question), "trying efforts"
        )
        for efforts, [outcome] in zip(new, runs.values(), strict=True):
            row = self.tried[efforts] = {}
            for name, values in outcome.items():
                row[name], row[f"{name}_error"] = (
                    values.mean(),
                    values.std(ddof=1) / values.size**0.5,
                )

    def explore(self) -> None:
        axis, fleets = self.question.axis, len(self.spec.fleets)
        if self.whole_grid:
            self.run(itertools.product(axis, repeat=fleets))
            return
        # From equal multiples, try ever nearer neighbours of each of the best so far.
        self.run(np.outer(axis, np.ones(fleets)))
        random = np.random.default_rng(np.random.SeedSequence(self.question.seed))
        for reach in np.geomspace(axis.size / 5, 0.8, _ROUNDS):
            centres = np.searchsorted(axis, list(dict.fromkeys(self.chosen().values())))
            moves = random.normal(0, reach, (_TRIES, *centres.shape))
            moves *= random.random(moves.shape) < max(3 / fleets, 0.3)
            self.run(
                axis[np.clip(np.rint(centres + moves), 0, axis.size - 1).astype(int)].reshape(
                    -1, fleets
                )
            )

    def slices(self, through: Efforts) -> list[list[Efforts]]:
        """For each fleet, its efforts with the others held."""
        lines = [
            [
                (*through[:fleet], effort, *through[fleet + 1 :])
                for effort in self.question.axis.tolist()
            ]
            for fleet in range(len(through))
        ]
        self.run(itertools.chain(*lines))
        return lines

    def table(self) -> pd.DataFrame:
        efforts = pd.DataFrame(list(self.tried), columns=[f"effort_{f}" for f in self.spec.fleets])
        table = efforts.join(pd.DataFrame(list(self.tried.values())))
        return table.assign(viable=table["cva"] >= self.question.confidence - 1e-12)

    def chosen(self) -> dict[str, Efforts]:
        """
        The best for a chance is the nearest to today's efforts of those within a standard error
        of the highest. Of those equally near, the one with the greater present value is taken.
        """
        points, table = list(self.tried), self.table()
        distance = np.linalg.norm(np.array(points) - 1, axis=1).round(9)
        ranked = table.iloc[np.lexsort((-table["present_value"], distance))]
        rows = {"status quo": ranked.index[0]}
        for name in CHANCES:
            top = ranked.iloc[int(ranked[name].argmax())]
            if top[name] > 0:
                rows[f"best {name.upper()}"] = (
                    ranked[name] >= top[name] - top[f"{name}_error"]
                ).idxmax()
        if (viable := ranked[ranked["viable"]]).size:
            rows["nearest viable"] = viable.index[0]
            rows["best viable value"] = viable["present_value"].idxmax()
        rows["best present value"] = ranked["present_value"].idxmax()
        return {name: points[row] for name, row in rows.items()}
