"""Values for the cells of a sheet: a level stands for the training stocks that had it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Cell, Term
from fishtargets.base.vocabulary import LEVELS
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.levels import SHARE_EDGES, SPREAD_INPUTS, grid_values

DRAWS = 1000
_STRATA = (np.arange(DRAWS) + 0.5) / DRAWS
# The top revenue-share level has no upper edge, but few stocks earn more than half.
_SHARE_BOUNDS = (0.0, *SHARE_EDGES, 0.5)


def as_ranges(cell: Cell, ends: Sequence[float] = _SHARE_BOUNDS) -> Cell:
    """With its levels spelt out, by default as those of revenue share."""
    return tuple(
        term
        if term.level is None
        else Term(term.weight, None, ends[term.level], ends[term.level + 1])
        for term in cell
    )


def draw_cells(
    bundle: Bundle, name: str, cells: Sequence[Cell], random: np.random.Generator
) -> Floats:
    """A row of draws for each cell. Every row covers its cell evenly, in a random order."""
    rows = np.array([_quantiles(bundle, name, cell) for cell in cells])
    return random.permuted(rows, axis=1) if np.ptp(rows, axis=1).any() else rows


def fill_from_partner(bundle: Bundle, name: str, cell: Cell, partner: Cell) -> Cell:
    """Growth and capacity go together, so one that is blank follows the other."""
    if cell or not partner:
        return cell
    tables = next(iter(bundle.surrogates.values())).network.tables
    joint = tables["capacity"][:, None] * tables["growth"]
    joint, other = (joint, "capacity") if name == "growth" else (joint.T, "growth")
    weights = np.zeros(len(LEVELS))
    for level, weight in bundle.levels.belief(other, partner):
        weights += weight * joint[level] / joint[level].sum()
    return tuple(Term(weight, level) for level, weight in enumerate(weights.tolist()))


@lru_cache(maxsize=1024)
def _quantiles(bundle: Bundle, name: str, cell: Cell) -> Floats:
    if not cell:
        return _trained(bundle, name, None, _STRATA)
    ends = np.cumsum([term.weight for term in cell])
    which = np.minimum(np.searchsorted(ends, _STRATA), len(cell) - 1)
    values = np.empty(DRAWS)
    for index, term in enumerate(cell):
        mine = which == index
        within = np.clip(1 - (ends[index] - _STRATA[mine]) / term.weight, 1e-4, 1)
        if term.level is None:
            values[mine] = term.low + (term.high - term.low) * within
        else:
            values[mine] = _trained(bundle, name, term.level, within)
    return values


def _trained(bundle: Bundle, name: str, level: int | None, chances: Floats) -> Floats:
    """Quantiles of the training values, or of those in one level."""
    histogram = bundle.histograms[SPREAD_INPUTS.index(name)]
    points = np.flatnonzero(histogram)
    values, counts = grid_values(points), histogram[points]
    if level is not None:
        inside = bundle.levels.of(name, values) == level
        if not inside.any():
            return np.full(chances.size, bundle.levels.edges[name][max(level - 1, 0)])
        values, counts = values[inside], counts[inside]
    running = np.cumsum(counts) / counts.sum()
    return values[np.minimum(np.searchsorted(running, chances), values.size - 1)]
