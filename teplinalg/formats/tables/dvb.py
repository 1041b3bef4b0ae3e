"""The address tables of DVB-S2, S2X and T2 (ETSI EN 302 307-1, annexes B and C).

A line stands for 360 message bits. With m checks and q = m / 360, bit w of the line is in check
(x + w q) mod m for each address x. The parity bits follow as a staircase. The length is not in the
table: it is the shortest frame that has room for the addresses.
"""

import numpy as np
from scipy import sparse

from ...gf2.matrix import from_positions
from ..evidence import Evidence, doubtful, fair
from ..request import FormatError, Request
from ..text.table import Table

GROUP = 360
FRAMES = 16_200, 32_400, 64_800


def evidence(table: Table, request: Request) -> Evidence | None:
    m = _checks(table)
    if m is None or request.lifting not in (None, GROUP) or table.values.min() < 0:
        return None
    if table.values.max() < 0.75 * m or len(table) < 4 or len(table.values) > m / 2:
        return None
    found = f"addresses that fit a frame of {m + GROUP * len(table):,} bits"
    # The standards give all checks nearly the same degree, which random numbers would not.
    degrees = np.bincount(table.values % (m // GROUP), minlength=m // GROUP)
    if degrees.var() < 0.35 * degrees.mean() and (np.diff(table.widths) <= 0).all():
        return fair(found, decisive=True)
    return doubtful(found)


def read(table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    table.require(table.values >= 0, "an address")
    table.require(~table.repeats(), "each address once in a line")
    if (m := _checks(table)) is None:
        raise FormatError(
            f"{len(table)} lines with addresses up to {table.values.max()} fit no DVB frame of "
            f"{', '.join(map(str, FRAMES))} bits"
        )
    if request.lifting not in (None, GROUP):
        raise FormatError(f"a DVB table has groups of {GROUP} bits, got lifting={request.lifting}")
    k, bits, checks = GROUP * len(table), np.arange(GROUP), np.arange(m)
    request.admit(m, k + m, GROUP * len(table.values) + 2 * m - 1)
    if len(np.unique(table.values % (m // GROUP))) < m // GROUP:
        request.doubts.append("some checks have no message bit; the table may be cut short")
    rows = (table.values[:, None] + bits * (m // GROUP)) % m
    columns = table.rows[:, None] * GROUP + bits
    return from_positions(
        np.concatenate([rows.ravel(), checks, checks[1:]]),
        np.concatenate([columns.ravel(), k + checks, k + checks[:-1]]),
        (m, k + m),
    )


def _checks(table: Table) -> int | None:
    sizes = (n - GROUP * len(table) for n in FRAMES)
    return next((m for m in sizes if m > max(table.values.max(), 0)), None)
