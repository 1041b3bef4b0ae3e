"""The cases of the proof: every way in which two ready checks can meet.

Two checks of degree two at most involve four variables at most, and a step depends only on the
order of its variables. So the pairs of subsets of 0 < 1 < 2 < 3 are all cases, for every n. That a
rule is of this kind cannot be proved from outside, so the other functions here put it to the test.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from ..algebra.operators import Merge
from ..algebra.rules import Rule
from ..algebra.state import State
from ..gf2.words import ERASED

Check: TypeAlias = tuple[int, ...]
"""The variables of a check, in rising order."""

Case: TypeAlias = tuple[Check, Check]

MAX_DEGREE = 3
"""The cases grow exponentially with the degree."""

PARITIES = (0, 0), (0, 1), (1, 0), (1, 1)

RANKED = 100
"""How many variables are searched for a cycle in the choice of the removed one."""


def cases(max_degree: int | None) -> Iterator[Case]:
    """For ML, whose checks have any degree, four variables are enough as well.

    A variable is in the first check, the second or both. A step removes the lowest of a check or of
    their sum, and so the lowest of one such group. Each further variable of a group is only carried
    along, whatever others there are. So the three lowest and any one more make up a case.
    """
    for size in range(1, 5 if max_degree is None else 2 * max_degree + 1):
        degrees = range(1, (max_degree or size) + 1)
        subsets = [subset for d in degrees for subset in itertools.combinations(range(size), d)]
        for first, second in itertools.combinations_with_replacement(subsets, 2):
            if len({*first, *second}) == size:
                yield first, second


def start_of(checks: Sequence[Check], parities: Sequence[int]) -> State:
    """The state in which these are all the checks, and all bits are erased."""
    H = np.zeros((len(checks), 1 + max(map(max, checks))), np.uint8)
    for row, check in enumerate(checks):
        H[row, check] = 1
    return State.start(H, np.full(H.shape[1], ERASED), parities)


def in_company(case: Case, parities: Sequence[int]) -> State:
    """The case on scattered indices, beside a check for each subset of its variables.

    Those checks share variables of their own, so they never become ready. They show what a step
    does to any other row of a matrix.
    """
    first, second = (tuple(4 + 3 * variable for variable in check) for check in case)
    variables = sorted({*first, *second})
    own = (0, 2, 5, variables[-1] + 1)
    sizes = range(len(variables) + 1)
    others = [own + part for size in sizes for part in itertools.combinations(variables, size)]
    return start_of([first, second, *others], [*parities, *(row % 2 for row in range(len(others)))])


def highest_degree(rule: Rule) -> int:
    """The highest degree, up to twelve, of a lone check for which the rule offers a step."""
    lone = itertools.product(range(1, 13), (0, 1))
    return max((d for d, p in lone if rule.available(start_of([tuple(range(d))], [p]))), default=1)


def cyclic_cases(rule: Rule) -> list[Case]:
    """A case on three variables of which each gives way to the next, if there are such."""
    pairs = list(itertools.combinations(range(RANKED), 2))
    gives_way = np.zeros((RANKED, RANKED), np.bool_)
    for step in rule.available(start_of(pairs, [0] * len(pairs))):
        if isinstance(step, Merge) and max(step.o, step.r) < RANKED:
            gives_way[step.o, step.r] = True
    gives_way &= ~gives_way.T  # a rule that offers both directions fails in the plain cases
    for first, last in np.argwhere((gives_way @ gives_way) & gives_way.T).tolist():
        middle = int((gives_way[first] & gives_way[:, last]).argmax())
        a, b, c = sorted((first, middle, last))
        return [((a, b), (b, c))]
    return []
