"""`Verification`: what a decoder that passed was given, and what it was not."""

from __future__ import annotations

from dataclasses import dataclass

_NEVER = (
    "words that contradict the checks, syndromes other than zero, or calls from several threads"
)


@dataclass(frozen=True, repr=False)
class Verification:
    """What a decoder that passed `verify_decoder` was given. It prints as a summary.

    A pass is evidence, and no proof.

    Attributes
    ----------
    promise : str
        The decoder whose bits it had to recover.
    tried : dict
        For each kind of problem, how many it passed.
    not_tried : tuple of str
        The kinds of which some or all were left out for lack of time.
    skipped : int
        The problems that ``accepts`` or an ``assume`` turned down.
    largest : dict
        The most "checks", "bits" and "erasures" in any problem that it passed.
    seconds : float
        The time that it took, without compiling.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.hamming_code(3)
    >>> report = tl.verify_decoder(lambda y: tl.decode(code, y), code)
    >>> report.not_tried, report.largest
    ((), {'checks': 3, 'bits': 7, 'erasures': 7})
    """

    promise: str
    tried: dict[str, int]
    not_tried: tuple[str, ...]
    skipped: int
    largest: dict[str, int]
    seconds: float

    @property
    def problems(self) -> int:
        """How many problems it passed."""
        return sum(self.tried.values())

    def __repr__(self) -> str:
        counts = f"problems={self.problems}, skipped={self.skipped}"
        return f"Verification({self.promise}, {counts}, complete={not self.not_tried})"

    def __str__(self) -> str:
        sizes = ", ".join(f"{count:,} {name}" for name, count in self.largest.items())
        lines = [
            f"Passed {self.problems:,} problems in {self.seconds:.1f} s, held to {self.promise}."
        ]
        lines += [f"{count:7,}  {kind}" for kind, count in self.tried.items()]
        lines += [f"They had up to {sizes}."]
        lines += [f"Skipped, as not meant for this decoder: {self.skipped:,}."] * bool(self.skipped)
        if self.not_tried:
            lines.append(f"Not tried in full, for lack of time: {'; '.join(self.not_tried)}.")
        return "\n".join([*lines, f"Never tried: {_NEVER}."])
