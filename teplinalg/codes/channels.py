"""Channels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, as_probability
from ..algebra.words import as_received

_CHUNK = 2**16


def erase(x: ArrayLike, erasure_probability: float, rng: Seed = None) -> NDArray[np.int8]:
    """Send words of shape (n,) or (frames, n) through the binary erasure channel (Elias, 1955).

    Each bit becomes ERASED independently. With one seed, a higher probability erases the same bits
    and more. Time is linear.

    >>> erase([1, 0, 1, 1], 1.0).tolist()
    [-1, -1, -1, -1]
    """
    probability = as_probability(erasure_probability, "erasure_probability")
    generator = np.random.default_rng(rng)
    received = as_received(x, None)
    bits = received.reshape(-1)
    for first in range(0, len(bits), _CHUNK):
        chunk = bits[first : first + _CHUNK]
        chunk |= -(generator.random(len(chunk)) < probability).view(np.int8)  # ERASED is all ones
    return received
