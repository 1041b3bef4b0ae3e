"""Channels: erasures as symbols, and any binary-input channel as log-likelihood ratios."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.arguments import Seed, as_probabilities, as_probability
from ..gf2.matrix import MatrixLike
from ..gf2.words import ERASED, Array, as_bits, as_numbers, as_received
from .code import Code, as_code
from .hidden_codewords import hidden_codewords
from .puncturing import mark_unsent

_CHUNK = 2**16


def erase(
    x: ArrayLike, erasure_probability: float, rng: Seed = None, *, code: MatrixLike | None = None
) -> NDArray[np.int8]:
    """Send words through the binary erasure channel (Elias, 1955), in linear time.

    Parameters
    ----------
    x : array of shape (n,) or (frames, n)
        The words.
    erasure_probability : float
        The chance that a bit becomes ERASED, independently of the others.
    rng : int or numpy.random.Generator, optional
        With one seed, a higher probability erases the same bits and more.
    code : Code or matrix, optional
        Its punctured bits are always erased, and its shortened bits never.

    Returns
    -------
    numpy.ndarray of int8

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.erase([1, 0, 1, 1], 1.0).tolist()
    [-1, -1, -1, -1]
    >>> tl.erase([1, 0, 1], 0.0, code=tl.Code([[1, 1, 1]], punctured=[2])).tolist()
    [1, 0, -1]
    """
    probability = as_probability(erasure_probability, "erasure_probability")
    generator = np.random.default_rng(rng)
    received = as_received(x, length_of(code))
    bits = received.reshape(-1)
    for first in range(0, len(bits), _CHUNK):
        chunk = bits[first : first + _CHUNK]
        chunk |= -(generator.random(len(chunk)) < probability).view(np.int8)  # ERASED is all ones
    return mark_unsent(received, code, ERASED, 0)


class DMC:
    """A discrete memoryless channel, with two inputs and any number of outputs.

    Parameters
    ----------
    transitions : array of shape (2, outputs)
        ``transitions[x][y]`` is the probability of the output y for the bit x. Rows within 0.005 of
        summing to 1 are normalised.

    Examples
    --------
    >>> import teplinalg as tl
    >>> z_channel = tl.DMC([[1, 0], [0.25, 0.75]])
    >>> z_channel.llrs.round(3).tolist(), round(z_channel.information, 3)
    ([1.386, -inf], 0.549)
    """

    def __init__(self, transitions: ArrayLike) -> None:
        matrix = as_probabilities(as_numbers(transitions, "transitions"), "transitions")
        if matrix.ndim != 2 or len(matrix) != 2:
            raise ValueError(
                f"transitions must have a row for each of the two bits, got shape {matrix.shape}"
            )
        sums = matrix.sum(axis=1, keepdims=True)
        if (abs(sums - 1) > 0.005).any():
            raise ValueError(
                f"each row of transitions must sum to 1, got {sums[0, 0]:g} and {sums[1, 0]:g}"
            )
        self.transitions: Array = matrix / sums
        self.transitions.flags.writeable = False

    @property
    def llrs(self) -> Array:
        """The LLR of each output, so `llrs[y]` is that of a received word."""
        zero, one = self.transitions
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(zero == one, 0, np.log(zero) - np.log(one))

    @property
    def information(self) -> float:
        """The mutual information in bits, for equally likely inputs."""
        used = self.transitions > 0
        joint = self.transitions[used]
        mean = np.broadcast_to(self.transitions.mean(axis=0), used.shape)
        return float(joint @ np.log2(joint / mean[used]) / 2)

    def transmit(self, x: ArrayLike, rng: Seed = None, *, code: MatrixLike | None = None) -> Array:
        """Send words through the channel, and return what the receiver knows of each bit.

        Parameters
        ----------
        x : array of shape (n,) or (frames, n)
            The words.
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.
        code : Code or matrix, optional
            Its punctured bits get the ratio 0, and its shortened bits infinity.

        Returns
        -------
        ndarray of float
            The log-likelihood ratios log P(y | 0) / P(y | 1) of the outputs y, in the shape of `x`.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.BSC(0.1).transmit([0, 1, 0], rng=1).round(1).tolist()
        [2.2, -2.2, 2.2]
        """
        bits = as_bits(x, "the word", length_of(code))
        draws = np.random.default_rng(rng).random(bits.shape)
        outputs = np.empty(bits.shape, np.intp)
        for bit, row in enumerate(self.transitions):
            ends = row.cumsum()
            outputs[bits == bit] = np.searchsorted(ends / ends[-1], draws[bits == bit], "right")
        return mark_unsent(self.llrs[outputs], code, 0, np.inf)

    def __repr__(self) -> str:
        return f"DMC({self.transitions.round(6).tolist()})"


class BEC(DMC):
    """The binary erasure channel, for the decoders that take log-likelihood ratios.

    Its outputs are 0, 1 and `ERASED`, and their ratios are infinite or 0. For `decode`, use `erase`
    instead.

    Parameters
    ----------
    erasure_probability : float
        The chance that a bit is erased.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.BEC(0.3).llrs[[0, 1, -1]].tolist()
    [inf, -inf, 0.0]
    """

    def __init__(self, erasure_probability: float) -> None:
        self.erasure_probability = p = as_probability(erasure_probability, "erasure_probability")
        super().__init__([[1 - p, 0, p], [0, 1 - p, p]])

    def __repr__(self) -> str:
        return f"BEC({self.erasure_probability:g})"


class BSC(DMC):
    """The binary symmetric channel, which flips some bits.

    Parameters
    ----------
    flip_probability : float
        The chance that a bit is flipped.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.BSC(0.1).llrs.round(3).tolist()
    [2.197, -2.197]
    """

    def __init__(self, flip_probability: float) -> None:
        self.flip_probability = p = as_probability(flip_probability, "flip_probability")
        super().__init__([[1 - p, p], [p, 1 - p]])

    def __repr__(self) -> str:
        return f"BSC({self.flip_probability:g})"


class AWGN:
    """A channel that sends +1 for the bit 0 and -1 for the bit 1, and adds Gaussian noise.

    Parameters
    ----------
    ebn0_db : float
        Eb/N0 in decibels: the energy for each message bit, over the density of the noise.
    rate : float, Code or matrix
        The rate of the code. Given a code, the channel takes its true rate as sent, and also knows
        which of its bits are not sent.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.AWGN(3, rate=0.5).sigma, 4)
    0.7079
    """

    _code: Code | None = None

    def __init__(self, ebn0_db: float, rate: Any) -> None:
        self.ebn0_db = as_decibels(ebn0_db)
        self._code = rate if isinstance(rate, Code) and rate.transmitted < rate.n else None
        if not isinstance(rate, numbers.Real):
            code = as_code(rate)
            if (rate := code.rate) > 1:
                raise ValueError(f"Eb/N0 has no meaning here: {hidden_codewords(code)}")
        self.rate = as_probability(rate, "rate")
        if not self.rate:
            raise ValueError("Eb/N0 needs a code with message bits, got the rate 0")

    @property
    def sigma(self) -> float:
        """The standard deviation of the noise."""
        return (2 * self.rate * 10 ** (self.ebn0_db / 10)) ** -0.5

    def transmit(self, x: ArrayLike, rng: Seed = None, *, code: MatrixLike | None = None) -> Array:
        """Send words through the channel, and return what the receiver knows of each bit.

        Parameters
        ----------
        x : array of shape (n,) or (frames, n)
            The words.
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.
        code : Code or matrix, optional
            Its punctured bits get the ratio 0, and its shortened bits infinity.

        Returns
        -------
        ndarray of float
            The log-likelihood ratios 2 y / sigma² of the outputs y, in the shape of `x`.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.AWGN(3.0, 0.5).transmit([0, 1, 0], rng=1).round(1).tolist()
        [5.0, -1.7, 4.9]
        """
        code = self._code if code is None else code
        bits = as_bits(x, "the word", length_of(code))
        received = np.random.default_rng(rng).normal(0, self.sigma, bits.shape) + (1 - 2 * bits)
        return mark_unsent(received * (2 / self.sigma**2), code, 0, np.inf)

    def __repr__(self) -> str:
        return f"AWGN({self.ebn0_db:g}, rate={self.rate:g})"


def length_of(code: MatrixLike | None) -> int | None:
    return None if code is None else as_code(code).n


def as_decibels(value: Any) -> float:
    if not isinstance(value, numbers.Real) or not abs(float(value)) <= 100:
        raise ValueError(f"Eb/N0 must be a number from -100 to 100 dB, got {value!r}")
    return float(value)
