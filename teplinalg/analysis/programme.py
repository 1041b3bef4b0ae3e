"""The former path of `design.threshold_optimisation`, which pickles and programs may name."""

from .design.threshold_optimisation import *  # noqa: F403
