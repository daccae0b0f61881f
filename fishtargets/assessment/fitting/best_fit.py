"""The curve that fits best if growth never varies, with intervals from the profile likelihood."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import OptimizeResult, least_squares
from scipy.stats import f as f_distribution

from fishtargets.assessment.fitting.priors import FASTEST_GROWTH, Priors
from fishtargets.assessment.fitting.series import Series
from fishtargets.base.arrays import Floats
from fishtargets.base.errors import bad_input
from fishtargets.base.vocabulary import INTERVAL

ESTIMATES = ("growth", "capacity", "msy", "current_depletion")
_REMNANT = 1e-4
# If the stock must be made to survive, it is penalised for losing more than this share in a year.
_MOST_LOST, _PENALTY = 0.8, 100
_STARTS, _REWEIGHTINGS = 10, 5
_PARAMETERS = np.array(["growth", "capacity", "initial depletion", "shape"])
# The range searched for each. Capacity is over the greatest catch.
_LOWEST, _HIGHEST = np.array([0.005, 1, 0.02, 0.2]), np.array([FASTEST_GROWTH, 2000, 2, 8])
_GRID = np.array([12, 20, 6, 1])
# An index's own variance is pooled with this many values at the variance of all. A short index
# could otherwise be fitted exactly, and take all the weight.
_POOLED_VALUES, _LEAST_VARIANCE = 3, 1e-4


@dataclass(frozen=True, eq=False)
class BestFit:
    """
    `biomass` runs to the start of the year after the last catch. An open end of an interval is NaN.
    `catchability` and `residuals` have an entry an index. `at_edge` names the parameters that the
    range of the search, or the need to survive the catches, holds where they are.
    """

    estimates: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    shape: float
    biomass: Floats
    catchability: Floats
    residuals: list[Floats]
    at_edge: list[str]
    converged: bool


def best_fit(series: Series, priors: Priors) -> BestFit:
    """Only the priors that the user gave count."""
    problem = _Problem(series, priors)
    best = problem.best()
    if problem.collapses(best):
        # Once the index has ended, nothing else tells the search that the stock lived on.
        problem.must_survive = True
        best = problem.best()
    biomass = problem.biomass(best)
    if problem.collapses(best):
        year = series.years[0] + biomass.argmin() - 1
        against = "the index" if problem.free[1] else "the B0 (capacity) that was fixed"
        raise bad_input(
            "catch_too_large",
            f"no stock that fits the index survives the catch of {year}. Check that catch and its "
            f"unit against {against}",
        )
    estimates, worst = problem.estimates(best), problem.worst_allowed(best)
    fixed = dict(zip(ESTIMATES, ~problem.free[:2], strict=False))
    fixed["msy"] = not problem.free[[0, 1, 3]].any()
    intervals = {
        name: (estimates[name], estimates[name])
        if fixed.get(name)
        else (problem.reach(best, name, -1, worst), problem.reach(best, name, 1, worst))
        for name in ESTIMATES
    }
    log_catchability, gaps = problem.gaps(biomass)
    near = np.minimum(best - problem.lower, problem.upper - best) < 1e-3
    at_edge = _PARAMETERS[problem.free][near].tolist()
    return BestFit(
        estimates,
        intervals,
        problem.parameters(best)[3],
        biomass[: series.years.size + 1],
        np.exp(log_catchability),
        [gaps[problem.owner == at] for at in range(len(series.indices))],
        at_edge or (["capacity"] if problem.must_survive else []),
        problem.converged,
    )


class _Problem:
    """A point holds the logarithms of whichever of the four parameters are free."""

    def __init__(self, series: Series, priors: Priors) -> None:
        self.series, self.removals, self.must_survive = series, series.removals.tolist(), False
        self.converged = False
        # A profile asks for each path twice running.
        self._projected = lru_cache(maxsize=1)(self._project)
        stated = priors.growth, priors.capacity, priors.initial_depletion, priors.shape
        self.fixed = np.array([p.median if p and not p.log_sd else np.nan for p in stated])
        self.free = np.isnan(self.fixed)
        self.beliefs = {at: p for at, p in enumerate((*stated, priors.f_msy)) if p and p.log_sd}

        indices = series.indices
        self.owner = np.repeat(np.arange(len(indices)), [index.years.size for index in indices])
        self.values = np.concatenate([index.values for index in indices])
        self.stated_variance = np.concatenate([index.errors for index in indices]) ** 2
        self.relative = np.array([not index.absolute for index in indices])
        times = np.concatenate([series.times(index) for index in indices])
        self.before, self.after = np.floor(times).astype(int), np.ceil(times).astype(int)
        self.timing = times - self.before
        self._weigh(np.ones(self.values.size))

        unit = np.array([1, series.catch.max(), 1, 1])
        highest = _HIGHEST * unit
        highest[1] = max(highest[1], 50 * self.values[~self.relative[self.owner]].max(initial=0))
        self.lower, self.upper = np.log(_LOWEST * unit)[self.free], np.log(highest)[self.free]

    def _weigh(self, variances: Floats) -> None:
        self.precision = 1 / np.sqrt(variances)
        self.share = 1 / variances / np.bincount(self.owner, 1 / variances)[self.owner]

    def parameters(self, point: Floats) -> list[float]:
        values = self.fixed.copy()
        values[self.free] = np.exp(point)
        found: list[float] = values.tolist()
        return found

    def biomass(self, point: Floats) -> Floats:
        return self._projected(*self.parameters(point))

    def _project(self, growth: float, capacity: float, now: float, shape: float) -> Floats:
        # Plain floats are ten times faster than arrays for one stock.
        path, power = [now], shape - 1
        for catch in self.removals:
            per_head = (1 - now**power) / power if power else -math.log(now)
            now += growth * now * per_head - catch / capacity
            now = now if now > _REMNANT else _REMNANT
            path.append(now)
        return np.asarray(np.array(path) * capacity)

    def collapses(self, point: Floats) -> bool:
        return bool(self.biomass(point).min() <= _REMNANT * self.parameters(point)[1])

    def gaps(self, biomass: Floats) -> tuple[Floats, Floats]:
        """Each index's best ln q, and each value's log residual."""
        seen = biomass[self.before]
        gaps = np.log(self.values / seen) - self.timing * np.log(biomass[self.after] / seen)
        means = np.bincount(self.owner, gaps * self.share) * self.relative
        return means, gaps - means[self.owner]

    def residuals(self, point: Floats) -> Floats:
        """The index values' come first, then those of the priors."""
        biomass = self.biomass(point)
        found: Floats = self.gaps(biomass)[1] * self.precision
        if self.beliefs:
            values = self.parameters(point)
            values.append(values[0] / values[3])
            scores = [math.log(values[at] / p.median) / p.log_sd for at, p in self.beliefs.items()]
            found = np.append(found, scores)
        if self.must_survive:
            lost = np.maximum(self.removals / biomass[:-1], 1 - biomass[1:] / biomass[:-1])
            found = np.append(found, _PENALTY * np.log(np.maximum(lost / _MOST_LOST, 1)))
        return found

    def estimates(self, point: Floats) -> dict[str, float]:
        growth, capacity, _, shape = self.parameters(point)
        msy_depletion = shape ** (-1 / (shape - 1)) if shape != 1 else 1 / math.e
        today = float(self.biomass(point)[self.series.years.size] / capacity)
        values = growth, capacity, growth * capacity * msy_depletion / shape, today
        return dict(zip(ESTIMATES, values, strict=True))

    def worst_allowed(self, best: Floats) -> float:
        """The greatest sum of squares within the interval, by the F test."""
        residuals = self.residuals(best)
        own, others = np.split(residuals, [self.values.size])
        spare = max(own.size - best.size - int(self.relative.sum()), 1)
        rise = f_distribution.ppf(INTERVAL[1] - INTERVAL[0], 1, spare) / spare
        return float(max(float(own @ own), 1e-12) * (1 + rise) + others @ others)

    def _descend(self, residuals: Callable[[Floats], Floats], start: Floats) -> OptimizeResult:
        inside = np.clip(start, self.lower + 1e-9, self.upper - 1e-9)
        bounds = self.lower, self.upper
        return least_squares(residuals, inside, bounds=bounds, ftol=1e-11, xtol=1e-11, max_nfev=400)

    def best(self) -> Floats:
        """Weights matter only among several indices, stated errors or priors."""
        weighed = self.relative.size > 1 or self.stated_variance.any() or self.beliefs
        if weighed:
            self._weigh(self.stated_variance + 0.2**2)
        point = self._search()
        for _ in range(_REWEIGHTINGS if weighed else 0):
            squares = self.gaps(self.biomass(point))[1] ** 2
            counts = np.bincount(self.owner)
            own = np.bincount(self.owner, squares) + _POOLED_VALUES * squares.mean()
            own /= counts - self.relative + _POOLED_VALUES
            extra = own - np.bincount(self.owner, self.stated_variance) / counts
            self._weigh(self.stated_variance + np.maximum(extra, _LEAST_VARIANCE)[self.owner])
            point = self._descend(self.residuals, point).x
        return point

    def _search(self) -> Floats:
        axes = (
            np.linspace(low, high, count + 2)[1:-1]
            for low, high, count in zip(self.lower, self.upper, _GRID[self.free], strict=True)
        )
        grid = [np.array(point) for point in itertools.product(*axes)]
        grid.sort(key=lambda point: float(np.sum(self.residuals(point) ** 2)))
        # The best of the grid crowd on one ridge, so take some from further down too.
        found = [self._descend(self.residuals, grid[i**2 % len(grid)]) for i in range(_STARTS)]
        best = min(found, key=lambda result: result.cost)
        if not best.success:
            best = self._descend(self.residuals, best.x)
        self.converged = bool(best.success)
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
            fits = result.fun[:-1] @ result.fun[:-1] <= worst
            arrived = abs(result.fun[-1]) < pull / 50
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
