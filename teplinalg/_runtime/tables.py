"""Results as the rows of a table, which `pandas.DataFrame` takes as they are."""

from collections.abc import Callable, Iterator
from dataclasses import field
from typing import Any, TypeVar

T = TypeVar("T", bound=type)


def with_columns(*names: str) -> Callable[[T], T]:
    """Put these fields of a dataclass first, and make fields of those that are properties.

    pandas turns a list of dataclasses into a table with a column for each field. Write this below
    `@dataclass`, and keep the fields that are arguments in their order.
    """

    def decorate(cls: T) -> T:
        for name in set(names) - set(cls.__annotations__):
            value = field(default=getattr(cls, name), init=False, repr=False, compare=False)
            setattr(cls, name, value)
        cls.__annotations__ = dict.fromkeys(names, Any) | cls.__annotations__
        return cls

    return decorate


def rows_of(result: Any, *arrays: str) -> Iterator[dict[str, float]]:
    """A row for each position in the named arrays of a result."""
    for values in zip(*(getattr(result, name).tolist() for name in arrays), strict=True):
        yield dict(zip(arrays, values, strict=True))
