"""The options of every command that reads a matrix."""

import argparse

from ..codes.code import Code
from ..formats.read import FORMATS, read_named
from ..formats.request import MAX_BYTES, MAX_ONES, MAX_SIZE


def add_matrix(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?" if optional else None, help="a parity-check matrix"
    )
    group = parser.add_argument_group("reading FILE")
    group.add_argument("--format", choices=FORMATS, help="default: recognised by content")
    group.add_argument("--lifting", type=int, metavar="Z", help="the size of each circulant")
    group.add_argument("--variable", metavar="NAME", help="the array of a .mat or .npz file")
    group.add_argument(
        "--transpose", action=argparse.BooleanOptionalAction, help="swap rows and columns"
    )
    for flag, limit, counted in (
        ("--max-size", MAX_SIZE, "rows or columns"),
        ("--max-ones", MAX_ONES, "ones"),
        ("--max-bytes", MAX_BYTES, "bytes in a file"),
    ):
        text = f"the most {counted} (default: {limit:,})"
        group.add_argument(flag, type=int, default=limit, metavar="N", help=text)


def read_code(options: argparse.Namespace) -> tuple[str, Code]:
    """The format of FILE, and its code."""
    hints = options.format, options.lifting, options.variable, options.transpose
    limits = options.max_size, options.max_ones, options.max_bytes
    format, H = read_named(options.file, *hints, *limits)
    return format, Code(H)
