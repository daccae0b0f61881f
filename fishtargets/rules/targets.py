"""From the distribution of a stock's optimum to the figures that an answer gives."""

from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import DEFAULT_RATIO, INTERVAL
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.networks import distribution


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
