"""A threshold belongs to the code, however its matrix is written down."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import teplinalg as tl
from teplinalg.analysis.thresholds import premises, structure
from teplinalg.codes.origin import taken_from
from teplinalg.codes.protographs.refinement import equivalent_protograph
from teplinalg.gf2.dense import strips

WIFI = tl.standard_code("wifi-648-1/2").H
BP, MAP = 0.4615, 0.4949
REGULAR = tl.Ensemble.regular(3, 6)
RANDOM = REGULAR.sample(400, rng=1).H
STAIRCASE = tl.staircase_code(2000, 3000)
TWICE = sparse.vstack([WIFI, WIFI])


def zeros(m, n):
    return sparse.csr_array((m, n), dtype=np.uint8)


def with_sums(H, count):
    return sparse.vstack([H, (H[:count] + H[-count:]).toarray() % 2])


def circulant(n, shifts):
    return sum(np.roll(np.eye(n, dtype=np.uint8), shift, 1) for shift in shifts)


def torus(width, height):
    across, down = circulant(width, [0, 1]), circulant(height, [0, 1])
    return np.hstack([np.kron(across, np.eye(height)), np.kron(np.eye(width), down)])


def shuffled(code):
    rows, columns = (np.random.default_rng(1).permutation(size) for size in code.H.shape)
    unsent = (np.isin(columns, bits) for bits in (code.punctured, code.shortened))
    return tl.Code(code.H[rows][:, columns], *unsent)


def warned(match, function, *arguments):
    """The result of a call that warns once, at the caller's line."""
    with pytest.warns(UserWarning, match=match) as caught:
        result = function(*arguments)
    assert [warning.filename for warning in caught] == [__file__]
    return result


@pytest.mark.parametrize(
    "matrix",
    [
        TWICE,
        sparse.vstack([WIFI[:27], WIFI]),
        sparse.vstack([zeros(5, 648), WIFI]),
        with_sums(WIFI, 6),
        tl.Code(sparse.hstack([zeros(324, 50), WIFI]), shortened=range(50)),
        shuffled(tl.Code(TWICE)),
    ],
)
def test_what_leaves_the_code_the_same_leaves_its_thresholds(matrix):
    assert tl.bp_threshold(matrix) == pytest.approx(BP, abs=1e-4)
    assert tl.map_threshold(matrix) == pytest.approx(MAP, abs=1e-4)


@pytest.mark.parametrize(
    "code",
    [
        tl.Code(tl.standard_code("nr-bg2-z8"), shortened=range(72, 80)),
        tl.standard_code("ccsds-ar4ja-1024-1/2"),
        tl.Protograph([[2, 2, 1, 1], [1, 1, 2, 2], [1, 1, 0, 0]]).lift(60, rng=1),
        tl.Protograph(np.ones((3, 6)), punctured=[0]).lift(60, rng=1),
        tl.Protograph.coupled(3, 6, 6).lift(30, rng=1),
    ],
)
def test_a_lift_is_found_in_any_order(code):
    found = equivalent_protograph(shuffled(code))
    assert found.design_rate == pytest.approx(code.protograph.design_rate)
    assert tl.bp_threshold(found) == pytest.approx(tl.bp_threshold(code.protograph), abs=1e-6)


@pytest.mark.parametrize("long", [10**5, 0])
def test_a_lift_that_lacks_a_row_keeps_its_thresholds(long, monkeypatch):
    monkeypatch.setattr(structure, "_LONG", long)
    lift = tl.standard_code("wifi-648-1/2" if long else "ccsds-ar4ja-4096-1/2")
    code = tl.Code(lift.H[:-1], lift.punctured)
    model, tolerance = structure.model_of(code), 1e-3 if long else 6e-3
    assert (model.basis, equivalent_protograph(code)) == ("graph", None)
    threshold = model.evolution.threshold
    assert threshold == pytest.approx(tl.bp_threshold(lift), abs=tolerance)
    bound = structure.map_bound(model.evolution, threshold)
    assert bound == pytest.approx(tl.map_threshold(lift), abs=2e-3 + tolerance)
    left = structure.model_of(lift).evolution.remainder(0.55)
    assert model.evolution.remainder(0.55) == pytest.approx(left, rel=0.03)


