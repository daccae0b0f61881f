"""A Dask cluster, whose workers may come and go while it is used."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any

from fishtargets._version import __version__
from fishtargets.base.errors import ResumableError, bad_input, problem

_CONNECT_SECONDS = 20
# A cluster that grows on demand may first have to wait its turn in a queue.
_NO_WORKER_SECONDS = 600
_CHECK_EVERY_SECONDS = 1.0
_RESUME = "Run the same command again when it is back"
# Dask's own faults are these, or else of its own types.
_LOST = (OSError, CancelledError)


class Cluster:
    """It does not wait for workers before it submits, as it is tasks that make a cluster grow."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            text = 'a scheduler needs the cluster extra: pip install ".[cluster]"'
            raise bad_input("extra_needed", text) from None
        self._address = address
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            text = f"cannot reach a Dask scheduler at {address}: {error}"
            raise ResumableError(problem("cluster_unreachable", text)) from None
        self._fetcher = ThreadPoolExecutor(1)

    def close(self) -> None:
        with suppress(*_LOST):
            self._client.close()
        self._fetcher.shutdown(wait=False)

    def threads(self) -> int:
        with self._talking():
            return sum(self._client.nthreads().values())

    def submit(self, work: Callable[[Any], Any], item: Any) -> Any:
        import dask.config

        # Data travels in the task on purpose: scattered data would be lost with its worker.
        no_warning = {"distributed.admin.large-graph-warning-threshold": "2GB"}
        with self._talking(), dask.config.set(no_warning):
            return self._client.submit(_on_worker, __version__, work, item, pure=False)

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
        with self._talking():
            found, error = fetching.result()
        if error is not None:
            raise error
        return found

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            kind = type(error)
            if isinstance(error, ImportError | AttributeError):
                text = f"every machine of {self._address} needs fishtargets {__version__}"
            elif kind.__name__ == "KilledWorker":
                text = "the cluster's workers keep dying, perhaps for lack of memory"
            elif isinstance(error, _LOST) or self._client.status != "running":
                text = f"lost the Dask scheduler at {self._address}. {_RESUME}"
            elif kind.__module__.startswith("distributed") or "deserializ" in str(error):
                text = f"the cluster failed ({error}). Run the same command again"
            else:
                raise
            raise ResumableError(problem("cluster_failed", text, address=self._address)) from error


def _on_worker(version: str, work: Callable[[Any], Any], item: Any) -> tuple[Any, Exception | None]:
    """The work's own fault is returned, so that it is never taken for the cluster's."""
    if version != __version__:
        text = f"every worker needs fishtargets {version}, not {__version__}"
        return None, ResumableError(problem("version_mismatch", text))
    try:
        return work(item), None
    except Exception as error:
        return None, error
