"""Linear algebra over GF(2), for sparse and dense matrices of any shape.

A matrix is a `Code`, any scipy.sparse format, a numpy or galois array, or nested lists, and holds
only 0 and 1. A `Code` stands for its whole matrix H. Bases are rows, as in galois.

A result has the kind of the first argument: a `csr_array` for a sparse matrix or a `Code`, a galois
array for a galois array, and otherwise a numpy array of uint8. A vector is always dense. Work or a
result that needs over 1 GiB raises `ValueError`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
