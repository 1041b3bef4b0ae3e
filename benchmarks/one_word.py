"""Time and memory for one word on a prepared code. Run: python benchmarks/one_word.py"""

import statistics
import tracemalloc
from functools import partial

import numpy as np
from measure import c_peeler, header, medians, report, seconds
from scipy import sparse

import teplinalg as tl

REGULAR = tl.Ensemble.regular(3, 6)
WORDS = 8


def against_c(method: str, power: int, epsilon: float, limit: float | None) -> None:
    code = REGULAR.sample(2**power, rng=1)
    baseline = c_peeler(code)
    sent = code.random_codewords(WORDS, rng=2)
    ours, theirs, decoded = [], [], 0
    for x, y in zip(sent, tl.erase(sent, epsilon, rng=3), strict=True):
        result, peeled = tl.decode(code, y, method), baseline(y)
        for known in result.word != tl.ERASED, peeled != tl.ERASED:
            if (result.word[known] != x[known]).any():
                raise SystemExit(f"{method} lost or changed a bit")
        decoded += result.success
        times = medians(partial(tl.decode, code, y, method), partial(baseline, y), rounds=31)
        ours.append(times[0])
        theirs.append(times[1])
    mine, yardstick = statistics.mean(ours), statistics.mean(theirs)
    detail = f"{mine * 1e3:.2f} ms against {yardstick * 1e3:.2f} ms; {decoded} of {WORDS} decoded"
    name = f"{method.upper()} over peel.c, n = 2^{power}, ε = {epsilon}"
    report(name, mine / yardstick, "x", limit, detail)


def random_word(code: tl.Code, epsilon: float) -> partial:
    """TEP on a random word with its syndrome, which needs no encoder."""
    x = np.random.default_rng(2).integers(0, 2, code.n, np.uint8)
    return partial(tl.decode, code, tl.erase(x, epsilon, rng=3), "tep", code.H @ x % 2)


def scaling() -> None:
    codes = [REGULAR.sample(n, rng=1) for n in (10**5, 10**6)]
    for epsilon in 0.42, 0.44:
        tasks = [random_word(code, epsilon) for code in codes]
        # Each length runs several times in a row, so that the small one keeps its warm cache.
        rounds = [[medians(task, rounds=5)[0] for task in tasks] for _ in range(9)]
        small, large = np.median(rounds, axis=0) / [code.H.nnz for code in codes]
        detail = f"{large * 1e9:.1f} ns against {small * 1e9:.1f} ns"
        report(
            f"TEP time an edge, n = 10^6 over 10^5, ε = {epsilon}", large / small, "x", 3, detail
        )

    H, y, syndrome = codes[1].H, *tasks[1].args[1::2]
    tracemalloc.start()  # kernels never allocate, so this sees everything
    tl.decode(tl.Code(H), y, "tep", syndrome)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    report("TEP peak memory an edge, n = 10^6", peak / H.nnz, " B", 64, "with the `Code` itself")


def preparation() -> None:
    for degrees in (3, 6), (5, 10):
        code = tl.Ensemble.regular(*degrees).sample(64_800, rng=1)
        time = seconds(partial(code.random_codewords, 1, rng=1))
        report(f"Rank and encoder, {degrees}, n = 64,800", time, " s", 10, f"k = {code.k:,}")
    code = REGULAR.sample(64_800, rng=1)
    y = tl.erase(code.random_codewords(1, rng=2)[0], 0.44, rng=3)
    (time,) = medians(partial(tl.reduce, code, y), rounds=5)
    report(
        "`reduce`, n = 64,800, ε = 0.44",
        time,
        " s",
        None,
        f"{len(tl.reduce(code, y).steps):,} steps",
    )


def worst_cases() -> None:
    """Near-linear time shows as a ratio near 1, and quadratic time as 8."""
    for name, build in ("chain", _chain), ("star", _star), ("chain under dense rows", _dense):
        tasks, edges = [], []
        for n in 2**14, 2**17:
            code = tl.Code(build(n))
            tasks.append(partial(tl.reduce, code, np.full(n, tl.ERASED)))
            tasks.append(partial(tl.decode, code, np.full(n, tl.ERASED, np.int8)))
            edges += [code.H.nnz] * 2
        times = np.array(medians(*tasks, rounds=5)) / edges
        detail = f"`reduce`: {times[2] / times[0]:.2f}x"
        report(
            f"TEP time an edge, n = 2^17 over 2^14, {name}", times[3] / times[1], "x", None, detail
        )


def _chain(n: int) -> sparse.csr_array:
    return tl.repetition_code(n).H


def _star(n: int) -> sparse.csr_array:
    return sparse.hstack([np.ones((n - 1, 1)), sparse.eye_array(n - 1)])


def _dense(n: int) -> sparse.csr_array:
    return sparse.vstack([_chain(n), np.random.default_rng(1).integers(0, 2, (8, n))])


if __name__ == "__main__":
    header()
    against_c("bp", 17, 0.42, None)
    against_c("tep", 17, 0.42, 1.5)
    against_c("tep", 17, 0.44, 4)
    against_c("ml", 14, 0.47, 20)
    scaling()
    preparation()
    worst_cases()
