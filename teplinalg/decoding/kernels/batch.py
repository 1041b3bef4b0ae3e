"""`Batch`: the words that a kernel works on, and where it says how each ended."""

from typing import NamedTuple

from ..._runtime.jit import inline
from ...gf2.graph import Graph, layer
from ...gf2.words import Array

pick = inline(layer)
"""`layer` for kernels."""


class Batch(NamedTuple):
    words: Array
    """They are decoded in place."""
    syndromes: Array
    owners: Array
    """Which graph of the stack a word belongs to. Both have a row for each word, or one for all."""
    complete: Array
    consistent: Array

    def part(self, frames: slice) -> "Batch":
        return Batch(*(array if len(array) == 1 else array[frames] for array in self))


@inline
def problem(stack: Graph, batch: Batch, frame: int) -> tuple[Graph, Array, Array]:
    """The graph, the word and the syndrome of one frame."""
    graph = pick(stack, batch.owners[frame % len(batch.owners)])
    return graph, batch.words[frame], batch.syndromes[frame % len(batch.syndromes)]
