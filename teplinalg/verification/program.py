"""`Program`: a decoder in any language, which gets one word a line and answers with one line.

It runs without a shell, in a process group of its own, which is killed when the block ends. Threads
do all reading and writing, so that nothing that the program does can block the caller.
"""

import os
import queue
import signal
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Self

from ..formats.text.characters import quoted
from ..gf2.words import Array, format_word, parse_word
from .trial import Broken

GRACE = 1.0
"""The seconds that a program gets to end by itself, once its input or its output is closed."""

_KEPT = 600
"""How many of the last bytes of its standard error are shown."""


class Program:
    """`patience` is the most seconds for one answer."""

    def __init__(self, command: Sequence[str], n: int, patience: float) -> None:
        self._n, self._patience, self._errors = n, patience, b""
        self._longest = 4 * n + 80  # bits may have separators between them
        pipes: dict[str, Any] = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self._process: Any = subprocess.Popen(list(command), start_new_session=True, **pipes)
        self._words: queue.Queue[bytes] = queue.Queue()
        self._lines: queue.Queue[bytes] = queue.Queue()
        self._asked, self._is_flooding = 0, False
        self._threads = [_started(self._write), _started(self._read), _started(self._listen)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._words.put(b"")
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(
                self._process.pid, signal.SIGKILL
            ) if os.name == "posix" else self._process.kill()
        self._process.wait()
        for thread in self._threads:
            thread.join(GRACE)
        if not self._threads[1].is_alive():
            self._process.stdout.close()

    def __call__(self, y: Array) -> Array:
        self._asked += 1
        self._words.put(format_word(y).encode() + b"\n")
        try:
            line = self._lines.get(timeout=self._patience)
        except queue.Empty:
            raise self._broken(
                f"gave no line within {self._patience:g} s; it hangs, or does not flush its output"
            ) from None
        if not line:
            raise self._broken(f"{self._ending() or 'closed its output'} before it answered")
        if len(line) > self._longest:
            raise self._broken(f"floods its output: a line has over {self._longest:,} bytes")
        with suppress(ValueError):
            if len(word := parse_word(line.decode("utf-8-sig"))) == self._n:
                self._require_no_flood()
                return word
        text = quoted(line.decode(errors="replace").strip())
        raise self._broken(f"printed {text}, where {self._n:,} symbols of 0, 1 and ? were expected")

    def finish(self) -> None:
        """Close its input. Raises `Broken` if it has printed too many lines, or crashes."""
        self._words.put(b"")
        ending = self._ending()
        self._threads[1].join(GRACE if ending else 0)
        self._is_flooding |= not self._lines.empty() and bool(self._lines.get().strip())
        self._require_no_flood()
        if ending and self._process.returncode:
            raise self._broken(f"{ending} after its last answer")

    def _require_no_flood(self) -> None:
        if self._is_flooding:
            raise self._broken("floods its output: it printed more lines than it was given words")

    def _ending(self) -> str:
        """How it has ended, or no text if it still runs."""
        try:
            status = self._process.wait(GRACE)
        except subprocess.TimeoutExpired:
            return ""
        self._threads[2].join(GRACE)
        return (
            f"ended with status {status}"
            if status >= 0
            else f"crashed ({signal.strsignal(-status)})"
        )

    def _broken(self, what: str) -> Broken:
        said = self._errors.decode(errors="replace").strip()
        return Broken(
            f"the program {what}" + f"; its standard error ends with {said!r}" * bool(said)
        )

    def _write(self) -> None:
        with suppress(OSError), self._process.stdin as pipe:
            while word := self._words.get():
                pipe.write(word)
                pipe.flush()

    def _read(self) -> None:
        """Ends at the first line that no word has asked for, so that a flood is never read."""
        count = 0
        while line := self._process.stdout.readline(self._longest + 1):
            if (count := count + 1) > self._asked and line.strip():
                self._is_flooding = True
            self._lines.put(line)
            if count > self._asked:
                return
        self._lines.put(b"")

    def _listen(self) -> None:
        with self._process.stderr as pipe:
            while data := pipe.read1():
                self._errors = (self._errors + data)[-_KEPT:]


def _started(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
