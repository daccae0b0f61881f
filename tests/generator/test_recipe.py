import numpy as np
import pytest
from helpers import refusal, refused
from scipy import stats

from fishtargets import Distribution, Recipe
from fishtargets.generator.fisheries import draw
from fishtargets.tables.recipes import read_recipe


def drawn(settings):
    return draw(Recipe.from_dict(settings), 2000, np.random.SeedSequence(1))


@pytest.mark.parametrize(
    ("settings", "reference"),
    [
        ({}, stats.uniform(800, 59_200)),
        ({"distribution": "loguniform", "low": 10, "high": 1000}, stats.loguniform(10, 1000)),
        ({"distribution": "lognormal", "median": 50, "sd": 0.5}, stats.lognorm(0.5, scale=50)),
    ],
)
def test_draws_follow_their_distribution(settings, reference):
    assert stats.kstest(drawn({"capacity": settings}).capacity, reference.cdf).pvalue > 0.001


def test_the_default_is_the_reports_fishery():
    fisheries = drawn({})
    fit = stats.linregress(np.log(fisheries.capacity), np.log(fisheries.growth))
    assert (fit.intercept, fit.slope) == pytest.approx((1.461, -0.316), rel=0.06)
    assert set(fisheries.stock_count) == set(range(3, 21))
    assert (fisheries.price.min(), fisheries.price.mean()) == pytest.approx((1, 3), abs=0.05)


def test_growth_and_net_revenue_share_can_have_distributions_of_their_own():
    fisheries = drawn(
        {
            "growth": {"distribution": "uniform", "low": 0.5, "high": 0.7},
            "net_revenue_share": {"distribution": "uniform", "low": 0.4, "high": 0.8},
        }
    )
    assert stats.kstest(fisheries.growth, stats.uniform(0.5, 0.2).cdf).pvalue > 0.001
    by_fishery = fisheries.net_revenue_share[fisheries.first_stock]
    assert stats.kstest(by_fishery, stats.uniform(0.4, 0.4).cdf).pvalue > 0.001
    assert np.array_equal(fisheries.each_stock(by_fishery), fisheries.net_revenue_share)


def test_a_recipe_survives_its_own_dictionary():
    recipe = Recipe(price=Distribution("fixed", value=4), net_revenue_share=0.6)
    assert Recipe.from_dict(recipe.to_dict()) == recipe


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_changes_only_what_it_names(write, encoding):
    recipe = read_recipe(write("[cost]\r\nhigh = 2500\r\n".encode(encoding), "r.toml"))
    assert recipe == Recipe(cost=Distribution("uniform", low=300, high=2500))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[catchabilty]\nlow = 1", refusal("not_allowed", "catchability", value="catchabilty")),
        ("[cost]\nlow = 5000", refusal("not_allowed", place="[cost]", name="high")),
        ("[cost]\nlow = -1", refusal("not_allowed", place="[cost]", name="low")),
        ("[cost]\nlow = nan", refusal("not_allowed", place="[cost]", name="low")),
        ("[cost]\nlow = '5'", refusal("not_allowed", place="[cost]", name="low")),
        (
            "[cost]\ndistribution = 'lognormal'",
            refusal("wrong_settings", "median and sd", place="[cost]"),
        ),
        (
            "[stock_count]\nhigh = 1000",
            refusal("not_allowed", "3 to 200", place="[stock_count]", name="high"),
        ),
        ("cost = 5", refusal("not_allowed", place="[cost]")),
        ("net_revenue_share = 52.5", refusal("not_allowed", name="net_revenue_share")),
        ("format_version = 2", refusal("not_allowed", "newer", name="format_version")),
        ("format_version = 3", refusal("not_allowed", "realistic", name="format_version")),
        ("[cost", refusal("unreadable")),
    ],
)
def test_faults_name_the_file_and_setting(write, text, expected):
    with expected(file="r.toml"):
        read_recipe(write(text, "r.toml"))


@pytest.mark.parametrize("low", ["3", 3.0, True])
def test_a_stock_count_takes_only_whole_numbers(low):
    with refused("not_allowed", "1 to 200", place="[stock_count]", name="low"):
        Recipe.from_dict({"stock_count": {"low": low, "high": 5}})
