"""Sum-product belief propagation, check by check or all checks at once."""

import math
from typing import NamedTuple

import numpy as np

from ...._runtime.interrupts import checkpoint
from ...._runtime.jit import helper, kernel
from ....gf2.graph import Graph
from ....gf2.words import Array
from .arithmetic import Options, add, cleaned, is_codeword, moved, probabilities, weight


class Messages(NamedTuple):
    """The working memory of BP."""

    to_variables: Array
    """One for each edge, in CSR order."""
    row: Array
    """For each edge of a check, its probabilities and the parity of the edges before it."""
    previous: Array
    """The marginals of the iteration before, and for Tree-EP the couplings after them."""


def allocate(graph: Graph, longest_row: int) -> Messages:
    edges, n = len(graph.row_variables), len(graph.column_start) - 1
    return Messages(np.empty(edges), np.empty((longest_row, 4)), np.zeros(2 * n))


@helper
def _total(graph: Graph, channel: Array, space: Messages, llrs: Array) -> float:
    """Add up the marginals afresh, and return the largest change."""
    messages, largest = space.to_variables, 0.0
    for variable in range(len(llrs)):
        llrs[variable] = channel[variable]
    for edge in range(len(messages)):
        llrs[graph.row_variables[edge]] += messages[edge]
    for variable in range(len(llrs)):
        largest = max(largest, moved(space.previous, variable, llrs[variable]))
    return largest


@helper
def _sweep(graph: Graph, llrs: Array, space: Messages, options: Options) -> None:
    row = space.row
    for check in range(len(graph.row_start) - 1):
        start, stop = graph.row_start[check], graph.row_start[check + 1]
        variables, messages = graph.row_variables[start:stop], space.to_variables[start:stop]
        before = after = 1.0, 0.0
        for index in range(len(variables)):
            own = probabilities(llrs[variables[index]] - messages[index])
            row[index, 0], row[index, 1] = own
            row[index, 2], row[index, 3] = before
            before = add(before, own)
        for index in range(len(variables) - 1, -1, -1):
            before = row[index, 2], row[index, 3]
            new = cleaned(math.log(weight(before, after) / weight(before, (after[1], after[0]))))
            after = add(after, (row[index, 0], row[index, 1]))
            change = (1 - options.damping) * (new - messages[index])
            messages[index] += change
            if not options.parallel:
                llrs[variables[index]] += change


@helper
def propagate(
    graph: Graph, channel: Array, llrs: Array, space: Messages, options: Options
) -> tuple[int, bool, bool]:
    """Decode one word into `llrs`. Returns the iterations, success and convergence."""
    for edge in range(len(space.to_variables)):
        space.to_variables[edge] = 0
    _total(graph, channel, space, llrs)
    iteration, success, converged = 0, False, False
    while iteration < options.max_iter and not converged and not (success and options.early_stop):
        checkpoint(4 * len(space.to_variables))
        _sweep(graph, llrs, space, options)
        converged = _total(graph, channel, space, llrs) <= options.tolerance
        iteration, success = iteration + 1, is_codeword(graph, llrs)
    return iteration, success, converged


@kernel
def propagate_all(
    graph: Graph, channels: Array, llrs: Array, outcomes: Array, space: Messages, options: Options
) -> None:
    """A row of `outcomes` becomes the iterations, success and convergence of its word."""
    for frame in range(len(channels)):
        outcome = propagate(graph, channels[frame], llrs[frame], space, options)
        outcomes[frame, 0], outcomes[frame, 1], outcomes[frame, 2] = outcome
