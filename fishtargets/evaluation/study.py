"""A study's settings, and the strategies that its grids stand for."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fishtargets.base.errors import (
    InputError,
    Problem,
    bad_input,
    must_be,
    one_of,
    problem,
    quote,
    refuse,
)
from fishtargets.base.settings import Checked, number, setting
from fishtargets.evaluation.closed_loop import MOST_LAG, Rule
from fishtargets.evaluation.harvest_rules import PROCEDURES

FORMAT = 1
MOST_STRATEGIES = 500


@dataclass(frozen=True, kw_only=True)
class Study(Checked):
    format: int = setting(FORMAT, 1, whole=True)
    replicates: int = setting(500, 1, 100_000, whole=True)
    years: int = setting(30, 2, 200, whole=True)
    seed: int = setting(0, 0, 2**63 - 1, whole=True)
    as_published: bool = setting(False)
    observation_bias: float = setting(0.0, -0.9, 1)
    observation_persistence: float = setting(0.0, 0, 1)
    implementation_cv: float | None = setting(None, 0, 2)
    lag: int | None = setting(None, 0, MOST_LAG, whole=True)
    model: Any = field(default_factory=dict)
    strategies: Any = ()

    @classmethod
    def read(cls, given: Mapping[str, Any], place: str) -> "Study":
        if isinstance(stated := given.get("format"), int) and stated > FORMAT:
            raise bad_input(
                "wrong_format", f"{place} has format {stated}, which needs a newer fishtargets"
            )
        return cls.from_mapping(given, place)


@dataclass(frozen=True, kw_only=True)
class Tuning(Checked):
    """Find the value of `setting`, `between` two, at which the mean of `statistic` is `target`."""

    target: float = setting(low=-math.inf)
    statistic: str
    between: Sequence[float]
    setting: str

    def _conflicts(self) -> Iterable[Problem]:
        ends = self.between
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise must_be("between", "two numbers, such as [0.5, 2]", ends)
        if number("between", ends[0]) >= number("between", ends[1]):
            raise must_be("between", "the lower number, then the higher", ends)
        return [
            problem("not_allowed", f"{n} must be a name", name=n)
            for n in ("statistic", "setting")
            if not isinstance(getattr(self, n), str)
        ]


@dataclass(frozen=True)
class Strategy:
    name: str
    procedure: str
    settings: Mapping[str, Any]
    tuning: Tuning | None = None

    def rule(self, **changed: Any) -> Rule:
        place = f"strategy {quote(self.name)}"
        return PROCEDURES[self.procedure].from_mapping({**self.settings, **changed}, place)  # type: ignore[return-value]


def read_strategies(entries: object) -> list[Strategy]:
    """A list of values for a setting makes a grid, with a strategy for each combination."""
    if not isinstance(entries, list | tuple) or not all(isinstance(e, Mapping) for e in entries):
        raise must_be("strategies", "a list of tables, each headed [[strategies]]", entries)
    found: list[Strategy] = []
    problems: list[Problem] = []
    for position, entry in enumerate(entries, 1):
        try:
            found += _expand(dict(entry), position, MOST_STRATEGIES - len(found))
        except InputError as error:
            problems += error.problems
    names = [strategy.name for strategy in found]
    repeated = dict.fromkeys(name for name in names if names.count(name) > 1)
    refuse(
        [
            *problems,
            *(
                problem(
                    "repeated", f"two strategies are named {quote(n)}. Give each a name", value=n
                )
                for n in repeated
            ),
        ]
    )
    return found


def _expand(entry: dict[str, Any], position: int, room: int) -> list[Strategy]:
    try:
        procedure = one_of("procedure", entry.pop("procedure", None), PROCEDURES)
        name, tune = str(entry.pop("name", "")).strip() or procedure, entry.pop("tune", None)
        tuning = None if tune is None else Tuning.from_mapping(tune, "tune")
        grid = {key: values for key, values in entry.items() if isinstance(values, list | tuple)}
        if not 1 <= math.prod(map(len, grid.values())) <= room:
            raise bad_input(
                "too_many",
                f"a grid must not be empty, nor take a study past {MOST_STRATEGIES} strategies",
                most=MOST_STRATEGIES,
            )
        if tuning and tuning.setting in entry:
            raise bad_input(
                "conflict",
                f"{tuning.setting} is both given and tuned. Leave one out",
                name=tuning.setting,
            )
    except InputError as error:
        raise error.at(f"strategy {position}") from None
    strategies = []
    for values in itertools.product(*grid.values()):
        chosen = dict(zip(grid, values, strict=True))
        words = ", ".join(f"{key} {value}" for key, value in chosen.items())
        strategy = Strategy(
            f"{name} ({words})" if words else name, procedure, entry | chosen, tuning
        )
        for changed in ({tuning.setting: end} for end in tuning.between) if tuning else [{}]:
            strategy.rule(**changed)
        strategies.append(strategy)
    return strategies
