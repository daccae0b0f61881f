"""The assessment method's advice, scored in the age-structured world."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.base.vocabulary import DEFAULT_SAFETY
from fishtargets.studies.checks import Check, finding
from fishtargets.studies.robustness.age_world import HISTORIES, LIMIT, draw_fishery, streams

OPENING = (
    "Advice from stock status, in an age-structured world. This is from no paper: the references "
    "are this project's own aims.",
)
# What the sheet gives: the columns left out, and those left blank for every other stock.
SHEETS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "shape given": ((), ()),
    "shape unknown": (("msy_depletion",), ()),
    "half unassessed": ((), ("current_ratio", "current_f_fmsy", "msy_depletion")),
}
_MOST_LOSS, _COVERAGE, _MOST_WIDTH = 0.03, (0.85, 0.96), 0.28
_QUICK_FISHERIES = 60

Adviser = Callable[[pd.DataFrame], Any]


class Scores(NamedTuple):
    """
    `loss` is the mean share of the best safe profit that is lost; an unsafe effort that makes more
    counts as no loss, not as a gain. `safe` is the share of fisheries whose stocks all settle above
    the limit. `coverage` and `width` are of the 90% intervals on each stock's long-run B/B0.
    """

    loss: float
    safe: float
    coverage: float
    width: float


def score_advice(
    advise: Adviser, history: str, sheet: str, fisheries: int, seed: int = 0
) -> Scores:
    dropped, blanked = SHEETS[sheet]
    losses, safe, covered, widths = [], [], [], []
    for random in streams(history, fisheries, seed):
        fishery = draw_fishery(history, random)
        table = pd.DataFrame(fishery.sheet(random)).drop(columns=list(dropped))
        table.loc[1::2, list(blanked)] = np.nan
        advice = advise(table)
        effort, stocks = advice.fisheries[0].effort, advice.stocks
        settled = fishery.settled(effort)
        lower, upper = (stocks[f"target_depletion_{end}"].to_numpy() for end in ("lower", "upper"))
        losses.append(max(1 - fishery.profit(effort) / fishery.best_safe_profit(), 0))
        safe.append(settled.min() >= LIMIT)
        covered += list((lower <= settled) & (settled <= upper))
        widths += list(upper - lower)
    return Scores(*(float(np.mean(values)) for values in (losses, safe, covered, widths)))


def robustness_checks(advise: Adviser) -> Iterator[Check]:
    """A small run of `benchmarks/robustness.py`. The reference is the project's aim."""
    note = (
        f"Not from a paper: the aim for {_QUICK_FISHERIES} age-structured fisheries, assessed with "
        "error, whose B_MSY/B0 is given."
    )
    for history in HISTORIES:
        found = score_advice(advise, history, "shape given", _QUICK_FISHERIES)
        for name, aim, measured, (low, high) in (
            ("safe profit lost, at most", _MOST_LOSS, found.loss, (0, _MOST_LOSS)),
            ("fisheries safe, at least", DEFAULT_SAFETY, found.safe, (DEFAULT_SAFETY, 1)),
            ("coverage of 90% intervals", 0.9, found.coverage, _COVERAGE),
            ("their width in B0, at most", _MOST_WIDTH, found.width, (0, _MOST_WIDTH)),
        ):
            holds = low <= measured <= high
            check = finding(f"Robustness, {history}: {name}", measured, holds, note=note)
            yield replace(check, reference=aim)
