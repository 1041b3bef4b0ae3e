"""The former path of `gilbert_elliott`, which pickles and programs may name."""

from .gilbert_elliott import *  # noqa: F403
