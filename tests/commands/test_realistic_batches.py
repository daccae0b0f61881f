"""Batches of realistic fisheries."""

import json
import re
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from helpers import refusal, refused, says, short_parts

from fishtargets import RealisticRecipe, StockCount, compare, info, simulate, train
from fishtargets.generator.realistic import COLUMNS
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.recipes import chosen_recipe

ROOT = Path(__file__).parents[2]
FORMAT_2 = ROOT / "tests" / "fixtures" / "format-2"
RUN = {"fisheries": 1000, "seed": 21, "recipe": "realistic"}


@pytest.fixture(scope="module")
def living(tmp_path_factory):
    return Path(simulate(**RUN, out=tmp_path_factory.mktemp("living") / "living.parquet").path)


@pytest.fixture(scope="module")
def trained(living):
    return train(living, out=living.with_name("own.bundle")), living.with_name("own.bundle")


def fitted(bundle):
    return open_bundle(bundle).surrogate("fox").fitting.fisheries[0]


def assert_same_learning(first, second):
    """Sums are taken in another order, so may differ in their last digits."""
    one, other = (open_bundle(path).surrogate("fox") for path in (first, second))
    assert one.levels == other.levels
    for part in ("fitting", "sizing"):
        for name in (each.name for each in fields(one.fitting)):
            counts = [getattr(getattr(each, part), name) for each in (one, other)]
            np.testing.assert_allclose(*counts, rtol=1e-12, err_msg=name)
    for node, table in one.network.tables.items():
        assert np.array_equal(table, other.network.tables[node]), node

    def trees(own):
        every = filter(None, (own.tree, own.effort_tree, *own.share_trees))
        text = json.dumps([tree.to_dict(own.structure.cell_inputs) for tree in every])
        return json.loads(text, parse_float=lambda digits: round(float(digits), 7))

    assert trees(one) == trees(other)


def test_the_columns_are_as_documented_and_in_that_order(living):
    table, manual = pq.read_table(living), (ROOT / "docs" / "formats.md").read_text("utf-8")
    assert table.column_names == ["fishery", "model", *COLUMNS, "stock_count", "profitable"]
    section = manual.partition("### Realistic batches")[2].partition("\n## ")[0]
    cells = "".join(re.findall(r"^\|[^|]*", section, re.MULTILINE))
    assert re.findall(r"`(\w+)`", cells) == table.column_names
    made = json.loads(table.schema.metadata[b"fishtargets"])
    assert made["format_version"] == 3
    assert made["recipe"] == chosen_recipe("realistic").to_dict()


@pytest.mark.long
def test_a_batch_trains_as_its_draws_do(trained, tmp_path):
    scores = train(**RUN, out=tmp_path / "direct")
    pd.testing.assert_frame_equal(scores, trained[0], rtol=1e-5)
    assert_same_learning(tmp_path / "direct", trained[1])
    with refused("batches_overlap", "seed 21"):
        train(**RUN, update=trained[1], out=tmp_path / "twice")


@pytest.mark.long
def test_an_update_equals_training_on_both_batches(living, trained, tmp_path):
    cheap = RealisticRecipe.from_dict({"current_cost_share": {"low": 0.05}})
    more = simulate(fisheries=500, seed=22, recipe=cheap, out=tmp_path / "more").path
    train(more, update=trained[1], out=tmp_path / "updated")
    train([living, more], out=tmp_path / "both")
    assert_same_learning(tmp_path / "updated", tmp_path / "both")
    assert open_bundle(tmp_path / "both").levels.ranges["current_cost_share"] == (0.05, 1.1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("recipe", "bundle"),
    [("realistic", FORMAT_2 / "saved.bundle"), (FORMAT_2 / "recipe.toml", "realistic")],
    ids=["into format 2", "from format 2"],
)
def test_a_batch_adds_to_a_bundle_of_another_format(recipe, bundle, tmp_path):
    run = {"fisheries": 300, "seed": 23, "recipe": recipe}
    train(simulate(**run, out=tmp_path / "batch").path, update=bundle, out=tmp_path / "updated")
    train(**run, update=bundle, out=tmp_path / "direct")
    assert_same_learning(tmp_path / "updated", tmp_path / "direct")
    assert open_bundle(tmp_path / "updated").structure is open_bundle(bundle).structure
    assert fitted(tmp_path / "updated") > fitted(bundle) + 200
    assert info(tmp_path / "updated")["batches"][-1]["seed"] == 23


