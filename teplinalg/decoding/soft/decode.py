"""`decode_soft`: validation and the result, around sum-product BP and Tree-EP."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ..._runtime.arguments import as_choice, as_integer, as_probability, as_workers
from ..._runtime.interrupts import worker_threads
from ...gf2.graph import Graph
from ...gf2.matrix import MatrixLike, graph_of, shortened_columns
from ...gf2.words import ERASED, Array, as_numbers
from ..kernels.soft.arithmetic import CERTAIN, LARGEST, Options
from ..kernels.soft.forest_choice import Policy
from ..kernels.soft.runs import SoftBatch, run_bp, run_tree_ep
from ..recording import merges_and_order

SOFT_METHODS = ("bp", "tree-ep")

POLICY = Policy(first=15, period=5, candidates=3, least=0.01, largest=64, damping=0.25)
"""Of those that benchmarks/forests.py compares, none is clearly better in as little time."""


@dataclass(frozen=True, eq=False, repr=False)
class SoftDecoded:
    """What `decode_soft` found.

    For a batch, each attribute has a first axis of frames.

    Attributes
    ----------
    word : ndarray of int8
        The likelier value of each bit, or `ERASED` where its ratio is exactly 0.
    llr : ndarray of float
        The log-likelihood ratio of each bit after decoding.
    success : bool or ndarray
        Whether all bits are decided and all checks hold. The codeword can still be another than was
        sent.
    iterations : int or ndarray
        How many iterations were made.
    converged : bool or ndarray
        Whether the beliefs had stopped changing.
    tree : ndarray of int
        The parent of each bit in the last forest, or -1.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.decode_soft([[1, 1]], [2.0, -0.5]).word.tolist()
    [0, 0]
    """

    word: NDArray[np.int8]
    llr: Array
    success: Any
    iterations: Any
    converged: Any
    tree: Array
    _conditionals: Array = field(compare=False)

    @property
    def pairwise(self) -> Array:
        """Entry [i, a, b] is P(x[i] = a, x[tree[i]] = b). The parent of a root is a constant 0."""
        roots = self.tree < 0
        above = np.where(roots, np.inf, np.take_along_axis(self.llr, self.tree, axis=-1))
        given = np.where(
            (roots | np.isinf(self.llr))[..., None], self.llr[..., None], self._conditionals
        )
        signs = np.array([1, -1])
        conditional = special.expit(signs[:, None] * given[..., None, :])
        return conditional * special.expit(signs * above[..., None, None])

    def __repr__(self) -> str:
        if self.word.ndim == 1:
            flags = f"success={self.success}, iterations={self.iterations}"
            return f"SoftDecoded(n={len(self.word)}, {flags}, converged={self.converged})"
        frames, n = self.word.shape
        return f"SoftDecoded(frames={frames}, n={n}, successes={self.success.sum()})"


def decode_soft(
    code: MatrixLike,
    llr: ArrayLike,
    method: str = "tree-ep",
    tree: ArrayLike | None = None,
    max_iter: int = 100,
    *,
    damping: float | None = None,
    schedule: str = "serial",
    early_stop: bool = True,
    tolerance: float = 1e-9,
    workers: int = 1,
) -> SoftDecoded:
    """Decode words from a noisy channel, by belief propagation or by Tree-EP.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    llr : array of shape (n,) or (frames, n)
        The log-likelihood ratio log P(0) / P(1) of each bit, as a channel's ``transmit`` gives it.
    method : {"tree-ep", "bp"}, default "tree-ep"
        Sum-product BP keeps a belief for each bit. Tree-EP also keeps one for each bit together
        with its parent in a forest.
    tree : array of int, optional
        The parent of each bit, or -1, for all words or for each. By default the decoder chooses:
        for erasures the forest of TEP's merges, and else forests of unreliable bits, once BP has
        failed.
    max_iter : int, default 100
        The most iterations. An iteration visits every check.
    damping : float, optional
        The share of an old message that stays. By default it is 0, and 0.25 on forests that the
        decoder chose.
    schedule : {"serial", "parallel"}, default "serial"
        Whether the checks are visited one after the other, or all at once.
    early_stop : bool, default True
        Whether a word ends at the first codeword. Without it, the beliefs go on to converge.
    tolerance : float, default 1e-09
        The change in a ratio that counts as converged.
    workers : int, default 1
        The number of threads, or -1 for all cores.

    Returns
    -------
    SoftDecoded
        The bits, their ratios, and how decoding ended.

    Raises
    ------
    ValueError
        If a ratio is NaN, or `tree` has a cycle.

    Notes
    -----
    Tree-EP is Algorithm 1 of the paper. An iteration is linear in the parts of the forest that join
    each check's bits.

    Examples
    --------
    >>> import teplinalg as tl
    >>> H, llr = [[1, 1, 0, 1], [1, 1, 1, 0]], [0.1, -0.2, 0.3, -9]
    >>> tl.decode_soft(H, llr, "bp", early_stop=False).llr[2].round(1).item()
    0.3
    >>> tl.decode_soft(H, llr, tree=[1, -1, -1, -1], early_stop=False).llr[2].round(1).item()
    -8.7
    """
    graph, method = graph_of(code), as_choice(method, "method", SOFT_METHODS)
    n, workers = graph.shape[1], as_workers(workers)
    given = _as_llrs(llr, n)
    if len(shortened := shortened_columns(code)):
        given = given.copy()
        given[..., shortened] = np.inf
    if tree is not None and method == "bp":
        raise ValueError("tree= is for method='tree-ep'; BP is the case of an empty forest")
    if damping is not None and as_probability(damping, "damping") == 1:
        raise ValueError("damping must be below 1, at which nothing would change")
    if not isinstance(tolerance, numbers.Real) or not float(tolerance) >= 0:
        raise ValueError(f"tolerance must be a number of at least 0, got {tolerance!r}")
    parallel = as_choice(schedule, "schedule", ("serial", "parallel")) == "parallel"
    max_iter = as_integer(max_iter, "max_iter", 1, 2**31)
    options = Options(max_iter, float(damping or 0), float(tolerance), parallel, bool(early_stop))
    policy = POLICY if damping is None else POLICY._replace(damping=float(damping))
    batch = new_batch(np.atleast_2d(given))
    if tree is not None:
        batch.trees[:] = _as_trees(tree, given.shape)

    def work(part: SoftBatch) -> None:
        fixed = policy._replace(first=0, damping=options.damping)
        if method == "bp":
            run_bp(graph, part, options)
        elif tree is not None:
            run_tree_ep(graph, part, options, fixed)
        else:
            _erasures(graph, part, options, fixed)
            run_tree_ep(graph, part, options, policy)

    size = max(len(batch.llrs) // (8 * workers), 1)
    shares = (batch.part(slice(first, first + size)) for first in range(0, len(batch.llrs), size))
    if workers == 1:
        work(batch)
    else:
        with worker_threads(workers) as pool:
            list(pool.map(work, shares))
    return _result(batch, given)


def new_batch(llrs: Array) -> SoftBatch:
    return SoftBatch(
        channels=np.ascontiguousarray(np.clip(llrs, -LARGEST, LARGEST)),
        llrs=np.empty(llrs.shape),
        outcomes=np.zeros((len(llrs), 3), np.int64),
        trees=np.full(llrs.shape, -1, np.int32),
        conditionals=np.zeros((*llrs.shape, 2)),
    )


def _erasures(graph: Graph, batch: SoftBatch, options: Options, policy: Policy) -> None:
    """Decode the words whose bits are all known or erased, with the checks in TEP's order."""
    for frame in np.flatnonzero(_is_hard(batch.channels[:, 0])):
        channel = batch.channels[frame]
        if _is_hard(channel).all():
            batch.trees[frame], checks = merges_and_order(graph, _decided(channel))
            run_tree_ep(graph, batch.part(slice(frame, frame + 1)), options, policy, checks)


