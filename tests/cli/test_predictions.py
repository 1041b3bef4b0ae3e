import csv
from unittest.mock import Mock

import numpy as np
import pytest
import spying

import teplinalg as tl

spy = spying.spy

PAPER = "predict", "3,6", "--model", "paper", "--gamma", 3.13
LAW = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)


def test_predict_gives_the_laws_and_the_bounds(command, tmp_path):
    out = command(*PAPER, "--n", 1024, "--csv", "-", "--plot", tmp_path / "p.pdf")[1]
    row = list(csv.DictReader(out.splitlines()))[3]
    assert float(row["tep"]) == LAW.word_error_rate(1024, float(row["epsilon"]), floor=True)
    assert float(row["dt_bound"]) == tl.dt_bound(1024, 512, float(row["epsilon"]))
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")


def test_predict_answers_the_inverse_questions(command):
    out = command(*PAPER, "--epsilon", 0.4, "--target", 1e-3, "--no-floor")[1]
    assert str(LAW.shortest_length(0.4, 1e-3)) in out.split()
    assert (
        f"{LAW.largest_epsilon(2000, 0.01, True):.5f}".rstrip("0")
        in command(*PAPER, "--n", 2000, "--target", 0.01)[1]
    )


def test_design_writes_a_matrix_that_does_what_it_says(command, tmp_path):
    flags = "--n", 200, "--epsilon", 0.3, "--rate", "1/2", "--max-degree", 4
    status, out, _ = command("design", tmp_path / "H.npz", *flags)
    H = tl.read_matrix(tmp_path / "H.npz")
    said = float(out.split("measured WER")[1].split(",")[0])
    assert (status, H.shape) == (0, (100, 200))
    assert tl.waterfall(H, trials=50_000, rng=1).word_error_rate(0.3) == pytest.approx(
        said, rel=0.3
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("predict 3,6", "give a length"),
        ("predict 2,4 --n 100", "stability bound"),
        ("predict 3,6 --n 100 --target 0.1 --epsilon 0.3", "either --n or --epsilon"),
        ("predict 3,6 --n 1000 --method ml", "--method must be"),
        ("predict 3,6 --n 100 --target 0.1 --plot p.png", "without --plot"),
        ("predict 3,6 --n 100 --plot p.doc", "--plot must end"),
        ("predict 3,6 --n 100 --time-limit 1", "own curve"),
        ("predict 3,6 --n 100 --seed -1", "--seed must be"),
        ("design H.doc --n 100 --epsilon 0.3 --rate 0.5", "suffix"),
        ("design nowhere/H --n 100 --epsilon 0.3 --rate 0.5", "folder that exists"),
        ("design H --n 100 --epsilon 0.3 --rate 1/0", "from 0 to 1"),
        ("design H --n 100 --epsilon 0.3", "--rate --target"),
    ],
)
def test_bad_input_is_one_line(command, arguments, message):
    status, out, err = command(*arguments.split())
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)


def test_a_bound_that_does_not_apply_leaves_the_answer(command, tmp_path):
    tl.write_matrix(path := tmp_path / "H.npz", tl.hamming_code(3))
    status, out, err = command("predict", path, "--target", 1e-3, "--csv", "-")
    found = {row["reached_by"]: float(row["epsilon"]) for row in csv.DictReader(out.splitlines())}
    assert (status, list(found), "dt is left out" in err) == (0, ["bp", "tep", "converse"], True)
    # Of the sets of three bits, ten stop BP and seven are codewords.
    assert found["bp"] == pytest.approx((1e-3 / 10) ** (1 / 3), rel=0.05)
    assert found["tep"] == pytest.approx((1e-3 / 7) ** (1 / 3), rel=0.05)


def test_so_does_a_law_or_a_point_without_one(command):
    _, out, err = command(*PAPER, "--epsilon", 0.4, 0.45, "--target", 1e-3, "--csv", "-")
    assert out.splitlines()[2].startswith("0.45,,,980,")
    assert "n_bp at 0.45 is left out: epsilon must be below the threshold" in err
    assert command(*PAPER, "--epsilon", 0.45, "--target", 1e-3)[0] == 2
    short = *PAPER, "--n", 16, "--target", 1e-4
    assert command(*short)[1].split()[3::2] == ["tep", "converse"]
    assert command(*short, "--method", "bp")[0] == 2
    status, _, err = command("predict", "40,80", "--model", "paper", "--method", "bp", "--n", 9000)
    assert (status, "the error floor is left out" in err) == (0, True)
    assert command("predict", "3,6", "--model", "paper", "--gamma", -1, "--n", 1000)[0] == 2


def test_the_law_of_a_matrix_is_that_of_its_code(command, tmp_path):
    H = tl.Ensemble.regular(3, 6).sample(400, rng=1).H
    tl.write_matrix(path := tmp_path / "H.npz", H[[*range(200)] * 2])
    assert command("predict", path, *PAPER[2:])[1] == command(*PAPER, "--n", 400)[1]


def test_the_default_points_of_a_law_are_round_and_its_figure_spans_them(command, spy, tmp_path):
    drawn = spy("plots", "predictions", return_value=None)
    spy("cli.report", "_save_figure", side_effect=lambda path, draw: draw(None))
    out = command(*PAPER, "--n", 1024, "--csv", "-", "--plot", tmp_path / "p.png", "--no-floor")[1]
    # The law is 0.56 / 32 wide, which rounds to 0.02, and the threshold is 0.429.
    rows = list(csv.DictReader(out.splitlines()))
    assert [float(row["epsilon"]) for row in rows] == [0.34, 0.36, 0.38, 0.4, 0.42, 0.44]
    assert float(rows[0]["tep"]) == LAW.word_error_rate(1024, 0.34)
    assert drawn.call_args.args[2][[0, -1]].tolist() == [0.34, 0.44]


def test_design_passes_its_flags_on_and_reports_the_design(command, spy, tmp_path):
    ensemble = tl.Ensemble.regular(3, 6)
    code = ensemble.sample(40, 1)
    best = Mock(ensemble=ensemble, method="bp", rate=0.5, word_error_rate=0.25, floor=0.125)
    best.sample.return_value = code
    design = spy("analysis.design.finite_length", "design", return_value=best)
    flags = "--n 40 --epsilon 0.3 --target 0.2 --method bp --max-degree 5 --seed 3 --to dense"
    out = command("design", tmp_path / "H", *flags.split())[1]
    design.assert_called_once_with(40, 0.3, None, 0.2, "bp", 5, rng=3, workers=-1)
    (run,) = tl.simulate(code, 0.3, "bp", None, 3, errors=500)
    assert np.array_equal(np.loadtxt(tmp_path / "H"), code.H.toarray())
    assert "2.50e-01, of which 1.25e-01 is the floor" in out
    assert out.endswith(f"{run.word_error_rate:.2e}, from {run.low:.2e} to {run.high:.2e} at 95%\n")
    assert command("design", tmp_path / "H.doc", *flags.split()[:-2])[0] == 2
    assert design.call_count == 1


def test_gamma_matters_only_to_tep(command):
    bp = *PAPER[:4], "--n", 1000, "--method", "bp"
    assert command(*bp, "--gamma", -1) == command(*bp)
