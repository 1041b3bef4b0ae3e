"""The former path of `evolution.trajectory`, which pickles and programs may name."""

from .evolution.trajectory import *  # noqa: F403
