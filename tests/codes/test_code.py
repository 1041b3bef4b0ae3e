import pickle
import warnings

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, rank
from scipy import sparse

import teplinalg as tl
from teplinalg.strategies import parity_matrices


def assert_encodes(code, frames=70):
    messages = np.random.default_rng(1).integers(0, 2, (frames, code.k))
    words = code.encode(messages)
    assert words.dtype == np.int8
    assert not (code.H @ words.T % 2).any()
    assert np.array_equal(words[:, code.message_positions], messages)
    assert np.array_equal(code.encode(messages[-1]), words[-1])


@given(parity_matrices(min_checks=0))
def test_dimension_and_encoder_of_any_small_matrix(H):
    code = tl.Code(H)
    assert code.k == H.shape[1] - rank(H)
    assert_encodes(code)


@pytest.mark.parametrize("shape", [(150, 400), (200, 200), (300, 140)])
def test_dense_matrices_with_dependent_rows(shape):
    rng = np.random.default_rng(1)
    H = rng.integers(0, 2, (shape[0], 130)) @ rng.integers(0, 2, (130, shape[1])) % 2
    assert tl.Code(H).rank == rank(H)
    assert_encodes(tl.Code(H))


def test_rank_that_hides_in_the_first_columns():
    block = tl.Ensemble.regular(4, 8).sample(16, rng=1).H
    code = tl.Code(
        sparse.hstack([sparse.block_diag([block] * 200), sparse.csr_array((1600, 2000))])
    )
    assert code.rank == 200 * rank(block)
    assert_encodes(code)


def test_a_long_code_with_heavy_columns_last():
    H = tl.Ensemble({2: 0.1, 3: 0.1, 12: 0.8}, {12: 1}).sample(20_000, rng=1).H
    forward, backward = tl.Code(H), tl.Code(H[:, ::-1])
    assert forward.k == backward.k
    assert_encodes(backward)


def test_the_message_comes_first_where_the_last_columns_allow_it():
    rng = np.random.default_rng(2)
    invertible = np.tril(rng.integers(0, 2, (90, 90)), -1) + np.eye(90, dtype=int)
    H = np.hstack([rng.integers(0, 2, (90, 200)), invertible @ invertible.T % 2])
    assert tl.Code(H).message_positions.tolist() == list(range(200))


def test_published_ranks(published):
    code = tl.Code(tl.read_matrix(published["path"], **published["hints"]))
    assert code.rank == int(published["rank"])
    assert_encodes(code)


def test_the_generator_matrix_spans_the_null_space():
    code = tl.tanner_code()
    null_space = galois.GF2(dense(code.H)).null_space()
    assert np.array_equal(code.generator_matrix().row_reduce(), null_space)
    long = tl.standard_code("wifi-648-5/6")  # built in more than one piece
    assert np.array_equal(long.generator_matrix(), long.encode(np.eye(540)))
    with pytest.raises(ValueError, match="does not need one"):
        tl.Code(sparse.csr_array((1, 40_000))).generator_matrix()


def test_a_code_owns_its_matrix():
    H = sparse.csr_array(np.array([[1, 1, 0]], np.uint8))
    code = pickle.loads(pickle.dumps(tl.Code(tl.Code(H))))
    H.indices[1] = 2
    assert code.H.toarray().tolist() == [[1, 1, 0]]
    with pytest.raises(ValueError, match="read-only"):
        code.H.data[0] = 0


def test_a_wrong_message_is_refused():
    with pytest.raises(ValueError, match=r"shape \(4,\)"):
        tl.hamming_code(3).encode([1, 0, 1])
    with pytest.raises(ValueError, match="only 0 and 1"):
        tl.hamming_code(3).encode([1, 0, 1, -1])


@given(H=parity_matrices(), data=st.data())
def test_puncturing_that_hides_a_codeword_gives_a_warning(H, data):
    n = H.shape[1]
    punctured = data.draw(st.lists(st.integers(0, n - 1), unique=True, max_size=n - 1))
    lost = len(punctured) - rank(H[:, punctured]) if punctured else 0
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        code = tl.Code(H, punctured)
        copies = tl.Code(code), pickle.loads(pickle.dumps(code))
    assert [f"at least {lost} bit" in str(one.message) for one in seen] == [True] * bool(lost)
    assert all(one.filename == __file__ for one in seen)
    assert all(copy.punctured.tolist() == sorted(punctured) for copy in copies)


def test_a_rate_above_one_is_explained():
    with pytest.warns(UserWarning, match="hides a whole codeword.* at least 1 bit of"):
        code = tl.Code(tl.hamming_code(3), punctured=range(4))
    with pytest.raises(ValueError, match="hides a whole codeword"):
        tl.AWGN(2, code)
    with pytest.warns(UserWarning, match="at least 76 bits"):
        tl.Code(tl.standard_code("wifi-648-1/2"), punctured=range(248, 648))
