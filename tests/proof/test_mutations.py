"""The proof and the checker are about the code that runs: they fail when it is broken."""

import inspect
import sys
import textwrap
from dataclasses import replace

import pytest
from broken_rules import BROKEN

import teplinalg as tl
from teplinalg.algebra import state
from teplinalg.algebra.in_place import Elimination
from teplinalg.algebra.ranked_set import RankedSet


@pytest.fixture
def mutate(monkeypatch):
    """Replaces some text in the source of a function."""

    def apply(owner, name, old, new):
        function = getattr(owner, name)
        source, names = textwrap.dedent(inspect.getsource(function)), {}
        assert source.count(old) == 1
        exec(source.replace(old, new), vars(sys.modules[function.__module__]), names)
        monkeypatch.setattr(owner, name, names[name])

    return apply


@pytest.mark.parametrize(
    "mutation",
    [
        (tl.State, "_after", "matmul_mod2(self.transform, matrix)", "matrix"),
        (
            tl.State,
            "_after",
            "matmul_mod2(self.transform, matrix)",
            "matmul_mod2(matrix, self.transform)",
        ),
        (tl.State, "_after", "matmul_mod2(self.residual, matrix)", "self.residual"),
        (tl.State, "_after", "matmul_mod2(self.residual, matrix)", "self.residual @ matrix"),
        (tl.State, "_after", "constant * column_of(self.transform", "0 * column_of(self.transform"),
        (tl.State, "_after", "self.offset ^", "self.offset |"),
        (tl.State, "_after", "constant * column_of(self.residual", "0 * column_of(self.residual"),
        (tl.State, "step_for", "int(self.syndrome[check])", "0"),
        (tl.State, "step_for", "_step_on(variables,", "_step_on(variables[:1],"),
        (
            tl.State,
            "step_for",
            "self._step_on(variables,",
            "operator_for(variables[:: (-1) ** check],",
        ),
        (tl.State, "ready_checks", "degrees <= limit", "degrees < limit"),
        (tl.State, "take", "self._after(step)", "self"),
        (
            tl.Expression,
            "matrix",
            "return from_rows(start, columns, n)",
            "return from_rows(start, columns, n).T.tocsr()",
        ),
        (state, "operator_for", "variables[1], parity)", "variables[1], 0)"),
        (state, "matmul_mod2", "result.data &= 1", "result.data[:] = 1"),
        (state, "column_of", "rows_with(matrix, column)", "rows_with(matrix, column)[:1]"),
    ],
    ids=lambda mutation: f"{mutation[1]}: {mutation[3]}",
)
def test_a_broken_literal_engine_fails_the_proof(mutation, mutate):
    mutate(*mutation)
    proof = tl.prove_confluence()
    assert not proof
    assert proof.counterexample


@pytest.mark.parametrize(
    "mutation",
    [
        (Elimination, "take", "self._symbols)", "self._symbols)[::-1]"),
        (Elimination, "apply", "rows[row] ^= variables", "rows[row] -= variables"),
        (Elimination, "apply", "parities[row] ^= parity", "parities[row] |= parity"),
        (
            Elimination,
            "run_at_random",
            "ready.put(check, bool(rows[check]) and size(rows[check]) <= limit)",
            "ready.put(check, False)",
        ),
        (Elimination, "multiply_steps", "reversed(self.steps)", "self.steps"),
        (Elimination, "multiply_steps", "parity ^= constants[other]", "pass"),
        (RankedSet, "__len__", "self._counts[-1]", "max(self._counts[-1] - 3, 0)"),
    ],
    ids=lambda mutation: f"{mutation[1]}: {mutation[3]}",
)
def test_a_broken_in_place_engine_fails_the_checker(mutation, mutate):
    code = tl.tanner_code()
    y = tl.erase(code.random_codewords(1, rng=1)[0], 0.58, rng=2)
    assert tl.check_order_independence(code, y, 3, rng=3)
    mutate(*mutation)
    assert not tl.check_order_independence(code, y, 3, rng=3)


class Guessing(tl.Rule):
    def available(self, state):
        return state.available() or [tl.Zero(int(v)) for v in state.core().variables]

    def take(self, state, step):
        return state.force(step)


class UpToThree(tl.Rule):
    def available(self, state):
        return state.available(3)


def offset_dropped(state, step):
    return replace(state.take(step), offset=state.offset)


def wrong_far_out(state, step):
    return state.force(replace(step, value=0) if step == tl.Zero(7, 1) else step)


@pytest.mark.parametrize(
    "rule", [*BROKEN, Guessing(), UpToThree(), offset_dropped, wrong_far_out, lambda s, step: s]
)
def test_a_wrong_rule_gives_a_counterexample_that_replays(rule):
    proof = tl.prove_confluence(rule=rule)
    found = proof.counterexample
    assert not proof
    assert found.differences or found.reason
    assert str(found) in str(proof)
    if not found.reason.startswith("cannot take"):
        assert found.replay(rule) == (found.first_end, found.second_end)


def test_a_wrong_step_is_named_although_all_orders_agree():
    proof = tl.prove_confluence(rule=offset_dropped)
    assert all(pair.joins for pair in proof)
    assert proof.counterexample.reason == "after A_0, the syndrome is not the first one plus H c"


class PairsOnly(tl.Rule):
    def available(self, state):
        return [step for step in state.available() if isinstance(step, tl.Merge)]


@pytest.mark.parametrize("rule", [tl.Rule(1), PairsOnly(), tl.State.force])
def test_a_sound_rule_is_proved(rule):
    proof = tl.prove_confluence(rule=rule)
    assert proof
    assert proof.counterexample is None


@pytest.mark.parametrize("cycle", [(0, 2), (1, 3), (5, 9), (40, 97)])
def test_a_cycle_in_the_choice_of_the_removed_variable_is_found_wherever_it_lies(cycle):
    proof = tl.prove_confluence(removed=lambda check: max(check) if check == cycle else min(check))
    one, other = proof.counterexample.replay()
    assert not proof
    assert one != other


@pytest.mark.parametrize("rank", [[2, 0, 3, 1].index, lambda variable: (variable % 3, variable)])
def test_any_fixed_ranking_is_proved(rank):
    assert tl.prove_confluence(removed=lambda check: min(check, key=rank))


def test_what_the_cases_do_not_cover_is_refused():
    with pytest.raises(ValueError, match="do not cover guesses"):
        tl.prove_confluence(rule=tl.Rule(1, guesses=1))
    with pytest.raises(ValueError, match="end at degree 3"):
        tl.prove_confluence(rule=type("Mine", (tl.Rule,), {})(None))
    with pytest.raises(ValueError, match="either removed= or a Rule"):
        tl.prove_confluence(removed=max, rule=tl.Rule())
