"""The compiled runs and the urn, against dense matrices and sets."""

from collections import Counter

import numpy as np
import pytest

import teplinalg as tl
from teplinalg.analysis.evolution import simulated_trajectories as simulated
from teplinalg.analysis.evolution import urn

REGULAR = tl.Ensemble.regular(3, 6)


def counts(H):
    degrees = H.sum(axis=1)
    return [H.sum(), (degrees == 1).sum(), (degrees == 2).sum(), (H.sum(axis=0) ** 2).sum()]


def dense(graph):
    H = np.zeros((len(graph.check_degrees), len(graph.heads)), int)
    live = graph.owners >= 0
    np.add.at(H, (graph.checks[live], graph.owners[live]), 1)
    return H


def successors(H):
    """The lighter column goes, which keeps a run within O(E log n)."""
    for row in H[np.isin(H.sum(axis=1), (1, 2))]:
        weights = np.where(row, H.sum(axis=0), np.inf)
        for gone in np.flatnonzero(weights == weights.min()):
            yield (H ^ np.outer(H[:, gone], row)).tolist()


@pytest.mark.parametrize("seed", range(8))
def test_each_step_is_the_column_operation_of_a_ready_check(seed):
    rng, record = np.random.default_rng(seed), np.empty((2, 4))
    H, erased = REGULAR.sample(40, rng).H, rng.random(40) < 0.45
    graph, now = simulated._prepare(H.indptr, H.indices, erased), H.toarray().astype(int) * erased
    while simulated._run(graph, 1, 1, rng.random(1), record):
        before, now = now, dense(graph)
        assert now.tolist() in successors(before)
        assert record.tolist() == [counts(before), counts(now)]
    assert counts(now)[1:3] == [0, 0]


def test_checks_are_drawn_by_their_weights():
    H = tl.Code(np.repeat(np.eye(5, dtype=int), [1, 2, 1, 2, 2], axis=1)).H
    drawn = Counter()
    for draw in (np.arange(24) + 0.5) / 24:
        graph = simulated._prepare(H.indptr, H.indices, np.ones(8, bool))
        simulated._run(graph, 3, 2, np.array([draw]), np.empty((2, 4)))
        drawn[graph.check_degrees.argmin()] += 1
    assert drawn == {0: 6, 1: 4, 2: 6, 3: 4, 4: 4}


def test_a_run_starts_at_its_graph_and_takes_a_step_for_each_erasure():
    rng = np.random.default_rng(5)
    H, erased = REGULAR.sample(100, rng).H.toarray().astype(int), rng.random(100) < 0.25
    (run,) = tl.sample_trajectories(REGULAR, 0.25, 100, runs=1, rng=5)
    edges, singles, pairs, _ = counts(H * erased)
    first = {"tau": 0, "e": edges / 300, "r1": singles / 300, "r2": pairs / 150, "l_avg": 3}
    assert next(iter(run)) == pytest.approx(first)
    assert 300 * run.tau == pytest.approx(range(erased.sum() + 1))
    assert (run.outcome, run.e[-1]) == ("decoded", 0)
    assert repr(run).startswith("Trajectory(decoded at e=0, l_avg up to ")


def test_a_given_graph_keeps_its_share_of_the_edges():
    start = tl.residual_ensemble(REGULAR, 0.5)
    (run,) = tl.sample_trajectories(REGULAR, 0.1, 1000, "bp", start=start, runs=1, rng=1)
    assert (run.outcome, run.e[0]) == ("stuck", pytest.approx(start.edges, abs=1e-3))
    empty = tl.residual_ensemble(REGULAR, 0.1)
    (run,) = tl.sample_trajectories(REGULAR, 0.9, 100, start=empty, runs=1, rng=1)
    assert (run.outcome, run.e.tolist()) == ("decoded", [0])


@pytest.mark.parametrize("seed", range(5))
def test_the_urn_joins_the_owners_of_two_ends_at_a_time(seed):
    rng = np.random.default_rng(seed)
    degrees = rng.integers(2, 6, 30)
    ends = rng.permutation(np.repeat(np.arange(30), degrees))
    left, expected = ends.copy(), []
    while len(left) > 2:
        expected.append((np.bincount(left) ** 2).sum())
        left = np.where(left == left[0], left[1], left)[2:]
    squares = np.full(len(expected), degrees @ degrees)
    urn._merge(ends, np.arange(30), degrees, squares)
    assert squares.tolist() == expected


def test_the_urn_follows_the_branching_process():
    """Each other end of a variable is free, or with the chance p leads to one more variable."""
    run = tl.urn_model(REGULAR, 30_000, rng=1)
    assert run.merges_per_variable[[0, 3000, -1]].tolist() == [0, 0.1, 1]
    p = 2 * run.merges_per_variable[:12_000] / 3
    assert run.l_avg[:12_000] == pytest.approx(1 + 2 * (1 - p) / (1 - 2 * p), rel=0.02)


def test_the_urn_stops_before_its_last_ends():
    run = tl.urn_model(tl.Ensemble.regular(2, 4), 5, rng=1)
    assert list(run) == [{"merges_per_variable": k / 5, "l_avg": 2} for k in range(5)]
    assert repr(run) == "UrnRun(merges=4, l_avg up to 2)"