@pytest.mark.parametrize("sizes", [(2000, 3000), (2000, 2500, 7), (400, 1600)])
def test_a_staircase_has_its_waterfall_at_its_threshold(sizes):
    code = tl.staircase_code(*sizes)
    threshold = tl.bp_threshold(code)
    curve = tl.waterfall(code, trials=200, method="bp", min_residual=50, rng=1)
    assert curve.word_error_rate(threshold - 0.012) < 0.5 < curve.word_error_rate(threshold + 0.004)


def test_a_random_code_has_the_threshold_of_its_ensemble():
    ensemble = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})
    assert tl.bp_threshold(ensemble.sample(700, rng=1)) == pytest.approx(0.482803, abs=1e-6)
    for short in tl.Ensemble.regular(2, 8), tl.Ensemble.regular(3, 30):  # with twins by chance
        assert tl.bp_threshold(short.sample(120, rng=1)) == tl.bp_threshold(short)


def test_a_few_dependent_checks_only_lower_the_capacity():
    tanner = tl.tanner_code()
    assert tl.bp_threshold(tanner) == pytest.approx(0.517570, abs=1e-6)
    assert tl.map_threshold(tanner) == pytest.approx(1 - 64 / 155)
    assert not tl.map_threshold_is_exact(tanner)
    assert tl.map_threshold_is_exact(RANDOM)
    array = tl.quasi_cyclic_code(np.outer(range(4), range(7)) % 7, 7)
    assert array.m - array.rank == 3
    assert tl.map_threshold(array) == pytest.approx(25 / 49)


@pytest.mark.parametrize("count", [7, 100])
def test_many_sums_of_checks_are_named_and_left_out(count):
    matrix, cause = with_sums(WIFI, count), f"{count} of the {324 + count} different checks"
    assert warned(cause, tl.map_threshold, matrix) == pytest.approx(MAP, abs=1e-4)


def test_a_heavy_check_that_is_no_sum_stays():
    checks = np.vstack([tl.tanner_code().H.toarray(), np.eye(2, 155) + np.eye(2, 155, 2)])
    checks[-2:, 10:30] = 1
    assert premises.examine(tl.Code(checks)).code.m == 95


def test_an_overcomplete_matrix_stays_within_capacity():
    plane = circulant(73, [1, 2, 4, 8, 16, 32, 37, 55, 64])
    for threshold in tl.bp_threshold, tl.map_threshold:
        assert warned("45 of the 73", threshold, plane) == pytest.approx(28 / 73)


@pytest.mark.parametrize(
    ("module", "limit"), [(strips, "MAX_DENSE_BYTES"), (premises, "_MAX_CHECKS")]
)
def test_a_rank_out_of_reach_is_admitted_where_it_matters(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 0)
    assert warned("too large for its rank", tl.map_threshold, RANDOM) == tl.map_threshold(REGULAR)
    assert warned("too large for its rank", tl.map_threshold_is_exact, RANDOM)
    assert tl.bp_threshold(RANDOM) == tl.bp_threshold(REGULAR)
    shortened = tl.Code(tl.staircase_code(200, 300), shortened=range(20))
    assert structure.model_of(shortened, for_map=True).findings.capacity == pytest.approx(100 / 280)


def test_columns_that_coincide_in_the_smallest_lift_are_no_flaw():
    small, large = (tl.standard_code(f"nr-bg1-z{size}", rows=7) for size in (2, 8))
    assert tl.bp_threshold(small) == tl.bp_threshold(large)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (sparse.hstack([WIFI, zeros(324, 500)]), "500 bits are in no check"),
        (sparse.hstack([zeros(200, 1), RANDOM]), "1 bit is in no check"),
        (sparse.hstack([WIFI, WIFI[:, :27]]), "27 columns repeat"),
        (torus(8, 8), "64 codewords"),
        (torus(3, 20), "80 codewords"),  # 60 squares and 20 triangles
    ],
)
def test_small_codewords_leave_no_threshold(matrix, cause):
    for threshold in tl.bp_threshold, tl.map_threshold:
        assert warned(cause, threshold, matrix) == 0
    assert structure.Model(REGULAR, "", premises.examine(tl.Code(matrix))).capacity == (
        pytest.approx(1 - tl.Code(matrix).rate)
    )


