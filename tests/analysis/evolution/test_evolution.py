from dataclasses import replace

import numpy as np
import pytest
import sympy

import teplinalg as tl
from teplinalg.analysis import symbolic

REGULAR = tl.Ensemble.regular(3, 6)
IRREGULAR = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})
LEAVES = tl.Ensemble({1: 0.1, 2: 0.2, 5: 0.7}, {2: 0.1, 5: 0.9})


def test_the_reference_table():
    path, e = tl.evolve(REGULAR, 0.415), [0.35, 0.25, 0.15, 0.10, 0.05]
    assert path.at(e, "r1") == pytest.approx(
        [0.02179, 0.01167, 0.00434, 0.00343, 0.00679], rel=2e-3
    )
    assert path.at(e, "r2") == pytest.approx(
        [0.07261, 0.04081, 0.02180, 0.01920, 0.01901], rel=2e-3
    )
    assert path.cut_off > 100


def test_bp_follows_lubys_closed_form():
    path, u = tl.evolve(IRREGULAR, 0.47, method="bp"), np.linspace(0.05, 0.99, 30)
    x = 0.47 * (u / 6 + 5 * u**3 / 6)
    assert path.at(x * u, "r1") == pytest.approx(x * (u - 1 + (1 - x) ** 5), rel=1e-4)


@pytest.mark.parametrize("ensemble", [REGULAR, IRREGULAR])
def test_bp_is_stuck_just_above_the_threshold(ensemble):
    threshold = tl.bp_threshold(ensemble)
    below, above = (tl.evolve(ensemble, threshold + d, method="bp") for d in (-2e-6, 2e-6))
    assert (below.outcome, above.outcome) == ("decoded", "stuck")
    assert above.e[-1] == pytest.approx(
        tl.residual_ensemble(ensemble, threshold + 2e-6).edges, rel=2e-3
    )


@pytest.mark.parametrize(
    ("ensemble", "epsilon"), [(REGULAR, 0.43), (IRREGULAR, 0.483), (LEAVES, 0.7)]
)
def test_every_schedule_ends_at_the_same_graph(ensemble, epsilon):
    paths = [
        tl.evolve(ensemble, epsilon),
        tl.evolve(ensemble, epsilon, schedule="peel-first"),
        tl.evolve(ensemble, epsilon, schedule="merge-only", start="bp"),
    ]
    assert {path.outcome for path in paths} == {"stuck"}
    assert [path.e[-1] for path in paths] == pytest.approx([paths[2].e[-1]] * 3, rel=2e-3)
    assert [path.l_avg[-1] for path in paths] == pytest.approx([paths[2].l_avg[-1]] * 3, rel=0.01)


@pytest.mark.parametrize(
    ("ensemble", "epsilon", "n", "options"),
    [
        (REGULAR, 0.415, 2**17, {}),
        (REGULAR, 0.43, 2**17, {}),
        (IRREGULAR, 0.47, 2**17, {}),
        (IRREGULAR, 0.483, 2**17, {}),
        (LEAVES, 0.7, 2**14, {}),
        (REGULAR, 0.4, 2**14, {"method": "bp"}),
        (REGULAR, 0.47, 2**14, {"schedule": "merge-only"}),
        (REGULAR, 0.47, 2**14, {"schedule": "merge-only", "start": "bp"}),
        (REGULAR, 0, 2**14, {"start": tl.residual_ensemble(REGULAR, 0.39, "channel")}),
    ],
)
def test_the_ode_lies_within_the_sampling_error_while_all_runs_go_on(ensemble, epsilon, n, options):
    path = tl.evolve(ensemble, epsilon, n, **options)
    runs = tl.sample_trajectories(ensemble, epsilon, n, **options, runs=16, rng=1)
    highest, lowest = min(run.e[0] for run in runs), max(run.e[-1] for run in runs)
    e = np.linspace(lowest, highest, 9)[2:-1]
    for quantity in "r1", "r2", "l_avg":
        values = np.array([run.at(e, quantity) for run in runs])
        error = values.std(axis=0, ddof=1) / 4 + 1e-5 * values.mean(axis=0) + 2 / n
        assert (abs(path.at(e, quantity) - values.mean(axis=0)) < 4 * error).all(), quantity


def test_the_simulated_schedules_end_where_the_decoder_does():
    rng = np.random.default_rng(5)
    code = REGULAR.sample(600, rng)
    left = tl.reduce(code, -(rng.random(600) < 0.46).astype(int)).residual.nnz
    for schedule in "uniform", "peel-first":
        (run,) = tl.sample_trajectories(REGULAR, 0.46, 600, schedule=schedule, runs=1, rng=5)
        assert round(run.e[-1] * 1800) == left > 0


