"""`waterfall`: the word error rate at every erasure probability, from one pass."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._runtime.arguments import (
    Floats,
    Seed,
    as_integer,
    as_probabilities,
    as_target,
    require_no_method,
)
from .._runtime.progress import progress_bar
from ..algebra.methods import Method, as_monotone
from ..codes.ensemble import Ensemble
from ..codes.puncturing import sent_columns
from ..decoding.kernels.revealing import survivals
from ..gf2.words import Array
from .code_source import Codes, Source, as_seed, spawn
from .intervals import Groups, grouped
from .pool import ExecutorLike, Pool, open_pool

MAX_TRIALS = 10**9
_CHUNK_BITS = 2**17


@dataclass(frozen=True, eq=False, repr=False)
class Waterfall:
    """A word error rate at every erasure probability, as `waterfall` measured it.

    Curves of different seeds add with ``+``.

    Attributes
    ----------
    samples : ndarray of int
        For each trial, the most erasures of sent bits that it survives, or -1 if none.
    n : int
        The length.
    method : str
        The decoder.
    min_residual : int
        The fewest erased bits with which a word counted as lost.
    digest : str
        A hash of the task. Only curves with the same one add.
    seeds : frozenset of int
        The seeds of the trials.
    cycle_growth : float
        For an ensemble, lambda'(0) rho'(1), which sets its floor. It is infinite if unknown.
    punctured, shortened : int
        How many of the n bits are not sent.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.waterfall(tl.repetition_code(3), trials=4, rng=1).samples.tolist()
    [2, 2, 2, 2]
    """

    samples: Array
    n: int
    method: str
    min_residual: int
    digest: str
    seeds: frozenset[int]
    cycle_growth: float = math.inf
    punctured: int = 0
    shortened: int = 0

    @property
    def transmitted(self) -> int:
        return self.n - self.punctured - self.shortened

    @property
    def trials(self) -> int:
        return len(self.samples)

    def word_error_rate(self, epsilon: ArrayLike) -> Floats:
        """Estimate the share of words that are lost.

        Parameters
        ----------
        epsilon : float or array
            Erasure probabilities.

        Returns
        -------
        float or ndarray
            The chance of more erasures than a trial survives, averaged over the trials. Far below
            one over the number of trials, it can be much too low; see `interval`.

        Examples
        --------
        >>> import teplinalg as tl
        >>> curve = tl.waterfall(tl.repetition_code(3), trials=4, rng=1)
        >>> curve.word_error_rate([0.1, 0.5]).round(4).tolist()
        [0.001, 0.125]
        """
        losses, counts = self._losses(as_probabilities(epsilon, "epsilon"))
        return np.minimum(losses @ counts / self.trials, 1)

    def interval(self, epsilon: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Return confidence bounds on the word error rate.

        Parameters
        ----------
        epsilon : float or array
            Erasure probabilities.
        confidence : float, default 0.95
            How often the bounds are meant to hold.

        Returns
        -------
        tuple
            The lower and the upper bounds. Both rise with epsilon.

        Notes
        -----
        The bounds allow for one trial more than those drawn, which meets a stopping set of just
        `min_residual` bits. So the upper bound stays above about 3.7 / trials: no sample shows that
        a given code has no such floor. An ensemble with a `min_residual` of at least 32 and n / 50
        has narrower bounds, since its floor is known.

        Examples
        --------
        >>> import teplinalg as tl
        >>> low, high = tl.waterfall(tl.repetition_code(3), trials=1000, rng=1).interval(0.5)
        >>> bool(low < 0.125 < high)
        True
        """
        epsilon = as_probabilities(epsilon, "epsilon")
        confidence = as_target(confidence, "confidence")
        if self.trials < 3:  # too few to tell how they scatter
            return 0 * epsilon, 0 * epsilon + 1
        fewest = max(self.min_residual - 1 - self.punctured, -1)
        low, high = self._bounds(epsilon, self._loss(fewest, epsilon), confidence)
        if self.cycle_growth < math.inf and self.min_residual >= max(32, self.n / 50):
            high = np.minimum(high, self._narrow_bound(epsilon, confidence))
        return low, high

    def _narrow_bound(self, epsilon: Array, confidence: float) -> Any:
        """The extra trial has a K one standard deviation below the lowest, or meets the floor.

        Far down the curve that trial would outweigh all the others, and the sample says nothing.
        There the bound keeps its last value, which is valid because the true curve rises.
        """
        rare = max(self.min_residual - 1, int(self.samples.min() - self.samples.std() - 1))
        low, high = 0.0, 1.0
        for _ in range(40):
            middle = (low + high) / 2
            outweighs = self._loss(rare, middle) >= self.trials * self.word_error_rate(middle)
            low, high = (middle, high) if outweighs else (low, middle)
        epsilon = np.maximum(epsilon, high)
        # Cycles of s variables of degree two are all erased about (growth x epsilon)^s times.
        floor = np.minimum(self.cycle_growth * epsilon, 1) ** self.min_residual
        unseen = np.minimum(self._loss(rare, epsilon) + self.trials * floor, 1)
        return self._bounds(np.asarray(epsilon), unseen, confidence)[1]

    def _bounds(self, epsilon: Array, unseen: Any, confidence: float) -> tuple[Any, Any]:
        losses, counts = self._losses(epsilon)
        hits = losses @ counts
        scatter = (losses - hits[..., None] / self.trials) ** 2 @ counts
        sums = Groups(self.trials, self.trials, self.trials, hits, scatter)
        return grouped(sums, 1, unseen, confidence)

    def _loss(self, survived: Any, epsilon: Any) -> Any:
        """The chance of more erasures than a trial survives."""
        return special.bdtrc(np.minimum(survived, self.transmitted), self.transmitted, epsilon)

    def _losses(self, epsilon: Array) -> tuple[Array, Array]:
        survived, counts = np.unique(self.samples, return_counts=True)
        return self._loss(survived, epsilon[..., None]), counts

    def __add__(self, other: Waterfall) -> Waterfall:
        if not isinstance(other, Waterfall):
            return NotImplemented
        if self.digest != other.digest:
            raise ValueError("only curves of one code, method and min_residual add")
        if self.seeds & other.seeds:
            raise ValueError("these curves share a seed, so the sum would count trials twice")
        return replace(
            self, samples=_joined([self.samples, other.samples]), seeds=self.seeds | other.seeds
        )

    def __repr__(self) -> str:
        spread = f"{self.samples.mean():.1f} ± {self.samples.std():.1f}"
        return f"Waterfall({self.method}, n={self.n}, trials={self.trials}, K={spread})"


