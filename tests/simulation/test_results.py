import csv
import itertools
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import exact
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.simulation import journal
from teplinalg.simulation.results import holds_results

STORED = Path(__file__).with_name("stored")


def run(path, frames=9000, rng=1, code=exact.H, **options):
    return tl.simulate(code, [0.2, 0.3], ["bp", "tep"], frames, rng, path=path, **options)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "SAVE_SECONDS", 0)
    monkeypatch.setattr(journal.os, "fsync", lambda descriptor: None)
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
        try:
            while process.poll() is None and not (path.exists() and tl.read_results(path)):
                time.sleep(0.05)
        finally:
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


@pytest.mark.parametrize("stops", [[100], [5000, 5001, 8192], [4096, 8999]])
@pytest.mark.parametrize("source", [{}, {"code": tl.Ensemble.regular(3, 6), "n": 40}])
def test_a_run_resumed_to_more_frames_equals_a_direct_one(tmp_path, stops, source):
    for frames in [*stops, 9000]:
        assert run(tmp_path / "run", frames, **source) == run(None, frames, **source)
    assert tl.read_results(tmp_path / "run") == run(None, **source)


def test_so_does_one_in_noise_or_resumed_to_a_number_of_errors(tmp_path):
    noise = {"channel": "bsc", "max_iter": 1}
    for name, options in ("a", noise), ("b", {"errors": 3000, "frames": 10**6}):
        run(tmp_path / name, **{**options, "frames": 4100})
        assert run(tmp_path / name, **options) == run(None, **options)


def during(path, action, at=5000):
    """A run in the middle of which something happens."""
    calls = itertools.count()

    def own(code, y):
        if next(calls) == at:
            action()
        return y

    return tl.simulate(exact.H, 0.1, own, 9000, 1, path=path)


@pytest.mark.parametrize("at", [0, 5000])
def test_another_task_is_refused_while_a_run_lasts(path, at):
    run(other := path.with_name("other"), 10, min_residual=2)

    def intrude():
        with pytest.raises(ValueError, match="another task"):
            run(path, min_residual=2)
        with pytest.raises(ValueError, match="another task"):
            tl.merge_results(path, other)

    assert during(path, intrude, at) == tl.read_results(path)
    assert not list(path.parent.glob("*.claim"))


def test_processes_of_one_task_share_a_file_and_one_of_another_is_refused(path):
    source = (
        "import sys, teplinalg as tl; from teplinalg.simulation import journal;"
        "journal.SAVE_SECONDS = 0; tl.simulate(tl.hamming_code(3), 0.3, 'bp', 1);"
        "print(flush=True); seed, floor = map(int, input().split());"
        "tl.simulate(tl.hamming_code(3), 0.3, 'bp', 400_000, seed,"
        "min_residual=floor, path=sys.argv[1])"
    )
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    tasks = [(1, 1), (2, 1), (3, 2)]
    writers = [
        subprocess.Popen([sys.executable, "-c", source, path], text=True, **pipes) for _ in range(2)
    ]
    for writer in writers:
        writer.stdout.readline()
    for writer, task in zip(writers, tasks[1:], strict=True):
        print(*task, file=writer.stdin, flush=True)
    try:  # this process is the first writer
        tl.simulate(tl.hamming_code(3), 0.3, "bp", 400_000, 1, path=path)
        errors = [""]
    except ValueError as error:
        errors = [str(error)]
    errors += [writer.communicate()[1] for writer in writers]
    (total,) = tl.read_results(path)
    winners = [task for task in tasks if task[1] == total.setting.min_residual]
    assert ["another task" in error for error in errors] == [task not in winners for task in tasks]
    assert (total.frames, len(total.seeds)) == (400_000 * len(winners), len(winners))


@pytest.mark.parametrize(
    "action",
    [
        lambda path: path.rename(path.with_name("moved")),
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-9]),
        lambda path: path.write_bytes(path.read_text("utf-8").encode("utf-16")),
        lambda path: tl.merge_results(path),
    ],
    ids=["moved", "emptied", "torn", "saved anew", "merged"],
)
def test_a_file_that_changes_during_a_run_ends_up_whole(path, action):
    before = run(path, 10)
    assert during(path, lambda: action(path)) + before == tl.read_results(path)


