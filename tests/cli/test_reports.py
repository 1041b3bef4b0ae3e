"""What the commands print is what the library gives."""

import io
import json
import re
import sys
from itertools import count
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
import spying

import teplinalg as tl
from teplinalg.cli import demo
from teplinalg.cli.report import print_table
from teplinalg.gf2.words import format_word

spy = spying.spy

HAMMING = "0 0 0 1 1 1 1\n0 1 1 0 0 1 1\n1 0 1 0 1 0 1\n"


def facts(output):
    return dict(re.split(r"  +", line, maxsplit=1) for line in output.splitlines())


def test_info_lists_the_structure_that_there_is(command, saved):
    assert facts(command("info", saved(HAMMING))[1]) == {
        "format": "dense",
        "variables (n)": "7",
        "checks (m)": "3",
        "ones": "12",
        "rank": "3",
        "dimension (k)": "4",
        "rate": "0.5714",
        "variable degrees": "3 of degree 1, 3 of degree 2, 1 of degree 3",
        "check degrees": "3 of degree 4",
    }
    _, out, err = command("info", "nr-bg2-z4", "--shorten", 20)
    assert (list(facts(out).items())[-5:], err) == (
        [
            ("punctured", "8"),
            ("shortened", "1"),
            ("transmitted", "199"),
            ("protograph", "42 x 52"),
            ("circulant size", "4"),
        ],
        "",
    )


def test_a_rank_out_of_reach_costs_only_the_rank(command, saved, monkeypatch):
    monkeypatch.setattr(tl.Code, "rank", property(Mock(side_effect=ValueError("too dense"))))
    status, out, err = command("info", saved(HAMMING))
    assert (status, facts(out)["rate"], err) == (0, "unknown", "teplinalg: warning: too dense\n")


def test_analyze_prints_the_known_values_of_the_3_6_ensemble(command):
    ensemble, x = tl.Ensemble.regular(3, 6), 1
    for _ in range(300):
        x = 0.45 * (y := 1 - (1 - x) ** 5) ** 2
    left, pairs = 0.45 * y**3, 15 * x**2 * (1 - x) ** 4 / 2
    path, (point,) = tl.evolve(ensemble, 0.45), tl.critical_points(ensemble)
    assert facts(command("analyze", "3,6", "--epsilon", 0.45)[1]) == {
        "lambda": "x^2",
        "rho": "x^5",
        "design rate": "0.500000",
        "Shannon limit": "0.500000",
        "BP threshold": "0.429440",
        "MAP threshold": "0.488151 (exact)",
        "stability bound": "none",
        "critical point": f"epsilon = 0.429440, x = {point.x:.6f}, y = {point.y:.6f}",
        "BP leaves": f"{left:.6f} of the bits erased",
        "degree-two checks": f"{pairs / left:.4f} for each of those",
        "TEP's ODE": f"stuck at e = {path.e[-1]:.4g}, l_avg up to {path.l_avg.max():.4g}",
    }
    assert command("analyze", "3,6", "--epsilon", 0.45, "--n", 0)[0] == 2


def test_analyze_prints_those_of_a_protograph_and_the_bursts_of_its_code(command):
    code, arguments = tl.standard_code("ccsds-tc-128"), ("analyze", "ccsds-tc-128", "--epsilon")
    shown = facts(command(*arguments, 1, "--burst")[1])
    bursts = (f"{tl.longest_burst(code, name)} for {name.upper()}" for name in ("bp", "tep", "ml"))
    assert shown["thresholds of"] == "the code's protograph, 4 x 8"
    assert shown["longest burst"] == ", ".join(bursts)
    assert shown["TEP's ODE"].startswith("only for random codes")
    assert "stability bound" not in shown
    for flags in ["--n", 1000], ["--ensemble"]:
        assert "of         random codes with the code's" in command(*arguments, 0.1, *flags)[1]


def test_the_lift_of_a_regular_protograph_leaves_what_its_ensemble_does(command, tmp_path):
    tl.write_matrix(path := tmp_path / "H.npz", tl.Protograph([[3, 3, 3]]).lift(40, 1))
    found = json.loads(
        command("analyze", path, "--shorten", "0-39", "--epsilon", 0.45, "--json")[1]
    )
    left = tl.residual_ensemble(tl.Ensemble.regular(3, 6), 0.45)
    assert found["bp_leaves"] == pytest.approx(left.variables * 2 / 3, rel=1e-4)
    assert found["pairs_per_variable"] == pytest.approx(left.pairs_per_variable, rel=1e-4)


def test_explain_writes_the_steps_as_comments(command, saved):
    out = command("decode", saved(HAMMING), "--explain", stdin=b"\n1?11010")[1]
    assert out.splitlines()[0] == "# line 2: 1 steps after the received bits"


