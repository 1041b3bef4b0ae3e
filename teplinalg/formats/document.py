"""`Document`: a file's bytes, and its text and its numbers once a format asks for them."""

from functools import cached_property

from .request import FormatError
from .text.characters import as_text, without_first_lines
from .text.numbers import read_table
from .text.plain_digits import LARGE
from .text.table import Table


class Document:
    def __init__(self, data: bytes, skip_lines: int = 0) -> None:
        self.data, self._skip_lines = data, skip_lines

    @cached_property
    def text(self) -> str:
        return without_first_lines(as_text(self.data), self._skip_lines)

    @cached_property
    def head(self) -> str:
        """The beginning of the text, where signatures are. Binary data has none."""
        try:
            return self.text[:LARGE] if self._skip_lines else as_text(self.data[:LARGE])
        except FormatError:
            return ""

    @cached_property
    def table(self) -> Table:
        return read_table(self.text)

    def into_table(self) -> Table:
        """The numbers alone. The bytes and the text, which are larger, are let go."""
        text, self.data = self.text, b""
        table = vars(self).get("table") or read_table(text)
        self.text = ""
        return table
