import copy
import pickle

import numpy as np
import pytest
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg.codes.protographs.protograph import regular_degrees

AR4JA = tl.Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])


def has_4_cycle(code):
    return (np.triu(dense(code.H) @ dense(code.H).T, 1) > 1).any()


@pytest.mark.parametrize("circulant", [False, True])
@pytest.mark.parametrize("proto", [AR4JA, tl.Protograph([[3, 3]]), tl.Protograph.coupled(3, 6, 4)])
def test_a_lift_has_the_edges_of_its_base_and_no_4_cycle(proto, circulant):
    code = proto.lift(32, rng=1, circulant=circulant)
    blocks = dense(code.H).reshape(-1, 32, proto.base.shape[1], 32)
    assert (blocks.sum(axis=1) == proto.base[:, :, None]).all()
    assert (blocks.sum(axis=3) == proto.base[:, None]).all()
    assert not has_4_cycle(code)
    assert code.protograph == proto
    assert code.circulant_size == (32 if circulant else None)
    assert set(code.punctured // 32) == set(proto.punctured)


def test_a_lift_that_must_have_4_cycles_says_so():
    with pytest.warns(UserWarning, match="4-cycles"):
        assert has_4_cycle(tl.Protograph([[3, 3]]).lift(8, rng=1))


@pytest.mark.parametrize("name", ["wifi-648-2/3", "ccsds-tc-128", "dvbs2-short-8/9"])
def test_the_structure_of_a_plain_matrix_is_found_whatever_the_order_of_its_rows(name):
    code = tl.standard_code(name)
    plain = tl.Code(code.H[np.random.default_rng(1).permutation(code.m)])
    assert plain.circulant_size == code.circulant_size
    assert sorted(plain.protograph.base.tolist()) == sorted(code.protograph.base.tolist())


def test_no_structure_is_found_where_there_is_none():
    H = dense(tl.standard_code("wifi-648-1/2").H)
    H[5, [0, 1]] = 1 - H[5, [0, 1]]
    for matrix in H, tl.Ensemble.from_polynomials("x/6 + 5x^3/6", "x^5").sample(420, rng=1).H:
        assert (tl.Code(matrix).protograph, tl.Code(matrix).circulant_size) == (None, None)


def test_a_protograph_simulates_as_an_ensemble_of_its_lifts():
    (rate,) = tl.simulate(AR4JA, 0.4, "bp", 20_000, 1, n=640, frames_per_code=16)
    lifts = (AR4JA.lift(128, seed, avoid_4_cycles=False) for seed in range(40))
    by_hand = np.mean([tl.simulate(code, 0.4, "bp", 500, 2)[0].word_error_rate for code in lifts])
    curve = tl.waterfall(AR4JA, 640, "bp", 2000, rng=3)
    assert [rate.word_error_rate, curve.word_error_rate(0.4)] == pytest.approx([by_hand] * 2, 0.1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tl.Protograph([[1, -1]]), "quasi_cyclic_code"),
        (lambda: tl.Protograph([[1, 0.5]]), "count edges"),
        (lambda: tl.Protograph([3, 3]), "rows and columns"),
        (lambda: tl.Protograph([[3, 3]], [2]), "from 0 to 1"),
        (lambda: tl.Protograph([[3, 3]], [0, 1]), "nothing would be sent"),
        (lambda: tl.Protograph([[3, 3]]).lift(2), "at least 3 copies"),
        (lambda: tl.Protograph.coupled(3, 6, 10**6), "entries"),
        (lambda: tl.Protograph([[3, 3]], {0: 0.6}, {0: 0.6}), "0 cannot be both"),
        (lambda: tl.Protograph([[10**7, 1]]), "10,000,000 edges"),
        (lambda: tl.Protograph(np.zeros((4000, 4000), bool)), "entries"),
        (lambda: tl.Protograph(sparse.coo_array((10**6, 10**6))), "entries"),
        (lambda: tl.Protograph.coupled(3, 5, 4), "no common divisor"),
        (lambda: tl.Protograph.chain([[[1]], [[1, 1]]], 4), "one shape"),
        (lambda: tl.simulate(AR4JA, 0.4, n=641), "such as 645"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("name", ["base", "punctured_shares", "shortened_shares"])
def test_a_protograph_cannot_be_changed(name):
    made = tl.Protograph(given := np.array([[1, 2, 1]]), [0], {2: 0.5})
    given[0, 0] = 3
    for protograph in made, pickle.loads(pickle.dumps(made)), copy.deepcopy(made):
        with pytest.raises(AttributeError, match="cannot be changed"):
            setattr(protograph, name, np.ones(3))
        with pytest.raises(AttributeError, match="cannot be changed"):
            delattr(protograph, name)
        with pytest.raises(ValueError, match="read-only"):
            getattr(protograph, name)[0] = 0
        assert protograph == tl.Protograph([[1, 2, 1]], [0], {2: 0.5})


def test_chains_are_bands_of_their_components():
    assert tl.Protograph.coupled(4, 6, 2).base.tolist() == (
        np.kron([[1, 0], [1, 1], [0, 1]], np.ones((2, 3))).tolist()
    )
    parts = np.arange(12).reshape(2, 2, 3)
    chain = tl.Protograph.chain(parts, 4, punctured=[1])
    expected = sum(np.kron(np.eye(5, 4, -j), part) for j, part in enumerate(parts))
    assert np.array_equal(chain.base, expected)
    assert chain.punctured.tolist() == [1, 4, 7, 10]


def test_shares_of_unsent_bits():
    proto = tl.Protograph(sparse.csr_array([[1] * 5]), {0: 0.25}, {0: 0.5, 1: 1})
    assert (proto.punctured.tolist(), proto.shortened.tolist()) == ([], [1])
    assert proto.sent_shares.tolist() == [0.25, 0, 1, 1, 1]
    code = proto.lift(8, rng=1)
    assert (code.punctured.tolist(), code.shortened.tolist()) == ([0, 1], list(range(4, 16)))
    assert proto.design_rate == code.rate == 20 / 26
    halves = tl.Protograph([[1, 1]], {0: 0.5}, {0: 0.5}).lift(3, rng=1)  # both round up
    assert (halves.punctured.tolist(), halves.shortened.tolist()) == ([0, 1], [2])


def test_a_lift_warns_if_its_puncturing_hides_a_codeword():
    with pytest.warns(UserWarning, match="at least 4 bits"):
        tl.Protograph([[1, 1, 1]], [0, 1]).lift(4, rng=1)


def test_equal_protographs_have_equal_shapes_edges_and_shares():
    arguments = [([[1, 2]],), ([[1], [2]],), ([[2, 1]],), ([[1, 2]], [0]), ([[1, 2]], (), [0])]
    made = [tl.Protograph(*given) for given in arguments * 2]
    assert len(set(made)) == len(arguments)
    assert made[0] != [[1, 2]]


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (([[3, 3]],), "[[3, 3]]"),
        (([[3, 3]], [0], {1: 0.5}), "[[3, 3]], punctured=[0], shortened={1: 0.5}"),
        ((np.ones((3, 10)), range(9)), "3 x 10, edges=30, punctured=9 variables"),
    ],
)
def test_the_repr_is_short(arguments, text):
    assert repr(tl.Protograph(*arguments)) == f"Protograph({text})"


def test_only_a_regular_protograph_that_sends_all_has_two_degrees():
    assert regular_degrees(tl.Protograph([[1, 2, 2, 1], [2, 1, 1, 2]])) == (3, 6)
    for others in [[[3, 2]]], [[[1, 1], [2, 2]]], [[[0, 0]]], [[[3, 3]], {0: 0.5}]:
        assert regular_degrees(tl.Protograph(*others)) is None
