"""The course of any rule, by the in-place and by the literal engine."""

import pytest

import teplinalg as tl


class Literal(tl.Rule):
    """The library's rule, by the literal engine."""


@pytest.mark.parametrize("schedule", ["uniform", "peel-first"])
@pytest.mark.parametrize(("degree", "guesses"), [(1, 3), (2, 1), (3, 0)])
def test_the_trajectory_of_a_subclass_is_that_of_its_twin(degree, guesses, schedule):
    one, other = (
        tl.sample_trajectories(
            tl.Ensemble.regular(3, 6), 0.5, 60, kind(degree, guesses), schedule, runs=1, rng=2
        )[0]
        for kind in (tl.Rule, Literal)
    )
    assert (list(one), one.outcome) == (list(other), other.outcome)
    assert len(one.tau) > 8


def test_the_trajectory_of_the_literal_engine_has_the_ends_of_the_compiled_one():
    for start, epsilon in ("channel", 0.3), ("bp", 0.52):
        own, compiled = (
            tl.sample_trajectories(
                tl.Ensemble.regular(3, 6), epsilon, 100, method, start=start, runs=1, rng=1
            )[0]
            for method in (Literal(), "tep")
        )
        assert own.outcome == compiled.outcome
        own, compiled = list(own), list(compiled)
        assert (own[0], own[-1]) == (compiled[0], compiled[-1])
