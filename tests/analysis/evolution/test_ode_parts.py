"""The truncated system, its events and the choice of the cut-off, on states that are given."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import teplinalg as tl
from teplinalg.analysis.evolution import integration
from teplinalg.analysis.evolution.trajectory import Trajectory
from teplinalg.analysis.evolution.truncated_ode import EDGES, R1, WEIGHT, System
from teplinalg.analysis.symbolic import derived_trends

REGULAR = tl.Ensemble.regular(3, 6)
RIGHT = np.array([0.05, 0.15, 0.3])


def state_of(left, cut_off):
    """The moments count all degrees, also those beyond the cut-off."""
    degrees = np.arange(1, len(left) + 1)
    return np.concatenate([[0, left.sum(), left @ degrees], RIGHT, left[:cut_off]])


def system_of(cut_off, mode="uniform"):
    return System(derived_trends(), mode, 5000.0, len(RIGHT), cut_off)


LEFT = 0.5 * stats.binom.pmf(np.arange(64), 63, 0.3)
STATE, L_AVG = state_of(LEFT, 64), 1 + 63 * 0.3
SHARING = (L_AVG - 1) ** 2 * (2.5 - 1) / (0.5 * 5000)


def moments(left, cut_off):
    """e, l_avg, l_sq, r_avg, r_sq and E, as the generated function gets them."""
    system = system_of(cut_off)
    system._function = lambda *arguments: arguments[5:]
    return system.trends(state_of(left, cut_off))


def test_the_moments_of_a_resolved_state_are_its_sums():
    expected = 0.5, L_AVG, L_AVG**2 + 63 * 0.3 * 0.7, 2.5, 6.7, 5000
    assert moments(LEFT, 64) == pytest.approx(expected)


@pytest.mark.parametrize(("scale", "error"), [(5, 0.002), (200, 0.08), (10_000, 0.05)])
def test_the_spread_beyond_the_cut_off_is_that_of_random_trees(scale, error):
    degrees = np.arange(1.0, 20 * scale + 200)
    left = degrees**-1.5 * np.exp(-degrees / scale)
    left *= 0.5 / left.sum()
    assert moments(left, 16)[2] == pytest.approx(2 * left @ degrees**2, rel=error)


def test_peeling_changes_the_state_as_in_lubys_equations():
    degrees, e = np.arange(1, 65), 0.5
    right = np.arange(1, 4) * np.diff(RIGHT, append=0) * (L_AVG - 1) / e - [1, 0, 0]
    per_step = [1, -L_AVG, -LEFT @ degrees**2 / e, *right, *(-degrees * LEFT / e)]
    assert system_of(64, "peel")(0, STATE) == pytest.approx(e * np.array(per_step))


def test_a_state_without_edges_has_no_trends():
    assert np.isnan(system_of(64).trends(0 * STATE)).all()


def test_the_events_are_the_margins_that_they_name():
    def margins(mode, cut_off=64, smallest=3, can_grow=True, state=STATE):
        events = integration._events(system_of(cut_off, mode), mode, 0.01, smallest, can_grow)
        return {name: event(state) for name, event in events.items()}

    def beyond(degree):
        return LEFT[degree:] @ np.arange(degree + 1, 65) / STATE[WEIGHT]

    peeling = {"decoded": 0.49, "stuck": 0.05, "shrink": beyond(19) - 1e-7}
    merging = peeling | {
        "stuck": 0.15,
        "diverged": 1 - SHARING,
        "crowded": L_AVG - 1 - 64 * SHARING + 1e-9,
        "grow": 1e-6 - beyond(48),
    }
    assert margins("peel") == pytest.approx(peeling, rel=1e-9)
    assert margins("merge") == pytest.approx(merging, rel=1e-8)
    assert margins("uniform") == pytest.approx(merging | {"stuck": 0.125 - 5e-8}, rel=1e-8)
    revived = 1e-6 - (0.1 * (L_AVG - 1) / 0.5 - 1)
    assert margins("balanced") == pytest.approx(merging | {"revived": revived}, rel=1e-8)
    few = margins("merge", 32, 16, False, state_of(LEFT, 32))
    assert set(few) == {"decoded", "stuck", "diverged"}


def test_an_infinite_code_diverges_at_a_mean_degree_of_a_million():
    system = System(derived_trends(), "merge", math.inf, len(RIGHT), 64)
    state = STATE.copy()
    state[WEIGHT] = state[EDGES] * (1e6 + 2)
    assert integration._events(system, "merge", 0, 3, False)["diverged"](state) == -2


def falling(s, y):
    return np.array([1.0, -1.0])


def test_the_solver_stops_at_the_first_event():
    events = {"shrink": lambda y: -1, "stuck": lambda y: y[1], "decoded": lambda y: y[1] - 0.4995}
    event, s, states = integration._advance(falling, events, 2.0, np.array([0.0, 1.0]))
    assert (event, s) == ("decoded", pytest.approx(2.5005))
    assert states[0] == pytest.approx([*np.arange(1, 501) / 1000, 0.5005])
    assert integration._advance(falling, events, 2.0, np.array([0.0, 0.3]))[:2] == ("decoded", 2)
    with pytest.raises(RuntimeError, match="reached no end"):
        integration._advance(falling, events, 39.9, np.array([0.0, 1.0]))


def test_a_dip_that_the_solver_steps_over_is_found():
    events = {"stuck": lambda y: abs(y[0] - 0.5) - 0.0023, "decoded": lambda y: y[1]}
    event, s, states = integration._advance(falling, events, 0.0, np.array([0.0, 1.0]))
    assert (event, s) == ("stuck", pytest.approx(0.498))
    assert states[0] == pytest.approx([*np.arange(1, 498) / 1000, 0.4977])


@pytest.mark.parametrize(
    ("schedule", "script", "cut_offs"),
    [
        ("uniform", "grow grow shrink crowded stuck", [16, 32, 40, 20, 15]),
        ("peel-first", "stuck revived diverged", [4, 16, 16]),
        ("bp", "stuck", [4]),
    ],
)
def test_each_event_changes_the_cut_off_or_the_mode(schedule, script, cut_offs, monkeypatch):
    script, seen = script.split(), []

    def advance(system, events, s, state):
        assert len(state) == system.first + system.cut_off
        assert events["decoded"](state) == pytest.approx(0.5 - 4 / 5000)
        seen.append((system.cut_off, "grow" in events, "revived" in events, state[R1]))
        return script[len(seen) - 1], s, state[:, None]

    monkeypatch.setattr(integration, "_advance", advance)
    path = integration.solve_mean(derived_trends(), schedule, 5000.0, np.full(4, 0.125), RIGHT, 40)
    sizes, can_grow, is_balanced, r1 = map(list, zip(*seen, strict=True))
    assert (sizes, path.outcome, path.cut_off) == (cut_offs, script[-1], max(cut_offs))
    if schedule == "uniform":
        assert can_grow == [True, True, False, True, False]
    if schedule == "peel-first":
        assert (is_balanced, r1) == ([False, True, False], [0.05, 0, 1e-12])


@pytest.mark.parametrize(("n", "last"), [(None, 0.3e-5), (1000, 4 / 3000), (20, 0.03)])
def test_a_run_ends_at_four_edges_but_not_before_a_tenth_is_left(n, last):
    assert tl.evolve(REGULAR, 0.3, n, "bp").e[-1] == pytest.approx(last)


E = np.array([0.5, 0.4, 0.3])
PATH = Trajectory(E, E, 0 * E, np.array([0.1, 0.2, 0.1]), np.array([3, 4, 50.0]), "stuck")


@pytest.mark.parametrize(
    ("change", "distance"),
    [
        ({}, 0),
        ({"outcome": "decoded"}, 1),
        ({"r2": np.array([0.1, 0.2, 0.13])}, 0.03 / 0.2),
        ({"l_avg": np.array([3, 4, 40.0])}, 10 / 50),
        ({"e": np.array([0.5, 0.4, 0.35])}, 0.05 / 0.5),
    ],
)
def test_the_distance_of_two_paths_is_relative_to_the_peaks(change, distance):
    assert integration._distance(PATH, replace(PATH, **change)) == pytest.approx(distance)


def test_diverging_paths_are_compared_up_to_ten_times_their_first_degree():
    path = replace(PATH, outcome="diverged", l_avg=np.array([3, 20, 50.0]))
    assert integration._distance(path, replace(path, l_avg=np.array([3, 21, 900.0]))) == 1 / 20


@pytest.mark.parametrize(
    ("tail", "error", "solved"),
    [(0.0009, 99, [512]), (0.002, 1, [512, 256]), (0.002, 15, [512, 256, 1024, 2048])],
)
def test_the_cut_off_doubles_until_halving_it_changes_under_a_percent(
    tail, error, solved, monkeypatch
):
    seen = []

    def solve(*arguments):
        seen.append(cut_off := arguments[-1])
        return replace(PATH, r2=PATH.r2 * (1 + error / cut_off), cut_off=cut_off, tail=tail)

    monkeypatch.setattr(integration, "solve_mean", solve)
    assert (tl.evolve(REGULAR, 0.4).cut_off, seen) == (max(solved), solved)
    seen.clear()
    tl.evolve(tl.Ensemble.regular(100, 200), 0.4)
    assert seen[0] == 8 * 100


def test_the_cut_off_is_not_doubled_past_its_limit(monkeypatch):
    def solve(*arguments):
        return replace(PATH, r2=PATH.r2 / arguments[-1], cut_off=arguments[-1], tail=0.5)

    monkeypatch.setattr(integration, "solve_mean", solve)
    with pytest.warns(RuntimeWarning, match="up to 50% of l_avg.* off by 100%"):
        assert tl.evolve(REGULAR, 0.4, max_cut_off=1023).cut_off == 512


def test_the_channel_thins_the_checks_binomially():
    left, terms = integration.after_channel(tl.Ensemble({2: 0.4, 3: 0.6}, {2: 0.1, 5: 0.9}), 0.3)
    assert left == pytest.approx([0, 0.12, 0.18])
    thinned = [0.1, 0.9] @ stats.binom.pmf(np.arange(5), [[1], [4]], 0.3)
    assert terms.sum(axis=1) == pytest.approx(0.3 * thinned)


def test_checks_of_the_highest_degree_do_not_overflow():
    right = integration.after_channel(tl.Ensemble.regular(3, 1000), 0.003)[1].sum(axis=1)
    assert right == pytest.approx(0.003 * stats.binom.pmf(np.arange(1000), 999, 0.003))


def test_degrees_past_the_limit_are_refused():
    with pytest.raises(ValueError, match="the highest degree"):
        tl.evolve(tl.Ensemble.regular(3, 1001), 0.999)


@pytest.mark.parametrize("function", [tl.evolve, tl.sample_trajectories])
def test_a_method_in_the_place_of_the_length_is_named(function):
    with pytest.raises(TypeError, match="method="):
        function(REGULAR, 0.4, "bp")
