import numpy as np
import pytest
from scipy import stats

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
