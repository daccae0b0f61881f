"""The qualitative findings of Dowling et al. (2020), on the reef line example's stand-in data."""

from collections.abc import Iterator, Mapping

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.decisions.value_functions import Shape
from fishtargets.studies.checks import Check, compare, finding, tolerance
from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.model import MOST_RATE, Reef, Values
from fishtargets.studies.reef.projection import CYCLONE_YEARS, LimitSettings, Projection

OPENING = (
    "Dowling et al. (2020), the reef line fishery. The paper prints no catches, efforts or "
    "weights, so ours are stand-ins, and neither agreement nor a difference validates the model. "
    "The real weights are in Pascoe et al. (2019), doi:10.3390/su11030644.",
    "Appears: the emperor and other species settle at their targets, from either start, and a "
    "cyclone leaves little trace.",
    "Does not appear: coral trout neither settles at its target nor recovers to it.",
)
YEARS = 50
# Each stock's target in the paper, widened by its own tolerance of 10%.
_TARGETS = ((0.36, 0.66), (0.36, 0.66), (0.36, 0.44))
_TOLERANCE = 0.1
_STAND_IN = "This rests on stand-in catches, efforts and weights."
_SHORT_SIGHTED = (
    "Limits are set a year at a time, against a profit benchmark that cannot be sustained. So "
    "coral trout is fished in pulses, down to 0.25 B0. With --horizon 5 it settles at 0.45 B0."
)
_CAPPED = (
    f"A year's fishing here takes at most {MOST_RATE:.0%} of an age, which holds the steady catch "
    "to 1,270 t. Without that cap 6,000 t can be reached, by catching more fish than there are."
)


def settles(depletion: Floats, low: float, high: float) -> bool:
    """
    Over the later half of the years, the trend line stays within the range, and moves by under
    the paper's tolerance. A mean alone would pass a stock that is sliding through its target.

    >>> settles(np.full(50, 0.5), 0.36, 0.66), settles(np.linspace(0.9, 0.37, 50), 0.36, 0.66)
    (True, False)
    """
    late = depletion[len(depletion) // 2 :]
    ends = np.polyval(np.polyfit(np.linspace(0, 1, late.size), late, 1), [0, 1])
    level = np.ptp(ends) <= _TOLERANCE * late.mean()
    return bool(level and low <= ends.min() and ends.max() <= high)


def dowling_checks(
    reef: Reef, values: Values, shapes: Mapping[str, Shape], weights: Floats
) -> Iterator[Check]:
    def run(plan: LimitSettings) -> tuple[Floats, Floats]:
        """Depletion and catch, by year and stock."""
        rounds = reconcile_years(Projection(reef, values, shapes, plan), weights)
        years = [each.year.fished for each in rounds]
        depletion = np.array([reef.depletion(year.biomass)[:, 0] for year in years])
        return depletion, np.array([year.catch.sum(axis=(0, 2, 3)) for year in years])

    calm, catch = run(LimitSettings(years=YEARS))
    rebuilt = run(LimitSettings(years=YEARS, overfished=True))[0]
    for start, verb, depletion in (
        ("Dowling", "settles near target", calm),
        ("Dowling, over-fished", "recovers", rebuilt),
    ):
        for stock, target, path in zip(reef.stocks, _TARGETS, depletion.T, strict=True):
            name, late = f"{start}: {stock} {verb}", path[YEARS // 2 :].mean()
            reason = _SHORT_SIGHTED if stock == reef.stocks[0] else ""
            check = finding(name, late, settles(path, *target), reason, _STAND_IN)
            # The charter sector's stand-in profit benchmark was chosen to agree with the targets.
            yield check.as_fitted() if depletion is calm else check
    emperor = catch[:25, 1].mean()
    name = f"Dowling: {reef.stocks[1]}'s mean catch, t"
    yield compare(name, 6000, emperor, tolerance(-3), _CAPPED, _STAND_IN)

    # The paper looks at the 25 years that it simulates.
    stormy, after = run(LimitSettings(cyclone=True))[0], slice(CYCLONE_YEARS.stop + 5, 25)
    left = abs(stormy[after].mean(axis=0) / calm[after].mean(axis=0) - 1).max()
    name = "Dowling, cyclone: later biomass changes by under 10%"
    yield finding(name, left, left <= _TOLERANCE, note=_STAND_IN)
