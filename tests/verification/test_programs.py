"""Programs that misbehave under `teplinalg verify`."""

import os

import pytest
from programs import assert_none_is_left, script

from teplinalg.cli import verify
from teplinalg.verification import program

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these programs need POSIX")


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
