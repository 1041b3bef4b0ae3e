"""Running the soft kernels on a batch: the working memory, and the course of each word."""

from typing import NamedTuple

import numpy as np

from ..._jit import helper, kernel
from ...gf2.matrix import Graph, IndexedMatrix
from ...gf2.packed import MAX_DENSE_BYTES
from ...gf2.words import Array
from . import forest, forest_choice, sites, sum_product
from .arithmetic import Options
from .forest import Forest, index
from .forest_choice import Candidates, Rule, choose
from .sites import Sites, build
from .sum_product import Messages, propagate
from .tree_ep import COLUMNS, iterate


class Batch(NamedTuple):
    """The input and the output, with a row for each word."""

    channels: Array
    llrs: Array
    outcomes: Array
    """The iterations, 0 before decoding, then success and convergence."""
    trees: Array
    conditionals: Array
    """A bit's LLR given that its parent is 0, and given 1. Unset for a root."""

    def part(self, rows: slice) -> "Batch":
        return Batch(*(array[rows] for array in self))


@helper
def _keep(batch: Batch, frame: int, tree: Forest, outcome: tuple[int, bool, bool]) -> None:
    batch.outcomes[frame, 0], batch.outcomes[frame, 1], batch.outcomes[frame, 2] = outcome
    for variable in range(len(tree.parents)):
        batch.trees[frame, variable] = tree.parents[variable]
        batch.conditionals[frame, variable, 0] = tree.beliefs[variable] + tree.couplings[variable]
        batch.conditionals[frame, variable, 1] = tree.beliefs[variable] - tree.couplings[variable]


@kernel
def _decode(
    graph: Graph,
    batch: Batch,
    checks: Array,
    options: Options,
    rule: Rule,
    tree: Forest,
    spans: Sites,
    table: Array,
    bp: Messages,
    candidates: Candidates,
) -> int:
    """Decode the words that are not yet. With `rule.first` 0 they keep their rows of `trees`.

    Stops if the sites are too short, and returns how many entries they need at least.
    """
    messages, (max_iter, damping, tolerance, parallel, early_stop) = bp.to_variables, options
    for frame in range(len(batch.channels)):
        if batch.outcomes[frame, 0]:
            continue
        channel, llrs = batch.channels[frame], batch.llrs[frame]
        done, success, converged = 0, False, False
        if rule.first:
            start = Options(
                min(rule.first, (max_iter + 3) // 4), damping, tolerance, parallel, True
            )
            done, success, converged = propagate(graph, channel, llrs, bp, start)
            if done == max_iter or (success and early_stop):
                batch.outcomes[frame, 0], batch.outcomes[frame, 1] = done, success
                batch.outcomes[frame, 2] = converged
                continue
            success = converged = False
        else:
            for variable in range(len(llrs)):
                tree.parents[variable] = batch.trees[frame, variable]
            for edge in range(len(messages)):
                messages[edge] = 0
        while done < max_iter and not converged and not (success and early_stop):
            steps = max_iter - done
            if rule.first:
                choose(graph, llrs, messages, tree, candidates, rule)
                steps = steps if success else min(steps, rule.period)
            index(tree)
            entries = build(graph, tree, spans, messages)
            if entries > len(spans.fields):
                return entries
            now = Options(steps, rule.damping, tolerance, parallel, early_stop)
            steps, success, converged = iterate(
                graph, tree, spans, table, checks, channel, llrs, bp, now, min(rule.first, 1)
            )
            done += steps
        _keep(batch, frame, tree, (done, success, converged))
    return 0


def run_bp(code: IndexedMatrix, batch: Batch, options: Options) -> None:
    space = sum_product.allocate(code._graph, code._longest_row)
    sum_product.decode_bp(code._graph, *batch[:3], space, options)


def run_tree_ep(
    code: IndexedMatrix, batch: Batch, options: Options, rule: Rule, checks: Array | None = None
) -> None:
    """`checks` is their order in an iteration."""
    graph, (m, n) = code._graph, code._H.shape
    checks = np.arange(m) if checks is None else checks
    tree, table = forest.allocate(n), np.empty((n + 1, COLUMNS))
    bp, candidates = (
        sum_product.allocate(graph, code._longest_row),
        forest_choice.allocate(m, n, code._longest_row, rule),
    )
    entries, most = len(graph.row_variables) + 1, MAX_DENSE_BYTES // sites.ENTRY_BYTES
    while entries:
        if entries > most:
            raise ValueError(
                f"the parts of the forest that join each check's variables can hold {most:,} "
                "variables in all; use smaller or shallower trees"
            )
        spans = sites.allocate(m, n, min(4 * entries, most))
        entries = _decode(graph, batch, checks, options, rule, tree, spans, table, bp, candidates)
