"""Exact inference with NumPy alone, so that a lookup need not import pgmpy."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import Belief, Evidence
from fishtargets.networks.distribution import BINS, log_summary, summary
from fishtargets.networks.structure import LOG_OUTCOMES, REPORT, Structure

# With fewer training stocks, a cell's mean has a standard error over a tenth of its sd.
THIN_CELL = 100
# An answer is thin when at least this much of its weight lies on thin cells.
THIN_WEIGHT = 0.1
# Answers disagree if they are this much less likely together than they would be apart.
DISAGREEING = 0.1
MOST_COMBINATIONS = 120_000
# Inputs with no more combinations of levels than this have all their answers worked out at once.
_MOST_IN_A_TABLE, _MOST_TABLES = 5000, 24
_AT_ONCE = 1024

Axes = tuple[int, ...]
Nodes = tuple[str, ...]


class Network:
    """
    `tables` holds each node's conditional probabilities, and `counts` the training stocks by the
    first few inputs. A distribution of the outcomes has the bins of each in turn.
    """

    def __init__(
        self, tables: Mapping[str, Floats], counts: Integers, structure: Structure = REPORT
    ) -> None:
        self.tables, self.counts, self.structure = tables, counts, structure
        self._answers: dict[Axes, tuple[Floats, Floats]] = {}

    def joint(self, keep: Nodes, **known: Integers) -> Floats:
        """The chance of the `known` levels with each state of those in `keep`, a row a question."""
        structure, factors = self.structure, []
        for node in structure.ancestry((*known, *keep)):
            family = structure.family(node)
            given, free = [n for n in family if n in known], [n for n in family if n not in known]
            table = self.tables[node].transpose([family.index(name) for name in given + free])
            factors.append((table[tuple(known[n] for n in given)], _axes(structure, given, free)))
        for node in known.keys() & set(keep):
            certain = np.eye(structure.states[node])[known[node]]
            factors.append((certain, _axes(structure, [node], [node])))
        found = _product(factors, _axes(structure, list(known), keep))
        return found if known else found[None]

    def weighed(self, keep: Nodes, likelihoods: Mapping[Nodes, Floats]) -> Floats:
        """The joint distribution of the nodes in `keep`, times likelihoods of any nodes' states."""
        structure = self.structure
        nodes = structure.ancestry(itertools.chain(keep, *likelihoods))
        tables = [
            *((structure.family(node), self.tables[node]) for node in nodes),
            *likelihoods.items(),
        ]
        return _product(
            [(table, _axes(structure, (), names)) for names, table in tables],
            _axes(structure, (), keep),
        )

    def given(self, keep: Nodes, evidence: Evidence) -> Floats:
        """The joint distribution of the nodes in `keep`, as the same mixture as `posterior`."""
        found: Any = 0.0
        names = [self.structure.inputs[axis] for axis in known_axes(evidence)]
        for _, levels, weights in _combinations([[each] for each in evidence], _lone(evidence)):
            table = self.joint(keep, **dict(zip(names, levels[levels[:, 0] >= 0], strict=True)))
            found += np.tensordot(weights / table.reshape(len(table), -1).sum(axis=1), table, 1)
        return np.asarray(found)

    def at_levels(self, known: Axes, levels: Integers) -> tuple[Floats, Floats]:
        """
        For each column of the known inputs' levels: the distribution of the outcomes, and the
        number of training stocks behind it.
        """
        telling = self.structure.telling(known)
        levels, sizes = levels[: len(telling)], [self.structure.shape[axis] for axis in telling]
        questions, combinations = levels.shape[1], math.prod(sizes)
        # With hidden nodes a table can take seconds. The two ways differ in the last digit, so the
        # choice must not depend on what was asked before.
        worth_it = not self.structure.hidden or questions > combinations / 4
        if (table := self._table(telling) if worth_it else None) is None:
            asked, which = np.unique(levels, axis=1, return_inverse=True)
            chances, stocks = self._worked_out(telling, asked)
            which = which.ravel() if telling else np.zeros(questions, dtype=np.int64)
            return chances[which], stocks[which]
        rows = np.ravel_multi_index(tuple(levels), sizes) if sizes else np.zeros(questions, int)
        return table[0][rows], table[1][rows, -1]

    def _table(self, known: Axes) -> tuple[Floats, Floats] | None:
        """Every combination's distribution and `_figures`, unless they are too many."""
        if (table := self._answers.get(known)) is not None:
            return table
        sizes = [self.structure.shape[axis] for axis in known]
        if math.prod(sizes) > _MOST_IN_A_TABLE:
            return None
        if len(self._answers) >= _MOST_TABLES:
            self._answers = {}
        levels = np.indices(sizes).reshape(len(sizes), math.prod(sizes))
        chances, stocks = self._worked_out(known, levels)
        return self._answers.setdefault(known, (chances, self._figures(chances, stocks)))

    def _worked_out(self, known: Axes, levels: Integers) -> tuple[Floats, Floats]:
        structure, counts = self.structure, self.counts
        names, blocks = [structure.inputs[axis] for axis in known], []
        for start in range(0, max(levels.shape[1], 1), _AT_ONCE):
            given = dict(zip(names, levels[:, start : start + _AT_ONCE], strict=True))
            blocks.append(np.hstack(self._outcomes(given)))
        chances = np.vstack(blocks)
        together = chances[:, :BINS].sum(axis=1)
        counted = [axis for axis in known if axis < counts.ndim]
        stocks = np.einsum(counts, range(counts.ndim), counted)[tuple(levels[: len(counted)])]
        if len(counted) < len(known):
            # The network's shape lends strength to rare answers, unless they also disagree.
            apart = math.prod(_alone(self, n)[at] for n, at in zip(names, levels, strict=True))
            expected = np.minimum(stocks, together * counts.sum())
            stocks = np.where(together < DISAGREEING * apart, expected, stocks)
        return chances / together[:, None], stocks * np.ones(len(chances))

    def _outcomes(self, known: dict[str, Integers]) -> list[Floats]:
        """The chance of the `known` levels with each bin of each outcome."""
        structure = self.structure
        if not structure.hidden:
            return [self.joint((node,), **known) for node in structure.outcomes]
        # The target F and resilience give both measures of biomass, so are worked out only once.
        parents = self.joint(structure.parents["ratio"], **known)
        biomass = [np.tensordot(parents, self.tables[node]) for node in ("ratio", "depletion")]
        return [*biomass, parents.sum(axis=-1), self.joint(("effort",), **known)]

    def posteriors(
        self, beliefs: Sequence[Sequence[Belief]], codes: Integers
    ) -> tuple[Floats, Floats, Flags]:
        """
        For each question: the outcomes' distribution, the mean number of stocks behind it, and
        whether it is thin. `codes[axis, question]` points into `beliefs[axis]`.

        Weights are the adviser's own probabilities, so the answer is that mixture of the answers
        for single levels. pgmpy's virtual evidence, a likelihood, would be something else.
        """
        found = np.zeros((codes.shape[1], len(self.structure.outcomes) * BINS + 2))
        for questions, levels, weights in _combinations(beliefs, codes):
            patterns = (1 << np.arange(len(levels))) @ (levels >= 0)
            for pattern in np.unique(patterns).tolist():
                own = np.flatnonzero(patterns == pattern)
                known = tuple(axis for axis in range(len(levels)) if pattern >> axis & 1)
                chances, stocks = self.at_levels(known, levels[list(known)][:, own])
                parts = np.column_stack([chances, stocks, stocks < THIN_CELL]) * weights[own, None]
                asked, first = np.unique(questions[own], return_index=True)
                found[asked] += parts if asked.size == own.size else np.add.reduceat(parts, first)
        return found[:, :-2], found[:, -2], found[:, -1] >= THIN_WEIGHT - 1e-12

    def posterior(self, evidence: Evidence) -> tuple[Floats, float, bool]:
        chances, stocks, thin = self.posteriors([[each] for each in evidence], _lone(evidence))
        return chances[0], float(stocks[0]), bool(thin[0])

    def summarised(self, evidence: Evidence) -> tuple[list[float], list[float], bool]:
        """`posterior` as lists: the distribution, its `_figures`, and whether it is thin."""
        known = self.structure.telling(known_axes(evidence))
        tabled = not self.structure.hidden and max(map(len, evidence)) < 2
        if tabled and (table := self._table(known)):
            row, shape = 0, self.structure.shape
            for axis in known:
                row = row * shape[axis] + evidence[axis][0][0]
            figures = table[1][row].tolist()
            return table[0][row].tolist(), figures, figures[-1] < THIN_CELL
        chances, figures, thin = _remembered(self, evidence)
        return chances.tolist(), figures.tolist(), thin

    def _figures(self, chances: Floats, stocks: Floats | float) -> Floats:
        """Summaries of the ratio, of depletion and of any other outcome; then the stocks."""
        bins = self.structure.bins
        found = [summary(chances[..., bins[node]]) for node in ("ratio", "depletion")]
        found += [log_summary(chances[..., bins[node]]) for node in LOG_OUTCOMES if node in bins]
        return np.concatenate([*found, np.expand_dims(stocks, -1)], axis=-1)


