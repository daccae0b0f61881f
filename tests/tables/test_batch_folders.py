"""Folders of Parquet as other programs write them count as the one file they came from."""

import numpy as np
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest
from helpers import refused

import fishtargets
from fishtargets.tables import batch_rows as split_fisheries
from fishtargets.tables.batches import Batch
from fishtargets.tables.bundles import open_bundle


def arrow(**options):
    return lambda rows, folder: ds.write_dataset(rows, folder, format="parquet", **options)


def by_thread(rows, folder, group=997):
    """As DuckDB's threads do: each file has row groups from all over the table."""
    folder.mkdir()
    groups = [rows.slice(start, group) for start in range(0, len(rows), group)]
    for thread in range(3):
        pq.write_table(pa.concat_tables(groups[thread::3]), folder / f"data_{thread}.parquet")


LAYOUTS = {
    "rows a file": arrow(max_rows_per_file=2500, max_rows_per_group=2500),
    "threads": by_thread,
    "hive": arrow(partitioning=["model", "stock_count"], partitioning_flavor="hive"),
    "values alone": arrow(partitioning=["model"]),
    "by a stock's own column": arrow(partitioning=["price"], partitioning_flavor="hive"),
}


def fisheries_in(path):
    return sorted(
        (label, *sorted(ratios))
        for solved in Batch(path)
        for label, ratios in zip(
            solved.label, np.split(solved.ratio, solved.fisheries.first_stock[1:]), strict=True
        )
    )


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.long
def test_a_folder_holds_the_fisheries_of_its_source(batch, tmp_path, layout):
    LAYOUTS[layout](pq.read_table(batch), tmp_path / "folder")
    assert fisheries_in(tmp_path / "folder") == fisheries_in(batch)
    assert not Batch(tmp_path / "folder").warnings


@pytest.mark.long
def test_a_folder_trains_as_its_source_does(batch, small_bundle, tmp_path):
    by_thread(pq.read_table(batch), tmp_path / "folder")
    fishtargets.train(tmp_path / "folder", out=tmp_path / "out")
    ours, theirs = (open_bundle(path).surrogate("fox") for path in (tmp_path / "out", small_bundle))
    for name in ("fisheries", "inputs", "ratios"):
        assert np.array_equal(getattr(ours.fitting, name), getattr(theirs.fitting, name))
    assert ours.fitting.moments == pytest.approx(theirs.fitting.moments)


def test_separate_runs_that_reuse_labels_and_costs_stay_separate(batch, tmp_path):
    rows = pq.read_table(batch).to_pandas().assign(cost=500.0)
    for run in (0, 1):
        own = rows[rows.fishery % 2 == run]
        own.assign(fishery=own.fishery // 2).to_parquet(tmp_path / f"run{run}.parquet")
    assert len(fisheries_in(tmp_path)) == 3000


def test_a_fishery_given_twice_in_a_file_is_refused(batch, tmp_path):
    rows = pq.read_table(batch).replace_schema_metadata()
    pq.write_table(pa.concat_tables([rows, rows]), tmp_path / "twice.parquet")
    with refused("repeated", column="fishery"):
        fisheries_in(tmp_path)


@pytest.mark.long
def test_where_can_choose_partitions(batch, tmp_path):
    rows = pq.read_table(batch)
    LAYOUTS["hive"](rows, tmp_path / "folder")
    scores = fishtargets.train(tmp_path / "folder", where="stock_count=7", out=tmp_path / "out")
    sevens = rows.to_pandas().query("stock_count == 7").fishery.nunique()
    assert 0.7 * sevens < scores.fitted_fisheries[0] < 0.9 * sevens


def test_too_many_split_rows_are_refused(batch, tmp_path, monkeypatch):
    monkeypatch.setattr(split_fisheries, "MOST_SPLIT_ROWS", 1000)
    LAYOUTS["by a stock's own column"](pq.read_table(batch), tmp_path / "folder")
    with refused("not_sorted"):
        fisheries_in(tmp_path / "folder")
