"""Exact inference with NumPy alone, so that a lookup need not import pgmpy."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.vocabulary import CELL_INPUTS, INPUTS, Belief, Evidence
from fishtargets.networks.distribution import BINS, summary
from fishtargets.networks.structure import REPORT, Structure

# With fewer training stocks, a cell's mean has a standard error over a tenth of its sd.
THIN_CELL = 100
# An answer is thin when at least this much of its weight lies on thin cells.
THIN_WEIGHT = 0.1

Axes = tuple[int, ...]
# Both networks have as many inputs, and as many of them to a cell.
_ALL = list(range(len(INPUTS)))
_CELL = tuple(range(len(CELL_INPUTS)))
_RATIO = len(INPUTS)


class Network:
    """
    `tables` holds each node's conditional probabilities; `counts` the training stocks.

    A distribution of the outcomes has the ratio's bins, and then any of depletion.
    """

    def __init__(
        self, tables: Mapping[str, Floats], counts: Integers, structure: Structure = REPORT
    ) -> None:
        self.tables, self.counts, self.structure = tables, counts, structure
        self._conditionals: dict[Axes, tuple[Floats, Floats]] = {}
        self._summaries: dict[object, tuple[Floats, Floats]] = {}

    @cached_property
    def joint(self) -> Floats:
        """The probability of every combination of the inputs' levels."""
        structure, joint = self.structure, np.ones([1] * len(_ALL))
        for node in sorted(structure.inputs, key=lambda name: self.tables[name].size):
            axes = [structure.inputs.index(name) for name in structure.family(node)]
            joint = joint * np.expand_dims(
                self.tables[node].transpose(np.argsort(axes)), _others(axes)
            )
        return joint

    @cached_property
    def outcomes(self) -> Floats:
        """By cell."""
        first, *others = (self.tables[name] for name in self.structure.outcomes)
        return np.concatenate([first, *others], axis=-1) if others else first

    def conditional(self, known: Axes) -> tuple[Floats, Floats]:
        """
        For each combination of the known inputs' levels: the distribution of the ratio, and the
        number of training stocks that had those levels.
        """
        if known not in self._conditionals:
            if known[: len(_CELL)] == _CELL and known != _CELL:
                # The other inputs act only through those of the cell, which are known.
                table, stocks = self.conditional(_CELL)
                shape = tuple(self.structure.shape[axis] for axis in known)
                spare = tuple(range(len(_CELL), len(known)))
                table = np.broadcast_to(np.expand_dims(table, spare), (*shape, table.shape[-1]))
                stocks = np.broadcast_to(np.expand_dims(stocks, spare), shape)
            else:
                table = self.with_ratio(self.joint, known)
                table /= table[..., :BINS].sum(axis=-1, keepdims=True)
                stocks = np.asarray(self.counts.sum(axis=_others(known)), dtype=float)
            self._conditionals[known] = table, stocks
        return self._conditionals[known]

    def with_ratio(self, joint: Floats, keep: Axes) -> Floats:
        """The joint distribution of the inputs in `keep` and the outcomes."""
        needed = tuple(sorted({*_CELL, *keep}))
        reduced = joint.sum(axis=_others(needed))
        operands: list[Any] = [reduced, needed, self.outcomes, (*_CELL, _RATIO)]
        table: Floats = np.einsum(*operands, (*keep, _RATIO))
        return table

    def posterior(self, evidence: Evidence) -> tuple[Floats, float, bool]:
        """
        The ratio's distribution, the mean number of stocks behind it, and whether it is thin.

        Weights are the adviser's own probabilities, so the answer is that mixture of the answers
        for single levels. pgmpy's virtual evidence, a likelihood, would be something else.
        """
        table, counts = self.conditional(known_axes(evidence))
        probabilities = np.zeros(table.shape[-1])
        stocks = thin = 0.0
        for levels, weight in combinations(evidence):
            probabilities += weight * table[levels]
            count = float(counts[levels])
            stocks += weight * count
            thin += weight * (count < THIN_CELL)
        return probabilities, stocks, thin >= THIN_WEIGHT

    def summarised(self, evidence: Evidence) -> tuple[list[float], list[float], bool]:
        """
        `posterior` as lists: the distribution, its `_figures`, and whether it is thin.

        For single levels, the figures are worked out for a whole table of cells at once. A table
        for every level of the other inputs as well would slow a cold start.
        """
        cell, others = evidence[: len(_CELL)], evidence[len(_CELL) :]
        key = (*map(len, cell), others)
        if (tables := self._summaries.get(key)) is None:
            if max(map(len, evidence)) > 1:
                probabilities, stocks, thin = self.posterior(evidence)
                return probabilities.tolist(), _figures(probabilities, stocks).tolist(), thin
            if all(cell) and any(others):
                return self.summarised(cell)  # The others act only through the cell.
            table, counts = self.conditional(known_axes(evidence))
            at: Any = (*(slice(None) for b in cell if b), *(b[0][0] for b in others if b))
            tables = self._summaries[key] = table[at], _figures(table[at], counts[at])
        levels = tuple([belief[0][0] for belief in cell if belief])
        figures = tables[1][levels].tolist()
        return tables[0][levels].tolist(), figures, figures[-1] < THIN_CELL

    def posteriors(
        self, beliefs: Sequence[Sequence[Belief]], codes: Integers
    ) -> tuple[Floats, Floats, Flags]:
        """`posterior` for many questions. `codes[axis, question]` points into `beliefs[axis]`."""
        questions = codes.shape[1]
        probabilities = np.empty((questions, self.outcomes.shape[-1]))
        stocks = np.empty(questions)
        sizes, levels = np.empty_like(codes), np.empty_like(codes)
        for axis, options in enumerate(beliefs):
            shapes = np.array([(len(belief), belief[0][0] if belief else 0) for belief in options])
            sizes[axis], levels[axis] = shapes[codes[axis]].T
        pattern = (1 << np.arange(len(INPUTS))) @ (sizes > 0)
        for bits in np.unique(pattern):
            members = np.flatnonzero(pattern == bits)
            known = tuple(axis for axis in _ALL if bits >> axis & 1)
            table, counts = self.conditional(known)
            index = tuple(levels[axis, members] for axis in known)
            probabilities[members], stocks[members] = table[index], counts[index]
        thin = stocks < THIN_CELL
        for question in np.flatnonzero((sizes > 1).any(axis=0)):
            evidence = pick(beliefs, codes[:, question].tolist())
            probabilities[question], stocks[question], thin[question] = self.posterior(evidence)
        return probabilities, stocks, thin

    def joint_given(self, evidence: Evidence) -> Floats:
        """The joint distribution of the inputs under the same mixture."""
        known = known_axes(evidence)
        unknown = _others(known)
        weights = np.zeros([self.structure.shape[axis] for axis in known])
        for levels, weight in combinations(evidence):
            weights[levels] += weight
        given: Floats = self.joint / self.joint.sum(axis=unknown, keepdims=True)
        return given * np.expand_dims(weights, unknown)


def _figures(table: Floats, stocks: Floats | float) -> Floats:
    """The `summary` of the ratio, that of depletion, and the number of training stocks."""
    ratio = summary(table[..., :BINS])
    depletion = summary(table[..., BINS:]) if table.shape[-1] > BINS else ratio
    return np.concatenate([ratio, depletion, np.expand_dims(stocks, -1)], axis=-1)


def _others(axes: Sequence[int]) -> Axes:
    return tuple(axis for axis in _ALL if axis not in axes)


def known_axes(evidence: Evidence) -> Axes:
    return tuple([axis for axis, belief in enumerate(evidence) if belief])


def pick(beliefs: Sequence[Sequence[Belief]], codes: Sequence[int]) -> Evidence:
    return tuple([beliefs[axis][code] for axis, code in enumerate(codes)])


def combinations(evidence: Evidence) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each combination of the known inputs' levels, with its weight."""
    for choice in itertools.product(*filter(None, evidence)):
        yield tuple([level for level, _ in choice]), math.prod([weight for _, weight in choice])
