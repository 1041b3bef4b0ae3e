"""Reducing in any order, and checking many orders. Run: python benchmarks/orders.py"""

from functools import partial

import numpy as np
from measure import header, medians, report

import teplinalg as tl


def problem(n: int) -> tuple[tl.Code, np.ndarray]:
    code = tl.Ensemble.regular(3, 6).sample(n, rng=1)
    return code, tl.erase(code.random_codewords(1, rng=2)[0], 0.42, rng=3)


def check_literally(code: tl.Code, y: np.ndarray, orders: int) -> None:
    """The baseline: the same random runs, with two sparse products a step."""
    start, rng, ends = tl.State.start(code, y), np.random.default_rng(4), set()
    for _ in range(orders):
        state = start
        while len(checks := state.ready_checks()):
            state = state.take(state.step_for(checks[rng.integers(len(checks))]))
        ends.add(state)
    assert len(ends) == 1


if __name__ == "__main__":
    header()
    lengths, tasks = (20_000, 200_000), []
    for code, y in map(problem, lengths):
        tasks += [partial(tl.reduce, code, y), partial(tl.reduce, code, y, "random", 4)]
    times = np.reshape(medians(*tasks, rounds=7), (2, 2))
    for n, (default, random) in zip(lengths, times, strict=True):
        name, detail = f"Random over default order, n = {n:,}", f"{random:.2f} s, {default:.2f} s"
        report(name, random / default, "x", 10, detail)
    growth = times[1] / times[0] / (lengths[1] / lengths[0])
    name = "Time a bit in random order, n = 200,000 over 20,000"
    report(name, growth[1], "x", None, f"default order: {growth[0]:.2f}x")

    code, y = problem(1000)
    ours, literal = medians(
        partial(tl.check_order_independence, code, y, 100, rng=4),
        partial(check_literally, code, y, 100),
        rounds=3,
    )
    name = "100 orders at n = 1,000: the literal engine over `check_order_independence`"
    report(name, literal / ours, "x", 10, f"{literal:.1f} s, {ours:.2f} s", floor=True)
