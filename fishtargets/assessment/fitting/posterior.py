"""Joint draws of a stock's parameters and history, given its series and the priors."""

from dataclasses import dataclass

import numpy as np

from fishtargets.assessment.fitting.priors import FASTEST_GROWTH, INDEX_ERROR, Prior, Priors
from fishtargets.assessment.fitting.sampling import BRIEF, Density, Particles, carry
from fishtargets.assessment.fitting.series import Series
from fishtargets.assessment.fitting.state_space import Parameters, StateSpace
from fishtargets.base.arrays import Floats
from fishtargets.model.growth import PellaTomlinson

DRAWS, PEELS = 2000, 5
_DRAWS_A_PEEL, _FEWEST_VALUES_IN_A_PEEL = 1000, 5
# A relative index's q is drawn as its level: the mean ln(B/B0) over its years. The prior on that is
# all but flat, so sampling sets out from a narrower spread, in which the indices move together.
_LEVEL, _LEVEL_SD, _SHARED_SD, _OWN_SD = -0.7, 3.0, 0.8, 0.4


@dataclass(frozen=True, eq=False)
class Posterior:
    """
    A column a draw. `depletion` has a row for the start of each year, and for the year after the
    last catch. `log_biomass` runs on from there for as long as an index does.
    """

    series: Series
    priors: dict[str, Prior]
    parameters: Parameters
    log_biomass: Floats
    settled: bool

    @property
    def biomass(self) -> Floats:
        return np.exp(self.log_biomass[: self.series.years.size + 1])

    @property
    def ratio(self) -> Floats:
        return np.asarray(self.biomass / self.figures["b_msy"])

    @property
    def f_fmsy(self) -> Floats:
        """For each year with a catch. F is the catch over the biomass at the start of the year."""
        return np.asarray(self.series.catch[:, None] / self.biomass[:-1] / self.figures["f_msy"])

    @property
    def figures(self) -> dict[str, Floats]:
        """Each draw's parameters, reference points and latest status, by their columns' names."""
        drawn, biomass = self.parameters, np.exp(self.log_biomass[self.series.years.size - 1 :][:2])
        msy_depletion = PellaTomlinson(drawn.shape).msy_depletion
        b_msy, f_msy = drawn.capacity * msy_depletion, drawn.growth / drawn.shape
        return {
            "current_ratio": biomass[1] / b_msy,
            "current_f_fmsy": self.series.catch[-1] / biomass[0] / f_msy,
            "current_depletion": biomass[1] / drawn.capacity,
            "msy": b_msy * f_msy,
            "b_msy": b_msy,
            "f_msy": f_msy,
            "msy_depletion": msy_depletion,
            "growth": drawn.growth,
            "capacity": drawn.capacity,
            "shape": drawn.shape,
            "initial_depletion": drawn.initial_depletion,
            "process_error": drawn.process_error,
        }

    def expected(self, at: int) -> Floats:
        """The logarithm of one index without its error, in each of its years."""
        log_catchability = self.parameters.log_scale[at] - np.log(self.parameters.capacity)
        seen = self.series.seen_by(self.series.indices[at], self.log_biomass)
        return np.asarray(seen + log_catchability)


class Model:
    """A point has a standard normal score for each free prior and index error, then the levels."""

    def __init__(self, series: Series, priors: Priors) -> None:
        self.series, self.priors = series, priors.completed(float(series.catch.max()))
        self._free = [name for name, prior in self.priors.items() if prior.log_sd]
        self._relative = np.array([not index.absolute for index in series.indices])
        self._mean_logs = np.array([[np.log(index.values).mean()] for index in series.indices])
        self._scored, levels = len(self._free) + len(series.indices), int(self._relative.sum())
        self._spread = np.eye(self._scored + levels)
        self._spread[self._scored :, self._scored :] = _SHARED_SD**2 + _OWN_SD**2 * np.eye(levels)

    def parameters(self, points: Floats) -> Parameters:
        scores = dict(zip(self._free, points, strict=False))
        drawn = {
            name: prior.median * np.exp(prior.log_sd * scores.get(name, np.zeros(points.shape[1])))
            for name, prior in self.priors.items()
        }
        shape = drawn["shape"]
        growth = drawn["growth"] if "growth" in drawn else drawn["f_msy"] * shape
        if "msy" in drawn:
            drawn["capacity"] = drawn["msy"] * shape / growth / PellaTomlinson(shape).msy_depletion
        log_scale = np.tile(np.log(drawn["capacity"]), (self._relative.size, 1))
        levels = _LEVEL + points[self._scored :]
        log_scale[self._relative] = self._mean_logs[self._relative] - levels
        errors = np.exp(INDEX_ERROR.log_sd * points[len(self._free) : self._scored])
        return Parameters(
            growth,
            drawn["capacity"],
            shape,
            drawn["initial_depletion"],
            drawn["process_error"],
            log_scale,
            INDEX_ERROR.median * errors,
        )

    def density(self, series: Series) -> Density:
        """The posterior, given this series or an earlier part of it."""
        likelihood = StateSpace(series).log_likelihood

        def log_density(points: Floats) -> Floats:
            drawn = self.parameters(points)
            scores, levels = points[: self._scored], points[self._scored :] / _LEVEL_SD
            prior = -0.5 * ((scores**2).sum(axis=0) + (levels**2).sum(axis=0))
            return np.where(drawn.growth <= FASTEST_GROWTH, prior + likelihood(drawn), -np.inf)

        return log_density

    def sample(self, random: np.random.Generator) -> Particles:
        root, precision = np.linalg.cholesky(self._spread), np.linalg.inv(self._spread)
        start = root @ random.standard_normal((len(root), DRAWS))

        def origin(points: Floats) -> Floats:
            return np.asarray(-0.5 * (points * (precision @ points)).sum(axis=0))

        return carry(start, origin, self.density(self.series), random)

    def posterior(
        self, series: Series, sample: Particles, random: np.random.Generator
    ) -> Posterior:
        drawn = self.parameters(sample.points)
        log_biomass = StateSpace(series).paths(drawn, random) + np.log(drawn.capacity)
        return Posterior(series, self.priors, drawn, log_biomass, sample.settled)


def draw_posterior(
    series: Series, priors: Priors, seed: np.random.SeedSequence, peels: int = PEELS
) -> tuple[Posterior, list[Posterior]]:
    """The fit to the whole series, and the fits without its last one, two and more years."""
    model, random = Model(series, priors), np.random.default_rng(seed)
    sample, later = model.sample(random), series
    whole, peeled = model.posterior(series, sample, random), []
    for years in range(1, peels + 1):
        earlier = series.peeled(years)
        if sum(index.years.size for index in earlier.indices) < _FEWEST_VALUES_IN_A_PEEL:
            break
        points = sample.points[:, :_DRAWS_A_PEEL]
        sample = carry(points, model.density(later), model.density(earlier), random, BRIEF)
        peeled.append(model.posterior(later := earlier, sample, random))
    return whole, peeled