def _axes(structure: Structure, known: Sequence[str], free: Sequence[str]) -> Axes:
    """For `einsum`. Axis 0 is that of the questions."""
    return (0,) * bool(known) + tuple([structure.numbers[name] + 1 for name in free])


def _product(factors: list[tuple[Floats, Axes]], keep: Axes) -> Floats:
    """Summed over the axes that are not kept."""
    # The best order hardly depends on the number of questions, once there are several.
    shapes = tuple(
        (
            tuple(
                size if axis or size == 1 else _AT_ONCE
                for size, axis in zip(table.shape, axes, strict=True)
            ),
            axes,
        )
        for table, axes in factors
    )
    operands: Any = itertools.chain(*factors)
    found: Floats = np.einsum(*operands, keep, optimize=_order(shapes, keep))
    return found


@lru_cache(maxsize=4096)
def _order(shapes: tuple[tuple[Axes, Axes], ...], keep: Axes) -> list[Any]:
    """The order in which to multiply the tables, two at a time."""
    operands: Any = itertools.chain(
        *((np.broadcast_to(0.0, shape), axes) for shape, axes in shapes)
    )
    return np.einsum_path(*operands, keep, optimize=("greedy", 2**40))[0]


@lru_cache(maxsize=256)
def _alone(network: Network, node: str) -> Floats:
    return network.weighed((node,), {})


