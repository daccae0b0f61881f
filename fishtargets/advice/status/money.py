"""What the advice gains over today's effort, how long that takes, and how sure it is."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fishtargets.advice.results import Doubt
from fishtargets.advice.status.fishery import AssessedFishery
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags, Floats, interval, normal_scores
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.discounted import (
    EVERY_YEAR,
    Course,
    HeldEfforts,
    PresentValue,
    year_weights,
)
from fishtargets.model.profit import fleet_profit, paid_by_consumers

USUAL_DISCOUNT_RATE = 0.05
# What is plausible, where the sheet does not say. The sources are in the manual.
ELASTICITIES, FLEXIBILITIES, COST_LOG_SD = (0.5, 1.0), (-0.4, 0.0), 0.15
# The advice's own assumption is plausible too, so each is kept in this share of the draws.
_AS_ASSUMED = 0.25
# In half of fisheries, other stocks eat a share of what each would gain. It is 45% in a
# size-spectrum model of the North Sea, so this range is centred there.
EATEN = (0.2, 0.7)
_RANGE_DRAWS, _SEARCH_DRAWS = 200, 30
# A difference in profit under this share of today's net revenue is rounding.
_NOTHING = 1e-6


@dataclass(frozen=True)
class Assumptions:
    """
    Each is one number, or one for each draw. The first two are for the stocks whose own are not
    given, and `eaten` is the share of each stock's change in biomass that the others undo.
    """

    elasticity: Any = None
    flexibility: Any = None
    cost: Any = 1.0
    eaten: Any = 0.0


_ONE_AT_A_TIME = {
    "stock_elasticity": (0.7, "elasticity"),
    "price_flexibility": (-0.3, "flexibility"),
    "lower_costs": (0.8, "cost"),
    "higher_costs": (1.2, "cost"),
    "shared_food": (0.45, "eaten"),
}


class Gains(NamedTuple):
    """`fishery` has fields of `AssessedAdvice`, and `fleets` columns of the table of fleets."""

    fishery: dict[str, Any]
    fleets: dict[str, Any]
    yearly: Floats


@dataclass(frozen=True, eq=False)
class _Comparison:
    """A forecast under the advice and under today's effort. Flags mark the stocks in doubt."""

    forecast: Ensemble
    no_elasticity: Flags
    no_flexibility: Flags
    advised: Course
    unchanged: Course

    def assuming(self, assumed: Assumptions, ensemble: Ensemble) -> Ensemble:
        def filled(own: Floats | None, lacking: Flags, value: Any) -> Floats | None:
            if value is None or not lacking.any():
                return own
            found = np.where(lacking[:, None], value, value if own is None else own)
            return found.astype(ensemble.depletion.dtype)

        return replace(
            ensemble,
            elasticity=filled(ensemble.elasticity, self.no_elasticity, assumed.elasticity),
            flexibility=filled(ensemble.flexibility, self.no_flexibility, assumed.flexibility),
            cost=(ensemble.cost * assumed.cost).astype(ensemble.cost.dtype),
        )

    @cached_property
    def central(self) -> Floats:
        """Profit under the advice and at today's effort; each by year, fleet and draw."""
        return np.array([fleet_profit(self.forecast, *c) for c in (self.advised, self.unchanged)])

    def profits(self, assumed: Assumptions, forecast: Ensemble | None = None) -> Floats:
        """As `central`, with as little worked out again as may be."""
        fishery = self.assuming(assumed, forecast or self.forecast)
        advised, unchanged = self.advised, self.unchanged
        if forecast is not None or fishery.elasticity is not self.forecast.elasticity:
            advised, unchanged = (Course.of(fishery, c.efforts) for c in (advised, unchanged))
        elif fishery.flexibility is self.forecast.flexibility and not assumed.eaten:
            efforts = np.array([advised.efforts, unchanged.efforts])
            return np.asarray(self.central - efforts * (fishery.cost - self.forecast.cost))
        advised = advised._replace(
            fished=_less_eaten(advised.fished, unchanged.fished, assumed.eaten)
        )
        return np.array([fleet_profit(fishery, *course) for course in (advised, unchanged)])


