"""`reduce`: decoding that keeps its operators."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Seed, as_integer
from ..algebra.orders import ORDERS, Order, run
from ..algebra.state import State
from ..gf2.matrix import MatrixLike, as_indexed
from ..gf2.words import as_one_syndrome, as_one_word
from .recording import record


def reduce(
    code: MatrixLike,
    y: ArrayLike,
    order: Order = "peel-first",
    rng: Seed = None,
    max_degree: int | None = 2,
    syndrome: ArrayLike | None = None,
) -> State:
    """Apply column operators until no check of degree one to `max_degree` is left.

    `max_degree` is 1 for BP, 2 for TEP and None for ML. Up to 2 the result is the same for every
    `order` (first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz):

    - "peel-first" takes a check of the lowest degree.
    - "random" draws one of the ready checks, using `rng`.
    - A function is given the list of available steps, and returns one of them.

    The steps of degree one and two in "peel-first" come from the compiled kernels, in O(E log n)
    for E ones in H. Any other step is a sparse product, O(E) each.

    >>> result = reduce([[1, 1, 0, 1], [1, 1, 1, 0]], [-1, -1, -1, 1])
    >>> print(*result.steps)
    A_3 B_{0,1} A_2
    >>> result.word.tolist(), result.forest.tolist()
    ([-1, -1, 1, 1], [1, -1, -1, -1])
    """
    if not callable(order) and not (isinstance(order, str) and order in ORDERS):
        raise ValueError(f"order must be 'peel-first', 'random' or a function, got {order!r}")
    if max_degree is not None:
        max_degree = as_integer(max_degree, "max_degree", 1)
    generator = np.random.default_rng(rng)
    code = as_indexed(code)
    m, n = code._H.shape
    y, syndrome = as_one_word(y, n), as_one_syndrome(syndrome, m)
    if order == "peel-first":
        state = record(code, y, syndrome, merges=max_degree != 1)
    else:
        state = State.start(code, y, syndrome)
    return run(state, order, generator, max_degree)
