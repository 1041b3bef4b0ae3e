"""`--method`: a name of the library's, or a rule in a file of the user's."""

import os
import runpy
import sys
from collections.abc import Iterable

from ...algebra.methods import Method, as_method
from ...algebra.rules import Rule

HELP = "bp, tep, ml, a name such as tep+4 or degree3, or FILE.py:CLASS for a Rule of your own"


def split_methods(texts: Iterable[str]) -> list[str]:
    """Commas and spaces stand between methods, but a file's name keeps its spaces and its case."""
    parts = (part.strip() for text in texts for part in text.split(","))
    names = (name for part in parts for name in ([part] if ".py" in part else part.lower().split()))
    return list(dict.fromkeys(names)) or [""]


def parse_method(text: str) -> Method:
    """The method. Python runs the user's file, as it would on an import."""
    if text.lower() == "tree-ep":
        return "tree-ep"
    if ".py" not in text:
        return as_method(text.lower(), "--method")
    path, _, name = text.rpartition(":")
    if not path.endswith(".py") or not name.isidentifier():
        raise ValueError(f"--method needs a file and a class, as in rules.py:Greedy, got {text!r}")
    with open(path, "rb"):  # for the usual message if it cannot be read
        sys.path.insert(0, folder := os.path.dirname(os.path.abspath(path)))
    try:
        names = runpy.run_path(path)
        found = names.get(name)
        rule = found() if isinstance(found, type) and issubclass(found, Rule) else found
    except Exception as error:
        raise ValueError(f"{text}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(folder)
    if not isinstance(rule, Rule):
        rules = [key for key, value in names.items() if _is_own_rule(value)]
        raise ValueError(f"{path} has no Rule named {name}; it has {', '.join(rules) or 'none'}")
    return rule


def _is_own_rule(value: object) -> bool:
    kind = value if isinstance(value, type) else type(value)
    return issubclass(kind, Rule) and value is not Rule
