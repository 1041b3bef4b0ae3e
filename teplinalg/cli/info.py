"""Show the size, rank and degrees of a matrix."""

import argparse
import json
import warnings

import numpy as np

from ..gf2.words import Array
from .options import add_matrix, read_code


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    format, code = read_code(options)
    H = code.H
    facts: dict[str, object] = {"format": format, "n": code.n, "m": code.m, "ones": int(H.nnz)}
    try:
        facts |= {"rank": code.rank, "k": code.k, "rate": code.rate}
    except ValueError as error:  # past the limit of the dense core; the rest is still of use
        warnings.warn(str(error), stacklevel=1)
        facts |= dict.fromkeys(["rank", "k", "rate"])
    facts["variable_degrees"] = _census(np.bincount(H.indices, minlength=code.n))
    facts["check_degrees"] = _census(np.diff(H.indptr))
    if options.json:
        print(json.dumps(facts))
        return
    names = {"n": "variables (n)", "m": "checks (m)", "k": "dimension (k)"}
    for key, value in facts.items():
        if isinstance(value, dict):
            value = ", ".join(f"{count} of degree {degree}" for degree, count in value.items())
        elif isinstance(value, float):
            value = f"{value:.4f}"
        print(f"{names.get(key, key.replace('_', ' ')):18}{'unknown' if value is None else value}")


def _census(degrees: Array) -> dict[int, int]:
    values, counts = np.unique(degrees, return_counts=True)
    return dict(zip(values.tolist(), counts.tolist(), strict=True))
