"""One notion of a method: wherever a decoder is taken, it is a name or a `Rule`."""

import re
from collections.abc import Collection
from typing import Any, TypeAlias

from .._runtime.arguments import FAMILY
from .rules import MAX_DEGREES, Rule, RuleLike, as_max_degree, as_rule, budget_of, is_built_in

Method: TypeAlias = str | Rule


def as_method(method: Any, name: str = "method") -> Method:
    """The name "bp", "tep" or "ml" for those three, however they are given, and else a `Rule`."""
    if type(method) is str and method in MAX_DEGREES:
        return method
    if isinstance(method, type) and issubclass(method, Rule):
        raise TypeError(f"{name} must be an instance, got the class; write {method.__name__}()")
    if isinstance(method, str) and (parts := re.fullmatch(FAMILY, method)):
        degree = int(parts["degree"]) if parts["degree"] else MAX_DEGREES[parts["base"]]
        method = Rule(degree, int(parts["guesses"] or 0))
    if not isinstance(method, Rule):
        raise ValueError(
            f"{name} must be one of 'bp', 'tep', 'ml', got {method!r}; it can also be a name "
            "such as 'bp+8', 'tep+4' or 'degree3', or a Rule"
        )
    return plain if is_built_in(method) and (plain := plain_name(method)) in MAX_DEGREES else method


def plain_name(rule: Rule) -> str:
    """The name of the library's rule with the same degree and guesses."""
    return Rule(rule.max_degree, budget_of(rule)).name


def name_of(method: Method) -> str:
    return method if isinstance(method, str) else str(method.name)


def as_monotone(method: Any, choices: Collection[str] = tuple(MAX_DEGREES)) -> str:
    """The name of a method for a calculation that needs fewer erasures never to do harm."""
    try:
        found = as_method(method)
    except ValueError:
        found = ""
    if isinstance(found, str) and found in choices:
        return found
    listed = f"method must be one of {', '.join(map(repr, choices))}, got"
    if isinstance(found, str):
        raise ValueError(f"{listed} {found or method!r}")
    raise ValueError(
        f"{listed} {name_of(found)!r}: with guesses, checks of degree three or a rule of your own, "
        "a word can fail although it would succeed with more erasures, which this calculation "
        "rules out; simulate measures any rule"
    )


def chosen_rule(method: Any, rule: RuleLike, max_degree: Any) -> tuple[Rule, bool]:
    """The rule that these arguments of `reduce` name, and whether it needs the literal engine."""
    if method is None:
        return as_rule(rule, as_max_degree(max_degree)), rule is not None
    found = as_method(method)
    named = Rule(MAX_DEGREES[found]) if isinstance(found, str) else found
    if as_max_degree(max_degree) not in (2, named.max_degree):
        raise ValueError(
            f"method={name_of(found)!r} means max_degree={named.max_degree}, got {max_degree}"
        )
    if isinstance(rule, Rule) and not isinstance(found, str):
        raise ValueError("method and rule both name a rule; give only one of them")
    if rule is None:
        return (named, False) if is_built_in(named) else (as_rule(named, 2), True)
    return as_rule(rule, named.max_degree, named), True