def _less_eaten(fished: Floats, unchanged: Floats, eaten: Any) -> Floats:
    if not np.any(eaten):
        return fished
    found: Floats = fished + np.asarray(eaten, dtype=fished.dtype) * (unchanged - fished)
    return found


def gains(
    assessed: AssessedFishery,
    forecast: Ensemble,
    efforts: Floats,
    settings: Settings,
    best_effort: float,
    profit_change: float | None,
) -> Gains:
    """
    Of following these yearly `efforts`. The gain is expected under the advice's own assumptions, in
    ordinary years. Its range adds good and bad years, and whatever the sheet leaves in doubt.
    """
    options, case = settings.assessment, assessed.case
    rate = USUAL_DISCOUNT_RATE if options.discount_rate is None else options.discount_rate
    weights, expected = year_weights(rate), assessed.in_ordinary_years(forecast)
    compared = _Comparison(
        expected,
        ~case.given("stock_elasticity") & (not options.stock_elasticity),
        ~case.given("price_flexibility") & (not options.price_flexibility),
        Course.of(expected, efforts),
        Course.of(expected, np.ones_like(efforts)),
    )
    central = drawn = compared.central
    if not options.exact:
        some = forecast.take_draws(slice(_RANGE_DRAWS))
        drawn = compared.profits(_plausible(assessed, some.draws, settings.seed), some)
    yearly, spread = (central[0] - central[1]).mean(axis=2, dtype=float), drawn[0] - drawn[1]
    spread = np.tensordot(weights, spread, 1)
    fishery = _figures(yearly.sum(axis=1), spread.sum(axis=0), weights)
    sizes = assessed.fleet_sizes(forecast)
    by_fleet = [
        _figures(own / size, drawn_own / size, weights)
        for own, drawn_own, size in zip(yearly.T, spread, sizes, strict=True)
    ]
    lower, upper = _long_run_range(
        drawn[:, -1].sum(axis=1), central[1, -1].sum(axis=0), profit_change
    )
    doubts = (
        [] if options.exact else _doubts(compared, settings, weights, best_effort, profit_change)
    )
    fishery |= {
        "discount_rate": rate,
        "p_loss": float(np.mean(spread.sum(axis=0) < -_NOTHING)),
        "profit_change_lower": lower,
        "profit_change_upper": upper,
        "paid_by_consumers": _consumers(compared, weights),
        "doubts": doubts,
    }
    fleets = {name: [own[name] for own in by_fleet] for name in by_fleet[0]}
    return Gains(fishery, fleets, EVERY_YEAR @ yearly.sum(axis=1))


def _figures(yearly: Floats, drawn: Floats, weights: Floats) -> dict[str, Any]:
    """From the expected gain in the years that are valued, and draws of the discounted mean."""
    gain, (lower, upper) = float(weights @ yearly), interval(drawn).tolist()
    yearly = EVERY_YEAR @ yearly
    # Once the running total has been behind for the last time, the losses are made up.
    behind = np.flatnonzero(yearly.cumsum() < -_NOTHING)
    payback = int(behind[-1]) + 2 if behind.size else 0
    loses = yearly.min() < -_NOTHING
    return {
        "gain": gain,
        "gain_lower": min(lower, gain),
        "gain_upper": max(upper, gain),
        "deepest_loss": float(-yearly.min()) if loses else 0.0,
        "deepest_loss_year": int(yearly.argmin()) + 1 if loses else None,
        "payback_years": payback if payback <= MOST_YEARS else None,
    }


def _long_run_range(
    drawn: Floats, unchanged: Floats, change: float | None
) -> tuple[float | None, float | None]:
    """A draw in which today's effort barely pays is set against its expected profit instead."""
    if change is None:
        return None, None
    against = np.maximum(drawn[1], max(float(unchanged.mean()), _NOTHING))
    lower, upper = interval((drawn[0] - drawn[1]) / against).tolist()
    return min(lower, change), max(upper, change)