def _is_hard(llrs: Array) -> Array:
    return (llrs == 0) | (abs(llrs) >= CERTAIN)


def _decided(llrs: Array) -> NDArray[np.int8]:
    return (llrs < 0).view(np.int8) + ERASED * (llrs == 0).view(np.int8)


def _result(batch: SoftBatch, given: Array) -> SoftDecoded:
    llrs, inputs = batch.llrs, np.atleast_2d(given)
    clipped = np.nonzero(inputs != batch.channels)
    llrs[clipped] += inputs[clipped] - batch.channels[clipped]
    iterations, success, converged = batch.outcomes.T
    outcome = success > 0, iterations.copy(), converged > 0
    fields = _decided(llrs), llrs, *outcome, batch.trees, batch.conditionals
    if given.ndim == 2:
        return SoftDecoded(*fields)
    return SoftDecoded(*(array[0] if array.ndim > 1 else array[0].item() for array in fields))


def _as_llrs(values: ArrayLike, n: int) -> Array:
    llrs = as_numbers(values, "llr").astype(np.float64, copy=False)
    if llrs.ndim not in (1, 2) or llrs.shape[-1] != n:
        raise ValueError(f"llr must have shape ({n},) or (frames, {n}), got {llrs.shape}")
    if np.isnan(llrs).any():
        *frame, position = np.argwhere(np.isnan(llrs))[0]
        place = f"position {position}" + (f" of frame {frame[0]}" if frame else "")
        raise ValueError(f"llr must not hold NaN, got one at {place}; an erased bit has the LLR 0")
    return llrs


def _as_trees(values: ArrayLike, shape: tuple[int, ...]) -> Array:
    trees, n = as_numbers(values, "tree"), shape[-1]
    if trees.shape not in ((n,), shape):
        raise ValueError(f"tree must have shape ({n},) or that of llr, got {trees.shape}")
    if (wrong := ~np.isin(trees, np.arange(-1, n))).any():
        raise ValueError(f"a parent must be -1 or a bit from 0 to {n - 1}, got {trees[wrong][0]}")
    ancestors = parents = np.atleast_2d(trees).astype(np.int64)
    for _ in range(n.bit_length()):  # each round doubles the steps, and only a cycle never ends
        ancestors = np.where(ancestors < 0, -1, np.take_along_axis(ancestors, ancestors, axis=1))
    if (ancestors >= 0).any():
        raise ValueError(
            f"tree must have no cycle, got one through bit {ancestors[ancestors >= 0][0]}"
        )
    return parents
