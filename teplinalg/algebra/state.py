"""The literal engine: a decoder state that moves by real sparse products."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from .._runtime.arguments import as_bit, as_integer
from ..gf2.matrix import (
    MatrixLike,
    as_matrix,
    column_of,
    freeze,
    from_rows,
    matmul_mod2,
    matvec_mod2,
    rows_with,
    with_shortened,
)
from ..gf2.words import ERASED, Array, as_one_syndrome, as_one_word
from .core import Core, core_of
from .display import state_html
from .elimination import Elimination
from .guesses import Guess, in_order_of_removal
from .operators import Merge, Operator, Zero, as_step, operator_for

_IN_PLACE_FROM = 10**8
"""A replay whose products would copy this many entries, which takes seconds, works in place."""


class InvalidStep(ValueError):
    """No check of the state justifies a step.

    The message gives the reason. It is a ``ValueError``.

    Examples
    --------
    >>> import teplinalg as tl
    >>> try:
    ...     tl.State.start([[1, 1]], "??").take(tl.Zero(0))
    ... except tl.InvalidStep as error:
    ...     print(error)
    cannot take A_0 (x0 = 0): no check is left with just x0
    """


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """Where decoding stands after some steps.

    The words that fit what was received are ``transform @ z + offset``, for the z with ``residual @
    z == syndrome``, modulo 2. Two states are equal when those four and the symbols agree, whatever
    steps led to them. A state never changes. Make the first one with `State.start`.

    Attributes
    ----------
    steps : tuple of Operator or Guess
        The steps so far, beginning with those of the received bits.
    transform : scipy.sparse.csr_array
        T, the product of the steps' matrices.
    offset : ndarray of int8
        c, what the steps' constants add up to.
    residual : scipy.sparse.csr_array
        H T. It keeps the shape of H, so that checks and variables keep their numbers.
    syndrome : ndarray of int8
        The parity of each check of the residual.
    symbols : tuple of int
        The bits that were made symbols by a `Guess`, in rising order. One stays listed when an
        equation between symbols has removed it, so their number is that of the guesses.

    Notes
    -----
    A step is two sparse products, and takes time linear in the size of the matrices. See Algorithm
    2 and Appendix A of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> state = tl.State.start([[1, 1, 0, 1], [1, 1, 1, 0]], [-1, -1, -1, 1])
    >>> state.available()
    (Merge(o=0, r=1, parity=1),)
    >>> state = state.take(tl.Merge(0, 1, 1))
    >>> state.take(*state.available()).word.tolist()
    [-1, -1, 1, 1]
    """

    steps: tuple[Any, ...]
    transform: sparse.csr_array
    offset: NDArray[np.int8]
    residual: sparse.csr_array
    syndrome: NDArray[np.int8]
    symbols: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        # A user's rule may put other kinds of array here, which the checker then converts.
        for matrix in self.transform, self.residual:
            if isinstance(matrix, sparse.csr_array):
                freeze(matrix)
        for vector in self.offset, self.syndrome:
            if isinstance(vector, np.ndarray):
                vector.flags.writeable = False

    @classmethod
    def start(cls, code: MatrixLike, y: ArrayLike, syndrome: ArrayLike | None = None) -> State:
        """Return the state in which the received bits have been put in, and nothing else is done.

        Parameters
        ----------
        code : Code or matrix
            The parity checks.
        y : array of shape (n,), or str
            The received word, with -1 or ? for an erased bit.
        syndrome : array of shape (m,), optional
            H x modulo 2, for the word x that was sent. The default is zero.

        Returns
        -------
        State
            It has one `Zero` for each received bit.

        Examples
        --------
        >>> import teplinalg as tl
        >>> print(*tl.State.start([[1, 1, 1]], "1?0").steps)
        A_0 A_2
        """
        H = as_matrix(code)
        y = with_shortened(code, as_one_word(y, H.shape[1]))
        erased, known = y == ERASED, np.flatnonzero(y != ERASED)
        transform = from_rows(np.append(0, erased.cumsum()), np.flatnonzero(erased), len(y))
        offset = np.maximum(y, 0)
        steps = tuple(map(Zero, known.tolist(), y[known].tolist()))
        syndrome = as_one_syndrome(syndrome, H.shape[0]) ^ matvec_mod2(H, offset)
        return cls(steps, transform, offset, matmul_mod2(H, transform), syndrome)

    @property
    def word(self) -> NDArray[np.int8]:
        """The bits that the steps have fixed, and ERASED elsewhere."""
        return np.where(np.diff(self.transform.indptr) == 0, self.offset, np.int8(ERASED))

    @property
    def degrees(self) -> Array:
        """The degree of each check in the residual. Symbols do not count."""
        if not self.symbols:
            return np.diff(self.residual.indptr)
        counts = np.append(0, np.isin(self.residual.indices, self.symbols, invert=True).cumsum())
        return np.diff(counts[self.residual.indptr])

    @property
    def consistent(self) -> bool:
        """Whether every check without variables has parity zero."""
        return not self.syndrome[np.diff(self.residual.indptr) == 0].any()

    @property
    def success(self) -> bool:
        """Whether no bit is erased and no check is violated."""
        return self.transform.nnz == 0 and self.consistent

    @property
    def forest(self) -> Array:
        """The pairwise relations left: x[i] = x[forest[i]] + offset[i], or -1 where there is none.

        Each tree is a star around the variable that survived, so it is the same for every order.
        """
        parents = np.full(len(self.offset), -1)
        tied = np.flatnonzero(np.diff(self.transform.indptr) == 1)
        parents[tied] = self.transform.indices[self.transform.indptr[tied]]
        parents[parents == np.arange(len(parents))] = -1
        return parents

    @property
    def merge_forest(self) -> Array:
        """The parent r of each variable o that a `Merge(o, r)` removed, or -1."""
        parents = np.full(len(self.offset), -1)
        for step in self.steps:
            if isinstance(step, Merge):
                parents[step.o] = step.r
        return parents

    def ready_checks(self, max_degree: int | None = 2) -> Array:
        """Return the checks that a decoder can use next.

        Parameters
        ----------
        max_degree : int or None, default 2
            The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.

        Returns
        -------
        ndarray of int
            The checks whose degree is from one to `max_degree`, and those that hold only symbols.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.State.start([[1, 1, 1], [0, 1, 1]], "???").ready_checks().tolist()
        [1]
        """
        limit = len(self.offset) if max_degree is None else as_integer(max_degree, "max_degree", 1)
        return np.flatnonzero((np.diff(self.residual.indptr) > 0) & (self.degrees <= limit))

    def step_for(self, check: int) -> Operator:
        """Return the step that empties a check, by removing its variable of lowest index.

        A symbol is removed only by a check that holds nothing else.

        Parameters
        ----------
        check : int
            The row of the check.

        Returns
        -------
        Operator
            A `Zero`, a `Merge` or a `Substitute`, by the number of its variables.

        Raises
        ------
        InvalidStep
            If the check is empty.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.State.start([[1, 1, 1]], "??1").step_for(0)
        Merge(o=0, r=1, parity=1)
        """
        variables = self._variables(as_integer(check, "check", 0, len(self.syndrome) - 1))
        if not variables:
            raise InvalidStep(f"check {check} has no variable left")
        return self._step_on(variables, int(self.syndrome[check]))

    def available(self, max_degree: int | None = 2) -> tuple[Operator, ...]:
        """Return the steps that can come next.

        Parameters
        ----------
        max_degree : int or None, default 2
            The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.

        Returns
        -------
        tuple of Operator
            The distinct steps of the `ready_checks`, in the order of those checks.

        Examples
        --------
        >>> import teplinalg as tl
        >>> print(*tl.State.start([[1, 1, 0], [0, 0, 1]], "???").available())
        B_{0,1} A_2
        """
        return tuple(dict.fromkeys(map(self.step_for, self.ready_checks(max_degree).tolist())))

    def take(self, step: Operator | Guess) -> State:
        """Return the state after a step, which some check must justify.

        Parameters
        ----------
        step : Operator or Guess
            It may remove any variable of its check. All orders end in equal states only if each
            step removes the lowest. A guess needs no check, but a column that is still there.

        Returns
        -------
        State
            The next state.

        Raises
        ------
        InvalidStep
            Unless some check says just what the step says.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.State.start([[1, 1]], "?1").take(tl.Zero(0, 1)).word.tolist()
        [1, 1]
        """
        step = step if isinstance(step, Guess) else as_step(step)
        if reason := self._objection(step):
            raise InvalidStep(f"cannot take {step} ({step.relation}): {reason}")
        if isinstance(step, Guess):
            symbols = tuple(sorted((*self.symbols, step.s)))
            return replace(self, steps=(*self.steps, step), symbols=symbols)
        return self._after(step)

    def force(self, step: Operator | Guess) -> State:
        """Return the state after a step, even if no check justifies it.

        A step without a check is a gamble: words that fit can be lost, a check can be violated, and
        the end can depend on the order. A `Guess` risks none of that.

        Parameters
        ----------
        step : Operator or Guess
            Any step.

        Returns
        -------
        State
            The next state.

        Examples
        --------
        >>> import teplinalg as tl
        >>> guessed = tl.State.start([[1, 1], [0, 1]], "??").force(tl.Zero(0, 1))
        >>> guessed.take(tl.Zero(1, 1)).consistent
        False
        """
        return self.take(step) if isinstance(step, Guess) else self._after(as_step(step))

    def replay(self, steps: Iterable[Operator | Guess]) -> State:
        """Take several steps, and check each of them.

        Parameters
        ----------
        steps : sequence of Operator or Guess
            They may begin with the steps that led to this state, as those of `reduce` do.

        Returns
        -------
        State
            The state after the last.

        Raises
        ------
        InvalidStep
            If no check justifies one of them. The message says which.

        Notes
        -----
        A long run on a long code is checked in place, within the limits of `reduce`.

        Examples
        --------
        >>> import teplinalg as tl
        >>> end = tl.reduce(tl.hamming_code(3), "10?1?1?")
        >>> tl.State.start(tl.hamming_code(3), "10?1?1?").replay(end.steps) == end
        True
        """
        steps, state = tuple(steps), self
        done = len(self.steps) if steps[: len(self.steps)] == self.steps else 0
        while done < len(steps):
            if (len(steps) - done) * size_of(self) >= _IN_PLACE_FROM:
                before, state = len(state.steps), state._after_valid(steps[done:])
                done += len(state.steps) - before
            try:
                state = state.take(steps[done]) if done < len(steps) else state
            except InvalidStep as error:
                raise InvalidStep(f"step {done}: {error}") from None
            done += 1
        return state

    def reveal(self, variable: int, value: int) -> State:
        """Return the state after one more bit arrives from the channel.

        Parameters
        ----------
        variable : int
            The bit.
        value : {0, 1}
            Its value.

        Returns
        -------
        State
            Any bits that were merged with it are known too.

        Raises
        ------
        InvalidStep
            If the bit is known to have the other value.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.reduce([[1, 1]], "??").reveal(0, 1).word.tolist()
        [1, 1]
        """
        variable = as_integer(variable, "variable", 0, len(self.offset) - 1)
        parity = as_bit(value, "value") ^ int(self.offset[variable])
        start, stop = self.transform.indptr[variable : variable + 2]
        if start < stop:
            return self._after(self._step_on(self.transform.indices[start:stop].tolist(), parity))
        if parity:
            raise InvalidStep(f"x{variable} is known to be {self.offset[variable]}, got {value}")
        return self

    def core(self) -> Core:
        """Return the residual and its syndrome, without the rows and the columns that are empty.

        Returns
        -------
        Core
            The equations that are left, with their numbers in the code.

        Examples
        --------
        >>> import teplinalg as tl
        >>> core = tl.State.start([[1, 1, 0, 0], [0, 1, 1, 1]], "01??").core()
        >>> core.H.toarray().tolist(), core.checks.tolist(), core.variables.tolist()
        ([[1, 1]], [1], [2, 3])
        """
        return core_of(self.residual, self.syndrome, self.consistent)

    def solutions(self) -> Iterator[NDArray[np.int8]]:
        """Go through the words that fit what was received.

        Yields
        ------
        ndarray of int8
            Each such word, once. The first costs an elimination of the `core`, and each further one
            O(n).

        Examples
        --------
        >>> import teplinalg as tl
        >>> sorted(word.tolist() for word in tl.State.start([[1, 1, 1]], "1??").solutions())
        [[1, 0, 1], [1, 1, 0]]
        """
        from ..gf2.solutions import coset, solve  # nothing else here loads the compiler

        core, T = self.core(), self.transform.tocsc()
        if not core.consistent or (found := solve(core.H, core.syndrome)) is None:
            return
        bound, free = T[:, core.variables], np.setdiff1d(self.transform.indices, core.variables)
        directions = itertools.chain(
            (column_of(self.transform, variable) for variable in free),
            (matvec_mod2(bound, z) for z in found[1]),
        )
        yield from coset(self.offset ^ matvec_mod2(bound, found[0]), directions)

    def _after(self, step: Operator) -> State:
        matrix = step.matrix(len(self.offset))
        removed, _, constant = step.terms
        return State(
            steps=(*self.steps, step),
            transform=matmul_mod2(self.transform, matrix),
            offset=self.offset ^ (constant * column_of(self.transform, removed)),
            residual=matmul_mod2(self.residual, matrix),
            syndrome=self.syndrome ^ (constant * column_of(self.residual, removed)),
            symbols=self.symbols,
        )

    def _step_on(self, variables: list[int], parity: int) -> Operator:
        return operator_for(in_order_of_removal(variables, self.symbols), parity)

    def _after_valid(self, steps: Iterable[Any]) -> State:
        """The state after the steps, or before the first that is a guess or has no check."""
        elimination = Elimination(self.residual, self.syndrome.tolist())
        valid = itertools.takewhile(
            lambda step: isinstance(step, Operator) and elimination.follow(*step.terms), steps
        )
        steps = *self.steps, *valid
        return State(steps, *elimination.end(self.transform, self.offset), self.symbols)

    def _variables(self, check: int) -> list[int]:
        start, stop = self.residual.indptr[check : check + 2]
        return self.residual.indices[start:stop].tolist()

    def _objection(self, step: Operator | Guess) -> str | None:
        removed, others, constant = (step.s, (), 0) if isinstance(step, Guess) else step.terms
        variables = sorted((removed, *others))
        if variables[-1] >= len(self.offset):
            return f"the code has only {len(self.offset)} variables"
        if isinstance(step, Guess) and self.transform[removed, removed]:
            return f"x{removed} is a symbol already" if removed in self.symbols else None
        checks = [c for c in rows_with(self.residual, removed) if self._variables(c) == variables]
        if checks:
            agreed = constant in self.syndrome[checks]
            return None if agreed else f"check {checks[0]} has parity {1 - constant}"
        for variable in variables:
            if not self.transform[variable, variable]:
                return f"column {variable} has been removed already"
        return f"no check is left with just {', '.join(f'x{variable}' for variable in variables)}"

    def _key(self) -> tuple[bytes, ...]:
        T, R = self.transform, self.residual
        indices = (array.astype(np.int32) for array in (T.indptr, T.indices, R.indptr, R.indices))
        vectors = self.offset, self.syndrome, np.array(self.symbols, np.int32)
        return tuple(array.tobytes() for array in (*indices, *vectors))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, State) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return State, tuple(vars(self).values())

    def _repr_html_(self) -> str:
        return state_html(self.steps, self.word, self.residual, self.syndrome, self.consistent)

    def __repr__(self) -> str:
        guesses = f"guesses={len(self.symbols)}, " if self.symbols else ""
        return (
            f"State(n={len(self.offset)}, steps={len(self.steps)}, {guesses}"
            f"erased={np.count_nonzero(self.word == ERASED)}, consistent={self.consistent})"
        )


def size_of(state: State) -> int:
    """About the numbers that a state holds, all of which a step of the literal engine copies."""
    return sum(state.residual.shape) + state.residual.nnz + state.transform.nnz
