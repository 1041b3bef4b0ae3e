"""A machine that misbehaves costs no work, and gives no traceback."""

import builtins
import errno
import os
import subprocess
import sys

import pytest

import teplinalg as tl
from teplinalg.formats import write

ENDLESS = ["simulate", "3,6", "--n", 64, "--epsilon", 0.1, "--frames", "1e15"]


def program(*arguments, **options):
    command = [sys.executable, "-m", "teplinalg", *map(str, arguments)]
    return subprocess.run(
        command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    )


@pytest.fixture
def results(tmp_path):
    tl.simulate([[1, 1]], 0.5, {"ε-符": lambda code, y: y}, 9, path=tmp_path / "run", label="ε-符")
    return tmp_path / "run"


@pytest.mark.parametrize(
    "arguments",
    [
        [*ENDLESS, "--csv"],
        [*ENDLESS, "--plot"],
        [*ENDLESS, "--results"],
        ["design", "--n", "1e6", "--epsilon", 0.4, "--rate", 0.5, "--to", "alist"],
    ],
    ids=lambda arguments: f"{arguments[0]} {arguments[-1]}",
)
def test_a_folder_that_cannot_be_written_is_refused_before_the_work(
    command, arguments, tmp_path, monkeypatch
):
    def refusing(path, mode, **options):  # permissions would not stop the superuser
        if "r" not in mode:
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return builtins.open(path, mode, **options)

    monkeypatch.setattr(write, "open", refusing, raising=False)
    status, _, err = command(*arguments, tmp_path / "out.png")
    assert (status, err) == (2, f"teplinalg: error: {tmp_path / 'out.png'}: Permission denied\n")


def test_a_terminal_that_lacks_a_character_still_gets_the_table(results):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    table, csv = (
        program("merge", results, *more, env=environment) for more in ([], ["--csv", "-"])
    )
    assert (table.returncode, csv.returncode) == (0, 0)
    assert rb"\u03b5-\u7b26" in table.stdout
    assert "ε-符" in csv.stdout.decode()


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX pipes")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_silent_and_the_files_are_still_written(results, tmp_path, unbuffered):
    reading, writing = os.pipe()
    os.close(reading)
    options = {"env": {**os.environ, "PYTHONUNBUFFERED": unbuffered}, "stdout": writing}
    merged = program("merge", results, "--csv", tmp_path / "table.csv", **options)
    helped = program("--help", **options)
    refused = program("info", tmp_path / "missing", **options, stderr=writing)
    os.close(writing)
    assert (merged.returncode, merged.stderr, helped.stderr) == (141, b"", b"")
    assert "ε-符" in (tmp_path / "table.csv").read_text("utf-8")
    assert refused.returncode in (2, 141)


def test_a_closed_output_is_no_error(command, results, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert command("merge", results)[0] == 0
    sys.stdout.close()


def test_words_are_printed_as_they_are_decoded(command, saved):
    words = b"1?\n" * 5000 + b"1x\n"
    status, out, err = command("decode", saved("1.0 1.0"), stdin=words)
    assert (status, set(out.split())) == (2, {"11"})
    assert "line 5001" in err


def test_a_length_may_have_an_exponent(command):
    outputs = [command("analyze", "3,6", "--epsilon", 0.3, "--n", n) for n in ("1e6", "1000000")]
    assert outputs[0] == outputs[1]
    assert outputs[0][0] == 0


def test_info_tells_what_it_knows_before_a_slow_rank(command, saved, monkeypatch):
    monkeypatch.setattr("teplinalg.cli.info._SLOW_FROM", 0)
    monkeypatch.setattr(
        tl.Code, "rank", property(lambda code: (_ for _ in ()).throw(KeyboardInterrupt))
    )
    status, out, err = command("info", path := saved("1 1 0\n0 1 1\n"))
    assert (status, "ones              4" in out, "--no-rank" in err) == (130, True, True)
    assert "rank              unknown" in command("info", path, "--no-rank")[1]
