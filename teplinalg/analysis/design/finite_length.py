"""`design`: the best degree distribution for a finite length, and a good code from it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from ..._runtime.arguments import Seed, as_integer, as_target, require_no_method
from ...algebra.methods import as_monotone
from ...codes.code import Code
from ...codes.ensemble import Ensemble
from ...simulation.waterfall import waterfall
from ..floor.ensemble_floor import error_floor, largest_small_set
from ..floor.stopping_set_search import SearchTooLarge, stopping_sets
from .candidate_degrees import Goal, propose

MAX_LENGTH, MAX_DEGREE = 10**5, 30
_TRIAL_BITS = 2**21
"""What each proposal is simulated with. The winner gets four times as much, afresh."""


@dataclass(frozen=True, repr=False)
class Design:
    """The degrees that `design` chose, with their word error rate.

    Attributes
    ----------
    ensemble : Ensemble
        The degrees, rounded so that the length has whole numbers of nodes.
    n : int
        The length.
    epsilon : float
        The erasure probability that it was designed for.
    method : str
        The decoder that it was designed for.
    word_error_rate : float
        The mean over the ensemble, with the error floor.
    floor : float
        The part of that rate which comes from small stopping sets.

    Examples
    --------
    >>> import teplinalg as tl
    >>> best = tl.design(64, 0.2, rate=0.5, max_degree=3)
    >>> best.n, best.rate
    (64, 0.5)
    """

    ensemble: Ensemble
    n: int
    epsilon: float
    method: str
    word_error_rate: float
    floor: float

    @property
    def rate(self) -> float:
        return round(self.ensemble.design_rate * self.n) / self.n

    def sample(self, rng: Seed = None, attempts: int = 10) -> Code:
        """Draw several codes, and keep the one whose small stopping sets do the least harm.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.
        attempts : int, default 10
            How many codes to draw.

        Returns
        -------
        Code
            It has no 4-cycles, if the length allows that.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.design(64, 0.2, rate=0.5, max_degree=3).sample(rng=1, attempts=2).n
        64
        """
        generator, avoid = np.random.default_rng(rng), True
        codes: list[Code] = []
        while len(codes) < as_integer(attempts, "attempts", 1, 10_000):
            try:
                codes.append(self.ensemble.sample(self.n, generator, avoid))
            except ValueError:
                if not avoid:
                    raise
                avoid = False
        weights = [0.0] * len(codes)
        for size in range(2, 13):
            try:
                found = [stopping_sets(code, size, self.method, 2_000_000) for code in codes]
            except SearchTooLarge:
                break
            weights = [sum(self.epsilon ** len(members) for members in sets) for sets in found]
        return codes[int(np.argmin(weights))]

    def __repr__(self) -> str:
        result = f"{self.method} at {self.epsilon:g}: {self.word_error_rate:.2g}"
        return f"Design(n={self.n}, rate={self.rate:.4g}, {result})"


def design(
    n: int,
    epsilon: float,
    rate: float | None = None,
    target: float | None = None,
    method: str = "tep",
    max_degree: int = 12,
    *,
    rng: Seed = 0,
    workers: int = 1,
) -> Design:
    """Find the best degrees for a given length and channel.

    Give either `rate`, for the lowest word error rate, or `target`, for the highest code rate that
    meets it. The error floor counts. It takes some seconds.

    Parameters
    ----------
    n : int
        The length, from 64 to 100,000.
    epsilon : float
        The erasure probability.
    rate : float, optional
        The rate of the code.
    target : float, optional
        The word error rate to meet.
    method : {"tep", "bp"}, default "tep"
        The decoder.
    max_degree : int, default 12
        The highest degree of a variable, up to 30.
    rng : int or numpy.random.Generator, default 0
        The seed, or the source of random numbers.
    workers : int, default 1
        The number of threads, or -1 for all cores.

    Returns
    -------
    Design
        The degrees and their word error rate. Its `sample` gives a code.

    Raises
    ------
    ValueError
        If no degrees meet the request.

    Notes
    -----
    A scaling law proposes a local optimum for each highest degree, and one-pass trials choose among
    them.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.design(64, 0.2, rate=0.5, max_degree=3).ensemble.design_rate
    0.5
    """
    require_no_method(rate, target)
    n, epsilon = as_integer(n, "n", 64, MAX_LENGTH), as_target(epsilon, "epsilon")
    method = as_monotone(method, ("bp", "tep"))
    if (rate is None) == (target is None):
        raise ValueError("give either rate= or target=, and the other is optimised")
    if rate is not None and as_target(rate, "rate") >= 1 - epsilon:
        raise ValueError(f"the rate must be below the capacity {1 - epsilon:g}, got {rate:g}")
    goal = Goal(n, epsilon, method, rate, None if target is None else as_target(target))
    checks = n * (1 - (rate or (1 - epsilon) / 2))
    highest = min(as_integer(max_degree, "max_degree", 3, MAX_DEGREE), max(int(checks / 8), 3))
    judge = _Judge(goal, np.random.default_rng(rng), workers)
    proposals = list(propose(goal, highest))
    proposals.append(({3: 1.0}, proposals[0][1]))
    if goal.target is None:
        lam, best = min(proposals, key=lambda proposal: judge.measure(*proposal)[0].word_error_rate)
        return judge.measure(lam, best, 4)[0]
    corrections = ((lam, judge.measure(lam, guess)[1]) for lam, guess in proposals)
    lam, best = max(corrections, key=lambda proposal: proposal[1])
    best = judge.measure(lam, best, 2)[1]
    for attempt in range(10):
        result, corrected = judge.measure(lam, best, 4)
        if result.word_error_rate <= goal.target:
            return result
        best = min(corrected, result.rate - 2**attempt / n)
        if best < 1 / n:
            break
    raise ValueError(
        f"found no ensemble with variable degrees up to {highest} that meets {goal.target:g} at "
        f"n = {n} and epsilon = {epsilon:g}; choose a larger n or target"
    )


@dataclass(frozen=True)
class _Judge:
    goal: Goal
    generator: np.random.Generator
    workers: int

    def measure(self, lam: dict[int, float], rate: float, effort: int = 1) -> tuple[Design, float]:
        """The proposal as a design, and about the rate at which it would just meet the target."""
        n, epsilon, method = self.goal.n, self.goal.epsilon, self.goal.method
        ensemble = _whole(lam, rate, n)
        trials = effort * min(max(_TRIAL_BITS // n, 16), 4000)
        least = largest_small_set(n) + 1
        curve = waterfall(ensemble, n, method, trials, least, self.generator, workers=self.workers)

        def total(point: float) -> Any:
            large = curve.word_error_rate(point)
            return large + (1 - large) * error_floor(ensemble, n, point, method)

        floor = float(error_floor(ensemble, n, epsilon, method))
        result = Design(ensemble, n, epsilon, method, float(total(epsilon)), floor)
        if (target := self.goal.target) is None:
            return result, rate
        # The erasures that an ensemble bears are nearly in proportion to its checks.
        borne = optimize.brentq(lambda point: total(point) - target, 0, 1, xtol=1e-6)
        return result, 1 - (1 - result.rate) * epsilon / max(borne, 1e-6)


def _whole(lam: dict[int, float], rate: float, n: int) -> Ensemble:
    """The nearest ensemble with whole numbers of nodes, and at least this rate where possible."""
    nodes = np.array([share / degree for degree, share in lam.items()])
    counts = np.diff((n * nodes.cumsum() / nodes.sum()).round().astype(int), prepend=0)
    m = min(max(math.floor(n * (1 - rate) + 1e-9), max(lam)), n - 1)
    low, heavier = divmod(int(counts @ list(lam)), m)
    checks = {low: m - heavier, low + 1: heavier}
    return Ensemble.from_nodes(dict(zip(lam, counts, strict=True)), checks)
