"""Running tasks in order, here or on a Dask cluster, with few results waiting at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self, TypeVar

from fishtargets._version import __version__
from fishtargets.base.errors import InputError, ResumableError
from fishtargets.base.settings import whole_number

MOST_WORKERS = 256
_PATIENCE_SECONDS = 20

Item = TypeVar("Item")
Result = TypeVar("Result")
# Called with the name of a stage, the work done and the work in all.
Progress = Callable[[str, int, int], None]


class Workers:
    """`remote` workers need not see this machine's files, so they are sent and return bytes."""

    def __init__(self, workers: int = 1, scheduler: str | None = None) -> None:
        self._count = whole_number("workers", workers, 1, MOST_WORKERS)
        if scheduler is not None and workers != 1:
            raise InputError("give workers for this machine or scheduler for a cluster, not both")
        self._scheduler, self.remote = scheduler, scheduler is not None
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            self._pool = _connect(self._scheduler)
        elif self._count > 1:
            from fishtargets.parallel.processes import Processes

            self._pool = Processes(self._count)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Tasks of a worker that dies are run again."""
        if self._pool is None:
            yield from map(work, items)
            return
        waiting: deque[Any] = deque()
        for item in items:
            waiting.append(self._submit(work, item))
            count = sum(self._pool.nthreads().values()) if self.remote else self._count
            while len(waiting) > 2 * max(count, 1):
                yield _result(waiting.popleft())
        while waiting:
            yield _result(waiting.popleft())

    def mapper(
        self, progress: Progress | None
    ) -> Callable[[Callable[[Any], Any], list[Any], str], Iterator[Any]]:
        """A `map` that also takes the name of the stage, and tells `progress`."""

        def run(work: Callable[[Any], Any], items: list[Any], stage: str) -> Iterator[Any]:
            for done, result in enumerate(self.map(work, items), 1):
                if progress is not None:
                    progress(stage, done, len(items))
                yield result

        return run

    def _submit(self, work: Callable[[Item], Result], item: Item) -> Any:
        if not self.remote:
            return self._pool.submit(work, item)
        import dask.config

        # Data travels in the task on purpose: scattered data would be lost with its worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"}):
            return self._pool.submit(work, item, pure=False)


def _result(future: Any) -> Any:
    try:
        return future.result()
    except Exception as error:
        if type(error).__module__.startswith("distributed"):
            raise ResumableError(
                f"the cluster failed ({error}). Run the same command again to resume"
            ) from error
        raise


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs the cluster extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ResumableError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        versions = set(client.run(_worker_version).values())
    except (TimeoutError, ImportError) as error:
        client.close()
        raise ResumableError(
            f"{address} has no worker with fishtargets installed: {error}"
        ) from None
    if versions != {__version__}:
        client.close()
        raise ResumableError(f"every worker of {address} needs fishtargets {__version__}")
    return client


def _worker_version() -> str:
    return __version__
