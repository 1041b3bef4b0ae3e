"""From what the user types to values, and from keywords back to flags."""

import json

import numpy as np
import pytest
import spying

import teplinalg as tl
from teplinalg._runtime.messages import Keyword
from teplinalg.cli.arguments.grid import near_waterfall, parse_matrix, parse_methods, parse_points
from teplinalg.cli.arguments.options import count
from teplinalg.cli.arguments.sources import parse_columns
from teplinalg.cli.design import fraction
from teplinalg.cli.notes import as_flag

spy = spying.spy


def test_numbers_lists_and_ranges():
    assert parse_points(["0.1;2", "0.1:0.3:0.1", "5:4:-0.5"]) == [0.1, 2, 0.1, 0.2, 0.3, 5, 4.5, 4]
    assert parse_points(["1e-20"]) == [1e-20]
    assert list(map(count, ["1,000,000", "1E6", str(10**18 + 1)])) == [10**6, 10**6, 10**18 + 1]
    assert list(map(fraction, ["3/4", "0.75"])) == [0.75, 0.75]
    assert parse_matrix("[[1, 0], [0.2, 0.8]]") == [[1, 0], [0.2, 0.8]]
    assert parse_methods(["TEP,bp", "tep"], ["bp", "tep"]) == ["tep", "bp"]
    assert parse_columns(["0-2,7", "10:14:2"], "", 15).tolist() == [0, 1, 2, 7, 10, 12, 14]


@pytest.mark.parametrize(
    ("parse", "message"),
    [
        (lambda: parse_points([","]), "got nothing"),
        (lambda: parse_points(["0:1"]), "FIRST:LAST:STEP"),
        (lambda: parse_points(["inf"]), "FIRST:LAST:STEP"),
        (lambda: parse_points(["0:1:0"]), "step must lead"),
        (lambda: parse_points(["1:6000:1"] * 2), "10,000 points"),
        (lambda: parse_matrix("1 x"), "rows of numbers"),
        (lambda: parse_methods([","], ["bp"]), "--method must"),
        (lambda: parse_columns([","], "--shorten", 9), "such as 0-63"),
        (lambda: parse_columns(["0:4:0"], "--shorten", 9), "rising columns"),
        (lambda: count("1e-1"), "invalid literal"),
    ],
)
def test_what_cannot_be_read(parse, message):
    with pytest.raises(ValueError, match=message):
        parse()


def test_the_default_points_span_the_waterfall_of_the_bits_that_are_sent():
    code = tl.Code(tl.repetition_code(40), punctured=range(10))  # lost at the rate epsilon^30
    first, centre, last = np.array([0.1, 0.5, 0.9]) ** (1 / 30)
    expected = np.unique(np.minimum(centre + (last - first) / 3 * np.arange(-2, 4), 1))
    found = near_waterfall(code, "bp", 10_000, np.random.default_rng(1))
    assert found == pytest.approx(expected, abs=0.002)


def test_keywords_are_spelled_as_flags():
    flags = {
        "--transpose": Keyword("transpose", True),
        "--no-transpose": Keyword("transpose", False),
        "--puncture 2-7": Keyword("punctured", range(2, 8)),
        "--shorten none": Keyword("shortened", ()),
        "--max-size": Keyword("max_size"),
        "--variable 'a b'": Keyword("variable", "a b"),
    }
    assert list(map(as_flag, flags.values())) == list(flags)


def test_a_folder_does_not_hide_a_name_and_a_file_hides_degrees(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ccsds-tc-128").mkdir()
    for name in "3,6", "wifi-1":
        tl.write_matrix(name, tl.hamming_code(3))
    for name, n in ("ccsds-tc-128", 128), ("wifi-1", 7):
        assert json.loads(command("info", name, "--json")[1])["n"] == n
    assert command("simulate", "3,6", "--epsilon", 0.1, "--frames", 1)[0] == 0  # needs no --n
    assert "--rows is for the name of a 5G code" in command("info", "wifi-1", "--rows", 4)[2]


def test_puncturing_that_hides_a_codeword_is_warned_of(command, saved):
    assert "hides a whole codeword" in command("info", "ccsds-tc-128", "--puncture", "0-70")[2]
    assert "hides a whole codeword" in command("info", saved("1 1 1"), "--puncture", "0,1")[2]


def test_only_commands_that_send_words_miss_the_puncturing(command, tmp_path):
    tl.write_matrix(path := tmp_path / "H.npz", tl.standard_code("nr-bg2-z4").H)
    assert "--puncture 0-7" in command("info", path, "--shorten", 20)[2]
    assert command("convert", path, tmp_path / "other.npz")[2] == ""


@pytest.mark.parametrize("flags", [[], ["--puncture", 0], ["--shorten", 0]])
def test_the_reader_learns_whether_the_user_names_the_unsent_bits(command, saved, spy, flags):
    read = spy("cli.arguments.sources", "read_code_named")
    command("info", saved("1 1 1"), *flags)
    assert read.call_args.args[1].names_unsent_bits == bool(flags)
