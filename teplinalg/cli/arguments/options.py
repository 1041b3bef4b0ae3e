"""The options of every command that takes a matrix or an ensemble."""

import argparse
import re
from typing import Any

from ...algebra.methods import as_method
from ...formats.catalogue import FORMATS
from ...formats.request import MAX_BYTES, MAX_ONES, MAX_SIZE

_CODE = "a matrix file, a name that teplinalg codes lists, or one such as nr-k1000-n2400"


def add_matrix(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument("file", metavar="CODE", nargs="?" if optional else None, help=_CODE)
    _add_changes(parser)
    _add_hints(parser)


def add_source(parser: argparse.ArgumentParser) -> None:
    text = f"a regular ensemble such as 3,6, or {_CODE}"
    parser.add_argument("file", metavar="SOURCE", nargs="?", help=text)
    group = parser.add_argument_group("an irregular ensemble, in place of SOURCE")
    group.add_argument("--lambda", dest="lam", metavar="POLYNOMIAL", help="such as 'x/6 + 5x^3/6'")
    group.add_argument("--rho", metavar="POLYNOMIAL", help="such as x^5")
    _add_changes(parser)
    _add_hints(parser)


def _add_changes(parser: argparse.ArgumentParser) -> None:
    text = "COLUMNS count from 0, as in 0-63,100. They add to the code's own, which none clears."
    add = parser.add_argument_group("bits that are not sent", text).add_argument
    add("--puncture", action="append", metavar="COLUMNS", help="these always arrive erased")
    add("--shorten", action="append", metavar="COLUMNS", help="these are always 0")
    add("--rows", type=count, metavar="N", help="keep only the first rows of a 5G base graph")


def _add_hints(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a file").add_argument
    text = f"{', '.join(FORMATS)} (default: recognised by content)"
    add("--format", choices=FORMATS, metavar="NAME", help=text)
    add("--lifting", type=count, metavar="Z", help="the size of each circulant")
    add("--variable", metavar="NAME", help="the array or the sheet, if there are several")
    add("--transpose", action=argparse.BooleanOptionalAction, help="swap rows and columns")
    text = "leave out the first lines of the file"
    add("--skip-lines", type=count, default=0, metavar="N", help=text)
    add("--index-base", type=int, choices=(0, 1), help="what the indices of a list count from")
    for flag, limit, counted in (
        ("--max-size", MAX_SIZE, "rows or columns"),
        ("--max-ones", MAX_ONES, "ones"),
        ("--max-bytes", MAX_BYTES, "bytes in a file"),
    ):
        text = f"the most {counted} (default: {limit:,})"
        add(flag, type=count, default=limit, metavar="N", help=text)


def add_promise(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    text = "the decoder must recover what this method does, or none (default: bp)"
    add("--at-least", default="bp", metavar="METHOD", help=text)
    text = "it need only recover what flooding BP does in this many rounds"
    add("--iterations", type=count, metavar="N", help=text)
    add("--seed", type=int, default=0, help="of the cases (default: 0)")


def promise_of(options: argparse.Namespace) -> Any:
    from ...verification.verify import as_promise

    name = options.at_least.lower()
    return as_promise(None if name == "none" else as_method(name, "--at-least"), options.iterations)


def add_ensemble_flag(group: Any) -> None:
    text = "take a code for random codes with its degrees"
    group.add_argument("--ensemble", action="store_true", help=text)


def count(text: str) -> int:
    """A whole number, which may be typed as 1e6 or 1,000,000."""
    plain = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    if "e" in plain.lower() and float(plain).is_integer():
        return int(float(plain))
    return int(plain)
