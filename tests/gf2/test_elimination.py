"""Triangulation, the core and the encoder, each against dense arithmetic."""

import itertools

import numpy as np
import pytest
from oracles import rank, solutions
from scipy import sparse

import teplinalg as tl
from teplinalg.gf2 import encoder, packed, tally
from teplinalg.gf2.core import solve_core, spare_sums
from teplinalg.gf2.dense import strips
from teplinalg.gf2.graph import as_stack, layer
from teplinalg.gf2.matrix import as_matrix, graph_of
from teplinalg.gf2.solutions import coset, solve
from teplinalg.gf2.triangulation import triangle_of

SHAPES = [(1, 1, 1), (6, 9, 0.3), (40, 30, 0.1), (70, 150, 0.04), (150, 200, 0.4), (200, 150, 0.5)]


@pytest.fixture(params=SHAPES, ids=str)
def H(request):
    m, n, density = request.param
    matrix = (np.random.default_rng(m).random((m, n)) < density).astype(np.int64)
    return np.vstack([matrix, matrix[:1] ^ matrix[-1:], matrix[:1]])  # with dependent rows


def bits(rows, count):
    octets = np.ascontiguousarray(rows).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=count, bitorder="little").astype(np.int64)


def triangulated(H, unknown):
    return triangle_of(graph_of(H), H @ unknown, unknown)


def core_of(H, triangle):
    """The spare checks in the inactive variables, by substitution on dense rows."""
    rows = H[triangle.spare].copy()
    for check, variable in zip(triangle.checks[::-1], triangle.variables[::-1], strict=True):
        rows ^= np.outer(rows[:, variable], H[check])
    return rows[:, triangle.inactive]


def test_a_graph_lists_the_ones_by_row_and_by_column(H):
    graph = graph_of(H)
    for side, matrix in (graph, H), (graph.transposed(), H.T), (layer(as_stack(graph), 0), H):
        lists = np.split(side.row_variables, side.row_start[1:-1])
        assert [row.tolist() for row in lists] == [row.nonzero()[0].tolist() for row in matrix]
        assert (side.shape, side.edges) == (matrix.shape, H.sum())
    assert as_stack(as_stack(graph)).row_variables.shape == (1, H.sum())
    assert tally.longest_row(graph.row_start) == H.sum(axis=1).max()


def test_a_tally_holds_the_degree_the_parity_and_the_sum_of_the_erased(H):
    rng, (m, n) = np.random.default_rng(1), H.shape
    word, syndrome = rng.integers(-1, 2, n, np.int8), rng.integers(0, 2, m, np.int8)
    tally.count_erasures(graph_of(H), word, syndrome, tallies := np.empty(m, np.int64))
    degrees, parities = H @ (word < 0), (H @ (word == 1) + syndrome) % 2
    assert (
        tallies.tolist()
        == (((H @ ((word < 0) * np.arange(n))) << 32) + 2 * degrees + parities).tolist()
    )
    assert tally.degrees_of(tallies).tolist() == degrees.tolist()
    for value in tallies:
        assert tally.all_satisfied(np.array([2, value, 0])) == (value != 1)
    assert not tally.all_satisfied(np.array([0, 1, 3]))


def test_the_pivots_form_a_triangle_and_each_comes_from_a_shortest_row(H):
    unknown = np.random.default_rng(1).random(H.shape[1]) < 0.9
    checks, variables, inactive, spare = triangulated(H, unknown)
    block = H[checks][:, variables]
    assert np.array_equal(block, np.tril(block, -1) + np.eye(len(block)))
    assert sorted([*variables, *inactive]) == np.flatnonzero(unknown & H.any(axis=0)).tolist()
    assert sorted([*checks, *spare]) == np.flatnonzero(H @ unknown).tolist()
    for check in checks:
        degrees = H @ unknown
        assert degrees[check] == degrees[degrees > 0].min()
        unknown = unknown & ~H[check].astype(bool)


def test_substitution_meets_the_pivot_checks_and_sums_the_spare_ones(H):
    triangle = triangulated(H, np.ones(H.shape[1], bool))
    lanes = packed.pack(given := np.random.default_rng(1).integers(0, 2, (64, H.shape[1]), np.int8))
    sums = packed.unpack(spare_sums(graph_of(H), triangle, lanes), 64) if len(triangle.spare) else 0
    words = packed.unpack(lanes, 64)
    assert not (words @ H[triangle.checks].T % 2).any()
    assert (sums == words @ H[triangle.spare].T % 2).all()
    assert np.array_equal(*(np.delete(w, triangle.variables, axis=1) for w in (words, given)))


def test_the_core_gives_an_inverse_and_all_sums_that_vanish(H):
    triangle = triangulated(H, np.ones(H.shape[1], bool))
    core, found = core_of(H, triangle), solve_core(graph_of(H), triangle, "a test")
    inverse, null = (bits(rows, len(triangle.spare)) for rows in (found.inverse, found.null))
    places = [triangle.inactive.tolist().index(variable) for variable in found.solved]
    assert len(places) == rank(core) == rank(H) - len(triangle.checks)
    assert np.array_equal((inverse @ core % 2)[:, places], np.eye(len(places)))
    assert not (null @ core % 2).any()
    assert rank(null) == len(core) - len(places)
    bare = solve_core(graph_of(H), triangle, "a test", with_sums=False)
    assert (bare.solved.tolist(), bare.inverse.size) == (found.solved.tolist(), 0)


