"""The table of all formats that can be read. To add one, write its module and list it here."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .containers import hdf5, json_arrays, matlab, npz, octave, source_code, xlsx
from .marked import matrix_market, nr, pchk
from .tables import (
    alist,
    compressed,
    coordinates,
    dense,
    dvb,
    framed_lists,
    index_lists,
    packed_rows,
    quasi_cyclic,
    shifts,
    signs,
)


class Format(NamedTuple):
    meaning: str
    evidence: Callable[..., Any]
    read: Callable[..., Any]
    takes_lifting: bool = False
    takes_index_base: bool = False
    grows: tuple[bool, bool] = False, False
    """Whether it can leave out empty rows at the end, and empty columns."""
    question: Callable[..., str | None] = lambda table: None
    """What is still inferred when the caller has named the format, but not `index_base`."""


def _indexed(meaning: str, evidence: Any, read: Any, **more: Any) -> Format:
    return Format(meaning, evidence, read, takes_index_base=True, **more)


def _compressed(meaning: str, by_column: bool) -> Format:
    return _indexed(
        meaning, *(partial(f, by_column) for f in (compressed.evidence, compressed.read))
    )


_PAIRS = {"grows": (True, True), "question": coordinates.question}
_ROWS, _COLUMNS = {"grows": (False, True)}, {"grows": (True, False)}


CONTAINERS = {
    "xlsx": Format("a workbook", xlsx.resembles, xlsx.read, True),
    "npz": Format("numpy arrays", npz.resembles, npz.read, True, True),
    "mat": Format("a MATLAB file", matlab.resembles, matlab.read, True),
    "hdf5": Format("an HDF5 file", hdf5.resembles, hdf5.read, True, True),
    "octave": Format("Octave's text", octave.resembles, octave.read, True),
    "json": Format("JSON", json_arrays.resembles, json_arrays.read, True, True),
    "source": Format("source code", source_code.resembles, source_code.read, True),
}
"""`evidence(document)` is true or false, and `read(document, request)` gives named arrays."""

MARKED = {
    "pchk": Format("Neal's binary format", pchk.resembles, pchk.read),
    "mtx": _indexed("Matrix Market", matrix_market.resembles, matrix_market.read),
    "5g": Format("a 5G base graph", nr.resembles, nr.read, True),
}
"""The same, but `read` gives the matrix."""

TABLES = {
    "qc": Format(
        "a table of shifts under a header", quasi_cyclic.evidence, quasi_cyclic.read, True
    ),
    "alist": _indexed("an alist", alist.evidence, alist.read),
    "dvb": Format("a DVB address table", dvb.evidence, dvb.read, True),
    "compressed_columns": _compressed("compressed sparse columns", by_column=True),
    "compressed_rows": _compressed("compressed sparse rows", by_column=False),
    "coordinates": _indexed(
        "a row and a column a line", coordinates.evidence, coordinates.read, **_PAIRS
    ),
    "swapped_coordinates": _indexed(
        "a column and a row a line",
        coordinates.evidence_of_swapped,
        coordinates.read_swapped,
        **_PAIRS,
    ),
    "framed_rows": _indexed(
        "one check a line in a frame",
        framed_lists.evidence_of_rows,
        framed_lists.read_rows,
        **_ROWS,
    ),
    "framed_columns": _indexed(
        "one variable a line in a frame",
        framed_lists.evidence_of_columns,
        framed_lists.read_columns,
        **_COLUMNS,
    ),
    "rows": _indexed(
        "one check a line",
        index_lists.evidence_of_rows,
        index_lists.read_rows,
        question=index_lists.question,
        **_ROWS,
    ),
    "columns": _indexed(
        "one variable a line",
        index_lists.evidence_of_columns,
        index_lists.read_columns,
        question=index_lists.question,
        **_COLUMNS,
    ),
    "shifts": Format("a bare table of shifts", shifts.evidence, shifts.read, True),
    "dense": Format("a dense matrix", dense.evidence, dense.read),
    "packed": Format("several rows of bits a line", packed_rows.evidence, packed_rows.read),
    "bpsk": Format(
        "+1 and -1, where -1 is a one", partial(signs.evidence, -1), partial(signs.read, -1)
    ),
    "signs": Format(
        "+1 and -1, where +1 is a one", partial(signs.evidence, 1), partial(signs.read, 1)
    ),
}
"""`evidence(table, request)` is an `Evidence` or None, and `read(table, request)` the matrix."""

FORMATS = TABLES | MARKED | CONTAINERS
