"""The filter and the sampler, against the model's equations simulated by brute force."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from fishtargets.assessment.fitting.posterior import draw_posterior
from fishtargets.assessment.fitting.priors import Prior, Priors
from fishtargets.assessment.fitting.sampling import carry
from fishtargets.assessment.fitting.series import Index, Series
from fishtargets.assessment.fitting.state_space import Parameters, StateSpace
from fishtargets.studies.robustness.series_world import HISTORIES, World, score_stock

YEARS = 2000 + np.arange(8)
CATCH = np.array([60.0, 120, 180, 200, 150, 80, 40, 40])
SEEN = np.array([900.0, 820, 850, 600, 520, 450, 560, 590])


def test_with_no_growth_or_catch_the_filter_is_a_random_walks_normal_likelihood():
    random = np.random.default_rng(0)
    indices = tuple(
        Index("", years, random.lognormal(0, 0.3, years.size), errors, timing)
        for years, errors, timing in [
            (YEARS, np.zeros(8), 0),
            (YEARS[2:], np.array([0.1, 0.2, 0.1, 0.3, 0.1, 0.2]), 0.3),
            (YEARS[::2], np.zeros(4), 1),
        ]
    )
    series = Series(YEARS, np.zeros(8), indices)
    ones, scales, errors = (
        np.ones(3),
        random.normal(0, 0.3, (3, 3)),
        random.uniform(0.1, 0.4, (3, 3)),
    )
    drawn = Parameters(
        0 * ones, ones, 2 * ones, 0.8 * ones, np.array([0.05, 0.1, 0.3]), scales, errors
    )
    found = StateSpace(series).log_likelihood(drawn)

    times = np.concatenate([index.years - 2000 + index.timing for index in indices])
    shocks_felt = np.clip(times[:, None] - np.arange(8), 0, 1)
    owner = np.repeat(range(3), [8, 6, 4])
    stated = np.concatenate([index.errors for index in indices])
    expected = [
        multivariate_normal(
            np.log(0.8) + scales[owner, draw],
            drawn.process_error[draw] ** 2 * shocks_felt @ shocks_felt.T
            + np.diag(errors[owner, draw] ** 2 + stated**2 + 0.02**2),
        ).logpdf(np.log(np.concatenate([index.values for index in indices])))
        for draw in range(3)
    ]
    assert np.diff(found) == pytest.approx(np.diff(expected), abs=1e-4)


def test_the_sampler_finds_both_modes_of_a_mixture_in_proportion():
    def goal(points):
        near = [-(((points - centre) / 0.1) ** 2).sum(axis=0) / 2 for centre in (-1, 1)]
        return np.logaddexp(near[0] + np.log(0.25), near[1] + np.log(0.75))

    random = np.random.default_rng(1)
    start = random.standard_normal((2, 4000))
    points = carry(start, lambda at: -(at**2).sum(axis=0) / 2, goal, random).points
    assert (points[0] > 0).mean() == pytest.approx(0.75, abs=0.04)
    assert points[1, points[0] > 0].std() == pytest.approx(0.1, rel=0.06)


@pytest.mark.parametrize(("timing", "absolute"), [(0, False), (0.5, True)])
@pytest.mark.long
def test_the_draws_match_whole_histories_drawn_from_the_priors_and_weighed(timing, absolute):
    random, count = np.random.default_rng(2), 1_500_000

    def lognormal(median, log_sd):
        return median * random.lognormal(0, log_sd, count)

    growth, capacity, process = lognormal(0.3, 0.4), lognormal(1100, 0.4), lognormal(0.1, 0.6)
    variance = lognormal(0.15, 0.8) ** 2 + 0.02**2
    path = [lognormal(0.85, 0.15) * capacity]
    for catch in CATCH:
        left = np.maximum(path[-1] * (1 + growth * (1 - path[-1] / capacity)) - catch, 1e-6)
        path.append(left * lognormal(1, process))
    logs = np.log(path)
    gaps = np.log(SEEN)[:, None] - (1 - timing) * logs[:-1] - timing * logs[1:]
    # A flat prior on ln q integrates to the likelihood of the gaps about their mean.
    gaps -= 0 if absolute else gaps.mean(axis=0)
    weights = variance ** (-(8 - (not absolute)) / 2) * np.exp(
        -(gaps**2).sum(axis=0) / variance / 2
    )
    assert weights.sum() ** 2 / (weights**2).sum() > 1000
    truth = {
        "current_ratio": path[-1] / capacity * 2,
        "current_f_fmsy": CATCH[-1] / path[-2] / growth * 2,
        "msy": growth * capacity / 4,
        "process_error": process,
    }

    priors = Priors(
        shape=Prior(2),
        growth=Prior(0.3, 0.4),
        capacity=Prior(1100, 0.4),
        initial_depletion=Prior(0.85, 0.15),
    )
    series = Series(YEARS, CATCH, (Index("", YEARS, SEEN, np.zeros(8), timing, absolute),))
    figures = draw_posterior(series, priors, np.random.SeedSequence(0), peels=0)[0].figures
    for name, values in truth.items():
        # The chance that truly lies below each end of the interval, and below the median.
        below = [
            weights[values < end].sum() for end in np.quantile(figures[name], (0.05, 0.5, 0.95))
        ]
        assert np.array(below) / weights.sum() == pytest.approx((0.05, 0.5, 0.95), abs=0.04), name


def test_a_peel_matches_a_fresh_fit_of_the_shorter_series():
    def series(years):
        index = Index("", YEARS[:years], SEEN[:years], np.zeros(years))
        return Series(YEARS[:years], CATCH[:years], (index,))

    priors, seed = Priors(shape=Prior(2), capacity=Prior(1100, 0.4)), np.random.SeedSequence(0)
    peels = draw_posterior(series(8), priors, seed)[1]
    assert [peel.series.years.size for peel in peels] == [7, 6, 5]
    afresh = draw_posterior(series(5), priors, seed, peels=0)[0]
    ends = [np.quantile(each.ratio[-1], (0.25, 0.5, 0.75)) for each in (peels[-1], afresh)]
    assert ends[0] == pytest.approx(ends[1], rel=0.06)


@pytest.mark.long
def test_intervals_cover_stocks_with_process_error():
    seeds = np.random.SeedSequence(5).spawn(24)
    scores = [score_stock(World(), h, s) for h, s in zip(list(HISTORIES) * 8, seeds, strict=True)]
    for name in ("current_ratio", "current_f_fmsy"):
        assert np.mean([each[f"{name} covered"] for each in scores]) >= 0.8
