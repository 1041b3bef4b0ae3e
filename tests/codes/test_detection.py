"""Finding the structure of a plain matrix."""

import numpy as np
import pytest
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg.codes.code import Details, orbits, with_details
from teplinalg.codes.origin import origin_of
from teplinalg.codes.protographs import detection, refinement

BASE = [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]]


def lift(size, **options):
    return tl.Protograph(BASE).lift(size, 1, avoid_4_cycles=False, **options)


def test_blocks_of_permutations_are_found_without_being_told():
    code = tl.Code(lift(11).H)
    assert (code.protograph.base.tolist(), code.circulant_size) == (BASE, None)
    assert origin_of(code.protograph) is code


def test_blocks_need_even_columns_as_well_as_even_rows():
    uneven = np.array([[1, 0, 0], [1, 0, 0], [0, 1, 0]])
    for block in uneven, uneven.T:
        H = np.hstack([np.eye(3), block])
        assert detection.permutation_blocks(tl.Code(H).H, None) is None
        assert with_details(H, Details(lifting=3)).protograph is None


def test_one_block_is_no_structure_unless_it_is_a_circulant():
    H = tl.Protograph([[3]]).lift(11, 1, avoid_4_cycles=False).H
    assert tl.Code(H).protograph is None
    assert tl.Code(tl.quasi_cyclic_code([[[0, 1, 3]]], 7).H).protograph.base.tolist() == [[3]]


def test_the_size_that_a_code_was_made_with_wins_over_the_largest():
    H = tl.quasi_cyclic_code([[0, 0]], 6).H
    assert [with_details(H, Details(lifting=z)).circulant_size for z in (3, None)] == [3, 6]


def test_the_columns_of_a_block_may_stand_at_equal_distances():
    code = lift(7, circulant=True)
    interleaved = tl.Code(code.H[:, np.arange(35).reshape(5, 7).T.ravel()])
    assert (interleaved.circulant_size, interleaved.protograph.base.tolist()) == (7, BASE)
    assert orbits(interleaved).tolist() == np.arange(35).reshape(7, 5).T.tolist()


def test_a_symmetry_whose_rows_do_not_come_in_whole_blocks_is_no_lift():
    assert tl.Code([[1, 1, 1, 1], [1, 1, 0, 0]]).circulant_size is None


def test_only_a_staircase_is_closed():
    H = np.hstack([np.ones((4, 2)), np.eye(4) + np.eye(4, k=-1)])
    closed = np.hstack([np.ones((4, 2)), np.eye(4) + np.roll(np.eye(4), 1, axis=0)])
    assert np.array_equal(dense(detection._closed_staircase(tl.Code(H).H)), closed)
    for other in H[:, 2:], H[:, [0, 1, 5, 4, 3, 2]], np.hstack([H[:, :2], np.eye(4)]), closed:
        assert detection._closed_staircase(tl.Code(other).H) is None


def test_orbits_are_blocks_only_where_the_shift_keeps_the_whole_code():
    code, blocks = lift(7, circulant=True), np.arange(35).reshape(5, 7)
    assert np.array_equal(orbits(tl.Code(code, blocks[0], blocks[1])), blocks)
    for unsent in ([0], ()), ((), [0]), ([0], range(1, 7)):
        assert orbits(tl.Code(code, *unsent)).shape == (35, 1)
    assert orbits(lift(7)).shape == (35, 1)
    assert orbits(tl.standard_code("dvbs2-short-8/9")).shape == (16_200, 1)


def test_the_shares_of_unsent_bits_are_counted_block_by_block():
    code = tl.Code(lift(8), punctured=[8, 9], shortened=range(16, 24))
    assert code.protograph == tl.Protograph(BASE, {1: 0.25}, [2])


def trees(H, kinds, depth=4):
    """What the graph looks like from each variable, as sorted hashes."""
    H, variables = dense(H), kinds.tolist()
    for _ in range(depth):
        checks = [hash(tuple(np.sort(np.repeat(variables, row)))) for row in H]
        around = (np.sort(np.repeat(checks, column)) for column in H.T)
        variables = [hash((own, *seen)) for own, seen in zip(variables, around, strict=True)]
    return sorted(variables)


@pytest.mark.parametrize(
    "protograph",
    [
        tl.Protograph(BASE, [4], [2]),
        tl.Protograph([[3, 3, 3]], [0], [1]),
        tl.Protograph([[2, 2, 2, 1], [1, 1, 1, 0]]),
        tl.Protograph.coupled(3, 6, 7),
    ],
    ids=repr,
)
def test_refinement_finds_a_protograph_that_looks_like_a_shuffled_lift(protograph):
    rng, (m, n) = np.random.default_rng(1), protograph.base.shape
    code = protograph.lift(5, 3, circulant=True, avoid_4_cycles=False)
    rows, columns = rng.permutation(5 * m), rng.permutation(5 * n)
    unsent = (np.isin(columns, bits) for bits in (code.punctured, code.shortened))
    found = refinement.equivalent_protograph(tl.Code(code.H[rows][:, columns], *unsent))

    def looks(one):
        return trees(one.base, (one.punctured_shares + 2 * one.shortened_shares).astype(int))

    assert found.base.size <= protograph.base.size
    assert sorted(looks(found) * n) == sorted(looks(protograph) * found.base.shape[1])


def test_refinement_finds_none_that_is_no_smaller_or_too_large(monkeypatch):
    assert refinement.equivalent_protograph(tl.hamming_code(3)) is None
    twice = tl.Code(sparse.block_diag([tl.hamming_code(3).H] * 2))
    monkeypatch.setattr(refinement, "MAX_ENTRIES", 21)
    assert refinement.equivalent_protograph(twice).base.shape == (3, 7)
    monkeypatch.setattr(refinement, "MAX_ENTRIES", 20)
    assert refinement.equivalent_protograph(twice) is None
