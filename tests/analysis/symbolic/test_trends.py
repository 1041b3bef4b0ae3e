import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import sympy

import teplinalg as tl
from teplinalg.analysis import symbolic
from teplinalg.analysis.symbolic import symbols as s

VARIABLES = np.repeat([1, 2, 3, 4, 6], [100, 150, 100, 75, 50])
CHECKS = np.repeat([1, 2, 3, 4, 6], [100, 251, 100, 50, 33])
EDGES = VARIABLES.sum()


NUMBERS = {s.E: EDGES, s.e: 1}
for base, mean, degrees in (s.l, s.l_avg, VARIABLES), (s.r, s.r_avg, CHECKS):
    NUMBERS |= {base[d]: d * (degrees == d).sum() / EDGES for d in range(1, 16)}
    NUMBERS[mean] = (degrees**2).sum() / EDGES
NUMBERS |= {s.l_sq: (VARIABLES**3).sum() / EDGES, s.r_sq: (CHECKS**3).sum() / EDGES}
NUMBERS[s.p_B] = symbolic.sharing_probability().xreplace(NUMBERS)


def value(expression):
    return float(expression.xreplace(NUMBERS))


def lines(matrix):
    indices = matrix.indices.tolist()
    return [indices[start:stop] for start, stop in itertools.pairwise(matrix.indptr.tolist())]


@pytest.fixture(scope="module")
def steps():
    """For each scenario, how often one real column operation gave each change of degrees."""
    rng, found = np.random.default_rng(1), {name: Counter() for name in ("peel", "merge", "shared")}
    nodes = tl.Ensemble.from_nodes(Counter(VARIABLES.tolist()), Counter(CHECKS.tolist()))
    for _ in range(700):
        H = nodes.sample(len(VARIABLES), rng).H
        rows, columns = lines(H), list(map(set, lines(H.tocsc())))
        for row in (row for row in rows if len(row) <= 2):
            gone, kept = columns[row[0]], columns[row[1]] if len(row) == 2 else None
            if kept is None:
                name, left = "peel", [(len(gone), 0)]
                right = [(len(rows[c]), len(rows[c]) - 1) for c in gone]
            else:
                name = "merge" if len(gone & kept) == 1 else "shared"
                left = [(len(gone), 0), (len(kept), len(gone ^ kept))]
                right = [(len(rows[c]), len(rows[c]) - 2) for c in gone & kept]
            found[name][tuple(left), tuple(sorted(right))] += 1
    return found


def changes_of(counts, side, degree):
    changes = [
        sum(degree * ((new == degree) - (old == degree)) for old, new in key[side])
        for key in counts
    ]
    return np.repeat(changes, list(counts.values()))


def measured(counts, side, degree):
    changes = changes_of(counts, side, degree)
    return changes.mean(), changes.std() / len(changes) ** 0.5


@pytest.mark.parametrize("scenario", ["peel", "merge", "shared"])
def test_each_trend_agrees_with_one_step_on_random_graphs(steps, scenario):
    trends = symbolic.derived_trends()
    for side, trend, degrees in (0, trends.left, range(1, 11)), (1, trends.right, range(1, 7)):
        for degree in degrees:
            mean, error = measured(steps[scenario], side, degree)
            assert value(trend(degree, scenario)) == pytest.approx(mean, abs=4 * error + 0.003)


def test_the_sharing_probability_agrees(steps):
    shared, alone = steps["shared"].total(), steps["merge"].total()
    assert shared / (shared + alone) == pytest.approx(value(s.p_B), rel=0.07)


def test_the_same_experiment_rejects_the_printed_formulas(steps):
    comparisons = symbolic.compare_with_paper()
    for scenario, side, degree in (
        ("merge", 0, 1),
        ("merge", 0, 2),
        ("shared", 0, 4),
        ("shared", 1, 2),
    ):
        printed = comparisons[f"{scenario}, {('left', 'right')[side]} degree {degree}"].printed
        mean, error = measured(steps[scenario], side, degree)
        assert abs(value(printed) - mean) > 6 * error


def test_which_printed_formulas_are_right():
    comparisons = symbolic.compare_with_paper()
    right = {name for name, formula in comparisons.items() if formula.difference == 0}
    assert right == {"p_B", "peel, left", "peel, right", "merge, left degree 5"}
    paper = symbolic.paper_trends()
    for name, formula in comparisons.items():
        if name.startswith("shared"):
            trend = getattr(paper, name.split()[1])(int(name[-1]), "shared")
            assert sympy.expand(trend - formula.printed) == 0


@pytest.mark.parametrize("degrees", [None, (3, 4)])
def test_edges_are_conserved_unless_a_scenario_loses_some(degrees):
    assert set(symbolic.edge_imbalance(degrees=degrees).values()) == {0}
    *others, shared = symbolic.derived_trends().scenarios
    faulty = symbolic.Trends((*others, replace(shared, checks=shared.checks[:1])))
    assert sympy.cancel(symbolic.edge_imbalance(faulty, degrees)["shared"]) == -2


def test_lubys_solution_solves_peeling_and_nothing_else():
    assert set(symbolic.luby_defects().values()) == {0}
    peel = symbolic.derived_trends().scenarios[0]
    faulty = replace(peel, checks=(symbolic.Change(1, 0), symbolic.Change(s.d, s.d - 1, s.a)))
    assert symbolic.luby_defects(symbolic.Trends((faulty,)))["r[1]"] != 0


def test_a_scenario_that_cannot_be_summed_is_refused():
    peel = symbolic.derived_trends().scenarios[0]
    with pytest.raises(ValueError, match="plus a constant"):
        symbolic.Trends((replace(peel, variables=(symbolic.Change(2 * s.a, 0),)),)).left()


@pytest.mark.parametrize("scenario", ["peel", "merge", "shared"])
def test_each_covariance_agrees_with_one_step_on_random_graphs(steps, scenario):
    counts = [(0, s.l, 1), (0, s.l, 2), (0, s.l, 4), (1, s.r, 1), (1, s.r, 2), (1, s.r, 4)]
    for pair in itertools.combinations_with_replacement(counts, 2):
        x, y = (changes_of(steps[scenario], side, degree) for side, _, degree in pair)
        products = (x - x.mean()) * (y - y.mean())
        derived = symbolic.derived_trends().covariance(*(b[d] for _, b, d in pair), scenario)
        error = products.std() / len(products) ** 0.5
        assert value(derived) == pytest.approx(products.mean(), rel=0.01, abs=4 * error + 0.01)


def test_a_general_degree_gives_the_covariance_of_each_one():
    trends = symbolic.derived_trends()
    general = trends.covariance(s.r[s.j], s.l[s.i], "peel").subs({s.j: 2, s.i: 3}).doit()
    assert value(general) == pytest.approx(value(trends.covariance(s.r[2], s.l[3], "peel")))
    with pytest.raises(TypeError, match="l or r of a degree"):
        trends.covariance(s.e, s.r[1])


def test_edges_are_conserved_in_every_direction_of_the_covariance():
    assert symbolic.covariance_imbalance(degrees=(3, 3)) == {"peel": 0, "merge": 0, "shared": 0}


def test_a_step_that_conserves_edges_only_in_the_mean_is_found():
    peel = symbolic.derived_trends().scenarios[0]
    smoothed = replace(peel, checks=(peel.checks[0], replace(peel.checks[1], count=s.l_avg - 1)))
    trends = symbolic.Trends((smoothed,))
    assert symbolic.edge_imbalance(trends) == {"peel": 0}
    assert symbolic.covariance_imbalance(trends, (2, 2))["peel"] != 0
