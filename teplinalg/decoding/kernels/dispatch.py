"""`decode_words`: the one way in. It picks the kernels, and hands them their working memory.

Each method has one general kernel, which takes a word at a time. Two more are faster on batches,
and give the same result: `sliced.sweeps` peels, and `sliced.short_merging` finishes TEP.

A rule with guesses or a higher degree is ML on fewer checks. `guessing` or `substituting` finds the
checks that the rule empties, where BP or TEP has stopped.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.interrupts import worker_threads
from ..._runtime.lanes import LANES
from ...algebra.methods import Method
from ...algebra.rules import Rule, budget_of
from ...gf2.graph import Graph, as_stack, layer
from ...gf2.words import ERASED, Array, as_received
from . import inactivation, merging, peeling
from .batch import Batch
from .guessing import emptied_by_guessing
from .sliced import short_merging, sweeps
from .substituting import emptied_by_substituting

SLICED_FROM = 48
"""Fewer words than this for each graph are faster one by one."""

_SHARE_BYTES = 2**21
"""About how much of a batch is one piece of work."""

_FIRST = np.zeros(1, np.int64)
"""The first frame alone, or the first graph for all frames."""


class Trace(NamedTuple):
    """How BP or TEP went about one word."""

    checks: Array
    """Those that it used, in their order. The merges are among them only with `in_order`."""
    tallies: Array
    """The end state of each check, as in `gf2.tally`. A merged check keeps its two edges."""


class Outcome(NamedTuple):
    words: Array
    complete: Array
    """For each word, whether no bit is left erased."""
    consistent: Array
    """For each word, whether the decoder met no violated check."""
    trace: Trace
    """It is empty unless BP or TEP decoded a single word."""
    guesses: Array | None = None
    """For each word how many it took, if the method is a rule."""


_ALL_CHECKS = np.empty((0, 0), np.bool_)

_NO_TRACE = Trace(np.empty(0, np.uint32), np.empty(0, np.int64))


def decode_words(
    graph: Graph,
    received: Array,
    method: Method,
    syndromes: Array | None = None,
    *,
    owners: Array = _FIRST,
    workers: int = 1,
    in_order: bool = False,
) -> Outcome:
    """Decode the int8 rows of `received`, which are left alone.

    `method` is a result of `as_method`, and a rule must be the library's own.
    The symbols of a batch are checked while it is read, and those of a single word must be valid.
    `graph` may be a stack, and `owners` then names the graph of each word, in rising order. With
    `in_order`, TEP merges only when it cannot peel, and one check at a time, which is slower.
    """
    stack, (frames, n) = as_stack(graph), received.shape
    syndromes = np.zeros((1, len(stack.row_start) - 1), np.int8) if syndromes is None else syndromes
    flags = np.empty(frames, np.bool_), np.empty(frames, np.bool_)
    if frames == 1 and isinstance(method, str):  # the shortest way, since this is called in loops
        batch = Batch(received.copy(), syndromes, owners, *flags)
        return Outcome(batch.words, *flags, _one_by_one(stack, batch, _FIRST, method, 0, in_order))
    batch = Batch(np.empty((frames, n), np.int8), syndromes, owners, *flags)

    rule = None if isinstance(method, str) else method
    base = method if isinstance(method, str) else "bp" if method.max_degree == 1 else "tep"
    guesses = np.zeros(frames, np.int64)

    def work(share: slice) -> None:
        part, given = batch.part(share), received[share]
        graphs = part.owners[-1] - part.owners[0] + 1
        if len(given) >= SLICED_FROM * graphs:
            chosen = _sliced(stack, given, part, base, share.start)
        else:
            part.words[:] = given
            chosen = np.arange(len(given)) if given.min() >= ERASED and given.max() <= 1 else None
        if chosen is None:
            chosen = as_received(received, n)  # this raises, and names the position
        _one_by_one(stack, part, chosen, base, share.start, False)
        if rule and len(stuck := np.flatnonzero(part.consistent & ~part.complete)):
            guesses[share][stuck] = _beyond(stack, part, stuck, rule, share.start)

    size = LANES * max(min(_SHARE_BYTES // (LANES * n), frames // (LANES * workers)), 1)
    if frames < SLICED_FROM * workers:
        size = max(-(-frames // workers), 1)
    shares = [slice(first, first + size) for first in range(0, frames, size)]
    if workers == 1 or len(shares) == 1:
        for share in shares:
            work(share)
    else:
        with worker_threads(workers) as pool:
            list(pool.map(work, shares))
    return Outcome(batch.words, *flags, _NO_TRACE, guesses if rule else None)


def _sliced(stack: Graph, received: Array, batch: Batch, method: str, first: int) -> Array | None:
    """Do what is faster for many words at once. Returns the other frames, or None if invalid."""
    if (settled := sweeps.peel_batch(stack, received, batch)) is None:
        return None
    unfinished = batch.consistent & ~batch.complete & ~(settled & (method == "bp"))
    if method == "tep" and len(stack.row_variables) == 1 and short_merging.suits(stack):
        short_merging.merge_batch(layer(stack, 0), batch, np.flatnonzero(unfinished))
    else:
        _one_by_one(stack, batch, np.flatnonzero(unfinished), method, first, False)
    # After a contradiction the bits depend on the order, so such a word starts again.
    contradicted = np.flatnonzero(~batch.consistent)
    batch.words[contradicted] = received[contradicted]
    return contradicted


def _one_by_one(
    stack: Graph, batch: Batch, frames: Array, method: str, first: int, in_order: bool
) -> Trace:
    """`first` is the number that the caller has for the first word of this batch."""
    if not len(frames):
        return _NO_TRACE
    if method == "ml":
        _by_elimination(stack, batch, frames, _ALL_CHECKS, first)
        return _NO_TRACE
    if method == "bp":
        end = peeling.decode_bp(stack, batch, frames, space := peeling.memory(stack))
    else:
        space, classes = merging.memory(stack)
        end = merging.decode_tep(stack, batch, frames, space, classes, in_order)
    return Trace(space.queue[:end], space.tallies[:-1])


def _beyond(stack: Graph, batch: Batch, frames: Array, rule: Rule, first: int) -> Array:
    """Go on by a rule where BP or TEP is stuck. Returns the guesses of each frame."""
    degree = min(rule.max_degree or 0, stack.shape[1] + 2)
    select = emptied_by_guessing if degree <= 2 else emptied_by_substituting
    emptied, guesses = select(stack, batch, frames, degree, budget_of(rule))
    _by_elimination(stack, batch, frames, emptied, first)
    return guesses


def _by_elimination(stack: Graph, batch: Batch, frames: Array, usable: Array, first: int) -> None:
    memory, dense = inactivation.memory(stack), inactivation.first_room()
    while len(frames):
        done, room = inactivation.decode_ml(stack, batch, frames, usable, *memory, dense)
        frames, usable = frames[done:], usable[done:]
        if len(frames):
            dense = inactivation.more_room(room, f"ML decoding of word {first + frames[0]}")
