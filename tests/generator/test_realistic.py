"""Steady realistic fisheries, which are those of format 2, and their recipes."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import realistic, refused

from fishtargets import Distribution, RealisticRecipe
from fishtargets.assessment import real_stocks
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model.growth import FOX, MODELS
from fishtargets.tables.recipes import chosen_recipe, read_recipe, recipe_text

# From 95f5c4f, for 300 fisheries of seed 1: each column's mean, median, first and last.
RELEASED = json.loads(Path(__file__).with_name("released_draws.json").read_text())
FIXTURES = Path(__file__).parents[1] / "fixtures"


def settled(shape, pressure):
    """Pella and Tomlinson's equilibrium, written out."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.maximum(1 - (shape - 1) * pressure, 0) ** (1 / (shape - 1))


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.long
def test_the_optimum_and_the_inputs_match_brute_force(model):
    solved, efforts = realistic(model, 300), np.geomspace(1e-3, 200, 20_000)
    for at, first in enumerate(solved.fisheries.first_stock):
        own = slice(first, first + solved.fisheries.stock_count[at])
        stocks = {name: values[own] for name, values in solved.columns.items()}
        shape, f_fmsy = stocks["shape"], stocks["current_f_fmsy"]
        pressure, earning = f_fmsy / shape, stocks["earning"] * f_fmsy
        cost, today = stocks["current_cost_share"][0], settled(shape, pressure)
        profit = efforts * (settled(shape, np.outer(efforts, pressure)) @ earning - cost)
        assert stocks["profit"][0] >= profit.max() * (1 - 1e-9)
        assert stocks["profit"][0] == pytest.approx(profit.max(), rel=1e-3)

        shares = earning * today
        assert shares.sum() == pytest.approx(1)
        assert stocks["fishery_depletion"][0] == pytest.approx(shares @ today)
        assert stocks["relative_pressure"] == pytest.approx(f_fmsy / (shares @ f_fmsy))
        best = settled(shape, pressure * solved.effort[at])
        assert solved.ratio[own] == pytest.approx(best / shape ** (1 / (1 - shape)), abs=1e-6)
        assert stocks["optimum_cost_share"][0] == pytest.approx(cost / (earning @ best))


def test_the_draws_are_as_the_recipe_says():
    solved = simulate_realistic(RealisticRecipe(), FOX, 3000, 1, 0)
    cost, growth, capacity = map(solved.values, ("current_cost_share", "growth", "capacity"))
    assert set(solved.stock_count) == set(range(1, 21))
    assert (cost.min(), cost.max()) == pytest.approx((0.2, 1.1), abs=0.01)
    assert np.median(growth) == pytest.approx(real_stocks.TYPICAL_F_MSY, rel=0.03)
    assert abs(np.corrcoef(np.log(growth), np.log(capacity))[0, 1]) < 0.02
    assert (solved.ratio[solved.each_stock(solved.stock_count == 1)] > 1).all()


def test_part_of_a_chunk_is_solved_as_in_the_whole():
    keep = np.arange(500) % 7 == 0
    whole, part = (simulate_realistic(RealisticRecipe(), FOX, 500, 1, 0, k) for k in (None, keep))
    assert list(part.label) == list(whole.label[keep])
    assert part.ratio == pytest.approx(whole.only(keep).ratio)


def test_a_recipe_survives_its_file_and_faults_are_named(write):
    recipe = RealisticRecipe.from_dict({"shape_sd": 0.1, "stock_count": {"high": 4}})
    assert read_recipe(write(recipe_text(recipe), "r.toml")) == recipe
    with refused("not_allowed", "shape_sd", value="shape_s"):
        read_recipe(write('kind = "realistic"\nshape_s = 0.1', "r.toml"))


@pytest.mark.parametrize("then", RELEASED.values(), ids=RELEASED)
def test_a_released_recipe_draws_what_it_drew_and_is_written_as_it_was(then):
    recipe = RealisticRecipe.from_dict(then["settings"])
    assert recipe == RealisticRecipe.from_dict(then["recipe"])
    assert list(recipe.to_dict().items()) == list(then["recipe"].items())
    assert recipe.to_dict()["format_version"] == 2
    solved = simulate_realistic(recipe, MODELS[then["model"]], 300, 1, 0)
    assert (solved.ratio.size, (solved.effort > 0).sum()) == (then["stocks"], then["profitable"])
    for name, figures in then["figures"].items():
        values = solved.values(name)
        found = [values.mean(), np.median(values), values[0], values[-1]]
        assert found == pytest.approx(figures, rel=1e-7, abs=1e-9), name


