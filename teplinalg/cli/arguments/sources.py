"""The code or the ensemble that the options of a command name."""

import argparse
import os
import re

import numpy as np

from ...codes.code import Code, details_of, with_details
from ...codes.ensemble import Ensemble
from ...codes.hidden_codewords import warn_of_hidden_codewords
from ...codes.standards.names import block_sizes, find, looks_like_a_name, nearest, standard_code
from ...formats.read_code import doubt_puncturing, read_code_named
from ...formats.request import Request
from ...gf2.words import Array

_HINTS = "format", "lifting", "variable", "transpose", "skip_lines", "index_base"
_LIMITS = "max_size", "max_ones", "max_bytes"


def read_code(options: argparse.Namespace, sends: bool = True) -> tuple[str, Code]:
    """The format of CODE, and the code. A command that `sends` words depends on its puncturing."""
    # A file wins over a name, but a folder of results may well be called after its code.
    is_file = os.path.lexists(options.file) and not os.path.isdir(options.file)
    if not is_file and (find(options.file) or block_sizes(options.file)):
        _refuse(options, "a file", *_HINTS)
        format, code = "standard", standard_code(options.file, options.rows)
    elif not os.path.lexists(options.file) and looks_like_a_name(options.file):
        raise ValueError(
            f"{options.file[:80]}: No such file or standard code; the nearest names are "
            f"{', '.join(nearest(options.file))} (see teplinalg codes)"
        )
    else:
        _refuse(options, "the name of a 5G code", "rows")
        given = {name: getattr(options, name) for name in _HINTS + _LIMITS}
        is_told = options.puncture is not None or options.shorten is not None
        format, code = read_code_named(options.file, Request(**given, names_unsent_bits=is_told))
        if sends and options.puncture is None:
            doubt_puncturing(options.file, code)
    changed = _with_unsent_bits(code, options.puncture, options.shorten)
    is_sound = format == "standard" and changed is code
    return format, code if is_sound else warn_of_hidden_codewords(changed)


def read_source(options: argparse.Namespace) -> Code | Ensemble:
    given = [text is not None for text in (options.file, options.lam, options.rho)]
    if given == [False, True, True]:
        ensemble = Ensemble.from_polynomials(options.lam, options.rho)
    elif given != [True, False, False]:
        raise ValueError("give either SOURCE, such as 3,6 or a file, or both --lambda and --rho")
    elif (regular := _degrees(options.file)) and not os.path.exists(options.file):
        ensemble = Ensemble.regular(*regular)
    else:
        return read_code(options)[1]
    _refuse(options, "a code, not for an ensemble", "puncture", "shorten", "rows")
    return ensemble


def parse_columns(texts: list[str], flag: str, n: int) -> Array:
    """Column indices, and ranges FIRST-LAST or FIRST:LAST:STEP that include both ends.

    >>> parse_columns(["0-2,7", "10:14:2"], "--puncture", 20).tolist()
    [0, 1, 2, 7, 10, 12, 14]
    """
    chosen = np.zeros(n, np.bool_)
    for text in re.findall(r"[^,;\s]+", " ".join(texts)) or [""]:
        if text.lower() == "none":
            continue
        if not (found := re.fullmatch(r"(\d{1,18})(?:[-:](\d{1,18})(?::(\d{1,18}))?)?", text)):
            raise ValueError(f"{flag} takes columns such as 0-63,100, or none, got {text!r}")
        first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if not first <= last < n or not step:
            raise ValueError(f"{flag} takes rising columns from 0 to {n - 1}, got {text!r}")
        chosen[first : last + 1 : step] = True
    return np.flatnonzero(chosen)


def _with_unsent_bits(code: Code, puncture: list[str] | None, shorten: list[str] | None) -> Code:
    """The flags add to the code's own unsent bits, and `none` clears those."""
    if puncture is None and shorten is None:
        return code
    unsent = []
    for flag, texts, own in (
        ("--puncture", puncture, code.punctured),
        ("--shorten", shorten, code.shortened),
    ):
        added = parse_columns(texts or ["none"], flag, code.n)
        unsent.append(added if "none" in " ".join(texts or []).lower() else np.union1d(own, added))
    return with_details(code, details_of(code)._replace(punctured=unsent[0], shortened=unsent[1]))


def _degrees(text: str) -> list[int]:
    found = re.fullmatch(r"\s*\(?\s*(\d+)\s*,\s*(\d+)\s*\)?\s*", text)
    return [int(degree) for degree in found.groups()] if found else []


def _refuse(options: argparse.Namespace, purpose: str, *names: str) -> None:
    for name in names:
        if getattr(options, name) not in ((0,) if name == "skip_lines" else (None,)):
            raise ValueError(f"--{name.replace('_', '-')} is for {purpose}")
