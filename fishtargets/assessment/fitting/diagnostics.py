"""Whether a fit can be used: its residuals, retrospective pattern, and debt to the priors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.stats import norm
from scipy.stats import t as student

from fishtargets.assessment.fitting.best_fit import BestFit, best_fit
from fishtargets.assessment.fitting.posterior import Posterior, draw_posterior
from fishtargets.assessment.fitting.priors import Priors
from fishtargets.assessment.fitting.series import Series
from fishtargets.base.arrays import Floats
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import INTERVAL

USABLE, WITH_CARE, UNUSABLE = "usable", "use with care", "do not use"
STATUS = {"current_ratio": "B/B_MSY", "current_f_fmsy": "F/F_MSY"}
PRIOR_NAMES = {
    "growth": "r",
    "f_msy": "F_MSY",
    "capacity": "B0",
    "msy": "MSY",
    "shape": "shape",
    "initial_depletion": "first B/B0",
    "process_error": "process error",
}
_NAMED = {"growth": "growth (r)", "capacity": "capacity (K)"}
# An interval whose ends differ by more than these factors says too little: of r or K, of status.
_WIDEST_ESTIMATE, _WIDEST_STATUS = 6, 10
# The wider of the two ranges of Hurtado-Ferro et al. (2015).
RHO_RANGE = -0.22, 0.30
# The data have left a prior as it was if they narrow it by less than this, and move it by less
# than this many of its sds.
_LEAST_NARROWING, _LEAST_SHIFT = 0.2, 0.5
# Two indices conflict if one drifts from the other by more than this factor, beyond chance.
_DRIFT, _CHANCE, _FEWEST_SHARED = 1.5, 0.05, 4


class Conflict(NamedTuple):
    """Between the years `first` and `last`, one index rose by this `factor` against the other."""

    rising: str
    falling: str
    factor: float
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class StockFit:
    best: BestFit
    posterior: Posterior
    peels: Sequence[Posterior]

    @property
    def series(self) -> Series:
        return self.posterior.series

    def residuals(self, at: int) -> Floats:
        """One index's log residuals from the median of the draws."""
        expected = np.median(self.posterior.expected(at), axis=1)
        return np.asarray(np.log(self.series.indices[at].values) - expected)

    def mohns_rho(self, name: str) -> float:
        """The mean share by which the peels' last `ratio` or `f_fmsy` exceeds the whole fit's."""
        whole = np.median(getattr(self.posterior, name), axis=1)
        paths = [getattr(peel, name) for peel in self.peels]
        ends = [(np.median(path[-1]), whole[len(path) - 1]) for path in paths]
        gaps = [own / full - 1 for own, full in ends if full > 0]
        return float(np.mean(gaps)) if gaps else math.nan

    def learning(self, name: str) -> tuple[float, float]:
        """The share of a prior's log sd that the data removed, and how many sds they moved it."""
        prior, logs = self.posterior.priors[name], np.log(self.posterior.figures[name])
        shift = (float(np.median(logs)) - math.log(prior.median)) / prior.log_sd
        return 1 - float(logs.std()) / prior.log_sd, shift


def fit_stock(series: Series, priors: Priors, seed: np.random.SeedSequence) -> StockFit:
    return StockFit(best_fit(series, priors), *draw_posterior(series, priors, seed))


def best_fit_doubts(stock: str, best: BestFit) -> list[str]:
    """Any of these means that growth and capacity are not identified."""
    ends = {label: best.intervals[name] for name, label in _NAMED.items()}
    if vague := [
        label for label, (low, high) in ends.items() if not high <= _WIDEST_ESTIMATE * low
    ]:
        return [notice("series_cannot_identify", place=stock, estimates=vague)]
    if not best.converged:
        return [notice("fit_not_converged", place=stock)]
    return [notice("fit_at_edge", place=stock, estimates=best.at_edge)] if best.at_edge else []


def best_fit_misfits(stock: str, best: BestFit) -> Iterator[str]:
    if any(map(_in_runs, best.residuals)):
        yield notice("residuals_in_runs", place=stock)
    if best.biomass[[0, -1]].max() > 1.2 * best.estimates["capacity"]:
        yield notice("fit_above_capacity", place=stock)


def judge(stock: str, fit: StockFit) -> tuple[str, list[str]]:
    """The verdict on the draws, and a warning for each reason against them."""
    grave, lesser = list(_grave_faults(stock, fit)), list(_lesser_faults(stock, fit))
    return UNUSABLE if grave else WITH_CARE if lesser else USABLE, grave + lesser


def _unmoved(fit: StockFit) -> list[str]:
    """The priors on productivity and size that the data left as they were."""
    priors = fit.posterior.priors
    learnt = {name: fit.learning(name) for name in list(priors)[:2] if priors[name].log_sd}
    return [
        name
        for name, (narrowing, shift) in learnt.items()
        if narrowing < _LEAST_NARROWING and abs(shift) < _LEAST_SHIFT
    ]


