"""A table of shifts under a header that gives the lifting size Z.

The usual header is `columns rows Z`. Others are Z alone, the rows first, Z first, the sizes of the
lifted matrix, or the same numbers on lines of their own. One more line of 0 and 1 below the table
says which columns of blocks are sent: those with a 0 are punctured. A closing comment such as
`# teplinalg: lifting 512, parity last` holds what else a code needs to be the same again.
"""

import re
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import numpy as np
from scipy import sparse

from ..._runtime.messages import Keyword
from ...codes.circulants import from_circulants
from ...gf2.matrix import matrices_equal
from ..evidence import Evidence, certain, doubtful, fair
from ..request import Request, as_lifting
from ..text.blanks import filled, has_holes
from ..text.table import Table
from . import shifts
from .index_lists import could_be_checks, is_gapless
from .plausibility import is_monotone

if TYPE_CHECKING:
    from ...codes.code import Details


class Header(NamedTuple):
    lines: int
    numbers: list[int]
    rows: int
    lifting: int | None


def evidence(table: Table, request: Request) -> Evidence | None:
    if table.bits_only:
        return None
    if (header := _header(table, request)) is None:
        is_damaged = _has_usual_header(table) and not (table.is_rectangle and len(table) > 2)
        return fair("its first line looks like a header") if is_damaged else None
    body, numbers = table.part(header.lines, header.lines + header.rows), header.numbers
    columns, found = _columns(body), f"the header {' '.join(map(str, numbers))} fits the table"
    # The rarer headers are easily matched by chance, so their table must look like one of shifts.
    is_usual = numbers == [columns, header.rows, header.lifting]
    if is_usual and _is_set_apart(table) and body.values.max() < numbers[2]:
        return certain(found)
    is_sized_matrix = len(numbers) == 2 and body.is_binary
    is_list = table.is_rectangle and is_monotone(table)
    if not is_usual and (not 1 < header.rows < columns or is_sized_matrix or is_list):
        return None
    if request.lifting is not None:
        return fair(found, decisive=not table.is_rectangle, stated=True)
    if len(numbers) == 1:
        highest = body.values.max()
        if numbers[0] in (header.rows, columns) or not highest < numbers[0] <= 2 * highest:
            return doubtful(f"the first line could be Z = {numbers[0]}")
    sure = not _could_be_lists(table, body, is_usual)
    return fair(found, decisive=sure, stated=len(numbers) > 1 and (sure or is_usual))


def _is_set_apart(table: Table) -> bool:
    """Whether an empty line follows the first line, as `write` has it, but not every line."""
    gaps = np.diff(table.lines[:4])
    return bool(gaps[0] > 1 and (len(table) < 4 or gaps.min() == 1))


def _could_be_lists(table: Table, body: Table, is_usual: bool) -> bool:
    if body.values.min() < 0 or body.sums:
        return False
    return could_be_checks(table) or (
        not is_usual and (is_monotone(body) or is_gapless(body.values))
    )


def read(table: Table, request: Request) -> sparse.csr_array:
    header = _header(table, request)
    if header is None and request.lifting and not _has_usual_header(table):
        return shifts.read(table, request)
    lines, _, rows, lifting = header or _usual_header_or_error(table, request)
    if request.lifting not in (None, lifting):
        raise table.error(
            0, f"the header gives Z = {lifting}, but ", Keyword("lifting", request.lifting)
        )
    body = table.part(lines, lines + rows)
    H = shifts.expand_table(body, filled(body, -1, request), lifting, request)
    if noted := re.search(r"lifting\W+(\d{1,9})", table.note):
        request.findings.lifting = as_lifting(int(noted[1]), H.shape)
    request.findings.parity_last = bool(re.search(r"parity\W+last", table.note))
    if len(table) > lines + rows and lifting:
        sent = np.repeat(table.row(lines + rows), lifting)
        if len(sent) == H.shape[1] and sent.any():
            request.findings.punctured = np.flatnonzero(sent == 0)
        else:
            request.doubt(
                f"line {table.lines[lines + rows]} is left out: it should have a 1 for each column "
                "of blocks that is sent, and a 0 for each other"
            )
    return H


