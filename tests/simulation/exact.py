"""Error rates of a small code, from every erasure pattern and the oracles."""

import itertools
from functools import cache

import numpy as np
from oracles import recovered_by_sets

H = np.array(
    [
        [1, 1, 0, 1, 1, 0, 0, 0, 1, 0],
        [1, 0, 1, 1, 0, 1, 0, 1, 0, 0],
        [0, 1, 1, 1, 0, 0, 1, 0, 0, 1],
        [1, 1, 1, 0, 0, 0, 0, 1, 1, 1],
        [0, 0, 0, 0, 1, 1, 1, 1, 1, 0],
        [1, 0, 0, 1, 1, 0, 1, 1, 0, 1],
    ]
)
PATTERNS = np.array(list(itertools.product((0, 1), repeat=10)))
CODEWORDS = PATTERNS[~(PATTERNS @ H.T % 2).any(axis=1)]


@cache
def residuals(method):
    if method == "ml":
        inside = [CODEWORDS[(pattern >= CODEWORDS).all(axis=1)] for pattern in PATTERNS]
        return np.array([words.any(axis=0).sum() for words in inside])
    degree = {"bp": 1, "tep": 2}[method]
    return np.array([(~recovered_by_sets(H, -pattern, degree)).sum() for pattern in PATTERNS])


def rates(method, epsilon, floor=1):
    """The word and the bit error rate."""
    weights = epsilon ** PATTERNS.sum(axis=1) * (1 - epsilon) ** (10 - PATTERNS.sum(axis=1))
    lost = residuals(method) >= floor
    return weights @ lost, weights @ (lost * residuals(method)) / 10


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