def _grave_faults(stock: str, fit: StockFit) -> Iterator[str]:
    if not fit.posterior.settled:
        yield notice("draws_unsettled", place=stock)
    ends = {name: np.quantile(fit.posterior.figures[name], INTERVAL) for name in STATUS}
    if wide := [STATUS[name] for name, (low, high) in ends.items() if high > _WIDEST_STATUS * low]:
        yield notice("status_too_vague", place=stock, figures=wide, times=_WIDEST_STATUS)
    if len(_unmoved(fit)) == 2:
        yield notice("only_priors", place=stock)


def _lesser_faults(stock: str, fit: StockFit) -> Iterator[str]:
    priors, indices = fit.posterior.priors, fit.series.indices
    for conflict in conflicts(fit):
        yield notice("indices_conflict", place=stock, **conflict._asdict())
    if runs := [i.name for at, i in enumerate(indices) if _in_runs(fit.residuals(at), 0.05)]:
        yield notice("index_in_runs", place=stock, indices=runs)
    rho = fit.mohns_rho("ratio")
    if rho < RHO_RANGE[0] or rho > RHO_RANGE[1]:
        yield notice("retrospective_pattern", place=stock, rho=rho, way="up" if rho < 0 else "down")
    if not fit.peels:
        yield notice("no_retrospective", place=stock)
    unmoved = _unmoved(fit)
    if len(unmoved) == 1 and priors[unmoved[0]].source != "given":
        yield notice("rests_on_prior", place=stock, figure=PRIOR_NAMES[unmoved[0]])
    doubted = [
        PRIOR_NAMES[name]
        for name, prior in priors.items()
        if prior.log_sd and prior.source in ("given", "life history")
        if abs(fit.learning(name)[1]) > norm.ppf(INTERVAL[1])
    ]
    if doubted:
        yield notice("prior_contradicted", place=stock, figures=doubted)
    lower, upper = np.quantile(fit.posterior.figures["current_depletion"], INTERVAL)
    best = fit.best.estimates["current_depletion"]
    if not lower <= best <= upper and not best_fit_doubts(stock, fit.best):
        yield notice("fits_disagree", place=stock, best=best, lower=lower, upper=upper)
    *before, last = fit.series.catch[-4:].tolist()
    if last < min(before, default=0) / 2:
        yield notice("last_catch_low", place=stock, year=fit.series.years[-1])
    last_seen = max(int(index.years[-1]) for index in indices)
    if last_seen < fit.series.years[-1] - 4:
        yield notice("index_ends_early", place=stock, year=last_seen)


def _in_runs(residuals: Floats, least_sd: float = 0) -> bool:
    centred = residuals - residuals.mean()
    spread = centred @ centred
    if spread <= max(1e-8, least_sd**2 * centred.size):
        return False
    return bool(centred[1:] @ centred[:-1] / spread > 2.5 / math.sqrt(centred.size))


def conflicts(fit: StockFit) -> list[Conflict]:
    """
    Two indices of one stock should keep in step, whatever the stock does.

    Trends in their residuals are compared, so they need not be taken in the same years. The chance
    of a false alarm is shared among the pairs.
    """
    indices, tested = fit.series.indices, []
    residuals = [fit.residuals(at) for at in range(len(indices))]
    for pair in combinations(range(len(indices)), 2):
        first = max(int(indices[at].years[0]) for at in pair)
        last = min(int(indices[at].years[-1]) for at in pair)
        shared = [(indices[at].years >= first) & (indices[at].years <= last) for at in pair]
        if min(map(np.count_nonzero, shared)) < _FEWEST_SHARED:
            continue
        trends = [
            _trend(indices[at].years[kept].astype(float), residuals[at][kept])
            for at, kept in zip(pair, shared, strict=True)
        ]
        slopes, variances, spare = np.transpose(trends)
        gap, variances = slopes[0] - slopes[1], variances + 1e-12
        freedom = variances.sum() ** 2 / (variances**2 / spare).sum()
        chance = 2 * student.sf(abs(gap) / math.sqrt(variances.sum()), freedom)
        rising, falling = (indices[at].name for at in (pair if gap > 0 else pair[::-1]))
        factor = math.exp(abs(gap) * (last - first))
        tested.append((chance, Conflict(rising, falling, factor, first, last)))
    return [
        each for chance, each in tested if chance < _CHANCE / len(tested) if each.factor > _DRIFT
    ]


def _trend(years: Floats, values: Floats) -> tuple[float, float, int]:
    """The slope by least squares, its variance, and its degrees of freedom."""
    across = years - years.mean()
    slope = across @ values / (across @ across)
    left, spare = values - values.mean() - slope * across, years.size - 2
    return float(slope), float(left @ left / spare / (across @ across)), spare
