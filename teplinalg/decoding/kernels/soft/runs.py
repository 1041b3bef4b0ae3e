"""Running the soft kernels on a batch: the working memory, and the course of each word."""

from typing import NamedTuple

import numpy as np

from ...._runtime.jit import helper, kernel
from ....gf2.dense.strips import MAX_DENSE_BYTES
from ....gf2.graph import Graph
from ....gf2.tally import longest_row
from ....gf2.words import Array
from . import forest, forest_choice, sites, sum_product
from .arithmetic import Options
from .forest import Forest, index
from .forest_choice import Candidates, Policy, choose
from .sites import Sites, build
from .sum_product import Messages, propagate
from .tree_ep import COLUMNS, iterate


class SoftBatch(NamedTuple):
    """The input and the output, with a row for each word."""

    channels: Array
    llrs: Array
    outcomes: Array
    """The iterations, 0 before decoding, then success and convergence."""
    trees: Array
    conditionals: Array
    """A bit's LLR given that its parent is 0, and given 1. Unset for a root."""

    def part(self, rows: slice) -> "SoftBatch":
        return SoftBatch(*(array[rows] for array in self))


@helper
def _keep(batch: SoftBatch, frame: int, tree: Forest, outcome: tuple[int, bool, bool]) -> None:
    batch.outcomes[frame, 0], batch.outcomes[frame, 1], batch.outcomes[frame, 2] = outcome
    for variable in range(len(tree.parents)):
        batch.trees[frame, variable] = tree.parents[variable]
        batch.conditionals[frame, variable, 0] = tree.beliefs[variable] + tree.couplings[variable]
        batch.conditionals[frame, variable, 1] = tree.beliefs[variable] - tree.couplings[variable]


@kernel
def _decode(
    graph: Graph,
    batch: SoftBatch,
    checks: Array,
    options: Options,
    policy: Policy,
    tree: Forest,
    spans: Sites,
    table: Array,
    bp: Messages,
    candidates: Candidates,
) -> int:
    """Decode the words that are not yet. With `policy.first` 0 they keep their rows of `trees`.

    Stops if the sites are too short, and returns how many entries they need at least.
    """
    messages, (max_iter, damping, tolerance, parallel, early_stop) = bp.to_variables, options
    for frame in range(len(batch.channels)):
        if batch.outcomes[frame, 0]:
            continue
        channel, llrs = batch.channels[frame], batch.llrs[frame]
        done, success, converged = 0, False, False
        if policy.first:
            start = Options(
                min(policy.first, (max_iter + 3) // 4), damping, tolerance, parallel, True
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
            if policy.first:
                choose(graph, llrs, messages, tree, candidates, policy)
                steps = steps if success else min(steps, policy.period)
            index(tree)
            entries = build(graph, tree, spans, messages)
            if entries > len(spans.fields):
                return entries
            now = Options(steps, policy.damping, tolerance, parallel, early_stop)
            steps, success, converged = iterate(
                graph, tree, spans, table, checks, channel, llrs, bp, now, min(policy.first, 1)
            )
            done += steps
        _keep(batch, frame, tree, (done, success, converged))
    return 0


def run_bp(graph: Graph, batch: SoftBatch, options: Options) -> None:
    space = sum_product.allocate(graph, longest_row(graph.row_start))
    sum_product.propagate_all(graph, *batch[:3], space, options)


def run_tree_ep(
    graph: Graph, batch: SoftBatch, options: Options, policy: Policy, checks: Array | None = None
) -> None:
    """`checks` is their order in an iteration."""
    (m, n), longest = graph.shape, longest_row(graph.row_start)
    checks = np.arange(m) if checks is None else checks
    tree, table = forest.allocate(n), np.empty((n + 1, COLUMNS))
    bp = sum_product.allocate(graph, longest)
    candidates = forest_choice.allocate(m, n, longest, policy)
    entries, most = len(graph.row_variables) + 1, MAX_DENSE_BYTES // sites.ENTRY_BYTES
    while entries:
        if entries > most:
            raise ValueError(
                f"the parts of the forest that join each check's variables can hold {most:,} "
                "variables in all; use smaller or shallower trees"
            )
        spans = sites.allocate(m, n, min(4 * entries, most))
        entries = _decode(graph, batch, checks, options, policy, tree, spans, table, bp, candidates)
