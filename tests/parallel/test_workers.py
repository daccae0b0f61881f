"""Any number of workers, a cluster, and a run that is killed all give the same bytes."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client
from helpers import random_tables, refused, short_parts

import fishtargets
from fishtargets.generator.fisheries import CHUNK
from fishtargets.surrogates import passes

RUN = {"fisheries": 23 * CHUNK // 2, "seed": 4}
# Runs a command, and is killed with no chance to tidy up at the third step of a stage.
KILLED = """
import os, signal, sys
sys.path.insert(0, {tests!r})
import fishtargets
from fishtargets.surrogates import passes
from helpers import short_parts

steps = []

def progress(stage, *_):
    steps.append(stage)
    if steps.count({stage!r}) == 3:
        os.kill(os.getpid(), signal.SIGKILL)

passes.SAVE_EVERY_SECONDS = 0
with short_parts():
    fishtargets.{call}
"""


@pytest.fixture(scope="module", autouse=True)
def _twelve_parts():
    with short_parts():
        yield


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """A batch of twelve parts, made by one worker and never disturbed."""
    folder = tmp_path_factory.mktemp("plain")
    (folder / "recipe.toml").write_text("stock_count = { low = 2, high = 2 }")
    fishtargets.simulate(**RUN, recipe=folder / "recipe.toml", out=folder / "batch")
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def plain(simulated):
    """That batch, with its bundle beside it."""
    fishtargets.train(simulated / "batch", out=simulated / "bundle")
    return simulated


def assert_same(folder, plain):
    assert sorted(path.name for path in folder.iterdir()) == ["batch", "bundle"]
    for path in (plain / "bundle", *(plain / "batch").iterdir()):
        assert (folder / path.relative_to(plain)).read_bytes() == path.read_bytes(), path.name
    shutil.rmtree(folder / "batch")


def killing(victims):
    """A progress callback that kills a worker in simulating, and another in counting."""
    stages = ["simulating", "counting"]

    def progress(stage, done, total):
        if stage in stages:
            assert done < total
            stages.remove(stage)
            victims().kill()

    progress.stages = stages
    return progress


@pytest.mark.long
def test_killed_local_workers_lose_nothing(plain, tmp_path):
    def worker():
        children = psutil.Process().children()
        return next(
            c for c in children if c.status() != "zombie" and "popen_loky" in " ".join(c.cmdline())
        )

    options = {"workers": 2, "progress": killing(worker)}
    fishtargets.simulate(**RUN, recipe=plain / "recipe.toml", out=tmp_path / "batch", **options)
    fishtargets.train(tmp_path / "batch", out=tmp_path / "bundle", **options)
    assert not options["progress"].stages
    assert_same(tmp_path, plain)


@pytest.mark.long
def test_killed_dask_workers_lose_nothing(plain, cluster, tmp_path):
    address, alive = cluster.address, [cluster.add_worker() for _ in range(3)]
    with Client(address, set_as_default=False) as watcher:
        watcher.wait_for_workers(3, timeout=90)
    options = {"scheduler": address, "progress": killing(alive.pop)}
    fishtargets.simulate(**RUN, recipe=plain / "recipe.toml", out=tmp_path / "batch", **options)
    fishtargets.train(tmp_path / "batch", out=tmp_path / "bundle", **options)
    study = {"replicates": 600, "years": 3, "rules": {"half": lambda _: {"effort": 0.5}}}
    remote = fishtargets.evaluate(random_tables(0), scheduler=address, **study)
    assert remote.table.equals(fishtargets.evaluate(random_tables(0), **study).table)
    assert len(alive) == 1
    assert_same(tmp_path, plain)


@pytest.mark.long
def test_killed_runs_leave_no_output_and_resume(plain, tmp_path, run_json):
    def kill(stage, call):
        tests = str(Path(__file__).parents[1])
        script = KILLED.format(tests=tests, stage=stage, call=call)
        ended = subprocess.run([sys.executable, "-c", script], cwd=tmp_path)
        assert ended.returncode == -signal.SIGKILL

    settings = {**RUN, "recipe": str(plain / "recipe.toml"), "out": "batch"}
    kill("simulating", f"simulate(**{settings}, progress=progress)")
    assert not (tmp_path / "batch").exists()
    made = run_json("simulate", *(f"--{name}={value}" for name, value in settings.items()))
    assert made["resumed"] == 3 * CHUNK

    kill("counting", "train('batch', out='bundle', progress=progress)")
    assert list(tmp_path.glob(".*/counting.npz"))
    assert not (tmp_path / "bundle").exists()
    steps = []
    fishtargets.train(
        tmp_path / "batch", out=tmp_path / "bundle", progress=lambda *s: steps.append(s[0])
    )
    assert steps.count("finding levels") == 1
    assert_same(tmp_path, plain)


@pytest.mark.long
def test_training_resumes_within_a_pass(plain, tmp_path, monkeypatch):
    monkeypatch.setattr(passes, "SAVE_EVERY_SECONDS", 0)
    steps = []

    def stop_once(stage, *_):
        steps.append(stage)
        if stage == "counting" and steps.count(stage) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fishtargets.train(plain / "batch", out=tmp_path / "bundle", progress=stop_once)
    fishtargets.train(plain / "batch", out=tmp_path / "bundle", progress=stop_once)
    assert steps.count("counting") == 13
    assert (tmp_path / "bundle").read_bytes() == (plain / "bundle").read_bytes()


@pytest.mark.parametrize("kept", [(0, 1), (0, 2)])
def test_a_batch_with_parts_missing_is_refused(simulated, tmp_path, kept):
    for part in kept:
        shutil.copy(simulated / "batch" / f"part-{part:05}.parquet", tmp_path)
    with refused("missing_parts"):
        fishtargets.train(tmp_path, out=tmp_path / "bundle")
