"""From one run to another, by rewriting two neighbouring steps at a time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.operators import Operator, operator_for
from ..algebra.state import State
from ..gf2.matrix import MatrixLike
from ..gf2.words import Array

MAX_STEPS = 1000
"""The chain grows as the square of the runs' length."""


@dataclass(frozen=True)
class Rewrite:
    """One move that turns a run into another, by replacing neighbouring steps.

    `rewrite_chain` returns a list of them.

    Parameters
    ----------
    position : int
        Where in the run the steps begin.
    before, after : tuple of Operator
        The steps that are there, and those that replace them.

    Examples
    --------
    >>> import teplinalg as tl
    >>> rewrite = tl.Rewrite(0, (tl.Merge(0, 1), tl.Zero(1)), (tl.Zero(1), tl.Zero(0)))
    >>> print(rewrite)
    B_{0,1} A_1 = A_1 A_0
    """

    position: int
    before: tuple[Operator, Operator]
    after: tuple[Operator, Operator]

    def verify(self) -> bool:
        """Multiply out both sides, constants included, and compare them.

        Returns
        -------
        bool
            Whether they are the same map.

        Examples
        --------
        >>> import teplinalg as tl
        >>> rewrite = tl.Rewrite(0, (tl.Merge(0, 1), tl.Zero(1)), (tl.Zero(1), tl.Zero(0)))
        >>> rewrite.verify()
        True
        """
        variables = sorted({v for step in self.before + self.after for v in _variables(step)})
        sides = self.before, self.after
        left, right = (_affine(P, variables) @ _affine(Q, variables) % 2 for P, Q in sides)
        return np.array_equal(left, right)

    def apply(self, steps: Iterable[Operator]) -> tuple[Operator, ...]:
        """Make the rewrite in a run.

        Parameters
        ----------
        steps : sequence of Operator
            A run that has the steps `before` at `position`.

        Returns
        -------
        tuple of Operator
            The run with the steps `after` in their place.

        Examples
        --------
        >>> import teplinalg as tl
        >>> rewrite = tl.Rewrite(0, (tl.Merge(0, 1), tl.Zero(1)), (tl.Zero(1), tl.Zero(0)))
        >>> print(*rewrite.apply([tl.Merge(0, 1), tl.Zero(1)]))
        A_1 A_0
        """
        steps, start, stop = tuple(steps), self.position, self.position + 2
        if steps[start:stop] != self.before:
            raise ValueError(f"expected {self.before} at step {start}, got {steps[start:stop]}")
        return steps[:start] + self.after + steps[stop:]

    def __str__(self) -> str:
        return "{} {} = {} {}".format(*self.before, *self.after)


def rewrite_chain(
    code: MatrixLike,
    y: ArrayLike,
    first: State | Iterable[Operator],
    second: State | Iterable[Operator],
    syndrome: ArrayLike | None = None,
) -> tuple[Rewrite, ...]:
    """Turn one complete run of BP or TEP into another, two neighbouring steps at a time.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,), or str
        The received word, with -1 or ? for an erased bit.
    first, second : State or sequence of Operator
        The two runs. Each can have 1000 steps after the received bits.
    syndrome : array of shape (m,), optional
        H x modulo 2, for the word x that was sent. The default is zero.

    Returns
    -------
    tuple of Rewrite
        The rewrites, each verified. Their positions count from the start of `first` as it was
        given. For L steps there are up to L (L - 1) / 2.

    Raises
    ------
    ValueError
        If a run is not valid, or not complete.

    Notes
    -----
    This is the reordering of Appendix A of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> runs = [tl.Merge(0, 1), tl.Zero(1)], [tl.Zero(1), tl.Zero(0)]
    >>> print(*tl.rewrite_chain([[1, 1], [0, 1]], [-1, -1], *runs))
    B_{0,1} A_1 = A_1 A_0
    """
    start = State.start(code, y, syndrome)
    (skipped, steps), (_, goal) = _run(start, first, "first"), _run(start, second, "second")
    if len(steps) != len(goal):
        raise ValueError(f"the runs have {len(steps)} and {len(goal)} steps; one is not complete")
    chain = []
    for front, wanted in enumerate(goal):
        # Follow the check of the wanted step through the run, to the step that empties it.
        forms = [wanted]
        for step in steps[front:]:
            if (form := _after(forms[-1], step)) is None:
                break
            forms.append(form)
        else:
            raise ValueError(f"the first run never uses the check of {wanted}; it is not complete")
        if step != forms[-1]:
            raise ValueError(
                f"one run has {step.relation} and the other {forms[-1].relation}: the received "
                "bits contradict the matrix"
            )
        for position, form in reversed(list(enumerate(forms[:-1], front))):
            passed = _after(steps[position], form)
            before = steps[position], steps[position + 1]
            rewrite = passed and Rewrite(skipped + position, before, (form, passed))
            if not isinstance(rewrite, Rewrite) or not rewrite.verify():
                raise RuntimeError(f"{before} does not commute as the theorem says")
            steps[position : position + 2] = rewrite.after
            chain.append(rewrite)
    return tuple(chain)


def _run(start: State, run: State | Iterable[Operator], name: str) -> tuple[int, list[Operator]]:
    """How many of a valid run's steps are for received bits, and the others."""
    given = run.steps if isinstance(run, State) else tuple(run)
    if len(given) > len(start.steps) + MAX_STEPS:
        raise ValueError(f"a run can have {MAX_STEPS:,} steps after those of the received bits")
    try:
        steps = start.replay(given).steps[len(start.steps) :]
    except ValueError as error:
        raise type(error)(f"the {name} run is not valid: {error}") from None
    for step in steps:
        variables = _variables(step) if isinstance(step, Operator) else []
        if not 0 < len(variables) <= 2 or variables != sorted(variables):
            raise ValueError(f"expected Zero, or Merge with the lower index first, got {step}")
    return len(given) - len(steps), list(steps)


def _variables(step: Operator) -> list[int]:
    return [step.terms[0], *step.terms[1]]


def _after(step: Operator, earlier: Operator) -> Operator | None:
    """The step for what `earlier` leaves of the check of `step`, if anything."""
    variables, parity = set(_variables(step)), step.terms[2]
    if earlier.terms[0] in variables:
        variables ^= set(_variables(earlier))
        parity ^= earlier.terms[2]
    return operator_for(sorted(variables), parity) if variables else None


def _affine(step: Operator, variables: list[int]) -> Array:
    removed, others, constant = step.terms
    matrix = np.eye(len(variables) + 1, dtype=np.int64)
    matrix[variables.index(removed)] = [*(variable in others for variable in variables), constant]
    return matrix
