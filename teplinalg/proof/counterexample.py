"""`Counterexample`: two runs that should end alike and do not."""

from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from scipy import sparse

from ..algebra.rules import RuleLike, as_rule
from ..algebra.state import State
from ..gf2.matrix import matvec_mod2
from ..gf2.words import format_word

PARTS = ("transform", "offset", "residual", "syndrome")

_SHOWN = 24
"""The most rows of a matrix that are printed. It may have four times as many columns."""


@dataclass(frozen=True, repr=False)
class Counterexample:
    """Two runs from one state that end differently.

    `check_order_independence` and `prove_confluence` return one when they fail.

    Attributes
    ----------
    first, second : tuple of steps
        The steps of the two runs, after those of the received bits.
    first_end, second_end : State
        Where they end.
    start : State
        Where both begin.
    reason : str
        If a step is wrong in itself, this says why. Then `first` ends with that step, and `second`
        is the run before it.
    matrix : scipy.sparse.csr_array or None
        The checks, with the columns of the received bits. None if no bit was received.

    Examples
    --------
    >>> import teplinalg as tl
    >>> found = tl.prove_confluence(max_degree=3).counterexample
    >>> found.first_end == found.second_end
    False
    """

    first: tuple[Any, ...]
    second: tuple[Any, ...]
    first_end: State
    second_end: State
    start: State | None = None
    reason: str = ""
    matrix: sparse.csr_array | None = field(default=None, compare=False)

    def replay(self, rule: RuleLike = None) -> tuple[State, State]:
        """Take the steps of both runs again from `start`.

        Parameters
        ----------
        rule : Rule or function, optional
            What each step does: the rule that was tested, to see the fault again, or a mended one.
            The library's own rule, which is the default, refuses a step that no check justifies.

        Returns
        -------
        tuple of State
            The two ends.

        Examples
        --------
        >>> import teplinalg as tl
        >>> one, other = tl.prove_confluence(max_degree=3).counterexample.replay()
        >>> one == other
        False
        """
        if self.start is None:
            raise ValueError("this counterexample has no start to replay from")
        take = as_rule(rule, 2).take
        return reduce(take, self.first, self.start), reduce(take, self.second, self.start)

    @property
    def differences(self) -> dict[str, list[Any]]:
        """For each of transform, offset, residual and syndrome that differs, the positions."""
        found: dict[str, list[Any]] = {}
        for part in PARTS:
            one, other = getattr(self.first_end, part), getattr(self.second_end, part)
            if one.shape != other.shape:
                found[part] = ["shape"]
                continue
            places = zip(*(axis.tolist() for axis in (one != other).nonzero()), strict=True)
            found[part] = sorted(place if one.ndim == 2 else place[0] for place in places)
        return {part: places for part, places in found.items() if places}

    def __repr__(self) -> str:
        steps = len(self.first), len(self.second)
        return f"Counterexample(steps={steps}, differences={list(self.differences)})"

    def _problem(self) -> list[str]:
        """The lines with the matrix, the word, and the syndrome unless it is zero."""
        if (start := self.start) is None:
            return []
        H = start.residual if self.matrix is None else self.matrix
        (m, n), syndrome = H.shape, start.syndrome ^ matvec_mod2(H, start.offset)
        if m > _SHOWN or n > 4 * _SHOWN:
            return [f"matrix: {m:,} x {n:,}; see .matrix, and .start.word for the word"]
        lines = _block("matrix", [format_word(row) for row in H.toarray()])
        lines += _block("word", [format_word(start.word)])
        return lines + _block("syndrome", [format_word(syndrome)] if syndrome.any() else [])

    def __str__(self) -> str:
        lines = self._problem()
        for name, steps in ("first", self.first), ("second", self.second):
            # The names of operators leave out their constants.
            relations = [step.relation for step in steps if hasattr(step, "relation")]
            lines += _block(name, [_some(steps, " ")] + [_some(relations, "; ")] * bool(relations))
        lines += [f"{part} differs at {_some(at, ', ')}" for part, at in self.differences.items()]
        if not (self.first_end.consistent or self.second_end.consistent):
            lines.append("both runs end at a violated check")
        lines += [self.reason] if self.reason else []
        return "\n".join(line.rstrip() for line in lines)


def _block(name: str, lines: list[str]) -> list[str]:
    return [f"{'' if index else name + ':':7} {line}" for index, line in enumerate(lines)]


def _some(items: Any, separator: str) -> str:
    rest = f" and {len(items) - 16:,} more" if len(items) > 16 else ""
    return separator.join(map(str, items[:16])) + rest
