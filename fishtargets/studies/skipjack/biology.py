"""Schedules at age. Axes are in the order region, method, age in quarters, replicate."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtr

from fishtargets.base.arrays import Floats
from fishtargets.evaluation.closed_loop import Arrays
from fishtargets.studies.skipjack.parameters import KNOTS, METHODS, REGIONS

AGES = 24
LENGTHS = np.arange(1.0, 80, 2)
_MORTALITY_SHAPE = np.repeat([1.25, 1.25, 0.8, 0.45, 1.5, 1.5], 4)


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


@dataclass(frozen=True, eq=False)
class Biology:
    """`transition` takes numbers from a region (second axis) to another, less deaths."""

    steepness: Floats
    recruits_sd: Floats
    autocorrelation: Floats
    unfished: Floats
    maturity: Floats
    mobility: Floats
    survival: Floats
    length_selectivity: Floats
    selectivity: Floats
    transition: Floats


def _logistic(values: Arrays, name: str) -> Floats:
    slope = np.log(19) / values[f"{name}_steepness"]
    at_age: Floats = AGE_LENGTH_KEY @ expit(
        slope * (LENGTHS[:, None] - values[f"{name}_inflection"])
    )
    return at_age


def _to_one(values: Floats) -> Floats:
    scaled: Floats = values / np.maximum(values.max(axis=-2, keepdims=True), 1e-300)
    return scaled


def biology_of(values: Arrays) -> Biology:
    knots = np.array([[values[f"selectivity_{m}_{knot}"] for knot in KNOTS] for m in METHODS])
    by_length = _to_one(_BETWEEN_KNOTS @ knots)
    mobility = _to_one(_logistic(values, "movement_length"))
    survival = np.exp(-np.outer(_MORTALITY_SHAPE, values["mortality_mean"]) / 4)
    transition = np.eye(len(REGIONS))[..., None, None] * survival
    # Pairs of regions are taken in turn, so each move starts from the last one.
    for origin, goal in ((0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)):
        pair = "_".join(REGIONS[index].lower() for index in sorted((origin, goal)))
        moved = transition[origin] * (values[f"movement_{pair}"] * mobility)
        transition[origin] -= moved
        transition[goal] += moved
    split = np.array(
        [np.ones_like(values["spawners_ma"]), values["spawners_ma"], values["spawners_ea"]]
    )
    return Biology(
        steepness=values["recruits_steepness"],
        recruits_sd=values["recruits_sd"],
        autocorrelation=values["recruits_autocorr"],
        unfished=values["spawners_unfished"] * split / split.sum(axis=0),
        maturity=_logistic(values, "maturity"),
        mobility=mobility,
        survival=survival,
        length_selectivity=by_length,
        selectivity=_to_one(AGE_LENGTH_KEY @ by_length),
        transition=transition,
    )
