"""`Counterexample`: two runs that should end alike and do not."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

from ..algebra.rules import RuleLike, as_rule
from ..algebra.state import State

PARTS = ("transform", "offset", "residual", "syndrome")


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

    def __str__(self) -> str:
        lines = [f"first:  {_some(self.first, ' ')}", f"second: {_some(self.second, ' ')}"]
        if lines[0][8:] == lines[1][8:]:  # the names of operators leave out their constants
            lines = [f"first:  {_relations(self.first)}", f"second: {_relations(self.second)}"]
        lines += [f"{part} differs at {_some(at, ', ')}" for part, at in self.differences.items()]
        if not (self.first_end.consistent or self.second_end.consistent):
            lines.append("both runs end at a violated check")
        lines += [self.reason] if self.reason else []
        return "\n".join(line.rstrip() for line in lines)


def _relations(steps: tuple[Any, ...]) -> str:
    return _some([getattr(step, "relation", step) for step in steps], "; ")


def _some(items: Any, separator: str) -> str:
    rest = f" and {len(items) - 16:,} more" if len(items) > 16 else ""
    return separator.join(map(str, items[:16])) + rest
