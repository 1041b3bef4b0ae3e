"""`waterfall`: the word error rate at every erasure probability, from one pass."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._arguments import Seed, as_choice, as_integer, as_probabilities, as_target
from .._progress import progress_bar
from ..decoding.batch import ml_memory, more_room, tep_memory
from ..decoding.decode import METHODS
from ..decoding.incremental import survive_ml, survive_peeling
from ..gf2.words import Array
from .code_source import Source, as_seed, spawn
from .intervals import Groups, grouped
from .pool import open_pool

MAX_TRIALS = 10**9
_CHUNK_BITS = 2**17


@dataclass(frozen=True, eq=False, repr=False)
class Waterfall:
    """A whole error-rate curve. Curves of different seeds add with `+`."""

    samples: Array
    """K for each trial: the most erasures that it survives."""
    n: int
    method: str
    min_residual: int
    digest: str
    seeds: frozenset[int]

    @property
    def trials(self) -> int:
        return len(self.samples)

    def word_error_rate(self, epsilon: ArrayLike) -> Any:
        """The mean of P[Binomial(n, epsilon) > K], at one probability or an array of them."""
        losses, counts = self._losses(as_probabilities(epsilon, "epsilon"))
        return np.minimum(losses @ counts / self.trials, 1)

    def interval(self, epsilon: ArrayLike, confidence: float = 0.95) -> tuple[Any, Any]:
        """Its lower and upper confidence bounds.

        They allow for one trial more than those drawn. Where small stopping sets count, that trial
        can be lost at any probability, so the upper bound stays above about 3.7 / trials. With a
        `min_residual` of at least 10 and n / 50, its K lies a standard deviation below the lowest,
        except so far down the curve that this one trial would outweigh all the others.
        """
        epsilon = as_probabilities(epsilon, "epsilon")
        losses, counts = self._losses(epsilon)
        hits = losses @ counts
        scatter = (losses - hits[..., None] / self.trials) ** 2 @ counts
        unseen = special.bdtrc(self.min_residual - 1, self.n, epsilon)
        if self.min_residual >= max(10, self.n / 50):
            lower = max(self.min_residual - 1, int(self.samples.min() - self.samples.std() - 1))
            near = special.bdtrc(lower, self.n, epsilon)
            unseen = np.where(near < hits, near, unseen)
        sums = Groups(self.trials, self.trials, self.trials, hits, scatter)
        return grouped(sums, 1, unseen, as_target(confidence, "confidence"))

    def _losses(self, epsilon: Array) -> tuple[Array, Array]:
        survived, counts = np.unique(self.samples, return_counts=True)
        return special.bdtrc(survived, self.n, epsilon[..., None]), counts

    def __add__(self, other: "Waterfall") -> "Waterfall":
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
    code: Any,
    n: int | None = None,
    method: str = "tep",
    trials: int = 10_000,
    min_residual: int = 1,
    rng: Seed = None,
    *,
    workers: int = 1,
    executor: Any = None,
    progress: bool = False,
) -> Waterfall:
    """Reveal bits in random order until "bp", "tep" or "ml" leaves under `min_residual` erased.

    `code` is a code, or an ensemble with a length `n`, which gives each trial a new code. One seed
    gives every method the same codes and orders. A trial is one incremental run of the decoder.

    >>> from teplinalg import repetition_code
    >>> curve = waterfall(repetition_code(3), trials=100, rng=1)
    >>> int(curve.samples[0]), round(float(curve.word_error_rate(0.5)), 6)
    (2, 0.125)
    """
    source, method = Source(code, n), as_choice(method, "method", METHODS)
    trials, seed = as_integer(trials, "trials", 1, MAX_TRIALS), as_seed(rng)
    floor = as_integer(min_residual, "min_residual", 1, source.n)
    size = max(1, min(_CHUNK_BITS // source.n, 4096))
    chunks = ((first, min(size, trials - first)) for first in range(0, trials, size))
    parts = []
    with open_pool(workers, executor) as pool, progress_bar(trials, "trials", progress) as bar:
        for part in pool.map(partial(_run, source, method, floor, seed), chunks):
            parts.append(part)
            bar.update(len(part))
    digest = source.digest(method, floor)
    return Waterfall(_joined(parts), source.n, method, floor, digest, frozenset([seed]))


def _joined(parts: list[Array]) -> Array:
    samples = np.concatenate(parts)
    samples.flags.writeable = False
    return samples


def _run(source: Source, method: str, floor: int, seed: int, chunk: tuple[int, int]) -> Array:
    rng, count = spawn(seed, chunk[0]), chunk[1]
    orders = np.tile(np.arange(source.n), (count, 1))
    rng.permuted(orders, axis=1, out=orders)
    stack, survived = source.draw_stack(count, rng), np.full(count, -1)
    code = source.code(stack, 0)  # all graphs of a stack have one shape
    arguments = stack, orders, floor, survived, np.empty(code.n, np.int8), np.zeros(code.m, np.int8)
    if method == "ml":
        memory, dense = ml_memory(code), np.empty(2**15, np.uint64)
        while room := survive_ml(*arguments, *memory, dense):
            dense = more_room(room, "an ML waterfall")
    else:
        survive_peeling(*arguments, *tep_memory(code), method == "tep")
    return survived
