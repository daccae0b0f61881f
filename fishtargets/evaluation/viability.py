"""
Viability over space and time (Thébaud et al.), at one set of thresholds or at a whole grid of them.

Indicators have the axes replicate, year, region. More is better, and infinity always passes.
Requirements are parsed as people write them, and never run as code.
"""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.conditions import LONGEST, Condition, parse_condition
from fishtargets.base.errors import did_you_mean, must_be

_CACHED_VALUES, _CACHED_COUNTS = 32_000, 500_000
_RANKS = {"min": 0.0, "median": 0.5, "max": 1.0}
_ROUNDING = 1e-12


class Aggregation(NamedTuple):
    """`mean`, `last`, or the order statistic at `rank` of the way from least to greatest."""

    name: str
    rank: float | None = None

    def position(self, count: int) -> int:
        """Table 1's j, from 1."""
        return math.ceil(0.5 + (count - 1) * (self.rank or 0) - 1e-9)


def parse_aggregation(name: str, text: object) -> Aggregation:
    """
    >>> parse_aggregation("space", "quantile:0.1"), parse_aggregation("time", "last")
    (Aggregation(name='quantile:0.1', rank=0.1), Aggregation(name='last', rank=None))
    """
    word = str(text).strip().lower()
    plain = ("mean", *(["last"] if name == "time" else []), *_RANKS)
    if word in plain:
        return Aggregation(word, _RANKS.get(word))
    if found := re.fullmatch(r"q(?:uantile)?[:=_ (]?(0?\.[0-9]{1,9}|[01](?:\.0)?)\)?", word):
        return Aggregation(f"quantile:{float(found[1]):g}", float(found[1]))
    hint = did_you_mean(word, plain) + (
        " For a weighted mean, give weights" if name == "space" else ""
    )
    raise must_be(name, f"{', '.join(plain)} or quantile:P with P from 0 to 1", text, hint.strip())


class Scales(NamedTuple):
    space: Aggregation
    time: Aggregation

    def combine(self, passing: Floats, everywhere: Floats, regions: int) -> Floats:
        """From the count or weight of viable regions, with axes replicate, year and any more."""
        if self.space.rank is None:
            by_year = passing / everywhere
        else:
            by_year = (passing > regions - self.space.position(regions)).astype(float)
        if self.time.name == "mean":
            return np.asarray(by_year.mean(axis=1))
        if self.time.name == "last":
            return by_year[:, -1]
        if self.time.name in ("min", "max"):
            return np.asarray(getattr(by_year, self.time.name)(axis=1))
        return np.sort(by_year, axis=1)[:, self.time.position(by_year.shape[1]) - 1]


class Indicator(NamedTuple):
    values: Any
    strict: bool

    def passes(self, rows: slice, threshold: float) -> Any:
        # A plain float takes the precision of the values, so single precision keeps its ties.
        values, level = self.values[rows], float(threshold)
        return values > level if self.strict else values >= level


def viability_at(
    indicators: Sequence[Indicator],
    thresholds: Sequence[float],
    weights: Floats | None,
    scales: Scales,
) -> Floats:
    """For each replicate."""
    viable = np.ones(indicators[0].values.shape, dtype=bool)
    for indicator, threshold in zip(indicators, thresholds, strict=True):
        viable &= indicator.passes(slice(None), threshold)
    regions = viable.shape[-1]
    if weights is None:
        return scales.combine(viable.sum(axis=-1), np.array(regions), regions)
    return scales.combine((viable * weights).sum(axis=-1), weights.sum(axis=-1), regions)


def sweep(
    indicators: Sequence[Indicator], grids: Sequence[Floats], weights: Floats | None, scales: Scales
) -> Floats:
    """
    For each replicate, at every combination of rising thresholds.

    Each value is binned once, by how many thresholds it passes. Sums from the top of each axis
    then count the regions that pass each combination. Index 0 on an axis sets no requirement.
    """
    replicates, years, regions = indicators[0].values.shape
    shape = tuple(len(grid) + 1 for grid in grids)
    bins = math.prod(shape)
    at_once = max(min(_CACHED_VALUES // (years * regions), _CACHED_COUNTS // (years * bins)), 1)
    offsets = (bins * np.arange(at_once * years)).reshape(at_once, years, 1)
    found = np.empty((replicates, *shape))
    for first in range(0, replicates, at_once):
        rows = slice(first, first + at_once)
        code = np.zeros(indicators[0].values[rows].shape, dtype=np.min_scalar_type(bins))
        for indicator, grid in zip(indicators, grids, strict=True):
            code *= len(grid) + 1
            for threshold in grid:
                code += indicator.passes(rows, threshold).view(np.uint8)
        counts: Any = np.bincount(
            (code + offsets[: len(code)]).ravel(),
            None if weights is None else weights[rows].ravel(),
            len(code) * years * bins,
        )
        counts = counts.reshape(len(code), years, *shape)
        for axis in range(2, counts.ndim):
            backwards = np.flip(counts, axis)
            np.cumsum(backwards, axis=axis, out=backwards)
        found[rows] = scales.combine(counts, counts[:, :, *[slice(1)] * len(shape)], regions)
    return found


def viable_volume(surface: Floats, level: float) -> float:
    """The share of the grid where viability is above the level (equation 9, as its text has it)."""
    return float(np.mean(surface > level + _ROUNDING))


def dominance(surfaces: Floats) -> Flags:
    """Whether each strategy (row) is as viable as another everywhere, and more so somewhere."""
    flat = surfaces.reshape(len(surfaces), -1)
    as_good = np.array([(row >= flat - _ROUNDING).all(axis=1) for row in flat])
    return np.asarray(as_good & ~as_good.T)


def compromise(surface: Floats) -> tuple[int, ...]:
    """The point nearest to the strictest thresholds and certain viability, each on a scale of 1."""
    slack = np.meshgrid(*(np.linspace(1, 0, size) for size in surface.shape), indexing="ij")
    distance = (1 - surface) ** 2 + np.square(slack).sum(axis=0)
    # Thresholds that no strategy meets cannot be offered as a compromise.
    distance[surface == 0] = np.inf
    return tuple(map(int, np.unravel_index(distance.argmin(), surface.shape)))


class Requirement(NamedTuple):
    """It applies only to rows that meet `scope`, and the others pass."""

    condition: Condition
    scope: Condition | None

    @property
    def direction(self) -> int:
        return 1 if self.condition.sign.startswith(">") else -1

    @property
    def strict(self) -> bool:
        return "=" not in self.condition.sign

    def __str__(self) -> str:
        return str(self.condition) + (f" where {self.scope}" if self.scope else "")


def parse_requirement(text: object) -> Requirement:
    """
    >>> print(parse_requirement("biomass>0.75 WHERE zone=closed"))
    biomass > 0.75 where zone = closed
    """
    main, *scope = re.split(r"(?i)\swhere\s", str(text)[: LONGEST + 1], maxsplit=1)
    condition = parse_condition(main, "a requirement")
    if isinstance(condition.value, str):
        raise must_be("the sign of a requirement", "one of >=, >, <= and <", text)
    return Requirement(condition, parse_condition(scope[0]) if scope else None)
