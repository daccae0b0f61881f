"""
The closed loop: observe the stocks, decide, carry out the decision, and let a step pass.

Arrays have a row a stock or fleet, and a column a replicate.
"""

import copy
import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from numpy.random import Generator

from fishtargets.base.arrays import Flags, Floats, name_order
from fishtargets.base.errors import bad_input, must_be, refuse
from fishtargets.base.settings import unknown_keys
from fishtargets.base.wording import join_words
from fishtargets.model.growth import PellaTomlinson
from fishtargets.model.noise import lognormal
from fishtargets.model.policies import Conduct

# Replicates are drawn and run in blocks of this many, so results do not depend on the workers.
BLOCK = 500
MOST_LAG = 5
_PARAMETERS, _PROCESS, _OBSERVATION, _IMPLEMENTATION = range(4)

Arrays = dict[str, Floats]
# An error takes true values, a coefficient of variation and a random generator.
Error = Callable[[Floats, float, Generator], Floats]


def by_name(
    error: Error, names: Sequence[str], values: Floats, cv: float, random: Generator
) -> Floats:
    """The first rows, those of the `names`, get their errors whatever order they are in."""
    order = np.r_[name_order(names), np.arange(len(names), len(values))]
    return error(values[order], cv, random)[np.argsort(order)]


@dataclass(frozen=True, kw_only=True, eq=False)
class FisherySpec:
    """
    What is known of a fishery without error.

    `limits` and `targets` are depletions, and `weights` are revenue shares. `controls` maps each
    kind of order that the model takes to its usual implementation error. `fixed_fleets` take no
    orders. If `has_tac` is given, only those stocks have one. `drawn_by_name` deals errors out in
    the order of the stocks' and fleets' names. `lag` is the years by which its own advice follows
    its latest biomass.
    """

    name: str
    stocks: tuple[str, ...]
    fleets: tuple[str, ...]
    limits: Floats
    weights: Floats
    controls: Mapping[str, float]
    first_year: int = 1
    steps: int = 1
    targets: Mapping[str, Floats] = field(default_factory=dict)
    growth: PellaTomlinson | None = None
    knows_today: bool = True
    as_published: bool = False
    fixed_fleets: tuple[str, ...] = ()
    has_tac: Flags | None = None
    drawn_by_name: bool = False
    lag: int = 0


class Replicates(Protocol):
    """
    A block of replicates. Each strategy gets a shallow copy, so never change an array.

    One that can be projected also has `without_noise()`: a copy whose years are all ordinary.
    """

    count: int

    def truth(self) -> Arrays:
        """What an assessment could estimate."""

    def allocate(self, kind: str, amount: Floats) -> Floats:
        """An order, split among those who each carry it out with their own error."""

    def advance(self, kind: str, amounts: Floats, random: Generator) -> Arrays:
        """Take one step, and give what is to be recorded of it."""

    def summarise(self, records: Arrays) -> tuple[Arrays, Arrays]:
        """From records with a first axis of steps: indicators by year, and statistics."""


class OperatingModel(Protocol):
    @property
    def spec(self) -> FisherySpec: ...

    def prepare(self, count: int, random: Generator) -> Replicates:
        """Draw each replicate's parameters and starting state."""


class Assessment:
    """
    What a harvest rule is given each year.

    `estimate(name, cv)` is a quantity as it is observed, with a row a stock and a column a
    replicate. `elapsed` counts years from 0. `memory` is the rule's own, kept from year to year.
    """

    def __init__(
        self,
        spec: FisherySpec,
        run: Replicates,
        error: Error,
        random: Generator,
        persistence: float = 0.0,
    ) -> None:
        self._spec, self._run, self._error, self._random = spec, run, error, random
        self._truth = run.truth
        self._persistence, self._scores = persistence, dict[str, tuple[int, Floats]]()
        self.stocks, self.fleets = spec.stocks, spec.fleets
        self.elapsed = 0
        self.memory: dict[str, Any] = {}

    @property
    def year(self) -> int:
        return self._spec.first_year + self.elapsed

    def estimate(self, name: str, cv: float = 0.0) -> Floats:
        """One quantity, such as "depletion", with an observation error of this CV."""
        truth = self._truth()
        if name not in truth:
            raise bad_input(
                "unknown_name",
                f"{self._spec.name} has no {name} to estimate, only {join_words(list(truth))}",
                value=name,
            )
        error = partial(self._lasting_error, name) if self._persistence and cv else self._error
        values, spec = truth[name].copy(), self._spec
        if spec.drawn_by_name:
            return by_name(error, spec.stocks, values, cv, self._random)
        return error(values, cv, self._random)

    def _lasting_error(self, name: str, values: Floats, cv: float, random: Generator) -> Floats:
        """Lognormal, and correlated with the last error in the same quantity."""
        score = random.standard_normal(values.shape)
        if name in self._scores:
            year, last = self._scores[name]
            kept = self._persistence ** (self.elapsed - year)
            score = kept * last + math.sqrt(1 - kept**2) * score
        self._scores[name], variance = (self.elapsed, score), math.log1p(cv**2)
        return self._error(values * np.exp(math.sqrt(variance) * score - variance / 2), 0, random)


