import numpy as np
import pandas as pd
import pytest
from helpers import fresh, refused

import fishtargets
from fishtargets import train
from fishtargets.tables import batches
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.recipes import read_recipe

FOREIGN = [
    "fishery",
    "growth",
    "capacity",
    "catchability",
    "price",
    "cost",
    "revenue_share",
    "ratio",
]


def simulated(path, seed, **options):
    fishtargets.simulate(fisheries=2000, seed=seed, out=path, **options)
    return path


@pytest.mark.long
def test_an_update_equals_training_on_all_at_once_with_those_edges(batch, small_bundle, tmp_path):
    more = [simulated(tmp_path / "a", 12), simulated(tmp_path / "b", 12, model="schaefer")]
    train(more[0], update=small_bundle, out=tmp_path / "updated")
    assert not train(more[1], update=tmp_path / "updated", out=tmp_path / "updated").attrs[
        "warnings"
    ]
    train([batch, *more], edges=small_bundle, out=tmp_path / "at once")
    updated, at_once = open_bundle(tmp_path / "updated"), open_bundle(tmp_path / "at once")
    assert updated.levels == at_once.levels
    assert updated.levels.edges == open_bundle(small_bundle).levels.edges
    assert updated.batches == at_once.batches
    assert np.array_equal(updated.histograms, at_once.histograms)
    for model in ("fox", "schaefer"):
        ours, theirs = updated.surrogate(model), at_once.surrogate(model)
        for node, table in ours.network.tables.items():
            assert np.array_equal(table, theirs.network.tables[node])
        rules = [fishtargets.rules_of_thumb(model=model, bundle=b.name) for b in (updated, at_once)]
        pd.testing.assert_frame_equal(*rules, rtol=1e-12)


def test_repeats_and_overlaps_are_named(batch, small_bundle, tmp_path):
    pd.read_parquet(batch).head(3000).to_csv(tmp_path / "copy.csv", index=False)
    for repeat, *named in (
        (simulated(tmp_path / "shorter", 11), "seed 11"),
        (tmp_path / "copy.csv",),
    ):
        both = ["fox.parquet (already in the bundle)", repeat.name]
        with refused("batches_overlap", *named, batches=both):
            train(repeat, update=small_bundle, out=tmp_path / "out")


@pytest.mark.long
def test_a_batch_far_outside_the_edges_is_named(small_bundle, tmp_path):
    costly = simulated(tmp_path / "trawl", 1, recipe=fishtargets.recipe(example="high-cost-trawl"))
    (warning,) = train(costly, update=small_bundle, out=tmp_path / "out").attrs["warnings"]
    assert warning.code == "batch_far_from_levels"
    assert (warning.facts["batch"], warning.facts["input"]) == ("trawl", "cost")


@pytest.mark.parametrize("form", ["csv", "parquet", "european csv", "streamed csv"])
@pytest.mark.long
def test_another_simulators_ratio_is_used_as_given(batch, tmp_path, monkeypatch, form):
    rows = pd.read_parquet(batch)[FOREIGN].head(12_000)
    rows = rows.assign(
        fishery="run " + rows.fishery.astype(str), ratio=np.where(rows.price > 3, 2.0, 0.7)
    )
    rows = rows.rename(columns={"growth": "r", "revenue_share": "Revenue Share"})
    path = tmp_path / f"theirs.{form.split()[-1]}"
    if form == "parquet":
        rows.to_parquet(path)
    else:
        rows.to_csv(
            path, index=False, **({"sep": ";", "decimal": ","} if "european" in form else {})
        )
    if "streamed" in form:
        monkeypatch.setattr(batches, "_SMALL_TEXT_BYTES", 10)
    with refused("missing_column", column="model"):
        train(path, out=tmp_path / "out")
    scores = train(path, out=tmp_path / "out", model="fox")
    assert scores.profit_lost.isna().all()
    assert fishtargets.lookup(bundle=tmp_path / "out").ratio_mean == pytest.approx(
        rows.ratio.mean(), abs=0.03
    )
    assert scores.r2[0] < 0.5, "their ratio depends on price alone, which no cell holds"


@pytest.mark.long
def test_labels_with_a_decimal_point_hold_out_the_same_fisheries(batch, tmp_path):
    rows, scores = pd.read_parquet(batch).head(3000), []
    for kind in (int, float):
        rows.astype({"fishery": kind}).to_csv(tmp_path / "b.csv", index=False)
        scores.append(train(tmp_path / "b.csv", out=tmp_path / "out"))
    pd.testing.assert_frame_equal(*scores)


