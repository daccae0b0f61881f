"""
One choice from several groups' preferences (Dowling et al. 2020), and how firm it is.

Values have a row an option and a column a group. Ties go to the option that does better on the
other criterion, and then to the one listed first.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers

CRITERIA = ("mean", "maximin")
_DIGITS = 10
# Ever larger changes are tried, a stretch at a time, in steps of at most 0.01.
_STRETCHES, _POINTS = (0, 0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 1), 21
_REFINEMENTS, _SAME = 5, 1e-7


def relative(values: Floats) -> Floats:
    """Shares of each group's best. A group that values no option is content with all."""
    best = values.max(axis=-2, keepdims=True)
    shares: Floats = np.divide(values, best, out=np.ones_like(values), where=best > 0)
    return shares.round(_DIGITS + 2)


def _merit(shares: Floats, criterion: str) -> Floats:
    return merit_of(shares.mean(axis=-1), shares.min(axis=-1), criterion)


def merit_of(mean: Floats, least: Floats, criterion: str) -> Floats:
    """From an option's mean share and its least. The other criterion only breaks ties."""
    mean, least = mean.round(_DIGITS), least.round(_DIGITS)
    first, second = (mean, least) if criterion == "mean" else (least, mean)
    return np.asarray(first + second * 10.0 ** -(_DIGITS + 1))


def is_first(shares: Floats) -> Flags:
    return shares.round(_DIGITS) >= 1


def choose(values: Floats, criterion: str) -> Integers:
    """The best of the groups' first choices. `values` may have leading axes."""
    shares = relative(values)
    merit = np.where(is_first(shares).any(axis=-1), _merit(shares, criterion), -np.inf)
    return np.asarray(merit.argmax(axis=-1))


class Agreement(NamedTuple):
    """
    Row g of `matrix` is group g's first choice, as a share of each group's best. `compromise` is
    no group's first choice, but beats `choice`. `tied` are first choices that equal it.
    """

    shares: Floats
    first_choices: Integers
    matrix: Floats
    choice: int
    compromise: int | None
    tied: list[int]


def agree(values: Floats, criterion: str) -> Agreement:
    shares, choice = relative(values), int(choose(values, criterion))
    merit, first = _merit(shares, criterion), is_first(shares)
    first_choices = np.where(first, merit[:, None], -np.inf).argmax(axis=0)
    score = (shares.mean(axis=1) if criterion == "mean" else shares.min(axis=1)).round(_DIGITS)
    best = int(merit.argmax())
    tied = np.flatnonzero(first.any(axis=1) & (score == score[choice])).tolist()
    tied.remove(choice)
    compromise = best if score[best] > score[choice] else None
    return Agreement(shares, first_choices, shares[first_choices], choice, compromise, tied)


def pareto(scores: Floats) -> Flags:
    """
    The rows that no other row matches in every column and beats in one.

    >>> pareto(np.array([[1, 0], [0.5, 0.5], [0.4, 0.5]])).tolist()
    [True, True, False]
    """
    totals, beaten = scores.sum(axis=1), np.zeros(len(scores), dtype=bool)
    for at, row in enumerate(scores):
        # A few columns rule out nearly every rival, and cheaply.
        rivals = scores[(totals >= totals[at]) & (scores[:, :4] >= row[:4]).all(axis=1)]
        beaten[at] = ((rivals >= row).all(axis=1) & (rivals > row).any(axis=1)).any()
    return ~beaten


class Switch(NamedTuple):
    """`choice` wins if this objective's weight moves by `change`, the others in proportion."""

    objective: int
    change: float
    choice: int


