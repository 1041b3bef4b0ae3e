import itertools

import numpy as np
import posterior
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense
from scipy import special

import teplinalg as tl
from teplinalg import strategies
from teplinalg.decoding.soft import decode as soft

SEEDS = st.integers(0, 2**32)
SCHEDULES = st.sampled_from(["serial", "parallel"])
HARD = np.array([np.inf, -np.inf, 0])


def random_forest(n, rng):
    order, tree, density = rng.permutation(n), np.full(n, -1), rng.choice([0.4, 0.8, 1])
    for place in range(1, n):
        if rng.random() < density:
            tree[order[place]] = order[rng.integers(max(place - rng.choice([1, n]), 0), place)]
    return tree


@given(strategies.parity_matrices(), SEEDS, SCHEDULES, st.integers(1, 8), st.sampled_from([0, 0.3]))
def test_an_empty_forest_gives_the_marginals_of_bp(H, seed, schedule, iterations, damping):
    llr = np.random.default_rng(seed).normal(0, 3, H.shape[1])
    options = {"max_iter": iterations, "schedule": schedule, "damping": damping}
    bp, ep = (
        tl.decode_soft(H, llr, "bp", **options),
        tl.decode_soft(H, llr, tree=[-1] * len(llr), **options),
    )
    assert ep.llr == pytest.approx(bp.llr, abs=1e-9)
    assert (ep.iterations, ep.success) == (bp.iterations, bp.success)


@given(st.integers(2, 10), SEEDS, st.sampled_from([0.1, 3, 15]))
def test_a_single_check_gives_the_exact_posterior_on_any_forest(n, seed, scale):
    rng = np.random.default_rng(seed)
    row = rng.permutation(np.arange(n) < rng.integers(2, n + 1)).astype(int)
    llr, tree = np.clip(rng.normal(0, scale, n), -40, 40), random_forest(n, rng)
    exact = posterior.pairwise(
        posterior.likelihood(llr) * (posterior.words(n) @ row % 2 == 0), tree
    )
    result = tl.decode_soft([row], llr, tree=tree)
    assert result.pairwise == pytest.approx(exact, abs=1e-10)
    for single in result, tl.decode_soft([row], llr, "bp"), tl.decode_soft([row], llr):
        assert single.llr == pytest.approx(posterior.llrs(exact), abs=1e-7)


@given(st.integers(4, 9), st.integers(1, 5), SEEDS, SCHEDULES, st.sampled_from([0, 0.4]))
def test_each_update_equals_moment_matching_by_brute_force(n, m, seed, schedule, damping):
    rng = np.random.default_rng(seed)
    H = np.array([rng.permutation(np.arange(n) < rng.integers(3, n + 1)) for _ in range(m)], int)
    llr, tree = rng.normal(0, 1.5, n), random_forest(n, rng)
    options = {"damping": damping, "schedule": schedule, "early_stop": False, "tolerance": 0}
    # The first checks alone give the state after each update of the first iteration.
    for rows, iterations in [*((j, 1) for j in range(1, m + 1)), (m, 2), (m, 3)]:
        expected = posterior.algorithm_1(
            H[:rows], llr, tree, iterations, damping, schedule == "parallel"
        )
        result = tl.decode_soft(H[:rows], llr, "tree-ep", tree, iterations, **options)
        assert result.pairwise == pytest.approx(expected, abs=1e-8)


def assert_as_tep(H, y):
    tep, forest = tl.decode(H, y).word, tl.reduce(H, y).merge_forest
    chosen = tl.decode_soft(H, HARD[y], max_iter=1)
    assert chosen.tree.tolist() == forest.tolist()
    assert chosen.word.tolist() == tep.tolist()
    for options in {}, {"schedule": "parallel"}, {"damping": 0.3}:
        assert (
            tl.decode_soft(H, HARD[y], tree=forest, max_iter=2000, **options).word.tolist()
            == tep.tolist()
        )
    assert (
        tl.decode_soft(H, HARD[y], "bp", max_iter=2000).word.tolist()
        == tl.decode(H, y, "bp").word.tolist()
    )


@given(st.one_of(strategies.problems(), strategies.tep_only_problems()))
def test_on_erasures_it_recovers_exactly_the_bits_of_tep(problem):
    assert_as_tep(problem.H, problem.received)


@pytest.mark.parametrize(("n", "frames"), [(60, 150), (600, 40), (6000, 3)])
def test_also_on_ldpc_codes(n, frames):
    code = tl.Ensemble.regular(3, 6).sample(n, rng=1)
    for y in tl.erase(code.random_codewords(frames, rng=2), 0.435, rng=3):
        assert_as_tep(code, y)


def test_certainty_does_not_wear_off_along_a_chain():
    H = sum(np.eye(1500, 1502, shift, int) for shift in range(3))
    result = tl.decode_soft(H, [-np.inf, np.inf, *[0] * 1500], "bp")
    assert result.word.tolist() == ([1, 0, 1] * 501)[:1502]


