"""
Parameters, and the schedules at age that follow from them.

Reference values and priors are from release 0.4 of the program of Bentley and Adam (2016), and
supersede the report's Table 2. Lengths are in cm, weights in kg and biomass in tonnes. Axes are in
the order region, method, age in quarters, replicate.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats
from scipy.special import expit, ndtr

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import must_be, refuse
from fishtargets.base.settings import number, unknown_keys
from fishtargets.evaluation.closed_loop import Arrays

REGIONS, METHODS = ("WE", "MA", "EA"), ("PS", "PL", "GN", "OT")
FISHERIES = tuple(f"{region}-{method}" for region in REGIONS for method in METHODS)
MAIN_FISHERIES = ("WE-PS", "MA-PL", "EA-GN")
KNOTS = (20, 30, 40, 50, 60, 70, 80)
DEVIATION_SD = 0.6
# How a catch limit is shared, from the catches of 2003 to 2012. They sum to 0.999.
CATCH_SHARES = np.array(
    [[0.354, 0.018, 0.117, 0.024], [0, 0.198, 0, 0.005], [0.058, 0.006, 0.141, 0.078]]
)
AGES = 24
LENGTHS = np.arange(1.0, 80, 2)
_MORTALITY_SHAPE = np.repeat([1.25, 1.25, 0.8, 0.45, 1.5, 1.5], 4)


@dataclass(frozen=True)
class Parameter:
    """`prior` is a SciPy distribution, cut to `low` and `high`; with none it is uniform on them."""

    value: float
    low: float
    high: float
    prior: Any = None
    allowed: tuple[float, float] = (0, 1)

    def draw(self, count: int, random: Generator) -> Any:
        if self.prior is None:
            return random.uniform(self.low, self.high, count)
        low, high = self.prior.cdf([self.low, self.high])
        return self.prior.ppf(random.uniform(low, high, count))


_SELECTIVITY = {
    "PS": (0, 0, 0.1, 1, 0.5, 0.05, 0),
    "PL": (0, 0, 0.1, 0.3, 0.4, 1, 0.2),
    "GN": (0, 0, 0.05, 0.2, 0.6, 1, 0.4),
    "OT": (0, 0, 0.08, 0.2, 0.6, 1, 0.4),
}
PARAMETERS = {
    "spawners_unfished": Parameter(3e6, 1e6, 6e6, allowed=(1, math.inf)),
    "spawners_ma": Parameter(0.5, 0.01, 0.9, allowed=(0.001, 100)),
    "spawners_ea": Parameter(0.5, 0.01, 0.9, allowed=(0.001, 100)),
    "recruits_steepness": Parameter(0.9, 0.6, 1, stats.beta(10, 2, 0.2, 0.8), (0.21, 1)),
    "recruits_sd": Parameter(0.6, 0.4, 0.8, allowed=(0, 2)),
    "recruits_autocorr": Parameter(0.4, 0.3, 0.6),
    "maturity_inflection": Parameter(40, 30, 50, stats.norm(40, 2), (10, 70)),
    "maturity_steepness": Parameter(5, 0.1, 20, stats.norm(5, 0.5), (0.1, 100)),
    "mortality_mean": Parameter(0.8, 0.3, 1.2, allowed=(0.01, 5)),
    **{f"movement_{pair}": Parameter(0.05, 0, 0.4) for pair in ("we_ma", "we_ea", "ma_ea")},
    "movement_length_inflection": Parameter(50, 10, 80, allowed=(0, 80)),
    "movement_length_steepness": Parameter(10, 1, 30, allowed=(0.1, 100)),
    **{
        f"selectivity_{method}_{knot}": Parameter(value, 0, high)
        for method, values in _SELECTIVITY.items()
        for knot, value, high in zip(KNOTS, values, (0.01, 0.05, 0.2, 1, 1, 1, 1), strict=True)
    },
}


def with_changes(changes: object) -> dict[str, Parameter]:
    """A number fixes a parameter, and two numbers give it a uniform prior."""
    if not isinstance(changes, Mapping):
        raise must_be("parameters", "a table", changes)
    refuse(unknown_keys(changes, PARAMETERS, "parameter"))
    parameters = dict(PARAMETERS)
    for name, given in changes.items():
        ends = given if isinstance(given, list | tuple) else (given, given)
        values = [number(name, end, *PARAMETERS[name].allowed) for end in ends]
        if len(values) != 2 or values[0] > values[1]:
            raise must_be(name, "a number, or [lowest, highest]", given)
        low, high = values
        parameters[name] = Parameter((low + high) / 2, low, high, allowed=PARAMETERS[name].allowed)
    return parameters


def draw_parameters(
    parameters: Mapping[str, Parameter], varied: Sequence[str], count: int, random: Generator
) -> Arrays:
    """Those not `varied` take their reference values."""
    return {
        name: each.draw(count, random) if name in varied else np.full(count, float(each.value))
        for name, each in parameters.items()
    }


def fishery_index(name: str) -> tuple[int, int]:
    return divmod(FISHERIES.index(name), len(METHODS))


def _mean_length(years: Floats) -> Floats:
    """Two von Bertalanffy stanzas, joined by a logistic switch."""
    fast, slow, asymptote, switch, sharpness = 1.12, 0.33, 71.6, 0.95, 24.8
    blend = (1 + np.exp(-sharpness * (years - switch))) / (1 + np.exp(sharpness * switch))
    length: Floats = asymptote * (1 - np.exp(-slow * years) * blend ** ((fast - slow) / sharpness))
    return length


MEAN_LENGTH = _mean_length((np.arange(AGES) + 0.5) / 4)
_IN_BINS = np.diff(ndtr((np.arange(0, 81, 2) / MEAN_LENGTH[:, None] - 1) / 0.1))
AGE_LENGTH_KEY: Floats = _IN_BINS / _IN_BINS.sum(axis=1, keepdims=True)
WEIGHT: Floats = AGE_LENGTH_KEY @ (5.32e-6 * LENGTHS**3.35) / 1000
_BETWEEN_KNOTS = np.array([np.interp(LENGTHS, KNOTS, row, left=0) for row in np.eye(len(KNOTS))]).T


def _logistic(values: Arrays, name: str) -> Floats:
    slope = np.log(19) / values[f"{name}_steepness"]
    at_length = expit(slope * (LENGTHS[:, None] - values[f"{name}_inflection"]))
    return np.asarray(AGE_LENGTH_KEY @ at_length)


def _to_one(values: Floats) -> Floats:
    scaled: Floats = values / np.maximum(values.max(axis=-2, keepdims=True), 1e-300)
    return scaled


class Biology:
    """`transition` takes numbers from a region (second axis) to another, less deaths."""

    def __init__(self, values: Arrays) -> None:
        self.steepness = values["recruits_steepness"]
        self.recruits_sd, self.autocorrelation = values["recruits_sd"], values["recruits_autocorr"]
        split = np.array(np.broadcast_arrays(1, values["spawners_ma"], values["spawners_ea"]))
        self.unfished: Floats = values["spawners_unfished"] * split / split.sum(axis=0)
        self.maturity = _logistic(values, "maturity")
        knots = np.array([[values[f"selectivity_{m}_{knot}"] for knot in KNOTS] for m in METHODS])
        self.length_selectivity = _to_one(_BETWEEN_KNOTS @ knots)
        self.selectivity = _to_one(AGE_LENGTH_KEY @ self.length_selectivity)
        self.mobility = _to_one(_logistic(values, "movement_length"))
        self.survival: Floats = np.exp(-np.outer(_MORTALITY_SHAPE, values["mortality_mean"]) / 4)
        self.transition: Floats = np.eye(len(REGIONS))[..., None, None] * self.survival
        # Pairs of regions are taken in turn, so each move starts from the last one.
        for origin, goal in permutations(range(len(REGIONS)), 2):
            pair = "_".join(REGIONS[index].lower() for index in sorted((origin, goal)))
            moved = self.transition[origin] * (values[f"movement_{pair}"] * self.mobility)
            self.transition[origin] -= moved
            self.transition[goal] += moved
