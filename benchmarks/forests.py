"""Rules for Tree-EP's forest, each one change from ours. Run: python benchmarks/forests.py"""

from functools import partial

import numpy as np
from measure import seconds

import teplinalg as tl
from teplinalg.decoding.kernels.soft.arithmetic import Options
from teplinalg.decoding.kernels.soft.runs import run_bp, run_tree_ep
from teplinalg.decoding.soft.decode import POLICY, new_batch
from teplinalg.gf2.matrix import graph_of

OPTIONS = Options(max_iter=100, damping=0.0, tolerance=1e-9, parallel=False, early_stop=True)
CHANGES = {
    "ours": {},
    "no forest: damped BP": {"largest": 1},
    "single pairs": {"largest": 2},
    "trees of up to 16": {"largest": 16},
    "the full spanning forest of all pairs": {"largest": 10**6, "least": 0.0, "candidates": 100},
    "one pair a check": {"candidates": 2},
    "never renewed": {"period": 100},
    "renewed in every iteration": {"period": 1},
    "no damping": {"damping": 0.0},
    "after 3 iterations of BP": {"first": 3},
}


def column(code: tl.Code, channel: tl.AWGN | tl.BSC, frames: int) -> list[str]:
    sent = code.random_codewords(frames, rng=1)
    llrs, results = channel.transmit(sent, rng=2), []
    rules = (partial(run_tree_ep, policy=POLICY._replace(**change)) for change in CHANGES.values())
    for run in run_bp, *rules:
        run(graph_of(code), new_batch(llrs[:1]), OPTIONS)
        batch = new_batch(llrs)
        time = seconds(partial(run, graph_of(code), batch, OPTIONS))
        results.append(((batch.llrs * (1 - 2 * sent) <= 0).any(axis=1).sum(), time))
    return [f"{errors:.2f} in {time:.1f}" for errors, time in np.array(results[1:]) / results[0]]


if __name__ == "__main__":
    short, long = (tl.Ensemble.regular(3, 6).sample(n, 1, avoid_4_cycles=True) for n in (100, 256))
    cases = (
        (short, tl.AWGN(3, short), 60_000),
        (short, tl.BSC(0.04), 40_000),
        (long, tl.AWGN(2.25, long), 25_000),
    )
    print("Word errors and time, over those of BP\n")
    print("| Rule |", *(f"n = {code.n}, {channel} |" for code, channel, _ in cases))
    print("| --- | --- | --- | --- |")
    for row in zip(CHANGES, *(column(*case) for case in cases), strict=True):
        print("|", " | ".join(row), "|")
