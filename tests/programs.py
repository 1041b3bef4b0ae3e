"""Small programs for `teplinalg verify`."""

import subprocess
import sys

import teplinalg as tl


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
