"""Multilevel splitting: how rare large failures are, far below what sampling can see.

A population holds patterns of w erasures on which the decoder fails. Restore a few random bits of
each, and the share that still fails is f(w') / f(w). Copies of the survivors refill the population,
and random swaps that keep the failure make the copies differ again. See Au and Beck, "Estimation of
Small Failure Probabilities in High Dimensions by Subset Simulation" (2001).
"""

import math

import numpy as np
from numpy.random import Generator

from ..._runtime.interrupts import stop_if_asked
from ...codes.code import Code
from ...codes.puncturing import sent_columns
from ...decoding.decode import decode
from ...gf2.words import ERASED, Array

_SWEEPS = 10
_CHUNK = 2**22


class Populations:
    """Independent populations of one size, which are decoded together.

    A pattern fails if at least `floor` sent bits stay erased. The mean of `masses` is an unbiased
    estimate of the chance of that with `weight` erasures, however well the swaps mix. `spread` is
    the standard deviation of the erasures that the decoder survives.
    """

    def __init__(
        self, code: Code, method: str, floor: int, spread: float, rng: Generator, workers: int
    ) -> None:
        self._code, self._method, self._floor = code, method, floor
        self._rng, self._workers = rng, workers
        self._sent = sent_columns(code.n, code.punctured, code.shortened)
        self._stride, self._swaps = max(min(len(self._sent) / 500, spread / 3), 1.0), 2.0

    def start(self, weight: int, count: int, size: int, draws: int) -> None:
        """Fill `count` populations of `size`, each from the failures among `draws` patterns."""
        self.weight, self._shape, self.masses = weight, (count, size), np.zeros(count)
        self._orders = np.tile(self._sent.astype(np.int32), (count * size, 1))
        rows = max(_CHUNK // self._code.n, 1)
        for group, own in enumerate(np.split(self._orders, count)):
            kept = []
            for first in range(0, draws, rows):
                orders = self._rng.permuted(np.tile(own[0], (min(rows, draws - first), 1)), axis=1)
                kept.append(orders[self._left(self._words_of(orders)) >= self._floor])
            if len(failing := np.vstack(kept)):
                own[:] = failing[self._copies(len(failing))]
            self.masses[group] = len(failing) / draws
        self.words = self._words_of(self._orders)

    def descend(self) -> None:
        """Restore so many bits that about half of the patterns still fail."""
        step = min(round(self._stride), self.weight - self._floor)
        erased = self._orders[:, : self.weight]
        self._rng.permuted(erased, axis=1, out=erased)
        self.weight -= step
        alive = (self._left(self._words_of(self._orders)) >= self._floor).reshape(self._shape)
        if survival := float(alive[self.masses > 0].mean()):
            wanted = step * math.log(0.5) / math.log(min(survival, 0.99))
            self._stride = float(np.clip(wanted, 1, 2 * self._stride))
        self.masses = self.masses * alive.mean(axis=1)
        for own, flags in zip(np.split(self._orders, len(alive)), alive, strict=True):
            if flags.any():
                own[:] = own[flags][self._copies(flags.sum())]
        self.words = self._words_of(self._orders)

    def mix(self) -> None:
        """Swap erased bits for others, so many at a time that a third of the tries still fail."""
        rows, rng = np.arange(len(self.words))[:, None], self._rng
        lengths = self.weight, len(self._sent) - self.weight
        for _ in range(_SWEEPS):
            swaps = min(int(self._swaps + rng.random()), *lengths)
            out, into = (
                (rng.choice(length, swaps, replace=False) + rng.integers(length, size=rows.shape))
                % length
                for length in lengths
            )
            into += self.weight
            restored, erased = self._orders[rows, out], self._orders[rows, into]
            tried = self.words.copy()
            tried[rows, restored], tried[rows, erased] = 0, ERASED
            taken = np.flatnonzero(self._left(tried) >= self._floor)
            self.words[taken] = tried[taken]
            self._orders[rows[taken], out[taken]] = erased[taken]
            self._orders[rows[taken], into[taken]] = restored[taken]
            share = len(taken) / (self._shape[1] * max(int(np.count_nonzero(self.masses)), 1))
            self._swaps = float(np.clip(self._swaps * (0.7 + share), 1, max(self.weight, 1)))

    def residuals(self, words: Array) -> Array:
        """The words after decoding, in which only sent bits show as erased."""
        stop_if_asked()
        decoded = decode(self._code, words, self._method, workers=self._workers).word
        decoded[:, self._code.punctured] = 0
        return decoded

    def _copies(self, count: int) -> Array:
        """Indices that fill a population, with each of `count` about equally often."""
        return self._rng.permutation(count)[np.arange(self._shape[1]) % count]

    def _words_of(self, orders: Array) -> Array:
        words = np.zeros((len(orders), self._code.n), np.int8)
        words[:, self._code.punctured] = ERASED
        np.put_along_axis(words, orders[:, : self.weight], ERASED, axis=1)
        return words

    def _left(self, words: Array) -> Array:
        return -self.residuals(words).sum(axis=1, dtype=np.int32)
