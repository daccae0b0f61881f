"""What real stocks are like, for the figures that a sheet leaves out."""

import numpy as np

from fishtargets.assessment.cell_draws import CellDraws, first_known, known
from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import (
    BONY_FISH,
    ELASMOBRANCH,
    LIFE_HISTORY_LOG_SD,
    M_TIMES_MAX_AGE,
)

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
