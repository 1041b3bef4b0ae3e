"""The share of the patterns of w erasures that fail, by as many one-pass trials as time allows."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..._runtime.clock import now
from ..._runtime.interrupts import stop_if_asked, until
from ...codes.code import Code
from ...gf2.words import Array
from ...simulation.code_source import Source, as_seed
from ...simulation.pool import open_pool
from ...simulation.waterfall import run_trials

REPLICATES = 16

ENOUGH = 8 * REPLICATES
"""With fewer trials, the scatter of the replicates says too little."""


def run_plain_trials(
    code: Code, method: str, trials: int, seconds: float, rng: np.random.Generator, workers: int
) -> Array:
    """The most erasures that each trial survives. With `ENOUGH`, it ends at half the time."""
    start, parts, done = now(), [np.empty(0, np.int64)], 0
    with until(start + seconds), open_pool(workers, None) as pool:
        for part in run_trials(Source(code, None), method, 1, as_seed(rng), trials, pool):
            parts.append(part)
            if (done := done + len(part)) >= ENOUGH and now() > start + seconds / 2:
                break
            stop_if_asked()
    samples = np.concatenate(parts)
    return samples if done < ENOUGH else samples[: done - done % REPLICATES]


class Shares(NamedTuple):
    """For each number of erasures from 0 up, what trials say of the share that fails."""

    replicates: Array
    """An estimate in each row. With too few trials, all rows are the same."""
    least: Array
    missed: Array
    """What those may have too much, and too little, in ways that their scatter does not show."""
    most: Array
    """The upper end of the exact 95% interval."""


def shares_of(samples: Array, code: Code) -> Shares:
    weights, count = np.arange(code.transmitted + 1), len(samples)
    lost = np.searchsorted(np.sort(samples), weights)
    counts, index = np.unique(lost, return_inverse=True)
    most = _upper_bound(counts, count)[index]
    if count >= ENOUGH:
        rows = np.sort(samples.reshape(REPLICATES, -1))
        replicates = np.array([np.searchsorted(row, weights) for row in rows]) / rows.shape[1]
        least, missed = np.full((2, len(weights)), 3.7 / count)
        return Shares(replicates, least, missed, most)
    # Even without a trial, it is certain that m checks determine m bits at most.
    is_certain = weights + len(code.punctured) > code.m
    mean = np.maximum(lost / max(count, 1), is_certain)
    fewest = np.maximum(1 - _upper_bound(count - counts, count)[index], is_certain)
    return Shares(np.tile(mean, (REPLICATES, 1)), mean - fewest, most - mean, most)


def _upper_bound(lost: Array, trials: int) -> Array:
    """That of Clopper and Pearson."""
    bounds = special.betaincinv(lost + 1, np.maximum(trials - lost, 1), 0.975)
    return np.where(lost < trials, bounds, 1)
