"""LDPC erasure decoding as sparse linear algebra over GF(2).

>>> import teplinalg as tl
>>> code = tl.tanner_code()
>>> x = code.random_codewords(1, rng=1)[0]
>>> result = tl.decode(code, tl.erase(x, 0.3, rng=1))
>>> result.success and bool((result.word == x).all())
True
"""

import lazy_loader as _lazy_loader

__getattr__, _, _names = _lazy_loader.attach_stub(__name__, __file__)

# Without the subpackages, so that `import *` and `help` need neither matplotlib nor Hypothesis.
__all__ = [name for name in _names if name not in ("analysis", "linalg", "plots", "strategies")]


def __dir__() -> list[str]:
    return list(__all__)
