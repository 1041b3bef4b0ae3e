import itertools
import math
import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import sympy
from oracles import dense, girth
from scipy import stats

import teplinalg as tl
from teplinalg.codes.degrees import degree_sequences
from teplinalg.codes.ensemble import as_code_or_ensemble, node_degrees
from teplinalg.codes.origin import origin_of
from teplinalg.codes.polynomials import as_text
from teplinalg.codes.sampling import Sampler

IRREGULAR = tl.Ensemble(lam={2: 1 / 6, 4: 5 / 6}, rho={6: 1})
X = sympy.Symbol("x")


def degrees(code):
    return Counter(code.H.sum(axis=0).tolist()), Counter(code.H.sum(axis=1).tolist())


def test_rates_and_node_fractions():
    assert tl.Ensemble.regular(3, 6).design_rate == pytest.approx(1 / 2)
    assert IRREGULAR.design_rate == pytest.approx(3 / 7)
    assert IRREGULAR.variable_fractions == pytest.approx({2: 2 / 7, 4: 5 / 7})
    assert IRREGULAR.check_fractions == pytest.approx({6: 1})


@pytest.mark.parametrize(
    "lam",
    [
        "x/6 + 5x^3/6",
        "1/6 x + (5/6)*x**3",
        "0.16666667 x+8.3333333e-1x^{3}",
        "x/6\u00a0+ 5x³/6",
        "x/12 + 5 x^3 / 6 + x/12",
        X / 6 + 5 * X**3 / 6,
        sympy.Poly(X * (1 + 5 * X**2) / 6),
        np.polynomial.Polynomial([0, 1 / 6, 0, 5 / 6]),
        np.poly1d([5 / 6, 0, 1 / 6, 0]),
        [0, Fraction(1, 6), 0, Fraction(5, 6)],
    ],
)
def test_polynomials_as_people_write_them(lam):
    ensemble = tl.Ensemble.from_polynomials(lam, "x^5")
    assert ensemble.lam == pytest.approx(IRREGULAR.lam)
    assert ensemble.rho == {6: 1}


@pytest.mark.parametrize("text", ["", "x +", "x - x^2", "x/0", "x^2.5", "len('x')", "x/2 + y/2"])
def test_text_that_is_no_distribution_is_refused(text):
    with pytest.raises(ValueError, match="lam must"):
        tl.Ensemble.from_polynomials(text, "x^5")


def test_from_nodes_and_from_a_matrix():
    assert tl.Ensemble.from_nodes({2: 2 / 7, 4: 5 / 7}, {6: 1}).lam == pytest.approx(IRREGULAR.lam)
    assert tl.Ensemble.from_nodes({2: 20, 4: 50}, {6: 40}).lam == pytest.approx(IRREGULAR.lam)
    ensemble = tl.Ensemble.from_matrix([[1, 1, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0]])
    assert ensemble.lam == pytest.approx({1: 0.5, 2: 0.5})
    assert ensemble.rho == pytest.approx({1: 0.25, 3: 0.75})


def test_an_ensemble_is_a_value():
    IRREGULAR.lam[2] = 1
    assert {pickle.loads(pickle.dumps(IRREGULAR))} == {tl.Ensemble(IRREGULAR.lam, {6: 1.0, 7: 0})}
    assert sum(tl.Ensemble({2: 0.3333, 3: 0.6666}, {6: 1}).lam.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("lam", "error", "message"),
    [
        ({2: 0.5, 3: 0.4}, ValueError, "sum to 1, got 0.9"),
        ({}, ValueError, "sum to 1"),
        ({0: 1}, ValueError, "at least 1"),
        ({2: 1.5, 3: -0.5}, ValueError, "not negative"),
        ({2: np.nan}, ValueError, "finite"),
        ({2: "1"}, TypeError, "a number"),
        ([0, 0, 1], TypeError, "from_polynomials"),
    ],
)
def test_a_wrong_distribution_is_refused(lam, error, message):
    with pytest.raises(error, match=message):
        tl.Ensemble(lam, {6: 1})


