"""The syndrome, the dual, the systematic form, equality, girth and weights, against brute force."""

import itertools
import math
import pickle
import warnings

import numpy as np
import oracles
import pytest
from oracles import dense, times
from scipy import sparse

import teplinalg as tl
from teplinalg import linalg as la
from teplinalg.codes import related
from teplinalg.codes.invariants import weights
from teplinalg.gf2.dense import strips


def drawn(seed):
    """A small code. By the seed it has dependent checks, and punctured and shortened bits."""
    rng = np.random.default_rng(seed)
    H = (rng.random((rng.integers(1, 9), n := rng.integers(6, 12))) < 0.4).astype(int)
    order, (punctured, shortened) = rng.permutation(n), rng.integers(0, 3, 2)
    with warnings.catch_warnings(action="ignore"):  # a hidden codeword is one of the cases
        return tl.Code(
            np.vstack([H, H[: seed % 2] ^ H[-1]]), order[:punctured], order[3:][:shortened]
        )


def words_of(code):
    word = np.full(code.n, -1)
    word[code.shortened] = 0
    return oracles.solutions(code.H, word, 0)


def sent(code, words):
    return np.delete(words, np.append(code.punctured, code.shortened), axis=1)


@pytest.fixture(params=range(40))
def code(request):
    return drawn(request.param)


def test_the_syndrome(code):
    x = np.random.default_rng(1).integers(0, 2, (5, code.n))
    x[:, code.shortened] = 0
    assert np.array_equal(code.syndrome(x), times(x, code.H.T))
    assert (code.syndrome(x[0]).tolist(), code.syndrome(x).dtype) == (
        times(code.H, x[0]).tolist(),
        np.int8,
    )


def test_a_word_that_has_no_syndrome_is_refused():
    code = tl.Code([[1, 1, 1]], shortened=[2])
    for word, message in ("1?0", "only 0 and 1"), ("11", r"\(3,\)"), ("101", "bit 2 is shortened"):
        with pytest.raises(ValueError, match=message):
            code.syndrome(word)


def test_the_dual_sends_each_word_that_is_orthogonal_to_what_is_sent_once(code):
    dual, own = code.dual(), sent(code, words_of(code))
    expected = oracles.solutions(own, [-1] * code.transmitted, 0)
    assert sorted(sent(dual, words_of(dual)).tolist()) == expected.tolist()
    assert 2**dual.k == len(expected)
    assert not times(words_of(code), dual.random_codewords(9, 1).T).any()
    if len(np.unique(own, axis=0)) == len(own):
        assert sorted(words_of(dual.dual()).tolist()) == words_of(code).tolist()


def test_the_systematic_form_encodes_alike_with_the_message_first(code):
    form, order = code.systematic()
    k, rank = code.k, form.m
    assert sorted(order) == list(range(code.n))
    assert np.array_equal(dense(form.H)[:, k:], np.eye(rank, rank + len(code.shortened)))
    assert sorted(order[form.punctured]) == code.punctured.tolist()
    assert order[k + rank :].tolist() == order[form.shortened].tolist() == code.shortened.tolist()
    u = np.random.default_rng(1).integers(0, 2, (9, k))
    assert np.array_equal(form.encode(u), code.encode(u)[:, order])
    assert np.array_equal(form.encode(u)[:, :k], u)


def test_the_weights_are_those_of_the_sent_bits(code):
    counts = np.bincount(sent(code, words_of(code)).sum(axis=1), minlength=code.n + 1)
    assert tl.weight_distribution(code) == counts.tolist()


def test_the_girth_leaves_out_the_shortened_bits(code):
    assert tl.girth(code) == oracles.girth(np.delete(dense(code.H), code.shortened, axis=1))


def test_codes_are_equal_if_their_words_are():
    matrices = np.reshape(list(itertools.product((0, 1), repeat=6)), (-1, 2, 3))[::3]
    for shortened in [], [1]:
        codes = [tl.Code(H, shortened=shortened) for H in matrices]
        words = [words_of(code).tolist() for code in codes]
        for (one, mine), (other, theirs) in itertools.combinations(
            zip(codes, words, strict=True), 2
        ):
            assert (one == other) == (hash(one) == hash(other)) == (mine == theirs)


def test_codes_differ_by_their_length_and_by_what_they_send():
    H = dense(tl.hamming_code(3).H)
    codes = [tl.Code(H), tl.Code(H, [0]), tl.Code(H, [1]), tl.Code(H, (), [0]), tl.Code(H[:, 1:])]
    assert [[a == b for a in codes] for b in codes] == np.eye(5, dtype=bool).tolist()
    assert len({*codes, *pickle.loads(pickle.dumps(codes))}) == 5
    assert codes[0] != "a code"


