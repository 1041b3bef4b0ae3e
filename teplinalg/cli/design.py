"""Find the best degrees for a length and a channel, and write a matrix that has them."""

import argparse
from pathlib import Path

from .._runtime.arguments import as_integer
from ..codes.polynomials import as_text
from ..formats.write import WRITERS, format_for, require_writable, write_matrix
from .arguments.options import count
from .report import print_facts


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("output", metavar="OUTPUT", help="the matrix file, in the format of its suffix")
    add("--n", type=count, required=True, help="the length")
    add("--epsilon", type=float, required=True, metavar="P", help="the erasure probability")
    goal = parser.add_mutually_exclusive_group(required=True).add_argument
    goal("--rate", type=fraction, help="such as 1/2: find the lowest word error rate")
    goal(
        "--target", type=float, metavar="RATE", help="a word error rate: find the highest code rate"
    )
    add("--method", choices=("bp", "tep"), default="tep", help="default: tep")
    add("--max-degree", type=int, default=12, metavar="D", help="of a variable (default: 12)")
    add("--to", choices=WRITERS, help="the format, whatever the suffix")
    add("--seed", type=int, default=0, help="default: 0")


def fraction(text: str) -> float:
    above, _, below = text.partition("/")
    return float(above) / (float(below or 1) or float("nan"))


def execute(options: argparse.Namespace) -> None:
    from ..analysis.design.finite_length import design  # slow to import
    from ..simulation.simulate import simulate

    format_for(options.output, options.to, "--to")
    if not Path(options.output).parent.is_dir():
        raise ValueError(f"OUTPUT must be in a folder that exists, got {options.output!r}")
    require_writable(options.output)
    seed, n, epsilon = as_integer(options.seed, "--seed"), options.n, options.epsilon
    goal = options.rate, options.target, options.method, options.max_degree
    best = design(n, epsilon, *goal, rng=seed, workers=-1)
    code = best.sample(seed)
    write_matrix(options.output, code, options.to)
    (run,) = simulate(code, epsilon, best.method, 2**28 // n, seed, errors=500, workers=-1)
    low, high = run.interval
    lines = [
        ("lambda", as_text(best.ensemble.lam)),
        ("rho", as_text(best.ensemble.rho)),
        ("design rate", f"{best.rate:.6f}"),
        ("ensemble's WER", f"{best.word_error_rate:.2e}, of which {best.floor:.2e} is the floor"),
        ("matrix", f"{options.output}, n = {code.n}, k = {code.k}"),
        ("its measured WER", f"{run.word_error_rate:.2e}, from {low:.2e} to {high:.2e} at 95%"),
    ]
    print_facts(lines)
