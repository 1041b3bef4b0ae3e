"""The former path of `longest_burst`, which pickles and programs may name."""

from .longest_burst import *  # noqa: F403