def test_the_summary_names_the_first_word_that_fails(command, saved):
    path = saved(HAMMING)
    err = command("decode", path, stdin=b"???????\n1000000\n0100000\n0000000\n")[2]
    assert err == "tep: 1 of 4 decoded; 2 contradict the matrix, the first on line 2\n"
    err = command(
        "decode", path, "--llr", "--method", "bp", stdin=b"1 1 1 1 1 1 1\n" + b"0 0 0 0 0 0 0\n" * 2
    )[2]
    assert err == "bp: 1 of 3 decoded; the first that is not is on line 2\n"
    words = json.loads(command("decode", path, "--json", stdin=b"???????\n1000000\n")[1])["words"]
    assert [(word["erased"], word["consistent"]) for word in words] == [(7, True), (0, False)]


def test_the_demo_explains_each_step(capsys):
    demo._step_by_step()
    out = capsys.readouterr().out
    # The columns 2, 4 and 6 of the matrix, and the sums of the bits 0, 1, 3 and 5 of 1011010.
    rows = "0 1 2 3 4 5 6", ". . . . 1 . 1 | 0", ". . 1 . . . 1 | 1", ". . 1 . 1 . 1 | 1"
    assert "syndrome:\n\n" + "".join(f"    {row}\n" for row in rows) + "\nNo check" in out
    assert re.findall(r"A check of degree (\w+)", out) == ["two", "one", "one"]
    assert out.endswith("    . . . . . . . | 0\n\nTEP ends at 1011010.\n\n")


def test_the_demo_counts_the_words_of_all_blocks_and_times_them(command, saved, spy, monkeypatch):
    monkeypatch.setattr(demo, "_BITS", 28)
    monkeypatch.setattr(demo, "time", SimpleNamespace(perf_counter=count(5).__next__))
    spy("cli.demo", "near_waterfall", return_value=[0, 0, 1])
    decoded = spy("cli.demo", "decode")
    status, out, _ = command("demo", saved("1 1 1 1 1 1 1"), "--frames", 10)
    lines = [line.split() for line in out.splitlines()]
    assert (status, lines[0][0], lines[3]) == (0, "10", ["probability", "BP", "TEP", "ML"])
    assert lines[4:7] == [["0.000", "10", "10", "10"]] * 2 + [["1.000", "0", "0", "0"]]
    assert lines[7][3:] == ["300.000"] * 3  # three blocks of a second each, for ten words
    assert decoded.call_count == 3 * (2 + 9)


def test_explore_shows_a_given_word_or_erases_a_codeword(command, saved, spy, monkeypatch):
    explore = spy("explorer.page", "explore", return_value=Mock())
    monkeypatch.chdir(saved(HAMMING, "H").parent)

    def shown(*arguments):
        assert command("explore", *arguments) == (0, "Open explorer.html in a browser.\n", "")
        explore.return_value.save.assert_called_with("explorer.html")
        return format_word(explore.call_args.args[1]), explore.call_args.kwargs["title"]

    assert shown("./H", "10?1?1?") == shown("H", saved("10?1?1?\n", "1")) == ("10?1?1?", "H")
    assert shown("H", "1", "--title", "mine") == ("10?1?1?", "mine")
    for name, flags, epsilon in (
        ("H", [], 0.4),
        ("H", ["--epsilon", 0.9], 0.9),
        ("ccsds-tc-128", [], 10 / 128),
    ):
        code = tl.hamming_code(3) if name == "H" else tl.standard_code(name)
        rng = np.random.default_rng(7)
        word = tl.erase(code.random_codewords(1, rng)[0], epsilon, rng)
        assert shown(name, "--seed", 7, *flags) == (format_word(word), name)
    assert command("explore", "--method", "ml")[0] == 0
    explore.assert_called_with(method="ml")
    for arguments, message in (
        (["H", saved("10?1?1?\n" * 2, "two")], "has several"),
        (["H", "-o", "H"], "must end in .html"),
        (["--epsilon", 0.1], "needs CODE and no WORD"),
        (["H", "10?1?1?", "--epsilon", 0.1], "needs CODE and no WORD"),
    ):
        assert message in command("explore", *arguments)[2]


def test_a_table_is_aligned_and_only_rates_have_exponents(capsys):
    rows = [{"a": "x", "flip": 0.25, "flip_low": 0.5, "wer": 0.25}]
    print_table([*rows, rows[0] | {"flip": 1.0}], hidden=["a"])
    print_table([{"name": "a", "n": 10}], left=True)
    assert capsys.readouterr().out.splitlines() == [
        "flip  flip_low        wer",
        "0.25       0.5  2.500e-01",
        "   1       0.5  2.500e-01",
        "name   n",
        "a     10",
    ]


def test_csv_reaches_an_output_that_takes_only_text(command, monkeypatch, saved):
    arguments = "simulate", saved(HAMMING), "--epsilon", 0.3, "--frames", 9, "--seed", 1
    expected = command(*arguments, "--csv", "-")[1]
    monkeypatch.setattr(sys, "stdout", text := io.StringIO())
    command(*arguments, "--csv", "-")
    assert text.getvalue() == expected != ""
