"""Everything that takes a code, on the largest standard codes, within 2 GB. Needs Linux.

Run: python benchmarks/limits.py [TEXT ...], for the rows that contain one of the texts. A call has
to answer within its target, or be refused with a ValueError.
"""

import contextlib
import io
import multiprocessing
import resource
import sys
import tempfile
import time
import warnings

import numpy as np
from hypothesis import find
from matplotlib.figure import Figure
from measure import header, report

import teplinalg as tl
from teplinalg.cli import main
from teplinalg.gf2.words import format_word

CODES = {
    "dvbs2-normal-1/2": (0.42, 0.485),
    "nr-bg1-z384": (0.6, 0.65),
    "ccsds-ar4ja-16384-1/2": (0.4, 0.47),
}
"""With an erasure probability for `y`, which BP recovers, and for `hard`, which only ML does."""

CALLS = """
code.rank, code.protograph, code.encode(x[code.message_positions])
code.generator_matrix()
[tl.decode(code, hard, method) for method in ("bp", "tep", "ml")]
code.dual()
code.systematic()
code.syndrome(x), code == tl.Code(code.H[::-1], code.punctured), tl.girth(code)
tl.weight_distribution(code)
tl.linalg.null_space(code)
tl.linalg.row_reduce(code)
tl.linalg.row_space(code), tl.linalg.solve(code, np.ones(code.m)), tl.linalg.complement(code, code)
[tl.decode(code, hard, method) for method in ("bp+8", "tep+4", "degree3", "degree4+2")]
tl.reduce(code, hard, "tep+4")
tl.recovery(code, hard < 0, "tep+4")
tl.longest_burst(code, "tep+1")
tl.verify_decoder(lambda y: tl.decode(code, y), code, time_limit=10)
command(f"vectors {name} -o vectors.txt")
[tl.decode_soft(code, llr, method) for method in ("bp", "tree-ep")]
tl.decode_packets(code, tl.encode_packets(code, np.ones((code.k, 64), np.uint8)), hard < 0)
tl.recovery(code, y < 0)
tl.recovery(code, hard < 0).formulas()
tl.reduce(code, hard), tl.reduce(code, y, "random")
tl.reduce(code, y, rule=tl.Rule())
tl.State.start(code, y).replay(tl.reduce(code, y).steps)
next(tl.State.start(code, hard).solutions()), tl.reduce(code, hard)._repr_html_()
tl.check_order_independence(code, y, orders=4)
tl.check_order_independence(code, y, rule=tl.Rule())
tl.order_graph(code, y)
tl.order_graph(code, y, rule=tl.Rule())
tl.rewrite_chain(code, y, tl.reduce(code, y), tl.reduce(code, y, "random"))
find(tl.strategies.codewords(code.H), lambda word: True)
find(tl.strategies.step_sequences(code, y), lambda steps: True)
tl.simulate(code, epsilon, ["bp", "tep", "ml"], 1000)
tl.waterfall(code, trials=200), tl.waterfall(code, method="ml", trials=10)
tl.longest_burst(code, "tep")
tl.longest_burst(code, "ml")
tl.stopping_sets(code, 6)
tl.stopping_sets(code, 30, max_steps=10**6)
[tl.distance(code, method, time_limit=1) for method in ("bp", "tep", "ml")]
tl.bp_threshold(code), tl.map_threshold(code)
tl.evolve(code, epsilon), tl.sample_trajectories(code, epsilon, code.n, runs=2)
tl.explore(code, hard)
tl.plots.tanner_graph(code)
tl.plots.operator(code, tl.Zero(0))
tl.plots.forest(tl.reduce(code, hard))
tl.plots.wave(code, y, ax=Figure().add_subplot())
command(f"info {name}"), command(f"convert {name} H.alist"), command("info H.alist")
command(f"demo {name} --frames 10")
command(f"decode {name} hard.txt --explain")
command(f"explore {name} -o page.html")
command(f"analyze {name}")
command(f"simulate {name} --frames 100")
command(f"predict {name} --time-limit 2")
""".strip().splitlines()
SLOW_CALLS = """
tl.recovery(code, hard < 0, "ml")
tl.reduce(code, hard, "random", max_degree=None)
command(f"decode {name} hard.txt --explain --method ml")
tl.scaling_law(code)
""".strip().splitlines()
"""These are made on the first code alone, and the curves on the first two."""
CURVES = [f'tl.error_curve(code, "{method}", 1, time_limit=20)' for method in ("bp", "tep", "ml")]


def command(line: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as e:
        if main(line.split()):
            raise ValueError(e.getvalue().strip())


def prepare(name: str, epsilon: float, harder: float) -> dict[str, object]:
    """The names that the calls use."""
    code = tl.standard_code(name)
    x = code.random_codewords(1, 1)[0]
    y, hard = (tl.erase(x, probability, 2, code=code) for probability in (epsilon, harder))
    llr = tl.AWGN(1.5, code.rate).transmit(x, 3)
    with open("hard.txt", "w") as file:
        print(format_word(hard), file=file)
    return {"np": np, "find": find, "Figure": Figure} | globals() | locals()


def attempt(call: str, names: dict[str, object]) -> str:
    try:
        eval(call, names)
    except ValueError as error:
        return f"refused: {error}"
    return "answered"


def measure(call: str, names: dict[str, object], limit: float = 25) -> None:
    """Make the call in a copy of this process, which is ended at twice the target."""

    def run() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9,) * 2)
        start, outcome = time.perf_counter(), attempt(call, names)
        seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF)
        report(title, seconds, " s", limit, f"{usage.ru_maxrss // 1024} MiB, {outcome}")

    title, process = f"{names['name']}: `{call}`", multiprocessing.get_context("fork").Process()
    process.run = run
    process.start()
    process.join(2 * limit)
    if process.exitcode != 0:
        process.kill()
        report(title, np.inf, " s", limit, "failed" if process.exitcode else "ended")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    header()
    rows = [(name, call) for name in CODES for call in CALLS]
    rows += [(next(iter(CODES)), call) for call in SLOW_CALLS]
    rows += [(name, call) for name in list(CODES)[:2] for call in CURVES]
    rows = [row for row in rows if any(text in ": ".join(row) for text in sys.argv[1:] or [""])]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        small = prepare("ccsds-tc-128", 0.05, 0.4)
        for call in dict.fromkeys(call for _, call in rows):  # loads the modules and the kernels
            attempt(call.replace("time_limit=", "time_limit=0.01*"), small)
        for name, probabilities in CODES.items():
            names = prepare(name, *probabilities)
            for call in (call for own, call in rows if own == name):
                measure(call, names)
