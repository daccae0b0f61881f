"""From the distribution of a stock's optimum to the figures that an answer gives."""

from numbers import Real
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import parse_cell
from fishtargets.base.errors import InputError, must_be
from fishtargets.base.vocabulary import (
    DEFAULT_RATIO,
    INTERVAL,
    Quantity,
)
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.networks import distribution


def fraction(name: str, value: object) -> float:
    """One number from 0 to below 1, which may be written as a percentage."""
    if isinstance(value, float) and 0 <= value < 1:
        return value
    try:
        cell = parse_cell(Quantity(name, share=True, maximum=1), value)
    except InputError:
        cell = ()
    if len(cell) == 1 and cell[0].low == cell[0].high < 1 and isinstance(value, str | Real):
        return cell[0].low
    raise must_be(name, "a fraction from 0 to below 1, such as 0.2 or 20%", value)


def summarise(probabilities: Floats, model: GrowthModel, limit: Any) -> dict[str, Any]:
    """Figures for one distribution, or arrays of them for a row each. The target is the mean."""
    mean, variance, lower, upper, below = distribution.summary(probabilities, INTERVAL, limit)
    target = np.maximum(mean, limit) if probabilities.ndim > 1 else max(mean, limit)
    return figures(model, mean, variance**0.5, lower, upper, below, limit, target, mean < limit)


def figures(
    model: GrowthModel,
    mean: Any,
    sd: Any,
    lower: Any,
    upper: Any,
    p_below_limit: Any,
    limit: Any,
    target: Any,
    raised: Any,
) -> dict[str, Any]:
    """Depletions, as numbers or arrays, under the names and on both scales of an answer."""
    scale = model.msy_depletion
    return {
        "ratio_mean": mean / scale,
        "ratio_sd": sd / scale,
        "ratio_lower": lower / scale,
        "ratio_upper": upper / scale,
        "depletion_mean": mean,
        "depletion_lower": lower,
        "depletion_upper": upper,
        "limit": limit,
        "p_below_limit": p_below_limit,
        "target_ratio": target / scale,
        "target_depletion": target,
        "target_raised": raised,
        "default_ratio": DEFAULT_RATIO,
        "default_depletion": DEFAULT_RATIO * scale,
    }
