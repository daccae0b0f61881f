"""Running tasks in order, here or on a Dask cluster, with few results waiting at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self, TypeVar

from fishtargets.base.errors import bad_input
from fishtargets.base.settings import whole_number

MOST_WORKERS = 256

Item = TypeVar("Item")
Result = TypeVar("Result")
# Called with the name of a stage, the work done and the work in all.
Progress = Callable[[str, int, int], None]


class Workers:
    """`remote` workers need not see this machine's files, so they are sent and return bytes."""

    def __init__(self, workers: int = 1, scheduler: str | None = None) -> None:
        self._count = whole_number("workers", workers, 1, MOST_WORKERS)
        if scheduler is not None and workers != 1:
            raise bad_input(
                "conflict", "give workers for this machine or scheduler for a cluster, not both"
            )
        self._scheduler, self.remote = scheduler, scheduler is not None
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            from fishtargets.parallel.cluster import Cluster

            self._pool = Cluster(self._scheduler)
        elif self._count > 1:
            from fishtargets.parallel.processes import Processes

            self._pool = Processes(self._count)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()

    def leaves_a_core(self) -> bool:
        """Whether this machine has a core that the workers do not use."""
        from loky import cpu_count  # It allows for a container's limit.

        return bool(cpu_count() > self._count)

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Tasks of a worker that dies are run again."""
        if self._pool is None:
            yield from map(work, items)
            return
        waiting: deque[Any] = deque()
        for item in items:
            waiting.append(self._pool.submit(work, item))
            while len(waiting) > 2 * max(self._pool.threads(), 1):
                yield self._pool.result(waiting.popleft())
        while waiting:
            yield self._pool.result(waiting.popleft())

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
