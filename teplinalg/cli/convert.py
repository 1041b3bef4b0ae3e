"""Write a matrix in another format."""

import argparse

from ..formats.write import WRITERS, format_for, require_writable, write_matrix
from .arguments.options import add_matrix
from .arguments.sources import read_code


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    text = "an .alist, .mtx, .npz, .qc, .txt or .csv file"
    parser.add_argument("output", metavar="OUTPUT", help=text)
    parser.add_argument(
        "--to", choices=WRITERS, help="the format of OUTPUT (default: by its suffix)"
    )


def execute(options: argparse.Namespace) -> None:
    format = format_for(options.output, options.to, "to")
    require_writable(options.output)
    write_matrix(options.output, read_code(options, sends=False)[1], format)
