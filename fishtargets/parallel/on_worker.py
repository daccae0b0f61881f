"""
What a Dask worker runs: a check of its software, and then the task.

This file is sent as text. A pickle of it would kill a worker that has no fishtargets, or another
Python, before it could say so. So it imports only the standard library until it is run.
"""

import importlib
import math
import platform
from collections.abc import Mapping
from typing import Any

# How many leading parts of each version must agree. A NumPy is also judged by what it draws.
_PARTS = {"python": 2, "dask": 2, "distributed": 2, "numpy": 1, "fishtargets": None}


def installed() -> dict[str, Any]:
    """Versions as imported, since a checkout has no metadata. None is for what is missing."""
    found: dict[str, Any] = dict.fromkeys(_PARTS) | {"python": platform.python_version()}
    for name in list(_PARTS)[1:]:
        try:
            found[name] = importlib.import_module(name).__version__
        except (ImportError, AttributeError):
            continue
    return found | {"draws": _draws() if found["numpy"] else []}


def _draws() -> list[float]:
    """A figure for each kind of draw, as any release of NumPy may change their streams."""
    import numpy as np

    random, size = np.random.default_rng(np.random.SeedSequence(1).spawn(1)[0]), 500
    draws = [
        random.uniform(size=size),
        random.integers(3, 21, size),
        random.normal(size=size),
        random.lognormal(size=size),
        random.exponential(size=size),
        random.poisson([2, 50], (size, 2)),
        random.chisquare([1, 9], (size, 2)),
        random.dirichlet([0.5, 2], size),
        random.choice(3, size, p=[0.2, 0.3, 0.5]),
        random.choice(size, 50, replace=False),
        random.permutation(size),
    ]
    return [float(np.cumsum(each).sum()) for each in draws]


def differing(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> list[str]:
    """Of the packages that `theirs` lists, those that could break a run or change its answer."""
    names = [
        name
        for name, parts in _PARTS.items()
        if name in theirs and str(theirs[name]).split(".")[:parts] != ours[name].split(".")[:parts]
    ]
    # Processors may differ in the last digits.
    same_draws = all(map(math.isclose, ours["draws"], theirs.get("draws", ())))
    return names if same_draws or "numpy" in names else [*names, "numpy"]


def run(ours: Mapping[str, Any], task: bytes) -> tuple[str, Any]:
    """The work's own fault is returned, so that it is never taken for the cluster's."""
    import cloudpickle
    from distributed import get_worker

    if differing(ours, theirs := installed()):
        return "mismatch", (get_worker().address, theirs)
    work, item = cloudpickle.loads(task)
    try:
        return "done", work(item)
    except Exception as error:
        return "failed", error
