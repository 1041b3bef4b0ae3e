"""How kernels are compiled and cached.

A kernel never allocates: its caller hands it every array. That lets numba drop reference counting,
which shortens both the inner loops and the compilation. With NUMBA_DISABLE_JIT=1 the same bodies
run as plain Python, for a debugger.
"""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
if not hasattr(numba.core.cpu.CPUTargetOptions, "_nrt"):  # a private option, which may go
    del _OPTIONS["_nrt"]

int64: Callable[[Any], int] = cast(Any, np.int64)
"""Widens an integer inside a kernel, where `int` stands for every width."""


class _ForgivingCache:
    """A cache that is read-only, full or cut short costs a compilation, and never the program.

    numba has no public way to ask for that, so this wraps the cache of its dispatcher.
    """

    def __init__(self, cache: Any) -> None:
        self.load, self.save, self.flush = cache.load_overload, cache.save_overload, cache.flush
        self.cache_path = cache.cache_path

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self.load(*arguments)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self.save(*arguments)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk where a place is writable."""
    # numba renews a cache entry when the function's own file changes, but not when a callee's
    # does. The entry is named after __qualname__, so this suffix covers the callees.
    function.__qualname__ += f"_{_fingerprint(_source_files(function)):08x}"
    try:
        compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
        compiled._cache = _ForgivingCache(compiled._cache)
    except (RuntimeError, OSError, AttributeError):  # no folder is writable, or numba has changed
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Like `helper`, into the body of its callers."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def spliced(function: F) -> F:
    """Paste a large function into its caller before compiling.

    numba optimises all callees again at each level of calls, so a level less compiles sooner.
    """
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def carve(*parts: tuple[int, type]) -> list[Any]:
    """Uninitialised arrays of the given lengths and types, cut from one block.

    The allocator keeps a single block between calls, and backs a large one with huge pages.
    """
    sizes = [length * np.dtype(kind).itemsize for length, kind in parts]
    block = np.empty(sum(sizes) + 64 * (len(parts) + 1), np.uint8)
    arrays: list[Any] = []
    start = -block.__array_interface__["data"][0] % 64  # each array begins a cache line
    for size, (_, kind) in zip(sizes, parts, strict=True):
        arrays.append(block[start : start + size].view(kind))
        start += (size + 63) & -64
    return arrays


def _prefetch(typing_context: Any, array: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        address = builder.bitcast(builder.gep(data, [offset]), pointer)
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep, data
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch: Callable[[Any, Any], None] = (
    (lambda array, index: None) if numba.config.DISABLE_JIT else intrinsic(_prefetch)
)
"""`prefetch(array, index)` starts to load `array.flat[index]`. Any index is safe."""


def _source_files(function: Any) -> frozenset[str]:
    """The files of `function` and of its compiled callees, which must be defined before it."""
    intrinsics = (Path(__file__).with_name(name) for name in ("lanes.py", "interrupts.py"))
    files = {__file__, *map(str, intrinsics), function.__code__.co_filename}
    for name in function.__code__.co_names:
        callee = getattr(function.__globals__.get(name), "py_func", None)
        if callee is not None:
            files |= _source_files(callee)
    return frozenset(files)


@cache
def _fingerprint(files: frozenset[str]) -> int:
    paths = (Path(file) for file in sorted(files))
    return zlib.crc32(b"".join(path.read_bytes() for path in paths if path.is_file()))
