"""Matrix Market, in coordinate or array form. Errors name the line, which scipy's do not always."""

import re
from typing import BinaryIO

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix, from_positions
from ..document import Document
from ..request import FormatError, Request
from ..tables.coordinates import from_entries
from ..text.characters import content_lines, quoted
from ..text.numbers import from_cells

_BANNER = re.compile(r"(?im)\A(?:\s*#.*\n)*\s*%%?MatrixMarket\b(.*)$")


def resembles(document: Document) -> bool:
    return bool(_BANNER.match(document.head[:10_000]))


def read(document: Document, request: Request) -> sparse.csr_array:
    text = document.text
    banner = _BANNER.match(text[:10_000])
    words = banner[1].lower().split() if banner else []
    if "complex" in words:
        raise FormatError("expected a binary matrix, got a complex Matrix Market file")
    if not re.fullmatch(
        "matrix (coordinate|array) (real|double|(unsigned-)?integer|pattern) (general|symmetric)",
        " ".join(words),
    ):
        came = quoted(" ".join(words)) if banner else "no such line"
        raise FormatError(
            f"expected '%%MatrixMarket matrix coordinate integer general', got {came}"
        )
    _, layout, field, symmetry = words
    lines = content_lines(text)
    if not lines:
        raise FormatError("the file is cut short: expected the size after the comments")
    size = from_cells([(lines[0][0], lines[0][1].split())])
    m, n, *claimed = size.rectangle(3 if layout == "coordinate" else 2)[0].tolist()
    request.admit(m, n, *claimed)
    mirrored = symmetry == "symmetric"
    if mirrored and m != n:
        raise size.error(0, f"a symmetric matrix must be square, got {m} x {n}")

    body = from_cells((number, line.split()) for number, line in lines[1:])
    body.require_plain()
    count = claimed[0] if claimed else (n * (n + 1) // 2 if mirrored else m * n)
    entries = body.rectangle(1 if layout == "array" else 2 + (field != "pattern"))
    if len(body) < count:
        raise (body if len(body) else size).cut_short(f"{count} entries, got {len(body)}")
    if len(body) > count:
        raise body.error(count, f"expected the end of the file after {count} entries")
    if layout == "array":
        body.require((body.values == 0) | (body.values == 1), "0 or 1")
        ones = np.flatnonzero(body.values)
        request.admit(m, n, len(ones))
        columns, rows = np.array(np.triu_indices(n))[:, ones] if mirrored else divmod(ones, m or 1)
        H = from_positions(rows, columns, (m, n))
    else:
        H = from_entries(body, entries, (m, n), 0 if request.index_base == 0 else 1)
    return as_matrix(H + H.T - sparse.diags_array(H.diagonal(), dtype=H.dtype)) if mirrored else H


def write(file: BinaryIO, H: sparse.csr_array) -> None:
    file.write(b"%%MatrixMarket matrix coordinate integer general\n")
    file.write(f"{H.shape[0]} {H.shape[1]} {H.nnz}\n".encode())
    entries = H.tocoo()
    np.savetxt(file, np.column_stack([entries.row, entries.col]) + 1, fmt="%d %d 1")
