import json

import pytest

import teplinalg as tl


@pytest.mark.parametrize(
    "source", [["3,6"], ["(3, 6)"], ["--lambda", "0.9999x^2", "--rho", "x**5"], ["H.alist"]]
)
def test_ways_to_give_an_ensemble(command, tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    tl.write_matrix("H.alist", tl.Ensemble.regular(3, 6).sample(40, rng=1))
    facts = json.loads(command("analyze", *source, "--json")[1])
    assert (facts["bp_threshold"], facts["stability_bound"]) == (
        pytest.approx(0.42944, abs=1e-6),
        None,
    )


def test_a_channel_just_above_the_threshold(command):
    out = command("analyze", "3,6", "--epsilon", 0.4295)[1]
    assert "degree-two checks     0.73" in out
    assert "stuck at e = 0.10" in out


def test_published_matrices(command, published):
    flags = [f"--{k}" + f"={v}" * (v is not True) for k, v in published["hints"].items()]
    facts = json.loads(command("analyze", published["path"], *flags, "--json", "--epsilon", 0.3)[1])
    assert 0 <= facts["bp_threshold"] <= facts["map_threshold"] <= 1 - facts["design_rate"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give either"),
        (["3,6", "--rho", "x^5"], "give either"),
        (["--lambda", "0.5x + 0.4x^2", "--rho", "x^5"], "sum to 1, got 0.9"),
        (["--lambda", "open('f', 'w')", "--rho", "x^5"], "a sum of terms"),
        (["0,6"], "at least 1"),
        (["3,6", "--n", "100"], "needs --epsilon"),
    ],
)
def test_bad_input(command, arguments, message):
    status, out, err = command("analyze", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_the_limit_and_the_thresholds_are_those_of_the_code(command, tmp_path):
    H = tl.tanner_code().H
    tl.write_matrix(path := tmp_path / "H.npz", H[[*range(93), *range(31)]])
    _, out, err = command("analyze", path, "--json")
    own, random = json.loads(out), json.loads(command("analyze", path, "--json", "--ensemble")[1])
    assert (own["lam"], own["design_rate"], err) == ({"3": 1}, 0.4, "")
    assert own["shannon_limit"] == own["map_threshold"] == pytest.approx(91 / 155)
    assert own["bp_threshold"] == random["bp_threshold"] == pytest.approx(0.51757, abs=1e-5)
    assert random["shannon_limit"] == pytest.approx(0.6)


def test_a_graph_that_is_far_from_random_is_its_own_model(command, tmp_path):
    tl.write_matrix(path := tmp_path / "H.npz", tl.standard_code("wifi-648-1/2").H[1:])
    assert (
        "own graph, with its 2 punctured bits" in command("analyze", path, "--puncture", "0,1")[1]
    )


def test_a_method_that_does_not_apply_leaves_only_a_gap(command):
    status, out, err = command("analyze", "3,5000", "--epsilon", 0.3)
    assert (status, "BP threshold" in out, out.split()[-1]) == (0, True, "unknown")
    assert "TEP's ODE is left out: the highest degree" in err
