"""The realistic network's lookups, scored in the age-structured world."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import JUDGED_EDGES, TREND_YEARS
from fishtargets.studies.robustness.age_world import AgeFishery, draw_fishery, streams
from fishtargets.studies.robustness.promises import ELASTICITIES, FLEXIBILITIES

OUTCOMES = ("ratio", "depletion", "f_ratio", "effort")
_EFFORTS = np.linspace(0.002, 5, 2500)


def in_words(name: str, values: Floats) -> list[str]:
    return [QUANTITIES[name].levels[level] for level in np.digitize(values, JUDGED_EDGES[name])]


def true_answers(fishery: AgeFishery) -> dict[str, Any]:
    """To every question that the world has an answer for. A lookup keeps only each one's level."""
    f_fmsy, (then, now) = fishery.f / fishery.f_msy, fishery.past[..., [-1 - TREND_YEARS, -1]].T
    return {
        "relative_pressure": f_fmsy / (fishery.shares @ f_fmsy),
        "current_cost_share": fishery.cost_share,
        "fishery_depletion": fishery.shares @ fishery.depletion,
        "revenue_share": fishery.shares,
        "fishery_pressure": fishery.shares @ f_fmsy,
        "resilience": [stock.steepness for stock in fishery.stocks],
        "status": in_words("status", fishery.depletion / fishery.msy_depletion),
        "trend": in_words("trend", now[:, 0] / then[:, 0]),
        "effort_trend": now[0, 1] / then[0, 1],
        "max_age": fishery.max_age,
    }


class Trial:
    """
    `stocks` has the true answers and optimum of each stock in some fisheries. With `responses`,
    each fishery has a stock elasticity and a price flexibility.
    """

    def __init__(
        self, history: str, fisheries: int, seed: int, responses: bool = False, **world: float
    ) -> None:
        frames, self._losses = [], []
        for label, random in enumerate(streams(history, fisheries, seed)):
            fishery = draw_fishery(history, random, **world)
            own = (random.uniform(*each) for each in (ELASTICITIES, FLEXIBILITIES))
            profit, f, depletion = fishery.long_run(_EFFORTS, *(own if responses else (1, 0)))
            best = int(profit.argmax())
            optimum = {
                "ratio": depletion[:, best] / fishery.msy_depletion,
                "depletion": depletion[:, best],
                "f_ratio": f[:, best] / fishery.f_msy,
                "effort": _EFFORTS[best],
            }
            frames.append(pd.DataFrame({"fishery": label, **true_answers(fishery), **optimum}))
            self._losses.append(1 - profit / profit[best])
        self.stocks = pd.concat(frames, ignore_index=True)

    def score(self, advise: Callable[..., Any], asked: Sequence[str]) -> dict[str, float]:
        """`loss` is the mean share of profit lost by following the effort in a stock's lookup."""
        sheet = self.stocks[["fishery", *asked]].assign(stock=self.stocks.index)
        found = advise(sheet, method="network").stocks
        followed = zip(found["effort_mean"], sheet["fishery"], strict=True)
        losses = [np.interp(effort, _EFFORTS, self._losses[at]) for effort, at in followed]
        return lookup_scores(found, self.stocks) | {"loss": float(np.mean(losses))}


def lookup_scores(found: pd.DataFrame, truth: pd.DataFrame) -> dict[str, float]:
    scores = {}
    for name in OUTCOMES:
        error = found[f"{name}_mean"] - truth[name]
        covered = truth[name].between(found[f"{name}_lower"], found[f"{name}_upper"])
        scores[f"{name}_r2"] = 1 - (error**2).mean() / truth[name].var(ddof=0)
        scores |= {f"{name}_bias": error.mean(), f"{name}_coverage": covered.mean()}
    return scores
