"""`Protograph`: a small Tanner graph that stands for all codes that are lifted from it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..._runtime.arguments import Seed, as_integer, as_probability
from ...gf2.matrix import MAX_INDEX
from ...gf2.words import Array, as_numbers
from ..code import Code, Details, with_details
from ..hidden_codewords import warn_of_hidden_codewords
from ..origin import Derived
from ..puncturing import Positions, as_positions
from ..sampling import NoGraph
from .circulant_lifts import circulant_lift
from .detection import MAX_ENTRIES
from .random_lifts import LiftSampler, forces_4_cycles

MAX_EDGES = 10**7
_FIELDS = "base", "punctured_shares", "shortened_shares"


class Protograph(Derived):
    """A small Tanner graph, from which codes of any length are lifted.

    To lift it is to take many copies of the graph, and to shuffle the ends of each edge among the
    copies. Every lift looks like the protograph around each node, so all have its BP threshold.
    A protograph is an immutable value. See Thorpe, "Low-Density Parity-Check Codes Constructed
    from Protographs" (2003).

    Parameters
    ----------
    base : array of shape (checks, variables)
        The number of edges between each check and each variable, ten million in all at most.
    punctured, shortened : sequence of int, or dict
        The variables whose copies are not sent, as in `Code`. A dict gives for each such variable
        the share of its copies, from 0 to 1.

    Attributes
    ----------
    base : numpy.ndarray
        The base matrix, read-only.
    punctured_shares, shortened_shares : numpy.ndarray
        For each variable, the share of its copies that is punctured, or shortened.

    Examples
    --------
    >>> import teplinalg as tl
    >>> ar4ja = tl.Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])
    >>> ar4ja.design_rate
    0.5
    >>> ar4ja.lift(64, rng=1)
    Code(n=320, m=192, ones=960, punctured=64)
    """

    base: Array
    punctured_shares: Array
    shortened_shares: Array

    def __init__(
        self,
        base: ArrayLike,
        punctured: Positions | Mapping[int, float] = (),
        shortened: Positions | Mapping[int, float] = (),
    ) -> None:
        state = {"base": (base := _as_base(base, "base"))}
        state["punctured_shares"] = _as_shares(punctured, "punctured", base.shape[1])
        state["shortened_shares"] = _as_shares(shortened, "shortened", base.shape[1])
        self.__setstate__(state)
        if (excess := self.punctured_shares + self.shortened_shares > 1 + 1e-12).any():
            raise ValueError(f"variable {excess.argmax()} cannot be both punctured and shortened")
        if not self.sent_shares.any():
            raise ValueError("all variables are punctured or shortened, so nothing would be sent")

    @classmethod
    def coupled(cls, variable_degree: int, check_degree: int, length: int) -> Protograph:
        """A spatially coupled chain of regular graphs, which ends on both sides.

        Parameters
        ----------
        variable_degree, check_degree : int
            The degrees away from the ends. With g their greatest common divisor, the edges of a
            variable are spread evenly over the checks of g positions, so g must be at least 2.
        length : int
            The number of positions that have variables.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Protograph.coupled(3, 6, length=2).base.tolist()
        [[1, 1, 0, 0], [1, 1, 1, 1], [1, 1, 1, 1], [0, 0, 1, 1]]
        """
        left = as_integer(variable_degree, "variable_degree", 2, 1000)
        right = as_integer(check_degree, "check_degree", 2, 1000)
        if (width := math.gcd(left, right)) == 1:
            raise ValueError(
                f"the degrees {left} and {right} have no common divisor, so their edges cannot be "
                "spread evenly; Protograph.chain takes any spreading"
            )
        return cls.chain([np.ones((left // width, right // width))] * width, length)

    @classmethod
    def chain(
        cls, components: Sequence[ArrayLike], length: int, punctured: Positions = ()
    ) -> Protograph:
        """A spatially coupled chain, in which the edges are spread as you say.

        Parameters
        ----------
        components : sequence of arrays of one shape
            Component j joins the variables at each position i to the checks at position i + j.
        length : int
            The number of positions that have variables.
        punctured : sequence of int
            The columns of a component that are punctured at every position.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Protograph.chain([[[2, 1]], [[1, 2]]], length=2).base.tolist()
        [[2, 1, 0, 0], [1, 2, 2, 1], [0, 0, 1, 2]]
        """
        parts = [_as_base(component, "each component") for component in components]
        if len(shapes := {part.shape for part in parts}) != 1:
            raise ValueError(f"expected components of one shape, got the shapes {sorted(shapes)}")
        (m, n), length, band = parts[0].shape, as_integer(length, "length", 1), np.vstack(parts)
        _require_small(shape := (len(band) + m * (length - 1), n * length))
        base = np.zeros(shape, np.int64)
        for position in range(length):
            base[m * position : m * position + len(band), n * position : n * (position + 1)] = band
        each = as_positions(punctured, "punctured", n)
        return cls(base, (n * np.arange(length)[:, None] + each).ravel())

    @property
    def punctured(self) -> Array:
        """The variables of which all copies are punctured."""
        return np.flatnonzero(self.punctured_shares == 1)

    @property
    def shortened(self) -> Array:
        """The variables of which all copies are shortened."""
        return np.flatnonzero(self.shortened_shares == 1)

    @property
    def sent_shares(self) -> Array:
        """For each variable, the share of its copies that is sent."""
        return (1 - self.punctured_shares - self.shortened_shares).round(14).clip(0)

    @property
    def design_rate(self) -> float:
        """The message bits for each bit sent. Dependent checks make the true rate higher."""
        m, n = self.base.shape
        return float((n - m - self.shortened_shares.sum()) / self.sent_shares.sum())

    def lift(
        self, size: int, rng: Seed = None, *, circulant: bool = False, avoid_4_cycles: bool = True
    ) -> Code:
        """Draw a code of `size` copies. Column j of the base becomes the j-th block of columns.

        Parameters
        ----------
        size : int
            The number of copies, which is at least the largest entry of the base.
        rng : int or numpy.random.Generator, optional
            The randomness.
        circulant : bool
            Whether each edge becomes a cyclic shift, as in the standards, and not any permutation.
            Such a code has codewords whose weight does not grow with `size`.
        avoid_4_cycles : bool
            Whether to search for a lift in which no two checks share two variables.

        Returns
        -------
        Code
            Its `protograph` is this one, with each share rounded to whole copies.

        Warns
        -----
        UserWarning
            If every lift that the search found has 4-cycles, or if the puncturing hides a codeword.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Protograph([[1, 1, 1], [1, 1, 1]]).lift(5, rng=1, circulant=True).circulant_size
        5
        """
        size, generator, H = _as_size(self, size), np.random.default_rng(rng), None
        if not circulant:
            with suppress(NoGraph):
                H = LiftSampler(self.base, size, avoid_4_cycles).draw(generator)
        if H is None:  # where room is short, circulants succeed more often than swaps
            persist = avoid_4_cycles and not forces_4_cycles(self.base, size)
            H, is_free = circulant_lift(self.base, size, generator, persist)
            if avoid_4_cycles and not is_free:
                message = f"found no lift of size {size} without 4-cycles; choose a larger size"
                warnings.warn(message, stacklevel=2)
        return warn_of_hidden_codewords(
            with_details(H, Details(*unsent_in_lift(self, size), lifting=size))
        )

    def __setattr__(self, name: str, value: object) -> None:
        if name in _FIELDS:
            raise AttributeError(f"a Protograph cannot be changed; make a new one with this {name}")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Protograph cannot be changed")

    def __setstate__(self, state: dict[str, Array]) -> None:
        for name in _FIELDS:
            state[name].flags.writeable = False
        vars(self).update(state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Protograph):
            return NotImplemented
        return content_of(self) == content_of(other)

    def __hash__(self) -> int:
        return hash(content_of(self))

    def __repr__(self) -> str:
        m, n = self.base.shape
        parts = [str(self.base.tolist()) if m * n <= 24 else f"{m} x {n}, edges={self.base.sum()}"]
        for name in "punctured", "shortened":
            shares = getattr(self, f"{name}_shares")
            some = {node: round(share, 4) for node, share in enumerate(shares.tolist()) if share}
            if some:
                shown = list(some) if set(some.values()) == {1} else some
                parts.append(f"{name}={shown if len(some) <= 8 else f'{shares.sum():g} variables'}")
        return f"Protograph({', '.join(parts)})"


def regular_degrees(protograph: Protograph) -> tuple[int, int] | None:
    """The two degrees, if all variables and all checks are alike and every bit is sent."""
    left, right = (set(protograph.base.sum(axis).tolist()) for axis in (0, 1))
    is_regular = len(left) == len(right) == 1 and left != {0} and protograph.sent_shares.min() == 1
    return (*left, *right) if is_regular else None


def lift_sampler(protograph: Protograph, n: int) -> LiftSampler:
    size, rest = divmod(as_integer(n, "n", 1), variables := protograph.base.shape[1])
    if rest:
        raise ValueError(
            f"n counts all columns, so it must be a multiple of the protograph's {variables}, "
            f"such as {(size + 1) * variables}; got {n}"
        )
    return LiftSampler(protograph.base, _as_size(protograph, size), avoid_4_cycles=False)


def _as_size(protograph: Protograph, size: int) -> int:
    largest = MAX_INDEX // max(*protograph.base.shape, int(protograph.base.sum()))
    size, most = as_integer(size, "size", 1, largest), int(protograph.base.max())
    if size < most:
        raise ValueError(f"{most} parallel edges need at least {most} copies, got {size}")
    return size


def unsent_in_lift(protograph: Protograph, size: int) -> tuple[Array, Array]:
    """The punctured and the shortened columns of a lift: the first and the last of a block."""
    copies = np.arange(size)
    punctured = copies < (protograph.punctured_shares[:, None] * size).round()
    shortened = copies[::-1] < (protograph.shortened_shares[:, None] * size).round()
    return np.flatnonzero(punctured), np.flatnonzero(shortened & ~punctured)


def content_of(protograph: Protograph) -> bytes:
    """What makes two protographs equal. Results files hold its hash."""
    shares = np.append(protograph.punctured_shares, protograph.shortened_shares).round(12)
    counts = np.append(protograph.base.shape, protograph.base)
    return counts.astype("<i8").tobytes() + shares.astype("<f8").tobytes()


def _as_base(base: ArrayLike, name: str) -> Array:
    if isinstance(base, sparse.sparray | sparse.spmatrix):
        _require_small(base.shape)
        base = base.toarray()
    table = as_numbers(base, name)
    if table.ndim != 2 or not table.size:
        raise ValueError(f"{name} must be a table with rows and columns, got shape {table.shape}")
    _require_small(table.shape)
    table = table.astype(np.float64)
    if (wrong := ~((table >= 0) & (table == np.floor(table)))).any():
        row, column = np.argwhere(wrong)[0]
        hint = "; for a table of shifts, see quasi_cyclic_code" if table[row, column] < 0 else ""
        place = f"at row {row}, column {column}"
        raise ValueError(f"{name} must count edges, got {table[row, column]:g} {place}{hint}")
    if table.sum() > MAX_EDGES:
        raise ValueError(f"a protograph can have {MAX_EDGES:,} edges, got {table.sum():,.0f}")
    return table.astype(np.int64)


def _require_small(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_ENTRIES:
        raise ValueError(f"a base matrix can have {MAX_ENTRIES:,} entries, got shape {shape}")


def _as_shares(nodes: Positions | Mapping[int, float], name: str, count: int) -> Array:
    shares = np.zeros(count)
    if isinstance(nodes, Mapping):
        for node in as_positions(list(nodes), name, count).tolist():
            shares[node] = as_probability(nodes[node], f"a {name} share")
    else:
        shares[as_positions(nodes, name, count)] = 1
    return shares
