import numpy as np
import pandas as pd
import pytest
from helpers import refused

import fishtargets
from fishtargets.tables import batches
from fishtargets.tables.bundles import open_bundle


@pytest.mark.long
def test_scores_rank_the_methods_and_the_bundle_is_reproducible(batch, small_bundle, tmp_path):
    scores = fishtargets.train([batch], out=tmp_path / "again").set_index("method")
    assert scores.r2["network"] > scores.r2["share_trees"] > 0.75 > scores.r2["default"]
    assert 0.87 < scores.coverage["network"] < 0.93
    assert 0 < scores.profit_lost["network"] < scores.profit_lost["default"]
    assert (tmp_path / "again").read_bytes() == small_bundle.read_bytes()


@pytest.mark.long
def test_fisheries_that_span_blocks_stay_whole(batch, small_bundle, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_BLOCK_ROWS", 1777)
    fishtargets.train(batch, out=tmp_path / "b")
    ours, whole = (open_bundle(p).surrogate("fox").fitting for p in (tmp_path / "b", small_bundle))
    assert np.array_equal(ours.inputs, whole.inputs)
    assert np.allclose(ours.moments, whole.moments)


def test_a_missing_model_is_named(small_bundle):
    with refused("model_not_held", model="schaefer", held="fox"):
        fishtargets.lookup(model="schaefer", bundle=small_bundle)


@pytest.mark.long
def test_a_recipe_with_fixed_inputs_trains_and_flags_unseen_levels(tmp_path):
    fixed = {"distribution": "fixed", "value": 500}
    recipe = fishtargets.Recipe.from_dict({"cost": fixed, "stock_count": {"low": 4, "high": 4}})
    fishtargets.simulate(fisheries=1000, seed=1, out=tmp_path / "b", recipe=recipe)
    fishtargets.train(tmp_path / "b", out=tmp_path / "f")
    assert not fishtargets.lookup(cost=500.0, bundle=tmp_path / "f").warnings
    unseen = fishtargets.lookup(cost="high", bundle=tmp_path / "f")
    assert (unseen.thin, unseen.training_stocks) == (True, 0)


@pytest.mark.parametrize(
    ("spoil", "refusal"),
    [
        (lambda rows: rows.drop(columns="ratio"), refused("missing_column", "ratio")),
        (
            lambda rows: rows.assign(growth=rows.growth.mask(rows.index == 4)),
            refused("not_allowed", rows=[5], column="growth"),
        ),
        (
            lambda rows: rows.assign(ratio=rows.ratio * 2),
            refused("not_allowed", "2.72", column="ratio"),
        ),
        (
            lambda rows: rows.assign(model="pella"),
            refused("not_allowed", "fox", "schaefer", value="pella"),
        ),
        (lambda rows: rows.sample(frac=1, random_state=1), refused("not_sorted", column="fishery")),
        (lambda rows: rows.head(200), refused("too_few_fisheries", "100", model="fox")),
        (lambda rows: rows.head(0), refused("no_rows")),
    ],
)
def test_a_bad_batch_is_named_and_nothing_is_written(batch, tmp_path, spoil, refusal):
    spoil(pd.read_parquet(batch)).to_parquet(tmp_path / "bad.parquet")
    with refusal:
        fishtargets.train(tmp_path / "bad.parquet", out=tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.parquet"]


def test_a_flipped_byte_is_noticed(batch, write, tmp_path):
    content = bytearray(batch.read_bytes())
    content[len(content) // 4] ^= 1
    with refused("damaged"):
        fishtargets.train(write(content, "b.parquet"), out=tmp_path / "out")


def test_a_batch_is_neither_counted_twice_nor_overwritten(batch, tmp_path):
    with refused("batches_overlap", "seed 11"):
        fishtargets.train([batch, batch], out=tmp_path / "out")
    with refused("cannot_write", file=batch.name):
        fishtargets.train(batch, out=batch)
