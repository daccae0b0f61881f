"""The qualitative findings of Dowling et al. (2020), on the reef line example's stand-in data."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.decisions.value_functions import Shape
from fishtargets.studies.checks import Check, Known, compare
from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.economy import Values
from fishtargets.studies.reef.model import Reef
from fishtargets.studies.reef.projection import CYCLONE_YEARS, Plan, Projection

_LATE = slice(-10, None)
# The middle and half-width of each stock's target range in the paper.
_TARGETS = ((0.51, 0.15), (0.51, 0.15), (0.4, 0.04))
_STAND_IN = "This rests on stand-in catches, efforts and weights, as the paper prints none."
_ALIGNED = (
    f"{_STAND_IN} The profit benchmarks were aligned with the biomass targets, as the paper says "
    "they must be, after runs without that missed. So this is no validation."
)
_SHORT_SIGHTED = (
    f"{_STAND_IN} With these weights a year's profit outweighs a year's rebuilding, which holds "
    "coral trout at the limit. A horizon of five years rebuilds it."
)
_LINGERS = (
    f"{_STAND_IN} Limits set a year at a time rebuild coral trout slowly, so a little of the "
    "effect lasts. How much depends on the seed."
)


def dowling_checks(
    reef: Reef, values: Values, shapes: Mapping[str, Shape], weights: Floats
) -> Iterator[Check]:
    def run(plan: Plan) -> tuple[Floats, Floats]:
        """Depletion by year and stock, and the catch rate of southern coral trout."""
        years = [
            each.year.fished
            for each in reconcile_years(Projection(reef, values, shapes, plan), weights)
        ]
        catch_rate = [(year.catch / year.rate.clip(1e-100))[2, 0, -1, 0] for year in years]
        return np.array([reef.depletion(year.biomass)[:, 0] for year in years]), np.array(
            catch_rate
        )

    (calm, calm_rate), (stormy, stormy_rate) = run(Plan()), run(Plan(cyclone=True))
    for stock, (target, within), ours in zip(
        reef.stocks, _TARGETS, calm[_LATE].mean(axis=0), strict=True
    ):
        near = Known(
            f"Within 0.05 B0 of the paper's range, but outside it. {_ALIGNED}", within + 0.05
        )
        check = compare(
            f"Dowling: {stock} settles near target", target, ours, within, near, _ALIGNED
        )
        yield replace(check, calibrated=True)

    rebuilt = run(Plan(overfished=True))[0][_LATE].mean(axis=0)
    for stock, (target, within), ours in zip(reef.stocks, _TARGETS, rebuilt, strict=True):
        # A stock above its target range also counts as recovered.
        reached = min(ours, target) if ours > target + within else ours
        check = compare(
            f"Dowling, over-fished: {stock} recovers",
            target,
            reached,
            within,
            Known(_SHORT_SIGHTED, 0.32),
            _STAND_IN,
        )
        yield replace(check, measured=float(ours))

    relative = stormy_rate / calm_rate
    left = abs((stormy - calm)[_LATE].mean(axis=0)).max()
    for name, published, ours, within, known in (
        ("trout catch rate during it", 0.6, relative[CYCLONE_YEARS].mean(), 0.1, None),
        ("trout catch rate in the last ten years", 1, relative[_LATE].mean(), 0.1, None),
        ("largest late change in B/B0", 0, left, 0.03, Known(_LINGERS, 0.05)),
    ):
        yield compare(f"Dowling, cyclone: {name}", published, ours, within, known, _STAND_IN)
