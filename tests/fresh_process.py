"""Runs Python in a process that has loaded nothing yet."""

import os
import subprocess
import sys

EXAMPLE = "print(tl.decode(tl.hamming_code(3), [1, 0, -1, 1, -1, 1, -1], {!r}).word)"


def python(source, folder=None, **environment):
    command = [sys.executable, "-W", "error", "-c", f"import sys, teplinalg as tl; {source}"]
    variables = {**os.environ, **environment}
    result = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()
