"""Where a set of catch limits leads, for many candidate sets at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.roots import find_roots
from fishtargets.base.settings import Checked, setting
from fishtargets.decisions.group_choice import CRITERIA
from fishtargets.decisions.value_functions import Shape
from fishtargets.studies.reef.indicators import STABILITY_YEARS, Benchmarks, Scorer
from fishtargets.studies.reef.model import (
    SECTORS,
    Economy,
    Fished,
    Reef,
    Values,
    Year,
    takeable,
    within,
)

CYCLONE_YEARS = range(4, 8)
_MIGRATION, _DECLINE = 0.01, 0.007
_OVERFISHED_YEARS = 10
_LEAST_SPREAD = 0.02


@dataclass(frozen=True, kw_only=True)
class LimitSettings(Checked):
    """A limit is judged as if held for `horizon` years, less `change_penalty` times its change."""

    sectors: int = setting(2, 1, 3, whole=True)
    by_region: bool = setting(False)
    cyclone: bool = setting(False)
    climate: bool = setting(False)
    overfished: bool = setting(False)
    criterion: str = setting("mean", choices=CRITERIA)
    years: int = setting(25, 1, 100, whole=True)
    horizon: int = setting(1, 1, 20, whole=True)
    change_penalty: float = setting(0.0, 0, 1)
    seed: int = setting(0, 0, 2**63 - 1, whole=True)


class ReefState(NamedTuple):
    """`last` is last year's catch. `earlier` sums it over the `earlier_years` that were fished."""

    elapsed: int
    numbers: Floats
    last: Floats
    earlier: Floats
    earlier_years: Floats
    profits: Floats
    limits: Floats


class Projection:
    """Limits have the axes stock, region (one if they are not by region) and candidate."""

    def __init__(
        self, reef: Reef, values: Values, shapes: Mapping[str, Shape], plan: LimitSettings
    ) -> None:
        self.reef, self.plan = reef, plan
        past = reef.past
        self.economy = Economy(reef, values, past)
        self.history = [self.economy.year(fished) for fished in past]
        controls = plan.sectors / len(SECTORS) / (1 if plan.by_region else len(reef.regions))
        best = Benchmarks.of(self.economy, self.history)
        self.scorer = Scorer(reef, values, shapes, best, controls)
        if plan.overfished:
            self.history += map(self.economy.year, _fish_down(reef, past[-1], values.collapse))
        commercial = reef.allocation[0]
        shares = {1: [1 + 0 * commercial], 2: [commercial, 1 - commercial], 3: reef.allocation}
        self._shares = np.array(shares[plan.sectors])[..., None, None]
        self._fixed = reef.catch[plan.sectors :, ..., -3:].mean(axis=-1, keepdims=True)

    def start(self) -> ReefState:
        catch = np.concatenate([year.fished.catch for year in self.history], axis=-1)
        last, earlier = catch[..., -1:], catch[..., :-1]
        return ReefState(
            elapsed=0,
            numbers=self.history[-1].fished.numbers,
            last=last,
            earlier=earlier.sum(axis=-1, keepdims=True),
            earlier_years=(earlier > 0).sum(axis=-1, keepdims=True),
            profits=np.array([year.profit for year in self.history[-STABILITY_YEARS:]]),
            limits=self._limited(last),
        )

    def _limited(self, catch: Floats) -> Floats:
        """The part of the catch that falls under each limit."""
        limited: Floats = catch[: self.plan.sectors].sum(axis=0)
        return limited if self.plan.by_region else limited.sum(axis=1, keepdims=True)

    def highest(self, state: ReefState) -> Floats:
        """Limits that would take all that can be taken, however the fleets spread."""
        most = takeable(self.reef.vulnerable(state.numbers))
        if self.plan.by_region:
            return most
        spread = (self._shares * self._where(state)).sum(axis=0).clip(_LEAST_SPREAD)
        return np.asarray((most / spread).max(axis=1, keepdims=True))

    def _where(self, state: ReefState) -> Floats:
        """Equation 13: fleets follow their last and usual catches, and anglers spread evenly."""
        usual = state.earlier / np.maximum(state.earlier_years, 1)
        draw = np.where(state.last > 0, (state.last + usual) / 2, usual) + 1e-12
        draw[2] = 1
        return np.asarray(draw / draw.sum(axis=2, keepdims=True))[: self.plan.sectors]

    def advance(self, state: ReefState, limits: Floats) -> tuple[ReefState, Year, Floats]:
        """
        The next state, the year, and its scores. A limit counts as what can be caught of it, or
        one that exists only on paper could earn a score.
        """
        plan, numbers = self.plan, state.numbers
        if plan.climate:
            moving = _MIGRATION * numbers[:, :-1]
            numbers = numbers.copy()
            numbers[:, :-1] -= moving
            numbers[:, 1:] += moving
            numbers *= 1 - _DECLINE
        stormy = plan.cyclone and state.elapsed in CYCLONE_YEARS
        availability = self.reef.cyclone[..., None] if stormy else 1.0
        # Sectors without a limit keep their catch, however high the others' is set.
        room = takeable(self.reef.vulnerable(numbers), availability) - self._fixed.sum(axis=0)
        wanted = self._shares * limits * (1 if plan.by_region else self._where(state))
        wanted = within(wanted, room.clip(1e-12))
        fixed = np.broadcast_to(self._fixed, (len(self._fixed), *wanted.shape[1:]))
        fished = self.reef.step(numbers, np.concatenate([wanted, fixed]), availability)
        year = self.economy.year(fished)
        limits = self._limited(fished.catch)
        recent = state.profits[1 - STABILITY_YEARS :]
        profits = np.array(np.broadcast_arrays(*recent, year.profit))
        following = ReefState(
            elapsed=state.elapsed + 1,
            numbers=fished.numbers,
            last=fished.catch,
            earlier=state.earlier + state.last,
            earlier_years=state.earlier_years + (state.last > 0),
            profits=profits,
            limits=limits,
        )
        return following, year, self.scorer.scores(year, limits.sum(axis=1), profits)

    def worth(self, state: ReefState, limits: Floats, weights: Floats) -> Floats:
        """A row a group, and a column a candidate."""
        following, _, total = self.advance(state, limits)
        penalty = self.plan.change_penalty * limit_change(state.limits, following.limits)
        for _year in range(1, self.plan.horizon):
            following, _, scores = self.advance(following, limits)
            total += scores
        return np.asarray(weights @ total / self.plan.horizon - penalty)


def limit_change(before: Floats, after: Floats) -> Floats:
    """Each limit's change over the mean of its two values, averaged: from 0 to 2."""
    return np.asarray((2 * abs(after - before) / (after + before + 1e-12)).mean(axis=(0, 1)))


def _fish_down(reef: Reef, last: Fished, depletion: float) -> list[Fished]:
    """Ten years of the last catch, multiplied to bring each stock as near the limit as it can."""

    def replay(multiples: Floats) -> list[Fished]:
        catches = np.repeat(last.catch * multiples[:, None, None], _OVERFISHED_YEARS, -1)
        return reef.replay(catches, last.numbers)

    def excess(multiples: Floats) -> Floats:
        return reef.depletion(replay(multiples)[-1].biomass)[:, 0] - depletion

    return replay(find_roots(excess, np.zeros(len(reef.stocks)), np.full(len(reef.stocks), 100.0)))
