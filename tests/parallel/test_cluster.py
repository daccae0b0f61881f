"""A Dask cluster that starts with no workers, loses them, or goes away."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client
from helpers import free_port, refused, short_parts, wait_until

import fishtargets
from fishtargets.generator.fisheries import CHUNK
from fishtargets.parallel import cluster as dask_cluster
from fishtargets.parallel.workers import Workers

RUN = {"fisheries": 7 * CHUNK, "seed": 5}
PAIRS = fishtargets.Recipe(stock_count=fishtargets.StockCount(2, 2))


@pytest.fixture(autouse=True)
def _frequent_checks(monkeypatch):
    monkeypatch.setattr(dask_cluster, "_CHECK_EVERY_SECONDS", 0.05)


def test_a_cluster_that_grows_only_when_it_has_tasks_is_used(cluster, caplog, monkeypatch):
    # If no worker is ever added, the run gives up within the guard against a hang.
    monkeypatch.setattr(dask_cluster, "_NO_WORKER_SECONDS", 120)

    def grow():
        """Only once the wait has been announced, however soon a worker could start."""
        with Client(cluster.address, set_as_default=False) as watcher:
            wait_until(
                lambda: watcher.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
            )
        wait_until(lambda: "has no workers. Waiting" in caplog.text)
        cluster.add_worker()

    with ThreadPoolExecutor(1) as thread, Workers(scheduler=cluster.address) as pool:
        growing = thread.submit(grow)
        assert list(pool.map(abs, [-1, -2, -3, -4])) == [1, 2, 3, 4]
        # The work's own fault is not blamed on the cluster.
        with pytest.raises(FileNotFoundError):
            list(pool.map(os.stat, ["absent"]))
    growing.result()


@pytest.mark.long
@short_parts()
def test_losing_the_last_worker_and_then_the_scheduler_loses_no_work(
    cluster, tmp_path, monkeypatch, caplog
):
    def train(name, victim=None):
        def progress(stage, done, total):
            if victim and stage == "counting" and done < total and victim.is_running():
                if victim is cluster.scheduler:
                    # Connections may take their time. An attempt to reconnect need not.
                    for client in Client._instances:
                        client._timeout = 1
                victim.kill()
                victim.wait()

        where = {"scheduler": cluster.address} if victim else {}
        fishtargets.train(**RUN, recipe=PAIRS, out=tmp_path / name, progress=progress, **where)

    worker = cluster.add_worker()
    with Client(cluster.address, set_as_default=False) as watcher:
        watcher.wait_for_workers(1, timeout=60)
    monkeypatch.setattr("fishtargets.surrogates.passes.SAVE_EVERY_SECONDS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(dask_cluster, "_NO_WORKER_SECONDS", 0)
        with refused("no_workers"):
            train("cut", worker)
    assert "has no workers. Waiting" in caplog.text

    cluster.add_worker()
    with refused("cluster_failed", address=cluster.address):
        train("cut", cluster.scheduler)
    assert list(tmp_path.glob(".*/counting.npz"))
    train("cut")
    train("undisturbed")
    assert (tmp_path / "cut").read_bytes() == (tmp_path / "undisturbed").read_bytes()


def test_an_absent_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_CONNECT_SECONDS", 0.3)
    with refused("cluster_unreachable"):
        fishtargets.simulate(**RUN, out=tmp_path / "b", scheduler=f"tcp://127.0.0.1:{free_port()}")
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_a_realistic_batch_is_the_same_from_a_cluster(cluster, tmp_path):
    cluster.add_worker()
    for name, scheduler in (("here", None), ("there", cluster.address)):
        (folder := tmp_path / name).mkdir()
        run = {"fisheries": 300, "seed": 5, "recipe": "realistic", "scheduler": scheduler}
        made = fishtargets.simulate(**run, out=folder / "batch")
        fishtargets.train(made.path, out=folder / "bundle", scheduler=scheduler)
    for file in ("batch", "bundle"):
        assert (tmp_path / "here" / file).read_bytes() == (tmp_path / "there" / file).read_bytes()
