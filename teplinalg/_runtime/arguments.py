"""Checks of arguments, with messages that say what was expected and what came."""

import math
import numbers
import os
import re
import sys
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Seed: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | None"

Floats: TypeAlias = np.float64 | NDArray[np.float64]
"""One number for a number, and an array for an array."""

FAMILY = r"(?:(?P<base>bp|tep|ml)|degree(?P<degree>[1-9][0-9]{0,8}))(?:\+(?P<guesses>[0-9]{1,18}))?"
"""The names of the library's erasure decoders."""


def as_integer(value: Any, name: str, minimum: int = 0, maximum: int | None = None) -> int:
    """`value` as a Python integer within the bounds."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Integral):
            raise TypeError(f"{name} must be an integer, got {value!r}")
        value = int(value)
    if value < minimum:
        raise ValueError(f"{name} must be at least {minimum:,}, got {value:,}")
    if maximum is not None and value > maximum:
        raise ValueError(f"{name} must be at most {maximum:,}, got {value:,}")
    return value


def as_workers(value: Any) -> int:
    """A number of threads, where -1 stands for all cores."""
    if isinstance(value, numbers.Integral) and value == -1:
        return os.cpu_count() or 1
    return as_integer(value, "workers", 1, 4096)


def require_binary_field(values: Any, name: str) -> None:
    """Refuse a galois array over another field than GF(2), also inside lists."""
    galois = sys.modules.get("galois")  # no such array exists before it is imported
    if galois is None:
        return
    if isinstance(values, galois.FieldArray) and type(values).order != 2:
        raise TypeError(f"{name} must be over GF(2), got a galois array over {type(values).name}")
    if isinstance(values, list | tuple) and not set(map(type, values)) <= {int, bool, float}:
        for part in values:
            require_binary_field(part, name)


def as_bit(value: Any, name: str) -> int:
    """`value` as 0 or 1. Booleans and scalars of numpy or galois count."""
    if type(value) is not int and isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        require_binary_field(value, name)
        value = value.item()
    if not isinstance(value, int | float) or value not in (0, 1):
        raise ValueError(f"{name} must be 0 or 1, got {value!r}")
    return int(value)


def as_probability(value: Any, name: str) -> float:
    """`value` as a float from 0 to 1."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number from 0 to 1, got {value!r}")
    if not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, got {value!r}")
    return float(value)


def as_target(value: Any, name: str = "target") -> float:
    """`value` as a float strictly between 0 and 1."""
    if not 0 < as_probability(value, name) < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, got {value!r}")
    return float(value)


def as_probabilities(values: Any, name: str) -> Any:
    """One probability or an array of them, as a float array."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be numbers from 0 to 1, got {values!r}")
    if (wrong := ~((array >= 0) & (array <= 1))).any():
        raise ValueError(f"{name} must be from 0 to 1, got {array[wrong].flat[0]}")
    return array.astype(np.float64)


def as_length(value: Any) -> float:
    """A code length for a formula, where None stands for infinity."""
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"n must be a number, got {value!r}")
    if not float(value) >= 1:
        raise ValueError(f"n must be at least 1, got {value!r}")
    return float(value)


def as_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """`value`, which must be one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")
    return value


def require_no_method(*values: Any) -> None:
    """Refuse a decoder among the arguments that come before `method`."""
    for value in values:
        first = value[0] if isinstance(value, list | tuple) and value else value
        is_name = isinstance(first, str) and re.fullmatch(f"{FAMILY}|tree-ep", first)
        if is_name or hasattr(first, "max_degree"):
            raise TypeError(f"the method goes by keyword in this call: write method={value!r}")
