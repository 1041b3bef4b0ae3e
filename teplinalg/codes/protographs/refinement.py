"""The protograph of a matrix whose rows and columns are in any order, by colour refinement.

Nodes are split until all nodes of a colour have the same number of neighbours of each colour.
Density evolution cannot tell the nodes of such a colour apart.
"""

import numpy as np

from ...gf2.words import Array
from ..code import Code
from ..puncturing import column_kinds
from .detection import MAX_ENTRIES, random_weights
from .protograph import Protograph

_WORK = 10**8
"""The most rounds times ones. A chain takes a round for every few of its positions."""


def equivalent_protograph(code: Code) -> Protograph | None:
    """A protograph whose lifts look like the code around every node, or None if none is smaller."""
    H, weights = code.H, random_weights(2 * max(code.n, code.m) + 6).reshape(2, -1)
    kinds = column_kinds(code, code.n)
    variables, checks, colours = kinds, np.zeros(code.m, np.int64), 0
    for _ in range(_WORK // H.nnz + 1):
        checks, check_sizes = _colours(weights[0, checks] + H @ weights[1, variables])
        variables, sizes = _colours(weights[0, variables] + H.T @ weights[1, checks])
        size = int(np.gcd.reduce(np.append(sizes, check_sizes)))
        if size == 1 or code.m * code.n > MAX_ENTRIES * size**2:
            break
        if colours == (colours := len(sizes) + len(check_sizes)):
            return _one_in(size, code, checks, variables, kinds)
    return None


def _colours(hashes: Array) -> tuple[Array, Array]:
    """The colour of each node, and the number of nodes of each colour."""
    return np.unique(hashes, return_inverse=True, return_counts=True)[1:]


def _one_in(size: int, code: Code, checks: Array, variables: Array, kinds: Array) -> Protograph:
    """Keep one in `size` nodes of each colour, and deal the edges out evenly within a colour."""
    rows, columns = (np.argsort(side, kind="stable")[::size] for side in (checks, variables))
    edges, counts = code.H[rows].tocoo(), np.bincount(variables[columns])
    ends = variables[edges.col]
    order = np.lexsort((ends, checks[rows][edges.row]))
    ends, base = ends[order], np.zeros((len(rows), len(columns)), np.int64)
    places = (counts.cumsum() - counts)[ends] + np.arange(len(ends)) % counts[ends]
    np.add.at(base, (edges.row[order], places), 1)
    return Protograph(base, kinds[columns] == 1, kinds[columns] == 2)
