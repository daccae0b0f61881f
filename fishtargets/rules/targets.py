"""From the distribution of a stock's optimum to the figures that an answer gives."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Cell, parse_cell
from fishtargets.base.errors import InputError, must_be
from fishtargets.base.settings import Checked, setting
from fishtargets.base.vocabulary import (
    COST_SHARES,
    DEFAULT_LIMIT,
    DEFAULT_RATIO,
    DEFAULT_SAFETY,
    DEFAULT_YEARS,
    INTERVAL,
    MOST_YEARS,
    Quantity,
)
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.networks import distribution


@dataclass(frozen=True, kw_only=True)
class AssessmentOptions(Checked):
    """The settings that the assessment method alone takes."""

    exact: bool = setting(False)
    effort: float | None = setting(None, 0, 100)
    years: int = setting(DEFAULT_YEARS, 1, MOST_YEARS, whole=True)
    rebuild_years: int | None = setting(None, 1, MOST_YEARS, whole=True)
    yearly_change: float | None = setting(None, 0.01, 1, share=True)
    limit_ratio: float | None = setting(None, 0, 2)

    @property
    def changed(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        usual = vars(AssessmentOptions())
        return {name: value for name, value in vars(self).items() if value != usual[name]}


class Settings(NamedTuple):
    """What `advise` is told apart from the sheet."""

    model: GrowthModel
    limit: float = DEFAULT_LIMIT
    safety: float = DEFAULT_SAFETY
    optimum_cost_share: Cell = ()
    current_cost_share: Cell = ()
    seed: int = 0
    assessment: AssessmentOptions = AssessmentOptions()

    @property
    def cost_shares(self) -> dict[str, Cell]:
        """Those that were given, by the column that they stand in for."""
        return {name: getattr(self, name) for name in COST_SHARES if getattr(self, name)}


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
