import csv
import shutil
import subprocess
import sys
import time
from pathlib import Path

import exact
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.simulation import results

STORED = Path(__file__).with_name("stored")


def run(path, frames=9000, rng=1, code=exact.H, **options):
    return tl.simulate(code, [0.2, 0.3], ["bp", "tep"], frames, rng, path=path, **options)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "SAVE_SECONDS", 0)
    monkeypatch.setattr(results.os, "fsync", lambda descriptor: None)
    return tmp_path / "run.csv"


def test_a_finished_run_is_read_and_not_repeated(path):
    rates = run(path, label="ε – 符号")  # noqa: RUF001
    data = path.read_bytes()
    assert run(path) == run(path, rng=None) == run(path, 50) == tl.read_results(path) == rates
    assert path.read_bytes() == data


@pytest.mark.parametrize("options", [{}, {"errors": 300, "frames": 10**6}])
def test_a_file_cut_at_any_byte_resumes_to_the_same_result(path, options):
    rates, data = run(path, label="é符", **options), path.read_bytes()
    for end in [*range(0, len(data), 37), *range(len(data) - 130, len(data))]:
        path.write_bytes(data[:end] + b"\0" * (40 * (end > 200 and end % 5 == 0)))
        assert run(path, label="é符", **options) == tl.read_results(path) == rates, end


def test_an_interrupt_keeps_every_finished_chunk(tmp_path):
    calls = []

    def own(code, y):
        calls.append(1)
        if len(calls) == 5000:
            raise KeyboardInterrupt
        return y

    with pytest.raises(KeyboardInterrupt):
        tl.simulate(exact.H, 0.1, own, 6000, path=tmp_path / "run")
    assert tl.read_results(tmp_path / "run")[0].frames == 4096
    (rate,) = tl.simulate(exact.H, 0.1, own, 6000, path=tmp_path / "run")
    assert (rate.frames, len(calls), len(rate.seeds)) == (6000, 5000 + 6000 - 4096, 1)


def test_a_killed_process_resumes(path):
    call = f"simulate(tl.tanner_code(), 0.4, 'bp', 10**12, 1, path={str(path)!r})"
    with subprocess.Popen([sys.executable, "-c", f"import teplinalg as tl; tl.{call}"]) as process:
        while process.poll() is None and not (path.exists() and tl.read_results(path)):
            time.sleep(0.05)
        process.kill()
    frames = tl.read_results(path)[0].frames + 5000
    resumed = tl.simulate(tl.tanner_code(), 0.4, "bp", frames, path=path)
    assert resumed == tl.simulate(tl.tanner_code(), 0.4, "bp", frames, 1)


def test_more_frames_points_and_methods_can_follow(path):
    first = tl.simulate(exact.H, 0.3, "tep", 5000, 1, path=path)[0]
    later = run(path)
    assert [rate.frames for rate in later] == [9000] * 4
    assert later[3].errors > first.errors
    assert later[:2] == run(None)[:2]


def test_files_merge_and_shared_frames_count_once(path):
    a, b, c, out = (path.with_name(name) for name in "abcd")
    parts = run(a), run(b, 500, rng=2)
    run(c, 4096)
    totals = [one + other for one, other in zip(*parts, strict=True)]
    assert tl.read_results(a, b, c, a) == tl.merge_results(out, c, b, a) == totals
    assert tl.merge_results(out, c) == tl.merge_results(b, a) == totals
    path.write_bytes(a.read_bytes() + b.read_bytes())
    assert tl.read_results(path) == totals
    assert run(out, 500, rng=2) == parts[1]
    assert [rate.frames for rate in run(out, 9600, rng=None)] == [9600] * 4


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (bytes, {"min_residual": 2}, "another task, with min_residual 1, not 2"),
        (bytes, {"code": exact.H[::-1]}, "another code"),
        (lambda data: data.replace(b"\n1,", b"\n2,"), {}, "version 2"),
        (lambda data: b"teplinalg_results,new\n2,", {}, "version 2"),
        (lambda data: b"epsilon,rate\n0.1,0.2\n", {}, "expected a results file"),
        (lambda data: b"\x89PNG\0\0", {}, "binary"),
        (lambda data: data.replace(b",4096,4096,", b",4096,40,", 1), {}, "line 2: the counts"),
        (lambda data: data.replace(b",4096,", b",4.1E+03,", 1), {}, "line 2: groups .* digits"),
        (lambda data: data[:200] + b"\n" + data, {}, "line 2: the column"),
    ],
)
def test_any_other_file_is_refused_and_left_alone(path, change, options, message):
    run(path)
    path.write_bytes(data := change(path.read_bytes()))
    with pytest.raises(ValueError, match=message):
        run(path, **options)
    run(other := path.with_name("other"), **options)
    with pytest.raises(ValueError, match=r"run\.csv|other"):
        tl.merge_results(path, other)
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace("0.", "0,").encode("cp1252"),
        lambda text: text.rstrip().encode(),
        lambda text: text.encode("cp1252"),
        lambda text: (text + ",,,\n\n").encode(),
    ],
)
def test_a_file_that_a_spreadsheet_saved_resumes(path, save):
    run(path, 4096, label="café")
    path.write_bytes(save(path.read_text("utf-8")))
    assert run(path) == tl.read_results(path) == run(None, label="café")


@pytest.mark.parametrize(
    "label", ["=1+1", "+x", "-x", "@a", "\t=1", " =1", "3,6", "1/2", "'a", '"a', "Mar 1", "TRUE"]
)
def test_labels_stay_text(path, label):
    tl.simulate(exact.H, 0.3, {label: lambda code, y: y}, 1, path=path, label=label)
    (row,) = csv.DictReader(path.read_text("utf-8").splitlines())
    assert row["label"] == row["method"] == "'" + label
    assert [(rate.label, rate.method) for rate in tl.read_results(path)] == [(label, label)]


@given(label=st.text(st.characters(min_codepoint=32, codec="utf-8")))
def test_any_label_comes_back(tmp_path_factory, label):
    path = tmp_path_factory.mktemp("label") / "run"
    assert tl.simulate(exact.H, 0.3, frames=1, path=path, label=label) == tl.read_results(path)


@given(place=st.integers(0, 600), cut=st.integers(0, 9), noise=st.binary(max_size=4))
def test_damage_gives_a_clear_error_or_sound_rates(saved, place, cut, noise):
    data = (STORED / "version-1-code.csv").read_bytes()
    try:
        rates = tl.read_results(saved(data[:place] + noise + data[place + cut :]))
    except ValueError:
        return
    assert all(0 <= rate.interval[0] <= rate.interval[1] <= 1 for rate in rates)


def test_a_huge_file_is_refused_unread(path):
    with open(path, "wb") as file:
        file.truncate(2**33)
    with pytest.raises(ValueError, match="268,435,456 bytes"):
        tl.read_results(path)


@pytest.mark.parametrize(
    ("name", "code", "n"),
    [("code", exact.H, None), ("ensemble", tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1}), 70)],
)
def test_files_of_version_1_open_and_resume(path, name, code, n):
    shutil.copy(STORED / f"version-1-{name}.csv", path)
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    stored = [
        (rate.label, rate.frames, rate.errors, rate.bit_errors) for rate in tl.read_results(path)
    ]
    assert stored == [("=a, b", 4096, int(row["errors"]), int(row["bit_errors"])) for row in rows]
    assert [rate.frames for rate in run(path, 5000, None, code, n=n)] == [5000] * 4