def waterfall(
    code: Codes,
    n: int | None = None,
    method: Method = "tep",
    trials: int = 10_000,
    min_residual: int = 1,
    rng: Seed = None,
    *,
    workers: int = 1,
    executor: ExecutorLike = None,
    progress: bool = False,
) -> Waterfall:
    """Measure the word error rate at every erasure probability at once.

    A trial reveals the bits in random order, and notes the most erasures that the decoder survives.
    It costs little more than decoding one word.

    Parameters
    ----------
    code : Code, matrix, Ensemble or Protograph
        What to measure. An ensemble or a protograph gives each trial a new code. Punctured bits are
        never revealed, and shortened bits are known from the start.
    n : int, optional
        The length, for an ensemble or a protograph.
    method : {"tep", "bp", "ml"}, default "tep"
        The decoder. One seed gives each the same codes and orders.
    trials : int, default 10000
        How many, up to 10**9.
    min_residual : int, default 1
        A word is lost if this many bits or more stay erased.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.
    workers : int, default 1
        The number of threads, or -1 for all cores.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Other processes or machines to run on.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    Waterfall
        The curve. It is good down to rates of about ten over the number of trials; `error_curve`
        goes further.

    Examples
    --------
    >>> import teplinalg as tl
    >>> curve = tl.waterfall(tl.repetition_code(3), trials=100, rng=1)
    >>> int(curve.samples[0]), round(float(curve.word_error_rate(0.5)), 6)
    (2, 0.125)
    """
    require_no_method(n)
    source, method = Source(code, n), as_monotone(method)
    trials, seed = as_integer(trials, "trials", 1, MAX_TRIALS), as_seed(rng)
    floor = as_integer(min_residual, "min_residual", 1, source.n)
    parts = []
    with open_pool(workers, executor) as pool, progress_bar(trials, "trials", progress) as bar:
        for part in run_trials(source, method, floor, seed, trials, pool):
            parts.append(part)
            bar.update(len(part))
    task = source.n, method, floor, source.digest(method, floor), frozenset([seed])
    return Waterfall(_joined(parts), *task, _cycle_growth(source), *map(len, source.unsent))


def run_trials(
    source: Source, method: str, floor: int, seed: int, trials: int, pool: Pool
) -> Iterator[Array]:
    """The most erasures that each trial survives, a few trials at a time."""
    size = max(1, min(_CHUNK_BITS // source.n, 4096))
    chunks = ((first, min(size, trials - first)) for first in range(0, trials, size))
    return pool.map(partial(_run, source, method, floor, seed), chunks)


def _cycle_growth(source: Source) -> float:
    given = source.given
    if not isinstance(given, Ensemble) or 1 in given.lam:
        return math.inf
    return given.lam.get(2, 0) * sum((degree - 1) * share for degree, share in given.rho.items())


def _joined(parts: list[Array]) -> Array:
    samples = np.concatenate(parts)
    samples.flags.writeable = False
    return samples


def _run(source: Source, method: str, floor: int, seed: int, chunk: tuple[int, int]) -> Array:
    rng, count = spawn(seed, chunk[0]), chunk[1]
    orders = np.tile(sent_columns(source.n, *source.unsent), (count, 1))
    rng.permuted(orders, axis=1, out=orders)
    return survivals(source.draw_stack(count, rng), orders, source.unsent[0], method, floor)
