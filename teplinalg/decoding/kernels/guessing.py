"""Which checks BP or TEP empties with a budget of guesses.

A symbol does not count toward the degree of a check, and neither does a known bit. So to find those
checks, a guess simply reveals its bit in the zero word. The ML kernel then solves just those:
their sums are all that the steps and the equations between the symbols can say.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import carve, helper, int64, kernel
from ...gf2.graph import Graph
from ...gf2.tally import degree_of
from ...gf2.words import Array
from . import merging
from .batch import Batch, problem
from .merged_columns import Classes
from .peeling import Peeling
from .revealing import begin, learn, merge_on


class Weighing(NamedTuple):
    """The working memory for finding the heaviest column."""

    erased: Array
    """The erased variables in rising order."""
    entries: Array
    owners: Array
    """The edges that may still be ones of the residual, in CSC order, and their variables."""
    ones: Array
    """For each root, the ones of its class."""


@helper
def _list_erased(graph: Graph, word: Array, merges: bool, weighing: Weighing) -> tuple[int, int]:
    """Returns how many variables there are, and for TEP how many edges."""
    count = edges = np.uint64(0)
    for variable in range(len(word)):
        weighing.erased[count] = variable
        count += np.uint64(word[variable] < 0)
    for variable in weighing.erased[: count if merges else np.uint64(0)]:
        edge, stop = np.uint64(graph.column_start[variable]), graph.column_start[variable + 1]
        while edge != stop:
            weighing.entries[edges], weighing.owners[edges] = edge, variable
            edge, edges = edge + np.uint64(1), edges + np.uint64(1)
    return int64(count), int64(edges)


@helper
def _weigh(
    word: Array, tallies: Array, classes: Classes, weighing: Weighing, count: int, edges: int
) -> int:
    """Count the ones of each class of TEP, and keep only their edges. Returns how many."""
    erased, entries, owners, ones = weighing
    for variable in erased[:count]:
        ones[variable] = 0
    kept, spare = np.uint64(0), len(tallies) - 1
    for index in range(edges):
        entry, variable = entries[index], owners[index]
        # A merged check has the degree two, and a cut edge leads to the spare tally.
        check = classes.column_checks[entry]
        is_one = (degree_of(tallies[check]) > 2) & (check != spare) & (word[variable] < 0)
        ones[np.uint32(classes.labels[variable] >> 1)] += is_one
        entries[kept], owners[kept] = entry, variable
        kept += np.uint64(is_one)
    return int64(kept)


@helper
def _heaviest(
    graph: Graph, word: Array, labels: Array, merges: bool, weighing: Weighing, count: int
) -> int:
    """The lowest bit of the classes with the most ones in the residual, or -1 if none has any."""
    best, most = int64(-1), int64(0)
    for variable in weighing.erased[:count]:
        own = int64(graph.column_start[variable + 1] - graph.column_start[variable])
        if merges:
            own = int64(weighing.ones[np.uint32(labels[variable] >> 1)])
        if own & (word[variable] >> 1) > most:
            best, most = int64(variable), own
    checkpoint(4 * count)
    return best


@kernel
def _spend(
    stack: Graph,
    batch: Batch,
    frames: Array,
    merges: bool,
    budget: int,
    emptied: Array,
    guesses: Array,
    word: Array,
    zeros: Array,
    space: Peeling,
    classes: Classes,
    progress: Array,
    weighing: Weighing,
) -> None:
    for position, frame in enumerate(frames):
        graph, given, _ = problem(stack, batch, frame)
        for variable in range(len(word)):
            word[variable] = given[variable] >> 1
        begin(graph, word, zeros, space, classes, progress)
        count, edges = _list_erased(graph, word, merges, weighing)
        guesses[position] = 0
        while True:
            if merges:
                merge_on(graph, word, space, classes, progress)
            if guesses[position] == budget:
                break
            if merges:
                edges = _weigh(word, space.tallies, classes, weighing, count, edges)
            chosen = _heaviest(graph, word, classes.labels, merges, weighing, count)
            if chosen < 0:
                break
            learn(graph, word, chosen, space, classes, progress)
            guesses[position] += 1
        for check in range(len(zeros)):
            emptied[position, check] = degree_of(space.tallies[check]) <= 1 + merges


def emptied_by_guessing(
    stack: Graph, batch: Batch, frames: Array, max_degree: int, budget: int
) -> tuple[Array, Array]:
    """For each of some frames, a flag for each check that is emptied, and the guesses it took."""
    m, n = stack.shape
    emptied, guesses = np.empty((len(frames), m), np.bool_), np.empty(len(frames), np.int64)
    word, zeros, (space, classes) = (
        np.empty(n, np.int8),
        np.zeros(m, np.int8),
        merging.memory(stack),
    )
    weighing = Weighing(*carve(*((size, np.uint32) for size in (n, stack.edges, stack.edges, n))))
    memory = word, zeros, space, classes, np.zeros(4, np.int64), weighing
    _spend(stack, batch, frames, max_degree == 2, budget, emptied, guesses, *memory)
    return emptied, guesses
