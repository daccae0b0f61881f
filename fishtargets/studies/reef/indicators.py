"""The 21 performance indicators of S1.8 of Dowling et al. (2020), each from 0 to 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import bad_input, problem, refuse
from fishtargets.decisions.value_functions import Shape
from fishtargets.studies.reef.model import MOST_RATE, SECTORS, Economy, Reef, Values, Year

INDICATORS = (
    "target_biomass",
    "other_biomass",
    "bycatch",
    "discards",
    "ecological_risk",
    "protected_species",
    "local_depletion",
    "environmental_depletion",
    "commercial_profit",
    "charter_profit",
    "indigenous_benefit",
    "recreational_value",
    "flow_on_benefit",
    "profit_stability",
    "management_cost",
    "compliance",
    "sector_equity",
    "perception_of_waste",
    "positive_image",
    "local_seafood",
    "regional_equity",
)
SHAPES = (
    *INDICATORS[:8],
    "profit",
    "share_of_best_year",
    "profit_stability",
    "sector_equity",
    "discard_concern",
    "protected_concern",
    "local_seafood",
    "regional_equity",
)
STABILITY_YEARS = 10
_EARNERS = {
    "the commercial sector at MEY": "commercial_day_cost and catch_costs, against prices a kg",
    "the charter sector at MEY": "charter_day_cost and catch_costs, against charter_day_price",
    "the fishery in its best year": "the costs and prices",
}


@dataclass(frozen=True, eq=False)
class Benchmarks:
    """What the indicators measure against. Most are historical highs."""

    effort: Floats
    effort_marks: tuple[float, float]
    profit: Floats
    experience: float
    benefit: float
    catch: Floats

    @classmethod
    def of(cls, economy: Economy, history: Sequence[Year]) -> "Benchmarks":
        values, effort = economy.values, np.concatenate([year.effort for year in history], axis=-1)
        total = effort.sum(axis=(0, 1))
        marks = values.effort_target * total[-5:].mean(), values.effort_limit * total.max()
        profit = _steady_profit(economy)
        if values.commercial_best_from_history:
            profit[0] = max(year.profit[0, 0] for year in history)
        benefit = max(year.benefit[0] for year in history)
        if marks[0] >= marks[1]:
            raise bad_input("conflict", "effort_target must come to less effort than effort_limit")
        refuse(
            problem(
                "no_profit",
                f"{who} makes no profit to measure against. Check {what}, and that effort is "
                "in days",
            )
            for best, (who, what) in zip((*profit, benefit), _EARNERS.items(), strict=True)
            if best <= 0
        )
        return cls(
            effort=effort.max(axis=-1, keepdims=True) + 1e-12,
            effort_marks=marks,
            profit=values.best_profit_scale * profit[:, None],
            experience=max(year.experience[0] for year in history),
            benefit=benefit,
            catch=economy.reef.catch.sum(axis=(0, 2)).max(axis=-1, keepdims=True),
        )


def _steady_profit(economy: Economy) -> Floats:
    """Profit at MEY: with the stocks steady at `mey_depletion`, and two sectors fishing."""
    reef = economy.reef
    wanted = economy.values.mey_depletion
    shares = np.array([reef.allocation[0], 1 - reef.allocation[0], 0 * wanted])[..., None, None]

    def settle(rates: Floats) -> Year:
        numbers = reef.unfished_numbers
        for _ in range(100):
            fished = reef.step(numbers, shares * rates[:, None] * reef.vulnerable(numbers))
            numbers = fished.numbers
        return economy.year(fished)

    rates = np.linspace(0, MOST_RATE, 96)
    curves = reef.depletion(settle(np.tile(rates, (wanted.size, 1))).fished.biomass)
    refuse(
        problem(
            "out_of_range",
            f"mey_depletion: no steady fishing holds {name} below {curve[-1]:.2f} B0",
            stock=name,
        )
        for name, aim, curve in zip(reef.stocks, wanted, curves, strict=True)
        if aim < curve[-1]
    )
    found = [[np.interp(-aim, -curve, rates)] for aim, curve in zip(wanted, curves, strict=True)]
    return settle(np.array(found)).profit[:, 0]


@dataclass(frozen=True, eq=False)
class Scorer:
    """`controls` is the number of separate limits, over the most that there could be."""

    reef: Reef
    values: Values
    shapes: Mapping[str, Shape]
    best: Benchmarks
    controls: float

    def scores(self, year: Year, limits: Floats, profits: Floats) -> Floats:
        """A row an indicator. `limits` are by stock, and `profits` by recent year and sector."""
        found = self._ecological(year) | self._economic(year, profits) | self._managerial(limits)
        found |= self._social(year, found)
        return np.array(np.broadcast_arrays(*(found[name] for name in INDICATORS)))

    def _all_or_nothing(self, name: str, values: Floats) -> Floats:
        """The mean score, or 0 if any is 0."""
        scores = self.shapes[name](values)
        return np.asarray(scores.mean(axis=0) * scores.all(axis=0))

    def _ecological(self, year: Year) -> dict[str, Floats]:
        reef, shapes, biomass = self.reef, self.shapes, year.fished.biomass
        depletion = reef.depletion(biomass)
        targets, others = depletion[reef.target], depletion[~reef.target]
        effort = np.interp(year.effort.sum(axis=(0, 1)), (0, *self.best.effort_marks), (0, 1, 2))
        # A closed stock keeps the share that its first tonne would have, or closing it would pay.
        discarded = np.broadcast_to(year.fished.undersize_share, biomass.shape).mean(axis=(0, 1))
        worst_region = (biomass / reef.unfished)[reef.target].min(axis=(0, 1))
        return {
            "target_biomass": self._all_or_nothing("target_biomass", targets),
            "other_biomass": shapes["other_biomass"](others).mean(axis=0),
            "bycatch": shapes["bycatch"](year.effort / self.best.effort).mean(axis=(0, 1)),
            "discards": shapes["discards"](discarded),
            "ecological_risk": shapes["ecological_risk"](effort),
            "protected_species": shapes["protected_species"](effort),
            "local_depletion": shapes["local_depletion"](worst_region),
            "environmental_depletion": self._all_or_nothing("environmental_depletion", targets),
        }

    def _economic(self, year: Year, profits: Floats) -> dict[str, Floats]:
        shapes, best = self.shapes, self.best
        standing = self.reef.depletion(year.fished.biomass).min(axis=0) >= self.values.collapse
        commercial, charter = shapes["profit"](year.profit / best.profit) * standing
        variation = profits.std(axis=0, ddof=1) / np.maximum(profits.mean(axis=0), 1e-12)
        return {
            "commercial_profit": commercial,
            "charter_profit": charter,
            "indigenous_benefit": commercial,
            "recreational_value": shapes["share_of_best_year"](year.experience / best.experience),
            "flow_on_benefit": shapes["share_of_best_year"](year.benefit / best.benefit),
            "profit_stability": self._all_or_nothing("profit_stability", variation),
        }

    def _managerial(self, limits: Floats) -> dict[str, Floats]:
        values = self.values
        distance = (limits.sum(axis=0) - values.accepted_limit) / values.accepted_limit_sd
        disagreement, weight = 1 - np.exp(-(distance**2) / 2), values.complexity_weight
        modest = limits <= values.management_threshold * self.best.catch
        return {
            "management_cost": modest.mean(axis=0),
            "compliance": 1 - (weight * self.controls + (1 - weight) * disagreement) / 2,
        }

    def _social(self, year: Year, others: Mapping[str, Floats]) -> dict[str, Floats]:
        shapes, values = self.shapes, self.values
        due, weight = self.reef.allocation[..., None], values.discard_concern_weight
        by_sector, by_region = year.landed.sum(axis=2), year.landed.sum(axis=(0, 1))
        total = by_region.sum(axis=0) + 1e-12
        off_share = abs(by_sector / (by_sector.sum(axis=0) + 1e-12) / due - 1)
        concern = weight * shapes["discard_concern"](1 - others["discards"])
        concern += (1 - weight) * shapes["protected_concern"](1 - others["protected_species"])
        image = [others[name] for name in ("target_biomass", "other_biomass", "flow_on_benefit")]
        local = values.local_share @ by_sector[: len(SECTORS) - 1].sum(axis=0) / total
        if (fair := values.fair_region_shares) is None:
            fair = self.reef.recruit_share.mean(axis=0)
        among_regions = shapes["regional_equity"](abs(by_region / total - fair[:, None]))
        among_sectors = shapes["sector_equity"](off_share)
        return {
            "sector_equity": among_sectors.mean(axis=(0, 1)) * by_sector.all(axis=(0, 1)),
            "perception_of_waste": 1 - concern,
            "positive_image": values.image_weights @ np.array(image),
            "local_seafood": shapes["local_seafood"](local),
            "regional_equity": among_regions.mean(axis=0) * by_region.all(axis=0),
        }
