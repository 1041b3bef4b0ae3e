"""Hold a reading against the settings above its table, such as `columns: 36`."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..codes.puncturing import as_positions
from .request import Request
from .text.heading import Settings


class Comparison(NamedTuple):
    matrix: sparse.csr_array
    """With the empty rows and columns at its end that the settings ask for."""
    confirms: bool = False
    contradiction: str | None = None


def compare(H: sparse.csr_array, settings: Settings, grows: tuple[bool, bool]) -> Comparison:
    """`grows` says whether the format can leave out empty rows at the end, and empty columns."""
    stated, found = (settings.rows, settings.columns, settings.ones), (*H.shape, H.nnz)
    for name, said, has, can_grow in zip(
        ("rows", "columns", "ones"), stated, found, (*grows, False), strict=True
    ):
        limit = has if not can_grow else 2 * has if settings.is_firm else 1.25 * has
        if said is not None and not has <= said <= limit:
            problem = f"its heading gives {said:,} {name}, and {has:,} follow"
            return Comparison(H, contradiction=problem if settings.is_firm else None)
    if (shape := (settings.rows or H.shape[0], settings.columns or H.shape[1])) != H.shape:
        (H := H.copy()).resize(shape)
        return Comparison(H)
    return Comparison(H, confirms=None not in stated[:2] and shape[0] != shape[1])


def take_unsent_bits(settings: Settings, n: int, request: Request) -> None:
    """A list with its length counts as the indices of the table do. Any other is not applied."""
    base = request.findings.arguments.get("index_base")
    for kind, line, numbers, is_counted in settings.unsent:
        columns = np.subtract(numbers, base or 0)
        are_columns = 0 <= columns.min() <= columns.max() < n and len(set(numbers)) == len(numbers)
        if is_counted and are_columns and base is not None:
            setattr(request.findings, kind, as_positions(columns, kind, n))
        else:
            request.doubt_unsent_bits(f"line {line}")
