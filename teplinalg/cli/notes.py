"""Lines on standard error, in which the library's keyword arguments are spelled as flags."""

import shlex
import sys
from contextlib import suppress

from .._runtime.messages import Keyword, Message

_FLAGS = {"punctured": "puncture", "shortened": "shorten"}


def note(message: str) -> None:
    """Say something beside the output, so that this stays fit for another program to read."""
    with suppress(OSError):  # the program meets a closed pipe again when it ends
        sys.stdout.flush()
    text = " ".join(Message(message).worded(as_flag).splitlines())
    print(f"teplinalg: {text}", file=sys.stderr)


def as_flag(keyword: Keyword) -> str:
    name, value = _FLAGS.get(keyword.name, keyword.name.replace("_", "-")), keyword.value
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    if isinstance(value, range | tuple):
        value = f"{value[0]}-{value[-1]}" if value else "none"
    return f"--{name}" if value is None else f"--{name} {shlex.quote(str(value))}"
