"""Lists of indices in a frame: sizes above them, a count or a number before each, padding behind.

The padding is 0 for indices from 1, or -1 for indices from 0. It fills the lines to one length, or
closes each of them.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..evidence import Evidence, Strength, doubtful, fair
from ..request import FormatError, Request
from ..text.table import Table
from .index_lists import (
    as_columns,
    ascends,
    base,
    from_column_lists,
    from_lists,
    plausibility,
    width,
)

_MAX_HEAD_LINES, _MAX_HEAD_WIDTH = 3, 5
_HEADS = [1], [2], [3], [2, 2], [3, 2], [1, 1], [1, 1, 1]
"""How many numbers stand on each line of the heads whose numbers can all be checked."""


@dataclass(frozen=True)
class Frame:
    """The bare lists, and what was taken off them."""

    lists: Table
    size: int
    parts: tuple[str, ...] = ()
    sure: bool = False
    """Whether lists without a frame would hardly look like this."""


def evidence_of_rows(table: Table, request: Request) -> Evidence | None:
    if (frame := _offered(table, request)) is None:
        return None
    plausible, parts = plausibility(frame.lists, frame.size, request), ", ".join(frame.parts)
    if plausible.strength == Strength.DOUBTFUL:
        return doubtful(f"{parts}, {plausible.reason}")
    return fair(parts, decisive=frame.sure)


def evidence_of_columns(table: Table, request: Request) -> Evidence | None:
    frame = _offered(table, request)
    return None if frame is None else as_columns(frame.lists, frame.size, request)


def read_rows(table: Table, request: Request) -> sparse.csr_array:
    frame = _required(table)
    return from_lists(frame.lists, frame.size, request)


def read_columns(table: Table, request: Request) -> sparse.csr_array:
    frame = _required(table)
    return from_column_lists(frame.lists, frame.size, request)


def _offered(table: Table, request: Request) -> Frame | None:
    if request.lifting is not None or table.values.max() < 2:
        return None
    if table.widths[:2].tolist() == [2, 2] and len(table) == table.values[0] + 2:
        return None  # the short form of an alist
    frame = _frame(table)
    return frame if frame.parts and base(frame.lists.values) >= 0 else None


def _required(table: Table) -> Frame:
    table.require_plain()
    if not (frame := _frame(table)).parts:
        raise FormatError(
            "expected sizes that fit the lists below them, a count before each list, or padding "
            f"behind it; the first of the {len(table):,} lines has {table.widths[0]} numbers"
        )
    return frame


def _frame(table: Table) -> Frame:
    """The lists under the longest head that fits them, or else under none."""
    for head in range(min(_MAX_HEAD_LINES, len(table) - 1), 0, -1):
        widths = table.widths[:head].tolist()
        if widths not in _HEADS:
            continue
        sizes = table.values[: head if widths[0] == 1 else widths[0]].tolist()
        padded = _unframed(table.part(head), padding=True)
        for frame in [padded] if padded.sure else [padded, _unframed(table.part(head), False)]:
            # A second line of two numbers gives the highest weights, as in an alist.
            fits = widths[1:] != [2] or frame.lists.widths.max() in table.row(1)
            if fits and (sized := _sized(frame, sizes, widths[0] < frame.lists.widths.min())):
                return sized
    return _under_other_head(table) or _unframed(table, padding=True)


def _under_other_head(table: Table) -> Frame | None:
    """Short lines that begin with n and m, and go on with numbers of unknown meaning."""
    for head in range(1, min(_MAX_HEAD_LINES + 1, len(table) - 3)):
        if not 0 < table.widths[head - 1] <= _MAX_HEAD_WIDTH:
            break
        frame, sizes = _unframed(table.part(head), padding=True), table.values[:2].tolist()
        if frame.parts and (table.is_rectangle or table.part(0, head).values.min() < 1):
            continue  # these lines are padded like the others, so they are lists too
        if table.starts[head] > 2 and sorted(sizes) == sorted([len(frame.lists), frame.size]):
            part = f"the sizes {sizes[0]} {sizes[1]} and more above the lists"
            return replace(frame, parts=(part, *frame.parts))
    return None


def _sized(frame: Frame, sizes: list[int], stands_out: bool) -> Frame | None:
    """The frame, if the sizes are those of its lists.

    They are n and m in any order, perhaps with k, the ones or the highest weight; or n and k; or
    just one of n and m.
    """
    lists, m, n = frame.lists, len(frame.lists), frame.size
    thirds = n - m, len(lists.values), lists.widths.max()
    exact = any(sorted(sizes) == sorted([m, n, *third]) for third in [(), *zip(thirds)])
    if not exact and sizes not in ([n, n - m], [n], [m]):
        # The last variables may be in no check, if the indices show what they count from.
        anchored = stands_out and base(lists.values) in lists.values
        if not (anchored and len(sizes) == 2 and m in sizes and n < max(sizes) <= 1.25 * n):
            return None
        n = max(sizes)
    if m < (4 if len(sizes) == 1 else 2):
        return None  # too likely a coincidence
    out_of_order = ascends(lists) and sizes != sorted(sizes)
    sure = len(sizes) > 1 and m > 3 and (out_of_order or (exact and m > 19))
    parts = f"the sizes {' '.join(map(str, sizes))} above the lists", *frame.parts
    return Frame(lists, n, parts, sure or frame.sure)


def _unframed(table: Table, padding: bool) -> Frame:
    """The lists without what stands before each, and with `padding` without what stands behind."""
    frame = Frame(table, width(table.values))
    if len(table) > 2 and table.widths.min() > 1:
        frame = _without_first(table, padding) or frame
    return (padding and _without_padding(frame)) or frame


def _without_first(table: Table, padding: bool) -> Frame | None:
    """Without the first number of each line, if those are the lists' lengths or their numbers."""
    firsts, kept = table.values[table.starts[:-1]], np.ones(len(table.values), np.bool_)
    kept[table.starts[:-1]] = False
    rest = table.keeping(kept)
    frame = Frame(rest, width(rest.values))
    lists = ((padding and _without_padding(frame)) or frame).lists
    if (firsts == lists.widths).all():
        varied = firsts.min() < firsts.max()
        return replace(
            frame, parts=("a count before each list",), sure=bool(varied and len(table) > 5)
        )
    counts_up = firsts[0] in (0, 1) and (np.diff(firsts) == 1).all()
    if not counts_up or len(table) == width(table.values):  # the checks of a cyclic code do too
        return None
    # So do those of [I | P], but there the first variables occur nowhere else.
    in_order = (firsts < rest.values[rest.starts[:-1]]).all()
    if in_order or np.isin(firsts, lists.values).mean() < 0.75:
        return None
    return replace(frame, parts=("a number before each list",))


def _without_padding(frame: Frame) -> Frame | None:
    """Without 0 or -1, if it stands only at the ends of lines, and fills or closes them all."""
    table = frame.lists
    pad = table.values.min(initial=1)
    if pad not in (0, -1) or table.widths.min() == 0:
        return None
    is_pad, same_row = table.values == pad, np.diff(table.rows) == 0
    if (is_pad[:-1] & ~is_pad[1:] & same_row).any() or is_pad.all():
        return None
    repeated = (is_pad[:-1] & same_row).any()
    if not (repeated or table.is_rectangle or is_pad[table.starts[1:] - 1].all()):
        return None
    if not repeated and pad == 0 and ascends(replace(table, values=-table.values)):
        return None  # lists from 0, in falling order
    lists = table.keeping(~is_pad)
    sure = frame.sure or (ascends(lists) and len(lists.values) - len(lists) > 5)
    return Frame(lists, width(lists.values), (*frame.parts, f"{pad} as padding"), sure)
