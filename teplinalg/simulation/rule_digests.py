"""A hash of what a user's rule does, so that stored counts of two rules never add up.

It covers the rule's attributes, the code of its classes, and the user's functions and values that
this code names. It errs on the side of telling rules apart: any edit of the code changes it.
"""

import hashlib
import inspect
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

DIGITS = 12

_INSTALLED = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})
_PLAIN = type(None), bool, int, float, complex, str, bytes, range, type(...)


def digest_of(rule: object) -> str:
    total = hashlib.sha256()
    for part in _parts(rule, {}, own=type(rule).__module__):
        total.update(len(part).to_bytes(8) + part)
    return total.hexdigest()[:DIGITS]


def _is_installed(module: str | None, own: str) -> bool:
    """Whether a name is enough to say what comes from this module. That of the rule never is."""
    if (module or "").partition(".")[0] in ("teplinalg", *sys.builtin_module_names):
        return True
    path = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return module != own and path.startswith(_INSTALLED)


def _parts(value: Any, seen: dict[int, Any], own: str) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if type(value) in _PLAIN:
        yield repr(value).encode()
    elif isinstance(value, set | frozenset):  # their order differs from process to process
        yield from sorted(b"".join(_parts(item, dict(seen), own)) for item in value)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield from (repr((value.dtype, value.shape)).encode(), value.tobytes())
    elif id(value) in seen:
        yield str(seen[id(value)][0]).encode()
    else:
        if not isinstance(value, tuple):  # whether equal tuples are one object is up to Python
            seen[id(value)] = len(seen), value  # which keeps it alive, so no other takes its id
        contents = _contents(value, own)
        yield str(len(contents)).encode()
        for item in contents:
            yield from _parts(item, seen, own)


def _contents(value: Any, own: str) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, type | FunctionType) and _is_installed(value.__module__, own):
        return [value.__module__, value.__qualname__]
    if isinstance(value, type):
        members = vars(value).items()
        return [
            value.__bases__,
            [m for m in members if m[0][:2] != "__" or inspect.isfunction(m[1])],
        ]
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, _named(value, own)]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, property | cached_property):
        return [value.fget if isinstance(value, property) else value.func]
    if hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    if not _is_installed(type(value).__module__, own) or hasattr(value, "available"):
        return [type(value), value.__getstate__()]
    try:
        return [pickle.dumps(value, 5)]
    except Exception:  # a lock or an open file, say, of which only the type can count
        return []


def _named(function: FunctionType, own: str) -> list[Any]:
    """The global values that a function names, also as attributes of the user's own modules."""
    codes, names = [function.__code__], set[str]()
    for code in codes:
        names.update(code.co_names)
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    spaces, found = [function.__globals__], []
    for space in spaces:
        for name in sorted(names & space.keys()):
            found.append(value := space[name])
            is_own = isinstance(value, ModuleType) and not _is_installed(value.__name__, own)
            if is_own and all(vars(value) is not other for other in spaces):
                spaces.append(vars(value))
    return found
