"""What BP does to a few words of a given code, to set beside what density evolution says."""

from functools import cached_property

import numpy as np

from ...codes.code import Code
from ...codes.puncturing import mark_unsent
from ...decoding.decode import decode
from ...gf2.words import Array
from .premises import design_rate_of, few_of
from .protograph_evolution import Remainder


class DecodedWords:
    """The same random words at every erasure probability. On a long code they stand for all."""

    resolution = 2e-4

    def __init__(self, code: Code) -> None:
        self._code, frames = code, min(2**20 // code.n, 15) | 1
        self._draws = np.random.default_rng(0).random((frames, code.n), np.float32)
        mark_unsent(self._draws, code, -1, 2)
        self.design_rate = design_rate_of(code)

    def decodes(self, epsilon: float) -> bool:
        """Whether most words are left with no more than a few erased bits."""
        return bool(np.median(self._erased(epsilon).sum(axis=1)) <= few_of(self._code.n))

    @cached_property
    def threshold(self) -> float:
        low, high = 0.0, 1.0
        while high - low > self.resolution:
            middle = (low + high) / 2
            low, high = (middle, high) if self.decodes(middle) else (low, middle)
        return low

    def remainder(self, epsilon: float) -> Remainder:
        erased = self._erased(epsilon)
        degrees = self._code.H @ erased.T.astype(np.int32)
        counts = erased.sum(), (degrees > 0).sum(), (degrees == 2).sum()
        return Remainder(*(int(count) / erased.size for count in counts))

    def _erased(self, epsilon: float) -> Array:
        return decode(self._code, -(self._draws < epsilon).view(np.int8), "bp").word < 0
