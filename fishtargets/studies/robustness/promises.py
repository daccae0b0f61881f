"""The advice's money and risk, scored by following it in the age-structured world."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.studies.robustness.age_world import LIMIT, AgeFishery, draw_fishery, streams

DISCOUNT_RATE, _YEARS = 0.05, 150
ELASTICITIES, FLEXIBILITIES = (0.5, 1.0), (-0.4, 0.0)
_RECRUITMENT_LOG_SD, _PERSISTENCE, _REPLICATES = 0.5, 0.45, 30
_EFFORTS = np.geomspace(0.05, 3, 70)
_WEIGHTS = (1 + DISCOUNT_RATE) ** -np.arange(_YEARS)


def _luck(fishery: AgeFishery, replicates: int, random: np.random.Generator) -> Floats:
    """Recruitment factors with a mean of one, by stock, year and replicate."""
    scores = random.standard_normal((fishery.f.size, _YEARS, replicates))
    for year in range(1, _YEARS):
        scores[:, year] *= np.sqrt(1 - _PERSISTENCE**2)
        scores[:, year] += _PERSISTENCE * scores[:, year - 1]
    return np.exp(_RECRUITMENT_LOG_SD * scores - _RECRUITMENT_LOG_SD**2 / 2)


def _advised_efforts(advised: Any) -> Floats:
    efforts = [year.effort for year in advised.path[1:]]
    return np.array(efforts + [advised.effort] * (_YEARS - len(efforts)))


class MoneyScores(NamedTuple):
    """
    `loss` is the mean share of the best safe present value, at a steady effort, that is lost; an
    unsafe effort that makes more counts as no loss. `coverage` and `width` are of the gain's 90%
    interval, against one future with good and bad years. `promised` and `found` are mean gains.
    """

    loss: float
    safe: float
    coverage: float
    width: float
    promised: float
    found: float


def score_money(
    advise: Callable[..., Any], history: str, fisheries: int, seed: int = 0, **told: bool
) -> MoneyScores:
    """The adviser is `told` the discount `rate` and the true `responses`, unless one is False."""
    rows = []
    for random in streams(history, fisheries, seed):
        fishery = draw_fishery(history, random)
        sheet = pd.DataFrame(fishery.sheet(random))
        responses = random.uniform(*ELASTICITIES), random.uniform(*FLEXIBILITIES)
        options = {"discount_rate": DISCOUNT_RATE} if told.get("rate", True) else {}
        if told.get("responses", True):
            options |= dict(zip(("stock_elasticity", "price_flexibility"), responses, strict=True))
        advised = advise(sheet, **options).fisheries[0]
        followed = _advised_efforts(advised)[:, None]
        efforts = np.hstack([followed, np.tile(_EFFORTS, (_YEARS, 1))])
        profit, depletion = fishery.future(efforts, *responses)
        values, safe = _WEIGHTS @ profit, depletion[:, -1].min(axis=0) >= LIMIT
        pair = np.hstack([followed, np.ones_like(followed)])
        profit = fishery.future(pair, *responses, _luck(fishery, 1, random))[0]
        gain = _WEIGHTS @ (profit[:, 0] - profit[:, 1]) / _WEIGHTS.sum()
        rows.append(
            [
                max(1 - values[0] / values[1:][safe[1:]].max(), 0),
                safe[0],
                advised.gain_lower <= gain <= advised.gain_upper,
                advised.gain_upper - advised.gain_lower,
                advised.gain,
                gain,
            ]
        )
    return MoneyScores(*np.mean(rows, axis=0).tolist())


def score_risk(advise: Callable[..., Any], history: str, fisheries: int, seed: int = 0) -> Floats:
    """A row a stock: its stated yearly risk, and the share of late years that it spent below."""
    rows = []
    for random in streams(history, fisheries, seed):
        fishery = draw_fishery(history, random)
        advice = advise(pd.DataFrame(fishery.sheet(random)), years=1)
        efforts = np.full((_YEARS, _REPLICATES), advice.fisheries[0].effort)
        depletion = fishery.future(efforts, luck=_luck(fishery, _REPLICATES, random))[1]
        found = (depletion[:, _YEARS // 3 :] < LIMIT).mean(axis=(1, 2))
        rows.append(np.column_stack([advice.stocks["risk"], found]))
    return np.vstack(rows)
