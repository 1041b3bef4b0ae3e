"""The options of every command that takes a matrix or an ensemble."""

import argparse
import os
import re

from ..codes.code import Code
from ..codes.ensemble import Ensemble
from ..formats.catalogue import FORMATS
from ..formats.read import read_named
from ..formats.request import MAX_BYTES, MAX_ONES, MAX_SIZE


def add_matrix(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?" if optional else None, help="a parity-check matrix"
    )
    _add_hints(parser)


def add_source(parser: argparse.ArgumentParser) -> None:
    text = "a regular ensemble such as 3,6, or the FILE of a parity-check matrix"
    parser.add_argument("file", metavar="SOURCE", nargs="?", help=text)
    group = parser.add_argument_group("an irregular ensemble, in place of SOURCE")
    group.add_argument("--lambda", dest="lam", metavar="POLYNOMIAL", help="such as 'x/6 + 5x^3/6'")
    group.add_argument("--rho", metavar="POLYNOMIAL", help="such as x^5")
    _add_hints(parser)


def _add_hints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading FILE")
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="NAME",
        help=f"{', '.join(FORMATS)} (default: recognised by content)",
    )
    group.add_argument("--lifting", type=count, metavar="Z", help="the size of each circulant")
    group.add_argument(
        "--variable", metavar="NAME", help="the array or the sheet, if FILE has several"
    )
    group.add_argument(
        "--transpose", action=argparse.BooleanOptionalAction, help="swap rows and columns"
    )
    for flag, limit, counted in (
        ("--max-size", MAX_SIZE, "rows or columns"),
        ("--max-ones", MAX_ONES, "ones"),
        ("--max-bytes", MAX_BYTES, "bytes in a file"),
    ):
        text = f"the most {counted} (default: {limit:,})"
        group.add_argument(flag, type=count, default=limit, metavar="N", help=text)


def read_code(options: argparse.Namespace) -> tuple[str, Code]:
    """The format of FILE, and its code."""
    hints = options.format, options.lifting, options.variable, options.transpose
    limits = options.max_size, options.max_ones, options.max_bytes
    format, H = read_named(options.file, *hints, *limits)
    return format, Code(H)


def read_source(options: argparse.Namespace) -> Code | Ensemble:
    given = [text is not None for text in (options.file, options.lam, options.rho)]
    if given == [False, True, True]:
        return Ensemble.from_polynomials(options.lam, options.rho)
    if given != [True, False, False]:
        raise ValueError("give either SOURCE, such as 3,6 or a file, or both --lambda and --rho")
    regular = re.fullmatch(r"\s*\(?\s*(\d+)\s*,\s*(\d+)\s*\)?\s*", options.file)
    if regular and not os.path.exists(options.file):
        return Ensemble.regular(*map(int, regular.groups()))
    return read_code(options)[1]


def count(text: str) -> int:
    """A whole number, which may be typed as 1e6 or 1,000,000."""
    plain = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    if "e" in plain.lower() and float(plain).is_integer():
        return int(float(plain))
    return int(plain)
