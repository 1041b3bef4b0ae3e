"""`ErrorCurve`: a word error rate at every erasure probability, from the shares that fail."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..._runtime.arguments import Floats, as_probabilities, as_target
from ...gf2.words import Array
from .distance import Distance


@dataclass(frozen=True, eq=False, repr=False)
class ErrorCurve:
    """The word error rate of one code and one decoder. `error_curve` returns it.

    Attributes
    ----------
    method : str
        The decoder.
    distance : Distance
        What the search proved of the smallest failing patterns.
    complete_to : int
        Every minimal failing pattern of up to this size is counted. Larger ones are sampled.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.error_curve(tl.hamming_code(3), rng=1).distance
    Distance(tep, size=3, count=7)
    """

    method: str
    distance: Distance
    complete_to: float
    _replicates: Array = field(compare=False)
    """Independent estimates of `failing_shares`, one in each row."""
    _least: Array
    _missed: Array
    """What those may have too much, and too little, in ways that their scatter does not show."""
    _smallest: int
    """How many patterns of the smallest size were found."""

    @property
    def failing_shares(self) -> Array:
        """For each number of erasures from 0 up, the share of such patterns that fail."""
        return self._replicates.mean(axis=0)

    def word_error_rate(self, epsilon: ArrayLike) -> Floats:
        """The chance that any bit stays erased.

        Parameters
        ----------
        epsilon : float or array
            Erasure probabilities.

        Returns
        -------
        float or array
            The estimates. Where `interval` is wide, an estimate can be far too low.

        Examples
        --------
        >>> import teplinalg as tl
        >>> print(f"{tl.error_curve(tl.repetition_code(9), rng=1).word_error_rate(0.01):.1e}")
        1.0e-18
        """
        return np.minimum(self._mixed(self.failing_shares, epsilon), 1)

    def interval(self, epsilon: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Bounds on the word error rate.

        They come from the scatter of independent replicates. The upper one also allows for
        patterns that are too large for the search and too rare for the sampling.

        Parameters
        ----------
        epsilon : float or array
            Erasure probabilities.
        confidence : float, default 0.95
            How often the bounds are meant to hold.

        Returns
        -------
        tuple
            The lower and the upper bounds.

        Examples
        --------
        >>> import teplinalg as tl
        >>> low, high = tl.error_curve(tl.repetition_code(3), rng=1).interval(0.5)
        >>> bool(low <= 0.125 <= high)
        True
        """
        rates, count = self._mixed(self._replicates.T, epsilon), len(self._replicates)
        tail = (1 - as_target(confidence, "confidence")) / 2
        mean = rates.mean(axis=-1)
        scatter = (rates / np.maximum(mean, 1e-300)[..., None]).std(axis=-1, ddof=1)
        spread = np.exp(-special.stdtrit(count - 1, tail) * scatter / count**0.5)
        unseen = np.log(tail) / np.log(0.025)
        low = mean / spread - unseen * self._mixed(self._least, epsilon)
        high = mean * spread + unseen * self._mixed(self._missed, epsilon)
        return np.clip(low, 0, 1), np.minimum(high, 1)

    def leading_term(self, epsilon: ArrayLike) -> Floats:
        """The line that the error floor approaches: count x epsilon^size, of the smallest patterns.

        Parameters
        ----------
        epsilon : float or array
            Erasure probabilities.

        Returns
        -------
        float or array
            If `distance` is not exact, this is the term of the smallest patterns that were found.

        Examples
        --------
        >>> import teplinalg as tl
        >>> print(f"{tl.error_curve(tl.hamming_code(3), rng=1).leading_term(0.1):.3f}")
        0.007
        """
        return self._smallest * as_probabilities(epsilon, "epsilon") ** self.distance.upper

    def _mixed(self, shares: Array, epsilon: ArrayLike) -> Any:
        """The mean of `shares` over the binomial number of erasures."""
        points, bits = as_probabilities(epsilon, "epsilon"), len(shares) - 1
        w = np.arange(bits + 1)
        ways = special.gammaln(bits + 1) - special.gammaln(w + 1) - special.gammaln(bits - w + 1)
        means = [
            np.exp(ways + special.xlogy(w, p) + special.xlog1py(bits - w, -p)) @ shares
            for p in points.flat
        ]
        return np.reshape(means, points.shape + shares.shape[1:])[()]

    def __repr__(self) -> str:
        return f"ErrorCurve({self.method}, complete to {self.complete_to}, {self.distance})"
