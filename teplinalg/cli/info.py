"""Show the size, rank, degrees and structure of a code."""

import argparse
import json
import sys
import warnings
from collections.abc import Mapping

import numpy as np

from ..codes.code import Code
from ..gf2.words import Array
from .arguments.options import add_matrix
from .arguments.sources import read_code
from .notes import note

_SLOW_FROM = 100_000
"""With more checks than this, the rank can take seconds or minutes."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--no-rank", action="store_true", help="leave out the rank, which is slow")


def execute(options: argparse.Namespace) -> None:
    format, code = read_code(options)
    H = code.H
    facts: dict[str, object] = {"format": format, "n": code.n, "m": code.m, "ones": int(H.nnz)}
    degrees = {
        "variable_degrees": _census(np.bincount(H.indices, minlength=code.n)),
        "check_degrees": _census(np.diff(H.indptr)),
    }
    if options.json:
        print(json.dumps(facts | _rank(code, options.no_rank) | degrees | _structure(code)))
        return
    _print(facts)
    _print(_rank(code, options.no_rank) | degrees)
    shown = {key: value for key, value in _structure(code).items() if value}
    if code.transmitted == code.n:
        del shown["transmitted"]
    _print(shown)


def _structure(code: Code) -> dict[str, object]:
    return {
        "punctured": len(code.punctured),
        "shortened": len(code.shortened),
        "transmitted": code.transmitted,
        "protograph": code.protograph and code.protograph.base.shape,
        "circulant_size": code.circulant_size,
    }


def _rank(code: Code, skipped: bool) -> dict[str, object]:
    if not skipped:
        if code.m > _SLOW_FROM:
            note("finding the rank, which --no-rank leaves out")
        try:
            return {"rank": code.rank, "k": code.k, "rate": code.rate}
        except ValueError as error:  # past the limit of the dense core; the rest is still of use
            warnings.warn(str(error), stacklevel=1)
    return dict.fromkeys(["rank", "k", "rate"])


def _print(facts: Mapping[str, object]) -> None:
    names = {"n": "variables (n)", "m": "checks (m)", "k": "dimension (k)"}
    for key, value in facts.items():
        if isinstance(value, dict):
            value = ", ".join(f"{count} of degree {degree}" for degree, count in value.items())
        elif isinstance(value, tuple):
            value = " x ".join(map(str, value))
        elif isinstance(value, float):
            value = f"{value:.4f}"
        print(f"{names.get(key, key.replace('_', ' ')):18}{'unknown' if value is None else value}")
    sys.stdout.flush()


def _census(degrees: Array) -> dict[int, int]:
    values, counts = np.unique(degrees, return_counts=True)
    return dict(zip(values.tolist(), counts.tolist(), strict=True))