def test_columns_on_the_wrong_scale_are_pointed_out(batch, tmp_path):
    rows = pd.read_parquet(batch)
    rows.assign(ratio=rows.ratio / np.e * 0.99, revenue_share=rows.revenue_share / 100).to_parquet(
        tmp_path / "b"
    )
    ratio, shares = train(tmp_path / "b", out=tmp_path / "out").attrs["warnings"]
    assert (ratio.code, shares.code) == ("ratios_look_like_depletions", "shares_do_not_sum")
    assert shares.facts["total"] == pytest.approx(0.01)


def test_a_fault_in_a_text_batch_has_the_row_that_the_user_sees(batch, tmp_path, monkeypatch):
    rows = pd.read_parquet(batch).head(500)
    rows.assign(ratio=rows.ratio.mask(rows.index == 300)).to_csv(tmp_path / "b.csv", index=False)
    for size in (10**7, 10):
        monkeypatch.setattr(batches, "_SMALL_TEXT_BYTES", size)
        with refused("not_allowed", rows=[302], column="ratio"):
            train(tmp_path / "b.csv", out=tmp_path / "out")


def test_compare_gives_the_lookups_differences_and_scores(batch, small_bundle):
    found = fishtargets.compare(small_bundle, batch=batch)
    top = found.differences.iloc[0]
    levels = top[["growth", "catchability", "capacity", "cost", "revenue_share"]].to_dict()
    means = [fishtargets.lookup(**levels, bundle=b).ratio_mean for b in (small_bundle, None)]
    assert top.change == pytest.approx(means[0] - means[1])
    assert found.differences.change[~found.differences.thin].abs().is_monotonic_decreasing
    flattered = [each.facts for each in found.warnings if each.code == "scored_on_training_data"]
    assert flattered == [{"bundle": str(small_bundle)}]

    rows = pd.read_parquet(batch).query("profitable")
    sheet = rows[FOREIGN[1:7]].drop(columns="price").assign(stock=rows.index)
    errors = fishtargets.advise(sheet).stocks.ratio_mean.to_numpy() - rows.ratio
    shipped = found.scores.query("bundle == 'generic.bundle' and method == 'network'")
    assert shipped.rmse.item() == pytest.approx(np.sqrt(np.mean(errors**2)))


@pytest.mark.long
def test_info_gives_what_is_needed_to_make_the_bundle_again(small_bundle, tmp_path):
    (made,) = fishtargets.info(small_bundle)["batches"]
    recipe = fishtargets.Recipe.from_dict(made["recipe"])
    again = tmp_path / made["name"]
    fishtargets.simulate(fisheries=made["fisheries"], seed=made["seed"], recipe=recipe, out=again)
    train(again, out=tmp_path / "again")
    assert (
        fishtargets.info(tmp_path / "again")["digest"] == fishtargets.info(small_bundle)["digest"]
    )


def median_cost_share(recipe):
    solved = fresh(recipe=recipe)
    costs = solved.fisheries.cost * solved.effort
    return np.median(costs / (costs + solved.profit))


def test_the_trawl_example_is_as_costly_as_it_says():
    assert median_cost_share(fishtargets.recipe(example="high-cost-trawl")) == pytest.approx(
        0.7, abs=0.04
    )
    assert len(fresh(recipe=fishtargets.recipe(example="small-scale")).label) > 1500


def test_a_narrowed_recipe_covers_the_sheet_and_has_its_cost_share(tmp_path):
    sheet = {
        "stock": list("abcd"),
        "growth": [0.3, 0.4, 0.6, None],
        "catchability": [1e-6, 4e-6, 2e-6, 9e-6],
    }
    with refused("mixed_units"):
        fishtargets.recipe(around=sheet)
    recipe = fishtargets.recipe(around=sheet, optimum_cost_share=0.55, out=tmp_path / "r.toml")
    assert read_recipe(tmp_path / "r.toml") == recipe
    assert 0.2 < recipe.growth.low < 0.3
    assert 9e-6 < recipe.catchability.high < 2e-5
    assert recipe.capacity == fishtargets.Recipe().capacity
    assert median_cost_share(recipe) == pytest.approx(0.55, abs=0.02)
