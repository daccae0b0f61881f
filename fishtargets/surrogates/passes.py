"""
What a worker makes of one piece of the data in each pass of training.

Each pass gives flat *totals* that merge across pieces, so memory stays constant and a run can be
saved part way.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishtargets.base.arrays import Flags, Integers
from fishtargets.generator.fisheries import Solved
from fishtargets.generator.realistic import SolvedFromToday
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import Levels, Spread

_Solved = TypeVar("_Solved", Solved, SolvedFromToday)
Totals = dict[str, NDArray[Any]]

# Tenths of the fisheries. Stocks of one fishery share its effort, so they are never split up.
_TENTHS = {"fitting": range(8), "sizing": range(8, 9), "scoring": range(9, 10), "all": range(10)}


def is_in_part(label: Integers, part: str) -> Flags:
    """By a hash of the fisheries' labels."""
    scrambled = label.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    tenth = ((scrambled >> np.uint64(32)) * np.uint64(10)) >> np.uint64(32)
    return (tenth >= _TENTHS[part].start) & (tenth < _TENTHS[part].stop)


def part_of(solved: _Solved, part: str) -> _Solved:
    """The profitable fisheries that belong to one part."""
    return solved.only(is_in_part(solved.label, part) & (solved.effort > 0))


def merge(totals: Totals, more: Mapping[str, Any], prefix: str = "") -> Totals:
    for name, values in more.items():
        combine = {"least": np.minimum, "greatest": np.maximum}.get(name.rpartition("/")[2], np.add)
        key = prefix + name
        totals[key] = combine(totals[key], values) if key in totals else np.asarray(values)
    return totals


def section(totals: Totals, prefix: str) -> Totals:
    return {key.removeprefix(prefix): v for key, v in totals.items() if key.startswith(prefix)}


def spread_totals(chunks: Iterable[Solved]) -> Totals:
    totals: Totals = {}
    for solved in chunks:
        merge(totals, vars(Spread.of(solved)))
    return totals


def count_totals(levels: Levels, chunks: Iterable[Solved]) -> Totals:
    totals: Totals = {}
    for solved in chunks:
        for part in ("fitting", "sizing"):
            counts = Counts.of(part_of(solved, part), levels)
            merge(totals, vars(counts), f"{solved.model.name}/{part}/")
    return totals


def score_totals(cards: Mapping[str, Any], part: str, chunks: Iterable[Solved]) -> Totals:
    """`cards` are keyed by the model's name, perhaps followed by a slash and more."""
    totals: Totals = {}
    for solved in chunks:
        chosen = part_of(solved, part)
        for key, card in cards.items():
            if key.partition("/")[0] == solved.model.name and chosen.ratio.size:
                merge(totals, card.totals(chosen), f"{key}/")
    return totals
