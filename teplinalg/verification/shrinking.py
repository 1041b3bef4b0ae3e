"""Making a failing case as small as it can be, by taking parts away while it still fails."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from ..algebra.operators import Merge
from ..codes.code import Code
from ..gf2.matrix import from_positions
from ..gf2.words import ERASED, Array
from ..linalg import solve
from .cases import Case, case_of

_ALL_UP_TO = 600
"""Among more parts than this, or for wider cuts than one part, only some places are tried."""

_PLACES = 8

Cut = Callable[[Case, slice], Iterator[Case]]


def shrink(case: Case, fails: Callable[[Case], bool], is_fixed: bool) -> None:
    """Offer ever smaller cases to `fails`, each made from the last one of which it was true."""
    cuts = [(_erasures, _without_erasures)]
    if not is_fixed:
        cuts = [(_rows, _without_rows), (_columns, _without_columns), *cuts, (_ones, _without_ones)]
        cuts.append((_rows, _merged))
    before = None
    while case is not before:
        before = case
        for count, cut in cuts:
            case = _halving(case, count, cut, fails)
    if case.sent.any():
        fails(Case(case.code, 0 * case.sent, np.minimum(case.received, 0)))


def _halving(
    case: Case, count: Callable[[Case], int], cut: Cut, fails: Callable[[Case], bool]
) -> Case:
    width = 1 << count(case).bit_length()
    while width := width // 2:
        starts = np.arange(0, count(case), width)
        if len(starts) > _PLACES and (width > 1 or len(starts) > _ALL_UP_TO):
            starts = starts[np.linspace(0, len(starts) - 1, _PLACES).astype(int)]
        for start in starts[::-1].tolist():  # from the end, so that the others stay in place
            case = next(filter(fails, cut(case, slice(start, start + width))), case)
    return case


def _rows(case: Case) -> int:
    return case.code.m


def _columns(case: Case) -> int:
    return case.code.n


def _ones(case: Case) -> int:
    return case.code.H.nnz


def _erasures(case: Case) -> int:
    return len(_open_bits(case))


def _open_bits(case: Case) -> Array:
    return np.setdiff1d(np.flatnonzero(case.received == ERASED), case.code.punctured)


def _without_erasures(case: Case, part: slice) -> Iterator[Case]:
    received, bits = case.received.copy(), _open_bits(case)[part]
    received[bits] = case.sent[bits]
    yield case._replace(received=received)


def _without_rows(case: Case, part: slice) -> Iterator[Case]:
    if len(rows := np.delete(np.arange(case.code.m), part)):
        yield case._replace(code=Code(case.code.H[rows]))


def _without_columns(case: Case, part: slice) -> Iterator[Case]:
    if len(columns := np.delete(np.arange(case.code.n), part)):
        yield from _mended(case.code.H[:, columns], case.sent[columns], case.received[columns])


def _without_ones(case: Case, part: slice) -> Iterator[Case]:
    rows, columns = (np.delete(axis, part) for axis in case.code.H.nonzero())
    yield from _mended(from_positions(rows, columns, case.code.H.shape), case.sent, case.received)


def _merged(case: Case, part: slice) -> Iterator[Case]:
    """A check on two bits makes them one, which shortens a chain without breaking it."""
    H, bits = case.code.H, case.code.H[part].indices
    if part.stop == part.start + 1 and len(bits) == 2 and case.code.m > 1:
        rows, columns = np.arange(case.code.m) != part.start, np.arange(case.code.n) != bits[0]
        smaller = (H @ Merge(*bits))[rows][:, columns]
        yield Case(Code(smaller), case.sent[columns], case.received[columns])


def _mended(H: sparse.csr_array, sent: Array, received: Array) -> Iterator[Case]:
    """A smaller matrix with a codeword near the old one, and then with another if that changed."""
    code, erased, rng = Code(H), received == ERASED, np.random.default_rng(H.nnz)
    syndrome = code.syndrome(sent)
    yield case_of(
        code, erased, rng, sent ^ solve(code, syndrome).view(np.int8) if syndrome.any() else sent
    )
    if syndrome.any():
        yield case_of(code, erased, rng)
