"""The former path of `strategies.contract`, which pickles and programs may name."""

from ..strategies.contract import *  # noqa: F403
