"""Figures. Each function draws on the Axes it is given, or on a new one, and returns it.

Shape, line style and hatching carry the meaning, so the figures read without colour.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
