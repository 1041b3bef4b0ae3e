"""`Ensemble`: a pair of degree distributions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.arguments import Seed, as_integer
from .._runtime.caller import warn_caller
from ..gf2.matrix import MAX_INDEX, MatrixLike, as_matrix
from ..gf2.words import Array
from .code import Code
from .degrees import degree_sequences
from .origin import Derived, taken_from
from .polynomials import as_distribution, coefficients
from .puncturing import unsent_bits, unsent_columns
from .sampling import Sampler

if TYPE_CHECKING:
    import sympy

PolynomialLike: TypeAlias = "str | sympy.Expr | sympy.Poly | np.polynomial.Polynomial | ArrayLike"


class Ensemble(Derived):
    """The random LDPC codes that have given degrees.

    The degree of a variable or a check is its number of edges. An ensemble is an immutable value.

    Parameters
    ----------
    lam, rho : dict
        ``lam[d]`` is the fraction of edges at variables of degree d, and ``rho[d]`` is that at
        checks. Fractions within 0.005 of summing to 1 are normalised.

    Notes
    -----
    See Section IV-B of the paper, and Richardson and Urbanke, "Modern Coding Theory", section 3.4.

    Examples
    --------
    >>> import teplinalg as tl
    >>> ensemble = tl.Ensemble(lam={2: 1 / 6, 4: 5 / 6}, rho={6: 1})
    >>> round(ensemble.design_rate, 4)
    0.4286
    >>> ensemble.sample(1022, rng=1)
    Code(n=1022, m=584, ones=3504)
    """

    def __init__(self, lam: Mapping[int, float], rho: Mapping[int, float]) -> None:
        self._lam = tuple(as_distribution(lam, "lam").items())
        self._rho = tuple(as_distribution(rho, "rho").items())

    @classmethod
    def regular(cls, variable_degree: int, check_degree: int) -> Ensemble:
        """Return the ensemble in which all variables have one degree, and all checks another.

        Parameters
        ----------
        variable_degree, check_degree : int
            The two degrees.

        Returns
        -------
        Ensemble
            The regular ensemble.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Ensemble.regular(3, 6).design_rate
        0.5
        """
        return cls(
            {as_integer(variable_degree, "variable_degree", 1): 1},
            {as_integer(check_degree, "check_degree", 1): 1},
        )

    @classmethod
    def from_polynomials(cls, lam: PolynomialLike, rho: PolynomialLike) -> Ensemble:
        """Return the ensemble of two degree polynomials, in which x^(d-1) stands for degree d.

        Parameters
        ----------
        lam, rho : str, polynomial or list
            Those of the variables and of the checks. Each is text, a sympy or numpy polynomial, or
            a list of coefficients from x^0 up. Text is parsed, and never evaluated.

        Returns
        -------
        Ensemble
            Its fractions of edges are the coefficients.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Ensemble.from_polynomials("x/6 + 5x^3/6", "x^5")
        Ensemble(lam={2: 0.166667, 4: 0.833333}, rho={6: 1})
        """
        return cls(
            {power + 1: value for power, value in coefficients(lam, "lam").items()},
            {power + 1: value for power, value in coefficients(rho, "rho").items()},
        )

    @classmethod
    def from_nodes(cls, variables: Mapping[int, float], checks: Mapping[int, float]) -> Ensemble:
        """Return the ensemble with given shares of nodes, rather than of edges.

        Parameters
        ----------
        variables, checks : dict
            For each degree, the fraction of the nodes that have it, or their whole number.

        Returns
        -------
        Ensemble
            The ensemble with those nodes.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Ensemble.from_nodes({2: 0.5, 6: 0.5}, {8: 1})
        Ensemble(lam={2: 0.25, 6: 0.75}, rho={8: 1})
        """
        return cls(_by_edges(variables, "variables"), _by_edges(checks, "checks"))

    @classmethod
    def from_matrix(cls, H: MatrixLike) -> Ensemble:
        """Return the ensemble of random codes that have the degrees of a matrix.

        Parameters
        ----------
        H : Code or matrix
            The parity checks. Empty rows and columns are left out, since they have no edge.

        Returns
        -------
        Ensemble
            It knows nothing of the matrix's structure or puncturing. Where its degrees mislead
            about the code, as those of repeated rows do, `bp_threshold` and its like warn.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Ensemble.from_matrix(tl.tanner_code()) == tl.Ensemble.regular(3, 5)
        True
        """
        if unsent := unsent_bits(*map(len, unsent_columns(H))):
            consequence = "an ensemble of its degrees sends every bit"
            warn_caller(f"the code has {unsent} bits, but {consequence}")
        H = as_matrix(H)
        if not H.nnz:
            raise ValueError("a matrix needs a one to have degree distributions, got all zeros")
        variables, checks = np.bincount(np.bincount(H.indices)), np.bincount(np.diff(H.indptr))
        self = cls.from_nodes(dict(enumerate(variables[1:], 1)), dict(enumerate(checks[1:], 1)))
        return taken_from(H, self)

    @property
    def lam(self) -> dict[int, float]:
        """The fraction of edges at the variables of each degree."""
        return dict(self._lam)

    @property
    def rho(self) -> dict[int, float]:
        """The fraction of edges at the checks of each degree."""
        return dict(self._rho)

    @property
    def mean_variable_degree(self) -> float:
        return 1 / sum(fraction / degree for degree, fraction in self._lam)

    @property
    def mean_check_degree(self) -> float:
        return 1 / sum(fraction / degree for degree, fraction in self._rho)

    @property
    def variable_fractions(self) -> dict[int, float]:
        """The fraction of variables that have each degree."""
        mean = self.mean_variable_degree
        return {degree: mean * fraction / degree for degree, fraction in self._lam}

    @property
    def check_fractions(self) -> dict[int, float]:
        """The fraction of checks that have each degree."""
        mean = self.mean_check_degree
        return {degree: mean * fraction / degree for degree, fraction in self._rho}

    @property
    def design_rate(self) -> float:
        """1 - m / n. Dependent checks make the true rate higher."""
        return 1 - self.mean_variable_degree / self.mean_check_degree

    def sample(self, n: int, rng: Seed = None, avoid_4_cycles: bool = False) -> Code:
        """Draw a random code of the ensemble, in linear time.

        Parameters
        ----------
        n : int
            The length.
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.
        avoid_4_cycles : bool, default False
            Whether no two checks may share two variables.

        Returns
        -------
        Code
            Its variables are sorted by falling degree.

        Raises
        ------
        ValueError
            If the length is too short for the degrees.

        Notes
        -----
        Edges are matched at random, then swapped until none is double or, if asked, in a 4-cycle.
        The count of each degree is its expected value rounded up or down. If no rounding gives both
        sides the same number of edges, a few checks have an edge more or less.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Ensemble.regular(3, 6).sample(1024, rng=1)
        Code(n=1024, m=512, ones=3072)
        """
        return Code(
            Sampler(*node_degrees(self, n), avoid_4_cycles).draw(np.random.default_rng(rng))
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ensemble):
            return NotImplemented
        return (self._lam, self._rho) == (other._lam, other._rho)

    def __hash__(self) -> int:
        return hash((self._lam, self._rho))

    def __repr__(self) -> str:
        lam, rho = (", ".join(f"{d}: {f:.6g}" for d, f in side) for side in (self._lam, self._rho))
        return f"Ensemble(lam={{{lam}}}, rho={{{rho}}})"


def as_code_or_ensemble(source: Any) -> Code | Ensemble:
    if isinstance(source, Code | Ensemble):
        return source
    if getattr(source, "ndim", None) != 2:  # a list could as well be degrees or a base matrix
        raise TypeError(
            f"expected an Ensemble or a Code, got {type(source).__name__}; see Ensemble.regular "
            "and Ensemble.from_matrix"
        )
    return Code(source)


def node_degrees(ensemble: Ensemble, n: int) -> tuple[Array, Array]:
    """The falling degrees of the variables and of the checks, in a code of length n."""
    n = as_integer(n, "n", 1, int(MAX_INDEX / ensemble.mean_variable_degree))
    edges, sides = n * ensemble.mean_variable_degree, (ensemble.lam, ensemble.rho)
    return degree_sequences(
        *({d: edges * share / d for d, share in side.items()} for side in sides)
    )


def _by_edges(nodes: Any, name: str) -> dict[int, float]:
    counted = isinstance(nodes, Mapping) and all(
        isinstance(value, int | np.integer) for value in nodes.values()
    )
    fractions = as_distribution(nodes, name, normalised=not counted)
    mean = sum(degree * fraction for degree, fraction in fractions.items())
    return {degree: degree * fraction / mean for degree, fraction in fractions.items()}
