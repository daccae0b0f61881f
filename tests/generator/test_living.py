"""Realistic fisheries with ages, a past and responses, against a plain loop and the one model."""

from dataclasses import replace
from functools import cache

import numpy as np
import plain_loop
import pytest
from helpers import count_peaks, for_any, long
from hypothesis import strategies as st
from scipy import stats

from fishtargets import Distribution, RealisticRecipe, StockCount
from fishtargets.generator import past
from fishtargets.generator.long_run import TOLERANCE
from fishtargets.generator.realistic import LEAST_RATE, draw_realistic, simulate_realistic
from fishtargets.generator.recipe import REALISTIC_BOUNDS
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.growth import FOX, SCHAEFER, PellaTomlinson
from fishtargets.model.profit import total_profit
from fishtargets.tables.recipes import chosen_recipe

SHIPPED = chosen_recipe("realistic")
CURVES, AT_AGE = replace(SHIPPED, share_at_age=0.0), replace(SHIPPED, share_at_age=1.0)
# Cheap fishing on a few unlike stocks, so that giving one up may pay.
PEAKED = {
    "stock_count": StockCount(2, 4),
    "unevenness": 1.0,
    "catchability": Distribution("loguniform", low=1e-3, high=0.1),
    "current_cost_share": Distribution("uniform", low=0.01, high=0.1),
}
RECIPES = {
    "curves": CURVES,
    "at age": AT_AGE,
    "steady at age": RealisticRecipe(share_at_age=1.0),
    "curves with no responses": replace(CURVES, stock_elasticity=1.0, price_flexibility=0.0),
    "peaked curves": replace(CURVES, **PEAKED),
    "peaked at age": replace(AT_AGE, **PEAKED),
}
PLAIN = list(RECIPES)[:4]


@cache
def both(name, count):
    recipe = RECIPES[name]
    theirs = plain_loop.fisheries(*draw_realistic(recipe, FOX, count, 1, 0), recipe.is_steady)
    return simulate_realistic(recipe, FOX, count, 1, 0), list(theirs)


def assert_columns_agree(solved, theirs):
    """Figures per recruit are interpolated, which tells most on stocks that live a few years."""
    typical, worst = (5e-4, 0.03) if solved.values("at_age").any() else (1e-5, 1e-3)
    for name in theirs[0]:
        each = zip(theirs, solved.stock_count, strict=True)
        expected = np.concatenate([np.broadcast_to(own[name], size) for own, size in each])
        errors = abs(solved.values(name) - expected) / (abs(expected) + 0.05)
        assert np.median(errors) < typical, name
        assert errors.max() < worst, name


def shortfall(fishery, effort, best):
    """Of the profit at an effort from the best, as a share of the revenue."""
    profit = fishery.profit(effort)
    return (best - profit) / (profit + fishery.cost * effort + 0.01)


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("count", [10, *long(100)])
def test_todays_state_and_trends_match_the_plain_loop(name, count):
    solved, theirs = both(name, count)
    assert_columns_agree(solved, [fishery.today for fishery in theirs])


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("count", [10, *long(100)])
def test_the_optimum_matches_the_plain_loop(name, count):
    solved, theirs = both(name, count)
    pairs = list(zip(theirs, solved.effort, strict=True))
    assert_columns_agree(solved, [fishery.at(effort) for fishery, effort in pairs])
    best = np.array([fishery.best_effort() for fishery in theirs])
    for (fishery, effort), other in zip(pairs, best, strict=True):
        assert shortfall(fishery, effort, fishery.profit(other)) < 2 * TOLERANCE
    assert np.median(abs(solved.effort - best) / (best + 1e-9)) < 0.005


@pytest.mark.long
@pytest.mark.parametrize("name", ["peaked curves", "peaked at age"])
def test_the_highest_of_the_plain_loops_peaks_is_found(name):
    (solved, theirs), peaks = both(name, 40), []
    for fishery, effort in zip(theirs, solved.effort, strict=True):
        curve = np.array([fishery.profit(each) for each in np.geomspace(0.02, 100, 300)])
        peaks.append(count_peaks(curve))
        # At the edge of a collapse, the least difference between the two models loses a stock.
        gap = min(shortfall(fishery, each * effort, curve.max()) for each in (1, 0.998))
        assert gap < 1e-3
    assert np.mean(np.array(peaks) > 1) > 0.25


