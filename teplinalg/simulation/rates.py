"""`ErrorRate`: what a Monte Carlo run counted, and what follows from it."""

import operator
import re
from dataclasses import astuple, dataclass, field, replace
from typing import Any

import numpy as np

from .._runtime.arguments import as_target
from .._runtime.messages import Keyword, Message
from .._runtime.tables import with_columns
from ..gf2.words import Array
from .channel_points import ERASING
from .intervals import Groups, clopper_pearson, grouped

FEW_CODES = 10


@dataclass(frozen=True)
class Counts:
    """Sums over independent groups of frames: one frame of a fixed code, or all of a drawn one.

    The last five sum the products of a group's frames (f), errors (e) and bit errors (b).
    """

    groups: int = 0
    frames: int = 0
    errors: int = 0
    bit_errors: int = 0
    ff: int = 0
    ef: int = 0
    ee: int = 0
    bf: int = 0
    bb: int = 0

    @classmethod
    def of_frames(cls, wrong: Array) -> "Counts":
        """Each frame as a group. `wrong` has its bit errors, or 0 if it is not lost."""
        f, e, b = len(wrong), int(np.count_nonzero(wrong)), int(wrong.sum())
        return cls(f, f, e, b, f, e, e, b, int(wrong @ wrong))

    @classmethod
    def of_groups(cls, sums: Array) -> "Counts":
        """From three rows: the frames, the errors and the bit errors of each group."""
        f, e, b = sums.astype(object)  # the products can pass 64 bits
        return cls(len(f), f.sum(), e.sum(), b.sum(), f @ f, e @ f, e @ e, b @ f, b @ b)

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*map(operator.add, vars(self).values(), vars(other).values()))

    def is_possible(self) -> bool:
        """Whether sums over groups could give these, as far as simple inequalities tell."""
        groups, f, e, b, ff, ef, ee, bf, bb = astuple(self)
        ordered = 0 <= e <= min(f, b, ee) and 0 < groups <= f <= ff and ee <= ef <= ff
        return ordered and ef**2 <= ee * ff and bf**2 <= bb * ff and b <= min(bf, bb)


@dataclass(frozen=True)
class Setting:
    """What all points of a run share. `digest` is the hash of the task."""

    source: str = field(compare=False)
    """A description for people."""
    n: int
    channel: str
    min_residual: int
    frames_per_code: int
    """0 for a fixed code."""
    digest: str
    punctured: int = field(default=0, compare=False)
    """How many bits are never sent. The digest covers them."""

    @property
    def erases_independently(self) -> bool:
        """Whether each bit is erased on its own, with the probability of the channel at most."""
        return self.channel == "bec" and not self.punctured

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"punctured": stored_punctured(state["source"])} | state)


def stored_punctured(source: str) -> int:
    """Results files, and older pickles, hold the count only in the text that `Source` wrote."""
    found = re.search(r" with (\d+) punctured\b", source)
    return int(found[1]) if found else 0


