import json
import re

import numpy as np
import pytest

import teplinalg as tl
from teplinalg.cli.main import COMMANDS
from teplinalg.gf2.words import format_word

HAMMING = "0 0 0 1 1 1 1\n0 1 1 0 0 1 1\n1 0 1 0 1 0 1\n"


def test_version(command):
    assert command("--version") == (0, f"teplinalg {tl.__version__}\n", "")


def test_the_demo_shows_tep_recovering_words_that_bp_cannot(command):
    status, out, _ = command("demo", "--frames", 100)
    assert status == 0
    assert re.search(r"codeword (\d+) .*BP stops at \S*\?.*B_\{.*TEP ends at \1", out, re.S)
    bp, tep, ml = np.array(re.findall(r"0\.\d+ +(\d+) +(\d+) +(\d+)\n", out), int).sum(axis=0)
    assert 0 < bp < tep < ml


def test_the_demo_takes_a_file(command, saved):
    status, out, _ = command("demo", saved(HAMMING))
    assert (status, "(n = 7, k = 4)" in out) == (0, True)


def test_info(command, saved):
    path = saved(HAMMING + "0 1 1 1 1 0 0\n")
    facts = json.loads(command("info", path, "--json")[1])
    assert (facts["m"], facts["rank"], facts["k"], facts["check_degrees"]) == (4, 3, 4, {"4": 4})
    assert re.search(r"rate +0\.5714\n", command("info", path)[1])


@pytest.mark.parametrize(
    "words",
    [b"10?1?1?\n", "# sent\r\n1 0 ? 1 ? 1 ?".encode("utf-16"), b"1,0,-1,1,-1,1,-1\n\n"],
)
def test_decode_from_a_file_or_standard_input(command, saved, words):
    expected = 0, "1011010\n", "tep: 1 of 1 decoded\n"
    assert command("decode", saved(HAMMING), saved(words, "words")) == expected
    assert command("decode", saved(HAMMING), stdin=words) == expected


def test_words_that_cannot_be_decoded_are_results(command, saved):
    arguments = "decode", saved(HAMMING), "-", "--method", "bp"
    status, out, err = command(*arguments, stdin=b"10?1?1?\n\n1000000\n")
    assert (status, out) == (0, "10?1?1?\n1000000\n")
    assert err == "bp: 0 of 2 decoded; 1 contradict the matrix, the first on line 3\n"


def test_explain_lists_the_operators(command, saved):
    arguments = "decode", saved(HAMMING), "--explain"
    out = command(*arguments, stdin=b"10?1?1?")[1]
    assert re.findall(r"[AB]_\S+", out) == ["B_{4,6}", "A_2", "A_6"]
    assert command("decode", saved(HAMMING), stdin=out.encode())[1] == "1011010\n"
    (record,) = json.loads(command(*arguments, "--json", stdin=b"10?1?1?")[1])["words"]
    assert record["steps"][0] == {"operator": "B_{4,6}", "relation": "x4 = x6"}
    assert (record["word"], record["success"], record["erased"]) == ("1011010", True, 0)


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
def test_published_codes(command, published, method):
    code = tl.Code(tl.read_matrix(published["path"], **published["hints"]))
    y = tl.erase(code.random_codewords(5, rng=1), 0.8 * (1 - code.rate), rng=2)
    flags = [
        f"--{key}" + f"={value}" * (value is not True) for key, value in published["hints"].items()
    ]
    words = "\n".join(map(format_word, y)).encode()
    out = command("decode", published["path"], "--method", method, *flags, stdin=words)[1]
    assert out.split() == [format_word(word) for word in tl.decode(code, y, method).word]


def test_convert_and_a_warning(command, saved, tmp_path):
    tall = tmp_path / "tall.alist"
    assert command("convert", saved(HAMMING), tall, "--transpose") == (0, "", "")
    status, _, err = command("convert", tall, tmp_path / "H.out", "--to", "dense")
    assert status == 0
    assert re.fullmatch(r"teplinalg: warning: .* --transpose\n", err)
    assert np.array_equal(np.loadtxt(tmp_path / "H.out").T, np.loadtxt(HAMMING.splitlines()))


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["info", "absent"], b"", "absent: No such file"),
        (["info", "."], b"", "directory"),
        (["info", "shifts"], b"", "with --lifting"),
        (["info", "H", "--max-size", "3"], b"", "--max-size raises it"),
        (["decode", "H"], b"", "standard input: expected a word"),
        (["decode", "H"], b"1011010\n10?1", "line 2: expected a word of 7 bits, got 4"),
        (["decode", "H"], b"10x1010", "got 'x' as symbol 3"),
        (["decode", "H", "--method", "map"], b"", "--method must be one of"),
        (["convert", "H", "H.mat"], b"", "give --to"),
        (["convert", "H", "absent/H.alist"], b"", "absent/H.alist: No such file"),
        (["demo", "--frames", "0"], b"", "at least 1"),
        ([], b"", "required"),
    ],
)
def test_bad_input_is_one_line_and_status_2(command, saved, monkeypatch, arguments, stdin, message):
    saved("0 -1 2\n", "shifts")
    monkeypatch.chdir(saved(HAMMING, "H").parent)
    status, out, err = command(*arguments, stdin=stdin)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_every_help_prints(command, name):
    status, out, _ = command(*name.split(), "--help")
    assert status == 0
    assert out.startswith(f"usage: teplinalg {name}")
