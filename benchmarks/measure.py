"""What the benchmarks share: the C baseline, fair timing, and the table of results."""

import ctypes
import platform
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

import teplinalg as tl


@cache
def c_function(name: str, *libraries: str) -> Callable[..., int]:
    """Compile the file of this name, and return its function of this name."""
    with tempfile.TemporaryDirectory() as folder:
        library, source = Path(folder, f"lib{name}.so"), Path(__file__).with_name(f"{name}.c")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run(["cc", *flags, source, "-o", library, *libraries], check=True)
        return getattr(ctypes.CDLL(str(library)), name)


def c_peeler(code: tl.Code) -> Callable[[np.ndarray], np.ndarray]:
    """peel.c on a prepared code. Like `tl.decode`, it leaves its input alone."""
    columns, peel = code.H.tocsc(), c_function("peel")
    arrays = [array.astype(np.int32) for array in (columns.indptr, columns.indices)]
    start, checks = (array.ctypes.data_as(ctypes.c_void_p) for array in arrays)
    n, m = code.n, code.m

    def decode(received: np.ndarray) -> np.ndarray:
        words = received.copy()
        peel(n, m, start, checks, ctypes.c_void_p(words.ctypes.data), words.size // n)
        return words

    return decode


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def medians(*tasks: Callable[[], object], rounds: int) -> list[float]:
    """The median time of each task. They take turns, so that any drift hits all alike."""
    for task in tasks:
        task()
    times = [[seconds(task) for task in tasks] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def header() -> None:
    print(f"Python {platform.python_version()} on {platform.machine()}\n")
    print("| Measure | Result | Target | Detail |\n| --- | --- | --- | --- |")


def report(
    measure: str,
    value: float,
    unit: str,
    limit: float | None,
    detail: str = "",
    *,
    floor: bool = False,
) -> None:
    """One row. The target is the most that is allowed, or with `floor` the least."""
    missed = limit is not None and (value < limit if floor else value > limit)
    target = "" if limit is None else f"{limit:g}{unit}" + (", MISSED" if missed else "")
    print(f"| {measure} | {float(f'{value:.3g}'):g}{unit} | {target} | {detail} |", flush=True)
