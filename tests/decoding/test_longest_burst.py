import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.strategies import parity_matrices


def by_brute_force(code, method):
    sent = np.setdiff1d(range(code.n), [*code.punctured, *code.shortened])
    for length in range(1, len(sent) + 1):
        words = code.random_codewords(len(sent) - length + 1, rng=length)
        words[:, code.punctured] = -1
        for start, word in enumerate(words):
            word[sent[start : start + length]] = -1
        if not tl.decode(code, words, method).success.all():
            return length - 1
    return len(sent)


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
@given(H=parity_matrices(), data=st.data())
def test_it_matches_brute_force(method, H, data):
    kinds = np.array(
        data.draw(st.lists(st.integers(0, 7), min_size=H.shape[1], max_size=H.shape[1]))
    )
    kinds[0] = 0
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*even recover the punctured")
        code = tl.Code(H, kinds == 6, kinds == 7)
        assert tl.longest_burst(code, method) == by_brute_force(code, method)


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
@pytest.mark.parametrize("name", ["nr-bg2-z6", "ccsds-tc-256", "wimax-576-1/2"])
def test_on_standard_codes_too(name, method):
    code = tl.standard_code(name)
    assert tl.longest_burst(code, method) == by_brute_force(code, method)


def test_punctured_bits_that_are_never_recovered_give_a_warning():
    code = tl.Code([[1, 1, 0, 1], [1, 1, 1, 0], [0, 1, 1, 1], [1, 0, 1, 1]], punctured=[0, 1, 2])
    with pytest.warns(UserWarning, match="bp does not even recover the punctured"):
        assert tl.longest_burst(code, "bp") == 0
