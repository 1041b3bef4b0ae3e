"""A dense matrix of +1 and -1. Nothing in it says which of the two is a one."""

from scipy import sparse

from ...gf2.matrix import as_matrix
from ..evidence import Evidence, doubtful
from ..request import Request
from ..text.table import Table


def are_signs(table: Table) -> bool:
    return table.is_rectangle and table.values.min() == -1 and bool((abs(table.values) == 1).all())


def evidence(one: int, table: Table, request: Request) -> Evidence | None:
    if request.lifting is not None or not are_signs(table):
        return None
    return doubtful(f"{(table.values == one).mean():.0%} of the entries")


def read(one: int, table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    table.require(abs(table.values) == 1, "+1 or -1")
    ones = table.rectangle() == one
    request.admit(len(ones), ones.shape[1], int(ones.sum()))
    return as_matrix(ones)
