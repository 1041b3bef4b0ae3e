"""What every method of `decode` promises."""

from concurrent.futures import ThreadPoolExecutor

import galois
import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, ml_by_galois, solutions

import teplinalg as tl
from teplinalg.strategies import words

pytestmark = pytest.mark.parametrize("method", ["bp", "tep", "ml"])


@given(problems())
def test_no_bit_is_wrong_and_none_is_lost(method, problem):
    H, x, y, syndrome = problem
    before = y.copy()
    result = tl.decode(H, y, method, syndrome)
    known = result.word != tl.ERASED
    assert np.array_equal(result.word[known], x[known])
    assert known[y != tl.ERASED].all()
    assert result.consistent is True
    assert result.success is bool(known.all())
    assert result.word.dtype == np.int8
    assert np.array_equal(y, before)


@given(problems(), st.data())
def test_a_contradiction_is_never_a_success_and_never_invented(method, problem, data):
    H, _, y, _ = problem
    syndrome = data.draw(words(len(H)))
    result = tl.decode(H, y, method, syndrome)
    possible = len(solutions(H, y, syndrome)) > 0
    assert result.consistent if possible else not result.success
    assert np.array_equal(result.word[y >= 0], y[y >= 0])
    if method == "ml" or (result.word >= 0).all():
        assert result.consistent == possible


@pytest.mark.parametrize("syndromes", ["zero", "shared", "each"])
def test_a_batch_equals_its_words_one_by_one(method, syndromes):
    code, rng = tl.Ensemble.regular(3, 6).sample(200, rng=1), np.random.default_rng(2)
    shift = {"zero": np.zeros(200, int), "shared": rng.integers(0, 2, 200)}.get(
        syndromes, rng.integers(0, 2, (90, 200))
    )
    x, syndrome = code.random_codewords(90, rng) ^ shift, shift @ dense(code.H).T % 2
    y = np.asfortranarray(tl.erase(x, 0.42, rng))
    y[::7, :100] = 1 - x[::7, :100] * (np.arange(100) > 0)
    batch = tl.decode(code, y, method, None if syndromes == "zero" else syndrome)
    assert 0 < batch.success.sum() < batch.consistent.sum() < 90
    for frame, own in enumerate(np.broadcast_to(syndrome, (90, 100))):
        single = tl.decode(code, y[frame], method, own)
        assert np.array_equal(single.word, batch.word[frame])
        assert (single.success, single.consistent) == (
            batch.success[frame],
            batch.consistent[frame],
        )


def test_empty_rows_and_columns(method):
    H = [[0, 0, 0], [1, 0, 1]]
    assert tl.decode(H, [1, -1, -1], method).word.tolist() == [1, -1, 1]
    assert not tl.decode(H, [1, 0, 1], method, [1, 0]).consistent
    assert tl.decode(np.zeros((0, 2)), [1, -1], method).word.tolist() == [1, -1]


def test_weight_one_checks_need_nothing_received(method):
    result = tl.decode(np.eye(3), [-1, -1, -1], method, [1, 0, 1])
    assert (result.word.tolist(), result.success) == ([1, 0, 1], True)


@pytest.mark.parametrize("erasures", [256, 257, 258, 65_537])
def test_a_check_with_hundreds_of_erasures(method, erasures):
    assert (tl.decode(np.ones((1, erasures)), [-1] * erasures, method).word == -1).all()


def test_a_dense_check_is_peeled_last(method):
    n = 300
    H, x = np.eye(n, dtype=int), np.random.default_rng(1).integers(0, 2, n)
    H[-1] = 1
    assert np.array_equal(tl.decode(H, [-1] * n, method, H @ x % 2).word, x)


def test_all_or_no_bits_erased(method):
    code = tl.tanner_code()
    x = code.random_codewords(1, rng=1)[0]
    assert tl.decode(code, galois.GF2(x.view(np.uint8)), method).success
    lost = tl.decode(code, tl.erase(x, 1), method)
    assert ((lost.word == tl.ERASED).all(), lost.success, lost.consistent) == (True, False, True)


def test_an_empty_batch(method):
    result = tl.decode([[1, 1]], np.empty((0, 2)), method, np.empty((0, 1)))
    assert (result.word.shape, result.success.shape) == ((0, 2), (0,))
    assert repr(result) == "Decoded(frames=0, n=2, erased=0, successes=0, consistent=0)"


def test_threads_can_share_a_code(method):
    code = tl.Ensemble.regular(3, 6).sample(2000, rng=1)
    y = tl.erase(code.random_codewords(64, rng=2), 0.43, rng=3)
    with ThreadPoolExecutor(4) as pool:
        decoded = list(pool.map(lambda word: tl.decode(code, word, method).word, y))
    assert np.array_equal(decoded, tl.decode(code, y, method).word)


def test_published_codes(method, published):
    code = tl.Code(tl.read_matrix(published["path"], **published["hints"]))
    x = code.random_codewords(20, rng=1)
    for share in 0.5, 0.95:
        y = tl.erase(x, share * (1 - code.rate), rng=2)
        result = tl.decode(code, y, method)
        assert result.consistent.all()
        assert ((result.word == x) | (result.word == tl.ERASED)).all()
        assert share > 0.5 or (result.word == tl.ERASED).sum() < (y == tl.ERASED).sum()
    if method == "ml" and code.n < 700:
        assert np.array_equal(result.word[0], ml_by_galois(code.H, y[0], 0))


@pytest.mark.parametrize(
    ("y", "syndrome", "message"),
    [
        ([0, 1], None, r"shape \(3,\) or \(frames, 3\), got \(2,\)"),
        ([0, 2, 1], None, "got 2 at position 1"),
        (np.array([0, 1, 255], np.uint8), None, "got 255 at position 2"),
        ([[0, 0, 0], [0, np.nan, 0]], None, "position 1 of frame 1"),
        ([0, 1, 1], [-1], "the syndrome may hold only 0 and 1"),
        ([0, 1, 1], [0, 0], r"the syndrome must have shape \(1,\)"),
        ([0, 1, 1], [[0], [0]], "for each of 1 words, got 2"),
    ],
)
def test_bad_input_is_named(method, y, syndrome, message):
    with pytest.raises(ValueError, match=message):
        tl.decode([[1, 1, 1]], y, method, syndrome)
