"""Each specialised kernel against the general one. Run: python benchmarks/kernels.py"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from unittest import mock

import numpy as np
from measure import seconds

import teplinalg as tl
from teplinalg.decoding.kernels import dispatch
from teplinalg.decoding.kernels.sliced import short_merging

CODE = tl.Ensemble.regular(3, 6).sample(1024, rng=1)
SENT = CODE.random_codewords(4096, rng=2)


def best(work: Callable[[], object]) -> float:
    work()
    return min(seconds(work) for _ in range(5))


def gain(work: Callable[[], object], without: AbstractContextManager[object]) -> float:
    """How many times longer the work takes under the patch `without`."""
    with without:
        slow = best(work)
    return slow / best(work)


def by_bisection(code: tl.Code, method: str, trials: int) -> None:
    """The most erasures that a method survives in each order, by decoding afresh."""
    ranks = np.random.default_rng(1).permuted(np.tile(np.arange(code.n), (trials, 1)), axis=1)
    low, high = np.zeros(trials, int), np.full(trials, code.m + 1)
    while (high - low > 1).any():
        middle = (low + high) // 2
        survives = tl.decode(code, -(ranks < middle[:, None]).view(np.int8), method).success
        low, high = np.where(survives, middle, low), np.where(survives, high, middle)


def gain_of_revealing(n: int, method: str, trials: int) -> float:
    code = tl.Ensemble.regular(3, 6).sample(n, rng=1)
    at_once = best(partial(tl.waterfall, code, None, method, trials, rng=1))
    return best(partial(by_bisection, code, method, trials)) / at_once


if __name__ == "__main__":
    easy, hard = (tl.erase(SENT, epsilon, rng=3) for epsilon in (0.38, 0.42))
    singly = partial(mock.patch.object, dispatch, "SLICED_FROM", 10**9)
    long = mock.patch.object(short_merging, "suits", return_value=False)
    gains = {
        "`sweeps`, BP on 4096 words": gain(partial(tl.decode, CODE, easy, "bp"), singly()),
        "`sweeps`, BP on 48 words": gain(partial(tl.decode, CODE, easy[:48], "bp"), singly()),
        "`short_merging`, TEP on 4096 words": gain(partial(tl.decode, CODE, hard), long),
        "`revealing`, TEP at n = 1024": gain_of_revealing(1024, "tep", 2000),
        "`revealing`, TEP at n = 16,384": gain_of_revealing(16_384, "tep", 100),
        "`revealing`, ML at n = 1024": gain_of_revealing(1024, "ml", 500),
    }
    print("| Kernel | Times as fast as the general one |\n| --- | --- |")
    print(*(f"| {name} | {ratio:.1f} |" for name, ratio in gains.items()), sep="\n")
