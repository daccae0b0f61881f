"""An assessed fishery, and the forecasts that start from it."""

from dataclasses import dataclass, replace

import numpy as np

from fishtargets.advice.status.interim import through_interim
from fishtargets.advice.status.productivity import CARRIED
from fishtargets.assessment.case import Case
from fishtargets.assessment.revenue import Revenue
from fishtargets.assessment.status import Status
from fishtargets.assessment.timing import Timing
from fishtargets.assessment.trends import yearly_growth
from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.vocabulary import MOST_YEARS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.discounted import HeldEfforts, PresentValue
from fishtargets.model.optimise.one_effort import Draws

# Paths and money are the slow parts of the advice, so they follow only some of its draws.
PATH_DRAWS, _EXPECTED_DRAWS, _VALUE_DRAWS = 500, 200, 100


@dataclass(frozen=True, eq=False)
class AssessedFishery:
    """
    One fishery's status and revenue, and the draws that they make.

    A collapsed stock's recovery may be `doubtful`, and then earns nothing. If it is also lightly
    fished it is `held_down`, and is not projected to recover at today's effort. If there
    are fleets, the `draws` give them all one effort, and `by_fleet` gives each its own.
    `productivity` is each stock's median, and NaN where no history was used.
    """

    case: Case
    status: Status
    revenue: Revenue
    draws: Draws
    doubtful: Flags
    held_down: Flags
    timing: Timing
    productivity: Floats
    by_fleet: Ensemble | None = None

    @property
    def to_rebuild(self) -> Flags:
        """The stocks below their limits that less fishing can be expected to help."""
        return self.status.below_limit & ~self.held_down & self.within_reach

    @property
    def within_reach(self) -> Flags:
        """The stocks that some listed fleet catches."""
        return self.draws.ensemble.fleet_vulnerability[:, 0] > 0

    @property
    def limits_to_keep(self) -> Floats:
        """By stock and draw. No effort is given up for a stock that it does not touch."""
        return self.status.limit[:, : self.draws.count] * self.within_reach[:, None]

    @property
    def catch_unit(self) -> Floats:
        """By stock. A `forecast` counts catches in these, to keep within single precision."""
        catch = self.status.today["catch"]
        return np.where(catch > 0, catch, 1)

    def as_advised(self, catches: Floats, multiples: Floats) -> Floats:
        """
        Next year's forecast catches, at these multiples of F. With a guessed F, the forecast counts
        on a rebound that is greater the worse the stock is thought to be. So its catch instead goes
        with the effort and its trend alone, and is rounded to two figures.
        """
        guessed = self.status.inferred["f"]
        if not guessed.any():
            return catches
        years = self.timing.interim - self.timing.catch_after + 0.5
        change = np.exp(CARRIED.doubted * yearly_growth(self.case) * years)
        plain = guessed & np.isnan(self.productivity) & np.isnan(self.timing.catch_at_f_msy)
        return self.rounded(
            np.where(plain, self.status.today["catch"] * multiples * change, catches)
        )

    def rounded(self, catches: Floats) -> Floats:
        """To what is known: two figures for a stock whose F is a guess."""
        rough = [float(f"{catch:.2g}") for catch in catches]
        return np.where(self.status.inferred["f"], rough, catches)

    def fleet_sizes(self, ensemble: Ensemble) -> Floats:
        """Each fleet's share of today's net revenue."""
        sizes: Floats = self.revenue.kept.mean(axis=1) @ ensemble.fleet_earning
        return sizes

    def forecast(self, ensemble: Ensemble, seed: int) -> Ensemble:
        """
        Some draws of one of the two ensembles at the start of the advice year, with their limits
        and noise, to simulate.
        """
        some = ensemble.take_draws(slice(PATH_DRAWS))
        return self._ahead(replace(some, limit=self.status.limit[:, : some.draws]), seed)

    def valued_as_today(self, forecast: Ensemble) -> Ensemble:
        """The curve's own error is one of the long run: today each stock earns just its share."""
        base = forecast.base_depletion
        net, kept = (
            each[:, : base.shape[1]].astype(base.dtype) / base
            for each in (self.revenue.net, self.revenue.kept)
        )
        cost = None if forecast.bycatch_cost is None else kept - net
        return replace(forecast, earning=net, bycatch_cost=cost)

    def in_ordinary_years(self, forecast: Ensemble, draws: int = _EXPECTED_DRAWS) -> Ensemble:
        """Some draws with no noise, whose mean is the money that is expected."""
        return replace(self.valued_as_today(forecast), noise=None).take_draws(slice(draws))

    def present_value(
        self, fishery: Ensemble, forecast: Ensemble, rate: float, low: float, high: float
    ) -> PresentValue:
        """For efforts from `low` to `high`, with the costs of all the `fishery`'s draws."""
        held = HeldEfforts.of(self.in_ordinary_years(forecast, _VALUE_DRAWS), rate, low, high)
        return replace(held.present_value(), fishery=fishery)

    def at_advice_year(self, ensemble: Ensemble, seed: int) -> Ensemble:
        """All its draws, for a simulation that will draw its own noise."""
        if not self.timing.interim.any() and np.isnan(self.timing.catch_at_f_msy).all():
            return ensemble
        ahead = self._ahead(ensemble, seed)
        capacity = ahead.capacity * self.catch_unit[:, None]
        return replace(ensemble, depletion=ahead.depletion, drift=ahead.drift, capacity=capacity)

    def _ahead(self, ensemble: Ensemble, seed: int) -> Ensemble:
        ensemble = replace(ensemble, capacity=ensemble.capacity / self.catch_unit[:, None])
        if ensemble.noise is not None:
            random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(2,)))
            rows, years = np.arange(len(ensemble.limit)), MOST_YEARS + self.timing.interim.max()
            ensemble = ensemble.in_single_precision()
            ensemble = ensemble.with_noise_drawn(random, rows, ensemble.draws, years)
        f_fmsy = self.status.today["current_f_fmsy"]
        return through_interim(ensemble, self.timing, self.catch_unit, f_fmsy)
