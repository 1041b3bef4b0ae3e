"""`Shown`: what the page shows, back in Python."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algebra.guesses import Guess
from ..algebra.operators import operator_for
from ..algebra.state import State
from ..gf2.words import Array, format_word, parse_word
from .problems import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Shown:
    """The problem in an explorer, with the steps that were taken. `Explorer.shown` returns it.

    Attributes
    ----------
    H : ndarray
        The matrix. Of a large code it is the part that is drawn, counted from 0.
    y : ndarray of int8
        The received word, with -1 for an erased bit.
    syndrome : ndarray of int8
        The parity of each check.
    method : str
        The name of the decoder that is chosen.
    state : State
        Where decoding stands.
    variables : ndarray of int
        The number that each column has in the page.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.explore([[1, 1, 0], [0, 1, 1]], "??1").shown()
    Shown(checks=2, y='??1', method='tep', steps=0)
    """

    H: Array
    y: Array
    syndrome: Array
    method: str
    state: State
    variables: Array

    def __repr__(self) -> str:
        steps = len(self.state.steps) - np.count_nonzero(self.y >= 0)
        word = format_word(self.y)
        return f"Shown(checks={len(self.H)}, y={word!r}, method={self.method!r}, steps={steps})"


def at_first(problem: Problem) -> dict[str, Any]:
    """What the page would send before any change."""
    return {**problem, "bits": parse_word(problem["word"])[problem["variables"]], "steps": []}


def shown_of(sent: dict[str, Any]) -> Shown:
    """Read what `pythonData` in the script gives. The engine checks each step."""
    y, syndrome = np.array(sent["bits"], np.int8), np.array(sent["parities"], np.int8)
    H = np.zeros((len(syndrome), len(y)), np.uint8)
    for row, ones in zip(H, sent["rows"], strict=True):
        row[ones] = 1
    steps = [
        Guess(*step["ones"]) if step.get("guess") else operator_for(step["ones"], step["constant"])
        for step in sent["steps"]
    ]
    state = State.start(H, y, syndrome).replay(steps)
    return Shown(H, y, syndrome, sent["method"], state, np.array(sent["variables"], int))
