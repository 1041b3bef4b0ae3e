"""The former path of `thresholds.residual_graph`, which pickles and programs may name."""

from .thresholds.residual_graph import *  # noqa: F403
