"""Ctrl-C and time limits inside compiled kernels and worker threads.

Python acts on a signal only between two bytecodes of the main thread. So a long kernel reports its
work to `checkpoint`, which now and then calls back into Python, and an exception from there ends
the kernel.
"""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from .clock import now

_WORK = 2**23
"""The work between two calls, in visits of an edge: about a tenth of a second at most."""


class _Orders(threading.local):
    """When this thread has to stop: at a time of `now`, and for a worker when its pool ends."""

    deadline = math.inf
    ended: threading.Event | None = None


class _OutOfTime(Exception):
    """Ends the block of `until`."""


_this_thread = _Orders()


def stop_if_asked() -> None:
    """Raise past the deadline, or in a worker whose pool has ended. Any call lets Ctrl-C in."""
    if _this_thread.ended and _this_thread.ended.is_set():
        raise CancelledError
    if _this_thread.deadline < math.inf and now() > _this_thread.deadline:
        raise _OutOfTime


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Leave the block quietly at the first `checkpoint` or `stop_if_asked` past a time of `now`.

    That also ends the `worker_threads` of the block. An outer deadline goes on holding, and ends
    its own block at the next such call.
    """
    outer = _this_thread.deadline
    _this_thread.deadline = min(deadline, outer)
    try:
        yield
    except _OutOfTime:
        pass
    finally:
        _this_thread.deadline = outer


@contextmanager
def worker_threads(count: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that drops the work that is left when the block ends, as it does on Ctrl-C."""
    ended, deadline = threading.Event(), _this_thread.deadline

    def instruct() -> None:
        _this_thread.ended, _this_thread.deadline = ended, deadline

    pool = ThreadPoolExecutor(count, initializer=instruct)
    try:
        yield pool
    finally:
        ended.set()
        pool.shutdown(cancel_futures=True)


def _checkpoint(typing_context: Any, work: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        # Threads share this counter without a lock. A lost update only delays the call.
        counter = cgutils.add_global_variable(builder.module, word, "work_since_checkpoint")
        counter.linkage, counter.initializer = "internal", word(0)
        total = builder.add(
            builder.load(counter), context.cast(builder, arguments[0], work, numba.int64)
        )
        builder.store(total, counter)
        with builder.if_then(builder.icmp_signed(">", total, word(_WORK)), likely=False):
            builder.store(word(0), counter)
            _call_python(context, builder)
        return context.get_dummy_value()

    return numba.void(work), generate


def _call_python(context: Any, builder: Any) -> None:
    python = context.get_python_api(builder)
    lock = python.gil_ensure()
    function = python.unserialize(python.serialize_object(stop_if_asked))
    with builder.if_then(cgutils.is_not_null(builder, function)):
        python.decref(python.call_function_objargs(function, ()))
        python.decref(function)
    failed = cgutils.is_not_null(builder, python.err_occurred())
    python.gil_release(lock)
    with builder.if_then(failed, likely=False):
        context.call_conv.return_exc(builder)


checkpoint: Callable[[Any], None] = (
    (lambda work: stop_if_asked()) if numba.config.DISABLE_JIT else intrinsic(_checkpoint)
)
"""`checkpoint(work)` counts work that a kernel has done, and lets Ctrl-C or `until` end it."""
