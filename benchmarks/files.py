"""Large files, against version 0.1.0 from the git history. Run: python benchmarks/files.py"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import header, report

import teplinalg as tl
from teplinalg.gf2.words import format_word

ROOT, RELEASE = Path(__file__).parents[1], "139cb95"

# A child inherits the peak memory of its parent, so a small process stands in between.
MEASURE = """import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(status.returncode, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def process(source: Path, *arguments: object, status: int = 0) -> tuple[float, float]:
    """The seconds and the peak MiB of a Python process that imports the package from `source`."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    out = subprocess.check_output(
        command, cwd=source, env={**os.environ, "PYTHONPATH": str(source)}
    )
    seconds, (returned, peak) = time.perf_counter() - start, map(int, out.split())
    assert returned == status, arguments
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as name:
        old, matrix, words = Path(name), Path(name, "H.alist"), Path(name, "words.txt")
        archive = subprocess.check_output(["git", "archive", RELEASE, "teplinalg"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)

        tl.write_matrix(matrix, tl.Ensemble.regular(3, 6).sample(10**6, rng=1))
        read = "-c", f"import teplinalg; teplinalg.read_matrix({str(matrix)!r})"
        rounds = [process(ROOT, *read) + process(old, *read) for _ in range(3)]
        time_now, peak_now, time_then, peak_then = map(statistics.median, zip(*rounds, strict=True))
        name = "A process that reads an alist of 10^6 columns, over 0.1.0"
        report(
            f"{name}: time", time_now / time_then, "x", 0.2, f"{time_now:.1f} s, {time_then:.1f} s"
        )
        report(
            f"{name}: memory",
            peak_now / peak_then,
            "x",
            0.333,
            f"{peak_now:.0f} MiB, {peak_then:.0f} MiB",
        )

        code = tl.Ensemble.regular(3, 6).sample(2048, rng=1)
        tl.write_matrix(matrix, code)
        y = tl.erase(code.random_codewords(1000, rng=2), 0.42, rng=3)
        decode = "-m", "teplinalg", "decode", matrix, words
        for flags in [], ["--json"]:
            peaks = []
            for thousands in 1, 10, 100:  # the first compiles
                words.write_text("".join(format_word(word) + "\n" for word in y) * thousands)
                peaks.append(process(ROOT, *decode, *flags)[1])
            name = (
                f"Memory of `{' '.join(['teplinalg decode', *flags])}`, 100,000 over 10,000 words"
            )
            report(name, peaks[2] / peaks[1], "x", 1.05, f"{peaks[2]:.0f} MiB, {peaks[1]:.0f} MiB")

        words.write_text("1.5 " * 20_000_000)
        now, then = (process(source, *decode, "--llr", status=2)[0] for source in (ROOT, old))
        name = "Refusing a line of 80 MB of LLRs, over 0.1.0"
        report(name, now / then, "x", None, f"{now:.1f} s, {then:.1f} s")
