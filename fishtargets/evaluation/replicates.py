"""Many rules over many replicates, a block at a time, and the long table of what happened."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from fishtargets.base.errors import InputError, bad_input, quote, refuse
from fishtargets.base.settings import unknown_keys
from fishtargets.evaluation.closed_loop import BLOCK, Arrays, Loop, Replicates, Rule
from fishtargets.evaluation.study import Strategy

MOST_CELLS = 100_000_000
_TUNING_POINTS, _TUNING_ROUNDS = 7, 4

# Like the built-in `map`, but perhaps on other machines, and told what the work is called.
Mapper = Callable[[Callable[[Any], Any], list[Any], str], Iterable[Any]]
# Turns a run's records into arrays whose last axis is the replicate.
Summariser = Callable[[Replicates, Arrays], tuple[Arrays, ...]]


def here(work: Callable[[Any], Any], items: list[Any], _stage: str) -> Iterator[Any]:
    return map(work, items)


def blocks(count: int) -> list[tuple[int, int]]:
    return [
        (index, min(BLOCK, count - first)) for index, first in enumerate(range(0, count, BLOCK))
    ]


def everything(run: Replicates, records: Arrays) -> tuple[Arrays, ...]:
    return run.summarise(records)


def statistics_only(run: Replicates, records: Arrays) -> tuple[Arrays, ...]:
    return run.summarise(records)[1:]


@dataclass(frozen=True)
class ReplicateRunner:
    loop: Loop
    replicates: int
    mapper: Mapper = here

    def run(
        self, rules: Mapping[str, Rule], digest: Summariser = everything, stage: str = "evaluating"
    ) -> dict[str, tuple[Arrays, ...]]:
        work = partial(_run_block, self.loop, rules, digest)
        parts = list(self.mapper(work, blocks(self.replicates), stage))
        return {
            name: tuple(
                {key: np.concatenate([arrays[key] for arrays in same], axis=-1) for key in same[0]}
                for same in zip(*(part.pop(name) for part in parts), strict=True)
            )
            for name in rules
        }

    def try_out(self, rules: Mapping[str, Rule]) -> None:
        """A run of two replicates, so that a fault or too large a study is refused at once."""
        first, *_ = _run_block(self.loop, rules, everything, (0, 2)).values()
        cells = len(rules) * self.replicates * self.loop.years * len(first[0])
        if cells > MOST_CELLS:
            raise bad_input(
                "too_large",
                f"the results would have {cells:,} numbers, past the limit of {MOST_CELLS:,}. "
                "Use fewer strategies, replicates or years",
                most=MOST_CELLS,
            )

    def tune(self, strategy: Strategy) -> float:
        """Narrow in on the first crossing. Common random draws keep the curve smooth."""
        assert strategy.tuning is not None
        goal, (low, high) = strategy.tuning, map(float, strategy.tuning.between)
        for _ in range(_TUNING_ROUNDS):
            values = np.linspace(low, high, _TUNING_POINTS)
            rules = {
                f"{strategy.name} {n}": strategy.rule(**{goal.setting: v})
                for n, v in enumerate(values)
            }
            found = [parts[0] for parts in self.run(rules, statistics_only, "tuning").values()]
            refuse(unknown_keys([goal.statistic], found[0], "statistic"))
            means = np.array([statistics[goal.statistic].mean() for statistics in found])
            gaps = means - goal.target
            crossings = np.flatnonzero(gaps[:-1] * gaps[1:] <= 0)
            if not crossings.size:
                raise bad_input(
                    "target_out_of_reach",
                    f"strategy {quote(strategy.name)}: with {goal.setting} from {low:g} to "
                    f"{high:g}, {goal.statistic} runs from {means.min():.3g} to {means.max():.3g} "
                    f"and never reaches {goal.target:g}. Widen between, or change the target",
                    name=goal.statistic,
                )
            low, high = values[crossings[0] : crossings[0] + 2]
        # The end that meets the target, so that a stated probability is not just missed.
        return float(low if gaps[crossings[0]] >= 0 else high)


def _run_block(
    loop: Loop, rules: Mapping[str, Rule], digest: Summariser, block: tuple[int, int]
) -> dict[str, tuple[Arrays, ...]]:
    found = {}
    with threadpool_limits(1):
        start = loop.prepare(*block)
        for name, rule in rules.items():
            try:
                found[name] = digest(start, loop.run(block[0], start, rule))
            except InputError as error:
                raise error.at(f"strategy {quote(name)}") from None
    return found


def long_table(first_year: int, yearly: Mapping[str, Arrays]) -> pd.DataFrame:
    """A row for each strategy, replicate and year, from indicators with a row a year."""
    first = next(iter(yearly.values()))
    years, replicates = next(iter(first.values())).shape
    codes = np.repeat(np.arange(len(yearly)), replicates * years)
    return pd.DataFrame(
        {
            "strategy": pd.Categorical.from_codes(codes, pd.Index(list(yearly))),
            "replicate": np.tile(np.repeat(np.arange(1, replicates + 1), years), len(yearly)),
            "year": np.tile(first_year + np.arange(years), replicates * len(yearly)),
            **{
                key: np.concatenate([own[key].T.ravel() for own in yearly.values()])
                for key in first
            },
        },
        copy=False,
    )
