"""Shapes that turn a quantity into a score from 0 to 1. Each is level beyond its end points."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, Problem, must_be, one_of, problem
from fishtargets.base.settings import Checked, number, setting

Corners = list[tuple[float, float]]


@dataclass(frozen=True, kw_only=True)
class Shape(Checked):
    def corners(self) -> Corners:
        raise NotImplementedError

    def _conflicts(self) -> Iterable[Problem]:
        places = [place for place, _ in self.corners()]
        if len(places) < 2 or (np.diff(places) <= 0).any():
            yield problem(
                "not_rising", f"the breakpoints must be two or more, in rising order; got {places}"
            )

    @cached_property
    def _arrays(self) -> Floats:
        return np.array(self.corners()).T.copy()

    def __call__(self, values: Floats | float) -> Floats:
        return np.asarray(np.interp(values, self._arrays[0], self._arrays[1]))


@dataclass(frozen=True, kw_only=True)
class HockeyStickShape(Shape):
    """
    >>> HockeyStickShape(zero_at=0.25, one_at=0.1)(np.array([0.05, 0.175, 0.3])).round(2)
    array([1. , 0.5, 0. ])
    """

    zero_at: float = setting(low=-math.inf)
    one_at: float = setting(low=-math.inf)

    def corners(self) -> Corners:
        return sorted([(self.zero_at, 0.0), (self.one_at, 1.0)])


@dataclass(frozen=True, kw_only=True)
class Dome(Shape):
    """0 at `limit`, 1 from `low` to `high` give or take `tolerance`, and `end_score` at `end`."""

    limit: float = setting()
    low: float = setting()
    high: float = setting()
    tolerance: float = setting(0.0, 0, 0.99)
    end: float = setting(1.0)
    end_score: float = setting(0.5, 0, 1)

    def corners(self) -> Corners:
        first, last = self.low * (1 - self.tolerance), self.high * (1 + self.tolerance)
        top = [(first, 1.0), *([(last, 1.0)] if last != first else [])]
        return [(self.limit, 0.0), *top, *([(self.end, self.end_score)] if self.end > last else [])]


@dataclass(frozen=True, kw_only=True)
class Piecewise(Shape):
    points: Sequence[Sequence[float]]

    def corners(self) -> Corners:
        try:
            return [
                (number("a point", at, -math.inf), number("a score", s, 0, 1))
                for at, s in self.points
            ]
        except InputError:
            raise
        except (TypeError, ValueError):
            raise must_be("points", "pairs, such as [[0, 1], [2, 0]]", self.points) from None


_SHAPES: dict[str, type[Shape]] = {
    "hockey_stick": HockeyStickShape,
    "dome": Dome,
    "piecewise": Piecewise,
}


def read_shape(given: Any, place: str) -> Shape:
    try:
        if not isinstance(given, Mapping):
            raise must_be(
                "this", 'a table such as { shape = "hockey_stick", zero_at = 0, one_at = 1 }', given
            )
        kind = _SHAPES[one_of("shape", given.get("shape"), _SHAPES)]
    except InputError as error:
        raise error.at(place) from None
    return kind.from_mapping({key: value for key, value in given.items() if key != "shape"}, place)
