"""The parser, and how errors and warnings reach the user."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .._runtime.messages import Keyword, Message
from .._runtime.version import __version__
from ..formats.inference import InferredFormatWarning
from . import (
    analyze,
    codes,
    convert,
    decode,
    demo,
    design,
    explore,
    info,
    merge,
    predict,
    simulate,
    vectors,
    verify,
)
from .notes import as_flag, note

COMMANDS = {
    "demo": demo,
    "codes": codes,
    "info": info,
    "decode": decode,
    "explore": explore,
    "convert": convert,
    "analyze": analyze,
    "simulate": simulate,
    "merge": merge,
    "predict": predict,
    "design": design,
    "verify": verify,
    "vectors": vectors,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 2 for bad input, explained in one line."""
    _prepare_streams()
    try:
        try:
            return _execute(arguments)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        _discard_output()
        return 141
    except OSError as error:  # the output itself cannot be written
        with suppress(OSError):
            note(f"error: {error}")
        _discard_output()
        return 2
    except KeyboardInterrupt:
        return 130


def _execute(arguments: Sequence[str] | None) -> int:
    parser = _Parser(
        prog="teplinalg", description="Decode, simulate, predict and design LDPC codes."
    )
    parser.add_argument("--version", action="version", version=f"teplinalg {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.configure(commands.add_parser(name, help=summary, description=module.__doc__))
    options = parser.parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("default", RuntimeWarning)
            warnings.showwarning = _warn
            return COMMANDS[options.command].execute(options) or 0
    except BrokenPipeError:
        raise
    except OSError as error:
        note(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return 2
    except (ValueError, MemoryError) as error:
        note(Message("error: ", error if str(error) else "out of memory"))
        return 2


def run() -> NoReturn:
    """The `teplinalg` program."""
    # Loading numba makes a great many objects and next to no garbage. Searching them again and
    # again, and once more at exit, is a large part of a short run.
    gc.freeze()
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def _prepare_streams() -> None:
    """Drop what goes to a closed stream, and escape the characters that a terminal lacks."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Python would try once more to write what is left, and complain as it exits."""
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _warn(message: Any, *details: Any, **more: Any) -> None:
    if isinstance(message, InferredFormatWarning):
        flags = (as_flag(Keyword(*argument)) for argument in message.arguments.items())
        message = f"{message.reading}. If that is right, say so with {' '.join(flags)}"
    with suppress(OSError):  # a closed pipe must not end the work
        note(Message("warning: ", message))
