"""The former path of `algebra.rules`, which pickles and programs may name."""

from ..algebra.rules import *  # noqa: F403
