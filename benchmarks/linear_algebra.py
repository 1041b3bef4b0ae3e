"""`teplinalg.linalg` against M4RI, ldpc and galois. Run: python benchmarks/linear_algebra.py

M4RI (Debian's libm4ri-dev) is timed for `mzd_ple` alone, without filling its matrix. teplinalg and
ldpc are timed from the user's matrix to the answer. Each method of ldpc runs twice in a process of
its own, and one that does not end in time counts as LIMIT seconds.
"""

import ctypes
import ctypes.util
import multiprocessing
import statistics
import tracemalloc
from collections.abc import Callable
from functools import cache, partial

import galois
import numpy as np
from ldpc import mod2
from measure import c_function, header, medians, report, seconds
from scipy import sparse

import teplinalg as tl
from teplinalg import linalg as la

LIMIT = 10


@cache
def m4ri() -> ctypes.CDLL:
    if not (name := ctypes.util.find_library("m4ri")):
        raise SystemExit("this benchmark needs M4RI: apt-get install libm4ri-dev")
    library = ctypes.CDLL(name)
    for function in "mzd_init", "mzp_init", "mzd_copy":
        getattr(library, function).restype = ctypes.c_void_p
    return library


def m4ri_matrix(A: np.ndarray | sparse.csr_array) -> ctypes.c_void_p:
    """Filled by a C function, since the layout of a matrix differs between the releases of M4RI."""
    m, n = A.shape
    matrix = ctypes.c_void_p(m4ri().mzd_init(m, n))
    fill = c_function("fill_m4ri", "-lm4ri")
    for first in range(0, m, 1024):
        rows = A[first : first + 1024]
        bits = np.pad(rows.toarray() if sparse.issparse(rows) else rows, [(0, 0), (0, -n % 64)])
        words = np.packbits(bits, axis=1, bitorder="little")
        fill(matrix, first, len(words), ctypes.c_void_p(words.ctypes.data))
    return matrix


def m4ri_ple(A: np.ndarray | sparse.csr_array, rounds: int) -> tuple[float, int]:
    """The median time, and the rank."""
    library, matrix, times, ranks = m4ri(), m4ri_matrix(A), [], []
    rows, columns = (ctypes.c_void_p(library.mzp_init(side)) for side in A.shape)
    for _ in range(rounds):
        copy = ctypes.c_void_p(library.mzd_copy(None, matrix))
        times.append(seconds(lambda: ranks.append(library.mzd_ple(copy, rows, columns, 0))))  # noqa: B023
        library.mzd_free(copy)
    library.mzd_free(matrix)
    return statistics.median(times), ranks[0]


def ldpc_rank(H: sparse.csr_matrix, method: str) -> tuple[float, int]:
    ranks = [mod2.rank(H[:2], method)]
    return min(seconds(lambda: ranks.append(mod2.rank(H, method))) for _ in range(2)), ranks[-1]


def fastest_of_ldpc(H: sparse.csr_array, rank: int) -> tuple[float, str]:
    times = {}
    for method in "dense", "sparse":
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                job = pool.apply_async(ldpc_rank, (sparse.csr_matrix(H), method))
                times[method], found = job.get(3 * LIMIT)
                assert found == rank
            except multiprocessing.TimeoutError:
                times[method] = LIMIT
    method = min(times, key=times.__getitem__)
    return times[method], method


def toric_code(side: int) -> sparse.csr_array:
    one = sparse.eye_array(side)
    ring = one + sparse.eye_array(side, k=1) + sparse.eye_array(side, k=1 - side)
    return sparse.hstack([sparse.kron(ring, one), sparse.kron(one, ring)], "csr", np.uint8)


def regular(dv: int, n: int) -> sparse.csr_array:
    return tl.Ensemble.regular(dv, 2 * dv).sample(n, rng=1).H.copy()


def random(m: int, n: int) -> np.ndarray:
    return np.random.default_rng(1).integers(0, 2, (m, n), np.uint8)


def time_of(task: Callable[[], object], rounds: int) -> float:
    return medians(task, rounds=rounds)[0]


def sparse_contest(name: str, H: sparse.csr_array) -> None:
    b = H @ random(1, H.shape[1])[0] % 2
    (dense, rank), x = m4ri_ple(H, 3), la.solve(H, b)
    assert (la.rank(H), (H @ x % 2).tolist()) == (rank, b.tolist())
    other, method = fastest_of_ldpc(H, rank)
    for work, task in ("rank", partial(la.rank, H)), ("solve", partial(la.solve, H, b)):
        ours = time_of(task, 21)
        detail = (
            f"{ours * 1e3:.3g} ms; M4RI {dense * 1e3:.0f} ms, ldpc {method} {other * 1e3:.0f} ms"
        )
        report(f"`{work}`, {name}, speed", min(dense, other) / ours, "x", 10, detail, floor=True)


def dense_contest(side: int) -> None:
    A = random(side, side)
    (theirs, rank), ours = m4ri_ple(A, 7), time_of(partial(la.rank, A), 7)
    assert la.rank(A) == rank
    detail = f"{ours * 1e3:.0f} ms against {theirs * 1e3:.0f} ms"
    report(f"`rank`, dense, side {side:,}, time over M4RI", ours / theirs, "x", 1.5, detail)


def long_code() -> None:
    H = regular(3, 10**6)
    theirs, ours = m4ri_ple(random(17_000, 17_000), 3)[0], time_of(partial(la.rank, H), 3)
    detail = f"{ours:.2f} s against {theirs:.2f} s at side 17,000"
    report("`rank`, (3,6), a million columns, time over M4RI", ours / theirs, "x", 5, detail)
    tracemalloc.start()
    la.rank(H)
    report("Its memory", tracemalloc.get_traced_memory()[1] / 2**20, " MiB", 953)
    tracemalloc.stop()


def small_matrix() -> None:
    A = random(20, 40)
    field = galois.GF2(A)
    for name, given in ("numpy", A), ("galois", field), ("CSR", sparse.csr_array(A)):
        tasks = partial(la.rank, given), partial(np.linalg.matrix_rank, field)
        ours, theirs = medians(*tasks, rounds=301)
        detail = f"{ours * 1e6:.0f} µs against {theirs * 1e6:.0f} µs"
        report(f"`rank`, 20 x 40, {name}, time over galois", ours / theirs, "x", 0.1, detail)


if __name__ == "__main__":
    header()
    sparse_contest("(3,6), 20,000 columns", regular(3, 20_000))
    sparse_contest("(6,12), 20,000 columns", regular(6, 20_000))
    sparse_contest("toric, side 100", toric_code(100))
    dense_contest(4096)
    dense_contest(10_240)
    long_code()
    small_matrix()
