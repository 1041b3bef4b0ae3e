"""`predict` for a code whose curve is known: a bit that is sent five times is lost at epsilon^5."""

import csv
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import spying

import teplinalg as tl
from teplinalg.cli.predict import own_curve

spy = spying.spy


def curve(method, spread):
    def rate(epsilon):
        return np.asarray(epsilon) ** 5.0

    return SimpleNamespace(
        method=method,
        trials=100,
        word_error_rate=rate,
        interval=lambda epsilon: (rate(epsilon) / spread, rate(epsilon) * spread),
    )


@pytest.fixture
def predict(command, tmp_path):
    tl.write_matrix(tmp_path / "H.npz", tl.repetition_code(5))

    def run(*arguments):
        _, out, err = command("predict", tmp_path / "H.npz", "--csv", "-", *arguments)
        return list(csv.DictReader(out.splitlines())), err

    return run


@pytest.fixture
def whole(spy):
    return spy(
        "cli.predict.own_curve", "error_curve", side_effect=lambda _, m, *a, **k: curve(m, 1.5)
    )


@pytest.fixture
def measured(spy):
    """Makes the one-pass curves certain to this factor."""
    return lambda spread: spy(
        "cli.predict.own_curve", "_measure", side_effect=lambda _, m, options: curve(m, spread)
    )


def test_the_default_points_are_round_and_reach_from_rare_losses_to_most(predict, measured):
    measured(1.9)
    rows, err = predict()
    assert [float(row["epsilon"]) for row in rows] == [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    assert [float(rows[2][key]) for key in ("bp", "tep_low", "tep_high", "converse")] == (
        pytest.approx([1 / 32, 1 / 32 / 1.9, 1.9 / 32, tl.converse_bound(5, 1, 0.5)])
    )
    assert (err.count("\n"), err.endswith("trials: 100 for bp and 100 for tep\n")) == (1, True)
    steep = SimpleNamespace(word_error_rate=partial(np.interp, xp=[0.4, 0.44], fp=[0, 1]))
    assert own_curve._around([steep], 1e-3) == [0.4, 0.405, 0.41, 0.415, 0.42, 0.425, 0.43]


def test_a_target_gives_the_crossings_of_the_curve_and_of_its_bounds(predict, measured):
    measured(1.9)
    (row, *_, bound), err = predict("--target", 0.3, "--method", "ml")
    found = [float(row[key]) for key in ("epsilon", "epsilon_low", "epsilon_high")]
    assert found == pytest.approx([0.3**0.2, (0.3 / 1.9) ** 0.2, (0.3 * 1.9) ** 0.2], abs=1e-5)
    assert tl.converse_bound(5, 1, float(bound["epsilon_low"])) == pytest.approx(0.3, rel=1e-3)
    assert "warning" not in err
    assert [own_curve._crossing(lambda x: 0.2 + x / 2, rate) for rate in (0.1, 0.8)] == [0, 1]


@pytest.mark.parametrize("question", [["--epsilon", 0, 0.1], ["--target", 0.01]])
def test_an_unsure_curve_is_computed_whole_or_else_warned_of(predict, measured, whole, question):
    measured(2.1)
    for plain in ["--no-floor"], ["--trials", 100]:
        assert "extrapolated" in predict(*question, *plain)[1]
    assert not whole.called
    err = predict(*question, "--seed", 4)[1]
    assert ("rare-event sampling" in err, "extrapolated" in err) == (True, False)
    assert whole.call_args.args[1:] == ("tep", 4)
    assert whole.call_args.kwargs == {"time_limit": 30, "workers": -1, "progress": False}


def test_a_time_limit_or_a_figure_asks_for_whole_curves(predict, measured, whole, spy, tmp_path):
    one_pass, figure = measured(1), spy("cli.report", "_save_figure", return_value=None)
    rows, _ = predict("--time-limit", 8, "--progress")
    assert whole.call_args.kwargs == {"time_limit": 4, "workers": -1, "progress": True}
    assert float(rows[0]["epsilon"]) == 0
    predict("--plot", tmp_path / "p.png")
    assert (whole.call_count, figure.call_count, one_pass.called) == (4, 1, False)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--target 0.1 --plot p.png", "without --plot"),
        ("--time-limit 1 --no-floor", "is for the error floor"),
        ("--seed -1", "--seed must be"),
    ],
)
def test_flags_that_do_not_go_together(predict, flags, message):
    assert message in predict(*flags.split())[1]


def test_the_trials_double_until_the_curve_is_precise_or_the_work_is_spent(spy, monkeypatch):
    runs, code = spy("cli.predict.own_curve", "waterfall"), tl.repetition_code(40)
    monkeypatch.setitem(own_curve._WORK, "bp", 78 * 100)

    def measure(code, floor=True, trials=None):
        return own_curve._measure(code, "bp", SimpleNamespace(floor=floor, trials=trials, seed=1))

    assert (measure(code).trials, runs.call_count) == (100, 1)  # all its trials are alike
    plain = measure(code, floor=False, trials=7)
    assert (plain.trials, plain.min_residual) == (7, 2)
    assert measure(tl.standard_code("ccsds-tc-128")).trials == 4 * 64
