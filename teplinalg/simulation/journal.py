"""`Journal`: the results file of a run, which others may write to, move or replace meanwhile."""

import os
import time
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from .file_locks import claimed, locked, require_unclaimed
from .rates import ErrorRate, Setting
from .results import Path, latest, read_rows, require_same_rules, require_task, write_rows
from .results_format import format_rows

SAVE_SECONDS = 1.0
"""The counts are written this often, or after each 1% of the run so far, up to once a minute."""


class Journal:
    """The file of a run, or nothing for the path None. Each write is one append of whole lines."""

    def __init__(self, path: Path | None, setting: Setting) -> None:
        self._path = None if path is None else os.path.abspath(path)
        self._setting, self._claim = setting, ExitStack()
        self._began = self._written = time.monotonic()
        self._waiting: dict[str, ErrorRate] = {}
        self._rows: list[ErrorRate] = []
        self._seen: Any = None
        self._failing = False
        if path is not None:
            with locked(path):
                require_unclaimed(path, setting.digest)
                self._catch_up(path)
                open(path, "ab").close()  # a write-protected file is refused before the work
                self._claim.enter_context(claimed(path, setting.digest))
        self.stored = latest(self._rows)
        """The totals of each point, method and seed that the file had at the start."""

    def earlier(self, rate: ErrorRate, frames: int) -> ErrorRate | None:
        """The totals of the same point, method and seed after so many frames, if they were kept."""
        key = rate.parameter, rate.method, rate.seeds, frames
        return next(
            (r for r in self._rows if (r.parameter, r.method, r.seeds, r.frames) == key), None
        )

    def note(self, rates: Iterable[ErrorRate]) -> None:
        """New totals of the current point."""
        self._waiting |= {rate.method: rate for rate in rates}
        now = time.monotonic()
        if now - self._written >= min(max(SAVE_SECONDS, (now - self._began) / 100), 60):
            self.flush()

    def flush(self) -> None:
        """Store what has been noted. If that fails, the run goes on and tries again later."""
        if self._path is not None and (self._waiting or self._failing):
            rates, self._waiting = list(self._waiting.values()), {}
            self._rows += rates
            try:
                self._store(self._path, rates)
                self._failing = False
            except OSError as error:
                warned, self._failing, self._seen = self._failing, True, None
                if not warned:
                    message = f"cannot store the counts in {self._path} ({error}); the run goes on"
                    warnings.warn(message, RuntimeWarning, stacklevel=2)
        self._written = time.monotonic()

    def close(self) -> None:
        with self._claim:
            self.flush()

    def _store(self, path: str, rates: list[ErrorRate]) -> None:
        try:
            with locked(path):
                if self._seen is None or self._seen != _signature(path):
                    self._catch_up(path)
                else:
                    self._append(path, rates)
        except ValueError as error:  # another file has taken its place, and is left alone
            stem, suffix = os.path.splitext(path)
            self._path = f"{stem}.{os.urandom(4).hex()}{suffix}"
            self._catch_up(self._path)
            warnings.warn(
                f"{error}; this run goes on in {self._path}", RuntimeWarning, stacklevel=3
            )

    def _catch_up(self, path: Path) -> None:
        """Make the file hold its own rows and all that this run knows, under a header."""
        found, appendable = read_rows(path) if os.path.exists(path) else ([], False)
        require_task(path, found, self._setting)
        require_same_rules([*self._rows, *found], {}, path)
        known = set(found)
        missing = [rate for rate in dict.fromkeys(self._rows) if rate not in known]
        self._rows = found + missing
        if not appendable:
            write_rows(path, self._rows)
        elif missing:
            self._append(path, missing)
        self._seen = _signature(path)

    def _append(self, path: Path, rates: list[ErrorRate]) -> None:
        # Without O_CREAT: a file that was moved just now must not come back without its header.
        with open(
            path, "ab", opener=lambda name, flags: os.open(name, flags & ~os.O_CREAT)
        ) as file:
            file.write(format_rows(rates))
            file.flush()
            os.fsync(file.fileno())
        self._seen = _signature(path)


def _signature(path: Path) -> tuple[int, int, int] | None:
    if not os.path.exists(path):
        return None
    status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns
