"""The sites: for each check, the factor on the forest that stands in for it.

Moment matching changes only the part of the forest that joins the check's variables, its span. So a
site has an entry for each variable of the span, with a field and a coupling to the parent.
"""

from typing import NamedTuple

import numpy as np

from ...._runtime.jit import helper, int64
from ....gf2.graph import Graph
from ....gf2.words import Array
from .forest import NONE, Forest

ENTRY_BYTES = 28


class Sites(NamedTuple):
    start: Array
    """Where the entries of each check begin. A parent comes before its children."""
    variables: Array
    above: Array
    """The entry of the parent, counted within the check, or NONE for the top of a span."""
    edges: Array
    """The variable's edge of this check, or NONE if it only lies on the way."""
    fields: Array
    couplings: Array
    places: Array
    links: Array
    heads: Array
    deque: Array
    """These four are for building."""


def allocate(m: int, n: int, entries: int) -> Sites:
    building = (np.full(length, NONE) for length in (n, n, n, 2 * n + 1))
    indices = np.empty((3, entries), np.int32)
    return Sites(np.zeros(m + 1, np.int64), *indices, *np.empty((2, entries)), *building)


@helper
def _span(forest: Forest, sites: Sites, variables: Array, first: int) -> tuple[int, int]:
    """Put the span of the chain of `variables[first]` into the deque, and return its ends."""
    deque, places, parents = sites.deque, sites.places, forest.parents
    low, high = len(parents), len(parents) + 1
    deque[low], places[variables[first]] = variables[first], 0
    member = sites.links[first]
    while member != NONE:
        variable, height = int64(variables[member]), 0
        while places[variable] == NONE:
            if forest.depths[variable] > forest.depths[deque[low]]:
                forest.stack[height], variable, height = variable, parents[variable], height + 1
            else:
                low -= 1
                deque[low] = parents[deque[low + 1]]
                places[deque[low]] = 0
        for level in range(height - 1, -1, -1):
            deque[high], places[forest.stack[level]] = forest.stack[level], 0
            high += 1
        member = sites.links[member]
    return low, high


@helper
def build(graph: Graph, forest: Forest, sites: Sites, messages: Array) -> int:
    """Lay out the sites, each beginning as the BP `messages` of its check.

    Returns the number of entries. If that is more than there is room for, it is a lower bound.
    """
    count = 0
    for check in range(len(graph.row_start) - 1):
        start = int64(graph.row_start[check])
        variables = graph.row_variables[start : graph.row_start[check + 1]]
        for member in range(len(variables)):  # chain the variables of each tree
            root = forest.roots[variables[member]]
            sites.links[member], sites.heads[root] = sites.heads[root], member
        for member in range(len(variables)):
            root = forest.roots[variables[member]]
            if sites.heads[root] != member:
                continue
            sites.heads[root] = NONE
            low, high = _span(forest, sites, variables, member)
            span, fits = sites.deque[low:high], count + high - low <= len(sites.fields)
            for offset in range(len(span) if fits else 0):
                variable, entry = span[offset], count + offset
                sites.variables[entry], sites.edges[entry] = variable, NONE
                sites.fields[entry] = sites.couplings[entry] = 0
                sites.above[entry] = sites.places[forest.parents[variable]] if offset else NONE
                sites.places[variable] = entry - sites.start[check]
            own = member
            while fits and own != NONE:
                entry = sites.start[check] + sites.places[variables[own]]
                sites.edges[entry], sites.fields[entry] = start + own, messages[start + own]
                own = sites.links[own]
            for variable in span:
                sites.places[variable] = NONE
            count += high - low
            if not fits:
                for variable in variables:
                    sites.heads[forest.roots[variable]] = NONE
                return count
        sites.start[check + 1] = count
    return count
