import os
from functools import partial
from pathlib import Path

import exact
import numpy as np
import pytest
from scipy import special, stats

import teplinalg as tl

REPETITION = tl.repetition_code(4)


@pytest.mark.parametrize(
    ("points", "channel", "expected"),
    [
        (-1, "awgn", special.ndtr(-((2 * 10**-0.1) ** 0.5))),
        (tl.AWGN(2, REPETITION), None, special.ndtr(-((2 * 10**0.2) ** 0.5))),
        (0.2, "bsc", stats.binom.sf(1, 4, 0.2)),  # a tie is undecided, and lost
        (tl.BEC(0.6), None, 0.6**4),
        ([tl.DMC([[1, 0], [0.5, 0.5]])], None, 0.5**4 / 2),  # only the word of ones is ever lost
    ],
)
def test_a_repetition_code_has_its_textbook_error_rates(points, channel, expected):
    for run in tl.simulate(REPETITION, points, ["bp", "tree-ep"], 6000, rng=1, channel=channel):
        low, high = run.at_confidence(0.999).interval
        assert low < expected < high


def test_on_erasures_tree_ep_counts_what_tep_does():
    tep, tree = tl.simulate(exact.H, 0.4, ["tep", "tree-ep"], 1000, rng=1)
    assert tep.counts == tree.counts


@pytest.mark.parametrize(("channel", "point"), [("awgn", 2.5), ("bsc", 0.05)])
def test_tree_ep_loses_fewer_words_than_bp_on_the_same_noise(channel, point):
    run = partial(tl.simulate, tl.Ensemble.regular(3, 6), point, rng=1, channel=channel, n=96)
    bp, tree = run(["bp", "tep"], 3000)
    assert tree.method == "tree-ep"
    assert 0 < tree.errors < 0.8 * bp.errors
    bp, own = run(["bp", lambda code, llr: tl.decode_soft(code, llr, "bp")], 200)
    assert (own.counts, own.errors > 0) == (bp.counts, True)


def test_so_it_does_on_the_code_of_mackay():
    if "TEPLINALG_MATRICES" not in os.environ:
        pytest.skip("TEPLINALG_MATRICES is not set")
    H = tl.read_matrix(Path(os.environ["TEPLINALG_MATRICES"], "commpy_96.3.963.txt"))
    bp, tree = tl.simulate(H, 3, ["bp", "tree-ep"], 15_000, rng=1, channel="awgn")
    assert 0 < tree.errors < 0.7 * bp.errors


def test_runs_resume_on_any_workers_and_keep_their_task(tmp_path):
    def run(frames, **options):
        options = {"channel": "awgn", "max_iter": 2, **options}
        return tl.simulate(exact.H, [-1.5, 2], frames=frames, rng=1, **options)

    run(4096, path=tmp_path / "run")
    assert (
        run(5000, path=tmp_path / "run", workers=2)
        == run(5000)
        == tl.read_results(tmp_path / "run")
    )
    with pytest.raises(ValueError, match="another task"):
        run(10, path=tmp_path / "run", max_iter=5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"channel": "bsc", "method": "ml"}, "on the BSC, method"),
        ({"channel": "rayleigh"}, "channel must be"),
        ({"channel": "awgn", "epsilons": [np.inf]}, "dB"),
        ({"epsilons": [tl.BSC(0.1), tl.BEC(0.1)]}, "one kind"),
        ({"epsilons": [tl.BSC(0.1), 0.2]}, "only channels"),
        ({"epsilons": tl.AWGN(1, 0.9)}, "true rate"),
        ({"epsilons": [tl.DMC([[1, 0], [0.5, 0.5]]), tl.DMC([[0.5, 0.5], [1, 0]])]}, "apart"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tl.simulate(exact.H, **{"epsilons": 0.1, **arguments})
