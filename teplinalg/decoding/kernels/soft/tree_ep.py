"""Algorithm 1 of Olmos, Murillo-Fuentes and Pérez-Cruz, in time linear in the spans.

Without a check's site, its span is a Markov forest. Let R be the probability that the check holds,
given one or two variables. Then the site that matches all moments is R(top) times, for each edge,
R(child, parent) / R(parent). One pass up the span and one down find every R, from the parity of the
check's bits on either side of an edge, given the bit at that side.
"""

import math

from ...._runtime.interrupts import checkpoint
from ...._runtime.jit import helper, inline, int64
from ....gf2.graph import Graph
from ....gf2.words import Array
from .arithmetic import (
    CERTAIN,
    Options,
    Parity,
    add,
    cleaned,
    is_codeword,
    moved,
    probabilities,
    through,
    weight,
)
from .forest import NONE, Forest, marginalise, move_focus, send
from .sites import Sites
from .sum_product import Messages

# The columns of the working table, which has a row for each entry and a last one above all tops.
# The first four hold a parity for each value of a bit.
_BELOW, _SENT, _LATER, _OUTSIDE = 0, 4, 8, 12
_FIELD, _COUPLING, _MESSAGE, _CHILDREN, _NEW_FIELD, _NEW_COUPLING = range(16, 22)
COLUMNS = 22

Given = tuple[Parity, Parity]


@inline
def _get(row: Array, column: int) -> Given:
    return (row[column], row[column + 1]), (row[column + 2], row[column + 3])


@inline
def _put(row: Array, column: int, given: Given) -> None:
    (row[column], row[column + 1]), (row[column + 2], row[column + 3]) = given


@inline
def _both(a: Given, b: Given) -> Given:
    return add(a[0], b[0]), add(a[1], b[1])


@inline
def _mix(given: Given, llr: float) -> Parity:
    zero, one = probabilities(llr)
    return zero * given[0][0] + one * given[1][0], zero * given[0][1] + one * given[1][1]


@inline
def _across(given: Given, llr: float, coupling: float) -> Given:
    """The same parity, given a neighbour's bit. `llr` is the bit's own, without that neighbour."""
    return _mix(given, llr + coupling), _mix(given, llr - coupling)


@inline
def _ratios(below: Given, sent: Parity, rest: Parity, llr: float, excluded: bool) -> Parity:
    """R(child, parent) / R(parent) for both values of the child, whose LLR is given that parent.

    Where the other sites exclude a pair of values, the ratio is 0 / 0 but for SLACK. It may then
    be huge, and must not bring that pair back.
    """
    scale = 1 / weight(sent, rest)
    zero, one = scale * weight(below[0], rest), scale * weight(below[1], rest)
    return (
        min(zero, 1.0) if excluded or llr <= -CERTAIN else zero,
        min(one, 1.0) if excluded or llr >= CERTAIN else one,
    )


@inline
def _upwards(forest: Forest, sites: Sites, start: int, count: int, table: Array) -> None:
    """Take the site out, and find the parity below each variable."""
    _put(table[count], _BELOW, ((1.0, 0.0), (1.0, 0.0)))
    for k in range(count):
        variable, above, row = sites.variables[start + k], sites.above[start + k], table[k]
        if above != NONE:
            table[above, _FIELD] -= forest.messages[variable]
            table[above, _CHILDREN] = 1
        elif forest.focus[forest.roots[variable]] != variable:
            move_focus(forest, int64(variable))
        row[_FIELD], row[_CHILDREN] = forest.beliefs[variable] - sites.fields[start + k], 0
        own = 1.0 if sites.edges[start + k] != NONE else 0.0
        _put(row, _BELOW, ((1.0, 0.0), (1 - own, own)))
    for k in range(count - 1, -1, -1):
        above, row = sites.above[start + k], table[k]
        parent = table[count if above == NONE else above]
        if above == NONE:
            parity = _mix(_get(row, _BELOW), row[_FIELD])
            sent = parity, parity
        else:
            row[_COUPLING] = (
                forest.couplings[sites.variables[start + k]] - sites.couplings[start + k]
            )
            row[_MESSAGE] = through(row[_FIELD], row[_COUPLING])
            parent[_FIELD] += row[_MESSAGE]
            sent = _across(_get(row, _BELOW), row[_FIELD], row[_COUPLING])
        later = _get(parent, _BELOW)
        _put(row, _SENT, sent)
        _put(row, _LATER, later)
        _put(parent, _BELOW, _both(later, sent))


