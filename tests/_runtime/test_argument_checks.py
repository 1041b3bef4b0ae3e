"""Each check at both sides of each of its bounds, with the whole of its message."""

import math
import sys
from fractions import Fraction

import galois
import numpy as np
import pytest

from teplinalg._runtime.arguments import (
    as_bit,
    as_choice,
    as_integer,
    as_length,
    as_probabilities,
    as_probability,
    as_target,
    as_workers,
    require_binary_field,
    require_no_method,
)

TINY = 1e-9

TAKEN = [
    (as_integer, (0, "x"), 0),
    (as_integer, (10**30, "x"), 10**30),
    (as_integer, (np.uint8(3), "x", 3, 3), 3),
    (as_workers, (1,), 1),
    (as_workers, (np.int64(4096),), 4096),
    *((as_bit, (one, "x"), 1) for one in (1, True, 1.0, np.True_, np.int8(1), np.array(1))),
    (as_bit, (0, "x"), 0),
    (as_probability, (0, "x"), 0.0),
    (as_probability, (1, "x"), 1.0),
    (as_probability, (Fraction(1, 4), "x"), 0.25),
    (as_target, (TINY,), TINY),
    (as_target, (np.float64(1 - TINY),), 1 - TINY),
    (as_length, (None,), math.inf),
    (as_length, (1,), 1.0),
    (as_length, (np.float32(2.5),), 2.5),
    (as_choice, ("b", "x", ["a", "b"]), "b"),
    (require_no_method, (), None),
    (require_no_method, (None, [], (), 0.4, [0.4, "bp"], "awgn", np.zeros(2)), None),
]

BY_KEYWORD = "the method goes by keyword in this call: write method="

WRONG_TYPES = [
    (as_integer, (True, "x"), "x must be an integer, got True"),
    (as_integer, (1.0, "x"), "x must be an integer, got 1.0"),
    (as_integer, ("1", "x"), "x must be an integer, got '1'"),
    (as_workers, (-1.0,), "workers must be an integer, got -1.0"),
    (as_probability, ("1", "x"), "x must be a number from 0 to 1, got '1'"),
    (as_target, (None,), "target must be a number from 0 to 1, got None"),
    (as_probabilities, (["1"], "x"), "x must be numbers from 0 to 1, got ['1']"),
    (as_probabilities, (1j, "x"), "x must be numbers from 0 to 1, got 1j"),
    (as_length, (True,), "n must be a number, got True"),
    (as_length, ("9",), "n must be a number, got '9'"),
    *((require_no_method, (1, m), f"{BY_KEYWORD}'{m}'") for m in ("bp", "tep", "ml", "tree-ep")),
    (require_no_method, (["bp"],), BY_KEYWORD + "['bp']"),
    (require_no_method, (("ml", 1),), BY_KEYWORD + "('ml', 1)"),
]

WRONG_VALUES = [
    (as_integer, (-1, "x"), "x must be at least 0, got -1"),
    (as_integer, (1000, "x", 1001), "x must be at least 1,001, got 1,000"),
    (as_integer, (1, "x", 0, 0), "x must be at most 0, got 1"),
    (as_workers, (0,), "workers must be at least 1, got 0"),
    (as_workers, (-2,), "workers must be at least 1, got -2"),
    (as_workers, (4097,), "workers must be at most 4,096, got 4,097"),
    *(
        (as_bit, (value, "x"), f"x must be 0 or 1, got {value!r}")
        for value in (2, -1, 0.5, "1", 1 + 0j, np.array([1]))
    ),
    (as_bit, (np.int8(2), "x"), "x must be 0 or 1, got 2"),
    *(
        (check, (wrap(value), "x"), f"x must be from 0 to 1, got {value}")
        for check, wrap in [(as_probability, float), (as_probabilities, lambda p: [[0, p], [1, 7]])]
        for value in (-TINY, 1 + TINY, math.nan)
    ),
    (as_target, (0,), "target must lie strictly between 0 and 1, got 0"),
    (as_target, (1, "x"), "x must lie strictly between 0 and 1, got 1"),
    (as_length, (0.99,), "n must be at least 1, got 0.99"),
    (as_length, (math.nan,), "n must be at least 1, got nan"),
    (as_choice, ("c", "x", ["a", "b"]), "x must be one of 'a', 'b', got 'c'"),
    (as_choice, (["a"], "x", {"a"}), "x must be one of 'a', got ['a']"),
]


@pytest.mark.parametrize(("check", "arguments", "expected"), TAKEN)
def test_a_good_value_comes_back_as_a_plain_one(check, arguments, expected):
    result = check(*arguments)
    assert (result, type(result)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("error", "check", "arguments", "message"),
    [(TypeError, *case) for case in WRONG_TYPES] + [(ValueError, *case) for case in WRONG_VALUES],
)
def test_a_bad_value_is_named_beside_what_was_expected(error, check, arguments, message):
    with pytest.raises(error) as caught:
        check(*arguments)
    assert str(caught.value) == message


@pytest.mark.parametrize("kind", [bool, np.int8, np.uint8, np.float32])
def test_probabilities_keep_their_shape_and_become_doubles(kind):
    array = as_probabilities(np.array([[0], [1]], kind), "x")
    assert (array.tolist(), array.dtype) == ([[0], [1]], np.float64)


@pytest.mark.parametrize(("cores", "workers"), [(7, 7), (None, 1)])
def test_minus_one_stands_for_all_cores(monkeypatch, cores, workers):
    monkeypatch.setattr("os.cpu_count", lambda: cores)
    assert as_workers(-1) == as_workers(np.int8(-1)) == workers


def test_only_the_binary_field_is_taken_at_any_depth():
    binary, ternary = galois.GF2(1), galois.GF(3, compile="python-calculate")(1)
    require_binary_field([binary, (1, [binary]), np.ones(2), "10"], "x")
    assert as_bit(binary, "x") == 1
    cases = [(require_binary_field, value) for value in (ternary, [0, ternary], ([ternary],))]
    for check, value in [*cases, (as_bit, ternary)]:
        with pytest.raises(TypeError) as caught:
            check(value, "x")
        assert str(caught.value) == "x must be over GF(2), got a galois array over GF(3)"


def test_that_check_does_not_import_galois(monkeypatch):
    monkeypatch.delitem(sys.modules, "galois")
    require_binary_field([[1]], "x")
    assert "galois" not in sys.modules