@pytest.mark.long
@short_parts()
def test_workers_and_an_interruption_change_no_byte(tmp_path):
    recipe = replace(chosen_recipe("realistic"), stock_count=StockCount(1, 2))
    run = {"fisheries": 22_000, "seed": 1, "recipe": recipe}

    def stop(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(**run, out=tmp_path / "resumed", progress=stop)
    assert simulate(**run, out=tmp_path / "resumed").resumed == 20_000
    simulate(**run, out=tmp_path / "shared", workers=2)
    one, other = (
        [part.read_bytes() for part in sorted((tmp_path / name).iterdir())]
        for name in ("resumed", "shared")
    )
    assert len(one) == 2
    assert one == other
    train(tmp_path / "shared", out=tmp_path / "from_batch", workers=2)
    train(**run, out=tmp_path / "direct")
    assert_same_learning(tmp_path / "from_batch", tmp_path / "direct")


@pytest.mark.long
def test_rows_can_be_chosen(living, trained, tmp_path):
    train(living, where="at_age=1", out=tmp_path / "aged")
    assert fitted(tmp_path / "aged") / fitted(trained[1]) == pytest.approx(0.8, abs=0.05)


@pytest.mark.long
@pytest.mark.parametrize("other", ["realistic", FORMAT_2 / "saved.bundle"], ids=["shipped", "old"])
def test_realistic_bundles_are_scored_on_a_batch(living, trained, other):
    found = compare(trained[1], other, batch=living, model="fox")
    network = found.scores[found.scores.method == "network"]
    assert list(network.bundle) == [str(trained[1]), open_bundle(other).name]
    profitable = pd.read_parquet(living).query("profitable").fishery.nunique()
    assert set(network.scored_fisheries) == {profitable}
    assert network.profit_lost.between(0, 1).all()
    assert any(says(each, "scored_on_training_data", "own.bundle") for each in found.warnings)


def test_the_two_kinds_of_fishery_do_not_mix(living, batch, tmp_path):
    with refused("networks_differ", batches=[living.name, Path(batch).name]):
        train([batch, living], out=tmp_path / "out")
    for own, bundle in ((living, "shipped"), (batch, "realistic")):
        with refused("networks_differ", bundles=[open_bundle(bundle).name]):
            train(own, update=bundle, out=tmp_path / "out")
        with refused("networks_differ", bundles=[open_bundle(bundle).name]):
            compare(bundle, bundle, batch=own)


def with_cell(name, value, kind=1):
    """In the second row of the first fishery of that kind with several stocks."""

    def edit(table):
        rows = table.to_pandas().query(f"at_age == {kind} and stock_count > 1").index
        values = table[name].to_pylist()
        values[rows[1]] = value
        return table.set_column(table.column_names.index(name), name, pa.array(values))

    return edit, refusal("not_allowed", column=name)


def described(**changes):
    def edit(table):
        made = json.loads(table.schema.metadata[b"fishtargets"]) | changes
        return table.replace_schema_metadata({"fishtargets": json.dumps(made)})

    return edit


EDITS = {
    "no column": (lambda table: table.drop_columns("spr"), refusal("missing_column", "spr")),
    "NaN": with_cell("status", np.nan),
    "null": with_cell("effort", None),
    "infinite": with_cell("f_ratio", np.inf),
    "negative": with_cell("ratio", -1.0),
    "no life history": with_cell("m_over_k", np.nan),
    "no shape": with_cell("shape", np.nan, kind=0),
    "no age": with_cell("max_age", 0.0),
    "two kinds": with_cell("at_age", 0.0),
    "percentage": with_cell("depletion", 45.0),
    "shuffled": (lambda table: table.sort_by("price"), refusal("not_sorted")),
    "no description": (lambda table: table.replace_schema_metadata(), refusal("damaged")),
    "no recipe": (described(recipe=None), refusal("damaged")),
    "bad recipe": (described(recipe={"shape_sd": 5}), refusal("not_allowed", name="shape_sd")),
}


@pytest.mark.parametrize(("edit", "expected"), EDITS.values(), ids=EDITS)
def test_an_edited_batch_is_refused(living, tmp_path, edit, expected):
    pq.write_table(edit(pq.read_table(living)), tmp_path / "edited.parquet")
    with expected(file="edited.parquet"):
        train(tmp_path / "edited.parquet", out=tmp_path / "out")


def test_a_damaged_batch_is_refused(living, tmp_path):
    content = bytearray(living.read_bytes())
    content[len(content) // 2] ^= 0xFF
    (tmp_path / "damaged.parquet").write_bytes(content)
    with refused("damaged", file="damaged.parquet"):
        train(tmp_path / "damaged.parquet", out=tmp_path / "out")
