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


def measured(counts, side, degree):
    changes = np.array(
        [
            sum(degree * ((new == degree) - (old == degree)) for old, new in key[side])
            for key in counts
        ]
    )
    changes = np.repeat(changes, list(counts.values()))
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
