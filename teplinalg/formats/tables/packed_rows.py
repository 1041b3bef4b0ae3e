"""Rows of bits without spaces, several of them on a line: `0110;1001`."""

from scipy import sparse

from ...gf2.matrix import as_matrix
from ..evidence import Evidence, fair
from ..request import FormatError, Request
from ..text.table import Table


def evidence(table: Table, request: Request) -> Evidence | None:
    """The groups could also be parts of one row, as in `01101001 11000011`."""
    if not table.groups or (rows := len(table.values) // table.groups) >= table.groups:
        return None
    if len(table) > 1 and table.groups <= 16:
        return None
    alone = len(table) == 1 and rows > 2  # a lone check makes no code
    return fair(f"{rows} groups of {table.groups} bits", decisive=alone)


def read(table: Table, request: Request) -> sparse.csr_array:
    if not table.groups:
        raise FormatError("expected groups of 0 and 1 of one length, several on a line")
    entries = table.values.reshape(-1, table.groups)
    request.admit(*entries.shape, int(entries.sum()))
    return as_matrix(entries)
