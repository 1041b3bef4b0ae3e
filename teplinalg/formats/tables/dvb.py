"""The address tables of DVB-S2, S2X and T2 (ETSI EN 302 307-1, annexes B and C).

A line holds the addresses of a group of 360 message bits. The length is not in the table: it is the
shortest frame that has room for the addresses.
"""

import numpy as np
from scipy import sparse

from ..._runtime.messages import Keyword
from ...codes.circulants import DVB_GROUP as GROUP
from ...codes.circulants import from_addresses
from ...codes.standards.tables import sections
from ..evidence import Evidence, doubtful, fair
from ..request import FormatError, Request
from ..text.table import Table

FRAMES = 16_200, 32_400, 64_800
_EVEN = 0.35
"""The standards give all checks nearly the same degree. Random addresses have a spread near 1."""


def evidence(table: Table, request: Request) -> Evidence | None:
    m = _checks(table)
    if m is None or request.lifting not in (None, GROUP) or table.values.min() < 0:
        return None
    if table.values.max() < 0.75 * m or len(table) < 4 or len(table.values) > m / 2:
        return None
    found = f"addresses that fit a frame of {m + GROUP * len(table):,} bits"
    if _spread(table, m // GROUP) < _EVEN and (np.diff(table.widths) <= 0).all():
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
        raise FormatError(
            f"a DVB table has groups of {GROUP} bits, got ", Keyword("lifting", request.lifting)
        )
    k = GROUP * len(table)
    request.admit(m, k + m, GROUP * len(table.values) + 2 * m - 1)
    _require_whole(table, m, request)
    return from_addresses(table.rows, table.values, k, m)


def _require_whole(table: Table, m: int, request: Request) -> None:
    """A table that has lost a line still fits the frame, but with other checks throughout."""
    _require_no_part_of_a_standard(table)
    q, reach = m // GROUP, int(table.values.max()) + 1
    spread, fewer = _spread(table, q), range(-(-reach // GROUP), q)
    is_low = (reach / m) ** len(table.values) < 1e-4  # the chance that all addresses stay so low
    if fewer and (is_low or any(_spread(table, other) < min(spread, _EVEN) for other in fewer)):
        raise table.cut_short(
            f"more lines, since {len(table)} leave {m:,} checks, and the addresses fit fewer"
        )
    if len(np.unique(table.values % q)) < q:
        request.doubt("some checks have no message bit; the table may be cut short")
    elif (fewer and spread >= _EVEN) or table.widths[-1] < table.widths[:-1].min(initial=3) == 3:
        request.doubt("the checks or the last line are uneven; the table may be cut short")


def _require_no_part_of_a_standard(table: Table) -> None:
    lines = {frozenset(map(str, table.row(index))) for index in range(len(table))}
    for name, text in sections("dvbs2").items():
        whole = [frozenset(line.split()) for line in text.splitlines()]
        is_from_it = len(lines.intersection(whole)) > len(lines) / 2
        if is_from_it and sum(map(len, whole)) > len(table.values):
            raise table.cut_short(
                f"the {len(whole)} whole lines of dvbs2-{name}, which these {len(table)} are from"
            )


def _spread(table: Table, q: int) -> float:
    """The variance of the checks' degrees over their mean, for q checks in each group."""
    degrees = np.bincount(table.values % q, minlength=q)
    return float(degrees.var() / degrees.mean())


def _checks(table: Table) -> int | None:
    sizes = (n - GROUP * len(table) for n in FRAMES)
    return next((m for m in sizes if m > max(table.values.max(), 0)), None)
