"""How each stock has changed over five years, from a word, a ratio or its history."""

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import JUDGED_EDGES, TREND_YEARS

# The usual change behind each word: falling, steady and rising.
RISE = 1.45
_CHANGES = (1 / RISE, 1.0, RISE)
# A steeper trend than this is not carried forward in full.
_MOST_CHANGE = 3.0


def change_in(case: Case, figure: str) -> Floats:
    """
    Today's catch or biomass over that of five years ago, or NaN. A shorter history gives its
    first year in place of that one, and a longer one the mean of the three years around it.
    """
    found = np.full(len(case.stocks), np.nan)
    for row, past in enumerate(case.histories):
        if past is not None:
            values = getattr(past, figure)
            dated = (
                cell[0].low for n in (f"{figure}_year", "year") if (cell := case.cells[n][row])
            )
            ago = next(dated, past.years[values > 0].max(initial=0)) - past.years
            off = np.where((values > 0) & (ago > 0), abs(ago - TREND_YEARS), np.inf)
            if off.min() < TREND_YEARS:
                found[row] = 1 / values[off <= max(off.min(), 1)].mean()
    return found


def biomass_change(case: Case) -> Floats:
    """The logarithm of each stock's, by its `trend` or else its history. With neither it is 0."""
    found = np.nan_to_num(np.log(change_in(case, "biomass")))
    for row in np.flatnonzero(case.given("trend")):
        cell = case.cells["trend"][row]
        changes = [(t.low + t.high) / 2 if t.level is None else _CHANGES[t.level] for t in cell]
        found[row] = np.log(changes) @ [term.weight for term in cell]
    return found.clip(-np.log(_MOST_CHANGE), np.log(_MOST_CHANGE))


def was_cut(case: Case) -> bool:
    """Whether effort, or failing a word on that the usual stock's catch, fell in five years."""
    cut = JUDGED_EDGES["effort_trend"][0]
    if said := case.in_sheet_order(case.cells["effort_trend"], case.given("effort_trend")):
        return all(term.high < cut if term.level is None else term.level == 0 for term in said[0])
    catches = change_in(case, "catch")
    return not np.isnan(catches).all() and bool(np.nanmedian(catches) < cut)


def yearly_growth(case: Case) -> Floats:
    """In log biomass. A history has its own way into a forecast, so only a `trend` counts."""
    return biomass_change(case) * case.given("trend") / TREND_YEARS
