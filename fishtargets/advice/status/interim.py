"""From the years of a sheet's figures to the start of the year that the advice is for."""

from dataclasses import replace

import numpy as np

from fishtargets.assessment.timing import Timing
from fishtargets.base.arrays import Floats, Integers, interval, median
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.noise import DRIFT_KEPT
from fishtargets.model.profit import catch
from fishtargets.model.simulate import Year, simulate

# To take a TAC, F rises to at most this multiple of today's.
_MOST_F_FOR_TAC, _ROUNDS = 3, 6


def _one_year(ensemble: Ensemble) -> Year:
    return next(simulate(ensemble, lambda *_: 1.0))


def median_catches(ensemble: Ensemble, multiples: Floats) -> Floats:
    """In the coming year, with each stock's F multiplied by its own entry."""
    own = ensemble.at_multiples(multiples)
    catches: Floats = interval(catch(own, 1.0, _one_year(own).fished), [0.5])[0]
    return catches


def years_on(ensemble: Ensemble, years: Integers, tac: Floats | None = None) -> Ensemble:
    """Each stock after its own number of years at today's effort, the last at any `tac`."""
    for left in range(years.max(), 0, -1):
        multiples, moves = np.ones(years.size), (years >= left)[:, None]
        if left == 1 and tac is not None and not np.isnan(tac).all():
            multiples = _multiples_for(ensemble, tac)
        closing, drift = _one_year(ensemble.at_multiples(multiples)).closing, ensemble.drift
        ensemble = replace(
            ensemble,
            depletion=np.where(moves, closing, ensemble.depletion),
            drift=None if drift is None else np.where(moves, DRIFT_KEPT * drift, drift),
            noise=ensemble.noise and ensemble.noise.from_year(1),
        )
    return ensemble


def _multiples_for(ensemble: Ensemble, tac: Floats) -> Floats:
    """Those whose median catch is the TAC. A stock with none keeps today's effort."""
    multiples = np.ones(tac.size)
    for _ in range(_ROUNDS):
        caught = np.maximum(median_catches(ensemble, multiples), 1e-30)
        multiples = np.where(np.isnan(tac), 1, (multiples * tac / caught).clip(0, _MOST_F_FOR_TAC))
    return multiples


def through_interim(ensemble: Ensemble, timing: Timing, catch: Floats, f_fmsy: Floats) -> Ensemble:
    """
    At the start of the advice year. The ensemble's noise must have been drawn, and its catches be
    in units of today's `catch`. Where the agency has its own catch at F_MSY, ours is scaled to it.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ahead = years_on(ensemble, timing.interim, timing.tac / catch)
        if np.isnan(timing.catch_at_f_msy).all():
            return ahead
        ours = median_catches(ahead, np.nan_to_num(multiples_at_f_msy(ahead, f_fmsy)))
        scale = np.nan_to_num(timing.catch_at_f_msy / catch / ours, nan=1, posinf=1)
    return replace(ahead, capacity=ahead.capacity * scale[:, None].astype(ahead.capacity.dtype))


def multiples_at_f_msy(forecast: Ensemble, f_fmsy: Floats) -> Floats:
    """The multiple of today's effort that fishes each stock at F_MSY in the coming year."""
    return 1 / np.maximum(f_fmsy * median_catchability(forecast, forecast.depletion), 1e-6)


def median_catchability(ensemble: Ensemble, depletion: Floats) -> Floats:
    """By stock, as a multiple of today's."""
    return median(np.broadcast_to(ensemble.catchability_at(depletion), depletion.shape))
