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
