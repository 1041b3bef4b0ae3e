import itertools

import numpy as np
import pytest
from scipy import stats

import teplinalg as tl
from teplinalg.codes import bursts


@pytest.mark.parametrize("states", [(0, 1), (0.1, 0.7)])
def test_each_pattern_has_the_probability_that_the_markov_chain_gives_it(states):
    a, b, patterns = 0.15, 0.4, np.array(list(itertools.product([0, 1], repeat=4)))
    chances = np.tile([b, a], (16, 1)) / (a + b)
    for column in patterns.T:
        chances *= np.where(column[:, None], states, 1 - np.array(states))
        chances = chances @ [[1 - a, a], [b, 1 - b]]
    expected = chances.sum(axis=1)
    channel = tl.GilbertElliott.from_transitions(a, b, *states)
    assert (channel.to_bad, channel.to_good, channel.burst_length) == pytest.approx((a, b, 2.5))
    assert channel.erasure_probability == pytest.approx(expected @ patterns.mean(axis=1))
    erased = channel.erase(np.ones((50_000, 4)), rng=1) == tl.ERASED
    seen = np.bincount(erased @ [8, 4, 2, 1], minlength=16)
    assert stats.chisquare(seen, 50_000 * expected).pvalue > 0.001


def test_bursts_run_over_the_sent_bits_only():
    code = tl.Code(tl.hamming_code(4), punctured=[1, 6], shortened=[2, 3, 14])
    sent, channel = np.setdiff1d(range(15), [1, 6, 2, 3, 14]), tl.GilbertElliott(0.4, 3)
    x = code.random_codewords(200, rng=1)
    y = channel.erase(x, rng=2, code=code)
    assert (y[:, [1, 6]] == tl.ERASED).all()
    assert not y[:, [2, 3, 14]].any()
    assert np.array_equal(y[:, sent], channel.erase(x[:, sent], rng=2))
    assert np.array_equal(channel.erase(x[0], rng=2, code=code), y[0])
    assert ((y == x) | (y == tl.ERASED)).all()


def test_the_most_erasures_leave_one_bit_between_bursts():
    assert tl.GilbertElliott(0.1 + 0.6 * 3 / 4, 3, 0.1, 0.7).to_bad == pytest.approx(1)
    assert tl.GilbertElliott(0.75, 3).to_bad == 1
    assert tl.GilbertElliott(0.1, 3, 0.1, 0.7).to_bad == 0


def test_the_repr_is_the_call_and_the_former_path_works():
    assert repr(bursts.GilbertElliott(0.2, 3)) == "GilbertElliott(0.2, burst_length=3)"
    assert repr(tl.GilbertElliott(0.2, 3, 0.1)).endswith("burst_length=3, good=0.1, bad=1)")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tl.GilbertElliott(0.2, 0.5), "burst_length must be"),
        (lambda: tl.GilbertElliott(0.2, "3"), "burst_length must be"),
        (lambda: tl.GilbertElliott(0.2, 3, 0.2, 0.2), "must erase more"),
        (lambda: tl.GilbertElliott(0.56, 3, 0.1, 0.7), "from 0.1 to 0.55, got 0.56"),
        (lambda: tl.GilbertElliott(0.09, 3, 0.1, 0.7), "from 0.1 to 0.55, got 0.09"),
        (lambda: tl.GilbertElliott.from_transitions(0.1, 0), "never end"),
    ],
)
def test_an_impossible_channel_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
