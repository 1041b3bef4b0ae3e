"""TEP's gain in the limit process at a critical point. Run: python benchmarks/limit_process.py

The process has one parameter, theta, so any graph with that theta will do. In this one each check
joins three random variables, and it becomes critical when a share x of them is known.
"""

import numpy as np
from scipy import optimize, sparse

import teplinalg as tl
from teplinalg.analysis.scaling.critical_constants import limit_gain

N, GRAPHS, TRIALS = 2**16, 50, 8


def gains(theta: float) -> np.ndarray:
    """For each trial, how many bits TEP saves, in units of beta."""
    x = theta / (1 + theta)
    degree = 1 / (2 * x * (1 - x))
    revealed = -np.log1p(-x) - degree * x * x
    end = optimize.brentq(lambda z: revealed + degree * z * z + np.log1p(-z), 0.5, 1 - 1e-12)
    floor, rng, logs = int(N * (1 - (x + end) / 2)), np.random.default_rng(1), []
    for seed in range(GRAPHS):
        rows = rng.integers(0, N, (round(degree * N / 3), 3))
        rows = rows[np.diff(np.sort(rows)).all(axis=1)]
        arrays = np.ones(rows.size), rows.ravel(), np.arange(0, rows.size + 1, 3)
        code = tl.Code(sparse.csr_array(arrays, shape=(len(rows), N)))
        bp, tep = (
            tl.waterfall(code, None, m, TRIALS, floor, seed, workers=-1).samples
            for m in ("bp", "tep")
        )
        logs.append(np.log(tep / bp))
    return np.concatenate(logs) * (N * (1 - x)) ** (2 / 3) * (1 / theta - 1) ** (1 / 3)


if __name__ == "__main__":
    print("| theta | Gain over beta | The fit |\n| --- | --- | --- |")
    for theta in 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7:
        values = gains(theta)
        error = values.std() / len(values) ** 0.5
        print(
            f"| {theta} | {values.mean():.2f} ± {error:.2f} | {limit_gain(theta):.2f} |", flush=True
        )
