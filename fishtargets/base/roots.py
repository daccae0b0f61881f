"""Many roots at once, by SciPy's elementwise solver."""

from collections.abc import Callable

import numpy as np

from fishtargets.base.arrays import Floats, Integers


def find_roots(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, tolerance: float = 1e-9
) -> Floats:
    """
    For each entry, where `function` is zero between `low` and `high`; or the end that is nearer
    to zero, if it does not change sign. `function` always takes and gives every entry.

    >>> find_roots(lambda x: x**2 - np.array([4, 900]), np.zeros(2), np.full(2, 10.0)).round(6)
    array([ 2., 10.])
    """
    from scipy.optimize.elementwise import find_root

    every = low.astype(float)

    def of_unfinished(values: Floats, which: Integers) -> Floats:
        every[which] = values
        return function(every)[which]

    found = find_root(
        of_unfinished, (low, high), args=(np.arange(low.size),), tolerances={"xrtol": tolerance}
    )
    (left, right), (at_left, at_right) = found.bracket, found.f_bracket
    return np.where(found.success, found.x, np.where(abs(at_left) <= abs(at_right), left, right))
