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


def by_bisection(trials: int) -> None:
    """The most erasures that TEP survives in each order, by decoding afresh."""
    ranks = np.random.default_rng(1).permuted(np.tile(np.arange(CODE.n), (trials, 1)), axis=1)
    low, high = np.zeros(trials, int), np.full(trials, CODE.m + 1)
    while (high - low > 1).any():
        middle = (low + high) // 2
        survives = tl.decode(CODE, -(ranks < middle[:, None]).view(np.int8)).success
        low, high = np.where(survives, middle, low), np.where(survives, high, middle)


if __name__ == "__main__":
    easy, hard = (tl.erase(SENT, epsilon, rng=3) for epsilon in (0.38, 0.42))
    singly = partial(mock.patch.object, dispatch, "SLICED_FROM", 10**9)
    long = mock.patch.object(short_merging, "suits", return_value=False)
    gains = {
        "`sweeps`, BP on 4096 words": gain(partial(tl.decode, CODE, easy, "bp"), singly()),
        "`sweeps`, BP on 48 words": gain(partial(tl.decode, CODE, easy[:48], "bp"), singly()),
        "`short_merging`, TEP on 4096 words": gain(partial(tl.decode, CODE, hard), long),
        "`revealing`, 2000 orders for TEP": best(partial(by_bisection, 2000))
        / best(partial(tl.waterfall, CODE, trials=2000, rng=1)),
    }
    print("| Kernel | Times as fast as the general one |\n| --- | --- |")
    print(*(f"| {name} | {ratio:.1f} |" for name, ratio in gains.items()), sep="\n")
