"""Write a page in which you decode a word by clicking its checks, in any order.

Without CODE, the page has only the built-in examples.
"""

import argparse
import io
import os
import re

import numpy as np

from .._runtime.arguments import as_integer, as_probability
from ..codes.channels import erase
from ..codes.code import Code
from ..formats.request import Request
from ..formats.words import read_words
from ..gf2.words import Array
from .arguments.methods import HELP, parse_method
from .arguments.options import add_matrix
from .arguments.sources import read_code


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser, optional=True)
    add = parser.add_argument
    text = "such as '10?1?1?', or a file with one word (default: a random codeword, partly erased)"
    add("word", metavar="WORD", nargs="?", help=text)
    add("-o", "--output", default="explorer.html", metavar="FILE", help="default: explorer.html")
    add("--method", default="tep", help=f"{HELP} (default: tep)")
    add("--title", help="the heading (default: the name of CODE)")
    text = "the erasure probability of a random word (default: 0.4, or 10 bits of a long code)"
    add("--epsilon", type=float, metavar="P", help=text)
    add("--seed", type=int, default=1, help="for that word (default: 1)")


def execute(options: argparse.Namespace) -> None:
    from ..explorer.page import explore

    if not options.output.lower().endswith((".html", ".htm")):
        raise ValueError(f"--output must end in .html, got {options.output!r}")
    if options.epsilon is not None and (options.file is None or options.word is not None):
        raise ValueError("--epsilon is for a random word, so it needs CODE and no WORD")
    method = parse_method(options.method)
    if options.file is None:
        page = explore(method=method)
    else:
        code = read_code(options, sends=False)[1]
        name = os.path.basename(options.file) if os.path.exists(options.file) else options.file
        page = explore(code, _word(options, code), method=method, title=options.title or name)
    page.save(options.output)
    print(f"Open {options.output} in a browser.")


def _word(options: argparse.Namespace, code: Code) -> Array:
    if options.word is None:
        rng = np.random.default_rng(as_integer(options.seed, "--seed"))
        share = min(0.4, 10 / code.n) if options.epsilon is None else options.epsilon
        sent = code.random_codewords(1, rng)[0]
        return erase(sent, as_probability(share, "--epsilon"), rng, code=code)
    is_text = re.fullmatch(r"[-01?,\s]+", options.word) and not os.path.exists(options.word)
    with io.BytesIO(options.word.encode()) if is_text else open(options.word, "rb") as file:
        batches = read_words(file, code.n, Request(max_bytes=options.max_bytes))
        words, lines = next(batches)
        if len(lines) > 1 or next(batches, None):
            raise ValueError(f"{options.word}: the page shows one word, but the file has several")
    return words[0]
