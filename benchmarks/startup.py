"""The time of a whole process, with and without compiled kernels on disk.

Run: python benchmarks/startup.py
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import header, medians, report, seconds

import teplinalg as tl
from teplinalg.gf2.words import format_word

if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as folder:
        code = tl.Ensemble.regular(3, 6).sample(2048, rng=1)
        matrix, words = Path(folder, "H.alist"), Path(folder, "words.txt")
        tl.write_matrix(matrix, code)
        words.write_text(format_word(tl.erase(code.random_codewords(1, rng=2)[0], 0.43, rng=3)))
        run = partial(subprocess.run, check=True, capture_output=True)
        baseline = partial(run, [sys.executable, "-c", "import numba, scipy.sparse"])

        def process(method: str, cache: str) -> None:
            command = [
                sys.executable,
                "-m",
                "teplinalg",
                "decode",
                matrix,
                words,
                "--method",
                method,
            ]
            run(command, env={**os.environ, "NUMBA_CACHE_DIR": str(Path(folder, cache))})

        for method in "bp", "tep", "ml":
            decode = partial(process, method, method)
            report(f"First `teplinalg decode`, {method.upper()}", seconds(decode), " s", 10)
            ours, theirs = medians(decode, baseline, rounds=15)
            name = f"Later ones over `import numba, scipy.sparse`, {method.upper()}"
            report(name, ours / theirs, "x", 2, f"{ours:.2f} s against {theirs:.2f} s")
        words.write_text((words.read_text() + "\n") * 600)
        for method in "bp", "tep", "ml":
            time = seconds(partial(process, method, f"batch-{method}"))
            report(f"First one of 600 words, {method.upper()}", time, " s", 10)
