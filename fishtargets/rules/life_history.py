"""Growth from maximum age, for advisers who know how long a fish lives but not its r."""

import math
from itertools import pairwise

from fishtargets.base.cells import Cell, Term
from fishtargets.base.vocabulary import (
    BONY_FISH,
    ELASMOBRANCH,
    LIFE_HISTORY_LOG_SD,
    M_TIMES_MAX_AGE,
)
from fishtargets.surrogates.bundle import Surrogate

_POINTS_IN_A_RANGE, NEGLIGIBLE = 9, 0.005


def growth_from_max_age(surrogate: Surrogate, age: Cell, elasmobranch: bool = False) -> Cell:
    """Weights on the levels of growth, from the lognormal spread of F_MSY at that age."""
    chances = growth_chances(surrogate, age, elasmobranch)
    kept = {level: chance for level, chance in enumerate(chances) if chance > NEGLIGIBLE}
    return tuple(Term(chance / sum(kept.values()), level) for level, chance in kept.items())


def growth_chances(surrogate: Surrogate, age: Cell, elasmobranch: bool = False) -> list[float]:
    multiple = ELASMOBRANCH if elasmobranch else BONY_FISH
    rate = multiple * M_TIMES_MAX_AGE / surrogate.model.msy_pressure
    below = [0.0] * len(edges := surrogate.levels.edges["growth"])
    for term in age:
        for point in range(_POINTS_IN_A_RANGE):
            years = term.low + (term.high - term.low) * (point + 0.5) / _POINTS_IN_A_RANGE
            for at, edge in enumerate(edges):
                score = math.log(edge * years / rate) / LIFE_HISTORY_LOG_SD
                below[at] += term.weight * math.erfc(-score / math.sqrt(2)) / 2 / _POINTS_IN_A_RANGE
    return [high - low for low, high in pairwise([0.0, *below, 1.0])]
