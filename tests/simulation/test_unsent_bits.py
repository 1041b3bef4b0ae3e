import itertools
import pickle

import numpy as np
import pytest

import teplinalg as tl

H = tl.Ensemble.regular(3, 6).sample(16, rng=4).H
BARE = tl.Code(H)
CODE = tl.Code(H, punctured=[3, 9], shortened=[0, 15])
SENT = np.setdiff1d(range(16), [0, 3, 9, 15])
PATTERNS = np.array(list(itertools.product([0, 1], repeat=12)))


def lost_by_hand(method):
    """For each pattern on the sent bits, whether the bare matrix loses the word."""
    words = CODE.random_codewords(len(PATTERNS), rng=1)
    words[:, [3, 9]] = -1
    words[:, SENT] = np.where(PATTERNS, -1, words[:, SENT])
    return ~tl.decode(H, words, method).success


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
def test_a_punctured_code_simulates_like_its_matrix_erased_by_hand(method):
    exact = lost_by_hand(method) @ np.where(PATTERNS, 0.2, 0.8).prod(axis=1)

    def own(code, word):
        return tl.decode(BARE, word, method)

    (rate,), (slow,) = (tl.simulate(CODE, 0.2, m, f, 1) for m, f in [(method, 10**5), (own, 3000)])
    curve = tl.waterfall(CODE, method=method, trials=30_000, rng=1)
    assert [rate.word_error_rate, curve.word_error_rate(0.2)] == pytest.approx([exact] * 2, 0.04)
    assert slow.word_error_rate == pytest.approx(exact, 0.2)


@pytest.mark.parametrize("states", [(0, 1), (0.05, 0.7)])
def test_bursts_give_the_rate_of_their_markov_chain(states):
    channel = tl.GilbertElliott(0.2, 3, *states)
    a, b = channel.to_bad, channel.to_good
    chances = np.tile([b, a], (len(PATTERNS), 1)) / (a + b)
    for column in PATTERNS.T:
        chances *= np.where(column[:, None], states, 1 - np.array(states))
        chances = chances @ [[1 - a, a], [b, 1 - b]]
    (rate,) = tl.simulate(CODE, channel, "tep", 10**5, 1)
    assert chances.sum(axis=1) @ PATTERNS.mean(axis=1) == pytest.approx(0.2)
    assert rate.word_error_rate == pytest.approx(lost_by_hand("tep") @ chances.sum(axis=1), 0.03)


def test_noise_is_scaled_by_the_rate_as_sent():
    code, frames = tl.standard_code("nr-bg2-z4", rows=12), 4000
    words, rng = code.random_codewords(frames, rng=1), np.random.default_rng(2)
    variance = 1 / (2 * (40 / 80) * 10**0.15)
    llrs = 2 * (1 - 2 * words + rng.normal(0, variance**0.5, words.shape)) / variance
    llrs[:, :8] = 0
    by_hand = (tl.decode_soft(code.H, llrs, "bp", max_iter=15).word != words).any(axis=1).mean()
    (rate,) = tl.simulate(code, 1.5, "bp", frames, 3, channel="awgn", max_iter=15)
    assert rate.word_error_rate == pytest.approx(by_hand, rel=0.12)


def test_unsent_bits_and_bursts_make_another_task(tmp_path):
    tasks = [(tl.Code(H, p, s), 0.2) for p, s in [((), ()), ([1], ()), ([2], ()), ((), [1])]]
    tasks += [(H, tl.GilbertElliott(0.2, length)) for length in (2, 3)]
    for index, task in enumerate(tasks):
        path = tmp_path / f"{index}.csv"
        assert tl.simulate(*task, frames=50, rng=1, path=path) == tl.read_results(path)
        with pytest.raises(ValueError, match="task"):
            tl.simulate(*tasks[index - 1], frames=50, path=path)


def test_the_punctured_bits_survive_a_results_file_and_pickles_of_any_age(tmp_path):
    for code, count in (CODE, 2), (tl.Code(H, shortened=[1]), 0):
        (rate,) = tl.simulate(code, 0.2, frames=50, rng=1, path=tmp_path / str(count))
        older = object.__new__(type(rate.setting))
        vars(older).update(vars(rate.setting))
        del vars(older)["punctured"]
        (read,) = tl.read_results(tmp_path / str(count))
        for setting in (
            rate.setting,
            read.setting,
            *pickle.loads(pickle.dumps([rate.setting, older])),
        ):
            assert (setting.punctured, setting.erases_independently) == (count, not count)
        assert read.bit_interval == rate.bit_interval


def test_in_bursts_the_unsent_bits_arrive_as_on_any_channel():
    words = []

    def own(code, word):
        words.append(word)
        return word

    (rate,) = tl.simulate(CODE, tl.GilbertElliott(0.4, 3, 0.1, 0.9), own, 50, 1)
    assert (np.array(words)[:, [0, 3, 9, 15]] == [0, -1, -1, 0]).all()
    assert rate.setting.source == (
        "matrix 8 x 16 with 2 punctured and 2 shortened in bursts of 3 that erase from 0.1 to 0.9"
    )
