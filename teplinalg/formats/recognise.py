"""Which format a table of numbers is in.

Each format says what speaks for it, and those that have a case are read. A reading that the file
does not confirm must give a plausible code. A decisive reading puts the lesser ones aside. What is
left must be one matrix, or else the file is refused.
"""

import re
from typing import NamedTuple

from scipy import sparse

from .._runtime.messages import Keyword, Message
from ..gf2.matrix import matrices_equal
from .catalogue import TABLES
from .evidence import Evidence, Strength, doubtful, fair
from .request import FormatError, Request
from .stated_sizes import Comparison, compare, take_unsent_bits
from .tables.plausibility import objection_to_matrix, remarks
from .tables.shifts import NoLifting
from .text.table import Table


class Reading(NamedTuple):
    format: str
    evidence: Evidence
    matrix: sparse.csr_array | None
    """None for shifts whose lifting size is not known."""
    request: Request

    def described(self) -> Message:
        lifting = Message(", with ", Keyword("lifting")) if self.matrix is None else ""
        meaning, reason = TABLES[self.format].meaning, self.evidence.reason
        comma = ", " if reason.startswith("but") else ": "
        return Message(f"{meaning} (", Keyword("format", self.format), lifting, f"{comma}{reason})")


def read_table_as(format: str | None, table: Table, request: Request) -> sparse.csr_array:
    """The matrix. Without a `format` it is recognised, and goes into the findings."""
    table = table.counting_from(request.index_base)
    if format is None:
        format, H = _recognise(table, request)
    else:
        H, _, contradiction = _read(format, table, request)
        if contradiction:
            request.doubt(f"{contradiction}; the file may be cut short")
        ask = TABLES[format].question
        if request.index_base is None and ask and (open_question := ask(table)):
            request.findings.assume(open_question)
    request.findings.format = format
    take_unsent_bits(table.settings, H.shape[1], request)
    return H


def _read(format: str, table: Table, request: Request) -> Comparison:
    H, entry = TABLES[format].read(table, request), TABLES[format]
    if entry.takes_lifting:  # the settings could be those of the table, or of the matrix
        return Comparison(H)
    comparison = compare(H, table.settings, entry.grows)
    request.admit(*comparison.matrix.shape)
    return comparison


def _recognise(table: Table, request: Request) -> tuple[str, sparse.csr_array]:
    readings: list[Reading] = []
    errors: list[tuple[Strength, str]] = []
    for format, entry in TABLES.items():
        if table.bits_only if entry.takes_index_base else request.index_base is not None:
            continue  # indices are never spelled as bits, and nothing else has a base
        if (evidence := entry.evidence(table, request)) is None:
            continue
        own = request.tentative()
        try:
            comparison = _read(format, table, own)
            readings.append(
                Reading(format, _judged(evidence, comparison, own), comparison.matrix, own)
            )
        except NoLifting:
            readings.append(Reading(format, evidence, None, own))
        except FormatError as error:
            errors.append((evidence.strength, Message(f"as {entry.meaning}, ", error)))
            continue
        if evidence.strength == Strength.CERTAIN:
            break  # and the file may be too large to try everything on

    readings.sort(key=lambda one: (one.evidence.strength, one.evidence.stated), reverse=True)
    if readings and (best := readings[0].evidence.strength) >= Strength.DECISIVE:
        readings = [one for one in readings if one.evidence.strength == best]
    readings = [
        one for i, one in enumerate(readings) if not any(_same(one, o) for o in readings[:i])
    ]
    if len(readings) == 1:
        format, evidence, matrix, own = readings[0]
        is_damaged = any(strength == Strength.CERTAIN for strength, _ in errors)
        if is_damaged and not evidence.stated:  # rather than a file in a format without any mark
            raise FormatError(max(errors)[1])
        if matrix is not None and evidence.strength > Strength.DOUBTFUL:
            if not evidence.stated:
                own.findings.arguments = {"format": format} | own.findings.arguments
                own.findings.assume("the file does not say what it is", *remarks(matrix))
            request.adopt(own)
            return format, matrix
    raise _refusal(table, readings, errors, request)


def _judged(evidence: Evidence, comparison: Comparison, request: Request) -> Evidence:
    """The evidence, once the matrix is there to look at."""
    if evidence.stated:
        if comparison.contradiction:
            request.doubt(f"{comparison.contradiction}; the file may be cut short")
        return evidence
    if comparison.confirms and "skip_lines" not in request.findings.arguments:
        return fair("it has the sizes that its heading gives", decisive=True, stated=True)
    if evidence.strength == Strength.DOUBTFUL:
        return evidence
    objection = comparison.contradiction or objection_to_matrix(comparison.matrix)
    return doubtful(f"but {objection}") if objection else evidence


def _same(one: Reading, other: Reading) -> bool:
    if one.matrix is None or other.matrix is None:
        return False
    return matrices_equal(one.matrix, other.matrix)


def _refusal(
    table: Table, readings: list[Reading], errors: list[tuple[Strength, str]], request: Request
) -> FormatError:
    """All readings, after the error of the likeliest format if none of them is plausible."""
    strength, error = max(errors, key=lambda error: error[0], default=(Strength.DOUBTFUL, ""))
    if not readings:
        return FormatError(error or _why_nothing_fits(table, request))
    readings.sort(key=lambda reading: list(TABLES).index(reading.format))
    listed = Message(*[part for one in readings for part in (" and as ", one.described())][1:])
    if len(readings) > 1:
        message = Message("the file reads as ", listed, "; say which")
    elif readings[0].matrix is None:
        message = Message(
            "if this is a table of shifts, give its lifting size with ", Keyword("lifting")
        )
    else:
        message = Message("the file could be ", listed, "; if it is, say so")
    if re.search("its first (line|check)", listed) and table.name is None:
        skip = Keyword("skip_lines", int(table.lines[0]))
        message = Message(message, ", and leave out a header with ", skip)
    is_likelier = strength > max(reading.evidence.strength for reading in readings)
    return FormatError(Message(error, "; or else ", message) if is_likelier else message)


def _why_nothing_fits(table: Table, request: Request) -> str:
    if request.index_base is not None:
        return Message(
            Keyword("index_base"), " is for lists of indices, and these numbers are none"
        )
    table.rectangle()
    table.require(table.values >= 0, "an index, or 0 or 1")
    return f"its {len(table):,} lines of {table.widths[0]:,} numbers are in no known format"
