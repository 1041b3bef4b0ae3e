"""Results files: appending to one during a run, reading and merging them."""

import os
import time
from collections.abc import Iterable
from typing import Any, TypeAlias

from ..formats.request import FormatError
from ..formats.write import replacing
from .rates import ErrorRate, Setting
from .results_format import COLUMNS, HEADER, format_rows, parse_rows

Path: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 2**28
SAVE_SECONDS = 1.0
"""The counts are written this often, or after each 1% of the run so far, up to once a minute."""


def read_results(*paths: Path) -> list[ErrorRate]:
    """The totals of each point and method in results files of one task, by rising parameter.

    Frames that occur in several files count once. Time is linear.
    """
    totals: dict[tuple[float, str], ErrorRate] = {}
    for rate in _latest(_read_all(paths)):
        key = rate.parameter, rate.method
        totals[key] = totals[key] + rate if key in totals else rate
    return sorted(totals.values(), key=lambda rate: rate.parameter)


def merge_results(output: Path, *paths: Path) -> list[ErrorRate]:
    """Add results files to `output`, which keeps what it had, and return its totals."""
    rates = _latest(_read_all([output, *paths] if os.path.exists(output) else paths))
    _write(output, rates)
    return read_results(output)


def holds_results(path: Path) -> bool:
    """Whether there is a results file at `path`, of any task or version, whole or damaged."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return COLUMNS[0].encode() in file.read(4096).replace(b"\0", b"").lower()


class Journal:
    """The file of a run, or nothing for the path None. Each write is one append of whole lines."""

    def __init__(self, path: Path | None, setting: Setting) -> None:
        self._path, self._waiting = path, dict[str, ErrorRate]()
        self._began = self._written = time.monotonic()
        self.stored: list[ErrorRate] = []
        if path is None:
            return
        rates, appendable = _read(path) if os.path.exists(path) else ([], False)
        _require_task(path, rates, setting)
        self.stored = _latest(rates)
        if not appendable:
            _write(path, rates)
        open(path, "ab").close()  # a write-protected file is refused before the work

    def note(self, rates: Iterable[ErrorRate]) -> None:
        """New totals of the current point."""
        self._waiting |= {rate.method: rate for rate in rates}
        now = time.monotonic()
        if now - self._written >= min(max(SAVE_SECONDS, (now - self._began) / 100), 60):
            self.flush()

    def flush(self) -> None:
        rates, self._waiting = self._waiting, {}
        if self._path is not None and rates:
            with open(self._path, "ab") as file:
                file.write(format_rows(rates.values()))
                file.flush()
                os.fsync(file.fileno())
        self._written = time.monotonic()

    close = flush


def _latest(rates: Iterable[ErrorRate]) -> list[ErrorRate]:
    """The row with the most frames of each point, method and seed. It includes the others."""
    latest: dict[Any, ErrorRate] = {}
    for rate in rates:
        key = rate.parameter, rate.method, rate.seeds
        if key not in latest or rate.frames >= latest[key].frames:
            latest[key] = rate
    return list(latest.values())


def _read(path: Path) -> tuple[list[ErrorRate], bool]:
    with open(os.fspath(path), "rb") as file:
        data = b"" if os.fstat(file.fileno()).st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
        if max(len(data), os.fstat(file.fileno()).st_size) > MAX_BYTES:
            raise FormatError(f"{path}: a results file can have {MAX_BYTES:,} bytes at most")
    try:
        return parse_rows(data)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from None


def _read_all(paths: Iterable[Path]) -> list[ErrorRate]:
    rates: list[ErrorRate] = []
    if not paths:
        raise ValueError("expected at least one results file")
    for path in paths:
        more = _read(path)[0]
        rates += more
        if rates:
            _require_task(path, more, rates[0].setting)
    return rates


def _require_task(path: Path, rates: list[ErrorRate], setting: Setting) -> None:
    for rate in rates:
        if rate.setting != setting:
            theirs, ours = vars(rate.setting), vars(setting)
            key = next(key for key in list(ours)[1:] if ours[key] != theirs[key])
            cause = (
                "another code or decoder setting"
                if key == "digest"
                else f"{key} {theirs[key]!r}, not {ours[key]!r}"
            )
            raise ValueError(f"{path} holds another task, with {cause}; use a file for each task")


def _write(path: Path, rates: list[ErrorRate]) -> None:
    with replacing(path) as file:
        file.write(HEADER + format_rows(rates))
