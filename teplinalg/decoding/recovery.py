"""`recovery`: the decoded bits as sums of received ones, x = D y.

A decoder's steps depend on the erasure pattern alone, and the received bits only enter the
parities. So it is run once with a symbol for each received bit, and the constants c are the rows
of D.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..algebra.elimination import Elimination
from ..algebra.methods import Method, as_method
from ..algebra.rules import MAX_DEGREES, is_built_in
from ..gf2.matrix import MatrixLike, as_matrix, freeze, from_rows, shortened_columns
from ..gf2.words import Array, as_erasure_mask
from .decode import decode
from .reduction import reduce

MAX_SYMBOL_BITS = 2**33
"""Each check and each erased bit holds a bit for each symbol, in 1 GiB at most."""

MAX_ONES = 200_000_000

MAX_TERMS = 10_000_000
"""The most terms in all formulas, which take sympy about a minute."""


class Formulas(tuple[Any, ...]):
    """sympy equations, as a tuple that prints one a line."""

    def __repr__(self) -> str:
        return "\n".join(f"{equation.lhs} = {equation.rhs}" for equation in self)

    def _repr_latex_(self) -> str:
        import sympy

        lines = (f"{sympy.latex(equation.lhs)} &= {sympy.latex(equation.rhs)}" for equation in self)
        return r"$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


@dataclass(frozen=True, eq=False, repr=False)
class Recovery:
    """What a decoder makes of one erasure pattern, whatever was received. See `recovery`.

    Attributes
    ----------
    erased : ndarray of bool
        The pattern.
    recovered : ndarray of bool
        The bits that are known after decoding, the received ones included.
    matrix : scipy.sparse.csr_array
        D, of shape (n, n): ``x[i] = (D @ y)[i] % 2`` where `recovered`. The columns of erased bits
        are empty, and so are the rows of bits that stay open.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.recovery([[1, 1, 1]], "1?0").matrix.toarray().tolist()
    [[1, 0, 0], [1, 0, 1], [0, 0, 1]]
    """

    erased: NDArray[np.bool_]
    recovered: NDArray[np.bool_]
    matrix: sparse.csr_array

    def formulas(self) -> Formulas:
        """Write each recovered bit as a sum of received bits.

        Returns
        -------
        tuple of sympy.Eq
            An equation for each erased bit that is recovered. Its sum is meant modulo 2.

        Raises
        ------
        ValueError
            If they would have over 10 million terms in all.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.recovery([[1, 1, 1]], "1?0").formulas()
        x1 = y0 + y2
        """
        if (terms := self.matrix.nnz - np.count_nonzero(~self.erased)) > MAX_TERMS:
            raise ValueError(
                f"the formulas have {terms:,} terms, and the limit for sympy is {MAX_TERMS:,}; "
                "the rows of .matrix hold the same sums"
            )
        import sympy  # slow to import

        start, ones = self.matrix.indptr, self.matrix.indices
        y = {index: sympy.Symbol(f"y{index}") for index in np.unique(ones).tolist()}
        return Formulas(
            sympy.Eq(
                sympy.Symbol(f"x{bit}"),
                sympy.Add(*(y[index] for index in ones[start[bit] : start[bit + 1]].tolist())),
                evaluate=False,
            )
            for bit in np.flatnonzero(self.erased & self.recovered).tolist()
        )

    def __repr__(self) -> str:
        counts = f"erased={self.erased.sum()}, open={(~self.recovered).sum()}"
        return f"Recovery(n={len(self.erased)}, {counts}, ones={self.matrix.nnz})"


def recovery(code: MatrixLike, erased: ArrayLike, method: Method = "tep") -> Recovery:
    """Find the matrix D that decodes every word with these erasures: x = D y, mod 2.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    erased : array of bool, or str
        True for each erased bit, as in ``y == ERASED``. In a word as text, ? marks those bits.
    method : str or Rule, default "tep"
        The decoder: "bp", "tep", "ml", a name such as "tep+4" or "degree3", or any `Rule`.
        One of your own is run on the zero word, to see which bits it recovers.

    Returns
    -------
    Recovery
        D as `matrix`, the bits that it gives as `recovered`, and its rows as `formulas()`.

    Raises
    ------
    ValueError
        If D would have over 200 million ones, or the work would take over 1 GiB. Past TEP, also
        if the steps pass the limits of `reduce`.

    Notes
    -----
    D checks nothing: on bits that contradict the code it gives a wrong word. Where the checks give
    a bit in several ways, D holds one of them, which need not be the shortest.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.recovery(tl.hamming_code(3), "10?1?1?").formulas()
    x2 = y0 + y3 + y5
    x4 = y0 + y1 + y5
    x6 = y0 + y1 + y3
    """
    method, H = as_method(method), as_matrix(code)
    mask = as_erasure_mask(erased, H.shape[1])
    max_degree, allowed = MAX_DEGREES[method] if isinstance(method, str) else None, mask
    if not isinstance(method, str):  # its bits follow by ML, and from the checks that it empties
        allowed = decode(code, pattern := -mask.view(np.int8), method).word >= 0
        H = H[reduce(code, pattern, method).degrees == 0] if is_built_in(method) else H
    zeros = np.intersect1d(shortened_columns(code), np.flatnonzero(mask))
    unknown, received = np.setdiff1d(np.flatnonzero(mask), zeros), np.flatnonzero(~mask)
    H = H[np.flatnonzero(np.diff(H[:, unknown].indptr))]
    symbols = np.intersect1d(H.indices, received)
    if (bits := len(symbols) * (H.shape[0] + len(unknown))) > MAX_SYMBOL_BITS:
        raise ValueError(
            f"the formulas for {len(unknown):,} erased bits in {len(symbols):,} received ones need "
            f"{bits / 2**33:,.1f} GiB; the limit is 1 GiB, and decode() needs no formulas"
        )
    elimination = Elimination(H[:, unknown], _as_integers(H[:, symbols]))
    elimination.run_peel_first(max_degree)
    open_parts, sums = elimination.multiply_steps()
    del elimination  # its sums would otherwise be held beside D
    solved = {
        bit: total
        for bit, part, total in zip(unknown.tolist(), open_parts, sums, strict=True)
        if not part and allowed[bit]
    } | dict.fromkeys(zeros.tolist(), 0)
    recovered = ~mask
    recovered[list(solved)] = True
    mask.flags.writeable = recovered.flags.writeable = False
    return Recovery(mask, recovered, freeze(_matrix(mask, solved, symbols)))


def _as_integers(matrix: sparse.csr_array) -> list[int]:
    """Each row as the integer that has its bits."""
    rows = np.split(matrix.indices, matrix.indptr[1:])[:-1]
    return [sum(1 << symbol for symbol in row.tolist()) for row in rows]


def _matrix(erased: Array, solved: dict[int, int], symbols: Array) -> sparse.csr_array:
    lengths = (~erased).astype(np.int64)
    lengths[list(solved)] = [total.bit_count() for total in solved.values()]
    if (ones := lengths.sum()) > MAX_ONES:
        raise ValueError(
            f"the formulas have {ones:,} terms; the limit is {MAX_ONES:,}, and decode() needs none"
        )
    start = np.append(0, lengths.cumsum())
    columns = np.arange(len(erased), dtype=np.int32).repeat(lengths)  # right for the received bits
    for bit, total in solved.items():
        octets = np.frombuffer(total.to_bytes(-(-len(symbols) // 8), "little"), np.uint8)
        used = np.unpackbits(octets, bitorder="little").view(np.bool_)
        columns[start[bit] : start[bit + 1]] = symbols[np.flatnonzero(used)]
    return from_rows(start, columns, len(erased))
