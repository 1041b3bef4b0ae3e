"""Write a matrix in another format."""

import argparse

from ..formats.write import WRITERS, format_for, write_matrix
from .options import add_matrix, read_code


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    parser.add_argument("output", metavar="OUTPUT", help="an .alist, .mtx, .npz, .txt or .csv file")
    parser.add_argument(
        "--to", choices=WRITERS, help="the format of OUTPUT (default: by its suffix)"
    )


def execute(options: argparse.Namespace) -> None:
    _, code = read_code(options)
    write_matrix(options.output, code, format_for(options.output, options.to, "--to"))
