"""Distances and whole error curves, on one core. Run: python benchmarks/error_curves.py

It prints the tables of docs/error-curves.md, and draws its figure. With --simulate, it checks the
reference rates by plain simulation instead, on all cores.
"""

import sys
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import teplinalg as tl

METHODS = "bp", "tep", "ml"
SHORT = ["tanner", "ccsds-tc-128", *(f"wifi-648-{rate}" for rate in ("1/2", "2/3", "3/4", "5/6"))]
SHORT += [f"wimax-576-{rate}" for rate in ("1/2", "2/3A", "3/4A", "5/6")]
DRAWN = "wifi-648-2/3"

KNOWN = {
    ("wifi-648-1/2", 0.34): (6.1e-6, 3.0e-6, 3.0e-6),
    ("wifi-648-1/2", 0.10): (2.7e-14, 2.7e-14, 2.7e-14),
    ("wifi-648-2/3", 0.20): (2.5e-5, 8.1e-7, 2.4e-7),
    ("ccsds-tc-128", 0.15): (2.6e-7,),
    ("tanner", 0.10): (7.9e-16,),
    ("wimax-2304-1/2", 0.42): (2.2e-2, 5.1e-3),
}
"""Reference rates: from up to 6e8 simulated words, or at 0.10 from the stopping sets."""


def code_of(name: str) -> tl.Code:
    return tl.tanner_code() if name == "tanner" else tl.standard_code(name)


def distances() -> None:
    print("| Code | BP | TEP | ML | Longest search |\n| --- | --- | --- | --- | --- |")
    for name in SHORT:
        cells, longest = "", 0.0
        for method in METHODS:
            start, found = time.perf_counter(), tl.distance(code_of(name), method)
            cells += f" {found.size} ({found.count}) |"
            longest = max(longest, time.perf_counter() - start)
        print(f"| `{name}` |{cells} {longest:.1f} s |", flush=True)


def curves() -> list[tl.ErrorCurve]:
    print(
        "\n| Code | ε | Decoder | Reference | Computed | 95% interval | Time |\n"
        + "| --- " * 7
        + "|"
    )
    found = {}
    for (name, epsilon), rates in KNOWN.items():
        for method, known in zip(METHODS, rates, strict=False):
            if (name, method) not in found:
                start, curve = time.perf_counter(), tl.error_curve(code_of(name), method, rng=1)
                found[name, method] = curve, time.perf_counter() - start
            curve, seconds = found[name, method]
            low, high = curve.interval(epsilon)
            rate = f"{curve.word_error_rate(epsilon):.1e} | {low:.1e} to {high:.1e}"
            case = f"`{name}` | {epsilon:.2f} | {method.upper()} | {known:.1e}"
            print(f"| {case} | {rate} | {seconds:.0f} s |", flush=True)
    return [found[DRAWN, method][0] for method in METHODS]


def simulations() -> None:
    print("| Code | ε | Decoder | Reference | Simulated | 95% interval |\n" + "| --- " * 6 + "|")
    for (name, epsilon), rates in KNOWN.items():
        for method, known in zip(METHODS, rates, strict=False):
            if known > 1e-8:
                (run,) = tl.simulate(
                    code_of(name), [epsilon], method, 6 * 10**8, 1, errors=100, workers=-1
                )
                case = f"`{name}` | {epsilon:.2f} | {method.upper()} | {known:.1e}"
                rate = "{:.1e} | {:.1e} to {:.1e}".format(run.word_error_rate, *run.interval)
                print(f"| {case} | {rate} |", flush=True)


if __name__ == "__main__":
    if "--simulate" in sys.argv:
        simulations()
        sys.exit()
    distances()
    ax = tl.plots.error_curves(curves(), ax=Figure((7, 4.8), layout="constrained").add_subplot())
    for method, line in zip(METHODS, list(ax.lines), strict=False):
        points = np.arange(0.21, 0.35, 0.02)
        runs = tl.simulate(code_of(DRAWN), points, method, 2 * 10**7, 1, errors=100)
        rates = [run.word_error_rate for run in runs]
        errors = np.abs(np.transpose([run.interval for run in runs]) - rates)
        ax.errorbar(points, rates, errors, fmt="o", ms=4, color=line.get_color())
    ax.set_title(f"{DRAWN}: computed curves, and simulated points")
    ax.figure.savefig(Path(__file__).parents[1] / "docs" / "error-curve.png", dpi=100)
