"""`InferredFormatWarning`: a file was read in a way that it does not confirm."""

from collections.abc import Mapping
from typing import Any


class InferredFormatWarning(UserWarning):
    r"""A file does not say what it is, so its reading is inferred. Check that it is the right one.

    The message gives the reading, the shape, and the arguments that make the reading explicit.

    Attributes
    ----------
    reading : str
        The file, how it was read, and why that is not certain.
    shape : tuple of int
        The shape of the matrix.
    arguments : dict
        With these, `read_matrix` and `read_code` give the same result and no such warning.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import pathlib, tempfile, warnings
    >>> with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as seen:
    ...     warnings.simplefilter("always")
    ...     _ = pathlib.Path(folder, "checks").write_text("1 2 3\n3 4\n")
    ...     H = tl.read_matrix(pathlib.Path(folder, "checks"))
    >>> seen[0].message.arguments
    {'format': 'rows', 'index_base': 1}
    """

    def __init__(self, reading: str, shape: tuple[int, int], arguments: Mapping[str, Any]) -> None:
        super().__init__(reading, shape, arguments)
        self.reading, self.shape, self.arguments = reading, shape, dict(arguments)

    def __str__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        return f"{self.reading}. If that is right, say so with {listed}"
