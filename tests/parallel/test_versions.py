"""A Dask cluster whose machines have other software."""

import subprocess
import sys

import numpy as np
import pytest
from distributed import Client
from helpers import refused, wait_until

import fishtargets
from fishtargets.parallel import cluster as dask_cluster
from fishtargets.parallel import on_worker
from fishtargets.parallel.workers import Workers

OURS = {
    "python": "3.11.7",
    "dask": "2025.5.1",
    "distributed": "2025.5.1",
    "numpy": "2.2.0",
    "fishtargets": "1.2.0",
    "draws": [1.0, 2.0],
}
OLD_DASK = """
import distributed.node, distributed.worker
from distributed.versions import get_versions as real

def older(packages=None):
    found = real(packages)
    found["packages"]["distributed"] = "2024.1.0"
    return found
distributed.node.get_versions = distributed.worker.get_versions = older
"""
# As with a real old scheduler, no new `Client` can connect.
OLD_SCHEDULER = f"""{OLD_DASK}
def dask_setup(scheduler):
    scheduler.handlers["identity"] = lambda: {{}}
"""
# As with a real old worker, any task kills it.
OLD_WORKER = f"""{OLD_DASK}
import os
distributed.worker.Worker.execute = lambda *_, **__: os._exit(1)
"""
NO_FISHTARGETS = "import sys; sys.modules['fishtargets'] = None"
OTHER_STREAMS = """
import numpy as np
np.__version__ = np.__version__.partition(".")[0] + ".99.0"
np.random.default_rng = lambda seed: np.random.Generator(np.random.Philox(seed))
"""


def mismatch(role, has, *named, **facts):
    facts |= {"role": role, "packages": list(has), "found": list(has.values())}
    return refused("version_mismatch", *has, *named, **facts)


@pytest.mark.parametrize(
    ("found", "draws"),
    [
        ({"python": "3.12.7"}, [1, 2]),
        ({"dask": "2025.4.1", "distributed": "2024.5.1"}, [1, 2]),
        ({"numpy": "1.26.4"}, [1, 2]),
        ({"numpy": "2.3.0"}, [1, 2.001]),
        ({"numpy": None, "fishtargets": None}, []),
        ({"fishtargets": "1.2.1"}, [1, 2]),
    ],
)
def test_a_difference_that_matters_is_named_once_for_like_machines(found, draws):
    odd, needed = OURS | found | {"draws": draws}, [OURS[name] for name in found]
    with mismatch("worker", found, "w1", *needed, needed=needed, machines=["w1", "w3"]) as caught:
        dask_cluster._check(OURS, "worker", {"w1": odd, "w2": OURS, "w3": odd})
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    "other",
    [
        {"python": "3.11.0"},
        {"dask": "2025.5.0", "distributed": "2025.5.0"},
        {"numpy": "2.0.2", "draws": [1 + 1e-14, 2.0]},
        {"pandas": "1.0"},
    ],
)
def test_a_harmless_difference_is_let_be(other):
    assert not on_worker.differing(OURS, OURS | other)


@pytest.mark.long
@pytest.mark.parametrize("cluster", [OLD_SCHEDULER], indirect=True, ids=["old"])
def test_an_old_scheduler_is_named_and_the_command_ends(cluster, tmp_path):
    with mismatch("scheduler", {"distributed": "2024.1.0"}, machines=[cluster.address]):
        dask_cluster.Cluster(cluster.address)
    words = f"-m fishtargets simulate --fisheries 9 --seed 1 --out b --scheduler {cluster.address}"
    ended = subprocess.run(
        [sys.executable, *words.split()], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert ended.returncode == 2
    assert "2024.1.0" in ended.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.long
@pytest.mark.parametrize("cluster", [NO_FISHTARGETS], indirect=True, ids=["bare"])
def test_a_scheduler_needs_no_fishtargets_but_a_worker_needs_its_dask(cluster):
    cluster.add_worker()
    with Workers(scheduler=cluster.address) as pool:
        recipes = [fishtargets.Recipe()]
        assert list(pool.map(fishtargets.Recipe.to_dict, recipes)) == [recipes[0].to_dict()]
        cluster.add_worker(OLD_DASK)
        with Client(cluster.address, set_as_default=False) as watcher:
            watcher.wait_for_workers(2, timeout=120)
        with mismatch("worker", {"distributed": "2024.1.0"}):
            list(pool.map(abs, [-1]))


@pytest.mark.parametrize(
    ("first", "found"),
    [
        pytest.param(NO_FISHTARGETS, {"fishtargets": None}, id="missing"),
        pytest.param(
            "import fishtargets; fishtargets.__version__ = '0.0'",
            {"fishtargets": "0.0"},
            id="older",
            marks=pytest.mark.long,
        ),
        pytest.param(
            OTHER_STREAMS,
            {"numpy": np.__version__.partition(".")[0] + ".99.0"},
            id="streams",
            marks=pytest.mark.long,
        ),
    ],
)
def test_a_worker_that_joins_after_the_tasks_is_named_and_survives(cluster, first, found):
    def items():
        yield fishtargets.Recipe()
        cluster.add_worker(first)

    with (
        Workers(scheduler=cluster.address) as pool,
        mismatch("worker", found) as caught,
    ):
        list(pool.map(repr, items()))
    with Client(cluster.address, set_as_default=False) as watcher:
        assert caught.value.problems[0].facts["machines"] == list(watcher.nthreads())


@pytest.mark.long
def test_a_late_worker_that_dies_of_its_first_task_is_still_named(cluster):
    def items():
        yield -1
        cluster.add_worker(OLD_WORKER).wait(120)

    with (
        Workers(scheduler=cluster.address) as pool,
        mismatch("worker", {"distributed": "2024.1.0"}),
    ):
        list(pool.map(abs, items()))

    def plugins(dask_scheduler):
        return [name for name in dask_scheduler.plugins if name.startswith("fishtargets")]

    with Client(cluster.address, set_as_default=False) as watcher:
        wait_until(lambda: not watcher.run_on_scheduler(plugins))


@pytest.fixture(autouse=True)
def _patience(monkeypatch):
    """It only guards against a hang."""
    monkeypatch.setattr(dask_cluster, "_NO_WORKER_SECONDS", 120)