@pytest.mark.parametrize("name", RECIPES)
@pytest.mark.parametrize("count", [20, *long(500)])
def test_no_effort_on_a_fine_grid_beats_the_optimum(name, count):
    solved = simulate_realistic(RECIPES[name], FOX, count, 1, 0)
    ((_, fisheries),) = solved.by_kind()
    efforts = np.geomspace(0.005, 200, 1000)
    tried = fisheries.take(np.repeat(np.arange(count), efforts.size))
    curves = tried.profit(np.tile(efforts, count)).reshape(count, -1)
    profit = solved.by_fishery("profit")
    revenue = profit + fisheries.cost * solved.effort
    assert (curves.max(axis=1) <= profit + 2 * TOLERANCE * revenue + 1e-6).all()
    assert "peaked" not in name or np.mean([count_peaks(curve) > 1 for curve in curves]) > 0.25


@pytest.mark.parametrize("model", [FOX, SCHAEFER], ids=["fox", "schaefer"])
def test_curves_with_responses_are_the_one_models(model):
    solved = simulate_realistic(CURVES, model, 30, 1, 0)
    ((_, fisheries),) = solved.by_kind()
    efforts = np.geomspace(0.02, 5, 400)
    ours = np.array([fisheries.profit(np.full(len(solved), effort)) for effort in efforts])
    for at, best in enumerate(solved.effort):
        rows = fisheries.rows_of(np.array([at]))
        own = {name: values[rows, None] for name, values in solved.columns.items()}
        base, f_fmsy = np.maximum(own["catch_rate"], LEAST_RATE), own["current_f_fmsy"]
        revenue = own["earning"] * (f_fmsy * base) ** (1 - own["price_flexibility"])
        ensemble = Ensemble.one_fleet(
            PellaTomlinson(own["shape"]),
            f_fmsy / own["shape"],
            earning=revenue / base,
            cost=own["current_cost_share"][:1],
            elasticity=own["stock_elasticity"],
            flexibility=-own["price_flexibility"],
            base_depletion=base,
            depletion=np.ones_like(base),  # The generator takes the highest equilibrium.
        )
        theirs = total_profit(ensemble, efforts)
        # An effort on the grid may fall just at the edge of a collapse.
        assert np.sort(abs(theirs - ours[:, at]))[-2] < 1e-3
        if best:
            assert total_profit(ensemble, best) == pytest.approx(own["profit"][0], abs=2e-4)
            assert ensemble.equilibrium(best) == pytest.approx(own["depletion"], abs=1e-3)
        assert theirs.max() <= own["profit"][0, 0] + 2 * TOLERANCE * (1 + theirs.max())


def test_effort_for_a_ratio_undoes_the_optimum():
    solved = simulate_realistic(SHIPPED, FOX, 200, 1, 0)
    for own, fisheries in solved.by_kind():
        ratio, effort = solved.by_fishery("ratio")[own], solved.effort[own]
        found, fished = fisheries.effort_for_ratio(fisheries.first_stock, ratio), effort > 0.01
        assert found[fished & (ratio > 0)] == pytest.approx(effort[fished & (ratio > 0)], rel=2e-3)


