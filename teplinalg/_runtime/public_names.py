"""A public name, looked up when it is used and not when its user is imported."""

from importlib import import_module
from typing import Any


def public_name(name: str) -> Any:
    """It is also the `__getattr__` of a package that took the place of a module with such names."""
    package = import_module("..", __package__)
    if name not in package.__all__:
        raise AttributeError(f"{name!r} is not a public name of teplinalg")
    return getattr(package, name)
