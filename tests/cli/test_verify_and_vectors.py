"""`teplinalg verify` with the decoder in C, and `teplinalg vectors`."""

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
from programs import assert_none_is_left, script

import teplinalg as tl
from teplinalg.gf2.words import parse_word
from teplinalg.verification import program

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these programs need POSIX")


ECHO = "for line in sys.stdin: print({}, flush=True)\n"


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
