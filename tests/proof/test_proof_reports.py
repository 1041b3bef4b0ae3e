"""The parts of the proof one by one, and what its results say."""

from dataclasses import replace

import numpy as np
import pytest
from broken_rules import EitherDirection
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg.proof import cases, checker, confluence, search
from teplinalg.proof.commutation import subscripts
from teplinalg.proof.obligations import Trial

A, B = tl.Zero, tl.Merge
START = cases.start_of([(0, 1), (1,)], [0, 1])


def test_the_company_of_a_case_has_a_check_for_each_subset_of_its_variables():
    state = cases.in_company(((0,), (0, 1)), (1, 0))
    rows = [set(np.flatnonzero(row)) for row in dense(state.residual)]
    own = {0, 2, 5, 8}
    assert rows == [{4}, {4, 7}, own, own | {4}, own | {7}, own | {4, 7}]
    assert state.syndrome.tolist() == [1, 0, 0, 1, 0, 1]


def test_a_rule_is_probed_for_its_degree_and_its_cycles():
    assert [cases.highest_degree(tl.Rule(degree)) for degree in (1, 3, None)] == [1, 3, 12]
    assert cases.cyclic_cases(EitherDirection()) == []
    rule = confluence._Removing(lambda c: max(c) if c == (5, 7) else min(c), 2, None)
    assert cases.cyclic_cases(rule) == [((5, 6), (6, 7))]


@pytest.mark.parametrize(
    ("steps", "situation"),
    [
        ([B(0, 1), B(0, 1)], "the same variables: each step empties the other's check"),
        ([A(0), B(1, 2)], "no common variable"),
        ([B(0, 1), B(0, 2)], "both remove the same variable"),
        ([B(0, 1), B(1, 2)], "one removes a variable that the other keeps"),
        ([B(1, 2), B(0, 1)], "one removes a variable that the other keeps"),
        ([B(0, 2), B(1, 2)], "both keep the same variable"),
    ],
)
def test_each_situation_has_its_name(steps, situation):
    checks = [(step.terms[0], *step.terms[1]) for step in steps]
    assert confluence._situation(*checks, steps) == situation
    assert confluence._situation((0, 1), (0, 2), [B(0, 1), "other"]) == "a common variable"


def changing(**parts):
    def take(state, step):
        after = state.take(step)
        return replace(after, **{name: change(after) for name, change in parts.items()})

    rule = tl.Rule()
    rule.take = take
    return rule


def test_a_trial_names_each_kind_of_flaw():
    def reasons(rule, start=START, must_use=0):
        trial = Trial(start, rule, must_use)
        return [[fault.reason for fault in found[:1]] for found in (trial.unsound, trial.endless)]

    assert reasons(tl.Rule(), must_use=2) == [[], []]
    pairs = cases.start_of([(0, 1), (2, 3), (4, 5, 6)], [0, 1, 0])
    assert reasons(tl.Rule(1), pairs, 2) == [["a check is ready, but offers no step"], []]
    empty = changing(residual=lambda s: sparse.csr_array((2, 2), dtype=np.uint8))
    assert reasons(empty) == [["after B_{0,1}, the residual is not H T"], []]
    guess, refused = tl.Rule(), tl.Rule()
    guess.available = refused.available = lambda state: [] if state.steps else [A(0)]
    guess.take = tl.State.force
    assert reasons(guess) == [["after A_0, the word 11 fits the checks, but is no T z + c"], []]
    assert reasons(refused)[0][0].startswith("cannot take A_0")
    endless = [[], ["B_{0,1} must zero a column of T, and change none outside its checks"]]
    assert reasons(changing(transform=lambda s: START.transform)) == endless
    assert reasons(changing(transform=lambda s: s.transform[:, :1])) == endless
    assert reasons(changing(transform=lambda s: s.transform @ A(6).matrix(7)), pairs) == endless


def test_a_pair_prints_its_equation_and_the_proof_needs_all_of_it():
    trials = [Trial(cases.start_of([(0,), (1,)], p), tl.Rule(), 2) for p in cases.PARITIES]
    proof = confluence._summary({((0,), (1,)): trials})
    assert str(proof) == f"{'A_0 A_1 = A_1 A_0':42}no common variable"
    assert repr(proof) == "ConfluenceProof(holds=True, pairs=1)"
    for flaw, text in (
        ("joins", "A_0 A_1 != A_1 A_0"),
        ("sound", "A_0 A_1 = A_1 A_0 (wrong step)"),
        ("removes_columns", "A_0 A_1 = A_1 A_0 (wrong step)"),
    ):
        pair = replace(proof.pairs[0], **{flaw: False})
        assert (str(pair), replace(proof, pairs=(pair,)).holds) == (text, False)


