"""Warnings that point at the user's line, however deep in the library they arise."""

import sys
import warnings


def warn_caller(message: str | Warning) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("teplinalg."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
