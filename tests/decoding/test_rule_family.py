"""Guesses and higher degrees: the kernels against the literal engine, and against an oracle."""

import numpy as np
import pytest
from cases import stubborn_problem as problem
from hypothesis import given
from hypothesis import strategies as st
from oracles import guessed_by_sets

import teplinalg as tl
from teplinalg.algebra.methods import as_method
from teplinalg.gf2.dense import strips

FAMILY = ["bp+1", "bp+3", "tep+1", "tep+2", "degree3", "degree4", "degree3+1", "degree3+2"]


@pytest.mark.parametrize("name", FAMILY)
def test_every_engine_ends_as_the_literal_one(name):
    differences = 0
    for seed in range(12):
        code, x, y, syndrome = problem(seed)
        literal = tl.reduce(code, y, syndrome=syndrome, rule=as_method(name))
        assert tl.reduce(code, y, name, syndrome=syndrome) == literal
        assert tl.State.start(code, y, syndrome).replay(literal.steps) == literal
        found = tl.decode(code, y, name, syndrome)
        assert found.word.tolist() == literal.word.tolist()
        assert (found.guesses, found.success) == (len(literal.symbols), literal.success)
        differences += (
            found.word != tl.decode(code, y, "bp" if "bp" in name else "tep", syndrome).word
        ).any()

        y = np.where(y < 0, y, x := code.random_codewords(1, seed)[0])
        formulas, known = tl.recovery(code, y < 0, name), found.word >= 0
        packets = tl.decode_packets(code, (77 * x).astype(np.uint8)[:, None], y < 0, name)
        assert formulas.recovered.tolist() == packets.recovered.tolist() == known.tolist()
        assert np.array_equal(formulas.matrix @ np.maximum(y, 0) % 2, x * known)
        assert np.array_equal(packets.packets[:, 0], 77 * x * known)
    assert differences


@given(st.integers(0, 2**32), st.integers(1, 5), st.integers(0, 6), st.sampled_from([24, 70, 150]))
def test_the_kernels_agree_with_elimination_on_sets(seed, degree, budget, n):
    code, x, y, syndrome = problem(seed, n)
    found = tl.decode(code, y, tl.Rule(degree, budget), syndrome)
    known, guesses = guessed_by_sets(code.H, y, degree, budget)
    assert (found.word.tolist(), found.guesses) == (np.where(known, x, -1).tolist(), guesses)
    assert found.consistent


@given(st.integers(0, 2**32), st.sampled_from(["bp", "tep", "degree3"]))
def test_more_guesses_recover_more_up_to_ml_and_no_wrong_bit(seed, base):
    code, x, y, syndrome = problem(seed, 70)
    names = [base, *(f"{base}+{count}" for count in (0, 1, 2, 5, 70)), "ml"]
    words = np.array([tl.decode(code, y, name, syndrome).word for name in names])
    assert ((words == x) | (words < 0)).all()
    assert (np.diff((words >= 0).astype(int), axis=0) >= 0).all()
    assert np.array_equal(words[[0, -1]], words[[1, -2]])


