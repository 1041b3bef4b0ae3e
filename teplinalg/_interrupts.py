"""Ctrl-C inside compiled kernels and worker threads.

Python acts on a signal only between two bytecodes of the main thread. So a long kernel reports its
work to `checkpoint`, which now and then calls back into Python, and an exception from there ends
the kernel.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

_WORK = 2**23
"""The work between two calls, in visits of an edge: about a tenth of a second at most."""

_this_thread = threading.local()


def stop_if_asked() -> None:
    """Raise in a worker whose pool has ended. In the main thread, any call lets Ctrl-C through."""
    if (ended := getattr(_this_thread, "ended", None)) and ended.is_set():
        raise CancelledError


@contextmanager
def worker_threads(count: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that drops the work that is left when the block ends, as it does on Ctrl-C."""
    ended = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=setattr, initargs=(_this_thread, "ended", ended))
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
"""`checkpoint(work)` counts work that a kernel has done, and lets Ctrl-C end the kernel."""
