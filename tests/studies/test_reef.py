import itertools

import numpy as np
import pytest
from helpers import long

from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.projection import LimitSettings, Projection
from fishtargets.studies.reef.reading import read_indicators, read_reef
from fishtargets.tables.bundles import DATA
from fishtargets.tables.preferences import read_weights
from fishtargets.tables.reading.reader import Reading

FOLDER = DATA / "reef-line"
REEF = read_reef(FOLDER, Reading())[0]
SETTINGS = read_indicators(FOLDER / "indicators.toml", REEF)
BASE = Projection(REEF, *SETTINGS, LimitSettings())
BEST, LAST = BASE.scorer.best, BASE.history[-1]


def score(name, limits=(1500, 1500, 1500), variation=0.0, **changes):
    """An indicator, with quantities of the last historical year set by hand."""
    fished = {key: changes.pop(key) for key in list(changes) if key in LAST.fished._fields}
    year = LAST._replace(fished=LAST.fished._replace(**fished), **changes)
    profits = 1 + np.multiply.outer(np.tile([-1, 1], 5) * 0.9**0.5, np.ones(2) * variation)
    return BASE.scorer.scores(year, np.c_[list(limits)], profits[..., None])[
        INDICATORS.index(name), 0
    ]


def at(*depletions):
    return {"biomass": REEF.unfished * np.reshape(depletions, (3, -1, 1))}


def effort(total):
    return {"effort": np.full((3, 2, 1), total / 6)}


def landed(sectors=REEF.allocation, stocks=(1, 1, 1), north=0.5):
    return {
        "landed": np.einsum("fs,s,r->fsr", sectors * np.ones((3, 3)), stocks, [north, 1 - north])[
            ..., None
        ]
    }


def discards(share):
    return {"undersize_share": np.full((3, 2, 1), share)}


