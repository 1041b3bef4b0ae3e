"""The two ways to lift a protograph."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from oracles import dense, girth

import teplinalg as tl
from teplinalg.codes.protographs import circulant_lifts
from teplinalg.codes.protographs.protograph import lift_sampler
from teplinalg.codes.protographs.random_lifts import LiftSampler, forces_4_cycles
from teplinalg.codes.sampling import NoGraph

BASE = np.array([[3, 1, 0], [1, 2, 1]])


def differences(search):
    """Counted afresh from the shifts."""
    edges = [e for e in zip(search.columns, search.rows, search.shifts, strict=True) if e[2] >= 0]
    return Counter(
        (row, other, (s - t) % search.size)
        for (column, row, s), (same, other, t) in permutations(edges, 2)
        if column == same
    )


def repeats(search):
    return sum(count - 1 for count in differences(search).values())


@pytest.mark.parametrize("size", [4, 7, 12])
def test_the_search_keeps_count_of_the_repeated_differences(size):
    search = circulant_lifts._Shifts(BASE, size, np.random.default_rng(size))
    for move, edge in enumerate([*range(8)] * 5, 1):
        if move > 8:
            search.remove(edge)
            assert (search.shifts[edge], search.repeats) == (-1, repeats(search))
        search.place(edge)
        assert (search.moves, search.repeats) == (move, repeats(search))
        kept = {(*k, d): count for k, c in search.differences.items() for d, count in c.items()}
        assert kept == differences(search)


@pytest.mark.parametrize(("base", "size"), [([[3]], 7), ([[3]], 9), ([[1, 1, 1], [1, 1, 1]], 3)])
def test_one_pass_avoids_4_cycles_where_a_free_shift_is_always_left(base, size):
    class Quiet:
        """Less noise than one repeat, so that the best shift always wins."""

        def random(self, count):
            return rng.random(count) / 2

    rng = np.random.default_rng(1)
    for _ in range(30):
        search = circulant_lifts._Shifts(np.array(base), size, Quiet())
        for edge in range(len(search.rows)):
            search.place(edge)
        assert repeats(search) == 0


@pytest.mark.parametrize(("base", "size"), [(np.ones((3, 7)), 7), ([[4]], 13), ([[3, 3]], 13)])
def test_the_search_finds_the_shortest_lifts_that_exist(base, size):
    """An array code, a projective plane and a Steiner triple system."""
    for seed in range(3):
        assert girth(tl.Protograph(base).lift(size, seed, circulant=True).H) == 6


def test_a_search_that_fails_ends_and_gives_the_best_lift_that_it_met(monkeypatch):
    def cycles(H):
        return sum(int(a @ b) * (int(a @ b) - 1) // 2 for a, b in combinations(dense(H), 2))

    def found(persist, seed):
        rng = np.random.default_rng(seed)
        H, is_free = circulant_lifts.circulant_lift(np.ones((4, 6), int), 6, rng, persist)
        assert not is_free  # an even size needs more room
        return cycles(H)

    monkeypatch.setattr(circulant_lifts, "_MOVES", 100)
    first, best = np.array([[found(persist, seed) for seed in range(6)] for persist in (0, 1)])
    assert best.sum() < first.sum()


@pytest.mark.parametrize(("base", "least"), [([[3]], 7), ([[3, 3]], 13), ([[1] * 5] * 2, 5)])
def test_below_the_counting_bound_4_cycles_are_forced(base, least):
    for side in np.array(base), np.array(base).T:
        assert [forces_4_cycles(side, size) for size in (least - 1, least)] == [True, False]
        with pytest.raises(NoGraph, match="every lift"):
            LiftSampler(side, least - 1, True)


def test_a_stack_holds_different_lifts():
    stack = lift_sampler(tl.Protograph(BASE), 18).draw_stack(5, np.random.default_rng(1))
    assert len(np.unique(stack.row_variables, axis=0)) == 5
    for rows, columns in zip(stack.row_variables, stack.column_checks, strict=True):
        H = np.zeros((12, 18), int)
        H[np.arange(12).repeat(np.diff(stack.row_start)), rows] = 1
        assert (H.reshape(12, 3, 6).sum(axis=2) == BASE.repeat(6, axis=0)).all()
        assert H.T.nonzero()[1].tolist() == columns.tolist()