def exactly(assessment: Assessment, name: str) -> Floats:
    """A quantity with no error or bias, for a rule that puts all of those on biomass."""
    return assessment._truth()[name]


def believed_catchability(assessment: Assessment, depletion: Floats) -> Floats | float:
    """What a production model's pressures must be multiplied by, at this depletion."""
    found: Floats | float = cast("Any", assessment._run).believed_catchability(depletion[:, None])
    return found


def spec_of(assessment: Assessment) -> FisherySpec:
    return assessment._spec


# A rule gives one order, such as {"effort": 0.8}, or None to leave the last in force.
Rule = Callable[[Assessment], Mapping[str, Any] | None]


@dataclass(frozen=True)
class Loop:
    """
    `implementation_cv` stands in for the model's usual errors. A rule's estimates rest on the
    stocks as they were `lag` years before, or at the start if that is later.
    """

    model: OperatingModel
    years: int
    seed: int
    observation: Error = lognormal
    implementation: Error = lognormal
    implementation_cv: float | None = None
    persistence: float = 0.0
    lag: int = 0

    def prepare(self, block: int, count: int) -> Replicates:
        return self.model.prepare(count, self._stream(block, _PARAMETERS))

    def _stream(self, block: int, purpose: int) -> Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(block, purpose)))

    def run(self, block: int, start: Replicates, rule: Rule) -> Arrays:
        """Recruitment has a random stream of its own, so every rule meets the same."""
        spec, run = self.model.spec, copy.copy(start)
        process, carrying_out = (self._stream(block, p) for p in (_PROCESS, _IMPLEMENTATION))
        observing = self._stream(block, _OBSERVATION)
        assessment = Assessment(spec, run, self.observation, observing, self.persistence)
        error = self.implementation
        if spec.drawn_by_name:
            error = partial(by_name, error, spec.fleets)
        kind, amount = "effort", np.ones((1, 1))
        records, interim = [], deque[_InterimYear](maxlen=self.lag)
        for assessment.elapsed in range(self.years):
            if interim:
                assessment._truth = cache(partial(self._projected, tuple(interim), rule))
            if (order := rule(assessment)) is not None:
                kind, amount = _checked(order, spec, run.count)
            cv = spec.controls[kind] if self.implementation_cv is None else self.implementation_cv
            if self.lag:
                interim.append(_InterimYear(copy.copy(run), kind, amount))
            planned = _planned(run, kind, amount, rule)
            if cv or self.implementation is not lognormal:
                planned = np.broadcast_to(planned, (*planned.shape[:-1], run.count))
            limit = np.broadcast_to(amount[0] if kind == "catch" else np.nan, run.count)
            for step in range(spec.steps):
                if step == 0 or not getattr(rule, "one_error_a_year", False):
                    actual = error(planned, cv, carrying_out)
                records.append(run.advance(kind, actual, process) | {"catch_limit": limit})
        return {name: np.stack([record[name] for record in records]) for name in records[0]}

    def _projected(self, interim: Sequence["_InterimYear"], rule: Rule) -> Arrays:
        """From the oldest year, with each order carried out exactly. Failing that, as it was."""
        oldest = interim[0].opening
        if not hasattr(oldest, "without_noise"):
            return oldest.truth()
        run: Replicates = oldest.without_noise()
        for _, kind, amount in interim:
            run.advance(kind, _planned(run, kind, amount, rule), np.random.default_rng(0))
        return run.truth()


class _InterimYear(NamedTuple):
    """A year that no assessment has yet seen, and the order that was in force in it."""

    opening: Replicates
    kind: str
    amount: Floats


def _planned(run: Replicates, kind: str, amount: Floats, rule: Rule) -> Floats:
    if kind != "tac":
        return run.allocate(kind, amount)
    shared: Floats = cast("Any", run).share_out(amount, getattr(rule, "conduct", Conduct()))
    return shared


def _checked(order: object, spec: FisherySpec, count: int) -> tuple[str, Floats]:
    if not isinstance(order, Mapping) or len(order) != 1:
        raise must_be("what a rule returns", 'None, or one order such as {"effort": 0.8}', order)
    refuse(each.at(spec.name) for each in unknown_keys(order, spec.controls, "control"))
    [(kind, value)] = order.items()
    amount = np.atleast_2d(np.array(value, dtype=float))
    rows = {"effort": len(spec.fleets), "tac": len(spec.stocks)}.get(kind, 1)
    if amount.ndim > 2 or amount.shape[0] not in (1, rows) or amount.shape[1] not in (1, count):
        allowed = f"a number, or an array that broadcasts to ({rows}, {count})"
        raise must_be(f"a rule's {kind}", allowed, f"shape {amount.shape}")
    # An infinite TAC is none.
    if not ((np.isfinite(amount) | (kind == "tac")) & (amount >= 0)).all():
        raise must_be(f"a rule's {kind}", "finite and not negative", amount.min())
    return kind, amount
