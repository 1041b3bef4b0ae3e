"""The symbolic results, against plain matrices of a larger size and against real runs."""

import itertools
import re

import galois
import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.strategies import step_sequences, words

N = 6


def matrix(name, indices):
    total = np.zeros((N, N), int)
    for kind, letters in re.findall(r"([AZB])_\{?([a-z,]+)", name):
        first, last = indices[letters[0]], indices[letters[-1]]
        total += np.diag(np.arange(N) != first) * (kind != "Z")
        total[first, last] += kind != "A"
    return total


def test_the_commutation_table_is_right_and_complete():
    covered = set()
    for case in tl.commutation_table():
        letters = sorted(set(re.findall("[a-z]", case.left + case.right)))
        for values in itertools.permutations(range(N), len(letters)):
            indices = dict(zip(letters, values, strict=True))
            X, Y = matrix(case.left, indices), matrix(case.right, indices)
            assert np.array_equal((X @ Y + Y @ X) % 2, matrix(case.commutator, indices))
            assert case.commutes == np.array_equal(X @ Y % 2, Y @ X % 2)
            covered.add(frozenset([X.tobytes(), Y.tobytes()]))
    operators = N + 2 * N * (N - 1)
    assert len(covered) == operators * (operators + 1) // 2


@pytest.fixture(scope="module")
def proof():
    return tl.prove_confluence()


def test_the_proof_has_the_cases_of_the_paper_and_those_it_passes_over(proof):
    assert proof.holds
    assert all(pair.joins_without_constants for pair in proof.pairs)
    assert {str(pair) for pair in proof.pairs if not pair.commutes} == {
        "A_1 A_0 = B_{0,1} A_1",
        "B_{0,1} B_{1,2} = B_{1,2} B_{0,2}",
        "A_0 = A_0 if p + q = 0",
        "B_{0,1} = B_{0,1} if p + q = 0",
        "A_0 A_1 = B_{0,1} A_1",
        "B_{0,1} B_{1,2} = B_{0,2} B_{1,2}",
    }
    assert "B<sub>0,1</sub>" in proof._repr_html_()


def test_every_pair_of_checks_is_one_of_the_cases(proof):
    checks = [c for degree in (1, 2) for c in itertools.combinations(range(N), degree)]
    patterns = {
        frozenset(tuple(sorted({*a, *b}).index(v) for v in check) for check in (a, b))
        for a, b in itertools.product(checks, repeat=2)
    }
    assert patterns == {frozenset(pair.checks) for pair in proof.pairs}


def test_the_proof_fails_where_the_claim_is_false():
    def cyclic(variables):
        return max(variables) if variables == (0, 2) else min(variables)

    assert tl.prove_confluence(1)
    assert tl.prove_confluence(removed=max)
    assert not tl.prove_confluence(removed=cyclic)
    failures = [pair.checks for pair in tl.prove_confluence(3).pairs if not pair.joins]
    assert failures
    for checks in failures:
        H = [np.isin(range(N), check) for check in checks]
        assert not tl.check_order_independence(H, [-1] * N, "all", max_degree=3)


@given(problems(), st.data())
def test_what_survives_a_contradiction(problem, data):
    H, _, y, _ = problem
    syndrome = data.draw(words(len(H)))
    one, other = (tl.reduce(H, y, "random", seed, syndrome=syndrome) for seed in (1, 2))
    assert (one.transform != other.transform).nnz == (one.residual != other.residual).nnz == 0
    assert one.consistent == other.consistent
    assert one == other or not one.consistent


@given(problems(), st.data())
def test_a_chain_leads_through_valid_runs_from_one_to_the_other(problem, data):
    H, _, y, syndrome = problem
    steps, goal = (data.draw(step_sequences(H, y, syndrome=syndrome)) for _ in range(2))
    start = tl.State.start(H, y, syndrome)
    end = start.replay(steps)
    for rewrite in tl.rewrite_chain(H, y, steps, goal, syndrome):
        steps = rewrite.apply(steps)
        assert start.replay(steps) == end
    assert steps == goal


def test_a_chain_between_states_counts_the_received_bits():
    code = tl.tanner_code()
    y = tl.erase(code.random_codewords(1, rng=1)[0], 0.45, rng=2)
    first, second = tl.reduce(code, y), tl.reduce(code, y, "random", rng=3)
    steps = first.steps
    for rewrite in tl.rewrite_chain(code, y, first, second):
        steps = rewrite.apply(steps)
    assert steps == second.steps != first.steps


def test_a_false_rewrite_does_not_verify():
    before = tl.Merge(0, 1, 1), tl.Zero(1, 1)
    assert tl.Rewrite(0, before, (tl.Zero(1, 1), tl.Zero(0, 0))).verify()
    assert not tl.Rewrite(0, before, (tl.Zero(1, 1), tl.Zero(0, 1))).verify()
    assert not tl.Rewrite(0, before, before[::-1]).verify()


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ([tl.Zero(0)], [tl.Zero(0)], "first run is not valid"),
        ([tl.Merge(1, 0)], [tl.Merge(0, 1)], "lower index first"),
        ([tl.Merge(0, 1)], [], "1 and 0 steps"),
        ([tl.Merge(0, 1)], [tl.Zero(2)], "never uses the check"),
        ([tl.Zero(2, 0)], [tl.Zero(2, 1)], "contradict"),
        ([tl.Zero(2)] * 1001, [], "1,000 steps"),
    ],
)
def test_runs_that_have_no_chain_are_refused(first, second, message):
    with pytest.raises(ValueError, match=message):
        tl.rewrite_chain([[1, 1, 0], [0, 0, 1], [0, 0, 1]], [-1] * 3, first, second, [0, 0, 1])


@pytest.mark.parametrize(
    ("options", "removed"),
    [({"rule": tl.Rule(None)}, "lowest"), ({"max_degree": None, "removed": max}, "highest")],
)
def test_the_proof_for_ml_says_what_holds(options, removed):
    proof = tl.prove_confluence(**options)
    assert (proof.holds, len(proof.pairs)) == (True, 58)
    assert f"removes the {removed} variable" in proof.scope
    assert str(proof).endswith(proof.scope)
    assert proof.scope in proof._repr_html_()


def test_ml_ends_in_the_reduced_echelon_form_in_every_order():
    H = np.random.default_rng(1).integers(0, 2, (5, 9))
    echelon, T = np.array(galois.GF2(H).row_space()), np.eye(9, dtype=int)
    T[echelon.argmax(axis=1)] ^= echelon
    graph = tl.order_graph(H, "?" * 9, max_degree=None)
    assert [graph.states[end].transform.toarray().tolist() for end in graph.ends] == [T.tolist()]


def test_ml_that_removes_the_middle_bit_ends_in_other_matrices_for_the_same_words():
    proof = tl.prove_confluence(None, lambda check: check[len(check) // 2])
    ends = proof.counterexample.first_end, proof.counterexample.second_end
    one, other = (sorted(word.tolist() for word in end.solutions()) for end in ends)
    assert (proof.holds, proof.scope, ends[0] == ends[1], one) == (False, "", False, other)


def test_the_cases_of_ml_cannot_vouch_for_a_rule_of_your_own():
    with pytest.raises(ValueError, match="end at degree 4"):
        tl.prove_confluence(None, rule=lambda state, step: state.take(step))
