"""What holds for every public function alike."""

import inspect
import pickle

import numpy as np
import pytest
from released import interface

import teplinalg as tl

CODE, ENSEMBLE, WORD = tl.hamming_code(3), tl.Ensemble.regular(3, 6), "10?1?1?"


def test_every_signature_is_short_enough_to_read():
    lengths = {}
    for name, value in interface.public_objects().items():
        members = vars(value).items() if inspect.isclass(value) else ()
        for key, member in [
            ("", value),
            *(
                (key, getattr(value, key))
                for key, _ in members
                if key[0] != "_" or key == "__call__"
            ),
        ]:
            if (
                callable(member)
                and getattr(member, "__module__", "").startswith("teplinalg")
                and not (inspect.isclass(member) and issubclass(member, Exception))
            ):
                lengths[name, key] = len(str(inspect.signature(member)))
    assert len(lengths) > 180
    assert {name: length for name, length in lengths.items() if length > 500} == {}


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (tl.waterfall, [CODE]),
        (tl.decode_packets, [CODE, [b"a"] * 7]),
        (tl.Receiver, [CODE]),
        (tl.simulate, [CODE]),
        (tl.evolve, [ENSEMBLE, 0.4]),
        (tl.sample_trajectories, [ENSEMBLE, 0.4]),
        (tl.stopping_sets, [CODE]),
        (tl.expected_stopping_sets, [ENSEMBLE, 100]),
        (tl.error_floor, [ENSEMBLE, 100]),
        (tl.design, [100, 0.3, 0.5]),
        (tl.check_order_independence, [CODE, WORD]),
    ],
)
@pytest.mark.parametrize("method", ["bp", ["tep", "ml"]])
def test_a_method_in_the_place_of_another_argument_is_pointed_out(function, arguments, method):
    with pytest.raises(TypeError, match="goes by keyword") as refusal:
        function(*arguments, method)
    assert f"method={method!r}" in str(refusal.value)
    assert "method" in inspect.signature(function).parameters


@pytest.mark.parametrize(
    "call", [tl.Rule, tl.prove_confluence, lambda name: tl.order_graph(CODE, WORD, name)]
)
def test_so_is_one_in_the_place_of_a_degree(call):
    with pytest.raises(TypeError, match="for 'bp', write max_degree=1"):
        call("bp")


@pytest.mark.parametrize(("method", "degree"), [("bp", 1), ("tep", 2), ("ml", None)])
def test_the_algebra_takes_a_method_as_decode_does(method, degree):
    code = ENSEMBLE.sample(60, rng=1)
    for y in tl.erase(code.random_codewords(8, rng=1), 0.47, rng=2):
        by_degree = tl.reduce(code, y, max_degree=degree)
        for state in tl.reduce(code, y, method=method), tl.reduce(code, y, method):
            assert state.steps == by_degree.steps
            assert np.array_equal(state.word, tl.decode(code, y, method).word)
    for function in tl.order_graph, lambda *a, **k: tl.check_order_independence(*a, "all", **k):
        assert repr(function(CODE, "1???0??", method=method)) == repr(
            function(CODE, "1???0??", max_degree=degree)
        )
    with pytest.raises(ValueError, match=f"means max_degree={degree}, got 3"):
        tl.reduce(CODE, WORD, max_degree=3, method=method)


@pytest.mark.parametrize("matrix", [CODE.H, CODE.H.toarray().tolist()])
def test_a_channel_takes_a_matrix_for_its_code(matrix):
    assert tl.erase([1] * 7, 0, code=matrix).tolist() == [1] * 7
    for channel in tl.BSC(0.1), tl.AWGN(3, 0.5):
        assert np.array_equal(
            channel.transmit([0] * 7, 1, code=matrix), channel.transmit([0] * 7, 1)
        )
    with pytest.raises(ValueError, match="7"):
        tl.erase([1] * 6, 0, code=matrix)


def test_a_message_with_keywords_is_plain_text_to_python_and_flags_to_the_command_line(
    saved, command
):
    path = saved("0 -1 2\n1 2 0\n", name="a lifting=3 (n=5)")
    with pytest.raises(tl.FormatError, match=r"with lifting=$") as refusal:
        tl.read_matrix(path)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    expected = f"{path}: if this is a table of shifts, give its lifting size with --lifting"
    assert command("info", path)[2] == f"teplinalg: error: {expected}\n"
