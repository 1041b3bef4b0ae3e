"""How states and tables show in a notebook."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from ..gf2.words import ERASED, Array, format_word
from .operators import Operator

_SHOWN = 24
"""The most steps, rows and columns that are spelled out."""


def html_table(head: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table of cells that are HTML already."""
    lines = ["".join(f"<th>{cell}</th>" for cell in head)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def state_html(
    steps: Sequence[Operator],
    word: Array,
    residual: sparse.csr_array,
    syndrome: Array,
    consistent: bool,
) -> str:
    """The product so far, the word, and the rows and columns of the residual that still matter."""
    shown = " ".join(step._html() for step in steps[-_SHOWN:]) or "I"
    if len(steps) > _SHOWN:
        shown = f"({len(steps) - _SHOWN:,} steps) {shown}"
    bits = format_word(word[: 4 * _SHOWN]) + "&hellip;" * (len(word) > 4 * _SHOWN)
    verdict = "" if consistent else ", <b>and a check is violated</b>"
    html = (
        f"<p>T = {shown}<br>x = <code>{bits}</code>, with "
        f"{np.count_nonzero(word == ERASED):,} of {len(word):,} bits erased{verdict}</p>"
    )
    rows, columns = np.flatnonzero(np.diff(residual.indptr) | syndrome), np.unique(residual.indices)
    if max(len(rows), len(columns)) > _SHOWN:
        return html + f"<p>{len(rows):,} checks on {len(columns):,} variables are left.</p>"
    if not len(rows):
        return html + "<p>No check is left.</p>"
    head = ["", *(f"x<sub>{column}</sub>" for column in columns), "parity"]
    body = [
        [f"check {row}", *("1" if one else "&middot;" for one in ones[columns]), syndrome[row]]
        for row, ones in zip(rows, residual[rows].toarray(), strict=True)
    ]
    return html + html_table(head, body)