@pytest.mark.parametrize("long", [10**5, 0])
def test_a_threshold_of_zero_names_the_bits_of_degree_one(long, monkeypatch):
    monkeypatch.setattr(structure, "_LONG", long)
    matrix = sparse.hstack([RANDOM, *[sparse.eye_array(200, 3)] * 2])
    assert warned("6 bits have degree one", tl.bp_threshold, matrix) == 0
    assert tl.bp_threshold(tl.Code(matrix, shortened=range(400, 406))) > 0.42
    assert tl.bp_threshold(matrix.tocsr()[:, :-1]) > 0.42


def test_degree_one_is_not_blamed_for_what_it_does_not_do():
    assert tl.bp_threshold(np.eye(20)) == tl.map_threshold(np.eye(20)) == 1
    hopeless = tl.Protograph([[3, 3, 1], [3, 3, 0]], [0, 1])
    assert tl.bp_threshold(warned("hides a whole codeword", hopeless.lift, 200, 1)) == 0


def test_decoding_catches_what_no_test_of_the_matrix_does():
    parts = sparse.block_diag([REGULAR.sample(40, rng=1, avoid_4_cycles=True).H] * 100)
    for function in tl.bp_threshold, tl.stability_bound:
        warned(r"threshold 0.429, but BP fails on this code from about 0.[23]", function, parts)


@pytest.mark.parametrize(
    "function",
    [
        tl.critical_points,
        tl.stability_bound,
        lambda source: tl.density_evolution(source, 0.45, 3).tolist(),
        lambda source: tl.exit_curve(source, 0.45),
        lambda source: tl.residual_ensemble(source, 0.45),
        lambda source: tl.scaling_law(source, "bp", "paper").word_error_rate(400, 0.4, True),
        lambda source: tl.error_floor(source, 40, 0.3),
        lambda source: tl.evolve(source, 0.1, method="bp").tau[-1],
        lambda source: tl.sample_trajectories(source, 0.3, 20, runs=1, rng=1)[0].tau[-1],
        lambda source: tl.urn_model(source, 20, rng=1).l_avg[-1],
    ],
)
def test_all_that_is_built_on_degrees_sees_the_code(function):
    twice = sparse.vstack([RANDOM, RANDOM])
    assert (
        function(twice) == warned("sums of", function, with_sums(RANDOM, 50)) == function(REGULAR)
    )


def test_degrees_say_when_they_lose_the_code():
    assert warned("far from random", tl.stability_bound, WIFI[1:]) > 0
    warned("lifted from a protograph", tl.stability_bound, shuffled(tl.Code(WIFI)))
    warned("has 9 punctured bits", tl.stability_bound, tl.Code(RANDOM, range(9)))
    assert tl.stability_bound(STAIRCASE) == pytest.approx(1 / (0.25 * 7), rel=0.01)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (TWICE, "counts the 324 repeated rows of"),
        (STAIRCASE, "counts the 1 bit of degree one of"),
        (with_sums(WIFI, 100), "sums of others"),
    ],
)
def test_the_ensemble_of_a_matrix_does_not_pass_for_its_code(matrix, cause):
    ensemble = tl.Ensemble.from_matrix(matrix)
    bare = pickle.loads(pickle.dumps(ensemble))
    assert warned(cause, tl.map_threshold, ensemble) == tl.map_threshold(bare)
    assert tl.bp_threshold(tl.Ensemble.from_matrix(WIFI)) > BP


def test_nor_does_its_protograph():
    protograph = tl.Code(TWICE).protograph
    bare = pickle.loads(pickle.dumps(protograph))
    assert warned("protograph counts the 324", tl.bp_threshold, protograph) == tl.bp_threshold(bare)
    assert tl.bp_threshold(taken_from(STAIRCASE, bare)) > BP


@pytest.mark.parametrize("matrix", [np.zeros((2, 3)), tl.Code([[1, 1, 0]], shortened=[0, 1])])
def test_a_matrix_that_checks_nothing_is_refused(matrix):
    with pytest.raises(ValueError, match="needs a"):
        tl.bp_threshold(matrix)