@inline
def _downwards(sites: Sites, start: int, count: int, table: Array, messages: Array) -> None:
    """Find the parity outside each variable, and the new site."""
    _put(table[count], _OUTSIDE, ((1.0, 0.0), (1.0, 0.0)))
    for k in range(count):
        above, edge, row = sites.above[start + k], sites.edges[start + k], table[k]
        parent = table[count if above == NONE else above]
        earlier, below, sent = _get(parent, _OUTSIDE), _get(row, _BELOW), _get(row, _SENT)
        rest = _both(earlier, _get(row, _LATER))
        _put(parent, _OUTSIDE, _both(earlier, sent))
        if above == NONE:
            field = math.log(weight(below[0], rest[0]) / weight(below[1], rest[0]))
            coupling, outside = 0.0, rest
        else:
            own, tie, marginal = row[_FIELD], row[_COUPLING], parent[_FIELD]
            t00, t10 = _ratios(below, sent[0], rest[0], own + tie, marginal <= -CERTAIN)
            t01, t11 = _ratios(below, sent[1], rest[1], own - tie, marginal >= CERTAIN)
            field, outside = math.log(t00 / t10), rest
            coupling = (field - math.log(t01 / t11)) / 2
            field -= coupling
            parent[_NEW_FIELD] += math.log(t00 / t01) - coupling
            if row[_CHILDREN] or len(messages):
                beyond = parent[_FIELD] - row[_MESSAGE]
                outside = _across(rest, beyond, row[_COUPLING])
                row[_FIELD] += through(beyond, row[_COUPLING])  # now its marginal
        row[_NEW_FIELD], row[_NEW_COUPLING] = field, coupling
        _put(row, _OUTSIDE, outside)
        if len(messages) and edge != NONE:
            ratio = weight(below[0], outside[0]) / weight(below[1], outside[1])
            messages[edge] = cleaned(math.log(ratio))


@inline
def _store(
    forest: Forest, sites: Sites, start: int, count: int, table: Array, step: float, parallel: bool
) -> None:
    for k in range(count - 1, -1, -1):
        variable = sites.variables[start + k]
        field = cleaned(table[k, _NEW_FIELD]) - sites.fields[start + k]
        coupling = cleaned(table[k, _NEW_COUPLING]) - sites.couplings[start + k]
        field, coupling = step * field, step * coupling
        sites.fields[start + k] += field
        sites.couplings[start + k] += coupling
        if not parallel:
            forest.beliefs[variable] += field
            if sites.above[start + k] != NONE:
                forest.couplings[variable] += coupling
                forest.beliefs[forest.parents[variable]] -= forest.messages[variable]
                send(forest, variable, variable, forest.parents[variable])


@helper
def _gather(forest: Forest, sites: Sites, channel: Array, llrs: Array, previous: Array) -> float:
    """Multiply the channel and all sites afresh, and return the largest change."""
    for variable in range(len(channel)):
        forest.beliefs[variable], forest.couplings[variable] = channel[variable], 0
    for entry in range(sites.start[-1]):
        forest.beliefs[sites.variables[entry]] += sites.fields[entry]
        forest.couplings[sites.variables[entry]] += sites.couplings[entry]
    marginalise(forest, llrs)
    largest = 0.0
    for variable, llr in enumerate(llrs):
        known = max(abs(llr), abs(llrs[forest.parents[variable]])) >= CERTAIN
        coupling = 0.0 if known else forest.couplings[variable]  # no marginal depends on it then
        largest = max(largest, moved(previous, variable, llr))
        largest = max(largest, moved(previous, len(llrs) + variable, coupling))
    return largest


@helper
def iterate(
    graph: Graph,
    forest: Forest,
    sites: Sites,
    table: Array,
    checks: Array,
    channel: Array,
    llrs: Array,
    space: Messages,
    options: Options,
    undamped: int,
) -> tuple[int, bool, bool]:
    """Refine the sites of `checks` in turn, again and again. Returns what `propagate` does.

    The first `undamped` iterations keep nothing of the old sites. The last that is allowed leaves
    in `space` what each check tells each of its bits.
    """
    _gather(forest, sites, channel, llrs, space.previous)
    iteration, success, converged = 0, False, False
    while iteration < options.max_iter and not converged and not (success and options.early_stop):
        iteration, messages = iteration + 1, space.to_variables
        wanted = messages[: len(messages) if iteration == options.max_iter else 0]
        checkpoint(16 * sites.start[-1])
        step = 1.0 if iteration <= undamped else 1 - options.damping
        for check in checks:
            start, count = sites.start[check], sites.start[check + 1] - sites.start[check]
            _upwards(forest, sites, start, count, table)
            _downwards(sites, start, count, table, wanted)
            _store(forest, sites, start, count, table, step, options.parallel)
        converged = _gather(forest, sites, channel, llrs, space.previous) <= options.tolerance
        success = is_codeword(graph, llrs)
    return iteration, success, converged
