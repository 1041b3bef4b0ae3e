"""The generated functions against the expressions, and what a user's trends must satisfy."""

from dataclasses import replace

import numpy as np
import pytest
import sympy

from teplinalg.analysis import symbolic
from teplinalg.analysis.symbolic import codegen
from teplinalg.analysis.symbolic import symbols as s
from teplinalg.analysis.symbolic.validation import as_trends

TRENDS = symbolic.derived_trends()
PEEL, MERGE, SHARED = TRENDS.scenarios
K = np.arange(7 + codegen.PADDING)
LEFT, RIGHT = np.zeros((2, len(K)))
LEFT[1:4], RIGHT[1:5] = (0.1, 0.15, 0.25), (0.08, 0.02, 0.1, 0.3)
SCALARS = {s.e: 0.5, s.l_avg: 2.3, s.l_sq: 5.9, s.r_avg: 3.24, s.r_sq: 11.72, s.E: 100}
SHARING = 1.3**2 * 2.24 / 50
NUMBERS = {s.l[k]: LEFT[k] for k in K} | {s.r[k]: RIGHT[k] for k in K} | SCALARS


def value(expression, p_C=0.0, p_B=SHARING):
    return float(expression.xreplace(NUMBERS | {s.p_B: p_B, s.p_C: p_C}))


@pytest.mark.parametrize(
    ("mode", "finite", "p_C"), [("uniform", True, 8 / 9), ("peel", False, 1), ("merge", True, 0)]
)
def test_the_generated_function_has_the_values_of_the_expressions(mode, finite, p_C):
    function, p_B = codegen.right_hand_side(TRENDS, mode, finite), SHARING * finite
    left, right, *scalars = function(LEFT, RIGHT, K, K[1:7], K[1:5], *SCALARS.values())
    assert left == pytest.approx([value(TRENDS.left(i), p_C, p_B) for i in range(1, 7)])
    assert right == pytest.approx([value(TRENDS.right(j), p_C, p_B) for j in range(1, 5)])
    peeled = (0.02 - 0.08) * 1.3 / 0.5 - 1
    assert scalars == pytest.approx([left.sum(), left @ K[1:7], p_B, peeled])
    moments = [value(TRENDS.right_moment(power), p_C, p_B) for power in (0, 1)]
    assert moments == pytest.approx([right.sum(), right @ K[1:5]])


def test_balanced_peeling_leaves_no_check_of_degree_one():
    p_C = value(codegen.mode_probability(TRENDS, "balanced"))
    assert 0 < p_C < 1
    assert value(TRENDS.right(1).subs(s.r[1], 0), p_C) == pytest.approx(0, abs=1e-12)


def test_a_long_convolution_equals_the_plain_one():
    first, second = np.random.default_rng(1).random((2, 500))
    assert codegen._convolve(first, second)[:999] == pytest.approx(np.convolve(first, second))


def test_a_sum_that_is_no_convolution_is_refused():
    with pytest.raises(ValueError, match="expected a convolution"):
        codegen._as_convolution(s.l[s.k] * s.l[2 * s.i - s.k], (s.k, 1, 2 * s.i))


def test_a_degree_needs_two_random_ones_at_most():
    three = replace(SHARED, variables=(symbolic.Change(s.a + s.b + s.d, 0),))
    with pytest.raises(ValueError, match="one or two random ones"):
        symbolic.Trends((three,)).left()


def test_sums_over_all_degrees_are_moments():
    assert s.total((2 * s.k**2 + 3) * s.r[s.k] / s.e, s.k) == 2 * s.r_sq + 3
    for term in s.k**3 * s.l[s.k], s.l[s.k] / s.k, s.l[s.k] ** 2:
        with pytest.raises(ValueError, match="degree two at most"):
            s.total(term, s.k)
    spelled = s.spelled_out(s.l_sq + s.r_avg + s.l[4] + s.r[4], 3, 4)
    assert value(spelled) == pytest.approx(5.9 + 3.24 + 0.3)
    assert s.spelled_out(s.l[4] + s.l[s.i] + s.lam[9], 3, 4) == s.l[s.i] + s.lam[9]


def test_the_channel_keeps_each_other_edge_of_a_check_with_the_chance_epsilon():
    left, right = symbolic.initial_conditions()
    assert left == s.epsilon * s.lam[s.i]
    term = right.function.subs({s.m: 6, s.j: 3, s.epsilon: 0.4}) / s.rho[6]
    assert float(term) == pytest.approx(0.4 * 10 * 0.4**2 * 0.6**3)
    assert right.limits == ((s.m, s.j, sympy.oo),)


def test_the_printed_formulas_are_off_by_their_known_slips():
    formulas, p = symbolic.compare_with_paper(), {d: s.l[d] / s.e for d in (1, 3)}
    assert formulas["merge, left degree 1"].difference == 2 * p[1] ** 2
    assert formulas["merge, left degree 2"].difference == 2 * p[1] * p[3]
    initial = formulas["a term of the initial r[j]"]
    assert initial.printed.subs(s.rho[s.j], s.rho[s.m]) == initial.derived


def test_sound_trends_are_taken_as_they_are():
    assert as_trends(None) == TRENDS
    assert as_trends(symbolic.Trends([PEEL])) == symbolic.Trends((PEEL,))
    one = sympy.sin(s.e) ** 2 + sympy.cos(s.e) ** 2
    disguised = replace(PEEL, checks=(symbolic.Change(1, 0, one), PEEL.checks[1]))
    assert repr(as_trends(symbolic.Trends([disguised]))) == "Trends(peel)"


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([], "must have a scenario"),
        ([replace(PEEL, probability=s.i)], "free symbol i;"),
        ([replace(PEEL, probability=sympy.Function("f")(s.e))], "free symbol f;"),
        ([replace(PEEL, checks=(symbolic.Change(1, 0, s.epsilon),))], "free symbol epsilon;"),
        ([replace(PEEL, variables=(symbolic.Change(1, 0, s.i),))], "free symbol i;"),
        ([PEEL, replace(MERGE, checks=())], r"conserve edges.* but is -2 in 'merge'$"),
    ],
)
def test_unsound_trends_are_refused(scenarios, message):
    with pytest.raises(ValueError, match=message):
        as_trends(symbolic.Trends(scenarios))


def test_other_misuse_is_named():
    with pytest.raises(TypeError, match="must be Trends"):
        as_trends([PEEL])
    with pytest.raises(ValueError, match="'peel', 'merge', 'shared'"):
        TRENDS.left(scenario="split")


def test_the_chances_of_the_scenarios_and_the_weights_of_their_laws_sum_to_one():
    assert sympy.expand(sum(scenario.probability for scenario in TRENDS.scenarios)) == 1
    for scenario in TRENDS.scenarios:
        assert sympy.cancel(sum(weight for weight, _ in scenario.laws)) == 1
