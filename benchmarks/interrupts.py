"""How soon Ctrl-C ends each command, once it is compiled. Run: python benchmarks/interrupts.py"""

import contextlib
import signal
import subprocess
import sys
import tempfile
import time

import numpy as np
from measure import header, report

import teplinalg as tl
from teplinalg.gf2.words import format_word

NOISE = "--ebn0 0 --max-iter 1e4 --frames 1e9"
COMMANDS = [
    "info huge.npz",
    "convert huge.npz out.alist",
    "demo dense.npz",
    "decode dense.npz erased.txt --method ml",
    "decode dense.npz erased.txt --method ml --explain",
    "decode short.npz llrs.txt --llr --max-iter 1e5",
    "simulate 3,6 --n 1e6 --frames 1e9 --results run.csv",
    "simulate dense.npz --epsilon 0.49 --method ml --frames 1e9 --workers 2",
    "simulate dense.npz --epsilon 0.49 --method ml --trials 1e6 --min-residual 1e4",
    f"simulate short.npz {NOISE} --method bp",
    f"simulate short.npz {NOISE} --method tree-ep --workers 2",
    "analyze 3,6 --epsilon 0.4295 --n 1e9",
    "predict 3,6 --n 1e5",
    "design out.alist --n 16384 --epsilon 0.45 --rate 1/2",
]


def delay(command: str, folder: str, after: float) -> float | None:
    """The seconds from the signal to the end, or None if the command ended before it."""
    with subprocess.Popen(
        [sys.executable, "-m", "teplinalg", *command.split()],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        with contextlib.suppress(subprocess.TimeoutExpired):
            assert process.wait(after) == 0, command
            return None
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
        assert process.returncode in (0, 130, -signal.SIGINT), errors
        assert b"Traceback" not in errors, errors
        return time.perf_counter() - start


if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as folder:
        for name, degree, n in ("huge", 3, 10**6), ("dense", 6, 200_000), ("short", 3, 2000):
            code = tl.Ensemble.regular(degree, 2 * degree).sample(n, rng=1)
            tl.write_matrix(f"{folder}/{name}.npz", code)
        with open(f"{folder}/erased.txt", "w") as file:
            print(
                *map(format_word, tl.erase(np.zeros((20, 200_000)), 0.49, 2)), sep="\n", file=file
            )
        np.savetxt(f"{folder}/llrs.txt", tl.AWGN(0, 0.5).transmit(np.zeros((200, 2000)), 3))
        for command in COMMANDS:
            delay(command, folder, 12)  # compiles
            delays = [delay(command, folder, after) for after in (1.5, 3, 6)]
            if measured := [seconds for seconds in delays if seconds is not None]:
                report(f"`{command}`", max(measured), " s", 2, f"the slowest of {len(measured)}")
