"""A Dask cluster, whose workers may come and go while it is used."""

import asyncio
import inspect
import logging
import time
import uuid
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import cloudpickle

from fishtargets._version import __version__
from fishtargets.base.errors import Problem, ResumableError, bad_input, problem
from fishtargets.base.wording import join_words
from fishtargets.parallel import on_worker

_CONNECT_SECONDS = 20
# A cluster that grows on demand may first have to wait its turn in a queue.
_NO_WORKER_SECONDS = 600
_CHECK_EVERY_SECONDS = 1.0
_DASK_NEEDS = ("python", "dask", "distributed")
_RUN_ON_WORKER = "exec(source, module := {}) or module['run'](ours, task)"
_RESUME = "Run the same command again when it is back"
# Dask's own faults are these, or else of its own types.
_LOST = (OSError, CancelledError)


class Cluster:
    """It does not wait for workers before it submits, as it is tasks that make a cluster grow."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
            from distributed.versions import VersionMismatchWarning
        except ImportError:
            text = 'a scheduler needs the cluster extra: pip install ".[cluster]"'
            raise bad_input("extra_needed", text) from None
        self._address, self._ours = address, on_worker.installed()
        self._source, self._topic = inspect.getsource(on_worker), f"fishtargets-{uuid.uuid4().hex}"
        try:
            with warnings.catch_warnings():
                # TLS keys that only a `Client` can load give these, and Dask is then left to warn.
                with suppress(TypeError, RuntimeError):
                    theirs = _dask_versions(_scheduler_versions(address))
                    _check(self._ours, "scheduler", {address: theirs})
                    warnings.simplefilter("ignore", VersionMismatchWarning)
                self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except ResumableError:
            raise
        except (OSError, ValueError) as error:
            text = f"cannot reach a Dask scheduler at {address}: {error}"
            raise ResumableError(problem("cluster_unreachable", text)) from None
        except Exception as error:
            text = (
                f"cannot talk to the Dask scheduler at {address} ({error!r}). Check that it has "
                f"Python {self._ours['python']} and distributed {self._ours['distributed']}"
            )
            raise ResumableError(problem("cluster_failed", text, address=address)) from error
        self._fetcher = ThreadPoolExecutor(1)
        try:
            with self._talking():
                self._client.register_plugin(_lookout(self._topic, self._client.id))
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(*_LOST):
            self._client.close()
        self._fetcher.shutdown(wait=False)

    def threads(self) -> int:
        self._check_workers()
        with self._talking():
            return sum(self._client.nthreads().values())

    def _check_workers(self) -> None:
        with self._talking():
            odd = dict(report for _, report in self._client.get_events(self._topic))
        _check(self._ours, "worker", {at: _dask_versions(reply) for at, reply in odd.items()})

    def submit(self, work: Callable[[Any], Any], item: Any) -> Any:
        import dask.config

        # Data travels in the task on purpose: scattered data would be lost with its worker.
        no_warning = {"distributed.admin.large-graph-warning-threshold": "2GB"}
        given = {
            "source": self._source,
            "ours": self._ours,
            "task": cloudpickle.dumps((work, item)),
        }
        task, key = partial(eval, _RUN_ON_WORKER, given), f"fishtargets-{uuid.uuid4().hex}"
        with self._talking(), dask.config.set(no_warning):
            return self._client.submit(task, key=key)

    def result(self, future: Any) -> Any:
        """Fetched on a thread, so that this one can see if the last worker goes."""
        fetching, alone_since = self._fetcher.submit(future.result), None
        while not wait([fetching], _CHECK_EVERY_SECONDS).done:
            if self.threads():
                alone_since = None
            elif alone_since is None:
                alone_since = time.monotonic()
                logging.getLogger("fishtargets").warning(
                    "The Dask cluster at %s has no workers. Waiting up to %d minutes for one.",
                    self._address,
                    _NO_WORKER_SECONDS // 60,
                )
            elif time.monotonic() - alone_since > _NO_WORKER_SECONDS:
                text = (
                    f"the Dask cluster at {self._address} still has no workers. Start one, and "
                    "run the same command again"
                )
                raise ResumableError(problem("no_workers", text))
        if fetching.exception():
            self._check_workers()  # They may be the cause.
        with self._talking():
            outcome, found = fetching.result()
        if outcome == "mismatch":
            _check(self._ours, "worker", dict([found]))
        if outcome == "failed":
            raise found
        return found

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            kind = type(error)
            if isinstance(error, ImportError | AttributeError):
                text = f"every worker needs fishtargets {__version__} and all it requires ({error})"
            elif kind.__name__ == "KilledWorker":
                text = "the cluster's workers keep dying, perhaps for lack of memory"
            elif isinstance(error, _LOST) or self._client.status != "running":
                text = f"lost the Dask scheduler at {self._address}. {_RESUME}"
            elif kind.__module__.startswith("distributed") or "deserializ" in str(error):
                text = f"the cluster failed ({error}). Run the same command again"
            else:
                raise
            raise ResumableError(problem("cluster_failed", text, address=self._address)) from error


def _scheduler_versions(address: str) -> Any:
    """Asked with no `Client`, which may fail or hang on meeting another version of Dask."""
    from distributed import Security, rpc

    async def ask() -> Any:
        security = Security().get_connection_args("client")
        async with rpc(address, timeout=_CONNECT_SECONDS, connection_args=security) as scheduler:
            return await asyncio.wait_for(scheduler.versions(), 2 * _CONNECT_SECONDS)

    # On a thread, since a notebook already runs a loop on this one.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, ask()).result()


def _lookout(topic: str, client_id: str) -> Any:
    """
    Has the scheduler log each worker whose Dask or Python is not ours, as it joins. Such a worker
    may die of its first task, before it could be asked.
    """
    from distributed import SchedulerPlugin
    from distributed.versions import get_versions

    ours = {name: get_versions()["packages"][name] for name in _DASK_NEEDS}

    # Local, so that it is sent whole to a scheduler that has no fishtargets.
    class Lookout(SchedulerPlugin):  # type: ignore[misc]
        name = topic

        async def start(self, scheduler: Any) -> None:
            for worker in list(scheduler.workers):
                self.add_worker(scheduler, worker)

        def add_worker(self, scheduler: Any, worker: str) -> None:
            theirs = scheduler.workers[worker].versions
            if not ours.items() <= theirs["packages"].items():
                scheduler.log_event(topic, (worker, theirs))

        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == client_id:
                scheduler.remove_plugin(topic)

    return Lookout()


def _dask_versions(reply: Mapping[str, Any]) -> dict[str, Any]:
    """A scheduler never opens a task, so only these matter there. A task checks the rest."""
    found = {name: reply["packages"].get(name) for name in _DASK_NEEDS}
    return found | {"python": ".".join(str(found["python"]).split(".")[:3])}


def _check(ours: Mapping[str, Any], role: str, machines: Mapping[str, Mapping[str, Any]]) -> None:
    """Machines that differ in the same way share a problem."""
    alike = defaultdict(list)
    for address, theirs in sorted(machines.items()):
        if names := on_worker.differing(ours, theirs):
            alike[tuple((name, theirs[name]) for name in names)].append(address)
    if alike:
        raise ResumableError(*(_mismatch(ours, role, at, dict(has)) for has, at in alike.items()))


def _mismatch(
    ours: Mapping[str, Any], role: str, machines: list[str], found: Mapping[str, str | None]
) -> Problem:
    needed = {name: ours[name] for name in found}
    has = [f"{name} {version}" if version else f"no {name}" for name, version in found.items()]
    text = f"the Dask {role} at {machines[0]}"
    if len(machines) > 1:
        text += f", like {len(machines) - 1:,} more,"
    text += f" has {join_words(has)}, but this machine has "
    text += join_words([f"{name} {version}" for name, version in needed.items()])
    if str(found.get("numpy")).split(".")[0] == ours["numpy"].split(".")[0]:
        text += ". The two NumPys draw different numbers from one seed"
    steps = []
    if "python" in found:
        steps.append(f"use Python {ours['python'].rpartition('.')[0]}")
    if pins := [f"{n}=={v}" for n, v in needed.items() if n not in ("python", "fishtargets")]:
        steps.append(f"run `pip install {' '.join(pins)}`")
    if "fishtargets" in found:
        steps.append(f"install fishtargets {ours['fishtargets']} with its cluster extra")
    text += f". There, {join_words(steps)}. Then restart the {role}, and run the same command again"
    facts = {
        "packages": list(found),
        "found": list(found.values()),
        "needed": list(needed.values()),
    }
    return problem("version_mismatch", text, role=role, machines=machines, **facts)
