"""The paper's urn model: merges alone, on variables that meet at random."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._runtime.arguments import Seed, as_integer
from ..._runtime.jit import kernel
from ..._runtime.tables import rows_of
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..thresholds.structure import as_ensemble


@dataclass(frozen=True, eq=False, repr=False)
class UrnRun:
    """l_avg after each merge."""

    merges_per_variable: Array
    l_avg: Array

    def __iter__(self) -> Iterator[dict[str, float]]:
        """A row for each merge, so that `pandas.DataFrame` takes the run."""
        return rows_of(self, "merges_per_variable", "l_avg")

    def __repr__(self) -> str:
        return f"UrnRun(merges={len(self.l_avg) - 1}, l_avg up to {self.l_avg.max():.4g})"


def urn_model(ensemble: Ensemble, n: int, rng: Seed = None) -> UrnRun:
    """Merge variables at random, and follow how large they grow.

    Each of the two is picked in proportion to its degree. Degrees a and b give a + b - 2, and a
    variable that is picked twice loses two edges.

    Parameters
    ----------
    ensemble : Ensemble
        Only the degrees of its variables matter.
    n : int
        The number of variables, and the most merges.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.

    Returns
    -------
    UrnRun
        Its array `l_avg` has the mean degree at a random edge, after each of `merges_per_variable`.

    Notes
    -----
    See Section IV-D and Figure 5 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.urn_model(tl.Ensemble.regular(3, 6), 1000, rng=1).l_avg[:2].round(3).tolist()
    [3.0, 3.001]
    """
    fractions, generator = as_ensemble(ensemble).variable_fractions, np.random.default_rng(rng)
    n = as_integer(n, "n", 1, 10**8)
    degrees = generator.choice(list(fractions), n, p=list(fractions.values()))
    ends = generator.permutation(np.repeat(np.arange(n), degrees))
    merges = np.arange(min(n, (len(ends) - 1) // 2) + 1)
    squares = np.full(len(merges), degrees @ degrees)
    _merge(ends, np.arange(n), degrees, squares)
    return UrnRun(merges / n, squares / (len(ends) - 2 * merges))


@kernel
def _merge(ends: Array, parents: Array, degrees: Array, squares: Array) -> None:
    for step in range(len(squares) - 1):
        for end in range(2 * step, 2 * step + 2):
            while parents[ends[end]] != ends[end]:
                parents[ends[end]] = parents[parents[ends[end]]]
                ends[end] = parents[ends[end]]
        small, large = ends[2 * step], ends[2 * step + 1]
        if degrees[small] > degrees[large]:
            small, large = large, small
        added = degrees[small] * (small != large)
        before = degrees[large] ** 2 + added**2
        parents[small] = large
        degrees[large] += added - 2
        squares[step + 1] = squares[step] - before + degrees[large] ** 2
