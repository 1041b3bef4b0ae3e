import csv

import pytest

import teplinalg as tl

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
    status, out, _ = command(
        "design", tmp_path / "H.npz", "--n", 200, "--epsilon", 0.3, "--rate", "1/2"
    )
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
        ("design H.doc --n 100 --epsilon 0.3 --rate 0.5", "suffix"),
        ("design nowhere/H --n 100 --epsilon 0.3 --rate 0.5", "folder that exists"),
        ("design H --n 100 --epsilon 0.3 --rate 1/0", "from 0 to 1"),
        ("design H --n 100 --epsilon 0.3", "--rate --target"),
    ],
)
def test_bad_input_is_one_line(command, arguments, message):
    status, out, err = command(*arguments.split())
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)
