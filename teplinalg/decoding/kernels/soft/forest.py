"""A distribution that factorises over a forest, with messages that are renewed only on demand.

A word x weighs exp(-sum of field[i] x[i] - sum of coupling[i] [x[i] != x[parent of i]]). Each tree
has a focus, and each edge holds the one message that points towards it. So a change at the focus
spoils no message, and moving the focus costs the length of the way.
"""

from typing import NamedTuple

import numpy as np

from ...._runtime.jit import helper, inline
from ....gf2.words import Array
from .arithmetic import through

NONE = -1


class Forest(NamedTuple):
    parents: Array
    order: Array
    """The variables, each after its parent."""
    depths: Array
    roots: Array
    focus: Array
    """For each root."""
    stack: Array
    couplings: Array
    messages: Array
    """Both belong to the edge from a variable to its parent."""
    beliefs: Array
    """The field and the messages that come in. At a focus that is the marginal."""


def allocate(n: int) -> Forest:
    return Forest(*np.zeros((6, n), np.int64), *np.zeros((3, n)))


@helper
def index(forest: Forest) -> None:
    """Derive the order, depths and roots from the parents."""
    parents, order, depths, roots, _, stack = forest[:6]
    for variable in range(len(parents)):
        depths[variable] = NONE
    placed = 0
    for first in range(len(parents)):
        variable, height = first, 0
        while variable != NONE and depths[variable] == NONE:
            stack[height], variable, height = variable, parents[variable], height + 1
        for level in range(height - 1, -1, -1):
            variable, parent = stack[level], parents[stack[level]]
            depths[variable] = 0 if parent == NONE else depths[parent] + 1
            roots[variable] = variable if parent == NONE else roots[parent]
            order[placed] = variable
            placed += 1


@inline
def send(forest: Forest, edge: int, source: int, target: int) -> None:
    forest.messages[edge] = through(forest.beliefs[source], forest.couplings[edge])
    forest.beliefs[target] += forest.messages[edge]


@helper
def move_focus(forest: Forest, goal: int) -> None:
    here, height = forest.focus[forest.roots[goal]], 0
    forest.focus[forest.roots[goal]] = goal
    while here != goal:
        if forest.depths[here] >= forest.depths[goal]:
            forest.beliefs[here] -= forest.messages[here]
            send(forest, here, here, forest.parents[here])
            here = forest.parents[here]
        else:
            forest.stack[height], goal, height = goal, forest.parents[goal], height + 1
    for level in range(height - 1, -1, -1):
        child = forest.stack[level]
        forest.beliefs[forest.parents[child]] -= forest.messages[child]
        send(forest, child, forest.parents[child], child)


@helper
def marginalise(forest: Forest, llrs: Array) -> None:
    """From beliefs that hold only the fields, find all marginals. The roots become the focus."""
    for position in range(len(llrs) - 1, -1, -1):
        variable = forest.order[position]
        forest.focus[variable] = variable
        if forest.parents[variable] != NONE:
            send(forest, variable, variable, forest.parents[variable])
    for variable in forest.order:
        llrs[variable] = forest.beliefs[variable]
        if forest.parents[variable] != NONE:
            above = llrs[forest.parents[variable]] - forest.messages[variable]
            llrs[variable] += through(above, forest.couplings[variable])
