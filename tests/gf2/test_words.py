import galois
import numpy as np
import pytest

import teplinalg as tl
from teplinalg.gf2 import words

H, WORD = tl.hamming_code(3), [1, 0, -1, 1, -1, 1, -1]
GF3 = galois.GF(3)


@pytest.mark.parametrize(
    "text",
    [
        "10?1?1?",
        " 10?1 ?1?\n",
        "1, 0, -1, 1, -1, 1, -1",
        str(np.array(WORD)),
        list("10?1?1?"),
        np.array("10?1?1?"),
    ],
    ids=repr,
)
def test_text_is_a_word(text):
    assert tl.State.start(H, text) == tl.State.start(H, WORD)
    assert tl.decode(H, text).word.tolist() == [1, 0, 1, 1, 0, 1, 0]


@pytest.mark.parametrize("kind", [list, tuple, np.array, "\n".join])
def test_several_texts_are_a_batch(kind):
    assert tl.decode([[1, 1]], kind(["1?", "?0", "??"])).word.tolist() == [[1, 1], [0, 0], [-1, -1]]
    assert tl.decode([[1]], kind(["0", "?"])).word.tolist() == [[0], [0]]


def test_messages_syndromes_and_channels_take_text_too():
    assert H.encode("1011").tolist() == H.encode([1, 0, 1, 1]).tolist()
    assert tl.decode([[1, 1]], "1?", syndrome="1").word.tolist() == [1, 0]
    assert tl.erase("101", 0).tolist() == [1, 0, 1]
    assert tl.BEC(0).transmit("01").tolist() == [np.inf, -np.inf]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("10x1?1?", "got 'x' as symbol 3"),
        ("10-11?1", "got '-' as symbol 3"),
        ("10?", r"shape \(7,\)"),
        ("", r"shape \(7,\)"),
        (["10?1?1?", "10"], "different lengths"),
    ],
)
def test_bad_text_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        tl.decode(H, text)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: tl.Code(GF3([[1, 1, 0]])),
        lambda: tl.Code([GF3([1, 1, 0])]),
        lambda: tl.Code([[GF3(1), GF3(1)]]),
        lambda: tl.Code(galois.GF(4)([[1, 1]])),
        lambda: GF3([[1, 1]]) @ tl.Zero(0),
        lambda: tl.decode([[1, 1]], GF3([1, 1])),
        lambda: tl.decode([[1, 1]], "1?", syndrome=GF3([1])),
        lambda: H.encode(GF3([1, 0, 1, 1])),
        lambda: tl.Zero(0, GF3(1)),
    ],
)
def test_another_field_is_refused(misuse):
    with pytest.raises(
        TypeError, match=r"must be over GF\(2\), got a galois array over GF\((3|2\^2)\)"
    ):
        misuse()


def test_shifts_may_come_from_any_field():
    shifts = [[0, 1], [2, 1]]
    assert (tl.quasi_cyclic_code(GF3(shifts), 3).H != tl.quasi_cyclic_code(shifts, 3).H).nnz == 0


@pytest.mark.parametrize(
    "given", ["1?0", [0, 1, 0], np.array([False, True, False]), np.array([0.0, 1, 0])]
)
def test_a_mask_is_a_new_array_of_flags(given):
    mask = words.as_erasure_mask(given, 3)
    assert (mask.dtype, mask.tolist(), mask is given) == (np.bool_, [False, True, False], False)


def test_numbers_and_words_come_through_as_they_are():
    assert words.as_numbers(np.array([1, 2**70], object), "x").tolist() == [1, 2.0**70]
    assert words.as_numbers(np.ma.array([1, 2]), "x").tolist() == [1, 2]
    assert (
        words.as_one_syndrome(None, 2).tolist() == words.as_one_syndrome("00", 2).tolist() == [0, 0]
    )
    assert words.as_received([], 0).shape == (0,)
    assert words.as_received(["1", "-1"], None).tolist() == [1, -1]
    assert words.format_word(words.parse_word("1, -1, 0")) == "1?0"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: words.as_erasure_mask(np.ones(2, bool), 3), r"got shape \(2,\)"),
        (lambda: words.as_erasure_mask([0, 2, 1], 3), "got other values"),
        (lambda: words.as_erasure_mask(np.array([0, -1, 1]), 3), "got other values"),
        (lambda: words.as_numbers(np.ma.array([1, 2], mask=[0, 1]), "x"), "masked entries"),
        (lambda: words.as_numbers([1, None], "x"), "entries of type object"),
        (lambda: words.as_one_word([[0, 1]], 2), "one received word"),
        (lambda: words.as_one_syndrome([[0, 1]], 2), "one syndrome"),
        (lambda: words.as_bits([0, -1], "x", 2), "only 0 and 1, got -1 at position 1$"),
        (lambda: words.as_bits([0, 0.5], "x", 2), "got 0.5 at position 1"),
        (lambda: words.as_received([[0, 0], [2, 0]], 2), r"\(-1\), got 2 at position 0 of frame 1"),
        (lambda: words.as_received([[[0]]], None), r"shape \(n,\)"),
    ],
)
def test_what_is_no_word_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