def _consumers(compared: _Comparison, weights: Floats) -> float | None:
    if compared.forecast.flexibility is None:
        return None
    paid = paid_by_consumers(compared.forecast, compared.advised, compared.unchanged)
    return float(weights @ paid.mean(axis=1))


def _plausible(assessed: AssessedFishery, count: int, seed: int) -> Assumptions:
    """Each doubt is drawn evenly, and is the same for all the stocks of a draw."""
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(4,)))

    def evenly(low: float, high: float) -> Floats:
        return low + (high - low) * (random.permutation(count) + 0.5) / count

    eaten = evenly(*EATEN) * (evenly(0, 1) < 0.5) * (assessed.draws.listed > 1)
    cost = np.exp(COST_LOG_SD * random.permutation(normal_scores(count)))
    # A range of costs is taken as all of the doubt about them.
    ranged = any(term.low < term.high for term in assessed.case.cost) or len(assessed.case.cost) > 1
    elasticity = np.where(evenly(0, 1) < _AS_ASSUMED, 1, evenly(*ELASTICITIES))
    flexibility = np.where(evenly(0, 1) < _AS_ASSUMED, 0, evenly(*FLEXIBILITIES))
    return Assumptions(elasticity, flexibility, 1.0 if ranged else cost, eaten)


def _doubts(
    compared: _Comparison,
    settings: Settings,
    weights: Floats,
    best_effort: float,
    profit_change: float | None,
) -> list[Doubt]:
    """Few draws are used, so each is found as a change from the advice's own figure."""
    central, few = compared.central, compared.forecast.take_draws(slice(_SEARCH_DRAWS))
    rate, bounds = settings.assessment.discount_rate, (best_effort / 2.5, best_effort * 2.5)
    held = HeldEfforts.of(few, rate or 0, *bounds)
    usual = held.present_value()
    usual_best, usual_change = usual.best()[0], _change(central)

    def doubt(name: str, value: float | None, tried: PresentValue, profits: Floats) -> Doubt:
        change = _change(profits) - usual_change
        return Doubt(
            doubt=name,
            value=value,
            best_effort=best_effort * tried.best()[0] / usual_best,
            profit_change=None
            if profit_change is None or np.isnan(change)
            else profit_change + change,
            gain=float(weights @ (profits[0] - profits[1]).sum(axis=1).mean(axis=1, dtype=float)),
        )

    found = [doubt("as_advised", None, usual, central)]
    applies = {
        "elasticity": compared.no_elasticity.any(),
        "flexibility": compared.no_flexibility.any(),
        "eaten": len(few.earning) > 1,
    }
    for name, (value, field) in _ONE_AT_A_TIME.items():
        if applies.get(field, True):
            assumed = Assumptions(**{field: value})
            fishery = compared.assuming(assumed, few)
            if field == "cost":
                tried = replace(usual, fishery=fishery)
            elif field == "elasticity":
                tried = HeldEfforts.of(fishery, rate or 0, *bounds).present_value()
            else:
                fished = _less_eaten(held.fished, held.fished_today, assumed.eaten)
                copies = compared.assuming(assumed, held.copies)
                tried = replace(held, copies=copies, fished=fished).present_value()
            found.append(doubt(name, value, tried, compared.profits(assumed)))
    if rate is None:
        tried = HeldEfforts.of(few, USUAL_DISCOUNT_RATE, *bounds).present_value()
        found.append(doubt("discount_rate", USUAL_DISCOUNT_RATE, tried, central))
    return found


def _change(profits: Floats) -> float:
    """In long-run profit; NaN if today's effort would make none."""
    advised, unchanged = profits[:, -1].sum(axis=1).mean(axis=1, dtype=float).tolist()
    return float(advised / unchanged - 1) if unchanged > _NOTHING else np.nan
