import json
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import pytest
from helpers import running, wait_until

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path_factory, request):
    """
    A Dask scheduler with no workers yet, on a port of its own choice. It first runs any code that
    is the fixture's parameter, as a worker does any that it is given.
    """
    folder = tmp_path_factory.mktemp("cluster")

    def announced():
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads((folder / "scheduler.json").read_text())["address"]

    with ExitStack() as stack:

        def start(*words, first=""):
            if first:
                script = folder / f"first_{len(list(folder.iterdir()))}.py"
                script.write_text(first)
                words = (*words, "--preload", script)
            return stack.enter_context(running("dask", *words, *LOCAL, cwd=folder))

        scheduler = start(
            "scheduler",
            "--port",
            0,
            "--scheduler-file",
            "scheduler.json",
            first=getattr(request, "param", ""),
        )
        address = wait_until(announced)
        yield SimpleNamespace(
            address=address,
            scheduler=scheduler,
            add_worker=lambda first="": start(
                "worker", address, "--nthreads", 1, "--no-nanny", first=first
            ),
        )
