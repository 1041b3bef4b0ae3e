import csv
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import spying

import teplinalg as tl
from teplinalg.cli.report import curves_of

spy = spying.spy

RUN = "simulate", "3,6", "--n", 64, "--seed", 1


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_table_csv_and_plot_show_what_the_library_gives(command, folder):
    status, out, err = command(
        *RUN, "--epsilon", "0.3:0.4:0.05", "--method", "bp,TEP", "--frames", "2e3",
        "--csv", "t.csv", "--plot", "t.svg", "--label", "=$a_$",
    )  # fmt: skip
    rates = tl.simulate(tl.Ensemble.regular(3, 6), [0.3, 0.35, 0.4], ["bp", "tep"], 2000, 1, n=64)
    rows = list(csv.DictReader((folder / "t.csv").read_text().splitlines()))
    assert (status, err) == (0, "")
    assert [int(line.split()[3]) for line in out.splitlines()[1:]] == [r.errors for r in rates]
    assert [(row["label"], float(row["wer_high"])) for row in rows] == [
        ("'=$a_$", rate.interval[1]) for rate in rates
    ]
    assert "a_" in (folder / "t.svg").read_text()


def test_a_matrix_needs_no_options_and_progress_goes_to_standard_error(command):
    tl.write_matrix("H.alist", tl.tanner_code())
    status, out, err = command("simulate", "H.alist", "--progress", "--csv", "-")
    rates = [float(row["wer"]) for row in csv.DictReader(out.splitlines())]
    assert (status, "frames/s" in err) == (0, True)
    assert rates[0] < 0.1 < 0.9 < rates[-1]


def test_one_pass(command):
    out = command(*RUN, "--trials", 300, "--epsilon", 0.3, 0.4, "--plot", "c.png")[1]
    curve = tl.waterfall(tl.Ensemble.regular(3, 6), 64, trials=300, rng=1)
    assert f"{curve.word_error_rate(0.4):.3e}" in out


def test_runs_resume_and_merge(command):
    for seed, name, frames in (1, "a", 256), (1, "a", 512), (2, "b", 128):
        command(*RUN, "--seed", seed, "--epsilon", 0.3, "--frames", frames, "--results", name)
    merged = command("merge", "all", "a", "b", "a")
    assert merged == command("merge", "all")
    assert merged[1].splitlines()[1].split()[:3] == ["0.3", "tep", "640"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--epsilon", "42"], "from 0 to 1"),
        (["--epsilon", "0.4:0.3:0.1"], "step must lead"),
        (["--epsilon", "0:1:1e-12"], "10,000 points"),
        (["--epsilon", "a"], "FIRST:LAST:STEP"),
        (["--method", "map"], "--method must be"),
        (["--frames", "1.5"], "invalid count"),
        (["--plot", "a.doc"], "--plot must end"),
        (["--csv", "nowhere/a.csv"], "folder that exists"),
        (["--csv", "a", "--results", "a"], "would overwrite"),
        (["--csv", "old"], "would overwrite"),
        (["--results", "old"], "another task"),
        (["--csv", "a.png", "--plot", "a.png"], "--plot would overwrite"),
        (["--csv", "."], "must name a file"),
        (["--state-erasures", "0", "1"], "needs --burst"),
        (["--burst", "2", "--trials", "5"], "--burst goes with"),
        (["--trials", "5", "--epsilon", "2"], "--epsilon must be"),
        (["--trials", "5", "--errors", "5"], "does not go with --errors"),
    ],
)
def test_bad_input_is_one_line_and_nothing_is_lost(command, folder, arguments, message):
    tl.simulate([[1, 1]], 0.5, frames=5, path="old")
    before = (folder / "old").read_bytes()
    status, out, err = command(*RUN, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert (folder / "old").read_bytes() == before


def test_the_flags_reach_the_library(command, spy):
    simulate = spy("simulation.simulate", "simulate")
    flags = "--flip 0.1 --errors 3 --max-iter 2 --min-residual 4 --frames-per-code 5 --workers 2"
    assert command(*RUN, *flags.split())[0] == 0
    given = {"errors": 3, "max_iter": 2, "min_residual": 4, "frames_per_code": 5, "workers": 2}
    assert simulate.call_args.args[1:] == ([0.1], ["tep"], None)
    assert simulate.call_args.kwargs.items() >= given.items()


def test_one_pass_gives_all_methods_the_same_trials_without_a_seed(command, spy):
    drawn = spy("cli.simulate", "curves_of")
    command(*RUN[:4], "--trials", 5, "--method", "bp", "ml", "--epsilon", 0.3, "--label", "mine")
    bp, ml = drawn.call_args.args[0]["mine"]
    assert (bp.method, ml.method, bp.seeds) == ("bp", "ml", ml.seeds)


def test_a_figure_of_one_pass_curves_spans_the_points(spy):
    drawn = spy("plots", "waterfall", return_value=None)
    curves_of("curves", [0.4, 0.1, 0.2])("axes")
    assert drawn.call_args.args[1][[0, -1]].tolist() == [0.1, 0.4]
    curves_of("curves", [0.4, 0.4])("axes")
    drawn.assert_called_with("curves", None, "axes")


def test_merge_writes_only_when_it_has_something_to_add_or_to_recode(command, folder):
    tl.simulate([[1, 1]], 0.5, frames=5, path="a", label="Код")
    text = (folder / "a").read_text("utf-8")
    (folder / "a").write_bytes(text.encode("cp1251"))
    assert (command("merge", "a")[0], (folder / "a").read_bytes()) == (0, text.encode("cp1251"))
    assert command("merge", "a", "--encoding", "cp1251")[0] == 0
    assert (folder / "a").read_text("utf-8") == text
    assert "would overwrite" in command("merge", "new", "a", "--csv", "new")[2]
    (folder / "empty").touch()
    assert "no results yet" in command("merge", "empty")[2]


def test_a_cluster_needs_dask_and_a_scheduler_that_answers(command, monkeypatch):
    refusing = SimpleNamespace(Client=Mock(side_effect=OSError("refused")))
    for module, message in (None, "teplinalg[dask]"), (refusing, "answers at somewhere: refused"):
        monkeypatch.setitem(sys.modules, "distributed", module)
        assert message in command(*RUN, "--epsilon", 0.3, "--scheduler", "somewhere")[2]
