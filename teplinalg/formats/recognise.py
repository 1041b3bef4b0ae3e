"""Which format a table of numbers is in.

Every format is tried. One that fits is taken, and two that fit are an error. Nearly any numbers fit
as lists of variables, so lists with unused columns count only when nothing else comes close.
"""

from collections.abc import Callable

from scipy import sparse

from .request import FormatError, Request
from .tables import alist, dense, index_lists, quasi_cyclic
from .text.table import Table

READERS: dict[str, Callable[[Table, Request], sparse.csr_array]] = {
    "alist": alist.read,
    "qc": quasi_cyclic.read,
    "shifts": quasi_cyclic.read_bare,
    "rows": index_lists.read,
    "dense": dense.read,
}
_MEANINGS = {
    "alist": "an alist",
    "qc": "a table of shifts under a header",
    "shifts": "a bare table of shifts",
    "rows": "one check a line",
    "dense": "a dense matrix",
}


def recognise(table: Table, request: Request) -> tuple[str, sparse.csr_array]:
    """The name of the format and the matrix, or the error of the likeliest format."""
    fits: dict[str, sparse.csr_array] = {}
    errors: dict[str, FormatError] = {}

    def attempt(name: str) -> None:
        try:
            fits[name] = READERS[name](table, request)
        except FormatError as error:
            errors[name] = error

    if alist.has_header(table):
        attempt("alist")
        if fits and not alist.is_short(table):  # its two halves agree, which is no accident
            return "alist", fits["alist"]
    if quasi_cyclic.has_header(table):
        attempt("qc")
    headed = list(errors)
    rectangular = table.widths.min() == table.widths.max()
    if request.lifting is not None:
        attempt("shifts")
    elif not table.bits_only:
        attempt("rows")
    attempt("dense")

    doubtful = "rows" in fits and not index_lists.uses_every_column(table)
    if doubtful and (len(fits) > 1 or headed):
        del fits["rows"]
    elif doubtful and rectangular:
        raise _ambiguous(["rows", "shifts"])
    if len(fits) > 1:
        raise _ambiguous(list(fits))
    if fits:
        return next(iter(fits.items()))
    if doubtful:
        raise FormatError(
            f"as {_MEANINGS[headed[0]]}, {errors[headed[0]]}; if the file is one check a line, "
            "say format='rows'"
        )
    raise _likeliest(table, request, errors, headed)


def _ambiguous(names: list[str]) -> FormatError:
    readings = [
        f"{_MEANINGS[name]} (format={name!r}{', with lifting=' * (name == 'shifts')})"
        for name in names
    ]
    return FormatError(f"the file reads as {' and as '.join(readings)}; say which")


def _likeliest(
    table: Table, request: Request, errors: dict[str, FormatError], headed: list[str]
) -> FormatError:
    values, rectangular = table.values, table.widths.min() == table.widths.max()
    if headed and not (rectangular and len(table) > 2):
        name = headed[0]
    elif request.lifting is not None:
        name = "shifts"
    elif values.min() < 0 and values.max() > 1:
        table.rectangle()
        return FormatError(quasi_cyclic.NO_LIFTING)
    elif table.bits_only or ((values == 0) | (values == 1)).mean() > 0.8 or rectangular:
        name = "dense"
    else:
        name = "rows"
    hint = ""
    if name == "dense" and rectangular and (values.max() > 1 or values.min() < 0):
        hint = "; if the file is a table of shifts, give its lifting size with lifting="
    return FormatError(f"as {_MEANINGS[name]}, {errors[name]}{hint}")
