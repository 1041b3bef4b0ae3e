"""Answers that owe nothing to the library: galois, brute force, and decoders on Python sets."""

import collections
import itertools

import galois
import numpy as np
from scipy import sparse


def dense(H):
    return np.asarray(H.toarray() if hasattr(H, "toarray") else H, dtype=np.int64)


def rank(H):
    H = dense(H)
    return int(np.linalg.matrix_rank(galois.GF2(H))) if H.size else 0


def solutions(H, y, syndrome):
    """Every word that fits y and the syndrome."""
    options = [(0, 1) if bit < 0 else (int(bit),) for bit in y]
    words = np.array(list(itertools.product(*options)))
    return words[(words @ dense(H).T % 2 == syndrome).all(axis=1)]


def ml_by_galois(H, y, syndrome):
    """The determined bits, or None if no word fits."""
    H, word, erased = dense(H), np.array(y), np.flatnonzero(np.array(y) < 0)
    system = np.column_stack([H[:, erased], (syndrome + H @ np.maximum(word, 0)) % 2])
    for row in np.array(galois.GF2(system).row_reduce()) if len(H) else []:
        unknowns = np.flatnonzero(row[:-1])
        if len(unknowns) == 0 and row[-1]:
            return None
        if len(unknowns) == 1:
            word[erased[unknowns[0]]] = row[-1]
    return word


def recovered_by_sets(H, y, max_degree):
    """Which bits BP (1) or TEP (2) knows at its end."""
    erased = set(np.flatnonzero(np.array(y) < 0).tolist())
    rows = [set(np.flatnonzero(row).tolist()) & erased for row in dense(H)]
    expressions = [{variable} & erased for variable in range(len(y))]
    while check := next((set(row) for row in rows if 0 < len(row) <= max_degree), None):
        for row in rows + expressions:
            if max(check) in row:
                row ^= check
    return np.array([not expression for expression in expressions])


def girth(H):
    H = dense(H)
    m = len(H)
    neighbours = [np.flatnonzero(row) + m for row in H] + [np.flatnonzero(c) for c in H.T]
    shortest = np.inf
    for root in range(m):
        depth, parent, queue = {root: 0}, {root: None}, [root]
        for node in queue:
            for other in neighbours[node].tolist():
                if other not in depth:
                    depth[other], parent[other] = depth[node] + 1, node
                    queue.append(other)
                elif other != parent[node]:
                    shortest = min(shortest, depth[node] + depth[other] + 1)
    return shortest


def rref(A):
    """The rows of the reduced form that are not zero, by elimination on Python integers."""
    A, basis = dense(A), {}
    for row in np.packbits(A.astype(np.uint8), axis=1):
        value = int.from_bytes(row.tobytes())
        while value.bit_length() in basis:
            value ^= basis[value.bit_length()]
        if value:
            basis[value.bit_length()] = value
    tops = sorted(basis)
    for index, top in enumerate(tops):
        for lower in tops[:index]:
            basis[top] ^= basis[lower] * (basis[top] >> (lower - 1) & 1)
    size = (A.shape[1] + 7) // 8
    octets = np.frombuffer(b"".join(basis[top].to_bytes(size) for top in tops[::-1]), np.uint8)
    return np.unpackbits(octets.reshape(len(tops), size), axis=1, count=A.shape[1])


def times(A, B):
    """A B mod 2, in floats, which are exact at these sizes."""
    return (dense(A).astype(np.float32) @ dense(B).astype(np.float32)).astype(np.int64) % 2


def toric_code(side):
    """The checks of the vertices and those of the faces, on the edges of a torus."""
    one = sparse.eye_array(side, dtype=np.uint8)
    ring = one + sparse.eye_array(side, k=1) + sparse.eye_array(side, k=1 - side)
    return (
        sparse.hstack([sparse.kron(ring, one), sparse.kron(one, ring)], "csr"),
        sparse.hstack([sparse.kron(one, ring.T), sparse.kron(ring.T, one)], "csr"),
    )


def guessed_by_sets(H, y, max_degree, budget):
    """Which bits a rule with guesses knows at its end, and how many guesses it took."""
    erased, symbols = set(np.flatnonzero(np.array(y) < 0).tolist()), set()
    rows = [set(np.flatnonzero(row).tolist()) & erased for row in dense(H)]
    formulas = [{variable} & erased for variable in range(len(y))]

    def use(check, removed):
        for row in rows + formulas:
            if removed in row:
                row ^= check

    while bits := [row - symbols for row in rows if row - symbols]:
        if len(shortest := min(bits, key=len)) <= max_degree:
            use(set(next(row for row in rows if row - symbols == shortest)), min(shortest))
        elif len(symbols) < budget:
            ones = collections.Counter(itertools.chain(*bits))
            lowest = {v: [v in formula for formula in formulas].index(True) for v in ones}
            symbols.add(min(ones, key=lambda v: (-ones[v], lowest[v], v)))
        else:
            break
    while equation := next((set(row) for row in rows if row and row <= symbols), None):
        use(equation, max(equation))
    return np.array([not formula for formula in formulas]), len(symbols)
