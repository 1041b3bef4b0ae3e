import traceback
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from oracles import recovered_by_sets

import teplinalg as tl
from teplinalg import strategies


@given(strategies.problems() | strategies.tep_only_problems())
def test_a_problem_is_a_codeword_with_erasures(problem):
    assert not (problem.H @ problem.sent % 2).any()
    assert not problem.syndrome.any()
    assert ((problem.received == problem.sent) | (problem.received == tl.ERASED)).all()


@given(strategies.tep_only_problems())
def test_bp_is_stuck_and_tep_is_not(problem):
    H, y = problem.H, problem.received
    assert 3 <= (y == tl.ERASED).sum() <= 8
    assert np.array_equal(recovered_by_sets(H, y, 1), y != tl.ERASED)
    assert recovered_by_sets(H, y, 2).all()


def test_the_strategies_shrink_to_the_smallest_cases():
    smallest = partial(find, settings=settings(phases=["generate", "shrink"]))
    assert smallest(strategies.tep_only_problems(), lambda p: p.sent.any()).H.size <= 20
    assert smallest(strategies.parity_matrices(), lambda H: H.sum() > 1).size == 2
    assert smallest(strategies.ensembles(), lambda ensemble: True) == tl.Ensemble.regular(2, 3)
    assert smallest(strategies.erasure_patterns(20), lambda erased: erased.any()).sum() in (1, 20)


def test_the_interesting_cases_are_reached():
    def merges_of_both_parities(problem):
        steps = tl.reduce(problem.H, problem.received).steps
        return {step.parity for step in steps if isinstance(step, tl.Merge)} == {0, 1}

    def only_ml_decodes(problem):
        tep, ml = (tl.decode(problem.H, problem.received, method) for method in ("tep", "ml"))
        return (tep.word < ml.word).any()

    search = settings(max_examples=3000, phases=["generate"])
    assert find(strategies.tep_only_problems(), merges_of_both_parities, settings=search).sent.any()
    assert (find(strategies.problems(), only_ml_decodes, settings=search).received < 0).sum() > 3


@pytest.mark.parametrize("convert", [lambda code: code, lambda code: code.H])
def test_every_codeword_is_reached(convert):
    seen = set()

    @given(strategies.codewords(convert(tl.hamming_code(3))))
    def collect(word):
        seen.add(tuple(word))

    collect()
    assert len(seen) == 16
    assert not (tl.hamming_code(3).H @ np.transpose(list(seen)) % 2).any()


@given(strategies.received_words([1, 0, 1]))
def test_received_words_keep_or_erase_each_bit(y):
    assert ((y == [1, 0, 1]) | (y == tl.ERASED)).all()


@given(strategies.ensembles())
@settings(max_examples=40)
def test_an_ensemble_has_positive_rate_and_can_be_sampled(ensemble):
    assert 0 < ensemble.design_rate < 1
    assert ensemble.sample(600, rng=1).m == pytest.approx(600 * (1 - ensemble.design_rate), abs=2)


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
def test_the_library_keeps_the_contract(method):
    strategies.check_decoder(partial(tl.decode, method=method), method, syndromes=True)


def in_place(H, y):
    y[:] = tl.decode(H, y).word
    return y


@pytest.mark.parametrize(
    ("decoder", "reason"),
    [
        (lambda H, y: np.maximum(tl.decode(H, y).word, 0), "is a guess|is wrong"),
        (lambda H, y: np.minimum(tl.decode(H, y).word, 0), "is wrong"),
        (lambda H, y: np.where(y < 0, tl.decode(H, y).word, -1), "was received, but is erased"),
        (lambda H, y: replace(tl.decode(H, y), success=True), "success is wrong"),
        (lambda H, y: y[1:], "the decoded word must have shape"),
        (lambda H, y: 1 / 0, "raised ZeroDivisionError"),
        (in_place, "changed its input"),
    ],
)
def test_a_faulty_decoder_is_caught_on_a_small_problem(decoder, reason):
    with pytest.raises(strategies.ContractViolation, match=reason) as caught:
        strategies.check_decoder(decoder, at_least="tep")
    assert caught.value.problem.H.size <= 12


def test_a_weak_decoder_is_caught_too_and_that_reads_the_same_under_any_profile():
    """Hypothesis loads another profile by itself on a build server."""
    reason = "is erased, but tep recovers it"

    def report(**profile):
        settings.register_profile("before", settings())
        settings.register_profile("other", **profile)
        settings.load_profile("other")
        try:
            with pytest.raises(strategies.ContractViolation, match=reason) as caught:
                strategies.check_decoder(partial(tl.decode, method="bp"), at_least="tep")
        finally:
            settings.load_profile("before")
        assert caught.value.problem.H.size <= 12
        return traceback.format_exception_only(caught.value)

    plain = report(print_blob=False, derandomize=False)
    assert report(print_blob=True, derandomize=True, max_examples=1) == plain
    assert len(plain) == 1


class Channel(RuleBasedStateMachine):
    """Bits arrive while the decoder works, and it ends as if they had all come first."""

    @initialize(problem=strategies.problems() | strategies.tep_only_problems())
    def receive(self, problem):
        self.problem, self.y = problem, problem.received.copy()
        self.state = tl.State.start(problem.H, self.y)

    @rule(data=st.data())
    def reveal(self, data):
        variable = data.draw(st.integers(0, len(self.y) - 1))
        self.y[variable] = self.problem.sent[variable]
        self.state = self.state.reveal(variable, self.y[variable])

    @precondition(lambda self: self.state.available())
    @rule(data=st.data())
    def step(self, data):
        self.state = self.state.take(data.draw(st.sampled_from(self.state.available())))

    @invariant()
    def the_word_sent_still_fits(self):
        x, state = self.problem.sent, self.state
        assert np.array_equal((state.transform @ x + state.offset) % 2, x)
        assert np.array_equal(state.residual @ x % 2, state.syndrome)

    @invariant()
    def an_end_is_that_of_the_compiled_decoder(self):
        assert self.state.available() or self.state == tl.reduce(self.problem.H, self.y)


TestChannel = Channel.TestCase
TestChannel.settings = settings(stateful_step_count=10)
