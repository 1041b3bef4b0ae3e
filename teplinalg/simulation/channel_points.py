"""The points of a run: a kind of channel, and a number for each channel of that kind."""

import math
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._runtime.arguments import as_choice, as_probabilities
from ..codes.channels import AWGN, BEC, BSC, DMC, as_decibels
from ..codes.code import Code
from ..codes.gilbert_elliott import GilbertElliott
from ..gf2.words import as_numbers
from .code_source import Source

PARAMETERS = {
    "bec": ("epsilon", "erasure probability"),
    "bsc": ("flip", "flip probability"),
    "awgn": ("ebn0", "Eb/N0 in dB"),
    "burst": ("epsilon", "mean erasure probability, in bursts"),
    "dmc": ("information", "mutual information in bits"),
}
"""For each kind, the name of its parameter in a table and in a figure."""

ERASING = ("bec", "burst")

Channel: TypeAlias = DMC | AWGN | GilbertElliott


@dataclass(frozen=True)
class Points:
    kind: str
    parameters: list[float]
    given: dict[float, DMC] = field(default_factory=dict)
    bursts: tuple[float, ...] = ()
    """The arguments of `GilbertElliott` after the erasure probability."""

    def noisy_channel(self, parameter: float, code: Code) -> DMC | AWGN:
        if self.kind == "dmc":
            return self.given[parameter]
        return AWGN(parameter, code) if self.kind == "awgn" else BSC(parameter)

    def has_a_perfect_channel(self) -> bool:
        perfect = {"bec": [0], "burst": [0], "bsc": [0, 1], "dmc": [1]}.get(self.kind, [])
        return any(parameter in perfect for parameter in self.parameters)


def as_points(values: Any, channel: str | None, source: Source) -> Points:
    """From numbers for a named channel, or from channels."""
    listed = list(values) if isinstance(values, list | tuple) else [values]
    if any(isinstance(value, Channel) for value in listed):
        kinds, parameters = zip(*(_described(value, source) for value in listed), strict=True)
        if len(named := {*kinds, channel or kinds[0]}) > 1:
            raise ValueError(f"a run has one kind of channel, got {sorted(named)}")
        bursts = _bursts(listed) if kinds[0] == "burst" else ()
        points = Points(kinds[0], list(map(_rounded, parameters)), bursts=bursts)
        for parameter, value in zip(points.parameters, listed, strict=True):
            if kinds[0] == "dmc" and not np.array_equal(
                points.given.setdefault(parameter, value).transitions, value.transitions
            ):
                raise ValueError(f"two channels have the information {parameter:g}; run them apart")
        return points
    if channel == "burst":
        raise ValueError(
            "bursts need a length too, so give channels such as GilbertElliott(0.3, 8)"
        )
    kind = as_choice("bec" if channel is None else channel, "channel", ("bec", "bsc", "awgn"))
    numbers = (
        as_numbers(values, "Eb/N0") if kind == "awgn" else as_probabilities(values, "epsilons")
    )
    if numbers.ndim > 1:
        raise ValueError(f"epsilons must be a number or a list of them, got shape {numbers.shape}")
    listed = np.atleast_1d(numbers).tolist()
    return Points(kind, [_rounded(as_decibels(x) if kind == "awgn" else x) for x in listed])


def _bursts(channels: list[GilbertElliott]) -> tuple[float, ...]:
    shapes = {tuple(map(_rounded, (one.burst_length, one.good, one.bad))) for one in channels}
    if len(shapes) > 1:
        raise ValueError(
            "the burst channels of a run may differ only in their erasure_probability; run the "
            "others apart"
        )
    return shapes.pop()


def _described(channel: Any, source: Source) -> tuple[str, float]:
    if isinstance(channel, GilbertElliott | BEC):
        return "bec" if isinstance(channel, BEC) else "burst", channel.erasure_probability
    if isinstance(channel, BSC):
        return "bsc", channel.flip_probability
    if isinstance(channel, DMC):
        return "dmc", min(max(channel.information, 0), 1)
    if not isinstance(channel, AWGN):
        raise TypeError(f"expected only channels or only numbers, got {channel!r} among channels")
    if not isinstance(source.given, Code) or not math.isclose(channel.rate, source.given.rate):
        raise ValueError(
            f"{channel} lacks the true rate of the code; give Eb/N0 with channel='awgn'"
        )
    return "awgn", channel.ebn0_db


def _rounded(value: float) -> float:
    """To twelve digits, so that 0.1 + 0.2 is 0.3, and a spreadsheet keeps all of them."""
    return float(f"{value:.12g}") + 0.0
