import numpy as np
import pytest
from helpers import realistic, refused

from fishtargets import RealisticRecipe
from fishtargets.assessment import real_stocks
from fishtargets.generator.realistic import simulate_realistic
from fishtargets.model.growth import FOX
from fishtargets.tables.recipes import read_recipe, recipe_text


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
        shape, pressure, earning = solved.shape[own], solved.pressure[own], solved.earning[own]
        cost, today = solved.fisheries.cost[at], settled(shape, pressure)
        profit = efforts * (settled(shape, np.outer(efforts, pressure)) @ earning - cost)
        assert solved.profit[at] >= profit.max() * (1 - 1e-9)
        assert solved.profit[at] == pytest.approx(profit.max(), rel=1e-3)

        shares, f_fmsy = earning * today, pressure * shape
        assert shares.sum() == pytest.approx(1)
        assert solved.fishery_depletion[at] == pytest.approx(shares @ today)
        assert solved.relative_pressure[own] == pytest.approx(f_fmsy / (shares @ f_fmsy))
        best = settled(shape, pressure * solved.effort[at])
        assert solved.ratio[own] == pytest.approx(best / shape ** (1 / (1 - shape)), abs=1e-6)
        assert solved.optimum_cost_share[at] == pytest.approx(cost / (earning @ best))


def test_the_draws_are_as_the_recipe_says():
    solved = simulate_realistic(RealisticRecipe(), FOX, 3000, 1, 0)
    drawn = solved.fisheries
    assert set(drawn.stock_count) == set(range(1, 21))
    assert (drawn.cost.min(), drawn.cost.max()) == pytest.approx((0.2, 1.1), abs=0.01)
    assert np.median(drawn.growth) == pytest.approx(real_stocks.TYPICAL_F_MSY, rel=0.03)
    assert abs(np.corrcoef(np.log(drawn.growth), np.log(drawn.capacity))[0, 1]) < 0.02
    assert (solved.ratio[drawn.each_stock(drawn.stock_count == 1)] > 1).all()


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