def test_the_largest_code_equals_itself_after_storing_and_row_operations(tmp_path):
    code = tl.standard_code("nr-bg1-z384")
    tl.write_matrix(tmp_path / "code.npz", code)
    mixed = tl.Code((tl.Identity() + tl.Entry(0, 9000)) @ code, code.punctured)
    changed = tl.Code(code.H @ (tl.Identity() + tl.Entry(5, code.n - 1)), code.punctured)
    assert code == tl.read_code(tmp_path / "code.npz") == mixed != changed
    assert (hash(code), changed.k) == (hash(mixed), code.k)
    assert not code.syndrome(code.random_codewords(2, 1)).any()
    with pytest.raises(ValueError, match="at most 36, got 8,448 and 16,896"):
        tl.weight_distribution(code)


def test_a_standard_code_has_its_dual_and_its_systematic_form(monkeypatch):
    code = tl.standard_code("nr-bg2-z16")
    dual, (form, order) = code.dual(), code.systematic()
    assert (dual.k, dual.dual() == code) == (code.transmitted - code.k, True)
    assert np.array_equal(order[: code.k], np.arange(code.k))
    assert not form.syndrome(code.random_codewords(5, 1)[:, order]).any()
    monkeypatch.setattr(related, "MAX_HASHED", code.n - 1)
    assert related.fingerprint(code) == b""


@pytest.mark.parametrize("seed", range(30))
def test_the_girth_of_a_thin_graph(seed):
    rng, H = np.random.default_rng(seed), np.zeros((40, 22 + seed), int)
    for column in H.T:
        column[rng.choice(40, rng.choice([1, 2, 2, 2, 2, 3]), replace=False)] = 1
    assert tl.girth(H) == oracles.girth(H)


def test_the_girth_of_long_rings_and_of_published_codes():
    chain = sparse.eye_array(10**5) + sparse.eye_array(10**5, k=1)
    assert (tl.girth(chain), tl.girth(np.zeros((0, 2)))) == (math.inf, math.inf)
    assert tl.girth(chain + sparse.eye_array(10**5, k=1 - 10**5)) == 2 * 10**5
    assert (tl.girth(tl.tanner_code()), tl.girth(tl.standard_code("ccsds-c2"))) == (8, 6)


def nonzero(counts):
    return {weight: count for weight, count in enumerate(counts) if count}


def test_the_weights_of_the_golay_code_and_of_long_hamming_codes():
    generator = [1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1] + [0] * 11
    golay = tl.Code([np.roll(generator, shift) for shift in range(12)]).dual()
    expected = {0: 1, 7: 253, 8: 506, 11: 1288, 12: 1288, 15: 506, 16: 253, 23: 1}
    assert nonzero(tl.weight_distribution(golay)) == expected
    counts = tl.weight_distribution(code := tl.hamming_code(10))
    assert (sum(counts), counts[3], counts[-1]) == (2**1013, 1023 * 1022 // 6, 1)
    assert nonzero(tl.weight_distribution(code.dual())) == {0: 1, 512: 1023}


def test_an_enumeration_in_several_rounds():
    G = np.random.default_rng(1).integers(0, 2, (15, 50))
    messages = np.arange(2**15)[:, None] >> np.arange(15) & 1
    expected = np.bincount(times(messages, G).sum(axis=1), minlength=51)
    assert tl.weight_distribution(tl.Code(G).dual()) == expected.tolist()


@pytest.mark.parametrize("limit", ["MAX_DUAL_LENGTH", "_MAX_TRANSFORM"])
def test_counts_that_are_too_long_are_refused(limit, monkeypatch):
    monkeypatch.setattr(weights, limit, allowed := 7 if "LENGTH" in limit else 2 * 7**2)
    assert tl.weight_distribution(tl.hamming_code(3))[3] == 7
    monkeypatch.setattr(weights, limit, allowed - 1)
    with pytest.raises(ValueError, match="sent bits at most"):
        tl.weight_distribution(tl.hamming_code(3))


@pytest.mark.parametrize("name", ["dual", "systematic"])
def test_a_code_whose_copies_would_not_fit_is_refused(name, monkeypatch):
    code = tl.standard_code("wifi-1944-1/2")
    form = la.null_space(code) if name == "dual" else code.systematic().code.H
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", 12 * form.nnz)
    with pytest.raises(ValueError, match=f"the {name}.* needs a sparse matrix and its copies"):
        getattr(code, name)()
