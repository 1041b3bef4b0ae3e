"""LDPC erasure decoding as sparse linear algebra over GF(2).

>>> import teplinalg as tl
>>> code = tl.tanner_code()
>>> x = code.random_codewords(1, rng=1)[0]
>>> result = tl.decode(code, tl.erase(x, 0.3, rng=1))
>>> result.success and bool((result.word == x).all())
True
"""

from ._version import __version__
from .algebra.operators import Merge, Operator, Substitute, Zero
from .algebra.state import InvalidStep, State
from .algebra.words import ERASED
from .codes.channels import erase
from .codes.code import Code
from .codes.constructions import hamming_code, quasi_cyclic_code, repetition_code, tanner_code
from .codes.ensemble import Ensemble
from .codes.peg import peg_code
from .decoding.decode import Decoded, decode
from .decoding.reduction import reduce
from .formats.read import read_matrix
from .formats.request import FormatError
from .formats.write import write_matrix

__all__ = [
    "ERASED",
    "Code",
    "Decoded",
    "Ensemble",
    "FormatError",
    "InvalidStep",
    "Merge",
    "Operator",
    "State",
    "Substitute",
    "Zero",
    "__version__",
    "decode",
    "erase",
    "hamming_code",
    "peg_code",
    "quasi_cyclic_code",
    "read_matrix",
    "reduce",
    "repetition_code",
    "tanner_code",
    "write_matrix",
]
