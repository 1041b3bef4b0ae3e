"""An erasure channel with memory, whose erasures come in bursts."""

from __future__ import annotations

import numbers

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.arguments import Seed, as_probability
from .._runtime.jit import kernel
from ..gf2.matrix import MatrixLike
from ..gf2.words import ERASED, Array, as_received
from .channels import length_of
from .puncturing import mark_unsent, sent_columns, unsent_columns

_CHUNK = 2**16


class GilbertElliott:
    """An erasure channel that moves between a good and a bad state from bit to bit.

    Each word begins in a state that is drawn from their long-run shares. Only the bits that are
    sent pass through the channel, in the order of their columns. See Gilbert, "Capacity of a
    Burst-Noise Channel" (1960), and Elliott (1963).

    Parameters
    ----------
    erasure_probability : float
        The share of all sent bits that is erased, on average.
    burst_length : float
        The mean number of bits for which the bad state lasts, at least 1.
    good, bad : float
        The erasure probability in each state.

    Attributes
    ----------
    to_bad, to_good : float
        The chance of leaving the good state, and the bad one, after a bit.

    Examples
    --------
    >>> import teplinalg as tl
    >>> channel = tl.GilbertElliott(0.2, burst_length=10)
    >>> channel.to_bad, channel.to_good
    (0.025, 0.1)
    """

    erasure_probability: float
    burst_length: float
    good: float
    bad: float
    to_bad: float
    to_good: float

    def __init__(
        self, erasure_probability: float, burst_length: float, good: float = 0, bad: float = 1
    ) -> None:
        mean = as_probability(erasure_probability, "erasure_probability")
        good, bad = as_probability(good, "good"), as_probability(bad, "bad")
        if not isinstance(burst_length, numbers.Real) or not 1 <= float(burst_length) <= 1e15:
            raise ValueError(f"burst_length must be a number from 1 to 1e15, got {burst_length!r}")
        if not good < bad:
            raise ValueError(f"the bad state must erase more than the good, got {bad} and {good}")
        length = float(burst_length)
        most = good + (bad - good) * length / (length + 1)  # the good state lasts a bit at least
        if not good <= mean <= most + 1e-12:
            raise ValueError(
                f"with bursts of {length:g} bits, erasure_probability must be from {good:g} to "
                f"{most:.6g}, got {mean:g}"
            )
        self.erasure_probability, self.burst_length, self.good, self.bad = mean, length, good, bad
        self.to_good = 1 / length
        self.to_bad = min((mean - good) / max(bad - mean, 1e-300) / length, 1.0)

    @classmethod
    def from_transitions(
        cls, to_bad: float, to_good: float, good: float = 0, bad: float = 1
    ) -> GilbertElliott:
        """Return the channel that leaves its two states with given probabilities.

        Parameters
        ----------
        to_bad, to_good : float
            The chance of leaving the good state, and the bad one, after a bit.
        good, bad : float
            The erasure probability in each state, by default 0 and 1.

        Returns
        -------
        GilbertElliott
            The channel.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.GilbertElliott.from_transitions(0.025, 0.1)
        GilbertElliott(0.2, burst_length=10)
        """
        to_bad, to_good = as_probability(to_bad, "to_bad"), as_probability(to_good, "to_good")
        good, bad = as_probability(good, "good"), as_probability(bad, "bad")
        if not to_good:
            raise ValueError("to_good must be above 0, or the bad state would never end")
        return cls(good + (bad - good) * to_bad / (to_bad + to_good), 1 / to_good, good, bad)

    def erase(
        self, x: ArrayLike, rng: Seed = None, *, code: MatrixLike | None = None
    ) -> NDArray[np.int8]:
        """Send words through the channel.

        Parameters
        ----------
        x : array of shape (n,) or (frames, n)
            The words.
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.
        code : Code or matrix, optional
            Its punctured bits are always erased, and its shortened bits never.

        Returns
        -------
        ndarray of int8
            The words, with `ERASED` for each bit that was lost.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.GilbertElliott(0.5, burst_length=4).erase([0] * 12, rng=3).tolist()
        [-1, -1, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1]
        """
        generator, received = np.random.default_rng(rng), as_received(x, length_of(code))
        words = np.atleast_2d(received)
        sent = sent_columns(words.shape[1], *unsent_columns(code))
        start = self.to_bad / (self.to_bad + self.to_good)
        chances = np.array([[start, self.to_bad, 1 - self.to_good], [0, self.good, self.bad]])
        rows = max(_CHUNK // max(len(sent), 1), 1)
        for first in range(0, len(words), rows):
            some = words[first : first + rows]
            _walk(some, sent, generator.random((len(some), len(sent))), chances)
        return mark_unsent(received, code, ERASED, 0)

    def __repr__(self) -> str:
        states = f", good={self.good:g}, bad={self.bad:g}" * ((self.good, self.bad) != (0, 1))
        mean, length = self.erasure_probability, self.burst_length
        return f"GilbertElliott({mean:g}, burst_length={length:g}{states})"


@kernel
def _walk(words: Array, sent: Array, draws: Array, chances: Array) -> None:
    """State 0 is before a word, 1 is good and 2 bad. `chances` of a bad next state, and a loss."""
    for frame in range(len(words)):
        state = 0
        for index, draw in enumerate(draws[frame]):
            # The part of the unit interval that picks a state is split again to pick the erasure.
            border = chances[0, state]
            state = 1 + (draw < border)
            low, width = (0.0, border) if state == 2 else (border, 1 - border)
            if draw - low < chances[1, state] * width:
                words[frame, sent[index]] = ERASED
