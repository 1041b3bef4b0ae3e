"""From an erasure pattern to the sums of packets that fill it in.

The bit decoder says which packets come back, and which checks it has emptied. Triangulating those
checks orders the work, as in ML decoding: most packets follow from one check each, and the few
inactive ones from a dense core. Rows from n on are scratch.
"""

from typing import Any, NamedTuple

import numpy as np

from ...gf2.core import Core, solve_core
from ...gf2.graph import Graph
from ...gf2.sums import Sums, check_sums, joined
from ...gf2.tally import degrees_of
from ...gf2.triangulation import Triangle, triangle_of
from ...gf2.words import Array
from ..kernels.dispatch import decode_words
from ..kernels.packets.dense_sums import dense_sums
from ..kernels.packets.listing import peeling_sums

_PURPOSE = "decoding these packets"


class Plan(NamedTuple):
    sums: Sums
    rows: int
    """The packets and the scratch."""
    recovered: Array
    checks: Any
    """If asked for, the checks that hold after the sums unless a packet is damaged."""


def plan(graph: Graph, erased: Array, method: str, checked: bool) -> Plan:
    n, known = len(erased), ~erased
    peeled = decode_words(graph, -erased.view(np.int8)[None], "bp")
    peeling, tallies = peeling_sums(graph, peeled.trace.checks, known), peeled.trace.tallies
    by_bp = Plan(peeling, n, known, degrees_of(tallies) == 0 if checked else None)
    if method == "bp" or peeled.complete[0]:
        return by_bp
    words, usable = peeled.words, np.ones(len(tallies), np.bool_)
    if method == "tep":
        words, _, _, trace, _ = decode_words(graph, words, "tep")
        if not checked and np.array_equal(known, words[0] >= 0):
            return by_bp
        usable = degrees_of(trace.tallies) <= 2
    triangle = triangle_of(graph, degrees_of(tallies) * usable, ~known)
    core = solve_core(graph, triangle, _PURPOSE)
    parts, rows = _inactivation(graph, triangle, known, core)
    if method == "ml":
        is_open = _left(~known, triangle, core) > 0
        words = decode_words(graph, words, "ml").words if is_open else np.zeros_like(words)
    return Plan(joined([peeling, *parts]), rows, words[0] >= 0, usable)


def freedom(graph: Graph, erased: Array) -> int:
    """The dimension of the codewords that are zero outside the erased bits."""
    peeled = decode_words(graph, -erased.view(np.int8)[None], "bp")
    triangle = triangle_of(graph, degrees_of(peeled.trace.tallies), unknown := peeled.words[0] < 0)
    return _left(unknown, triangle, solve_core(graph, triangle, _PURPOSE, with_sums=False))


def _left(unknown: Array, triangle: Triangle, core: Core) -> int:
    return int(np.count_nonzero(unknown)) - len(triangle.variables) - len(core.solved)


def _inactivation(
    graph: Graph, system: Triangle, known: Array, core: Core
) -> tuple[list[Sums], int]:
    """Substitute with the inactive packets at zero, solve for those, and substitute again.

    The known packets of each check are added up only once, into a row of scratch.
    """
    checks, zeros, n = system.checks, system.inactive, len(known)
    solved, matrix, _ = core
    flags = np.unpackbits(np.bitwise_or.reduce(matrix).view(np.uint8), bitorder="little")
    used, rows = np.flatnonzero(flags), n + len(checks) + int(np.count_nonzero(flags))
    partial, spare = np.arange(n, n + len(checks)), np.arange(n + len(checks), rows)
    substitution = check_sums(graph, checks, system.variables, ~known, partial)
    parts = [Sums(zeros, 0 * zeros, zeros[:0]), check_sums(graph, checks, partial, known)]
    parts.append(substitution)
    if len(solved):
        dense, rows = dense_sums(matrix, used, spare, solved, rows)
        parts += [check_sums(graph, system.spare[used], spare), dense, substitution]
    return parts, rows


def violations(graph: Graph, checks: Array, target: int) -> Sums:
    """The sums of some checks, into rows from `target` on."""
    return check_sums(graph, checks, target + np.arange(len(checks)))
