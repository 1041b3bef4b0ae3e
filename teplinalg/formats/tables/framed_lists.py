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
    from_column_lists,
    from_lists,
    padding,
    plausibility,
    with_first_line,
)
from .plausibility import describes, is_monotone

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
    head: int = 0
    """How many lines stand above the lists."""
    has_firsts: bool = False
    """Whether a count or a number stands before each list."""
    is_confirmed: bool = False
    """Whether a header that looks like no list gives both sizes exactly."""


def evidence_of_rows(table: Table, request: Request) -> Evidence | None:
    if (frame := _offered(table, request)) is None:
        return None
    plausible, parts = plausibility(frame.lists, frame.size, request), ", ".join(frame.parts)
    if not frame.head:
        plausible = with_first_line(plausible, frame.lists)
    if plausible.strength == Strength.DOUBTFUL:
        return doubtful(f"{parts}, {plausible.reason}")
    return fair(parts, decisive=frame.sure, stated=frame.sure and frame.is_confirmed)


def evidence_of_columns(table: Table, request: Request) -> Evidence | None:
    frame = _offered(table, request)
    return None if frame is None else as_columns(frame.lists, frame.size, request)


def read_rows(table: Table, request: Request) -> sparse.csr_array:
    frame = _required(table)
    if _is_plain_below_head(table, frame):
        request.findings.arguments["format"] = "rows"
        if frame.head:
            request.findings.arguments["skip_lines"] = int(table.lines[frame.head - 1])
    return from_lists(frame.lists, frame.size, request)


def read_columns(table: Table, request: Request) -> sparse.csr_array:
    frame = _required(table)
    return from_column_lists(frame.lists, frame.size, request)


def _is_plain_below_head(table: Table, frame: Frame) -> bool:
    """Whether `skip_lines` and `index_base` are enough to ask for this reading."""
    lists, head = frame.lists, frame.head
    can_skip = not head or (table.name is None and table.lines[head - 1] < table.lines[head])
    is_unpadded = table.part(head).values.min() >= lists.base - 1
    return bool(can_skip and is_unpadded and not frame.has_firsts and frame.size == lists.span)


def _offered(table: Table, request: Request) -> Frame | None:
    if request.lifting is not None or table.values.max() < 2:
        return None
    if table.widths[:2].tolist() == [2, 2] and len(table) == table.values[0] + 2:
        return None  # the short form of an alist
    frame = _frame(table)
    return frame if frame.parts and frame.lists.values.min(initial=0) >= 0 else None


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
        padded = _unframed(table.part(head), True)
        for frame in [padded] if padded.sure else [padded, _unframed(table.part(head), False)]:
            # A second line of two numbers gives the highest weights, as in an alist.
            fits = widths[1:] != [2] or frame.lists.widths.max() in table.row(1)
            if fits and (sized := _sized(frame, sizes, widths[0] < frame.lists.widths.min())):
                return replace(sized, head=head)
    return _under_other_head(table) or _under_head_like_a_list(table) or _unframed(table, True)


def _under_head_like_a_list(table: Table) -> Frame | None:
    """A first line that only describes the others, though it may be padded like them."""
    frame, numbers = _unframed(table.part(1), True), [n for n in table.row(0) if n > 0]
    lists = frame.lists
    if not describes(numbers, lists, enough=4):
        return None
    part = f"the sizes {' '.join(map(str, numbers))} above the lists"
    is_odd = is_monotone(lists) and numbers != sorted(set(numbers))
    sure = bool(is_odd or len(numbers) < lists.widths.min() - 1)
    return replace(frame, parts=(part, *frame.parts), sure=sure, head=1) if sure else None


def _under_other_head(table: Table) -> Frame | None:
    """Short lines that begin with n and m, and go on with numbers of unknown meaning."""
    for head in range(1, min(_MAX_HEAD_LINES + 1, len(table) - 3)):
        if not 0 < table.widths[head - 1] <= _MAX_HEAD_WIDTH:
            break
        frame, sizes = _unframed(table.part(head), True), table.values[:2].tolist()
        if frame.parts and (table.is_rectangle or table.part(0, head).values.min() < 1):
            continue  # these lines are padded like the others, so they are lists too
        if table.starts[head] > 2 and sorted(sizes) == sorted([len(frame.lists), frame.size]):
            part = f"the sizes {sizes[0]} {sizes[1]} and more above the lists"
            return replace(frame, parts=(part, *frame.parts), head=head)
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
        anchored = stands_out and lists.base in lists.values
        if not (anchored and len(sizes) == 2 and m in sizes and n < max(sizes) <= 1.25 * n):
            return None
        n = max(sizes)
    if m < (4 if len(sizes) == 1 else 2):
        return None  # too likely a coincidence
    out_of_order = is_monotone(lists) and sizes != sorted(sizes)
    sure = len(sizes) > 1 and m > 3 and (out_of_order or (exact and m > 19))
    parts = f"the sizes {' '.join(map(str, sizes))} above the lists", *frame.parts
    is_confirmed = exact and m < n and (frame.sure or not frame.has_firsts)
    return replace(frame, size=n, parts=parts, sure=sure or frame.sure, is_confirmed=is_confirmed)


def _unframed(table: Table, unpad: bool) -> Frame:
    """The lists without what stands before each, and with `unpad` without what stands behind."""
    frame = Frame(table, table.span)
    if len(table) > 2 and table.widths.min() > 1:
        frame = _without_first(table, unpad) or frame
    return (unpad and _without_padding(frame)) or frame


def _without_first(table: Table, unpad: bool) -> Frame | None:
    """Without the first number of each line, if those are the lists' lengths or their numbers."""
    firsts, kept = table.values[table.starts[:-1]], np.ones(len(table.values), np.bool_)
    kept[table.starts[:-1]] = False
    rest = table.keeping(kept)
    frame = Frame(rest, rest.span, has_firsts=True)
    lists = ((unpad and _without_padding(frame)) or frame).lists
    if (firsts == lists.widths).all():
        varied = firsts.min() < firsts.max()
        return replace(
            frame, parts=("a count before each list",), sure=bool(varied and len(table) > 5)
        )
    counts_up = firsts[0] in (0, 1) and (np.diff(firsts) == 1).all()
    if not counts_up or len(table) == table.span:  # the checks of a cyclic code do too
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
    if pad not in (0, -1) or pad == table.index_base or not len(table) or table.widths.min() == 0:
        return None
    is_pad = table.values == pad
    if (is_pad != padding(table, pad)).any() or is_pad.all():
        return None
    repeated = (is_pad[:-1] & (np.diff(table.rows) == 0)).any()
    if not (repeated or table.is_rectangle or is_pad[table.starts[1:] - 1].all()):
        return None
    lists = table.keeping(~is_pad)
    is_sorted = is_monotone(lists)
    if not (repeated or is_sorted) and pad == 0 and is_monotone(lists, -1):
        # Falling lists from 0 end in their zeros too, but there 0 is a variable like the others.
        degrees = np.unique(lists.values, return_counts=True)[1]
        if table.index_base is None and (degrees == is_pad.sum()).all():
            return None
        is_sorted = is_pad.sum() > 2 * degrees.max() - degrees.min() + 1
    sure = frame.sure or bool(is_sorted and len(lists.values) - len(lists) > 5)
    parts = (*frame.parts, f"{pad} as padding")
    return replace(frame, lists=lists, size=lists.span, parts=parts, sure=sure)