def test_the_choice_of_the_removed_variable_must_cover_the_plain_cases():
    with pytest.raises(KeyError):
        confluence._Removing({}.__getitem__, 3, None).available(cases.start_of([(5,)], [0]))
    with pytest.raises(ValueError, match="must return one of the variables"):
        tl.prove_confluence(removed=lambda check: 99)


def test_a_counterexample_prints_its_runs_and_where_they_differ():
    zero, one = START.force(A(1)), START.force(A(1, 1))
    found = tl.Counterexample((A(1),), (A(1, 1),), zero, one, reason="a guess")
    assert str(found).splitlines() == [
        "first:  A_1",
        "        x1 = 0",
        "second: A_1",
        "        x1 = 1",
        "offset differs at 1",
        "syndrome differs at 0, 1",
        "a guess",
    ]
    assert repr(found) == "Counterexample(steps=(1, 1), differences=['offset', 'syndrome'])"
    long = replace(found, first=(A(0),) * 19, second_end=replace(zero, offset=np.zeros(3)))
    assert str(long).splitlines()[:5] == [
        "first:  " + "A_0 " * 16 + "and 3 more",
        "        " + "x0 = 0; " * 15 + "x0 = 0 and 3 more",
        "second: A_1",
        "        x1 = 1",
        "offset differs at shape",
    ]
    with pytest.raises(ValueError, match="no start"):
        found.replay()


def test_a_counterexample_shows_the_whole_problem_with_its_constants():
    H, options = [[1, 1, 1, 0, 0, 1], [1, 0, 0, 1, 1, 0]], {"syndrome": [0, 1], "method": "degree3"}
    for orders in "all", 50:
        found = tl.check_order_independence(H, "?????1", orders, 1, **options).counterexample
        lines = str(found).splitlines()
        assert lines[:4] == ["matrix: 111001", "        100110", "word:   ?????1", "syndrome: 01"]
        assert {line.strip() for line in lines[5:8:2]} == {"x0 = x1 + x2 + 1", "x0 = x3 + x4 + 1"}
    wide = np.pad(H, [(0, 0), (0, 91)])
    found = tl.check_order_independence(wide, [-1] * 97, "all", max_degree=4).counterexample
    assert str(found).startswith("matrix: 2 x 97; see .matrix")


def test_the_commutation_table_prints_in_columns():
    table = tl.commutation_table()
    assert repr(table).splitlines()[:2] == ["X        Y        XY + YX", "A_s      A_s      0"]
    assert subscripts("Z_{o,r} + A_s") == "Z<sub>o,r</sub> + A<sub>s</sub>"
    assert "<td>A<sub>s</sub></td><td>A<sub>p</sub></td><td>0</td>" in table._repr_html_()


def test_a_rewrite_applies_only_where_its_steps_stand():
    rewrite = tl.Rewrite(1, (A(0), A(1)), (A(1), A(0)))
    assert str(rewrite) == "A_0 A_1 = A_1 A_0"
    with pytest.raises(ValueError, match="at step 1"):
        rewrite.apply([A(0), A(1), A(2)])
    with pytest.raises(ValueError, match="expected Zero, or Merge"):
        tl.rewrite_chain([[1, 1, 1]], "???", [tl.Substitute(0, [1, 2])], [])


def test_a_path_leads_to_each_state():
    graph = tl.order_graph(np.eye(3), "???")
    assert [graph.states[0].replay(graph.path_to(k)) for k in range(8)] == list(graph.states)
    assert repr(graph) == "OrderGraph(states=8, orders=6, ends=1)"
    with pytest.raises(ValueError, match="at most 7"):
        graph.path_to(8)


@pytest.mark.parametrize("rule", [None, tl.Rule()])
def test_a_search_that_cannot_fit_is_refused_before_its_first_step(rule, monkeypatch):
    steps = [B(0, 1), B(1, 2), A(3), A(0)]
    assert [search._has_disjoint(steps, count) for count in (2, 3)] == [True, False]
    # A state has 16 + 2 numbers of five bytes and two steps of eight.
    monkeypatch.setattr(search, "MAX_BYTES", 10 * (5 * 18 + 8 * 2))
    monkeypatch.delattr(tl.State, "_after")
    with pytest.raises(ValueError, match=r"over 10 distinct states.*erase fewer bits"):
        tl.order_graph(np.eye(4, 6), "????00", rule=rule)


def test_the_first_of_the_library_s_runs_is_literal_and_the_others_are_in_place(monkeypatch):
    engines = []

    def spy(name, engine):
        monkeypatch.setattr(checker, name, lambda *a: engines.append(name) or engine(*a))

    spy("run", checker.run)
    spy("run_in_place", checker.run_in_place)
    assert tl.check_order_independence([[1, 1]], "??", 3).orders == 3
    assert engines == ["run", "run_in_place", "run_in_place"]
    with pytest.raises(TypeError, match="method="):
        tl.check_order_independence([[1, 1]], "??", "bp")
