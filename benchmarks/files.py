"""The time and memory that large files cost a whole process. Run: python benchmarks/files.py"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import header, report

import teplinalg as tl
from teplinalg.gf2.words import format_word

# A child inherits the peak memory of its parent, so a small process stands in between.
MEASURE = """import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(status.returncode, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""

PARSE = "import sys, numba, numpy, scipy.sparse; numpy.fromfile(sys.argv[1], int, sep=' ')"


def process(*arguments: object, status: int = 0) -> tuple[float, float]:
    """The seconds and the peak MiB of a Python process."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    out = subprocess.check_output(command)
    seconds, (returned, peak) = time.perf_counter() - start, map(int, out.split())
    assert returned == status, arguments
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as name:
        matrix, words = Path(name, "H.alist"), Path(name, "words.txt")

        tl.write_matrix(matrix, tl.Ensemble.regular(3, 6).sample(10**6, rng=1))
        read = "-c", f"import teplinalg; teplinalg.read_matrix({str(matrix)!r})"
        parse = "-c", PARSE, matrix
        rounds = [process(*read) + process(*parse) for _ in range(3)]
        seconds, peak, bare_seconds, bare_peak = map(statistics.median, zip(*rounds, strict=True))
        name = "Reading an alist of 10^6 columns, over only parsing its numbers with numpy"
        detail = f"{seconds:.1f} s, {bare_seconds:.1f} s"
        report(f"{name}: time", seconds / bare_seconds, "x", None, detail)
        detail = f"{peak:.0f} MiB, {bare_peak:.0f} MiB"
        report(f"{name}: memory", peak / bare_peak, "x", None, detail)

        code = tl.Ensemble.regular(3, 6).sample(2048, rng=1)
        tl.write_matrix(matrix, code)
        y = tl.erase(code.random_codewords(1000, rng=2), 0.42, rng=3)
        decode = "-m", "teplinalg", "decode", matrix, words
        for flags in [], ["--json"]:
            peaks = []
            for thousands in 1, 10, 100:  # the first compiles
                words.write_text("".join(format_word(word) + "\n" for word in y) * thousands)
                peaks.append(process(*decode, *flags)[1])
            name = (
                f"Memory of `{' '.join(['teplinalg decode', *flags])}`, 100,000 over 10,000 words"
            )
            report(name, peaks[2] / peaks[1], "x", 1.05, f"{peaks[2]:.0f} MiB, {peaks[1]:.0f} MiB")

        words.write_text("1.5 " * 20_000_000)
        report(
            "Refusing a line of 80 MB of LLRs", process(*decode, "--llr", status=2)[0], " s", None
        )