def test_a_wide_core_is_solved_in_several_strips():
    H = tl.Ensemble.regular(8, 16).sample(1600, rng=1)
    triangle = triangle_of(graph_of(H), np.diff(H.H.indptr), True)
    wide = solve_core(graph_of(H), triangle, "a test")
    assert len(triangle.inactive) > 1024
    places = [triangle.inactive.tolist().index(variable) for variable in wide.solved]
    core = core_of(H.H.toarray(), triangle).astype(np.float32)
    assert np.array_equal(
        (bits(wide.inverse, len(core)) @ core % 2)[:, places], np.eye(len(places))
    )
    assert len(wide.null) == 1
    assert not (bits(wide.null, len(core)) @ core % 2).any()


def test_a_core_past_the_limit_is_refused(monkeypatch):
    H = np.random.default_rng(1).integers(0, 2, (200, 200))
    triangle = triangulated(H, np.ones(200, bool))
    size = len(triangle.spare) * (len(triangle.inactive) + len(triangle.spare)) / 8
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", size)
    assert len(solve_core(graph_of(H), triangle, "this").solved) > 100
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", size - 1)
    with pytest.raises(ValueError, match="this needs a dense matrix of 0 MiB; the limit is 0 MiB"):
        solve_core(graph_of(H), triangle, "this")


def test_a_packed_matrix_times_64_vectors():
    rng = np.random.default_rng(1)
    matrix, vectors = (
        rng.integers(2**64, size=(9, 3), dtype=np.uint64),
        rng.integers(0, 2, (64, 150), np.int8),
    )
    packed.multiply(matrix, packed.pack(vectors), result := np.empty(9, np.uint64))
    assert np.array_equal(packed.unpack(result, 64), vectors @ bits(matrix, 150).T % 2)


def assert_encodes(H, made):
    positions = made.message_positions
    messages = np.random.default_rng(1).integers(0, 2, (70, len(positions)), np.int8)
    words = made.encode(messages)
    assert len(positions) == H.shape[1] - rank(H)
    assert np.array_equal(words[:, positions], messages)
    assert not (words @ H.T % 2).any()
    assert not positions.flags.writeable


@pytest.mark.parametrize("gap", [0, 2048])
def test_the_encoder_gives_a_codeword_for_each_message(H, gap, monkeypatch):
    monkeypatch.setattr(encoder, "SMALL_GAP", gap)
    assert_encodes(H, encoder.build_encoder(graph_of(H)))


def test_columns_that_raise_the_rank_are_found_however_far_they_lie():
    rng = np.random.default_rng(1)
    alike = rng.integers(0, 2, (140, 1)).repeat(500, axis=1)
    H = np.hstack([rng.integers(0, 2, (140, 130)), alike])
    assert_encodes(H, encoder.build_encoder(graph_of(H)))


def test_the_message_comes_first_unless_that_is_slow_and_not_asked_for(monkeypatch):
    rng = np.random.default_rng(1)
    mixed = np.tril(rng.integers(0, 2, (12, 12)), -1) + np.eye(12, dtype=int)
    H = np.hstack([np.eye(12, dtype=int), mixed @ mixed.T % 2])

    def is_first(parity_last):
        return encoder.build_encoder(graph_of(H), parity_last).message_positions[-1] == 11

    assert (is_first(False), is_first(True), encoder.moves_parity(H)) == (True, True, False)
    monkeypatch.setattr(encoder, "SMALL_GAP", 0)
    assert (is_first(False), is_first(True), encoder.moves_parity(H)) == (False, True, True)
    assert not encoder.moves_parity(H[:, ::-1])
    assert not encoder.moves_parity(1 - np.eye(4, dtype=int))


@pytest.mark.parametrize("seed", range(12))
def test_the_solutions_of_a_system_are_those_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    H, syndrome = rng.integers(0, 2, (5, 4 + seed % 4)), rng.integers(0, 2, 5)
    found = solve(as_matrix(H), syndrome)
    listed = sorted(word.tolist() for word in coset(*found)) if found else []
    assert listed == solutions(H, [-1] * H.shape[1], syndrome).tolist()


def test_a_null_space_of_over_64_vectors_is_whole():
    _, vectors = solve(sparse.csr_array(np.ones((1, 131), np.uint8)), np.ones(1, np.int8))
    assert rank(list(vectors)) == 130


def test_a_coset_skips_vectors_that_depend_on_the_others():
    vectors = np.array([[1, 1, 0], [0, 0, 0], [1, 0, 1], [0, 1, 1]])
    words = [word.tolist() for word in coset(np.array([1, 0, 0]), vectors)]
    assert sorted(words) == [list(w) for w in itertools.product((0, 1), repeat=3) if sum(w) % 2]
