import pickle

import numpy as np
import pytest
from oracles import dense, rank

import teplinalg as tl
from teplinalg.codes.code import Details, details_of, with_details
from teplinalg.codes.puncturing import unsent_bits

H = tl.Ensemble.regular(3, 6).sample(16, rng=4).H
CODE = tl.Code(H, punctured=[3, 9], shortened=[0, 15])


def test_shortened_bits_are_zero_and_the_rate_is_that_as_sent():
    words = CODE.random_codewords(200, rng=1)
    assert not words[:, [0, 15]].any()
    assert not (words @ dense(H).T % 2).any()
    assert CODE.k == rank(words) == 14 - rank(dense(H)[:, 1:15])
    assert (CODE.transmitted, CODE.rate, CODE.rank) == (12, CODE.k / 12, rank(H))
    assert np.array_equal(CODE.encode(words[:, CODE.message_positions]), words)


@pytest.mark.parametrize(
    "columns",
    [[9, 3], (3, 9), {3, 9}, range(3, 10, 6), iter([3.0, 9.0]), np.isin(range(16), [3, 9])],
)
def test_ways_to_name_columns(columns):
    punctured = tl.Code(H, columns).punctured
    assert (punctured.tolist(), punctured.flags.writeable) == ([3, 9], False)


def test_a_code_keeps_its_unsent_bits_and_gains_more():
    for more in {"punctured": (1,)}, {"shortened": (1,)}, {"shortened": np.array([1, 2])}:
        code = tl.Code(CODE, **more)
        assert set(code.punctured) == {3, 9, *more.get("punctured", [])}
        assert set(code.shortened) == {0, 15, *more.get("shortened", [])}
    assert repr(CODE) == "Code(n=16, m=8, ones=48, punctured=2, shortened=2)"
    assert (unsent_bits(2, 5), unsent_bits(0, 1)) == ("2 punctured and 5 shortened", "1 shortened")


def test_pickles_keep_the_details_and_older_ones_name_them():
    code = pickle.loads(pickle.dumps(with_details(H, Details([3], [0], 4, True))))
    assert [np.ravel(detail).tolist() for detail in details_of(code)] == [[3], [0], [4], [True]]
    (older := tl.Code(H)).__setstate__({"_lifting": 4, "_parity_last": True})
    assert details_of(older)[2:] == (4, True)


@pytest.mark.parametrize(
    ("send", "punctured", "shortened"),
    [
        (lambda x, **code: tl.erase(x, 0.5, 1, **code), tl.ERASED, 0),
        (lambda x, **code: tl.BSC(0.2).transmit(x, 1, **code), 0, np.inf),
        (lambda x, **code: tl.AWGN(1, 0.5).transmit(x, 1, **code), 0, np.inf),
    ],
)
def test_every_channel_marks_the_unsent_bits_and_no_others(send, punctured, shortened):
    words = CODE.random_codewords(20, rng=1)
    expected = send(words)
    expected[:, [3, 9]], expected[:, [0, 15]] = punctured, shortened
    assert np.array_equal(send(words, code=CODE), expected)
    with pytest.raises(ValueError, match="16"):
        send(words[:, 1:], code=CODE)


def test_awgn_remembers_a_code_only_for_its_unsent_bits():
    assert tl.AWGN(1, CODE).transmit([0] * 16, 1)[[3, 0]].tolist() == [0, np.inf]
    assert tl.AWGN(1, tl.Code(H)).transmit([0] * 5, 1).shape == (5,)


def test_an_ensemble_of_the_degrees_warns_that_it_sends_every_bit():
    with pytest.warns(UserWarning, match="2 punctured and 2 shortened bits, but an ensemble"):
        tl.Ensemble.from_matrix(CODE)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([16],), "from 0 to 15"),
        (([-1],), "from 0 to 15"),
        (([1.5],), "from 0 to 15, got 1.5"),
        ((range(100),), "from 0 to 15, got 99"),
        (([[1, 2]],), "list of column indices"),
        (([True, False],), "each of 16 bits, got 2"),
        (([1], [1]), "both"),
        (([0, 2, 2],), "column 2 more than once$"),
        (([0] * 15 + [1],), "bool"),
        ((range(16),), "nothing would be sent"),
        ((range(6), range(6, 16)), "nothing would be sent"),
    ],
)
def test_bad_columns(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.Code(H, *arguments)
