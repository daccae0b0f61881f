"""Advice from opinions alone, scored by following it in the age-structured world."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import TREND_YEARS
from fishtargets.studies.robustness.age_world import LIMIT, AgeFishery, draw_fishery, streams
from fishtargets.studies.robustness.lookups import in_words

# An opinion is the word for the true B/B_MSY times an error with this log sd. A trend's has half.
OPINION_LOG_SD = 0.25
YEARS_BETWEEN, _FIRST_YEAR, _CATCH_LOG_SD = 3, 1980, 0.05


def opinions(fishery: AgeFishery, random: np.random.Generator, log_sd: float) -> pd.DataFrame:
    errors = random.lognormal(0, [[log_sd], [log_sd / 2]], (2, fishery.f.size))
    then = fishery.past[0, :, -1 - TREND_YEARS]
    return pd.DataFrame(
        {
            "stock": [f"stock {row}" for row in range(fishery.f.size)],
            "status": in_words("status", fishery.depletion / fishery.msy_depletion * errors[0]),
            "trend": in_words("trend", fishery.depletion / then * errors[1]),
            "max_age": fishery.max_age.round(),
            "revenue": 1e6 * fishery.shares,
            "current_cost_share": min(fishery.cost_share, 3),
        }
    )


def _outcome(fishery: AgeFishery, effort: float) -> tuple[float, bool]:
    """The share of the best safe profit that is lost in the long run, and whether it is safe."""
    loss = max(1 - fishery.profit(effort) / fishery.best_safe_profit(), 0)
    return loss, fishery.settled(effort).min() >= LIMIT


def score_opinions(
    advise: Callable[..., Any],
    history: str,
    fisheries: int,
    seed: int = 0,
    log_sd: float = OPINION_LOG_SD,
) -> Floats:
    """The mean `_outcome` of one piece of advice."""
    rows = []
    for random in streams(history, fisheries, seed):
        fishery = draw_fishery(history, random)
        advice = advise(opinions(fishery, random, log_sd), years=1)
        rows.append(_outcome(fishery, advice.fisheries[0].effort))
    return np.asarray(np.mean(rows, axis=0))


def follow_opinions(
    advise: Callable[..., Any], history: str, fisheries: int, seed: int = 0, rounds: int = 10
) -> Floats:
    """
    Advice every three years, on fresh opinions and the catches so far. By fishery and round: the
    effort over that before any advice, and the `_outcome` of keeping to it.
    """
    found = np.empty((fisheries, rounds, 3))
    for at, random in enumerate(streams(history, fisheries, seed)):
        first = fishery = draw_fishery(history, random)
        errors = random.lognormal(
            0, _CATCH_LOG_SD, (first.f.size, first.past.shape[-1] + YEARS_BETWEEN * rounds)
        )
        effort = 1.0
        for turn in range(rounds):
            sheet, years = opinions(fishery, random, OPINION_LOG_SD), fishery.past.shape[-1]
            catches = 1000 * fishery.past[2] / first.catch[:, None] * errors[:, :years]
            past = pd.DataFrame(
                {
                    "stock": sheet["stock"].repeat(years).to_numpy(),
                    "year": np.tile(_FIRST_YEAR + np.arange(years), len(sheet)),
                    "catch": catches.ravel(),
                }
            )
            advice = advise(sheet.assign(catch=catches[:, -1]), history=past, years=1)
            effort *= (change := advice.fisheries[0].next_effort)
            found[at, turn] = effort, *_outcome(first, effort)
            fishery = fishery.years_on(change, YEARS_BETWEEN, random)
    return found
