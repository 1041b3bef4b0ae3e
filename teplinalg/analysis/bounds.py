"""The former path of `scaling.finite_length_bounds`, which pickles and programs may name."""

from .scaling.finite_length_bounds import *  # noqa: F403
