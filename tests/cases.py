"""Hypothesis strategies for decoding problems."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def parity_matrices(draw, max_checks=10, max_variables=12):
    n = draw(st.integers(1, max_variables))
    variables = st.integers(0, n - 1)
    short = st.sets(variables, min_size=min(2, n), max_size=4)
    rows = draw(st.lists(short | short | st.sets(variables), max_size=max_checks))
    H = np.zeros((len(rows), n), np.uint8)
    for check, row in enumerate(rows):
        H[check, list(row)] = 1
    return H


def bits(length, ones=1):
    return st.lists(st.sampled_from([0] + [1] * ones), min_size=length, max_size=length).map(
        lambda values: np.array(values, np.int8)
    )


@st.composite
def problems(draw, max_checks=10, max_variables=12):
    """H, the word sent, the word received, and the syndrome."""
    H = draw(parity_matrices(max_checks, max_variables))
    x = draw(bits(H.shape[1]))
    return H, x, np.where(draw(bits(len(x), ones=4)), -1, x), H.astype(int) @ x % 2