@given(strategies.parity_matrices(), SEEDS, SCHEDULES)
def test_extreme_and_contradictory_input_gives_no_nan(H, seed, schedule):
    rng, n = np.random.default_rng(seed), H.shape[1]
    llr = rng.choice([0, 40, np.inf, 1e308, 1e-300, 1.5, 220], (6, n)) * rng.choice([1, -1], (6, n))
    for how in ["bp"], ["tree-ep"], ["tree-ep", random_forest(n, rng)]:
        result = tl.decode_soft(H, llr, *how, schedule=schedule)
        assert not np.isnan(result.llr).any()
        assert result.pairwise.sum(axis=(2, 3)) == pytest.approx(np.ones((6, n)))
        assert (result.llr[np.isinf(llr)] == llr[np.isinf(llr)]).all()
        valid = (result.word >= 0).all(axis=1) & ~(result.word @ dense(H).T % 2).any(axis=1)
        assert result.success.tolist() == valid.tolist()


def test_a_bit_at_exactly_zero_is_undecided():
    for method in "bp", "tree-ep":
        result = tl.decode_soft([[1, 1, 0], [0, 0, 1]], [0, 0, -2], method)
        assert (result.word.tolist(), result.success, result.converged) == (
            [-1, -1, 0],
            False,
            True,
        )


