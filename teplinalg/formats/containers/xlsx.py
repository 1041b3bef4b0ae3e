"""Excel workbooks. Each sheet is read as the text that it would be saved as."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..document import Document
from ..request import FormatError, Request, import_extra
from ..text.characters import without_first_lines
from ..text.numbers import read_table


def resembles(document: Document) -> bool:
    return document.data.startswith(b"PK") and b"xl/workbook.xml" in document.data


def read(document: Document, request: Request) -> dict[str, Any]:
    openpyxl = import_extra("openpyxl", "a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            request.admit_bytes(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it does not know
            books = (
                openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=values)
                for values in (False, True)
            )
            texts = {
                typed.title: "\n".join(_lines(typed, computed, request))
                for typed, computed in zip(*(book.worksheets for book in books), strict=True)
            }
    except FormatError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own ways
        raise FormatError(f"the workbook is damaged ({type(error).__name__}: {error})") from error
    return _tables(texts, request.variable, request.skip_lines)


def _lines(typed: Any, computed: Any, request: Request) -> Iterator[str]:
    typed.reset_dimensions()  # the size that a sheet claims may be wrong
    rows, cells = [], 0
    for row in typed.values:
        request.admit_bytes(8 * (cells := cells + len(row) + 1))
        rows.append(row)
    if any(
        str(cell).startswith("=") or hasattr(cell, "ref") for row in rows for cell in row if cell
    ):
        computed.reset_dimensions()
        for line, (formulas, values) in enumerate(zip(rows, computed.iter_rows(), strict=True)):
            if any(
                f is not None and v.value is None and v.data_type != "str"
                for f, v in zip(formulas, values, strict=True)
            ):
                raise FormatError(
                    f"sheet {typed.title!r}, line {line + 1}: a formula has no stored value; open "
                    "the workbook in a spreadsheet and save it"
                )
            rows[line] = [cell.value for cell in values]
    texts = [["" if cell is None else " ".join(str(cell).split()) for cell in row] for row in rows]
    width = max((place + 1 for row in texts for place, text in enumerate(row) if text), default=0)
    request.admit_bytes(width * len(texts))
    return (";".join((row + [""] * width)[:width]) for row in texts)


def _tables(texts: dict[str, str], wanted: str | None, skip_lines: int) -> dict[str, Any]:
    """A sheet of notes is no matrix. One that is mostly numbers must read, or it is an error."""
    tables: dict[str, Any] = dict.fromkeys(texts)
    for name, text in texts.items():
        has_numbers = sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))
        if name == wanted or (wanted is None and text):
            try:
                tables[name] = read_table(without_first_lines(text, skip_lines))
            except FormatError as error:
                if has_numbers or wanted or sum(map(bool, texts.values())) == 1:
                    raise FormatError(f"sheet {name!r}, ", error) from None
    return tables