def test_a_finite_length_frees_checks_that_carry_tep_past_the_threshold():
    outcomes = [tl.evolve(REGULAR, 0.431, n, schedule="peel-first").outcome for n in (None, 4096)]
    assert outcomes == ["stuck", "decoded"]


def test_changing_a_symbolic_expression_changes_the_result():
    peel, merge, shared = symbolic.derived_trends().scenarios
    a, b = symbolic.symbols.a, symbolic.symbols.b
    doubled = replace(
        shared,
        variables=(symbolic.Change(a, a + b - 6), symbolic.Change(b, 0)),
        checks=(shared.checks[0], replace(shared.checks[1], count=2)),
    )
    gains = [
        tl.evolve(REGULAR, 0.45, 10**6, "tep", "merge-only", "bp", trends=trends).r1[-1]
        for trends in (None, symbolic.Trends((peel, merge, doubled)))
    ]
    assert gains[1] == pytest.approx(2 * gains[0], rel=0.01)
    assert gains[0] > 0


def test_divergence_is_reported_where_the_urn_model_has_it():
    path = tl.evolve(tl.Ensemble.regular(3, 2), 1, schedule="merge-only")
    assert (path.outcome, 3 * path.tau[-1]) == ("diverged", pytest.approx(0.75, abs=1e-4))


def test_a_cut_off_that_is_too_low_gives_a_warning():
    with pytest.warns(RuntimeWarning, match="raise max_cut_off="):
        tl.evolve(REGULAR, 0.429, max_cut_off=24)


@pytest.mark.parametrize("epsilon", [0.347, 0.43])
def test_a_very_short_code_comes_to_an_end(epsilon):
    path = tl.evolve(REGULAR, epsilon, 30)
    assert path.e[-1] < epsilon / 2
    assert np.isfinite(path.l_avg).all()


def test_nothing_or_everything_erased():
    assert tl.evolve(REGULAR, 0).outcome == tl.evolve(REGULAR, 0.3, start="bp").outcome == "decoded"
    for schedule in "uniform", "peel-first", "merge-only":
        path = tl.evolve(REGULAR, 1, 1000, schedule=schedule)
        assert (path.outcome, path.e[-1]) == ("stuck", 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"epsilon": 1.2}, "from 0 to 1"),
        ({"n": 0}, "at least 1"),
        ({"method": "map"}, "'bp', 'tep'"),
        ({"method": "bp", "schedule": "merge-only"}, "needs method='tep'"),
        ({"start": "end"}, "start must be"),
    ],
)
@pytest.mark.parametrize("function", [tl.evolve, tl.sample_trajectories])
def test_bad_arguments_are_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(REGULAR, **{"epsilon": 0.4, "n": 100, **arguments})


@pytest.mark.parametrize(
    ("factor", "name"),
    [
        (sympy.Symbol("kappa"), "kappa"),
        (symbolic.symbols.epsilon, "epsilon"),
        (symbolic.symbols.lam[3], "lambda"),
        (symbolic.symbols.i, "i"),
        (sympy.Function("f")(symbolic.symbols.e), "f"),
    ],
    ids=str,
)
def test_a_free_symbol_is_named(factor, name):
    peel, merge, shared = symbolic.derived_trends().scenarios
    trends = symbolic.Trends((peel, replace(merge, probability=factor * merge.probability), shared))
    with pytest.raises(ValueError, match=f"'merge' has the free symbol {name};"):
        tl.evolve(REGULAR, 0.4, trends=trends)


def test_a_scenario_that_loses_edges_is_named():
    peel, merge, shared = symbolic.derived_trends().scenarios
    trends = symbolic.Trends((peel, merge, replace(shared, checks=shared.checks[:1])))
    with pytest.raises(ValueError, match=r"do not conserve edges.* is -2 in 'shared'$"):
        tl.evolve(REGULAR, 0.4, trends=trends)


def test_edges_need_only_be_conserved_on_average():
    peel, *others = symbolic.derived_trends().scenarios
    halves = [
        replace(
            peel,
            name=f"peel {count}",
            probability=peel.probability * 0.5,
            checks=(symbolic.Change(1, 0, count), peel.checks[1]),
        )
        for count in (0, 2)
    ]
    path = tl.evolve(REGULAR, 0.4, method="bp", trends=symbolic.Trends([*halves, *others]))
    assert path.at(0.2, "r1") == pytest.approx(tl.evolve(REGULAR, 0.4, method="bp").at(0.2, "r1"))
