"""Ctrl-C ends a kernel that would run for minutes. How soon is measured in benchmarks/."""

import os
import signal
import threading
from functools import partial

import numpy as np
import pytest

import teplinalg as tl

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


def soft(method, large, workers=1):
    code = tl.Ensemble.regular(3, 6).sample(200, rng=1)
    llr = tl.AWGN(-1, 0.5).transmit(np.zeros((16, 200)), rng=2)
    options = {"early_stop": False, "tolerance": 0, "workers": workers}
    return partial(tl.decode_soft, code, llr, method, max_iter=10**9 if large else 1, **options)


def ml(large):
    code = tl.Ensemble.regular(8, 16).sample(200_000 if large else 200, rng=1)
    return partial(tl.decode, code, tl.erase(np.zeros((4, code.n)), 0.49, rng=2), "ml")


def simulation(large):
    code, options = tl.tanner_code(), {"channel": "awgn", "max_iter": 10**6 if large else 1}
    return partial(tl.simulate, code, -1, "bp", 10**9 if large else 1, 1, workers=2, **options)


TASKS = {
    "sum-product": partial(soft, "bp"),
    "Tree-EP": partial(soft, "tree-ep"),
    "Tree-EP on threads": partial(soft, "tree-ep", workers=2),
    "ML": ml,
    "simulation on threads": simulation,
    "PEG": lambda large: partial(tl.peg_code, 100_000 if large else 10, 50_000 if large else 5, 3),
    "stopping sets": lambda large: partial(
        tl.stopping_sets, tl.tanner_code(), 23 if large else 2, max_steps=10**15
    ),
}


@pytest.mark.parametrize("name", TASKS)
def test_ctrl_c_ends_the_work_and_its_threads(name):
    TASKS[name](False)()
    task, threads = TASKS[name](True), set(threading.enumerate())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            task()
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert set(threading.enumerate()) <= threads
    if "threads" not in name and name != "stopping sets":  # those two come back to Python anyway
        assert caught.traceback[-1].name in ("stop_if_asked", "_numba_unpickle")
    TASKS[name](False)()
