"""From the distribution of a stock's optimum to the figures that an answer gives."""

from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import DEFAULT_RATIO, INTERVAL
from fishtargets.model.growth import GrowthModel
from fishtargets.networks import distribution
from fishtargets.surrogates.bundle import Surrogate


def summarise(probabilities: Floats, surrogate: Surrogate, limit: Any) -> dict[str, Any]:
    """Figures for one distribution, or arrays of them for a row each. The target is the mean."""
    depletions, bins = probabilities[..., -distribution.BINS :], distribution.BINS
    mean, variance, lower, upper, below = distribution.summary(depletions, INTERVAL, limit)
    target = np.maximum(mean, limit) if probabilities.ndim > 1 else max(mean, limit)
    model, raised = surrogate.model, mean < limit
    found = figures(model, mean, variance**0.5, lower, upper, below, limit, target, raised)
    if probabilities.shape[-1] > bins:
        scale = surrogate.ratio_scale
        ratio, variance, lower, upper, _ = distribution.summary(
            probabilities[..., :bins], INTERVAL, limit
        )
        ratios = {"mean": ratio, "sd": variance**0.5, "lower": lower, "upper": upper}
        found |= {f"ratio_{name}": value / scale for name, value in ratios.items()}
        # A target at the limit is as many B_MSY as that is for a typical stock.
        at_limit = (found["target_ratio"] > ratio / scale) & raised
        found["target_ratio"] = at_limit * found["target_ratio"] + (1 - at_limit) * ratio / scale
    return found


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
