"""The clock of time limits, and the deadlines that end kernels and threads."""

import threading

import numba
import numpy as np
import pytest
from numba.core import event

import teplinalg as tl
from teplinalg._runtime import clock as timing
from teplinalg._runtime.clock import now
from teplinalg._runtime.interrupts import stop_if_asked, until, worker_threads

COMPILER = "numba:compiler_lock"


@pytest.fixture
def wall(monkeypatch):
    """The time on the wall, which moves only when a test adds to it."""
    seconds = np.array(timing.monotonic())
    monkeypatch.setattr(timing, "monotonic", lambda: float(seconds))
    return seconds


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_the_clock_stands_while_numba_compiles(wall):
    class Slow(event.Listener):
        def on_start(self, _):
            wall[()] += 100

        on_end = on_start

    start, before = now(), float(wall)
    with event.install_listener("numba:run_pass", Slow()):
        numba.njit(lambda x: x + 1)(1)
    wall += 3
    assert wall > before + 1000
    assert now() == pytest.approx(start + 3)


def test_it_stands_for_all_threads_until_the_last_compilation_ends(wall):
    start = now()
    with worker_threads(1) as pool:
        for tell, seconds in (event.start_event, 1), (event.start_event, 2), (event.end_event, 4):
            pool.submit(tell, COMPILER).result()
            wall += seconds
            assert now() == pytest.approx(start)
        pool.submit(event.end_event, COMPILER).result()
    wall += 8
    assert now() == pytest.approx(start + 8)


def test_a_compilation_that_never_ends_does_not_stop_it_for_good(wall):
    event.start_event(COMPILER)
    start = now()
    wall += 5
    assert now() == pytest.approx(start + 5)


def test_a_deadline_ends_its_block_and_no_more(wall):
    reached = []
    with until(now() + 2):
        with until(now() + 100):
            for second in range(5):
                stop_if_asked()
                reached.append(second)
                wall += 1.5
        stop_if_asked()
        reached.append("past the outer deadline")
    stop_if_asked()
    assert reached == [0, 1]
    with pytest.raises(KeyError), until(now() - 1):
        raise KeyError


@pytest.mark.parametrize("workers", [1, 2])
def test_it_ends_a_kernel_that_would_run_for_hours(workers):
    code, threads = tl.tanner_code(), set(threading.enumerate())
    llr = tl.AWGN(-1, 0.5).transmit(np.zeros((16, code.n)), rng=2)
    options = {"max_iter": 10**9, "early_stop": False, "tolerance": 0, "workers": workers}
    with until(now() + 0.01):
        tl.decode_soft(code, llr, "bp", **options)
        pytest.fail("the kernel ended by itself")
    assert set(threading.enumerate()) <= threads
