"""A fishery's cells as draws, with shape (stocks, draws) or (stocks, 1). A blank is NaN."""

import zlib
from functools import cached_property, reduce

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats, normal_scores
from fishtargets.base.cells import Cell, is_numeric
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.cell_draws import DRAWS, draw_cells


class CellDraws:
    """Each column and error has its own random stream, so that one cell does not shift the rest."""

    def __init__(self, bundle: Bundle, case: Case, seed: int, model: str) -> None:
        self.case, self._bundle, self._seed, self._model = case, bundle, seed, model
        self._numbers: dict[str, Floats] = {}

    @cached_property
    def network(self) -> Surrogate:
        """The realistic one."""
        bundles = (opened() for opened in self._bundle.realistic)
        return next(each for each in bundles if self._model in each.surrogates).surrogate(
            self._model
        )

    def __getitem__(self, name: str) -> Floats:
        """Numbers and ranges. A level counts as blank."""
        if name not in self._numbers:
            cells = [cell if is_numeric(cell) else () for cell in self.case.cells[name]]
            self._numbers[name] = self.drawn(name, cells) * self._joint_factors(name)
        return self._numbers[name]

    def _joint_factors(self, name: str) -> Floats | float:
        """From tables of draws. The same ones are taken for every column, so they stay joint."""
        sheet = self.case.sheet
        own = [sheet.draws[row].get(name) for row in self.case.indices] if sheet.draws else []
        if all(factors is None for factors in own):
            return 1.0
        spaced = np.arange(DRAWS) / DRAWS
        return np.array(
            [np.ones(DRAWS) if f is None else f[(spaced * f.size + 1e-9).astype(int)] for f in own]
        )

    def levels(self, name: str) -> Floats:
        """A level stands for the values that the generic fisheries' stocks had at that level."""
        cells = [() if is_numeric(cell) else cell for cell in self.case.cells[name]]
        return self.drawn(name, cells)

    def drawn(self, name: str, cells: list[Cell]) -> Floats:
        if all(
            not cell or (len(cell) == 1 and cell[0].level is None and cell[0].low == cell[0].high)
            for cell in cells
        ):
            return np.array([[cell[0].low if cell else np.nan] for cell in cells])
        filler = next(cell for cell in cells if cell)
        values = draw_cells(self._bundle, name, [c or filler for c in cells], self.random(name))
        return np.where([[bool(cell)] for cell in cells], values, np.nan)

    def own_or_shared(self, name: str, option: Cell) -> Floats:
        """Each stock's own cell, or else the fishery's, whose draws all those stocks share."""
        shared = np.repeat(self.drawn(name, [option]), len(self.case.stocks), axis=0)
        return first_known(self[name], shared)

    def yes(self, name: str) -> Flags:
        said: Flags = self[name][:, 0] == 1
        return said

    def random(self, purpose: str) -> np.random.Generator:
        stream = np.random.SeedSequence(self._seed, spawn_key=(zlib.crc32(purpose.encode()),))
        return np.random.default_rng(stream)

    def normal(self, purpose: str) -> Floats:
        """Standard normal errors. Each stock's cover the distribution evenly, in a random order."""
        scores = np.tile(normal_scores(DRAWS), (len(self.case.stocks), 1))
        return self.random(purpose).permuted(scores, axis=1, out=scores)

    def lognormal(self, purpose: str, log_sd: Floats | float) -> Floats:
        """Factors with a median of 1."""
        if not np.any(log_sd):
            return np.ones((len(self.case.stocks), 1))
        return np.exp(log_sd * self.normal(purpose))


def first_known(*options: Floats) -> Floats:
    """For each stock, the first of these that is not blank."""

    def fill(kept: Floats, other: Floats) -> Floats:
        wanted = ~known(kept) & known(other)
        return np.where(wanted[:, None], other, kept) if wanted.any() else kept

    return reduce(fill, options)


def known(values: Floats) -> Flags:
    return ~np.isnan(values[:, 0])


def varies(values: Floats) -> Flags:
    found: Flags = np.ptp(values, axis=1) > 0
    return found


def only(which: Flags, values: Floats) -> Floats:
    """With the other stocks blank."""
    return np.where(which[:, None], values, np.nan)
