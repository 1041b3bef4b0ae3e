"""The former path of `evolution.simulated_trajectories`, which pickles and programs may name."""

from .evolution.simulated_trajectories import *  # noqa: F403
