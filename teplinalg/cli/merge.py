"""Add results files of one task to OUTPUT, and show its totals.

Frames that occur in several files count once. OUTPUT keeps what it had.
"""

import argparse

from .report import add_outputs, check_outputs, curves_of, rate_rows, report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUTPUT", help="a results file, old or new")
    parser.add_argument("files", metavar="FILE", nargs="*", help="with none, OUTPUT is only read")
    text = "the code page of files that are not Unicode, such as cp1251; OUTPUT becomes UTF-8"
    parser.add_argument("--encoding", metavar="NAME", help=text)
    add_outputs(parser)


def execute(options: argparse.Namespace) -> None:
    from ..simulation.results import merge_results, read_results

    check_outputs(options, options.output, *options.files)
    action = merge_results if options.files or options.encoding else read_results
    rates = action(options.output, *options.files, encoding=options.encoding)
    report(options, rate_rows(rates), curves_of(rates))