def test_the_draws_are_as_the_recipe_says():
    groups, drawn = draw_realistic(SHIPPED, FOX, 4000, 1, 0)
    first, at_age = groups.first_stock, drawn["at_age"] == 1
    assert at_age[first].mean() == pytest.approx(SHIPPED.share_at_age, abs=0.02)

    def assert_follows(values, name):
        given = getattr(SHIPPED, name)
        reference = (
            stats.uniform(given.low, given.high - given.low)
            if given.distribution == "uniform"
            else stats.lognorm(given.sd, scale=given.median)
        )
        ends, chances = REALISTIC_BOUNDS.get(name, (0, np.inf)), np.linspace(0.1, 0.9, 9)
        assert reference.cdf(np.quantile(values, chances)) == pytest.approx(chances, abs=0.03), name
        assert ends[0] <= values.min() <= values.max() <= ends[1], name

    for name in ("max_age", "m_over_k", "length_at_maturity", "length_at_capture"):
        assert_follows(drawn[name][at_age], name)
    assert_follows(drawn["resilience"][at_age], "steepness")
    for name in ("current_f_fmsy", "unevenness", "stock_elasticity", "price_flexibility"):
        assert_follows(drawn[name][first], name)
        assert np.array_equal(drawn[name], groups.each_stock(drawn[name][first]))

    change = np.log(drawn["efforts"][-1, first] / drawn["efforts"][0, first])
    assert np.mean(change != 0) == pytest.approx(SHIPPED.share_changed, abs=0.03)
    assert_follows(np.exp(change[change != 0]), "effort_change")
    assert np.log(drawn["opinions"]).std() == pytest.approx(SHIPPED.opinion_sd, rel=0.02)
    assert drawn["wander"].std(axis=1) == pytest.approx(SHIPPED.catchability_sd, rel=0.03)
    assert correlation(drawn["wander"]) == pytest.approx(past.CATCHABILITY_PERSISTENCE, abs=0.01)


def correlation(years):
    return np.corrcoef(years[1:].ravel(), years[:-1].ravel())[0, 1]


def test_good_and_bad_years_come_in_runs_and_keep_their_level():
    recipe = replace(SHIPPED, recruitment_sd=0.5, f_msy=Distribution("fixed", value=0.2))
    _, drawn = draw_realistic(recipe, FOX, 1000, 1, 0)
    recruits, biomass = (drawn["luck"][:, drawn["at_age"] == kind] for kind in (1, 0))
    assert (recruits.mean(), np.median(biomass)) == pytest.approx((1, 1), abs=0.01)
    assert np.log(recruits).std() == pytest.approx(0.5, rel=0.02)
    assert np.log(biomass).std() == pytest.approx(recipe.biomass_sd, rel=0.02)
    for luck in (recruits, biomass):
        assert correlation(np.log(luck)) == pytest.approx(recipe.persistence, abs=0.02)


@pytest.mark.parametrize("every", [7, 500])
def test_part_of_a_chunk_is_solved_as_in_the_whole(every):
    keep = np.arange(500) % every == 0
    whole, part = (simulate_realistic(SHIPPED, FOX, 500, 1, 0, k) for k in (None, keep))
    assert list(part.label) == list(whole.label[keep])
    for name, values in whole.only(keep).columns.items():
        assert part.values(name) == pytest.approx(values, rel=1e-4, abs=1e-6, nan_ok=True), name


def ends_of(name, least, most):
    ends = [least, most]
    if not isinstance(getattr(RealisticRecipe, name), float):
        ends = [Distribution("fixed", value=end) for end in ends]
        ends.append(Distribution("loguniform", low=least, high=most))
    return st.sampled_from([getattr(SHIPPED, name), *ends])


BOUNDS = REALISTIC_BOUNDS | {"shape_sd": (0, 1), "capacity": (1e-15, 1e15), "price": (1e-15, 1e15)}
EXTREMES = st.fixed_dictionaries({name: ends_of(name, *ends) for name, ends in BOUNDS.items()})


@for_any(EXTREMES, st.sampled_from([FOX, SCHAEFER]), quick=15, full=400)
def test_any_recipe_that_is_allowed_gives_finite_numbers(settings, model):
    solved = simulate_realistic(RealisticRecipe(**settings), model, 30, 1, 0)
    at_age = solved.values("at_age") == 1
    only = dict.fromkeys(("m_over_k", "length_at_maturity", "length_at_capture"), at_age)
    for name, values in solved.columns.items():
        own = values[(only | {"shape": ~at_age}).get(name, ...)]
        assert (np.isfinite(own) & (own >= 0)).all(), name
    assert solved.values("depletion").max() <= 1
