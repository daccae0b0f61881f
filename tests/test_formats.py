"""Files saved by every release must open in all later ones. Never remake tests/fixtures/."""

import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from helpers import long

import fishtargets
from fishtargets.generator.recipe import REALISTIC_FORMAT
from fishtargets.surrogates.storage import FORMATS
from fishtargets.tables.batch_writing import BATCH_FORMAT, REALISTIC_BATCH_FORMAT

FIXTURES = Path(__file__).with_name("fixtures")


def test_every_format_has_saved_files():
    newest = max(*FORMATS, BATCH_FORMAT, REALISTIC_BATCH_FORMAT, REALISTIC_FORMAT)
    assert {path.name for path in FIXTURES.glob("format-*")} == {
        f"format-{n + 1}" for n in range(newest)
    }


@pytest.mark.parametrize("version", [2, *long(3)])
def test_realistic_files_open_and_give_what_they_gave(tmp_path, version):
    folder = FIXTURES / f"format-{version}"
    saved, recipe = json.loads((folder / "expected.json").read_text()), folder / "recipe.toml"
    answer = fishtargets.lookup(**saved["inputs"], bundle=folder / "saved.bundle")
    assert (answer.ratio_mean, answer.rule_ratio) == pytest.approx(saved["ratios"])
    scores = fishtargets.train(
        fisheries=200, seed=2, recipe=recipe, update=folder / "saved.bundle", out=tmp_path / "more"
    )
    assert scores.fitted_fisheries[0] > saved["fitted_fisheries"]
    first, second = fishtargets.info(tmp_path / "more")["batches"]
    assert first["recipe"] == second["recipe"]


@pytest.mark.long
def test_a_format_3_batch_trains_as_it_did(tmp_path):
    folder = FIXTURES / "format-3"
    saved = json.loads((folder / "expected.json").read_text())
    scores = fishtargets.train(folder / "batch.parquet", out=tmp_path / "retrained")
    assert scores.fitted_fisheries[0] == saved["fitted_fisheries"]
    answer = fishtargets.lookup(**saved["inputs"], bundle=tmp_path / "retrained")
    assert (answer.ratio_mean, answer.rule_ratio) == pytest.approx(saved["ratios"])


def assert_gives_what_format_1_gave(bundle):
    saved = json.loads((FIXTURES / "format-1" / "expected.json").read_text())
    answer = fishtargets.lookup(**saved["inputs"], bundle=bundle)
    assert (answer.ratio_mean, answer.rule_ratio) == pytest.approx(saved["ratios"])
    assert fishtargets.info(bundle)["batches"][0]["seed"] == 1


def test_format_1_files_open_and_give_what_they_gave(tmp_path):
    assert_gives_what_format_1_gave(FIXTURES / "format-1" / "saved.bundle")
    fishtargets.train(FIXTURES / "format-1" / "batch.parquet", out=tmp_path / "retrained")
    assert_gives_what_format_1_gave(tmp_path / "retrained")


@pytest.mark.long
def test_a_format_1_recipe_adds_to_a_format_1_bundle(tmp_path):
    folder = FIXTURES / "format-1"
    saved = json.loads((folder / "expected.json").read_text())
    fishtargets.simulate(
        fisheries=200, seed=2, recipe=folder / "recipe.toml", out=tmp_path / "more"
    )
    scores = fishtargets.train(
        tmp_path / "more", update=folder / "saved.bundle", out=tmp_path / "updated"
    )
    assert scores.fitted_fisheries[0] > saved["fitted_fisheries"]
    assert not scores.attrs["warnings"]


def test_a_newer_batch_is_refused(tmp_path):
    table = pq.read_table(FIXTURES / "format-1" / "batch.parquet")
    pq.write_table(
        table.replace_schema_metadata({"fishtargets": '{"format_version": 99}'}), tmp_path / "b"
    )
    with pytest.raises(fishtargets.InputError) as caught:
        fishtargets.train(tmp_path / "b", out=tmp_path / "out")
    assert caught.value.codes == ["newer_format"]
