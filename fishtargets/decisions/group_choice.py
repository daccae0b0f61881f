"""
One choice from several groups' preferences (Dowling et al. 2020).

Values have a row an option and a column a group. Ties go to the option that does better on the
other criterion, and then to the one listed first.
"""

from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers

CRITERIA = ("mean", "maximin")
_DIGITS = 10
_SCAN_POINTS, _HALVINGS = 101, 20


def relative(values: Floats) -> Floats:
    """Shares of each group's best. A group that values no option is content with all."""
    best = values.max(axis=-2, keepdims=True)
    shares: Floats = np.divide(values, best, out=np.ones_like(values), where=best > 0)
    return shares.round(_DIGITS + 2)


def _merit(shares: Floats, criterion: str) -> Floats:
    mean, least = shares.mean(axis=-1).round(_DIGITS), shares.min(axis=-1).round(_DIGITS)
    first, second = (mean, least) if criterion == "mean" else (least, mean)
    return np.asarray(first + second * 10.0 ** -(_DIGITS + 1))


def _is_first(shares: Floats) -> Flags:
    return shares.round(_DIGITS) >= 1


def choose(values: Floats, criterion: str) -> Integers:
    """The best of the groups' first choices. `values` may have leading axes."""
    shares = relative(values)
    merit = np.where(_is_first(shares).any(axis=-1), _merit(shares, criterion), -np.inf)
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
    merit, first = _merit(shares, criterion), _is_first(shares)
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
    return np.array(
        [not ((scores >= row).all(axis=1) & (scores > row).any(axis=1)).any() for row in scores]
    )


class Switch(NamedTuple):
    """`choice` wins if this objective's weight moves by `change`, the others in proportion."""

    objective: int
    change: float
    choice: int


def least_switch(
    scores: Floats, weights: Floats, groups: list[int], criterion: str
) -> Switch | None:
    """The least change in one weight, made by all of `groups`, that alters the choice."""
    values = scores @ weights.T
    standing, found = int(choose(values, criterion)), None
    for objective, own in enumerate(weights[groups].T):
        others = np.delete(weights[groups], objective, axis=1)
        # A group that cared for nothing else spreads the freed weight evenly.
        others = others + (others.sum(axis=1, keepdims=True) == 0)
        rest = np.delete(scores, objective, axis=1) @ (others / others.sum(axis=1, keepdims=True)).T

        def choices(
            changes: Floats, own: Floats = own, rest: Floats = rest, column: int = objective
        ) -> Integers:
            weight = np.clip(own + changes[:, None, None], 0, 1)
            moved = np.repeat(values[None], changes.size, axis=0)
            moved[..., groups] = weight * scores[:, [column]] + (1 - weight) * rest
            return choose(moved, criterion)

        for end in (1 - own.min(), -own.max()):
            changes = np.linspace(
                0, np.sign(end) * min(abs(end), abs(found.change) if found else 1), _SCAN_POINTS
            )
            if (differs := choices(changes) != standing).any():
                near, far = changes[max(differs.argmax() - 1, 0)], changes[differs.argmax()]
                for _ in range(_HALVINGS):
                    middle = (near + far) / 2
                    near, far = (
                        (near, middle)
                        if choices(np.array([middle]))[0] != standing
                        else (middle, far)
                    )
                if found is None or abs(far) < abs(found.change) - 1e-7:
                    found = Switch(objective, float(far), int(choices(np.array([far]))[0]))
    return found
