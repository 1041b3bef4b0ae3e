"""Hypothesis strategies for codes and erasures, which shrink to small readable cases.

Install with the extra `teplinalg[strategies]`. Matrices are dense uint8 arrays, and words are int8.
"""

import lazy_loader

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("teplinalg.strategies needs Hypothesis: pip install hypothesis") from error

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
