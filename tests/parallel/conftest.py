import json
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import pytest
from helpers import running, wait_until

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path_factory):
    """A Dask scheduler with no workers yet, on a port of its own choice."""
    folder = tmp_path_factory.mktemp("cluster")

    def announced():
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads((folder / "scheduler.json").read_text())["address"]

    with ExitStack() as stack:

        def start(*words):
            return stack.enter_context(running("dask", *words, *LOCAL, cwd=folder))

        scheduler = start("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")
        address = wait_until(announced)
        yield SimpleNamespace(
            address=address,
            scheduler=scheduler,
            add_worker=lambda: start("worker", address, "--nthreads", 1, "--no-nanny"),
        )
