"""Effort, profit and the other quantities that the indicators score."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.settings import Checked, setting
from fishtargets.studies.reef.model import Fished, Reef

KG_A_TONNE = 1000


@dataclass(frozen=True, kw_only=True)
class Values(Checked):
    """The [values] of indicators.toml, which explains each. Weights sum to 1."""

    commercial_day_cost: Floats
    charter_day_cost: float = setting()
    catch_costs: Floats
    charter_day_price: float = setting()
    cost_scale: float = setting()
    best_profit_scale: float = setting(low=0.01)
    mey_depletion: Floats
    commercial_best_from_history: bool = setting(False)
    recreational_day_value: float = setting()
    experience_weights: Floats
    stock_appeal: Floats
    local_share: Floats
    effort_target: float = setting(low=0.01)
    effort_limit: float = setting(low=0.01)
    collapse: float = setting(high=1)
    management_threshold: float = setting()
    complexity_weight: float = setting(high=1)
    accepted_limit: float = setting()
    accepted_limit_sd: float = setting(low=1e-9)
    discard_concern_weight: float = setting(high=1)
    image_weights: Floats
    fair_region_shares: Floats | None = None


class Year(NamedTuple):
    """`effort` is by sector and region. `profit` is the commercial and the charter sector's."""

    fished: Fished
    landed: Floats
    effort: Floats
    profit: Floats
    experience: Floats
    benefit: Floats


class Economy:
    def __init__(self, reef: Reef, values: Values, history: Sequence[Fished]) -> None:
        self.reef, self.values = reef, values
        self._day_cost = values.cost_scale * np.array(
            np.broadcast_arrays(values.commercial_day_cost, values.charter_day_cost)
        )
        self._catch_cost = values.cost_scale * values.catch_costs
        # Equation 12: the geometric mean of exploitation rate over effort.
        rate = np.concatenate([year.rate for year in history], axis=-1)
        effort = np.broadcast_to(reef.effort[:, None], rate.shape)
        seen = (rate > 0) & (effort > 0)
        logs = np.log(np.where(seen, effort, 1) / np.where(seen, rate, 1)).sum(axis=(2, 3))
        # A sector's days are put down to the stocks in proportion to its historical catch.
        caught = reef.catch.sum(axis=(2, 3))
        self._days_a_rate = (
            np.exp(logs / seen.sum(axis=(2, 3))) * caught / caught.sum(axis=1)[:, None]
        )

    def year(self, fished: Fished) -> Year:
        effort = np.einsum("fs,fsrn->frn", self._days_a_rate, fished.rate)
        landed = fished.catch * (1 - fished.undersize_share)
        kg = landed * KG_A_TONNE
        income = (
            self.reef.price @ kg[0].sum(axis=1),
            self.values.charter_day_price * effort[1].sum(axis=0),
        )
        costs = np.einsum("fr,frn->fn", self._day_cost, effort[:2])
        profit = np.array(income) - costs - self._catch_cost[:, None] * kg[:2].sum(axis=(1, 2))

        days, kept = effort[1:].sum(axis=0) + 1e-12, kg[1:].sum(axis=0)
        prized, catch_rate = (
            np.einsum("s,srn->rn", self.values.stock_appeal, kept),
            kept.sum(axis=0) / days,
        )
        utility = np.einsum(
            "k,krn->rn", self.values.experience_weights, np.array([prized, catch_rate, days])
        )
        experience = (days * utility).sum(axis=0) / days.sum(axis=0)
        benefit = profit.sum(axis=0) + self.values.recreational_day_value * effort[2].sum(axis=0)
        return Year(fished, landed, effort, profit, experience, benefit)
