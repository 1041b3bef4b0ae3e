"""Test a decoder in any language on the hard cases of a code.

PROGRAM is started once, without a shell. It gets one word a line in 0, 1 and ?, with all columns of
the code, and answers each with one line. Put -- before it. The exit status is 0 for a pass, and 1
for a violation.
"""

import argparse
import shlex
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._runtime.arguments import as_integer
from ..gf2.words import format_word
from .arguments.options import add_matrix, add_promise, promise_of
from .arguments.sources import read_code

LEAST_PATIENCE = 5.0
"""A program may take the whole time limit for one word, and at least these seconds."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    add = parser.add_argument
    add("program", metavar="PROGRAM", nargs="+", help="the decoder, with its arguments")
    add_promise(parser)
    add(
        "--hard",
        action="store_true",
        help="it prints only 0 and 1, so judge only the promised bits",
    )
    add("--time-limit", type=float, default=30, metavar="SECONDS", help="default: 30")


def execute(options: argparse.Namespace) -> int:
    from .._runtime.clock import as_seconds
    from ..verification.contract import ContractViolation
    from ..verification.program import Program
    from ..verification.trial import Broken
    from ..verification.verify import verify_decoder

    code, seconds = read_code(options)[1], as_seconds(options.time_limit)
    settings: dict[str, Any] = vars(promise_of(options)) | {
        "seed": as_integer(options.seed, "--seed")
    }
    settings |= {"outputs": "hard" if options.hard else "bits", "time_limit": seconds}
    patience = min(max(seconds, LEAST_PATIENCE), 86_400)
    with _leaving_on_signals(), Program(options.program, code.n, patience) as program:
        try:
            report = verify_decoder(program, code, **settings)
            program.finish()
        except Broken as error:
            print(f"Failed: {error}")
        except ContractViolation as violation:
            print(f"Failed: {violation.reason}\n{violation.details}")
            word, command = format_word(violation.problem.received), shlex.join(options.program)
            print(f"To repeat it:\n    echo '{word}' | {command}")
            if not violation.reason.startswith("the program"):
                _note_trouble(program)
        else:
            print(report)
            return 0
    return 1


def _note_trouble(program: Any) -> None:
    """Lines too many put each answer beside the wrong word, which looks like wrong bits."""
    from ..verification.trial import Broken

    try:
        program.finish()
    except Broken as error:
        print(f"The cause may be that {error}")


@contextmanager
def _leaving_on_signals() -> Iterator[None]:
    """The program is in a process group of its own, which the signals for this one do not reach."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [
        getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, name)
    ]
    before = [signal.signal(number, lambda number, _: sys.exit(128 + number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
