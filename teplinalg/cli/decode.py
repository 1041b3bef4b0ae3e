"""Decode received words, with erasures or as log-likelihood ratios.

The decoded words go to standard output, one a line, and a summary to standard error. A word that
cannot be decoded keeps a ? for each open bit, and is no error.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, TypeAlias

import numpy as np

from ..algebra.methods import Method, name_of
from ..codes.code import Code
from ..decoding.decode import decode
from ..decoding.reduction import reduce
from ..formats.request import FormatError, Request
from ..formats.words import Batch, read_llrs, read_words
from ..gf2.words import ERASED, Array, format_word
from .arguments.methods import HELP, parse_method
from .arguments.options import add_matrix, count
from .arguments.sources import read_code

Record: TypeAlias = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    add = parser.add_argument
    text = "text of 0, 1 and ?, a word a line (default: standard input)"
    add("words", metavar="WORDS", nargs="?", default="-", help=text)
    text = f"tree-ep, {HELP} (default: tep, which with --llr is tree-ep)"
    add("--method", default="tep", help=text)
    text = "WORDS holds log-likelihood ratios, log P(0)/P(1), from a noisy channel"
    add("--llr", action="store_true", help=text)
    add("--max-iter", type=count, default=100, metavar="N", help="with --llr (default: 100)")
    add("--explain", action="store_true", help="list the operators of each word")
    add("--json", action="store_true", help="print one JSON document")


def execute(options: argparse.Namespace) -> None:
    method = parse_method(options.method)
    if options.llr and (options.explain or method not in ("bp", "tep", "tree-ep")):
        other = "ml" if isinstance(method, str) else name_of(method)
        raise ValueError(
            f"--explain and --method {other} are for erasures, and do not go with --llr"
        )
    if method == "tree-ep" and not options.llr:
        raise ValueError("--method tree-ep needs --llr; for erasures it is tep")
    _, code = read_code(options, sends=False)
    method = "tree-ep" if options.llr and method == "tep" else method
    decoded = _from_llrs if options.llr else _from_erasures
    records = (
        record
        for received, lines in _batches(options, code.n)
        for record in decoded(code, method, options, received, lines)
    )
    if options.json:
        _print_json(name_of(method), records)
    else:
        _print_text(name_of(method), records)


def _batches(options: argparse.Namespace, n: int) -> Iterator[Batch]:
    path, read = options.words, read_llrs if options.llr else read_words
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            yield from read(file, n, Request(max_bytes=options.max_bytes))
    except FormatError as error:
        raise FormatError("standard input" if path == "-" else path, ": ", error) from None


def _from_erasures(
    code: Code, method: Method, options: argparse.Namespace, received: Array, lines: list[int]
) -> Iterator[Record]:
    result = decode(code, received, method, progress=sys.stderr.isatty())
    for index, line in enumerate(lines):
        word = result.word[index]
        explanation: Record = (
            {} if isinstance(method, str) else {"guesses": int(result.guesses[index])}
        )
        if options.explain:
            state = reduce(code, received[index], method=method)
            word, steps = state.word, state.steps[np.count_nonzero(received[index] != ERASED) :]
            explanation["steps"] = [
                {"operator": str(s), "relation": getattr(s, "relation", "")} for s in steps
            ]
        yield {
            "line": line,
            "word": format_word(word),
            "success": bool(result.success[index]),
            "consistent": bool(result.consistent[index]),
            "erased": int(np.count_nonzero(word == ERASED)),
            **explanation,
        }


def _from_llrs(
    code: Code, method: Any, options: argparse.Namespace, llrs: Array, lines: list[int]
) -> Iterator[Record]:
    from ..decoding.soft.decode import decode_soft  # erasure decoding starts sooner without it

    result = decode_soft(code, llrs, method, max_iter=options.max_iter)
    successes, iterations = result.success.tolist(), result.iterations.tolist()
    for values in zip(lines, map(format_word, result.word), successes, iterations, strict=True):
        yield dict(zip(("line", "word", "success", "iterations"), values, strict=True))


def _print_json(method: str, records: Iterator[Record]) -> None:
    """One document, which begins only once there is a word to put into it."""
    before = f'{{"method": {json.dumps(method)}, "words": ['
    for record in records:
        sys.stdout.write(before + json.dumps(record))
        before = ", "
    print("]}")


def _print_text(method: str, records: Iterator[Record]) -> None:
    total = successes = contradictions = guesses = 0
    first_contradiction = first_soft_failure = None
    for record in records:
        line = record["line"]
        if "steps" in record:  # as comments, so that the output is still a file of words
            print(f"# line {line}: {len(record['steps'])} steps after the received bits")
            for step in record["steps"]:
                print(f"#   {step['operator']:16} {step['relation']}")
        print(record["word"])
        total, successes = total + 1, successes + record["success"]
        guesses += record.get("guesses", 0)
        if not record.get("consistent", True):
            contradictions += 1
            first_contradiction = first_contradiction or line
        elif "iterations" in record and not record["success"]:
            first_soft_failure = first_soft_failure or line
    summary = f"{method}: {successes} of {total} decoded"
    if guesses:
        summary += f", with {guesses / total:.3g} guesses a word"
    if contradictions:
        summary += (
            f"; {contradictions} contradict the matrix, the first on line {first_contradiction}"
        )
    if first_soft_failure:
        summary += f"; the first that is not is on line {first_soft_failure}"
    sys.stdout.flush()
    print(summary, file=sys.stderr)