@lru_cache(maxsize=4096)
def _remembered(network: Network, evidence: Evidence) -> tuple[Floats, Floats, bool]:
    chances, stocks, thin = network.posterior(evidence)
    return chances, network._figures(chances, stocks), thin


def _lone(evidence: Evidence) -> Integers:
    return np.zeros((len(evidence), 1), dtype=np.int64)


def _combinations(
    beliefs: Sequence[Sequence[Belief]], codes: Integers
) -> Iterator[tuple[Integers, Integers, Floats]]:
    """
    Every question's combinations of single levels, some at a time: the question of each, its level
    of each input (-1 if unknown), and its weight.
    """
    options = [[belief or ((-1, 1.0),) for belief in each] for each in beliefs]
    sizes = [np.array(list(map(len, each))) for each in options]
    counts = math.prod(size[code] for size, code in zip(sizes, codes, strict=True))
    if (most := int(np.max(counts))) > MOST_COMBINATIONS:
        raise bad_input(
            "too_many",
            f"these weights and ranges make {most:,} combinations of levels, and a lookup can take "
            f"{MOST_COMBINATIONS:,}. Leave out the inputs that are hardly known",
            most=MOST_COMBINATIONS,
        )
    terms = [np.array(list(itertools.chain(*each))).T for each in options]
    ends = np.cumsum(counts)
    for start in range(0, ends[-1], 16 * _AT_ONCE):
        numbers = np.arange(start, min(start + 16 * _AT_ONCE, ends[-1]))
        questions = np.searchsorted(ends, numbers, side="right")
        rest, levels, weights = ends[questions] - 1 - numbers, [], np.ones(numbers.size)
        for size, code, (level, weight) in zip(sizes, codes[:, questions], terms, strict=True):
            rest, term = np.divmod(rest, size[code])
            term += (np.cumsum(size) - size)[code]
            levels.append(level[term])
            weights *= weight[term]
        yield questions, np.array(levels, dtype=np.int64), weights


def known_axes(evidence: Evidence) -> Axes:
    return tuple([axis for axis, belief in enumerate(evidence) if belief])


def pick(beliefs: Sequence[Sequence[Belief]], codes: Sequence[int]) -> Evidence:
    return tuple([beliefs[axis][code] for axis, code in enumerate(codes)])
