import numpy as np
import pandas as pd
import pytest
from helpers import refused

import fishtargets


@pytest.mark.parametrize("model", ["fox", "schaefer"])
def test_a_batch_obeys_the_reports_equations(tmp_path, model):
    made = fishtargets.simulate(fisheries=1500, seed=2, out=tmp_path / "b", model=model)
    rows = pd.read_parquet(tmp_path / "b")
    pressure = rows.catchability * rows.effort / rows.growth
    depletion = np.exp(-pressure) if model == "fox" else (1 - pressure).clip(lower=0)
    revenue = rows.price * rows.catchability * rows.capacity * rows.effort * depletion
    total = revenue.groupby(rows.fishery).transform("sum")
    assert np.allclose(rows.ratio, depletion * (np.e if model == "fox" else 2))
    assert np.allclose(rows.profit, rows.net_revenue_share * total - rows.cost * rows.effort)
    assert np.allclose(rows.revenue_share[rows.profitable], (revenue / total)[rows.profitable])

    traits = rows.groupby("fishery")[["growth", "catchability", "capacity"]]
    variation = (traits.std() / traits.mean()).prod(axis=1) ** (1 / 3)
    assert np.allclose(rows.groupby("fishery").dissimilarity.first(), variation)

    idle = rows[~rows.profitable]
    assert idle.fishery.nunique() == made.unprofitable > 0
    assert (idle.effort == 0).all()
    assert (set(rows.model), len(rows)) == ({model}, made.stocks)


@pytest.mark.long
def test_the_seed_alone_decides_the_batch(tmp_path):
    recipe = fishtargets.Recipe(stock_count=fishtargets.StockCount(2, 3))

    def batch(seed, fisheries):
        fishtargets.simulate(fisheries=fisheries, seed=seed, out=tmp_path / "b", recipe=recipe)
        return pd.read_parquet(tmp_path / "b")

    start, first = batch(1, 100), batch(1, 125_000)
    assert first.growth.is_unique
    assert list(first.fishery.unique()) == list(range(125_000))
    assert not set(first.growth) & set(batch(2, 45_000).growth)
    pd.testing.assert_frame_equal(start, first.head(len(start)))
    assert [path.name for path in tmp_path.iterdir()] == ["b"]


def test_a_folder_of_other_files_is_never_replaced(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    with refused("cannot_write", file=tmp_path.name):
        fishtargets.simulate(fisheries=10, seed=1, out=tmp_path)


@pytest.mark.parametrize("whole_folder", [False, True])
def test_a_table_that_is_no_batch_is_never_replaced(tmp_path, whole_folder):
    runs, path = pd.DataFrame({"strategy": ["mine"]}), tmp_path / "part-00000.parquet"
    runs.to_parquet(path)
    out = tmp_path if whole_folder else path
    with refused("cannot_write", file=out.name):
        fishtargets.simulate(fisheries=10, seed=1, out=out)
    assert pd.read_parquet(path).equals(runs)


def test_an_interrupted_run_leaves_the_old_file(tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    out = tmp_path / "b.parquet"
    out.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fishtargets.simulate(fisheries=10, seed=1, out=out, progress=interrupt)
    assert [(p.name, p.read_text()) for p in tmp_path.glob("[!.]*")] == [("b.parquet", "old")]
    # Other settings must not pick up that run's work.
    assert fishtargets.simulate(fisheries=10, seed=2, out=out).resumed == 0
    assert list(tmp_path.iterdir()) == [out]
