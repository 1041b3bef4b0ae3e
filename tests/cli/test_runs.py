import csv

import pytest

import teplinalg as tl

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
