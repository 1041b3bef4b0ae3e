"""Decode received words, with erasures or as log-likelihood ratios.

The decoded words go to standard output, one a line, and a summary to standard error. A word that
cannot be decoded keeps a ? for each open bit, and is no error.
"""

import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from ..algebra.operators import Operator
from ..algebra.rules import MAX_DEGREES
from ..codes.code import Code
from ..decoding.decode import METHODS, decode
from ..decoding.reduction import reduce
from ..formats.request import FormatError, Request
from ..formats.words import read_llrs, read_words
from ..gf2.words import ERASED, Array, format_word
from .options import add_matrix, read_code
from .soft import decode_llrs


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    parser.add_argument(
        "words",
        metavar="WORDS",
        nargs="?",
        default="-",
        help="text of 0, 1 and ?, a word a line (default: standard input)",
    )
    text = "default: tep, which with --llr is tree-ep"
    parser.add_argument("--method", choices=(*METHODS, "tree-ep"), default="tep", help=text)
    text = "WORDS holds log-likelihood ratios, log P(0)/P(1), from a noisy channel"
    parser.add_argument("--llr", action="store_true", help=text)
    parser.add_argument(
        "--max-iter", type=int, default=100, metavar="N", help="with --llr (default: 100)"
    )
    parser.add_argument("--explain", action="store_true", help="list the operators of each word")
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def execute(options: argparse.Namespace) -> None:
    if options.llr and (options.explain or options.method == "ml"):
        raise ValueError("--explain and --method ml are for erasures, and do not go with --llr")
    if options.method == "tree-ep" and not options.llr:
        raise ValueError("--method tree-ep needs --llr; for erasures it is tep")
    _, code = read_code(options)
    read = partial(
        read_llrs if options.llr else read_words,
        n=code.n,
        request=Request(max_bytes=options.max_bytes),
    )
    received, lines = _read(options.words, read)
    if options.llr:
        decode_llrs(options, code, received, lines)
        return
    result = decode(code, received, options.method)
    records = []
    for index, line in enumerate(lines):
        word = result.word[index]
        steps: tuple[Operator, ...] = ()
        if options.explain:
            word, steps = _explained(code, received[index], options.method)
        record: dict[str, Any] = {
            "line": line,
            "word": format_word(word),
            "success": bool(result.success[index]),
            "consistent": bool(result.consistent[index]),
            "erased": int(np.count_nonzero(word == ERASED)),
        }
        if options.explain:
            record["steps"] = [{"operator": str(step), "relation": step.relation} for step in steps]
        if options.json:
            records.append(record)
        else:
            _print(record)
    if options.json:
        print(json.dumps({"method": options.method, "words": records}))
        return
    summary = f"{options.method}: {result.success.sum()} of {len(lines)} decoded"
    if wrong := [line for line, good in zip(lines, result.consistent, strict=True) if not good]:
        summary += f"; {len(wrong)} contradict the matrix, the first on line {wrong[0]}"
    sys.stdout.flush()
    print(summary, file=sys.stderr)


def _read(
    path: str, read: Callable[[BinaryIO], tuple[Array, list[int]]]
) -> tuple[Array, list[int]]:
    try:
        if path == "-":
            return read(sys.stdin.buffer)
        with open(path, "rb") as file:
            return read(file)
    except FormatError as error:
        raise FormatError(f"{'standard input' if path == '-' else path}: {error}") from None


def _explained(code: Code, received: Array, method: str) -> tuple[Array, tuple[Operator, ...]]:
    """The decoded word, and the steps after those for the received bits."""
    state = reduce(code, received, max_degree=MAX_DEGREES[method])
    return state.word, state.steps[np.count_nonzero(received != ERASED) :]


def _print(record: dict[str, Any]) -> None:
    if "steps" in record:  # as comments, so that the output is still a file of words
        print(f"# line {record['line']}: {len(record['steps'])} steps after the received bits")
        for step in record["steps"]:
            print(f"#   {step['operator']:16} {step['relation']}")
    print(record["word"])