def least_switch(
    scores: Floats, weights: Floats, groups: list[int], criterion: str
) -> Switch | None:
    """The change is made by all of `groups`. Ties go to the first objective, and to a rise."""
    moves = _Moves(scores, weights, groups, criterion)
    every, before = np.arange(moves.count), moves.values_at(0)
    for near, far in pairwise(_STRETCHES):
        after = moves.values_at(far)
        options, before = moves.contenders(before, after), after
        ways, low, high = every, np.full(every.size, near), np.full(every.size, far)
        for _ in range(_REFINEMENTS + 1):
            sizes = np.linspace(low, high, _POINTS, axis=1)
            choices = moves.choices(ways, sizes, options[ways])
            differs = choices != moves.standing
            if not differs.any():
                break
            rows = np.flatnonzero(differs.any(axis=1))
            at = differs[rows].argmax(axis=1)
            low, high = sizes[rows, np.maximum(at - 1, 0)], sizes[rows, at]
            kept = low <= high.min() + _SAME
            ways, chosen = ways[rows][kept], choices[rows, at][kept]
            low, high = low[kept], high[kept]
        else:
            objective, falls = divmod(int(ways[0]), 2)
            return Switch(objective, float(-high[0] if falls else high[0]), int(chosen[0]))
    return None


class _Moves:
    """
    A way is an objective's weight rising, or falling: two for each objective, in turn.

    Along one, each moving group's value for each option is a straight line in that weight.
    """

    def __init__(self, scores: Floats, weights: Floats, groups: list[int], criterion: str) -> None:
        values, objectives = scores @ weights.T, scores.shape[1]
        self.count, self.standing = 2 * objectives, int(choose(values, criterion))
        self._criterion, self._groups = criterion, len(weights)
        staying = np.delete(relative(values), groups, axis=1)
        self._sum, self._least = staying.sum(axis=1), staying.min(axis=1, initial=1)
        self._first: Flags = is_first(staying.max(axis=1, initial=0))

        apart = 1 - np.eye(objectives)[:, None]
        others = weights[groups] * apart
        # A group that cared for nothing else spreads the freed weight evenly.
        others += apart * (others.sum(axis=2, keepdims=True) == 0)
        # Axes: objective, moving group, option.
        self._rest = others / others.sum(axis=2, keepdims=True) @ scores.T
        self._slope, self._own = scores.T[:, None] - self._rest, weights[groups].T

    def values_at(self, size: float) -> Floats:
        """By way, moving group and option."""
        weight = np.clip(self._own[:, None] + np.array([[size], [-size]]), 0, 1)
        values = weight[..., None] * self._slope[:, None]
        values += self._rest[:, None]
        return np.asarray(values.reshape(self.count, *values.shape[2:]))

    def contenders(self, before: Floats, after: Floats) -> Integers:
        """
        For each way, the few options that may be some group's first choice within a stretch.

        Such a line must reach, at each end, the line that leads at the other.
        """

        def reaches(values: Floats, other_end: Floats) -> Flags:
            leader = np.take_along_axis(values, other_end.argmax(axis=2, keepdims=True), 2)
            return np.asarray(values >= leader * (1 - 1e-9))

        kept = (reaches(before, after) & reaches(after, before)).any(axis=1) | self._first
        return np.sort(np.argsort(~kept, axis=1, kind="stable")[:, : kept.sum(axis=1).max()])

    def choices(self, ways: Integers, sizes: Floats, options: Integers) -> Integers:
        """What is chosen from each way's options, after each size of change."""
        objective, changes = ways // 2, sizes * (1 - 2 * (ways % 2))[:, None]
        weight = np.clip(self._own[objective, None] + changes[..., None], 0, 1)
        rest, slope = (each[objective[:, None], :, options] for each in (self._rest, self._slope))
        shares = relative(rest[:, None] + weight[:, :, None] * slope[:, None])
        mean = (self._sum[options][:, None] + shares.sum(axis=3)) / self._groups
        least = np.minimum(self._least[options][:, None], shares.min(axis=3))
        first = self._first[options][:, None] | is_first(shares.max(axis=3))
        merit = np.where(first, merit_of(mean, least, self._criterion), -np.inf)
        return np.take_along_axis(options, merit.argmax(axis=2), 1)
