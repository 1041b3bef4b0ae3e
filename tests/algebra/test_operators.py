import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.algebra.operators import operator_for
from teplinalg.strategies import parity_matrices, words


@given(parity_matrices(), st.data())
def test_an_operator_is_a_column_operation_and_a_change_of_variables(H, data):
    m, n = H.shape
    variables = data.draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=4, unique=True))
    parity, syndrome, z = data.draw(st.integers(0, 1)), data.draw(words(m)), data.draw(words(n))
    step = operator_for(variables, parity)
    expected = H.copy()
    expected[:, variables] ^= H[:, variables[:1]]
    assert np.array_equal(step.apply(H).toarray(), expected)
    assert np.array_equal(H @ step.matrix(n).toarray() % 2, expected)

    x = z.copy()
    x[variables[0]] = (z[variables[1:]].sum() + parity) % 2
    assert np.array_equal(
        (H @ x + syndrome) % 2, (expected @ z + step.apply_syndrome(H, syndrome)) % 2
    )


def test_operators_print_as_in_the_paper():
    steps = tl.Zero(3), tl.Zero(12), tl.Merge(2, 5), tl.Substitute(0, [4, 2], 1)
    assert [str(step) for step in steps] == ["A_3", "A_{12}", "B_{2,5}", "C_{0,2,4}"]
    assert tl.Merge(2, 5)._repr_latex_() == r"$\mathbf{B}_{2,5}$"
    assert [steps[0].relation, steps[3].relation] == ["x3 = 0", "x0 = x2 + x4 + 1"]


def test_operators_are_values():
    assert {tl.Merge(np.int32(2), 5, True), tl.Merge(2, 5, 1)} == {tl.Merge(o=2, r=5, parity=1)}
    assert tl.Zero(3) != tl.Zero(3, 1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        tl.Zero(3).s = 4


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: tl.Zero(-1), ValueError, "at least 0"),
        (lambda: tl.Zero(1.5), TypeError, "integer"),
        (lambda: tl.Zero(1, 2), ValueError, "0 or 1"),
        (lambda: tl.Merge(2, 2), ValueError, "different"),
        (lambda: tl.Substitute(1, [2]), ValueError, "two or more"),
        (lambda: tl.Substitute(1, [1, 2]), ValueError, "differ"),
        (lambda: tl.Merge(2, 5).matrix(5), ValueError, "more than 5 columns"),
        (lambda: tl.Zero(2).apply_syndrome([[1, 1]]), ValueError, "more than 2 columns"),
    ],
)
def test_a_malformed_operator_is_refused(build, error, message):
    with pytest.raises(error, match=message):
        build()
