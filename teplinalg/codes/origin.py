"""An ensemble or a protograph remembers the code that it was taken from.

An analysis can then warn where it misleads about that code. Copies and pickles forget it.
"""

from typing import Any, TypeVar

T = TypeVar("T", bound="Derived")


class Derived:
    _origin: Any = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_origin"}


def taken_from(code: Any, derived: T) -> T:
    derived._origin = code
    return derived


def origin_of(derived: Derived) -> Any:
    """The code or the matrix, or None."""
    return derived._origin
