"""One check a line, as the indices of its variables: from 0 if a zero occurs, else from 1."""

import numpy as np
from scipy import sparse

from ...gf2.matrix import from_positions
from ..request import Request
from ..text.table import Table


def read(table: Table, request: Request) -> sparse.csr_array:
    table.require(table.values >= 0, "the index of a variable")
    table.require(~table.repeats(), "each variable once in a check")
    columns = table.values - min(table.values.min(), 1)
    shape = len(table), int(columns.max()) + 1
    request.admit(*shape, len(columns))
    return from_positions(table.rows, columns, shape)


def uses_every_column(table: Table) -> bool:
    """Whether the indices have no gap. Numbers that mean something else seldom manage that."""
    distinct = np.unique(table.values)
    return bool(distinct[0] in (0, 1) and distinct[-1] - distinct[0] == len(distinct) - 1)
