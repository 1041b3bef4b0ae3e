"""The former path of `paper_formulas`, which pickles and programs may name."""

from .paper_formulas import *  # noqa: F403