def test_a_stranger_s_file_in_its_place_is_left_alone(path):
    with pytest.warns(RuntimeWarning, match=r"this run goes on in .*run\.\w+\.csv"):
        rates = during(path, lambda: path.write_text("my notes"))
    assert path.read_text() == "my notes"
    assert tl.read_results(*path.parent.glob("run.*.csv")) == rates


def test_a_run_outlives_its_folder(path):
    (folder := path.with_name("folder")).mkdir()
    with pytest.warns(RuntimeWarning, match="cannot store the counts") as caught:
        rates = during(folder / "run", lambda: shutil.rmtree(folder), at=10)
    assert (rates[0].frames, len(caught)) == (9000, 1)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Код 1", "cp1251"), ("符号", "shift_jis"), ("Łódź", "cp1250"), ("run λ", "cp1253")],
)
def test_a_label_in_an_unknown_code_page_is_never_garbled(path, label, encoding, command):
    rates, out = run(path, 10, label=label), path.with_name("out")
    path.write_bytes(data := path.read_text("utf-8").encode(encoding))
    for write in lambda: tl.merge_results(out, path), lambda: run(path):
        with pytest.raises(tl.FormatError, match=r"line 2 .*code page.*encoding="):
            write()
    assert (path.read_bytes(), out.exists()) == (data, False)
    escaped = label.encode(encoding).decode("utf-8", "backslashreplace")
    assert tl.read_results(path) == [replace(rate, label=escaped) for rate in rates]
    assert tl.merge_results(out, path, encoding=encoding) == tl.read_results(out) == rates
    assert command("merge", path, "--encoding", encoding)[0] == 0
    assert run(path, 10) == rates


def test_joined_files_keep_the_labels_of_both_encodings(path):
    tl.simulate(exact.H, 0.1, frames=9, path=path, label="符号")
    tl.simulate(
        exact.H, 0.2, frames=9, path=(other := path.with_name("other")), label="Größe à 5 °C"
    )
    path.write_bytes(path.read_bytes() + other.read_text("utf-8").encode("cp1252"))
    assert [rate.label for rate in tl.merge_results(path)] == ["符号", "Größe à 5 °C"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"\n1,", b"\n0,", "version must be 1, got 0"),
        (b",0.2,", b",1.2,", "must be a probability, got 1.2"),
        (b"bec,1,0,0.2", b"awgn,1,0,1e999", "got inf"),
        (b",10,bec", b",4,bec", "line 2: the counts contradict"),
        (b",10,bec", b",0,bec", "line 2: the counts contradict"),
        (b",seed,", b",sown,", "line 2: the column seed is missing"),
        (b"matrix", b"x" * 200_000, "line of CSV"),
    ],
)
def test_each_kind_of_damage_is_named(saved, old, new, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_results(saved((STORED / "version-1-code.csv").read_bytes().replace(old, new)))


def test_only_a_last_line_that_is_cut_short_is_forgiven(saved):
    header, row = (STORED / "version-1-code.csv").read_bytes().splitlines(keepends=True)[:2]
    assert tl.read_results(saved(header + b"# a remark\n```\n" + row[:-2])) == []
    for data, message in (
        (header + row[:-2] + b"x", "line 2: task must be"),
        (header + row[:-2] + b"\n", "line 2: task must be"),
        (b"#\n" + header.replace(b"seed,", b"") + row[:30], "line 3: the column"),
        (b"#\n" + header.replace(b"seed,", b""), "line 2: the header lacks the column seed"),
    ):
        with pytest.raises(tl.FormatError, match=message):
            tl.read_results(saved(data))


def test_a_wrong_code_page_or_no_file_is_refused(saved):
    data = (STORED / "version-1-code.csv").read_bytes().replace(b"=a", b"\xe9")
    for encoding, message in ("klingon", "must be a code page"), ("ascii", "line 2 is neither"):
        with pytest.raises(tl.FormatError, match=message):
            tl.read_results(saved(data), encoding=encoding)
    with pytest.raises(ValueError, match="at least one"):
        tl.read_results()


def test_a_results_file_is_known_by_its_header(saved, tmp_path):
    files = saved("TEPLINALG_RESULTS".encode("utf-16"), "a"), saved("notes"), tmp_path
    assert list(map(holds_results, files)) == [True, False, False]
