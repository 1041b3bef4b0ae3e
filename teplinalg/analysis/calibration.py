"""The former path of `scaling.calibration`, which pickles and programs may name."""

from .scaling.calibration import *  # noqa: F403
