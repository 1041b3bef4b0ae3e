"""Write the hard cases of a code with their right answers, for a test bench.

Each line has three words of 0, 1 and ?: what is received, the least that must come out, and what
was sent. They are the cases that teplinalg verify uses, in the same order.
"""

import argparse
import os
import sys
from contextlib import nullcontext
from itertools import islice

from .._runtime.arguments import as_integer
from ..formats.write import replacing
from ..gf2.words import format_word
from .arguments.options import add_matrix, add_promise, count, promise_of
from .arguments.sources import read_code


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    add_promise(parser)
    parser.add_argument("--count", type=count, metavar="N", help="write only the first cases")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def execute(options: argparse.Namespace) -> None:
    from ..verification.run import cases_of
    from ..verification.verify import plans_for

    if options.output and os.path.realpath(options.output) == os.path.realpath(options.file):
        raise ValueError(f"--output would overwrite {options.file}; choose another file")
    code, promise, seed = (
        read_code(options)[1],
        promise_of(options),
        as_integer(options.seed, "--seed"),
    )
    most = None if options.count is None else as_integer(options.count, "--count", 1, 2**62)
    cases = (case for i, plan in enumerate(plans_for(code)) for case in cases_of(plan, seed, i))
    with replacing(options.output) if options.output else nullcontext() as file:
        for case in islice(cases, most):
            line = " ".join(map(format_word, (case.received, promise.word(case), case.sent))) + "\n"
            file.write(line.encode()) if file else sys.stdout.write(line)