@dataclass(frozen=True, repr=False)
@with_columns(
    "method",
    "parameter",
    "frames",
    "errors",
    "word_error_rate",
    "low",
    "high",
    "bit_errors",
    "bit_error_rate",
    "bit_low",
    "bit_high",
)
class ErrorRate:
    """The errors of one decoder on one channel, as `simulate` counted them.

    Results of different seeds add with ``+``. ``pandas.DataFrame`` takes a list of them.

    Attributes
    ----------
    method : str
        The name of the decoder.
    parameter : float
        That of the channel, such as its erasure probability, to twelve digits.
    counts : Counts
        The sums from which the rates and the intervals are computed.
    setting : Setting
        What all points of the run share.
    seeds : frozenset of int
        The seeds whose frames are counted.
    label : str
        The text that was given to `simulate`.
    confidence : float
        The level of the intervals.
    rule : str
        For a rule of your own, a hash of its code and attributes. Results add only if it agrees.

    Examples
    --------
    >>> import teplinalg as tl
    >>> (rate,) = tl.simulate(tl.hamming_code(3), 0.3, frames=1000, rng=1)
    >>> rate.errors, rate.word_error_rate
    (175, 0.175)
    """

    method: str
    parameter: float
    counts: Counts
    setting: Setting
    seeds: frozenset[int]
    label: str = ""
    confidence: float = 0.95
    rule: str = ""

    @property
    def epsilon(self) -> float:
        """Another name for `parameter`."""
        return self.parameter

    @property
    def frames(self) -> int:
        return self.counts.frames

    @property
    def errors(self) -> int:
        """The lost words."""
        return self.counts.errors

    @property
    def bit_errors(self) -> int:
        """The wrong or erased bits of the lost words."""
        return self.counts.bit_errors

    @property
    def word_error_rate(self) -> float:
        return self.errors / self.frames

    @property
    def bit_error_rate(self) -> float:
        return self.bit_errors / (self.frames * self.setting.n)

    @property
    def interval(self) -> tuple[float, float]:
        """The confidence interval of the word error rate."""
        if self.counts.groups == self.frames:
            return clopper_pearson(self.errors, self.frames, self.confidence)
        return self._interval(self.errors, self.counts.ef, self.counts.ee, 1, 1)

    @property
    def bit_interval(self) -> tuple[float, float]:
        """That of the bit error rate. It allows for a lost word in which no erasure is filled."""
        n, counts = self.setting.n, self.counts
        erases = self.setting.channel in ERASING
        share = self.parameter if self.setting.erases_independently else 1 if erases else 0.5
        worst = max(n * share, 1)
        return self._interval(self.bit_errors, counts.bf, counts.bb, n, worst)

    low = property(lambda self: self.interval[0], doc="The lower end of `interval`.")
    high = property(lambda self: self.interval[1], doc="The upper end of `interval`.")
    bit_low = property(lambda self: self.bit_interval[0], doc="The lower end of `bit_interval`.")
    bit_high = property(lambda self: self.bit_interval[1], doc="The upper end of `bit_interval`.")

    def at_confidence(self, confidence: float) -> "ErrorRate":
        """Return the same counts, with intervals at another level.

        Parameters
        ----------
        confidence : float
            The level, such as 0.99.

        Returns
        -------
        ErrorRate
            A copy with those intervals.

        Examples
        --------
        >>> import teplinalg as tl
        >>> (rate,) = tl.simulate(tl.hamming_code(3), 0.3, frames=1000, rng=1)
        >>> rate.at_confidence(0.99).high > rate.high
        True
        """
        return replace(self, confidence=as_target(confidence, "confidence"))

    def _interval(self, x: int, xf: int, xx: int, unit: int, worst: float) -> tuple[float, float]:
        groups, f, ff = self.counts.groups, self.frames, self.counts.ff
        scatter = (xx * f * f - 2 * x * xf * f + x * x * ff) / (f * f)
        # A rare code with a smallest stopping set loses this share of all its frames.
        smallest = max(2, self.setting.min_residual)
        share = self.parameter**smallest if self.setting.erases_independently else 0.1
        unseen = worst * max(1, share * f / groups)
        sums = Groups(groups, float(f * unit), float(ff * unit**2), np.float64(x), scatter)
        low, high = grouped(sums, unit, unseen, self.confidence, most=f * unit)
        return float(low), float(high)

    def __add__(self, other: "ErrorRate") -> "ErrorRate":
        if not isinstance(other, ErrorRate):
            return NotImplemented
        point = operator.attrgetter("method", "parameter", "setting")
        if point(self) != point(other):
            raise ValueError(
                f"only results of one task, method and point add, got {self} and {other}"
            )
        if self.rule != other.rule:
            raise ValueError(f"these results are of two different rules named {self.method!r}")
        if self.seeds & other.seeds:
            raise ValueError("these results share a seed, so the sum would count frames twice")
        return replace(self, counts=self.counts + other.counts, seeds=self.seeds | other.seeds)

    def __repr__(self) -> str:
        (low, high), reason = self.interval, why_wide(self)
        return (
            f"ErrorRate({self.method} at {self.parameter:g}: {self.errors} of {self.frames} lost, "
            f"{self.word_error_rate:.3g} in [{low:.3g}, {high:.3g}]{reason and f'; {reason}'})"
        )


def why_wide(rate: ErrorRate) -> str:
    """What to change, if a run on an ensemble drew too few codes for a useful interval."""
    codes = rate.counts.groups
    if not rate.setting.frames_per_code or codes >= min(FEW_CODES, rate.frames):
        return ""
    return Message(
        "the interval is wide because codes differ and only "
        f"{codes} {'was' if codes == 1 else 'were'} drawn: lower ",
        Keyword("frames_per_code"),
        " or raise ",
        Keyword("frames"),
    )
