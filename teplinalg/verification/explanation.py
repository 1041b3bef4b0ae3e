"""From a failing case to a violation that explains itself, and that can be repeated."""

from collections.abc import Sequence

import numpy as np

from ..gf2.words import ERASED, Array, format_word
from ..linalg import NoSolution, solve
from .cases import Case
from .contract import ContractViolation, Fault, Problem
from .trial import LLR, Trial

MAX_DENSE = 2**24
"""The most entries of a matrix that a `Problem` holds as a dense array."""

_WIDTH, _ROWS, _LISTED = 72, 12, 12


def violation(
    trial: Trial, cases: Sequence[Case], fault: Fault, notes: list[str]
) -> ContractViolation:
    """The last of the cases fails, after the others."""
    case, (m, n) = cases[-1], cases[-1].code.H.shape
    H, erased = case.code.H, np.count_nonzero(case.received == ERASED)
    bit, source = _source(case, fault)
    lines = [
        f"The problem has {_counted(m, 'check')}, {_counted(n, 'bit')}, {_counted(H.nnz, 'one')} "
        f"and {_counted(erased, 'erasure')}."
    ]
    rows = list(H.toarray()) if m <= _ROWS and n <= _WIDTH else []
    words = {"sent": case.sent, "received": case.received, "right": trial.promise.word(case)}
    words |= {} if fault.word is None else {"came": fault.word}
    first = int(np.clip((bit or 0) - _WIDTH // 2, 0, max(n - _WIDTH, 0)))
    lines += [f"Bits {first:,} to {first + _WIDTH - 1:,}:"] * (n > _WIDTH)
    for name, word in [*((f"check {i}", row) for i, row in enumerate(rows)), *words.items()]:
        lines.append(f"    {name:9}{format_word(word[first : first + _WIDTH])}")
    lines += [] if bit is None else [" " * (13 + bit - first) + "^"]
    problem = Problem(
        H.toarray() if m * n <= MAX_DENSE else H, case.sent, case.received, np.zeros(m, np.int8)
    )
    repeat = ["import numpy as np", *(line for one in cases for line in _call(trial, one))]
    details = "\n".join([*lines, *source, *notes])
    return ContractViolation(fault.about(bit), problem, details, "\n".join(repeat))


def _source(case: Case, fault: Fault) -> tuple[int | None, list[str]]:
    """The faulty bit that is easiest to see, and how it follows from those that are right."""
    if fault.word is None or not len(fault.bits):
        return None, []
    bits, H = fault.bits, case.code.H
    if (case.received[bits] != ERASED).any():
        return int(bits[(case.received[bits] != ERASED).argmax()]), ["That bit was received."]
    unknown = np.flatnonzero((fault.word != case.sent) | np.isin(np.arange(case.code.n), bits))
    unknown = unknown[case.received[unknown] == ERASED]
    part = H[:, unknown]
    ready = np.flatnonzero(np.diff(part.indptr) == 1)
    if len(single := ready[np.isin(unknown[part.indices[part.indptr[ready]]], bits)][:1]):
        bit, checks = int(unknown[part.indices[part.indptr[single[0]]]]), single
    else:
        try:
            checks = np.flatnonzero(solve(part.T, unknown == (bit := int(bits[0]))))
        except NoSolution:
            return bit, ["No sum of checks gives that bit."]
    others = np.setdiff1d(np.flatnonzero(H[checks].sum(axis=0) % 2), bit)
    subject = (
        f"Check {checks[0]}"
        if len(checks) == 1
        else f"The sum of the checks {_some(checks, '', ', ')}"
    )
    formula = f"{_some(others, 'x', ' + ')} = " * bool(len(others))
    return bit, [f"{subject} gives x{bit} = {formula}{case.sent[bit]}."]


def _counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def _some(numbers: Array, prefix: str, separator: str) -> str:
    names = [f"{prefix}{number}" for number in numbers[:_LISTED]]
    return separator.join(names + [f"{len(numbers) - _LISTED:,} more"] * (len(numbers) > _LISTED))


def _call(trial: Trial, case: Case) -> list[str]:
    """Source that calls the decoder on a case."""
    y, lines = case.received, []
    if trial.takes_matrix:
        rows, columns = case.code.H.nonzero()
        orders = (np.argsort(key, kind="stable") for key in (rows, columns, columns - rows))
        places = min((f"{_listed(rows[o])}, {_listed(columns[o])}" for o in orders), key=len)
        lines += [f"H = np.zeros({case.code.H.shape}, np.uint8)", f"H[{places}] = 1"]
    if len(y) <= 24:
        lines.append(f"y = np.array({y.tolist()}, np.int8)")
    else:
        lines.append(f"y = np.zeros({len(y)}, np.int8)")
        lines += [f"y[{_listed(np.flatnonzero(y == v))}] = {v}" for v in (1, ERASED) if v in y]
    lines += [f"y = {LLR} * np.array([1, -1, 0])[y]"] * (trial.inputs == "llr")
    return [*lines, "print(decoder(H, y))" if trial.takes_matrix else "print(decoder(y))"]


def _listed(numbers: Array) -> str:
    """A list in Python, in which runs of equal or of rising numbers are written short."""
    values, parts, start = numbers.tolist(), list[str](), 0
    while start < len(values):
        first, end = values[start], start + 1
        step = int(values[end : end + 1] != [first])
        while end < len(values) and values[end] == values[end - 1] + step:
            end += 1
        if (count := end - start) < 5:
            parts += map(str, values[start:end])
        else:
            parts.append(f"*range({first}, {first + count})" if step else f"*[{first}] * {count}")
        start = end
    return f"[{', '.join(parts)}]"
