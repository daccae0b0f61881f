"""What is believed of a stock before its series is seen."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

from fishtargets.assessment.real_stocks import F_MSY_LOG_SD, TYPICAL_F_MSY
from fishtargets.base.vocabulary import BONY_FISH, ELASMOBRANCH, INTERVAL, LIFE_HISTORY_LOG_SD

_SCORE = NormalDist().inv_cdf(INTERVAL[1])
# Faster growth than this makes a yearly model oscillate for ever.
FASTEST_GROWTH = 1.9


class Prior(NamedTuple):
    """
    A lognormal belief. With a `log_sd` of 0 the value is fixed.

    >>> round(Prior.between(0.2, 0.8).median, 6)
    0.4
    """

    median: float
    log_sd: float = 0.0
    source: str = "given"

    @classmethod
    def between(cls, lower: float, upper: float) -> "Prior":
        """From the ends of its 90% interval."""
        if lower == upper:
            return cls(lower)
        return cls(math.sqrt(lower * upper), math.log(upper / lower) / (2 * _SCORE))

    @property
    def interval(self) -> tuple[float, float]:
        reach = math.exp(_SCORE * self.log_sd)
        return self.median / reach, self.median * reach


# Thorson et al. (2012) give a mean of 1.478 and an sd of 0.849, over all orders of fish.
_SHAPE_SPREAD = math.log1p((0.849 / 1.478) ** 2)
FISH_SHAPES = Prior(1.478 / math.exp(_SHAPE_SPREAD / 2), math.sqrt(_SHAPE_SPREAD), "other fish")
# These are assumed. The errors are log sds: of a year's growth, and of an index beyond its own se.
_FIRST_DEPLETION = Prior(0.7, 0.4, "assumed")
_MSY_OVER_GREATEST_CATCH, _MSY_LOG_SD = 0.7, 0.7
PROCESS_ERROR = Prior(0.1, 0.6, "assumed")
INDEX_ERROR = Prior(0.15, 0.8, "assumed")


def f_msy_from_mortality(mortality: Prior, elasmobranch: bool) -> Prior:
    multiple = ELASMOBRANCH if elasmobranch else BONY_FISH
    log_sd = math.hypot(mortality.log_sd, LIFE_HISTORY_LOG_SD)
    return Prior(multiple * mortality.median, log_sd, "life history")


@dataclass(frozen=True, kw_only=True)
class Priors:
    """What the user said. `growth` and `f_msy` are two ways to give one thing."""

    shape: Prior
    growth: Prior | None = None
    f_msy: Prior | None = None
    capacity: Prior | None = None
    initial_depletion: Prior | None = None

    def completed(self, greatest_catch: float) -> dict[str, Prior]:
        """With a wide prior for each thing unsaid: productivity, size and the first year."""
        typical = Prior(TYPICAL_F_MSY, F_MSY_LOG_SD, "assessed stocks")
        size = Prior(_MSY_OVER_GREATEST_CATCH * greatest_catch, _MSY_LOG_SD, "assumed")
        return {
            **({"growth": self.growth} if self.growth else {"f_msy": self.f_msy or typical}),
            **({"capacity": self.capacity} if self.capacity else {"msy": size}),
            "shape": self.shape,
            "initial_depletion": self.initial_depletion or _FIRST_DEPLETION,
            "process_error": PROCESS_ERROR,
        }
