"""Growth and capacity from catches and an index of biomass, with lognormal error in the index."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult, least_squares
from scipy.stats import f as f_distribution

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.dynamics.growth import GrowthModel

ESTIMATES = ("growth", "capacity", "msy", "current_depletion")
_REMNANT = 1e-4
_STARTS = 10
# The range searched: growth, capacity over the greatest catch, and the first year's depletion.
_LOWEST, _HIGHEST = np.array([0.005, 1, 0.02]), np.array([1.9, 2000, 2])


@dataclass(frozen=True, eq=False)
class Series:
    """`index` is NaN in a year without one. An `absolute` index is biomass itself."""

    years: Floats
    catch: Floats
    index: Floats
    absolute: bool


@dataclass(frozen=True, eq=False)
class Fitted:
    """`biomass` runs to the start of the year after the last. An open end of an interval is NaN."""

    estimates: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    biomass: Floats
    index_scale: float
    residuals: Floats
    at_edge: bool


def fit_series(
    model: GrowthModel, series: Series, capacity: float | None, initial_depletion: float | None
) -> Fitted:
    problem = _Problem(model, series, capacity, initial_depletion)
    best = problem.best()
    biomass, residuals = problem.biomass(best), problem.residuals(best)
    if biomass.min() <= _REMNANT * problem.parameters(best)[1]:
        raise InputError(
            "no stock that fits the index survives the catch of "
            f"{series.years[0] + biomass.argmin() - 1:.0f}. "
            "Check that catch and the units"
            + (", and the capacity that was fixed" if capacity is not None else "")
        )
    spare = residuals.size - best.size - (not series.absolute)
    level = INTERVAL[1] - INTERVAL[0]
    worst = max(float(residuals @ residuals), 1e-12) * (
        1 + f_distribution.ppf(level, 1, spare) / spare
    )
    estimates = problem.estimates(best)
    intervals = {
        name: (problem.reach(best, name, -1, worst), problem.reach(best, name, 1, worst))
        if name != "capacity" or capacity is None
        else (capacity, capacity)
        for name in ESTIMATES
    }
    gaps = np.log(series.index / biomass[:-1])[problem.seen]
    scale = 1.0 if series.absolute else math.exp(gaps.mean())
    at_edge = np.minimum(best - problem.lower, problem.upper - best).min() < 1e-3
    return Fitted(estimates, intervals, biomass, scale, residuals, bool(at_edge))


class _Problem:
    """A point holds the logarithms of whichever of the three parameters are free."""

    def __init__(
        self, model: GrowthModel, series: Series, capacity: float | None, depletion: float | None
    ) -> None:
        self.model, self.series, self.seen = model, series, ~np.isnan(series.index)
        self.fixed = np.array([None, capacity, depletion], dtype=float)
        self.free = np.isnan(self.fixed)
        self.unit = np.array([1, series.catch.max(), 1])
        highest = _HIGHEST * self.unit
        if series.absolute:
            highest[1] = max(highest[1], 50 * np.nanmax(series.index))
        self.lower, self.upper = np.log(_LOWEST * self.unit)[self.free], np.log(highest)[self.free]

    def parameters(self, point: Floats) -> list[float]:
        values = self.fixed.copy()
        values[self.free] = np.exp(point)
        return [float(value) for value in values]

    def biomass(self, point: Floats) -> Floats:
        # Plain floats are ten times faster than arrays for one stock.
        growth, capacity, now = self.parameters(point)
        path, power = [now], self.model.shape - 1
        for catch in self.series.catch.tolist():
            per_head = (1 - now**power) / power if power else -math.log(now)
            now += growth * now * per_head - catch / capacity
            now = max(now, _REMNANT)
            path.append(now)
        return np.asarray(np.array(path) * capacity)

    def residuals(self, point: Floats) -> Floats:
        gaps: Floats = np.log(self.series.index / self.biomass(point)[:-1])[self.seen]
        return gaps if self.series.absolute else gaps - gaps.mean()

    def estimates(self, point: Floats) -> dict[str, float]:
        growth, capacity, _ = self.parameters(point)
        msy = growth * capacity * self.model.msy_depletion * self.model.msy_pressure
        values = growth, capacity, msy, float(self.biomass(point)[-1] / capacity)
        return dict(zip(ESTIMATES, values, strict=True))

    def _descend(self, residuals: Callable[[Floats], Floats], start: Floats) -> OptimizeResult:
        inside = np.clip(start, self.lower + 1e-9, self.upper - 1e-9)
        bounds = self.lower, self.upper
        return least_squares(residuals, inside, bounds=bounds, ftol=1e-11, xtol=1e-11, max_nfev=400)

    def best(self) -> Floats:
        axes = (
            np.linspace(low, high, count + 2)[1:-1]
            for low, high, count in zip(
                self.lower, self.upper, np.array([12, 20, 6])[self.free], strict=True
            )
        )
        grid = [np.array(point) for point in itertools.product(*axes)]
        grid.sort(key=lambda point: float(np.sum(self.residuals(point) ** 2)))
        # The best of the grid crowd on one ridge, so take some from further down too.
        found = [self._descend(self.residuals, grid[i**2 % len(grid)]) for i in range(_STARTS)]
        best = min(found, key=lambda result: result.cost)
        if not best.success and not (best := self._descend(self.residuals, best.x)).success:
            raise InputError("the fit did not converge. Fix the capacity or the initial depletion")
        point: Floats = best.x
        return point

    def reach(self, best: Floats, name: str, side: int, worst: float) -> float:
        """Profile likelihood: how far an estimate can move before the fit is worse than `worst`."""
        point, inner, outer, step = best, math.log(self.estimates(best)[name]), None, 0.05
        pull = 100 * math.sqrt(worst) + 1
        for _ in range(40):
            aim = inner + side * step if outer is None else (inner + outer) / 2

            def pulled(at: Floats, aim: float = aim) -> Floats:
                miss = math.log(self.estimates(at)[name]) - aim
                return np.append(self.residuals(at), pull * miss)

            result = self._descend(pulled, point)
            fits, arrived = (
                result.fun[:-1] @ result.fun[:-1] <= worst,
                abs(result.fun[-1]) < pull / 50,
            )
            if fits and not arrived:
                return math.nan
            if fits:
                point, inner, step = result.x, aim, min(1.6 * step, 0.5)
            else:
                outer = aim
            if outer is not None and abs(outer - inner) < 2e-3:
                edge = np.minimum(point - self.lower, self.upper - point)[:2].min() < 1e-3
                return math.nan if edge and name in ESTIMATES[:2] else self.estimates(point)[name]
        return math.nan
