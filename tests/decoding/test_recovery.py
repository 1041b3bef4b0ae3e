import numpy as np
import pytest
import sympy
from cases import problems
from hypothesis import given
from oracles import dense, ml_by_galois, recovered_by_sets, solutions

import teplinalg as tl
from teplinalg.decoding import recovery

METHODS = pytest.mark.parametrize("method", ["bp", "tep", "ml"])


@METHODS
@given(problem=problems(8, 8))
def test_the_matrix_decodes_every_codeword(method, problem):
    H, _, y, syndrome = problem
    found = tl.recovery(H, y == tl.ERASED, method)
    if method == "ml":
        assert np.array_equal(found.recovered, ml_by_galois(H, y, syndrome) >= 0)
    else:
        assert np.array_equal(found.recovered, recovered_by_sets(H, y, 1 + (method == "tep")))
    D, codewords = dense(found.matrix), solutions(H, [-1] * len(y), 0)
    assert np.array_equal(codewords @ D.T % 2, codewords * found.recovered)
    assert not D[:, y < 0].any()
    assert not D[~found.recovered].any()


@METHODS
def test_it_agrees_with_the_compiled_decoder_on_a_real_code(method):
    code = tl.Ensemble.regular(3, 6).sample(1000, rng=1)
    erased = np.random.default_rng(2).random(1000) < 0.46
    y = np.where(erased, tl.ERASED, code.random_codewords(20, rng=3))
    found = tl.recovery(code, erased, method)
    decoded = np.where(found.recovered, (found.matrix @ y.T).T % 2, tl.ERASED)
    assert np.array_equal(decoded, tl.decode(code, y, method).word)


@given(problems(8, 8))
def test_the_formulas_are_the_rows_of_the_erased_bits(problem):
    H, _, y, _ = problem
    found, symbols = tl.recovery(H, y < 0), sympy.symbols(f"y:{len(y)}")
    rows = np.flatnonzero(found.recovered & (y < 0))
    expected = [(f"x{row}", np.dot(dense(found.matrix)[row], symbols)) for row in rows]
    assert [(str(formula.lhs), formula.rhs) for formula in found.formulas()] == expected


def test_formulas_print_as_equations():
    formulas = tl.recovery([[1, 1, 1, 0], [0, 0, 0, 1]], "10??").formulas()
    assert str(formulas) == "x2 = y0 + y1\nx3 = 0"
    assert r"x_{2} &= y_{0} + y_{1} \\" in formulas._repr_latex_()


@pytest.mark.parametrize("erased", [[0, 2], [1, -1, 0], [[True] * 3], [0, 1, 2]])
def test_indices_and_words_do_not_pass_for_a_mask(erased):
    with pytest.raises(ValueError, match="True or False for each of 3 bits"):
        tl.recovery([[1, 1, 1]], erased)


@pytest.mark.parametrize("limit", ["MAX_SYMBOL_BITS", "MAX_ONES"])
def test_formulas_past_a_limit_are_refused(limit, monkeypatch):
    monkeypatch.setattr(recovery, limit, 3)
    with pytest.raises(ValueError, match="the limit is"):
        tl.recovery([[1, 1, 1]], "1?0")