@pytest.mark.parametrize("name", ["bp+3", "tep+2", "degree3+1"])
@pytest.mark.parametrize(("frames", "workers"), [(9, 1), (9, 2), (1100, 2)])
def test_a_batch_is_its_words_also_where_they_contradict_the_checks(name, frames, workers):
    code, rng = problem(3)[0], np.random.default_rng(1)
    x = rng.integers(0, 2, (frames, code.n)) * (np.arange(code.n) != 2)
    syndromes, y = code.syndrome(x), tl.erase(x, 0.5, rng, code=code)
    syndromes[::3, 0] ^= 1
    batch = tl.decode(code, y, name, syndromes, workers=workers)
    for frame in range(0, frames, 1 + frames // 50):
        one = tl.decode(code, y[frame], name, syndromes[frame])
        assert [np.asarray(part).tolist() for part in vars(one).values()] == [
            part[frame].tolist() for part in vars(batch).values()
        ]
        assert (
            one.consistent == tl.reduce(code, y[frame], name, syndrome=syndromes[frame]).consistent
        )
    assert 0 < batch.consistent.sum() < frames
    assert repr(batch).endswith(f"guesses={batch.guesses.sum()})")


def test_the_error_rates_of_a_standard_code():
    """Against an independent trial of 1500 words, which took the degree rules in another order."""
    expected = {"bp+4": 0.41, "bp+8": 0.18, "tep+1": 0.40, "tep+2": 0.33, "tep+4": 0.20}
    expected |= {"tep+8": 0.08, "degree3": 0.31, "degree4": 0.19}
    for rate in tl.simulate(tl.standard_code("wifi-648-1/2"), 0.46, list(expected), 4000, rng=1):
        p, order = expected[rate.method], 0.02 * rate.method.startswith("degree")
        assert abs(rate.word_error_rate - p) < 2.5 * (p * (1 - p) / 1090) ** 0.5 + order


@pytest.mark.parametrize("name", ["bp+40", "tep+20", "degree3+2"])
def test_the_largest_standard_code(name):
    code = tl.standard_code("nr-bg1-z384")
    y = tl.erase(x := code.random_codewords(2, rng=1), 0.64, rng=2, code=code)
    found, lower = tl.decode(code, y, name), tl.decode(code, y, "bp")
    assert ((found.word == x) | (found.word < 0) & (lower.word < 0)).all()
    assert (
        found.guesses[~found.success].tolist() == [as_method(name).guesses] * (~found.success).sum()
    )


def test_a_residual_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", 2**12)
    with pytest.raises(ValueError, match="a rule of degree 3 on 300 erased bits needs a dense"):
        tl.decode(tl.Ensemble.regular(3, 6).sample(300, rng=1), [-1] * 300, "degree3")


class Same(tl.Rule):
    pass


@pytest.mark.parametrize(
    "call",
    [
        lambda code, method: tl.waterfall(code, method=method, trials=2),
        tl.distance,
        lambda code, method: tl.error_curve(code, method=method),
        lambda code, method: tl.stopping_sets(code, 3, method=method),
        lambda code, method: tl.Receiver(code, 1, method),
    ],
)
def test_what_needs_erasures_never_to_help_refuses_the_rest(call):
    call(tl.hamming_code(3), tl.Rule(2))
    for method in "bp+1", "degree3", Same():
        with pytest.raises(ValueError, match=r"more erasures.*simulate"):
            call(tl.hamming_code(3), method)


@pytest.mark.parametrize("method", ["bp+1", "bp+4", "tep+1", "degree3", Same(1, 1)])
def test_the_longest_burst_is_that_of_trying_every_run(method):
    code = problem(2, 20 if isinstance(method, Same) else 150)[0]
    sent, length = np.delete(np.arange(code.n), [1, 2]), 0
    plain = "bp+1" if isinstance(method, Same) else method

    def survives(length):
        runs = np.lib.stride_tricks.sliding_window_view(sent, length)
        y = [-np.isin(np.arange(code.n), [1, *run]).astype(int) for run in runs]
        return tl.decode(code, y, plain).success.all()

    while survives(length + 1):
        length += 1
    assert (
        tl.longest_burst(code, method)
        == length
        >= tl.longest_burst(code, "bp") + (method != "bp+1")
    )


def test_the_proof_does_not_claim_to_cover_guesses():
    class Guessing(tl.Rule):
        def available(self, state):
            return state.available() or [
                tl.Guess(int(v)) for v in state.transform.indices[:1] if not state.symbols
            ]

    for rule in tl.Rule(2, 1), Guessing():
        with pytest.raises(ValueError, match="do not cover guesses"):
            tl.prove_confluence(rule=rule)


def test_the_room_for_a_higher_degree_is_that_of_the_pattern_by_rows_and_by_columns(monkeypatch):
    H = np.ones((70, 130))
    room = 8 * (70 * 3 + 130 * 2)
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", room)
    assert not tl.decode(H, "?" * 130, "degree3").success
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", room - 1)
    with pytest.raises(ValueError, match="a rule of degree 3 on 130 erased bits"):
        tl.decode(H, "?" * 130, "degree3")
