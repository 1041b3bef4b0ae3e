import json

import pytest

import teplinalg as tl

CODE = tl.hamming_code(3)


@pytest.fixture
def matrix(tmp_path):
    tl.write_matrix(tmp_path / "H.alist", CODE)
    return tmp_path / "H.alist"


@pytest.mark.parametrize(
    ("flags", "channel", "column"),
    [
        (["--ebn0=-1"], tl.AWGN(-1, CODE), "ebn0"),
        (["--flip", "0.1"], tl.BSC(0.1), "flip"),
        (["--transitions", "1, 0; .3, .7"], tl.DMC([[1, 0], [0.3, 0.7]]), "information"),
    ],
)
def test_simulate_takes_each_channel(command, matrix, flags, channel, column):
    out = command(
        "simulate",
        matrix,
        *flags,
        "--frames",
        500,
        "--seed",
        1,
        "--plot",
        matrix.with_suffix(".png"),
    )[1]
    header, row = map(str.split, out.splitlines())
    (run,) = tl.simulate(CODE, channel, frames=500, rng=1)
    assert (header[0], row[1:4]) == (column, ["tree-ep", "500", str(run.errors)])


@pytest.mark.parametrize(
    "text",
    [
        b"-2.5 3 0.5 -inf 4 -3 2\n",
        b"a,b,c,d,e,f,g\r\n-2.5,3,0.5,-Inf,4,-3,2\r\n",
        "-2,5;3;0,5;-∞;4;-3;2".encode("utf-16"),
    ],
)
def test_decode_corrects_a_bit_from_llrs(command, matrix, text):
    assert command("decode", matrix, "--llr", stdin=text) == (
        0,
        "1011010\n",
        "tree-ep: 1 of 1 decoded\n",
    )
    document = json.loads(
        command("decode", matrix, "--llr", "--json", "--method", "bp", stdin=text)[1]
    )
    assert document["words"][0]["word"] == "1011010"


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ("decode --llr", b"1 2 3", "line 1: expected 7 LLRs, got 3"),
        ("decode --llr", b"1 2 3 4 5 6 nan", "got 'nan'"),
        ("decode --llr", b"", "got none"),
        ("decode --llr --explain", b"", "for erasures"),
        ("decode --method tree-ep", b"", "needs --llr"),
        ("simulate --flip 0.1 --trials 5", b"", "does not go with --flip"),
        ("simulate --flip 0.1 --ebn0 1", b"", "not allowed with"),
        ("simulate --transitions 1,0;1", b"", "rectangular"),
    ],
)
def test_bad_input_is_one_line(command, matrix, arguments, text, message):
    name, *flags = arguments.split()
    status, out, err = command(name, matrix, *flags, stdin=text)
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)
