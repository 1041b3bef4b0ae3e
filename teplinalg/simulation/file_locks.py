"""Locks on a results file. They are hidden files beside it, and a crash frees them.

Every reader that goes on to write, and every writer, holds the file's lock for that moment. A run
also holds a claim for as long as it lasts, which tells others its task before it has written a row.
"""

import glob
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

WAIT_SECONDS = 60


@contextmanager
def locked(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        with _held(path, "lock", WAIT_SECONDS):
            yield
    except filelock.Timeout:
        raise TimeoutError(f"{path} has been locked by another run for {WAIT_SECONDS} s") from None


@contextmanager
def claimed(path: str | os.PathLike[str], task: str) -> Iterator[None]:
    """Enter this while the file is `locked`, after `require_unclaimed`."""
    with _held(path, f"{task}.{os.urandom(6).hex()}.claim", 0):
        yield


def require_unclaimed(path: str | os.PathLike[str], task: str) -> None:
    """Refuse if a run of another task is using the file. The claims of dead runs are removed."""
    prefix = _prefix(path)
    for claim in glob.glob(glob.escape(prefix) + "?" * 16 + "." + "?" * 12 + ".claim"):
        try:
            with _held(path, claim.removeprefix(prefix), 0):
                pass
        except filelock.Timeout:
            if not claim.startswith(prefix + task):
                raise ValueError(
                    f"{path} is in use by a run of another task; use a file for each task"
                ) from None


def _prefix(path: str | os.PathLike[str]) -> str:
    real = Path(os.path.realpath(path))
    return str(real.with_name(f".{real.name[:200]}."))


@contextmanager
def _held(path: str | os.PathLike[str], suffix: str, seconds: float) -> Iterator[None]:
    """Where no lock can be made, as in a folder that is read-only or gone, work goes on without."""
    file = Path(_prefix(path) + suffix)
    with ExitStack() as stack:
        if suffix.endswith(".claim"):  # the lock itself stays, as another run may have it open
            stack.callback(_remove, file)
        try:
            is_device = os.path.exists(path) and not os.path.isfile(path)
            if file.parent.is_dir() and not is_device:  # filelock would create the folder
                stack.enter_context(filelock.FileLock(file, timeout=seconds, thread_local=False))
        except filelock.Timeout:
            stack.pop_all()
            raise
        except (OSError, NotImplementedError):
            pass
        yield


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
