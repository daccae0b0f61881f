"""What real stocks are like, for the figures that a sheet leaves out."""

import math

import numpy as np

from fishtargets.assessment.cell_draws import CellDraws, first_known, known
from fishtargets.base.arrays import Floats, median
from fishtargets.base.vocabulary import (
    BONY_FISH,
    ELASMOBRANCH,
    LIFE_HISTORY_LOG_SD,
    M_TIMES_MAX_AGE,
)

# 243 US stocks in NOAA's Stock SMART: medians, and log sds matched to the quartiles.
_RATIO, _RATIO_LOG_SD = 1.40, 0.53
_F_FMSY, _F_LOG_SD_ABOVE, _F_LOG_SD_BELOW = 0.48, 0.70, 1.30
_CORRELATION = -0.32
# Draws stay within this many sds, as a few wild ones would otherwise be the mean.
_FURTHEST = 2.5
# In a mixed fishery, a stock with half the F_MSY has about 2^0.5 times the F/F_MSY.
_LIFE_HISTORY_SLOPE = -0.5

# 291 stocks in the RAM Legacy database.
TYPICAL_F_MSY, F_MSY_LOG_SD = 0.16, 0.92
_FASTEST_GUESS = 1.5


def f_msy_from_life_history(cells: CellDraws) -> Floats:
    """From M or maximum age; blank for a stock with neither."""
    mortality = first_known(cells["natural_mortality"], M_TIMES_MAX_AGE / cells["max_age"])
    if not known(mortality).any():
        return mortality
    multiple = np.where(cells.yes("elasmobranch"), ELASMOBRANCH, BONY_FISH)[:, None]
    error = cells.lognormal("life history", LIFE_HISTORY_LOG_SD)
    return np.minimum(multiple * mortality * error, np.maximum(mortality, _FASTEST_GUESS))


def typical_f_msy(cells: CellDraws) -> Floats:
    return np.minimum(TYPICAL_F_MSY * cells.lognormal("typical", F_MSY_LOG_SD), _FASTEST_GUESS)


def complete_status(
    cells: CellDraws, ratio: Floats, f_fmsy: Floats, f_msy: Floats
) -> tuple[Floats, Floats]:
    """
    B/B_MSY and F/F_MSY with their blanks drawn from real stocks' joint spread.

    The spread is centred on the sheet's assessed stocks, with the US median as one stock more.
    `f_msy` is blank where nothing is known of it.
    """
    has_ratio, has_f = known(ratio), known(f_fmsy)
    if has_ratio.all() and has_f.all():
        return ratio, f_fmsy
    log_ratio, log_f = np.log(np.clip(ratio, 0.1, 10)), np.log(np.clip(f_fmsy, 0.05, 20))
    ratio_centre = float(np.mean([*median(log_ratio)[has_ratio], math.log(_RATIO)]))
    f_centre = float(np.mean([*median(log_f)[has_f], math.log(_F_FMSY)]))
    log_f_msy = np.log(median(f_msy))
    usual = np.mean([*log_f_msy[has_f & known(f_msy)], math.log(TYPICAL_F_MSY)])
    tilt = _LIFE_HISTORY_SLOPE * np.nan_to_num(log_f_msy - usual)[:, None]

    def given_other(score: Floats, purpose: str) -> Floats:
        own = cells.normal(purpose)
        paired = _CORRELATION * score + math.sqrt(1 - _CORRELATION**2) * own
        return np.clip(np.where(np.isnan(score), own, paired), -_FURTHEST, _FURTHEST)

    def f_log_sd(above_centre: Floats) -> Floats:
        return np.where(above_centre > 0, _F_LOG_SD_ABOVE, _F_LOG_SD_BELOW)

    f_score = given_other((log_ratio - ratio_centre) / _RATIO_LOG_SD, "unknown F")
    f_fmsy = first_known(f_fmsy, np.exp(f_centre + tilt + f_log_sd(f_score) * f_score))
    above = np.log(np.clip(f_fmsy, 0.05, 20)) - f_centre
    ratio_score = given_other(above / f_log_sd(above), "unknown biomass")
    return first_known(ratio, np.exp(ratio_centre + _RATIO_LOG_SD * ratio_score)), f_fmsy
