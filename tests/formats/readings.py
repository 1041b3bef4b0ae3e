"""Reading a file, with a check of all that an `InferredFormatWarning` promises."""

import ast
import re
import warnings

import teplinalg as tl


def read_and_confirm(path, **hints):
    """The matrix and the warning, or None. The arguments in its text must silence it."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", tl.InferredFormatWarning)
        matrix = tl.read_matrix(path, **hints)
    if not seen:
        return matrix, None
    (warning,) = seen
    message = str(warning.message)
    arguments = {k: ast.literal_eval(v) for k, v in re.findall(r"(\w+)=('[^']*'|\w+)", message)}
    assert (warning.filename, warning.message.arguments) == (__file__, arguments)
    assert warning.message.shape == matrix.shape
    assert "{} x {} matrix".format(*matrix.shape) in message
    with warnings.catch_warnings():
        warnings.simplefilter("error", tl.InferredFormatWarning)
        again = tl.read_matrix(path, **arguments)
    assert again.shape == matrix.shape
    assert (again != matrix).nnz == 0
    return matrix, message
