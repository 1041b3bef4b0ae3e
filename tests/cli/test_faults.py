"""A machine that misbehaves costs no work, and gives no traceback."""

import builtins
import errno
import io
import json
import os
import re
import runpy
import subprocess
import sys
import warnings
from importlib import import_module
from unittest.mock import Mock

import pytest
import spying

import teplinalg as tl
from teplinalg.cli import main, run
from teplinalg.cli.notes import note
from teplinalg.formats import write

spy = spying.spy

ENDLESS = ["simulate", "3,6", "--n", 64, "--epsilon", 0.1, "--frames", "1e15"]


FORKED = """
import json, os, sys
from teplinalg.cli import run

for name, arguments in json.loads(sys.argv[1]).items():
    if not os.fork():
        if name == "refused":
            os.dup2(1, 2)
        sys.argv[1:] = arguments
        run()
    print(name, os.waitstatus_to_exitcode(os.wait()[1]), file=sys.stderr, flush=True)
"""
"""Runs the program several times, each to its exit, for the cost of one import."""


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


def test_a_terminal_that_lacks_a_character_still_gets_the_table(results, monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["merge", str(results)]) == main(["merge", str(results), "--csv", "-"]) == 0
    table, csv = terminal.buffer.getvalue().split(b"label,")
    assert rb"\u03b5-\u7b26" in table
    assert "ε-符" in csv.decode()


def test_the_package_runs_as_a_module(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["teplinalg", "--version"])
    monkeypatch.setattr(import_module("teplinalg.cli.main"), "gc", Mock())
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module("teplinalg", run_name="__main__")
    assert tl.__version__ in capsys.readouterr().out


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX pipes")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_silent_and_the_files_are_still_written(results, tmp_path, unbuffered):
    reading, writing = os.pipe()
    os.close(reading)
    runs = {
        "merged": ["merge", str(results), "--csv", str(tmp_path / "table.csv")],
        "helped": ["--help"],
        "refused": ["info", str(tmp_path / "missing")],
    }
    errors = subprocess.run(
        [sys.executable, "-W", "ignore::DeprecationWarning", "-c", FORKED, json.dumps(runs)],
        env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
        stdout=writing,
        stderr=subprocess.PIPE,
    ).stderr
    os.close(writing)
    assert re.fullmatch(rb"merged 141\nhelped (0|141)\nrefused (2|141)\n", errors)
    assert "ε-符" in (tmp_path / "table.csv").read_text("utf-8")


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


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [
        (MemoryError(), 2, "teplinalg: error: out of memory\n"),
        (OSError("no disk"), 2, "teplinalg: error: no disk\n"),
        (BrokenPipeError(), 141, ""),
    ],
)
def test_a_failure_of_the_machine_is_one_line(command, spy, error, status, line):
    spy("cli.codes", "execute", side_effect=error)
    assert command("codes") == (status, "", line)


def test_a_warning_of_any_kind_is_one_line(command, spy):
    spy("cli.codes", "execute", side_effect=lambda _: warnings.warn("a\nb", RuntimeWarning, 1))
    assert command("codes") == (0, "", "teplinalg: warning: a b\n")


def test_an_output_that_is_full_is_reported_and_then_discarded(command, monkeypatch, tmp_path):
    with open(tmp_path / "out", "wb", buffering=0) as file, monkeypatch.context() as patch:
        patch.setattr(
            sys, "stdout", Mock(fileno=file.fileno, flush=Mock(side_effect=OSError("full")))
        )
        assert command("codes", "c2")[::2] == (2, "teplinalg: error: full\n")
        file.write(b"what was left in the buffer")
    assert (tmp_path / "out").read_bytes() == b""


def test_a_note_follows_the_output_that_came_before_it(monkeypatch):
    monkeypatch.setattr(sys, "stdout", (streams := Mock()).out)
    monkeypatch.setattr(sys, "stderr", streams.err)
    note("text")
    assert [call[0] for call in streams.mock_calls[:2]] == ["out.flush", "err.write"]


def test_the_program_spares_the_garbage_collector_and_exits_with_the_status(spy):
    spy("cli.main", "main", return_value=3)
    collector = spy("cli.main", "gc", freeze=Mock(), set_threshold=Mock())
    with pytest.raises(SystemExit, match="3"):
        run()
    assert (collector.freeze.call_count, collector.set_threshold.call_count) == (2, 1)