def test_a_format_2_recipe_keeps_its_wider_bounds():
    recipe = RealisticRecipe(f_msy=Distribution("fixed", value=50))
    assert set(simulate_realistic(recipe, FOX, 5, 1, 0).values("f_msy")) == {50}


def test_the_default_is_the_released_file():
    assert read_recipe(FIXTURES / "format-2" / "recipe.toml") == RealisticRecipe()


def test_a_released_pickle_loads_compares_and_hashes():
    loaded = pickle.loads((FIXTURES / "pickles/second/realistic_recipe.pickle").read_bytes())
    same = RealisticRecipe.from_dict(RELEASED["own"]["settings"])
    assert (loaded, hash(loaded), repr(loaded)) == (same, hash(same), repr(same))
    assert loaded != RealisticRecipe()
    assert loaded.to_dict() == RELEASED["own"]["recipe"]
    assert replace(loaded, share_at_age=0.5).to_dict()["format_version"] == 3


def test_the_shipped_recipe_survives_its_file(write):
    recipe = chosen_recipe("realistic")
    assert recipe.to_dict()["format_version"] == 3
    assert read_recipe(write(recipe_text(recipe), "r.toml")) == recipe


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (-0.3, 0.3),
        ({"distribution": "fixed", "value": -0.3}, Distribution("fixed", value=0.3)),
        (
            {"distribution": "uniform", "low": -0.3, "high": -0.1},
            Distribution("uniform", low=0.1, high=0.3),
        ),
        (
            {"distribution": "uniform", "low": -0.3, "high": 0},
            Distribution("uniform", low=1e-15, high=0.3),
        ),
        (
            {"distribution": "lognormal", "median": -0.2, "sd": 0.5},
            Distribution("lognormal", median=0.2, sd=0.5),
        ),
    ],
)
def test_a_negative_flexibility_is_a_fall(written, meant):
    assert RealisticRecipe.from_dict({"price_flexibility": written}).price_flexibility == meant


@pytest.mark.parametrize("name", ["unevenness", "recruitment_sd", "price_flexibility"])
def test_a_range_may_start_at_zero_where_the_setting_may_be_zero(name):
    recipe = RealisticRecipe.from_dict({name: {"distribution": "uniform", "low": 0, "high": 0.5}})
    assert getattr(recipe, name).low == pytest.approx(0)
    assert RealisticRecipe.from_dict(recipe.to_dict()) == recipe


@pytest.mark.parametrize(
    ("line", "facts"),
    [
        ("share_at_age = 80", {"name": "share_at_age", "value": 80}),
        ("share_at_age = true", {"name": "share_at_age"}),
        ("share_changed = '0.5'", {"name": "share_changed"}),
        ("persistence = nan", {"name": "persistence"}),
        ("biomass_sd = { distribution = 'fixed', value = 0.1 }", {"name": "biomass_sd"}),
        ("stock_elasticity = 1.2", {"name": "stock_elasticity"}),
        ("price_flexibility = -0.9", {"name": "price_flexibility", "value": -0.9}),
        (
            "price_flexibility = { distribution = 'uniform', low = -0.3, high = 0.1 }",
            {"place": "[price_flexibility]", "name": "low"},
        ),
        ("unevenness = { low = 0.1, high = 0.5 }", {"place": "[unevenness]"}),
        ("steepness = { high = 1.0 }", {"name": "steepness's high"}),
        ("steepness = 0.7", {"place": "[steepness]"}),
        ("max_age = { median = 1 }", {"name": "max_age's median"}),
        ("share_at_age = 0.5\nf_msy = { median = 16 }", {"name": "f_msy's median"}),
        ("format_version = 4", {"name": "format_version"}),
    ],
)
def test_a_bad_setting_is_named(write, line, facts):
    with refused("not_allowed", file="r.toml", **facts):
        read_recipe(write(f'kind = "realistic"\n{line}', "r.toml"))
