"""Problems that several folders of tests share."""

import dataclasses

import numpy as np

import teplinalg as tl
from teplinalg import strategies


def problems(max_checks=10, max_variables=12):
    """H, the word sent, the word received, and the syndrome."""
    matrices = strategies.parity_matrices(max_checks, max_variables, min_checks=0)
    needs_merges = strategies.tep_only_problems(max_variables - 3, syndromes=True)
    return (strategies.problems(matrices, syndromes=True) | needs_merges).map(dataclasses.astuple)


REFERENCE = [
    ({3: 1}, 256, 0.394, 2.706e-1, 7.773e-2),
    ({3: 1}, 256, 0.342, 1.775e-2, 1.359e-3),
    ({3: 1}, 1024, 0.412, 2.486e-1, 9.367e-2),
    ({3: 1}, 1024, 0.394, 4.295e-2, 8.502e-3),
    ({3: 1}, 1024, 0.386, 1.465e-2, 2.099e-3),
    ({3: 1}, 4096, 0.408, 1.390e-2, 3.083e-3),
    ({3: 1}, 16384, 0.418, 7.783e-3, 2.248e-3),
    ({2: 1 / 6, 4: 5 / 6}, 1022, 0.447, 4.978e-2, 9.541e-3),
]
"""lambda, n, epsilon, BP and TEP for rho = x^5 and min_residual = n // 20, from another program.
Their standard errors are below 2%."""


def stubborn_problem(seed, n=40):
    """A word near the point where ML fails, on a code with every feature, and with a syndrome."""
    rng = np.random.default_rng(seed)
    H = tl.Ensemble({3: 0.3, 4: 0.4, 6: 0.3}, {8: 1}).sample(n, rng).H.toarray()
    H = np.vstack([H, H[0] ^ H[1], 0 * H[0], rng.random(n) < 0.8][: 1 + seed % 4])
    code, x = tl.Code(H, punctured=[1], shortened=[2]), rng.integers(0, 2, n)
    x[2] = 0
    return code, x, tl.erase(x, rng.uniform(0.38, 0.6), rng, code=code), code.syndrome(x)
