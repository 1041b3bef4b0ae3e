"""The table of all formats that can be read. To add one, write its module and list it here."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .containers import hdf5, json_arrays, matlab, npz, octave, source_code, xlsx
from .marked import matrix_market, nr, pchk
from .tables import (
    alist,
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


CONTAINERS = {
    "xlsx": Format("a workbook", xlsx.resembles, xlsx.read, True),
    "npz": Format("numpy arrays", npz.resembles, npz.read, True),
    "mat": Format("a MATLAB file", matlab.resembles, matlab.read, True),
    "hdf5": Format("an HDF5 file", hdf5.resembles, hdf5.read, True),
    "octave": Format("Octave's text", octave.resembles, octave.read, True),
    "json": Format("JSON", json_arrays.resembles, json_arrays.read, True),
    "source": Format("source code", source_code.resembles, source_code.read, True),
}
"""`evidence(document)` is true or false, and `read(document, request)` gives named arrays."""

MARKED = {
    "pchk": Format("Neal's binary format", pchk.resembles, pchk.read),
    "mtx": Format("Matrix Market", matrix_market.resembles, matrix_market.read),
    "5g": Format("a 5G base graph", nr.resembles, nr.read, True),
}
"""The same, but `read` gives the matrix."""

TABLES = {
    "alist": Format("an alist", alist.evidence, alist.read),
    "qc": Format(
        "a table of shifts under a header", quasi_cyclic.evidence, quasi_cyclic.read, True
    ),
    "dvb": Format("a DVB address table", dvb.evidence, dvb.read, True),
    "coordinates": Format("a row and a column a line", coordinates.evidence, coordinates.read),
    "swapped_coordinates": Format(
        "a column and a row a line", coordinates.evidence_of_swapped, coordinates.read_swapped
    ),
    "framed_rows": Format(
        "one check a line in a frame", framed_lists.evidence_of_rows, framed_lists.read_rows
    ),
    "framed_columns": Format(
        "one variable a line in a frame",
        framed_lists.evidence_of_columns,
        framed_lists.read_columns,
    ),
    "rows": Format("one check a line", index_lists.evidence_of_rows, index_lists.read_rows),
    "columns": Format(
        "one variable a line", index_lists.evidence_of_columns, index_lists.read_columns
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