@pytest.mark.parametrize("method", ["bp", "tree-ep"])
def test_a_batch_equals_its_words_on_any_workers(method):
    code = tl.tanner_code()
    sent = code.random_codewords(40, rng=1)
    llr = np.vstack([tl.AWGN(1.5, code).transmit(sent, 2), tl.BEC(0.48).transmit(sent, 3)])
    llr = np.asfortranarray(llr)
    llr.flags.writeable = False
    batch, singles = (
        tl.decode_soft(code, llr, method, workers=2),
        [tl.decode_soft(code, w, method) for w in llr],
    )
    for name in "llr", "iterations", "success", "converged", "tree", "pairwise":
        assert np.array_equal(getattr(batch, name), [getattr(one, name) for one in singles])
    assert 0 < batch.success.sum() < 80
    assert batch.iterations.max() == 100
    assert tl.decode_soft(code, llr[:0], method).word.shape == (0, 155)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"llr": [[0, 0, 0], [0, np.nan, 0]]}, "NaN, got one at position 1 of frame 1"),
        ({"llr": [0, 0]}, r"shape \(3,\)"),
        ({"tree": [1, 2, 0]}, "cycle"),
        ({"tree": [-1, 1, -1]}, "cycle, got one through bit 1"),
        ({"tree": [-1, 3, -1]}, "from 0 to 2, got 3"),
        ({"tree": [-1, 0.5, -1]}, "got 0.5"),
        ({"tree": [-1]}, "tree must have shape"),
        ({"tree": [-1] * 3, "method": "bp"}, "is for method='tree-ep'"),
        ({"damping": 1}, "below 1"),
        ({"tolerance": -1}, "at least 0"),
        ({"max_iter": 0}, "at least 1"),
        ({"method": "tep"}, "'bp', 'tree-ep'"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.decode_soft([[1, 1, 1]], **{"llr": [1, 2, 3], **arguments})


def strongest_forest(H, llr):
    """Kruskal's rule, with the mutual information of each pair by enumeration, after one round."""
    H, n = dense(H), len(llr)
    marginals, pairs = tl.decode_soft(H, llr, "bp", max_iter=1, schedule="parallel").llr, []
    for row in H:
        own = np.flatnonzero(row)
        told = tl.decode_soft(row[own][None], llr[own], "bp", max_iter=1).llr - llr[own]
        words, cavity = posterior.words(len(own)), marginals[own] - told
        p = posterior.likelihood(cavity) * (words.sum(axis=1) % 2 == 0)
        for i, j in itertools.combinations(np.argsort(abs(cavity))[:3], 2):
            joint = np.bincount(2 * words[:, i] + words[:, j], p / p.sum()).reshape(2, 2)
            information = special.rel_entr(joint, np.outer(joint.sum(1), joint.sum(0))).sum()
            pairs.append((information, own[i], own[j]))
    trees, edges = np.arange(n), set()
    for information, i, j in sorted(pairs, reverse=True):
        if (
            information > 0.01
            and trees[i] != trees[j]
            and np.isin(trees, trees[[i, j]]).sum() <= 64
        ):
            trees[trees == trees[i]] = trees[j]
            edges.add(frozenset((i, j)))
    return edges


@pytest.mark.parametrize(("n", "seed"), [(20, 1), (40, 2), (200, 3), (200, 4)])
def test_the_forest_joins_the_pairs_that_depend_on_each_other_most(n, seed):
    code = tl.Ensemble({3: 1}, {4: 0.5, 5: 0.5}).sample(n, seed, avoid_4_cycles=n > 50)
    llr = np.random.default_rng(seed).normal(0.5, 1.5, n)
    result = tl.decode_soft(code, llr, max_iter=2, schedule="parallel")
    found = {frozenset(edge) for edge in enumerate(result.tree.tolist()) if edge[1] >= 0}
    assert found == strongest_forest(code.H, llr) != set()


def test_tree_ep_begins_as_bp_and_then_decodes_more():
    code = tl.Ensemble.regular(3, 6).sample(100, 1, avoid_4_cycles=True)
    llr = tl.AWGN(2, code).transmit(code.random_codewords(400, rng=1), rng=2)
    bp, ep = (tl.decode_soft(code, llr, method) for method in ("bp", "tree-ep"))
    early = bp.success & (bp.iterations <= 15)
    assert np.array_equal(ep.llr[early], bp.llr[early])
    assert np.array_equal(ep.iterations[early], bp.iterations[early])
    assert (ep.tree[early] == -1).all()
    assert (ep.tree[~early] >= 0).any(axis=1).all()
    assert ep.iterations[~early].min() > 15
    assert (~ep.success).sum() < 0.85 * (~bp.success).sum()
    once = tl.decode_soft(code, llr, max_iter=1)
    assert np.array_equal(once.llr, tl.decode_soft(code, llr, "bp", max_iter=1).llr)


@pytest.mark.parametrize("tree", [None, [-1] * 24])
def test_a_run_ends_at_the_first_iteration_that_succeeds_or_moves_no_more(tree):
    code, method = tl.Ensemble.regular(3, 6).sample(24, rng=1), "tree-ep" if tree else "bp"
    for llr in np.random.default_rng(1).normal(
        [[0.2]] * 3 + [[2.5]] * 3, [[0.5]] * 3 + [[2]] * 3, (6, 24)
    ):
        course = [
            tl.decode_soft(code, llr, method, tree, k, early_stop=False, tolerance=0)
            for k in range(1, 13)
        ]
        moves = abs(np.diff([llr, *(step.llr for step in course)], axis=0)).max(axis=1)
        ends = [step.success or move <= 1e-3 for step, move in zip(course, moves, strict=True)]
        result = tl.decode_soft(code, llr, method, tree, 12, tolerance=1e-3)
        assert result.iterations == (ends.index(True) + 1 if any(ends) else 12)
        assert result.converged == (moves[result.iterations - 1] <= 1e-3)


def test_a_deep_tree_gets_the_room_that_it_needs_up_to_a_limit(monkeypatch):
    llr, chain = np.random.default_rng(1).normal(0, 1, 30), np.arange(-1, 29)
    H = [np.isin(np.arange(30), [0, 29])]
    assert tl.decode_soft(H, llr, tree=chain).llr[[0, 29]] == pytest.approx(llr[0] + llr[29])
    monkeypatch.setattr("teplinalg.decoding.kernels.soft.runs.MAX_DENSE_BYTES", 28 * 29)
    with pytest.raises(ValueError, match="can hold 29 variables"):
        tl.decode_soft(H, llr, tree=chain)


def test_a_shortened_bit_is_a_certain_zero_and_a_huge_ratio_keeps_its_size():
    llr = np.array([-1.0, -2, 3e4, 1])
    result = tl.decode_soft(tl.Code([[1, 1, 0, 0], [0, 0, 1, 1]], shortened=[0]), llr, "bp")
    assert (result.word.tolist(), result.llr[0], llr[0]) == ([0, 0, 0, 0], np.inf, -1)
    assert result.llr[2] == pytest.approx(3e4 + 1)
    assert repr(result).startswith("SoftDecoded(n=4, success=True")
    assert repr(tl.decode_soft([[1, 1]], [[1, 2]] * 3)) == "SoftDecoded(frames=3, n=2, successes=3)"


@pytest.mark.parametrize("schedule", ["serial", "parallel"])
def test_each_new_forest_takes_over_the_messages_of_the_last(schedule, monkeypatch):
    """With forests that stay empty, the whole run must be one unbroken run of BP."""
    empty = soft.POLICY._replace(first=2, period=3, least=np.inf, damping=0.0)
    monkeypatch.setattr(soft, "POLICY", empty)
    code = tl.tanner_code()
    llr = tl.AWGN(0.5, code).transmit(code.random_codewords(3, rng=1), 2)
    options = {"max_iter": 9, "schedule": schedule, "early_stop": False, "tolerance": 0}
    renewed, plain = (tl.decode_soft(code, llr, method, **options) for method in ("tree-ep", "bp"))
    assert (renewed.tree == -1).all()
    assert renewed.llr == pytest.approx(plain.llr, abs=1e-8)
