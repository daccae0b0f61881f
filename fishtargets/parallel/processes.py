"""Worker processes on this machine, each on a pipe of its own.

The usual process pools share one pipe for results, and wait for ever when a worker is killed half
way through writing to it. On a private pipe the same death reads as the end of the file.
"""

import signal
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import cloudpickle
from loky.backend.process import LokyProcess

from fishtargets.base.errors import ResumableError, problem

_ATTEMPTS = 3
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Processes:
    """A thread here looks after each worker, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        self._count, self._threads = count, ThreadPoolExecutor(count)
        self._workers: dict[int, tuple[Any, Any]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, work: Callable[[Any], Any], item: Any) -> Future[Any]:
        return self._threads.submit(self._run, cloudpickle.dumps((work, item)))

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def threads(self) -> int:
        return self._count

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process, _ in self._workers.values():
                process.terminate()
        self._threads.shutdown(cancel_futures=True)
        for thread in list(self._workers):
            self._dismiss(thread)

    def _run(self, task: bytes) -> Any:
        thread = threading.get_ident()
        for _ in range(_ATTEMPTS):
            pipe = self._pipe(thread)
            try:
                pipe.send_bytes(task)
                reply = pipe.recv_bytes()
            except (EOFError, OSError):
                self._dismiss(thread)
                continue
            result, error = cloudpickle.loads(reply)
            if error is not None:
                raise error
            return result
        text = "workers keep dying, perhaps for lack of memory. Run again with fewer"
        raise ResumableError(problem("workers_lost", text))

    def _pipe(self, thread: int) -> Any:
        with self._lock:
            if self._closed:
                raise ResumableError(problem("stopped", "the run was stopped"))
            if thread not in self._workers:
                ours, theirs = Pipe()
                # Unlike multiprocessing, loky does not run the caller's script again in a worker.
                process = LokyProcess(target=_serve, args=(theirs,), daemon=True, env=_ONE_THREAD)
                process.start()
                theirs.close()
                self._workers[thread] = process, ours
            return self._workers[thread][1]

    def _dismiss(self, thread: int) -> None:
        with self._lock:
            process, pipe = self._workers.pop(thread)
            pipe.close()
            process.terminate()
            process.join()


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv_bytes()
            try:
                work, item = cloudpickle.loads(task)
                reply = cloudpickle.dumps((work(item), None))
            except Exception as error:
                error.add_note(f"In a worker:\n{traceback.format_exc()}")
                reply = cloudpickle.dumps((None, error))
            pipe.send_bytes(reply)
