import numpy as np
import pytest
from scipy import special, stats

import teplinalg as tl


def test_bits_are_erased_at_the_stated_rate_and_never_changed():
    x = np.random.default_rng(1).integers(0, 2, (50, 4000), np.int8)
    y = tl.erase(x, 0.42, rng=2)
    assert x.min() == 0
    assert ((y == x) | (y == tl.ERASED)).all()
    assert stats.binomtest(int((y == tl.ERASED).sum()), y.size, 0.42).pvalue > 0.001
    assert np.array_equal(y, tl.erase(x, 0.42, rng=2))
    assert (tl.erase(x, 0.5, rng=2) <= y).all()
    assert np.array_equal(tl.erase(x, 0), x)


@pytest.mark.parametrize("probability", [-0.1, 42, np.nan])
def test_a_probability_out_of_range_is_refused(probability):
    with pytest.raises(ValueError, match="from 0 to 1"):
        tl.erase([0, 1], probability)


@pytest.mark.parametrize(
    "channel",
    [tl.AWGN(1, 0.5), tl.BSC(0.1), tl.BEC(0.3), tl.DMC([[0.7, 0.2, 0.1, 0], [0.1, 0.3, 0.6, 0]])],
    ids=repr,
)
def test_the_llrs_are_calibrated(channel):
    x = np.random.default_rng(1).integers(0, 2, (200, 1000))
    ones = special.expit(-channel.transmit(x, rng=2))
    bins = np.digitize(ones, [0.1, 0.3, 0.45, 0.55, 0.7, 0.9])
    for index in np.unique(bins):
        assert x[bins == index].mean() == pytest.approx(ones[bins == index].mean(), abs=0.015)


def test_awgn_has_the_error_rate_of_its_eb_n0_at_the_true_rate():
    channel = tl.AWGN(4, [[1, 1, 0], [0, 1, 1], [1, 0, 1]])  # of rank two
    wrong = (channel.transmit(np.zeros(10**6), rng=1) < 0).mean()
    assert wrong == pytest.approx(special.ndtr(-((2 / 3 * 10**0.4) ** 0.5)), rel=0.01)


def test_the_information_is_the_capacity_of_symmetric_channels():
    assert [tl.BEC(0.3).information, tl.BSC(0.11).information] == pytest.approx(
        [0.7, 0.5], abs=1e-4
    )
    assert tl.BSC(1).transmit([0, 1]).tolist() == [np.inf, -np.inf]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tl.DMC([[0.5, 0.5]] * 3), "two bits"),
        (lambda: tl.DMC([[0.5, 0.4], [0, 1]]), "sum to 1, got 0.9"),
        (lambda: tl.DMC([[2, -1], [0, 1]]), "from 0 to 1"),
        (lambda: tl.DMC([0.5, 0.5]), "two bits"),
        (lambda: tl.AWGN("1", 0.5), "dB"),
        (lambda: tl.AWGN(np.nan, 0.5), "dB"),
        (lambda: tl.AWGN(1, [[1]]), "rate 0"),
        (lambda: tl.BSC(0.1).transmit([0, -1]), "only 0 and 1"),
    ],
)
def test_bad_channels_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_rows_are_normalised_and_give_the_llrs_and_the_information():
    channel = tl.DMC([[0.998, 0], [0.25, 0.75]])
    assert channel.llrs.tolist() == pytest.approx([np.log(4), -np.inf])
    entropies = stats.entropy([[0.625, 0.375], [0.25, 0.75]], base=2, axis=1)
    assert channel.information == pytest.approx(entropies[0] - entropies[1] / 2)
    assert repr(channel) == "DMC([[1.0, 0.0], [0.25, 0.75]])"


def test_the_llrs_of_awgn_have_twice_their_mean_as_variance():
    channel = tl.AWGN(10, 0.25)
    llrs = channel.transmit(np.zeros(40_000), rng=1)
    assert channel.sigma == pytest.approx(0.2**0.5)
    assert (llrs.mean(), llrs.var()) == pytest.approx((10, 20), rel=0.02)
