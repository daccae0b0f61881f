"""Training with no batch on disk."""

import numpy as np
import pandas as pd
import pytest
from helpers import long, refused, short_parts

import fishtargets
from fishtargets import Distribution, train
from fishtargets.parallel.workers import Workers
from fishtargets.surrogates import passes, training
from fishtargets.tables.bundles import open_bundle

FEW = fishtargets.StockCount(1, 2)


@pytest.mark.long
def test_it_learns_what_simulate_and_then_train_would(batch, small_bundle, tmp_path):
    scores = train(fisheries=3000, seed=11, out=tmp_path / "direct")
    pd.testing.assert_frame_equal(scores, train(batch, out=tmp_path / "again"), rtol=1e-6)
    direct, from_batch = open_bundle(tmp_path / "direct"), open_bundle(small_bundle)
    assert direct.levels == from_batch.levels
    for node, table in direct.surrogate("fox").network.tables.items():
        assert np.array_equal(table, from_batch.surrogate("fox").network.tables[node])
    with refused("batches_overlap", "seed 11"):
        train(fisheries=500, seed=11, update=small_bundle, out=tmp_path / "twice")


@pytest.mark.long
@short_parts()
def test_workers_and_an_interruption_change_no_byte(tmp_path, monkeypatch):
    recipe = fishtargets.RealisticRecipe(stock_count=FEW)
    run, steps = {"fisheries": 46_000, "seed": 1, "recipe": recipe}, []
    monkeypatch.setattr(passes, "SAVE_EVERY_SECONDS", 0)

    def stop_once(stage, *_):
        steps.append(stage)
        if len(steps) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        train(**run, out=tmp_path / "resumed", progress=stop_once)
    train(**run, out=tmp_path / "resumed", progress=stop_once)
    assert steps.count("counting") == 4, "three tasks, each done once, and the end"
    train(**run, out=tmp_path / "shared", workers=2)
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "shared").read_bytes()


@pytest.mark.long
def test_a_long_runs_first_fisheries_stand_for_all_in_its_levels(tmp_path, monkeypatch):
    monkeypatch.setattr(passes, "MOST_FOR_LEVELS", 20_000)
    recipe = fishtargets.Recipe(stock_count=fishtargets.StockCount(3, 3))
    scores = train(fisheries=60_000, seed=1, recipe=recipe, out=tmp_path / "long")
    assert scores.fitted_fisheries[0] > 20_000, "those past the first are counted too"
    assert open_bundle(tmp_path / "long").histograms[0].sum() == 180_000


@pytest.mark.parametrize(
    "price",
    [Distribution("poisson", mean=2, shift=1), *long(Distribution("uniform", low=1, high=400))],
)
def test_keeping_draws_saves_drawing_again_and_changes_no_byte(tmp_path, monkeypatch, price):
    run = {"fisheries": 2000, "seed": 1, "recipe": fishtargets.Recipe(price=price)}
    solved, simulate = [], passes.simulate_chunk
    monkeypatch.setattr(passes, "simulate_chunk", lambda *a: solved.append(a) or simulate(*a))
    train(**run, out=tmp_path / "kept")
    assert not solved
    monkeypatch.setattr(passes, "_MOST_KEPT_STOCKS", 0)
    train(**run, out=tmp_path / "redrawn")
    assert len(solved) == 2, "for counting and for scoring"
    assert (tmp_path / "kept").read_bytes() == (tmp_path / "redrawn").read_bytes()


@pytest.mark.long
@pytest.mark.parametrize(
    "recipe", [fishtargets.Recipe(), fishtargets.RealisticRecipe(stock_count=FEW)]
)
def test_fitting_in_another_process_changes_no_byte(tmp_path, monkeypatch, recipe):
    run = {"fisheries": 2000, "seed": 1, "recipe": recipe}
    train(**run, out=tmp_path / "here")
    monkeypatch.setattr(training, "_LONG_RUN_STOCKS", 0)
    monkeypatch.setattr(Workers, "leaves_a_core", lambda _: True)
    monkeypatch.delattr(training, "grow_tree")  # So this process cannot fit.
    train(**run, out=tmp_path / "there")
    assert (tmp_path / "here").read_bytes() == (tmp_path / "there").read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("train", "at least one batch, or else fisheries"),
        ("train --fisheries 500", "seed must be"),
        ("train --fisheries 5 --seed 1", "fisheries must be"),
        ("train b.parquet --seed 1", "go with fisheries"),
        ("train --fisheries 500 --seed 1 --update realistic", "holds the realistic network"),
    ],
)
def test_slips_are_explained(run, words, message):
    assert message in run(*words.split(), "--out", "x", code=2).stderr
