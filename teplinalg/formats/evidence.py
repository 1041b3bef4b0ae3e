"""What in a table of numbers speaks for a format."""

from enum import IntEnum
from typing import NamedTuple


class Strength(IntEnum):
    DOUBTFUL = 1
    """The reading is possible, but no plausible code. It is never taken unless it is asked for."""
    FAIR = 2
    """It is taken if the table has no other reading."""
    DECISIVE = 3
    """The numbers agree with each other in a way that is no accident. Lesser readings give way."""
    CERTAIN = 4
    """No other format needs to be tried."""


class Evidence(NamedTuple):
    strength: Strength
    reason: str
    stated: bool = False
    """Whether the file says what it is, or the caller does. Any other reading gives a warning."""


def doubtful(reason: str) -> Evidence:
    return Evidence(Strength.DOUBTFUL, reason)


def fair(reason: str, *, decisive: bool = False, stated: bool = False) -> Evidence:
    return Evidence(Strength.DECISIVE if decisive else Strength.FAIR, reason, stated)


def certain(reason: str) -> Evidence:
    return Evidence(Strength.CERTAIN, reason, stated=True)
