"""The decoders of a run, under the names that their results get."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from .._runtime.arguments import FAMILY, as_choice
from ..algebra.methods import Method, as_method, plain_name
from ..algebra.rules import Rule, is_built_in, start_of
from ..codes.code import Code
from ..decoding.decode import METHODS
from ..decoding.soft.decode import SOFT_METHODS
from ..gf2.words import Array
from .channel_points import ERASING
from .results_format import as_label
from .rule_digests import digest_of

Decoder: TypeAlias = Callable[[Code, Array], Any]
Methods = Method | Decoder | Sequence[Method | Decoder] | Mapping[str, Method | Decoder]

BUILT_IN = (*METHODS, "tree-ep")


def as_methods(method: Any, kind: str) -> dict[str, Method | Decoder]:
    """Each name with its decoder: a name from BUILT_IN, a `Rule` or a function."""
    if isinstance(method, Mapping):
        pairs = [_named(decoder, kind, name) for name, decoder in method.items()]
    else:
        listed = method if isinstance(method, list | tuple) else [method]
        pairs = [_named(decoder, kind) for decoder in listed]
    names = [name for name, _ in pairs]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"expected methods with different names, got {names}; a dict names them")
    return dict(pairs)


def identity_of(name: str, decoder: Method | Decoder) -> str:
    """What tells a decoder from others of its name, or no text if the name says it all."""
    if isinstance(decoder, Rule) and is_built_in(decoder):
        return "" if name == plain_name(decoder) else digest_of(plain_name(decoder))
    is_ambiguous = isinstance(decoder, Rule) or (callable(decoder) and re.fullmatch(FAMILY, name))
    return digest_of(decoder) if is_ambiguous else ""


def _named(given: Any, kind: str, name: Any = None) -> tuple[str, Method | Decoder]:
    is_rule = isinstance(given, Rule) or (isinstance(given, type) and issubclass(given, Rule))
    if callable(given) and not is_rule:
        return _own_name(getattr(given, "__name__", "own") if name is None else name), given
    decoder, argument = given, f"on the {kind.upper()}, method"
    if is_rule or (kind in ERASING and not (isinstance(given, str) and given == "tree-ep")):
        decoder = as_method(given, argument)
    if is_rule and (not is_built_in(given) or name not in (None, plain_name(given))):
        start_of(given)  # so that a wrong one is refused before the work
        if kind not in ERASING:
            raise ValueError(f"a Rule decodes erasures, so it cannot run on the {kind.upper()}")
        return _own_name(given.name if name is None else name), given
    own = plain_name(decoder) if isinstance(decoder, Rule) else decoder
    if kind not in ERASING:  # TEP is the erasure case of Tree-EP
        own = "tree-ep" if own == "tep" else own
        decoder = as_choice(own, argument, SOFT_METHODS)
    if name not in (None, own, given):
        raise ValueError(f"the built-in {own!r} keeps its name, got {name!r}")
    return own, decoder


def _own_name(name: Any) -> str:
    if as_label(name, "a method's name") in ("", *BUILT_IN):
        raise ValueError(f"a decoder of your own needs another name than {name!r}; pass a dict")
    return name
