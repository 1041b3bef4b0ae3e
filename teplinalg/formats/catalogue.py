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

_BOTH, _WIDER, _TALLER = (True, True), (False, True), (True, False)


class Format(NamedTuple):
    meaning: str
    evidence: Callable[..., Any]
    read: Callable[..., Any]
    takes_lifting: bool = False
    takes_index_base: bool = False
    grows: tuple[bool, bool] = False, False
    """Whether it can leave out empty rows at the end, and empty columns."""
    question: Callable[..., str | None] | None = None
    """What is still inferred when the caller has named the format, but not `index_base`."""


def _lists(meaning: str, module: Any, side: str, grows: tuple[bool, bool]) -> Format:
    """One of two formats of a module, whose functions end in `side`."""
    functions = getattr(module, f"evidence_of_{side}"), getattr(module, f"read_{side}")
    return Format(meaning, *functions, False, True, grows, getattr(module, "question", None))


def _variant(meaning: str, module: Any, option: int, takes_index_base: bool = False) -> Format:
    """One of two formats of a module, whose functions take `option` first."""
    functions = partial(module.evidence, option), partial(module.read, option)
    return Format(meaning, *functions, False, takes_index_base)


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
    "mtx": Format("Matrix Market", matrix_market.resembles, matrix_market.read, False, True),
    "5g": Format("a 5G base graph", nr.resembles, nr.read, True),
}
"""The same, but `read` gives the matrix."""

TABLES = {
    "qc": Format(
        "a table of shifts under a header", quasi_cyclic.evidence, quasi_cyclic.read, True
    ),
    "alist": Format("an alist", alist.evidence, alist.read, takes_index_base=True),
    "dvb": Format("a DVB address table", dvb.evidence, dvb.read, True),
    "compressed_columns": _variant("compressed sparse columns", compressed, True, True),
    "compressed_rows": _variant("compressed sparse rows", compressed, False, True),
    "coordinates": _lists("a row and a column a line", coordinates, "pairs", _BOTH),
    "swapped_coordinates": _lists("a column and a row a line", coordinates, "swapped", _BOTH),
    "framed_rows": _lists("one check a line in a frame", framed_lists, "rows", _WIDER),
    "framed_columns": _lists("one variable a line in a frame", framed_lists, "columns", _TALLER),
    "rows": _lists("one check a line", index_lists, "rows", _WIDER),
    "columns": _lists("one variable a line", index_lists, "columns", _TALLER),
    "shifts": Format("a bare table of shifts", shifts.evidence, shifts.read, True),
    "dense": Format("a dense matrix", dense.evidence, dense.read),
    "packed": Format("several rows of bits a line", packed_rows.evidence, packed_rows.read),
    "bpsk": _variant("+1 and -1, where -1 is a one", signs, -1),
    "signs": _variant("+1 and -1, where +1 is a one", signs, 1),
}
"""`evidence(table, request)` is an `Evidence` or None, and `read(table, request)` the matrix."""

FORMATS = TABLES | MARKED | CONTAINERS
