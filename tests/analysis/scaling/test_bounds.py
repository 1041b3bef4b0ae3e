import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import special, stats

import teplinalg as tl
from teplinalg.analysis.scaling.finite_length_bounds import first_length

BOUNDS = {"dt": tl.dt_bound, "converse": tl.converse_bound}


def exact_log(bound, n, k, erased, of):
    """In whole numbers, at the erasure probability erased / of."""
    total, ways = 0, 1
    for t in range(n + 1):
        scaled = (
            2 ** (n + 1 - max(n - t - k + 1, 0))
            if bound == "dt"
            else max(2 ** (n + 1) - 2 ** (2 * n + 1 - t - k), 0)
        )
        total = total * (of - erased) + ways * scaled  # Horner's rule
        ways = ways * (n - t) * erased // (t + 1)
    return math.log(total) - (n + 1) * math.log(2) - n * math.log(of) if total else -math.inf


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize(
    ("n", "k", "erased"),
    [
        (1, 1, 50),
        (7, 0, 30),
        (7, 4, 0),
        (7, 4, 100),
        (1024, 512, 45),
        (3000, 300, 2),
        (3000, 2900, 60),
    ],
)
def test_the_bounds_equal_exact_sums_even_past_underflow(bound, n, k, erased):
    expected = exact_log(bound, n, k, erased, 100)
    assert BOUNDS[bound](n, k, erased / 100, log=True) == pytest.approx(
        expected, rel=1e-9, abs=1e-9
    )


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize(
    ("rate", "epsilon", "target"),
    [
        ("1/2", 0.42, 1e-3),
        ("13/40", 0.5, 1e-3),
        ("9/10", 0.02, 1e-4),
        ("1/20", 0.8, 0.01),
        ("1/2", 0.45, 0.3),
    ],
)
def test_the_shortest_length_is_the_first_that_meets_the_target(bound, rate, epsilon, target):
    rate = Fraction(rate)
    first = next(
        n for n in range(1, 9999) if BOUNDS[bound](n, math.ceil(rate * n), epsilon) <= target
    )
    assert tl.shortest_length(rate, epsilon, target, bound) == first


def test_the_largest_epsilon_meets_the_target():
    dt, converse = (tl.largest_epsilon(10**6, 500_000, 1e-200, bound) for bound in BOUNDS)
    assert 0.48 < dt < converse < 0.5
    assert tl.dt_bound(10**6, 500_000, dt) == pytest.approx(1e-200, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tl.dt_bound(10, 11, 0.3), "at most 10"),
        (lambda: tl.shortest_length(0.5, 0.5, 0.01), "capacity"),
        (lambda: tl.shortest_length(0.5, 0.499999, 0.01), "no length up to"),
        (lambda: tl.shortest_length(0.5, 0.4, 0), "strictly between"),
        (lambda: tl.largest_epsilon(10, 9, 0.01), "without erasures"),
    ],
)
def test_questions_without_an_answer_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("k", "epsilon"), [(10_000, 0.1), (10_000, 0.4), (19_000, 0.6)])
def test_the_window_of_a_long_code_holds_all_terms_that_matter(k, epsilon):
    t = np.arange(20_001)
    chances, spare = stats.binom.logpmf(t, 20_000, epsilon), 20_000 - k - t
    dt = special.logsumexp(chances - math.log(2) * np.maximum(spare + 1, 0))
    converse = special.logsumexp(chances, b=1 - 2.0 ** np.minimum(spare, 0))
    found = [bound(20_000, k, epsilon, log=True) for bound in BOUNDS.values()]
    assert found == pytest.approx([dt, converse], rel=1e-9, abs=1e-9)


def test_a_code_of_one_word_survives_any_channel():
    assert tl.largest_epsilon(10, 0, 0.01, "converse") == 1


@pytest.mark.parametrize("shortest", [1, 8])
def test_the_search_finds_every_first_length(shortest):
    for first in range(1, 51):
        assert first_length(first.__le__, 50, shortest) == max(first, shortest)
    with pytest.raises(ValueError, match="no length up to 50"):
        first_length((51).__le__, 50, shortest)