def write(file: BinaryIO, H: sparse.csr_array, size: int | None, details: "Details") -> None:
    """The usual header, and a last line for the punctured columns, which fill whole blocks."""
    size, punctured = size or 1, details.punctured
    firsts, blocks = H[::size].tocoo(), (H.shape[0] // size, H.shape[1] // size)
    columns, offsets = np.divmod(firsts.col, size)
    rebuilt = from_circulants(firsts.row, columns, offsets, size, blocks)
    if size == 1 or not matrices_equal(rebuilt, H):
        raise ValueError(
            "the format 'qc' needs circulant blocks side by side; this matrix has none"
        )
    cells: dict[tuple[int, int], list[str]] = {}
    for row, column, shift in zip(firsts.row.tolist(), columns.tolist(), offsets, strict=True):
        cells.setdefault((row, column), []).append(str(shift))
    lines = [f"{blocks[1]} {blocks[0]} {size}", ""]
    for row in range(blocks[0]):
        lines.append(" ".join("&".join(cells.get((row, j), ["-1"])) for j in range(blocks[1])))
    if len(punctured):
        lines += ["", " ".join(np.where(np.isin(range(blocks[1]), punctured // size), "0", "1"))]
    notes = [f"lifting {details.lifting}"] * (details.lifting not in (None, size))
    if notes := notes + ["parity last"] * details.parity_last:
        lines += ["", f"# teplinalg: {', '.join(notes)}"]
    file.write("\n".join([*lines, ""]).encode())


def _columns(body: Table) -> int:
    """The width of a table, or 0 if it has none."""
    if (
        body.blanks is not None
        and has_holes(body)
        and not (body.is_rectangle and body.values.min() < 0)
    ):
        return int(body.blanks.places.max()) + 1
    return int(body.widths[0]) if body.is_rectangle else 0


def _header(table: Table, request: Request) -> Header | None:
    """Up to three numbers at the top, if a table follows that has the sizes they give."""
    for lines in range(min(3, len(table) - 1), 0, -1):
        if not lines <= table.starts[lines] < 4:
            continue
        numbers, body = table.values[: table.starts[lines]].tolist(), table.part(lines)
        if min(numbers) < 1 or not (columns := _columns(body)):
            continue
        if len(numbers) == 1:
            return Header(lines, numbers, len(body), numbers[0])
        may_end_in_mask = len(body) > 1 and body.part(len(body) - 1).is_binary
        if may_end_in_mask and numbers[:2] == [columns, len(body) - 1] and len(numbers) == 3:
            return Header(lines, numbers, len(body) - 1, numbers[2])
        for rows in [len(body), len(body) - 1] if may_end_in_mask else [len(body)]:
            if sorted(numbers) == sorted([rows, columns]):
                return Header(lines, numbers, rows, request.lifting or table.lifting)
            if Z := _lifting_among(numbers, rows, columns):
                return Header(lines, numbers, rows, Z)
    return None


def _lifting_among(numbers: list[int], rows: int, columns: int) -> int | None:
    """The last or the first of three numbers, if the other two are the sizes of the table."""
    shapes = [[columns, rows], [rows, columns]]
    for Z, sizes in (numbers[-1], numbers[:-1]), (numbers[0], numbers[1:]):
        lifted = [[Z * a, Z * b] for a, b in (*shapes, (columns, columns - rows))]
        if sizes in shapes + lifted:
            return Z
    return None


def _has_usual_header(table: Table) -> bool:
    header = table.row(0)
    if len(header) != 3 or min(header) < 1:
        return False
    return len(table) == 1 or header[0] in table.widths[1:3] or table.widths[1] > 3


def _usual_header_or_error(table: Table, request: Request) -> Header:
    """Name what keeps the table from fitting its header."""
    if len(numbers := table.row(0)) != 3 or min(numbers) < 1:
        raise table.error(
            0, "expected a header 'columns rows Z'; a bare table is ", Keyword("format", "shifts")
        )
    columns, rows, lifting = numbers
    if len(table) > 1 and np.median(table.widths[1:]) == rows != columns:
        columns, rows = rows, columns
    request.admit(rows * lifting, columns * lifting)
    found = table.part(1).rectangle(columns)
    if len(found) < rows:
        raise table.cut_short(f"{rows} rows of shifts, got {len(found)}")
    end = rows + (len(found) > rows and bool(np.isin(found[rows], (0, 1)).all()))
    if len(found) > end:
        raise table.error(end + 1, f"expected the end of the file after {rows} rows of shifts")
    return Header(1, numbers, rows, lifting)
