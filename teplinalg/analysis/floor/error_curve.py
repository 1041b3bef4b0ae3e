"""`error_curve`: the waterfall, the error floor, and all that lies between them.

Let f(w) be the share of the patterns of w erasures that fail. Where it is large, one-pass trials
measure it. Below that, a failing pattern either contains one of a list of small ones, or it does
not. The union estimator gives the first part and splitting the second, so no case is left out or
counted twice, whatever the list holds.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._runtime.arguments import Seed, as_workers
from ..._runtime.clock import as_seconds, now
from ..._runtime.interrupts import until
from ..._runtime.progress import progress_bar
from ...algebra.methods import Method, as_monotone
from ...codes.code import Code, as_code, orbits
from ...gf2.matrix import MatrixLike
from ...gf2.words import Array
from .curves import ErrorCurve
from .distance import MAX_HELD, MOMENT, distance_of, guess
from .failing_patterns import FailingPatterns
from .plain_trials import ENOUGH, REPLICATES, run_plain_trials, shares_of
from .small_patterns import Pattern
from .splitting import Populations
from .union import Union, chance_of_one

_MOST_PATTERNS, _MOST_BITS = 40_000, 2**21
"""The list ends soon after this many patterns, or this many bits in all of them."""

_POPULATION_BITS = 2**21
"""The most bits in the words of one population, unless it has just four."""

_HANDOVER = 0.03
"""Below this f(w), plain trials are too few."""

_STEPS = 900_000
"""The steps of the search for each second of the time limit."""

_SPEED = {"bp": 3.0, "tep": 1.5, "ml": 1.0}


def error_curve(
    code: MatrixLike,
    method: Method = "tep",
    rng: Seed = None,
    *,
    time_limit: float = 60,
    workers: int = 1,
    progress: bool = False,
) -> ErrorCurve:
    """Compute a code's word error rate at every erasure probability, down into the error floor.

    It reaches rates such as 1e-15, which no simulation does. The small patterns on which the
    decoder fails are found by an exhaustive search, and the large ones by rare-event sampling.

    Parameters
    ----------
    code : Code or matrix
        The parity checks. Punctured and shortened bits are taken into account.
    method : {"tep", "bp", "ml"}, default "tep"
        The decoder.
    rng : int or numpy.random.Generator, optional
        The randomness. One seed gives one curve, unless the time runs out.
    time_limit : float, default 60
        In seconds. It sets the effort, so that a code of some hundred bits takes about half of it.
        If it is reached, the work ends there and the interval is wider. The seconds in which the
        first call compiles do not count.
    workers : int, default 1
        The number of threads, or -1 for all cores.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    ErrorCurve
        Its `word_error_rate` and `interval` take any erasure probabilities. Always read the
        interval: on a long code, the search may not reach the smallest patterns.

    Examples
    --------
    >>> import teplinalg as tl
    >>> curve = tl.error_curve(tl.hamming_code(3), "ml", rng=1)
    >>> print(f"{curve.word_error_rate(1e-6):.1e}")
    7.0e-18
    """
    method, workers = as_monotone(method), as_workers(workers)
    code, generator = as_code(code), np.random.default_rng(rng)
    if (seconds := as_seconds(time_limit)) == math.inf:
        raise ValueError(f"time_limit sets the effort, so it must be finite, got {time_limit!r}")
    start, effort = now(), seconds * _SPEED[method] / max(code.H.nnz, code.n, 100)
    deadline = start + seconds
    with progress_bar(100, "%", progress) as bar:
        trials = REPLICATES * int(min(max(4e4 * effort, 32), 100 * seconds + 8))
        allowed = max(0.6 * seconds, MOMENT)
        samples = run_plain_trials(code, method, trials, allowed, generator, workers)
        shares, least, missed, most = shares_of(samples, code)
        top = int(np.searchsorted(shares.mean(axis=0), _HANDOVER))
        bar.update(15)

        patterns = _search(code, method, top, seconds, start + 0.75 * seconds, generator, bar)
        found = distance_of(patterns, now() + 0.05 * seconds)
        listed, complete_to = _listed(patterns, top, now() + max(0.1 * seconds, MOMENT))
        union = Union(listed, patterns.sent, code.n)
        small, unsure, counted_to = _small(union, code, top, deadline, generator)
        complete_to = min(complete_to, counted_to)
        bar.update(10)

        levels: list[_Level] = []
        has_gap = complete_to < top - 1
        if has_gap and top <= code.transmitted and len(samples) >= ENOUGH and now() < deadline:
            floor, spread = int(complete_to) + 1, float(samples.std())
            populations = Populations(code, method, floor, spread, generator, workers)
            size = int(max(min(6e3 * effort, 5 * seconds + 4, _POPULATION_BITS / code.n), 4))
            with until(deadline):
                populations.start(top, REPLICATES, size, draws := round(size / _HANDOVER))
                _split(populations, union, small.mean(axis=0), complete_to, levels, bar)

    measured, doubt = shares[:, :top].copy(), least[:top].copy()
    shares[:, :top], least[:top], missed[:top] = small, unsure, unsure
    if has_gap:
        always = int(samples.min(initial=top - 1))  # every trial survived so many erasures
        unseen = most[:top].copy()
        unseen[: always + 1] = _at_most(float(most[always]), int(complete_to), always + 1)
        if levels:
            large, beyond = _large(levels, top, int(complete_to))
            shares[:, :top] += large
            hidden = _hidden(code, union, int(complete_to), top, REPLICATES * draws)
            unseen = np.minimum(unseen, beyond + hidden)
        else:  # only the trials have seen the failures that contain no listed pattern
            seen = np.flatnonzero(measured.mean(axis=0) > small.mean(axis=0))
            shares[:, seen], least[seen] = measured[:, seen], doubt[seen]
        missed[:top] += unseen
    smallest = found.count or int(np.count_nonzero(union.sizes == found.upper))
    return ErrorCurve(method, found, complete_to, np.minimum(shares, 1), least, missed, smallest)


def _search(
    code: Code, method: str, top: int, seconds: float, latest: float, rng: Generator, bar: Any
) -> FailingPatterns:
    deadline, patterns = min(now() + 0.4 * seconds, latest), FailingPatterns(code, method)
    shown, shifts = 0, orbits(code).shape[1]

    def go_on() -> bool:
        nonlocal shown
        done = patterns.steps / (_STEPS * seconds)
        bar.update(-shown + (shown := int(35 * min(done, 1))))
        count = len(patterns.found) * shifts
        has_room = count < 4 * _MOST_PATTERNS and patterns.held < MAX_HELD / 4
        return patterns.complete_to < max(top - 1, patterns.smallest) and has_room and done < 1

    with until(deadline):
        patterns.deepen(go_on, beyond=3)
    deadline += 0.05 * seconds
    for attempt in range(8 if patterns.complete_to + 1 < patterns.smallest else 0):
        if now() < deadline or not (attempt or patterns.found):
            guess(patterns, rng, deadline)
    bar.update(35 - shown)
    return patterns


def _listed(patterns: FailingPatterns, top: int, deadline: float) -> tuple[list[Pattern], float]:
    """The smallest of the minimal patterns, and the size up to which none is missing."""
    wanted, room = max(top, patterns.smallest), _MOST_BITS // orbits(patterns.code).shape[1]
    listed: list[Pattern] = []
    bits = 0
    with until(deadline):
        for shifts in patterns.minimal(min(wanted, room)):
            listed += shifts
            bits += len(shifts) * len(shifts[0])
            if len(listed) > _MOST_PATTERNS or bits > _MOST_BITS:
                break
        else:
            left_out = (len(own) - 1 for own in patterns.found if room < len(own) <= wanted)
            return listed, min(patterns.complete_to, min(left_out, default=math.inf))
    return listed, min(patterns.complete_to, (len(listed[-1]) if listed else patterns.smallest) - 1)


def _small(
    union: Union, code: Code, top: int, deadline: float, rng: Generator
) -> tuple[Array, Array, float]:
    """Each replicate's failures with a listed pattern, their doubt, and the last size counted."""
    samples = int(np.clip(2**20 // code.n, 2, 64))
    shares, sizes = np.zeros((REPLICATES, top)), np.unique(union.sizes[union.sizes < top]).tolist()
    with until(max(deadline, now() + MOMENT)):
        while sizes:
            shares += [union.shares(sizes[0], top, samples, rng) for _ in shares]
            del sizes[0]
    unsure = shares.mean(axis=0) * 3.7 / (REPLICATES * samples)
    return shares, unsure, sizes[0] - 1 if sizes else math.inf


class _Level(NamedTuple):
    """The populations at one number of erasures."""

    weight: int
    masses: Array
    estimates: Array
    """Each one's chance of a failure that contains no listed pattern."""
    sizes: Array
    """For each of their words, the erasures that are left if it is such a failure, or else -1."""
    rest: float
    """A bound on the mean of `estimates`."""


def _split(
    populations: Populations,
    union: Union,
    listed: Array,
    complete_to: float,
    levels: list[_Level],
    bar: Any,
) -> None:
    """Append levels until the rest is negligible. They hold wherever the time runs out."""
    while True:
        residuals = populations.residuals(populations.words)
        unlisted = ~union.is_met_by(residuals).reshape(REPLICATES, -1)
        weight, masses = populations.weight, populations.masses
        estimates = masses * unlisted.mean(axis=1)
        sizes = np.where(unlisted, -residuals.sum(axis=1).reshape(unlisted.shape), -1)
        rest = estimates.mean() + 3 * masses.mean() / unlisted.size
        levels.append(_Level(weight, masses, estimates, sizes, rest))
        # Large patterns fade faster than the small listed ones, so they stay negligible.
        is_negligible = rest <= 0.03 * listed[min(weight, len(listed) - 1)] or rest < 1e-40
        if is_negligible or weight <= complete_to + 1:
            break
        populations.descend()
        populations.mix()
        bar.update(0.5 * (len(levels) <= 80))


def _large(levels: list[_Level], top: int, complete_to: int) -> tuple[Array, Array]:
    """Each replicate's failures without a listed pattern, and a bound on what those leave out."""
    weights, (weight, masses, estimates, sizes, rest) = np.arange(top), levels[-1]
    rising = [level.weight for level in levels[::-1]]
    logs = np.log(np.maximum([level.estimates for level in levels[::-1]], 1e-300))
    large = np.exp([np.interp(weights, rising, column, left=-np.inf) for column in logs.T])
    # Further down, a pattern fails at least while its own residual stays erased.
    for row, mass, own in zip(large, masses, sizes, strict=True):
        values, counts = np.unique(own[own >= 0], return_counts=True)
        chances = chance_of_one(values[:, None], weights[:weight], weight)
        row[:weight] = mass * counts @ chances / len(own)
    if not masses.any() and len(levels) > 1:  # they died out, which is chance
        rest = levels[-2].estimates.mean() / sizes.size * 3
    rest += 2 * estimates.std() / math.sqrt(REPLICATES)
    return large, rest * chance_of_one(complete_to + 1, weights, weight) * (weights <= weight)


def _at_most(share: float, complete_to: int, top: int) -> Array:
    """A bound on the unlisted failures below `top`, if f(top - 1) is at most `share`.

    At worst they are all due to patterns just too large for the search, whose mean number falls
    only as fast as the chance of one. A share of 1 says nothing of that number.
    """
    weights = np.arange(top)
    if share == 1:
        return 1.0 * (weights > complete_to)
    return -np.expm1(math.log1p(-share) * chance_of_one(complete_to + 1, weights, top - 1))


def _hidden(code: Code, union: Union, complete_to: int, top: int, draws: int) -> Array:
    """An allowance for patterns just too large for the search, which splitting seldom meets.

    For the next four sizes, the counts go on growing as they did, from at least one pattern with
    its shifts, and are tripled. But they cannot be so many that the first `draws` would have met a
    dozen, since one of those would then have spread through its population.
    """
    weights, bits = np.arange(top), code.transmitted
    latest, before = (np.count_nonzero(union.sizes <= complete_to - back) for back in (0, 2))
    growth = max(math.sqrt(latest / before) if before else 0, 3)
    count = max(latest, orbits(code).shape[1] / growth)
    terms = (count * growth**i * chance_of_one(complete_to + i, weights, bits) for i in range(1, 5))
    return np.minimum(3 * sum(terms), 12 / draws * chance_of_one(complete_to + 1, weights, top))