TOTALS = np.concatenate([year.effort for year in BASE.history], axis=-1).sum(axis=(0, 1))
TARGET, LIMIT, FAIR_NORTH = TOTALS[-5:].mean() / 2, TOTALS.max(), 0.8 / 3
SHIFT = np.array([[0, 0, 0], [0, 0, 0.25], [0, 0, -0.25]])
# Each indicator at the breakpoints printed in S1.8 of Dowling et al. (2020).
BREAKPOINTS = {
    "target_biomass": [
        (at(d, d, 1), s) for d, s in ((0.2, 0), (0.28, 0.5), (0.36, 1), (0.66, 1), (1, 0.5))
    ]
    + [(at(0.19, 0.5, 1), 0), (at(1, 0.5, 0), 0.75)],
    "other_biomass": [(at(0, 0, d), s) for d, s in ((0.2, 0), (0.3, 0.5), (0.4, 1), (1, 1))],
    "bycatch": [
        ({"effort": BEST.effort * k}, s) for k, s in ((0, 1), (1, 1 / 3), (1.5, 0), (2, 0))
    ],
    "discards": [(discards(d), s) for d, s in ((0, 1), (0.25, 0.5), (0.5, 0))],
    "ecological_risk": [
        (effort(e), s) for e, s in ((0, 1), (TARGET, 0.8), ((TARGET + LIMIT) / 2, 0.4), (LIMIT, 0))
    ],
    "protected_species": [
        (effort(e), s)
        for e, s in ((0, 1), (TARGET, 0.8), ((TARGET + LIMIT) / 2, 1.8**0.5 - 1), (LIMIT, 0))
    ],
    "local_depletion": [(at(1, 1, d, 1, 0, 0), s) for d, s in ((0.2, 0), (0.35, 0.5), (0.5, 1))],
    "environmental_depletion": [
        (at(d, d, 1), s) for d, s in ((0.25, 0), (0.45, 1), (0.825, 1), (1, 0.5))
    ],
    **{
        name: [
            ({"profit": BEST.profit * k}, s)
            for k, s in ((-1, 0), (0.5, 0.5), (1, 1), (1.25, 0.5), (1.5, 0))
        ]
        + [({"profit": BEST.profit, **at(1, 1, 0.19)}, 0)]
        for name in ("commercial_profit", "charter_profit", "indigenous_benefit")
    },
    "recreational_value": [
        ({"experience": BEST.experience * np.array([k])}, min(k, 1)) for k in (0, 0.5, 1, 2)
    ],
    "flow_on_benefit": [
        ({"benefit": BEST.benefit * np.array([k])}, min(k, 1)) for k in (0, 0.5, 1, 2)
    ],
    "profit_stability": [
        ({"variation": v}, s)
        for v, s in ((0.1, 1), (0.175, 0.5), (0.25, 0), (np.array([0, 0.26]), 0))
    ],
    "management_cost": [
        ({"limits": BEST.catch[:, 0] * k}, s) for k, s in ((1.5, 1), ((1.501, 1, 1), 2 / 3), (2, 0))
    ],
    "compliance": [
        ({"limits": (t, 0, 0)}, 1 - (0.4 / 3 + 0.6 * d) / 2)
        for t, d in ((4500, 0), (5500, 1 - np.exp(-0.5)), (1e5, 1))
    ],
    "sector_equity": [
        (landed(REEF.allocation + SHIFT * k), s)
        for k, s in ((0.02, 1), (0.11, 8 / 9), (0.2, 7 / 9), (1, 0))
    ],
    "perception_of_waste": [
        (discards(d) | effort(e), s)
        for d, e, s in (
            (0.25, 0, 1),
            (0.5, 0, 0.3),
            (0, TARGET / 2, 0.94),
            (0, (TARGET + LIMIT) / 2, 0.7),
        )
    ],
    "positive_image": [(at(0.5, 0.5, 0.3) | {"benefit": np.zeros(1)}, 0.5)],
    "local_seafood": [
        (landed(np.c_[[k, 0, 1 - k]], (0, 1, 1)), s) for k, s in ((0.2, 0), (0.5, 0.8), (1, 1))
    ]
    + [(landed(np.c_[[1, 0, 0]], (5, 4, 0)), 0.8)],
    "regional_equity": [
        (landed(north=FAIR_NORTH + d), s) for d, s in ((0.05, 1), (0.125, 0.5), (0.2, 0))
    ],
}


@pytest.mark.parametrize("name", INDICATORS)
def test_each_indicator_at_its_printed_breakpoints(name):
    found = [score(name, **given) for given, _ in BREAKPOINTS[name]]
    assert found == pytest.approx([expected for _, expected in BREAKPOINTS[name]], abs=5e-4)


def test_each_of_the_seventeen_sensitivity_tests_changes_some_score():
    limits = np.random.default_rng(0).random((3, 1, 400)) ** 3 * 6000

    def scores(settings):
        projection = Projection(REEF, *settings, LimitSettings(sectors=1))
        return projection.advance(projection.start(), limits)[2]

    base = scores(SETTINGS)
    for test in range(1, 18):
        assert (
            abs(scores(read_indicators(FOLDER / "indicators.toml", REEF, test)) - base).max()
            > 0.001
        ), test


def test_the_population_is_steady_unfished_and_loses_what_is_caught():
    spared = REEF.step(REEF.unfished_numbers, np.zeros((3, 3, 2, 1)))
    np.testing.assert_allclose(spared.numbers, REEF.unfished_numbers)
    fished = REEF.step(REEF.unfished_numbers, np.full((3, 3, 2, 1), 50.0))
    dead = (spared.numbers - fished.numbers)[:, :, 1:, 0] * np.exp(REEF.natural_mortality / 2)[
        :, None, None
    ]
    np.testing.assert_allclose((dead * REEF.weight[:, None, :-1]).sum(axis=-1), 150, rtol=2e-3)
    np.testing.assert_allclose(
        REEF.depletion(LAST.fished.biomass)[:, 0], [0.4, 0.92, 0.8], atol=0.002
    )


