"""The former path of `thresholds.density_evolution`, which pickles and programs may name."""

from .thresholds.density_evolution import *  # noqa: F403
