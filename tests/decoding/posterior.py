"""Posteriors and Algorithm 1 over the table of all 2^n words."""

import itertools

import numpy as np
from oracles import dense


def words(n):
    return np.array(list(itertools.product((0, 1), repeat=n)))


def likelihood(llr):
    return np.exp(words(len(llr)) @ -np.asarray(llr, float))


def pairwise(p, tree):
    """Entry [i, a, b], where the parent of a root is a constant 0."""
    X = np.pad(words(len(tree)), ((0, 0), (0, 1)))
    cells = [np.bincount(2 * X[:, i] + X[:, parent], p, 4) for i, parent in enumerate(tree)]
    return np.reshape(cells, (-1, 2, 2)) / p.sum()


def llrs(pairs):
    return np.log(pairs[:, 0].sum(axis=1) / pairs[:, 1].sum(axis=1))


def log_projection(p, tree):
    """The logarithm of the distribution on the forest that has the moments of p."""
    X, pairs = np.pad(words(len(tree)), ((0, 0), (0, 1))), pairwise(p, tree)
    factors = [
        pairs[i][X[:, i], X[:, up]] / pairs[i].sum(axis=0)[X[:, up]] for i, up in enumerate(tree)
    ]
    return np.log(factors).sum(axis=0)


def algorithm_1(H, llr, tree, iterations, damping=0, parallel=False):
    # A violated check keeps a trace of weight, so that every site can be divided out again.
    checks = np.where(dense(H) @ words(len(llr)).T % 2, 1e-15, 1)
    sites, channel = np.zeros(checks.shape), np.log(likelihood(llr))
    for _ in range(iterations):
        seen = sites.copy() if parallel else sites
        for j, check in enumerate(checks):
            cavity = channel + seen.sum(axis=0) - seen[j]
            new = log_projection(np.exp(cavity - cavity.max()) * check, tree) - cavity
            sites[j] = damping * sites[j] + (1 - damping) * (new - new.mean())
    total = channel + sites.sum(axis=0)
    return pairwise(np.exp(total - total.max()), tree)
