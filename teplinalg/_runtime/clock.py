"""The clock of time limits, which stands still while numba compiles a kernel or loads one."""

import math
import threading
from time import monotonic

import numpy as np
from numba.core import event


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._lock, self._last, self._seconds = threading.RLock(), monotonic(), 0.0
        self._depths: dict[int, int] = {}
        """The threads that are compiling, each with how deeply its compilations are nested."""

    def on_start(self, _: event.Event) -> None:
        self._tick(1)

    def on_end(self, _: event.Event) -> None:
        self._tick(-1)

    def read(self) -> float:
        # Whoever asks is not compiling, even if Ctrl-C kept numba from saying so.
        return self._tick(-self._depths.get(threading.get_ident(), 0))

    def _tick(self, change: int) -> float:
        with self._lock:
            last, self._last = self._last, monotonic()
            if not self._depths:
                self._seconds += self._last - last
            thread = threading.get_ident()
            if (depth := self._depths.pop(thread, 0) + change) > 0:
                self._depths[thread] = depth
            return self._seconds


_CLOCK = _Clock()
event.register("numba:compiler_lock", _CLOCK)


def now() -> float:
    """The seconds since some moment, without those in which any thread was compiling."""
    return _CLOCK.read()


def as_seconds(time_limit: float | None) -> float:
    """A `time_limit` as a float, where None stands for infinity."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, bool) or not isinstance(time_limit, int | float | np.number):
        raise TypeError(f"time_limit must be a number of seconds, got {time_limit!r}")
    if not time_limit > 0:
        raise ValueError(f"time_limit must be above 0 seconds, got {time_limit!r}")
    return float(time_limit)
