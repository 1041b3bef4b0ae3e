"""Running numbered chunks on threads or on any executor, with their results in order."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from .._runtime.arguments import as_workers
from .._runtime.interrupts import worker_threads

if TYPE_CHECKING:
    from distributed import Client

ExecutorLike: TypeAlias = "Executor | Client | None"

_JOB_SECONDS = 0.1
"""Chunks are sent in jobs of about this length, so that sending them costs little."""


class Pool:
    """An executor, or None for this thread, and how many jobs to keep waiting for it."""

    def __init__(self, executor: Any, window: int) -> None:
        self._executor, self._window = executor, window

    def map(
        self, function: Callable[[Any], Any], chunks: Iterable[Any]
    ) -> Generator[Any, None, None]:
        """Like `map`. It looks only a little ahead, and closing it cancels the rest."""
        if self._executor is None:
            yield from map(function, chunks)
            return
        chunks, size = iter(chunks), 1
        pending: deque[Any] = deque()
        try:
            while True:
                while len(pending) < self._window and (job := list(islice(chunks, size))):
                    pending.append(self._executor.submit(_run, function, job))
                if not pending:
                    return
                results, seconds = pending[0].result()
                pending.popleft()
                if seconds < _JOB_SECONDS * len(results) / (2 * size):
                    size += 1
                yield from results
        finally:
            for future in pending:
                future.cancel()


def _run(function: Callable[[Any], Any], job: Sequence[Any]) -> tuple[list[Any], float]:
    start = time.perf_counter()
    return list(map(function, job)), time.perf_counter() - start


@contextmanager
def open_pool(workers: int, executor: Any) -> Iterator[Pool]:
    """Threads of its own, or the caller's executor or Dask client, which stays open."""
    workers = as_workers(workers)
    if hasattr(executor, "get_executor"):
        workers = max(workers, sum(executor.nthreads().values()))
        executor = executor.get_executor(pure=False)
    if executor is not None:
        if not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures executor, got {executor!r}")
        yield Pool(executor, 2 * max(workers, os.cpu_count() or 1))
    elif workers == 1:
        yield Pool(None, 0)
    else:
        with worker_threads(workers) as threads:
            yield Pool(threads, 2 * workers)
