"""Age-structured dynamics. The last two axes are age and replicate. The oldest is a plus group."""

import numpy as np

from fishtargets.base.arrays import Floats


def grow_older(numbers: Floats, recruits: Floats | float) -> Floats:
    """
    >>> grow_older(np.array([[1.0], [2.0], [4.0]]), 8).ravel()
    array([8., 1., 6.])
    """
    older = np.empty_like(numbers)
    older[..., 0, :] = recruits
    older[..., 1:, :] = numbers[..., :-1, :]
    older[..., -1, :] += numbers[..., -1, :]
    return older


def per_recruit(survival: Floats) -> Floats:
    """
    Numbers at age in equilibrium, where `survival` takes each age to the next.

    >>> per_recruit(np.full((3, 1), 0.5)).ravel()
    array([1. , 0.5, 0.5])
    """
    numbers = np.ones_like(survival)
    numbers[..., 1:, :] = np.cumprod(survival[..., :-1, :], axis=-2)
    numbers[..., -1, :] /= 1 - survival[..., -1, :]
    return numbers


def beverton_holt(depletion: Floats, steepness: Floats) -> Floats:
    """
    Recruits over unfished recruits. At a fifth of unfished spawners, that is the steepness.

    >>> beverton_holt(np.array([0.2, 1]), np.array(0.75))
    array([0.75, 1.  ])
    """
    return 4 * steepness * depletion / ((5 * steepness - 1) * depletion + 1 - steepness)


def ockham(spawners: Floats, breakpoint: float, mean: float, noise: Floats) -> Floats:
    """Recruits vary about their mean above the breakpoint, and follow spawners down below it."""
    falling = mean * spawners / (breakpoint or np.inf)
    return np.where(spawners >= breakpoint, np.maximum(mean + noise, 0), falling)


def baranov(total_mortality: Floats) -> Floats:
    """The share of a year's opening numbers that a unit of fishing mortality catches."""
    return -np.expm1(-total_mortality) / total_mortality
