"""The names of arrays that lie inside a struct, a cell or a group."""


class Inner(str):
    """A name such as `code.H` or `codes{2}`. The type tells it from a sheet called `rate 0.5`."""

    __slots__ = ()


def field_name(parent: str, key: str) -> str:
    """The name of a field. At the top of a file, the parent has no name."""
    return Inner(f"{parent}.{key}") if parent else key


def item_name(parent: str, index: int) -> str:
    """The name of an item of a cell or a list, counted from 1."""
    return Inner(f"{parent}{{{index}}}")