@pytest.mark.parametrize("n", [*range(60, 75), 1024])
def test_degree_counts_are_as_near_as_n_allows(n):
    variables, checks = degrees(IRREGULAR.sample(n, rng=n))
    assert set(variables) == {2, 4}
    assert abs(variables[2] - 2 * n / 7) < 1
    roundings = {2 * n // 7, -(-2 * n // 7)}
    nearest = min(abs((4 * n - 2 * twos + 3) % 6 - 3) for twos in roundings)
    assert checks.total() - checks[6] == nearest
    assert set(checks) <= {5, 6, 7}


def test_many_degrees():
    weights = {degree: 1 / (degree - 1) for degree in range(2, 60)}
    total = sum(weights.values())
    ensemble = tl.Ensemble({d: w / total for d, w in weights.items()}, {9: 0.4, 10: 0.6})
    variables, checks = degrees(ensemble.sample(5000, rng=1))
    assert all(abs(variables[d] - 5000 * f) < 1 for d, f in ensemble.variable_fractions.items())
    assert set(checks) == {9, 10}


def test_a_matrix_and_its_ensemble_have_the_same_degrees(published):
    code = tl.Code(tl.read_matrix(published["path"], **published["hints"]))
    variables, checks = degrees(code)
    used = code.n - variables.pop(0, 0)
    assert degrees(tl.Ensemble.from_matrix(code).sample(used, rng=1)) == (variables, checks)


def test_the_only_graph_of_a_tight_ensemble_is_found():
    assert dense(tl.Ensemble.regular(3, 6).sample(6, rng=1).H).all()


def test_4_cycles_come_at_the_known_rate_or_not_at_all():
    ensemble, cycles = tl.Ensemble.regular(3, 6), 0
    for seed in range(40):
        H = ensemble.sample(2000, rng=seed).H
        cycles += ((H @ H.T).data == 2).sum() // 2
    assert 0.001 < stats.poisson.cdf(cycles, 40 * (2 * 5) ** 2 / 4) < 0.999
    for n in 60, 200:
        code = ensemble.sample(n, rng=1, avoid_4_cycles=True)
        assert girth(code.H) >= 6
        assert degrees(code) == ({3: n}, {6: n // 2})


@pytest.mark.parametrize(
    ("n", "avoid", "message"),
    [(4, False, "double edges"), (20, True, "has 4-cycles"), (26, True, "found no graph")],
)
def test_a_length_that_is_too_short_is_refused(n, avoid, message):
    with pytest.raises(ValueError, match=message):
        tl.Ensemble.regular(3, 6).sample(n, rng=1, avoid_4_cycles=avoid)


@pytest.mark.parametrize("n", [7, 50])
def test_a_stack_of_graphs_is_simple_sorted_and_even(n):
    sampler = Sampler(*node_degrees(tl.Ensemble.regular(3, 6), n + n % 2), False)
    stack, total = sampler.draw_stack(2000, np.random.default_rng(1)), 0
    for rows, columns in zip(stack.row_variables, stack.column_checks, strict=True):
        H = np.zeros((sampler.m, sampler.n), int)
        H[np.arange(sampler.m).repeat(6), rows] = 1
        assert (H.nonzero()[1].tolist(), H.T.nonzero()[1].tolist()) == (
            rows.tolist(),
            columns.tolist(),
        )
        total += H
    assert abs(total / 2000 - 6 / sampler.n).max() < 0.04


def test_a_long_polynomial_is_parsed_in_one_pass():
    terms = 20_000
    text = " + ".join(f"x^{power}/{terms}" for power in range(1, terms + 1))
    assert len(tl.Ensemble.from_polynomials(text, "x^5").lam) == terms
    with pytest.raises(ValueError, match=r"must be a sum of terms .{,99}$"):
        tl.Ensemble.from_polynomials("1" * 10**6 + "!", "x^5")


def test_ensembles_differ_by_either_side():
    assert IRREGULAR != tl.Ensemble(IRREGULAR.lam, {7: 1}) != tl.Ensemble({3: 1}, {7: 1}) != (3, 7)
    assert repr(IRREGULAR) == "Ensemble(lam={2: 0.166667, 4: 0.833333}, rho={6: 1})"
    assert tl.Ensemble({3: 1}, {2: 0.25, 6: 0.75}).check_fractions == pytest.approx(
        {2: 0.5, 6: 0.5}
    )
    assert as_text({1: 0.5, 2: 0.25, 4: 0.25}) == "0.5 + 0.25x + 0.25x^3"
    assert (as_text({1: 1}), as_text({6: 1})) == ("1", "x^5")


def test_normalising_twice_changes_nothing():
    for weights in np.random.default_rng(1).random((200, 5)):
        once = tl.Ensemble(dict(enumerate(1.001 * weights / weights.sum(), 1)), {6: 1})
        assert tl.Ensemble(once.lam, once.rho) == once


def test_an_ensemble_remembers_its_matrix_and_its_pickle_forgets():
    ensemble = tl.Ensemble.from_matrix([[1, 1]])
    assert dense(origin_of(ensemble)).tolist() == [[1, 1]]
    assert origin_of(pickle.loads(pickle.dumps(ensemble))) is None


def test_a_matrix_stands_for_its_code_but_a_list_could_be_degrees():
    assert as_code_or_ensemble(IRREGULAR) is IRREGULAR
    assert as_code_or_ensemble(np.ones((1, 3))).k == 2
    with pytest.raises(TypeError, match="got list"):
        as_code_or_ensemble([[3, 6]])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tl.Ensemble.from_matrix([[0, 0]]), "all zeros"),
        (lambda: tl.Ensemble.from_polynomials([[0, 1]], "x"), "or its coefficients"),
        (lambda: tl.Ensemble.from_nodes({2: 0.5}, {6: 1}), "sum to 1, got 0.5"),
        (lambda: tl.Ensemble.regular(3, 6).sample(10**9), "n must be at most"),
        (lambda: degree_sequences({1: 1}, {5: 0}), "no check at this length"),
        (lambda: degree_sequences({1: 1}, {1: 2}), "cannot be met"),
    ],
)
def test_what_gives_no_ensemble_or_no_degrees(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_rounding_is_the_nearest_among_those_that_balance_the_edges():
    def roundings(expected):
        for counts in itertools.product(*((math.floor(x), math.ceil(x)) for x in expected)):
            yield np.array(counts), ((counts - expected) ** 2).sum()

    rng, left, right = np.random.default_rng(1), np.array([2, 3, 4, 7]), np.array([5, 6, 8])
    for _ in range(20):
        variables, checks = 50 * rng.dirichlet([5] * 4), rng.dirichlet([5] * 3)
        checks *= variables @ left / (checks @ right)
        *_, few, many = min(
            (abs(a @ left - b @ right), e + f, a.tolist(), b.tolist())
            for (a, e), (b, f) in itertools.product(roundings(variables), roundings(checks))
            if a.sum() == 50
        )
        found = degree_sequences(
            dict(zip(left, variables, strict=True)), dict(zip(right, checks, strict=True))
        )
        assert found[0].tolist() == left.repeat(few)[::-1].tolist()
        assert (len(found[1]), found[1].sum()) == (sum(many), found[0].sum())


@pytest.mark.parametrize(("variables", "checks"), [([3] * 7, [3] * 7), ([2] * 6, [3] * 4)])
def test_the_counting_bound_on_4_cycles_is_sharp(variables, checks):
    """The Fano plane and the edges of a tetrahedron meet it with equality."""
    sides = np.array(variables), np.array(checks)
    for one, other in sides, sides[::-1]:
        assert girth(tl.Code(Sampler(one, other, True).draw(np.random.default_rng(1))).H) == 6
    crowded = np.array([2] * 7), np.array([4, 4, 3, 3])
    for one, other in crowded, crowded[::-1]:
        with pytest.raises(ValueError, match="every graph with these degrees"):
            Sampler(one, other, True)
