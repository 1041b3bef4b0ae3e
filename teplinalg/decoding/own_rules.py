"""A user's rule on a batch of words. It runs in Python, one word at a time."""

import threading
from typing import Any

import numpy as np

from .._runtime.caller import warn_caller
from .._runtime.clock import now
from .._runtime.interrupts import stop_if_asked
from ..algebra.methods import name_of
from ..algebra.rules import Rule, start_of
from ..codes.code import Code
from ..gf2.matrix import graph_of
from ..gf2.words import Array
from .kernels.dispatch import Outcome, decode_words
from .reduction import reduce

NOTED_AFTER = 2.0
"""The seconds after which the time for all words is estimated."""

WARNED_FROM = 600.0
"""A run that will take this many seconds says so even without a progress bar."""


class Pace:
    """Moves a progress bar word by word, and says once how long a user's rule will take.

    `words` is how many the rule will get at most, or None if that is open. Threads may share it.
    """

    def __init__(self, rule: Rule, words: int | None, bar: Any, is_shown: bool) -> None:
        self.rule, self._words, self._bar, self._is_shown = rule, words, bar, is_shown
        self._done, self._began, self._lock, self._is_noted = 0, now(), threading.Lock(), False

    def advance(self, words: int) -> None:
        with self._lock:
            self._done += words
            self._bar.update(words)
            if not self._is_noted and self._done and (seconds := now() - self._began) > NOTED_AFTER:
                self._is_noted = True
                self._note(seconds / self._done)

    def _note(self, each: float) -> None:
        text = f"the rule {name_of(self.rule)!r} runs in Python, at about {each:.2g} s a word"
        total = each * (self._words or 0)
        if total:
            time = f"{total / 60:,.0f} minutes" if total >= 120 else f"{total:.0f} s"
            text += f", so {self._words:,} words take about {time}"
        if start_of(self.rule) is None:
            text += "; if it only acts once TEP is stuck, give it starts_after = 'tep'"
        if self._is_shown:
            self._bar.write(text, file=self._bar.fp)
        elif total >= WARNED_FROM:
            warn_caller(text)


def run_own_rule(
    code: Code, received: Array, rule: Rule, syndromes: Array, pace: Pace | None = None
) -> Outcome:
    """What the rule makes of each word. Nothing is checked: its bits and flags are its own."""
    base = start_of(rule)
    first = decode_words(graph_of(code), received, base or "bp", syndromes)
    guesses, is_open = np.zeros(len(received), np.int64), ~first.complete & first.consistent
    for frame in range(len(received)):
        if is_open[frame] or not base:
            stop_if_asked()
            syndrome = syndromes[frame % len(syndromes)]
            state = reduce(code, received[frame], syndrome=syndrome, method=rule)
            first.words[frame], first.consistent[frame] = state.word, state.consistent
            guesses[frame] = len(state.symbols)
        if pace:
            pace.advance(1)
    return first._replace(complete=first.words.min(axis=1) >= 0, guesses=guesses)


def audited(code: Code, received: Array, rule: Rule, syndromes: Array, found: Outcome) -> Outcome:
    """Hold a rule's bits against ML, which finds all that follow from the checks.

    A word with any other bit is no success, and it is not consistent if ML contradicts that bit.
    """
    best = decode_words(graph_of(code), received, "ml", syndromes)
    differs = (found.words >= 0) & (found.words != best.words) & best.consistent[:, None]
    is_unsound, is_wrong = differs.any(axis=1), (differs & (best.words >= 0)).any(axis=1)
    if is_unsound.any():
        frame, bit = np.argwhere(differs)[0]
        warn_caller(
            f"the rule {name_of(rule)!r} set bits that are wrong or do not follow from the checks "
            f"in {is_unsound.sum():,} of {len(received):,} words, first bit {bit} of word {frame}; "
            "those words do not count as successes"
        )
    complete = found.complete & ~is_unsound
    consistent = found.consistent & ~is_wrong & (best.consistent | ~complete)
    return found._replace(complete=complete, consistent=consistent)
