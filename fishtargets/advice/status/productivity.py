"""
How each stock has grown, against what its reference points assume.

Real stocks seldom move as their curves expect. What a curve missed in recent years tends to go on,
so most of it is carried forward. Part is taken to last, as the stock's own `productivity`, and the
rest is a `drift` that fades. With no history, the best guess is that a stock is nearly steady
today, or keeps to the trend that it is said to have. Either way, it answers
a change in F at the curve's full pace.
"""

from dataclasses import dataclass, replace

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.assessment.timing import Timing, in_years
from fishtargets.base.arrays import Flags, Floats, median
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.noise import F_MSY_OF_USUAL_NOISE, RunsOfYears
from fishtargets.model.simulate import fish_one_year

YEARS_USED, FEWEST_YEARS = 10, 5
# Productivity stays within this factor of what is assumed, and is remarked on beyond the second.
_MOST_FACTOR, _FAR_FACTOR = 2.5, 1.5
_DOUBT_WITH_NO_HISTORY = 1.6


@dataclass(frozen=True)
class Carried:
    """
    What is carried forward, as calibrated on the RAM Legacy series by `benchmarks/forecasting.py`.

    `recent` is the share of a weighted mean of the curve's yearly misses, in which each year counts
    `memory` times as much as the next. `lasting` is the share of their plain mean that never fades.
    With no history, `doubted` is the share of the expected change that does not come. A stock that
    is fished at over `heavy` times F_MSY falls less than its curve expects.
    """

    recent: float = 0.85
    memory: float = 0.7
    lasting: float = 0.5
    doubted: float = 0.85
    heavy: float = 1.5


CARRIED = Carried()


def past_years(case: Case, timing: Timing) -> tuple[Floats, Floats]:
    """
    By year and stock, over today's: biomass at the start of the last ten years and today, and F in
    each of those years. A missing F goes as catch over biomass.
    """
    biomass, f = np.full((2, YEARS_USED + 1, len(case.stocks)), np.nan)
    for row, past in enumerate(case.histories):
        if past is not None:
            years = timing.biomass_year[row] + np.arange(-YEARS_USED, 1)
            with np.errstate(divide="ignore", invalid="ignore"):
                rate = past.catch / past.biomass
                today = np.fmin(timing.f_year, timing.catch_year)[row : row + 1]
                rate = rate / in_years(past, rate, today)
            biomass[:, row] = in_years(past, past.biomass, years)
            # The sheet's own biomass is today's, even if the history's differs a little.
            biomass[-1, row] = 1 if past.averaged == 1 else biomass[-1, row]
            f[:, row] = in_years(past, np.where(np.isnan(past.f), rate, past.f), years)
    return np.where(biomass > 0, biomass, np.nan), np.where(np.isfinite(f), f, np.nan)[:-1]


def has_enough(biomass: Floats, f: Floats) -> Flags:
    enough: Flags = _years_seen(biomass, f).sum(axis=0) >= FEWEST_YEARS
    return enough


def _years_seen(biomass: Floats, f: Floats) -> Flags:
    return ~np.isnan(biomass[:-1] + biomass[1:] + f)


def with_own_growth(
    ensemble: Ensemble,
    biomass: Floats,
    f: Floats,
    carried: Carried = CARRIED,
    trend: Floats | float = 0.0,
) -> Ensemble:
    """
    With its productivity, drift and noise. `biomass` and `f` are as from `past_years`, and each
    draw is set against its own curve. `trend` is the yearly growth of a stock with no history.
    """
    ensemble = replace(ensemble, drift=None)
    has_history, today = has_enough(biomass, f)[:, None], ensemble.depletion
    f_msy = ensemble.growth * ensemble.model.msy_pressure
    noise = RunsOfYears(
        scale=np.sqrt(median(f_msy) / F_MSY_OF_USUAL_NOISE)[:, None],
        drift_scale=np.where(has_history, 1, _DOUBT_WITH_NO_HISTORY),
    )
    heavy = carried.heavy * ensemble.model.msy_pressure
    ensemble = replace(ensemble, noise=noise, heavy_pressure=heavy)
    expected = _change(ensemble, today)
    unexpected = carried.doubted * (trend - expected)
    if not has_history.any():
        return replace(ensemble, drift=unexpected)
    seen = _years_seen(biomass, f) & has_history.T
    misses = _misses(ensemble, biomass, f)
    mean = _weighted(misses, seen.astype(float))
    recent = _weighted(misses, seen * carried.memory ** np.arange(len(f))[::-1, None])
    # At B_MSY, a stock closes this share of a gap in log biomass each year.
    closing = -np.expm1(-f_msy)
    most = np.log(_MOST_FACTOR)
    productivity = np.exp(np.clip(carried.lasting * mean / closing, -most, most))
    own = replace(ensemble, model=ensemble.model.with_productivity(productivity))
    passing = carried.recent * recent - (_change(own, today) - expected)
    drift = np.where(has_history, passing, unexpected)
    return replace(own, drift=drift)


def _misses(ensemble: Ensemble, biomass: Floats, f: Floats) -> Floats:
    """By year, stock and draw: the change in log biomass, less what the curve expected."""
    rough = ensemble.in_single_precision()
    past: Floats = np.nan_to_num(biomass, nan=1).astype(rough.depletion.dtype)[..., None]
    expected = [
        _change(rough.at_multiples(multiples), rough.depletion * opening)
        for opening, multiples in zip(past, np.nan_to_num(f, nan=1), strict=False)
    ]
    return np.diff(np.log(past), axis=0) - expected


def _weighted(misses: Floats, weights: Floats) -> Floats:
    weights = weights / np.maximum(weights.sum(axis=0), 1e-300)
    mean: Floats = np.einsum("ysd,ys->sd", misses, weights.astype(misses.dtype))
    return mean


def _change(ensemble: Ensemble, depletion: Floats) -> Floats:
    """In log biomass over a year, by the curve alone."""
    return np.log(fish_one_year(ensemble, depletion, 1.0)[0] / depletion)


def own_productivity(case: Case, ensemble: Ensemble, used: Flags) -> Floats:
    """Each stock's median, and NaN where no history was `used`. Those far from 1 are warned of."""
    own = ensemble.model.productivity
    found = np.where(used, np.nan if own is None else median(own), np.nan)
    for code, far in (
        ("less_productive", found < 1 / _FAR_FACTOR),
        ("more_productive", found > _FAR_FACTOR),
    ):
        case.warn(code, far, shares=[f"{share:.0%}" for share in case.in_sheet_order(found, far)])
    return found
