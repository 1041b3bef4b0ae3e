"""`teplinalg verify` and `teplinalg vectors`, with the decoder in C and with bad programs."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from oracles import recovered_by_sets

import teplinalg as tl
from teplinalg.cli import verify
from teplinalg.gf2.words import parse_word
from teplinalg.verification import program

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these programs need POSIX")


@pytest.fixture(scope="module")
def decoder(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("found no C compiler")
    source = Path(__file__).parents[2] / "docs/examples/peeling_decoder.c"
    path = tmp_path_factory.mktemp("a folder; with $pecial names") / "decoder"
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", source, "-o", path], check=True)
    tl.write_matrix(path.with_name("H.mtx"), tl.standard_code("wifi-648-1/2").H)
    return ["--", path, path.with_name("H.mtx")]


def test_the_example_in_c_is_bp_and_no_more(command, decoder):
    status, out, _ = command("verify", "wifi-648-1/2", *decoder)
    assert (status, out.startswith("Passed"), "held to bp." in out) == (0, True, True)
    status, out, _ = command("verify", "wifi-648-1/2", "--at-least", "tep", *decoder)
    assert (status, "but tep recovers it" in out, "The sum of the checks" in out) == (1, True, True)
    came = subprocess.check_output(out.splitlines()[-1], shell=True, text=True)
    assert (tl.decode(tl.standard_code("wifi-648-1/2"), came).word != parse_word(came)).any()


def test_a_cap_on_its_passes_is_found_unless_it_is_declared(command, decoder):
    assert command("verify", "wifi-648-1/2", *decoder, 30)[0] == 1
    assert command("verify", "wifi-648-1/2", "--iterations", 30, *decoder, 30)[0] == 0
    assert command("verify", "wifi-648-1/2", "--iterations", 31, *decoder, 30)[0] == 1


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def script(tmp_path, body):
    """A program that starts a child, and notes both process numbers."""
    head = (
        "import os, subprocess, sys, time\n"
        "child = subprocess.Popen(['sleep', '60'], stdin=-3, stdout=-3, stderr=-3)\n"
        f"open({str(tmp_path / 'pids')!r}, 'w').write(f'{{os.getpid()}} {{child.pid}}')\n"
    )
    (tmp_path / "program.py").write_text(head + body)
    tl.write_matrix(tmp_path / "H.mtx", [[1, 1, 0], [0, 1, 1]])
    return tmp_path / "H.mtx", "--", sys.executable, "-S", tmp_path / "program.py"


def assert_none_is_left(tmp_path):
    assert not any(map(is_running, (tmp_path / "pids").read_text().split()))


ECHO = "for line in sys.stdin: print({}, flush=True)\n"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("input(); os.abort()", "crashed (Abort"),
        (
            "sys.exit('no such table')",
            "status 1 before it answered; its standard error ends with 'no such",
        ),
        ("os.close(1); time.sleep(60)", "closed its output before it answered"),
        ("time.sleep(60)", "gave no line within 1.5 s; it hangs, or does not flush"),
        ("while True: os.write(2, b'x' * 9999)", "gave no line within"),
        ("while True: os.write(1, b'0' * 9999)", "floods its output: a line has over 92 bytes"),
        ("while True: print('000')", "floods its output: it printed more lines than it was"),
        (ECHO.format("'hello'"), "printed 'hello', where 3 symbols"),
        (ECHO.format("'01'"), "printed '01', where 3 symbols"),
        ("input(); os.write(1, b'\\xff\\x1b[2J\\n')", "\\x1b[2J"),
        (ECHO.format("line.strip()") + "os.abort()", "after its last answer"),
        (ECHO.format("line.strip()") + "print('bye')", "printed more lines than it was"),
    ],
)
def test_a_program_that_misbehaves_is_reported_and_never_left_running(
    command, tmp_path, monkeypatch, body, message
):
    monkeypatch.setattr(verify, "LEAST_PATIENCE", 1.5 if "no line" in message else 20)
    monkeypatch.setattr(program, "GRACE", 0.3 if "closed" in message or "while" in body else 10)
    status, out, _ = command(
        "verify", "--at-least", "none", "--time-limit", 1, *script(tmp_path, body)
    )
    assert (status, message in out) == (1, True), out
    assert_none_is_left(tmp_path)


def test_separators_hard_decisions_and_a_program_that_stays_are_no_fault(
    command, tmp_path, monkeypatch
):
    monkeypatch.setattr(program, "GRACE", 0.1)
    body = ECHO.format("*str(int('1' in line)) * 3, end='\\r\\n'") + "time.sleep(60)"
    assert command("verify", "--hard", *script(tmp_path, body))[0] == 0
    assert_none_is_left(tmp_path)
    assert command("verify", *script(tmp_path, body))[0] == 1


def test_ending_the_command_ends_the_program(tmp_path):
    arguments = [sys.executable, "-m", "teplinalg", "verify", *script(tmp_path, "time.sleep(60)")]
    with subprocess.Popen(arguments) as run:
        while run.poll() is None and not (
            (pids := tmp_path / "pids").exists() and pids.read_text()
        ):
            time.sleep(0.02)
        run.terminate()
        assert run.wait(60) == 128 + signal.SIGTERM
    assert_none_is_left(tmp_path)


def test_a_program_that_cannot_start_is_bad_input(command):
    status, _, err = command("verify", "ccsds-tc-128", "--", "./no such decoder")
    assert (status, err) == (2, "teplinalg: error: ./no such decoder: No such file or directory\n")


def test_vectors_are_the_cases_of_verify_with_their_answers(command, tmp_path):
    code, given = tl.nr_code(20, 50), []
    tl.verify_decoder(lambda y: given.append(y.tolist()) or tl.decode(code, y), code, seed=4)
    out = command("vectors", "nr-k20-n50", "--at-least", "tep", "--seed", 4)[1]
    received, right, sent = np.transpose(
        [list(map(parse_word, line.split())) for line in out.splitlines()], (1, 0, 2)
    )
    assert received.tolist() == given
    assert not code.syndrome(sent).any()
    for y, least, x in list(zip(received, right, sent, strict=True))[::9]:
        assert least.tolist() == np.where(recovered_by_sets(code.H, y, 2), x, -1).tolist()
    path = tmp_path / "vectors.txt"
    command("vectors", "nr-k20-n50", "--at-least", "tep", "--seed", 4, "--count", 3, "-o", path)
    assert path.read_text().splitlines() == out.splitlines()[:3]
    assert "would overwrite" in command("vectors", path, "-o", path)[2]