def test_limits_are_shared_by_sector_and_region():
    limits = np.array([900.0, 400, 600])[:, None, None]
    for sectors in (1, 2, 3):
        projection = Projection(REEF, *SETTINGS, LimitSettings(sectors=sectors))
        catch = projection.advance(projection.start(), limits)[1].fished.catch[..., 0]
        np.testing.assert_allclose(catch[:sectors].sum(axis=(0, 2)), limits.ravel())
        np.testing.assert_allclose(catch[sectors:], REEF.catch[sectors:, ..., -3:].mean(axis=-1))
    np.testing.assert_allclose(catch.sum(axis=2), REEF.allocation * limits.ravel())
    np.testing.assert_allclose(
        catch[:, 0, 0] / catch[:, 0].sum(axis=1), [0.25, 0.25, 0.5], atol=0.002
    )


def test_events_do_what_the_paper_says():
    def year(elapsed=0, **events):
        projection = Projection(REEF, *SETTINGS, LimitSettings(**events))
        state = projection.start()._replace(elapsed=elapsed)
        return projection.advance(state, state.limits)[1].fished

    calm, storms = year(), [year(elapsed, cyclone=True) for elapsed in (3, 4, 7, 8)]
    assert [round((s.rate / calm.rate)[0, 0, 1, 0], 2) for s in storms] == [1, 1.67, 1.67, 1]
    np.testing.assert_allclose(storms[1].biomass, calm.biomass)
    warm = Projection(REEF, *SETTINGS, LimitSettings(climate=True, sectors=3))
    state = warm.start()
    shift = (
        warm.advance(state, 0 * state.limits)[0].numbers
        / REEF.step(state.numbers, 0 * calm.catch).numbers
    )
    np.testing.assert_allclose(shift[:, 0, 1:], 0.99 * 0.993)
    ruined = Projection(REEF, *SETTINGS, LimitSettings(overfished=True)).history
    assert len(ruined) == 41
    np.testing.assert_allclose(REEF.depletion(ruined[-1].fished.biomass)[[0, 2]], 0.2, atol=1e-3)


@pytest.mark.parametrize(
    "plan",
    [
        LimitSettings(years=1),
        *long(LimitSettings(years=2), LimitSettings(years=1, horizon=2, change_penalty=0.02)),
    ],
)
@pytest.mark.long
def test_no_limits_on_a_grid_are_better_for_any_group(plan):
    projection = Projection(REEF, *SETTINGS, plan)
    weights = read_weights(FOLDER / "weights.csv", Reading()).values
    grid = np.array(list(itertools.product(np.linspace(1, 4000, 30), repeat=3))).T[:, None]
    for each in reconcile_years(projection, weights):
        found = projection.worth(each.state, each.proposals, weights)
        assert (found.diagonal() >= projection.worth(each.state, grid, weights).max(axis=1)).all()
        assert (
            each.agreement.choice
            == (found / found.diagonal()[:, None]).mean(axis=0).round(10).argmax()
        )


def test_a_limit_that_cannot_be_caught_counts_as_what_can():
    state = BASE.start()
    beyond = BASE.highest(state) * [1, 3]
    following, year, scores = BASE.advance(state, beyond)
    np.testing.assert_allclose(following.limits[:, 0], year.fished.catch[:2].sum(axis=(0, 2)))
    assert (following.limits < BASE.reef.vulnerable(state.numbers).sum(axis=1, keepdims=True)).all()
    np.testing.assert_allclose(scores[:, 0], scores[:, 1], atol=1e-9)


def test_the_commercial_benchmark_is_the_historical_high():
    assert BEST.profit[0, 0] == max(year.profit[0, 0] for year in BASE.history)


def test_closing_a_stock_earns_no_more_than_catching_next_to_nothing():
    limits = np.array([[750.0, 750], [0, 1e-6], [350, 350]])[:, None]
    closed, open_ = BASE.advance(BASE.start(), limits)[2].T
    assert (closed <= open_ + 1e-6).all()
